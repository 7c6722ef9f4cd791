//! The checks that need a value to be held and read again, and what spares them that.

use std::sync::Arc;

use foldhash::HashSet;
use schemaglot_ir::{Budget, Claim, Contains, NodeId, Record, Shape};
use schemaglot_value::Kind;

use super::presence::MAX_TERMS;
use super::{Check, ObjectRule, Presence, Program, Slot, TagRule};
use crate::canonical;

pub(crate) enum Logic {
    /// Perhaps with a shortcut: the first operand's record, with keys that are enough for the rest.
    All(Box<[Slot]>, Option<ObjectRule>),
    ExactlyOne(Box<[Slot]>),
    Not(Slot),
    /// The condition, and the rule for each outcome.
    If([Slot; 3]),
    /// The canonical forms of some arrays or objects.
    Listed(HashSet<Box<[u8]>>),
    /// The rule for each element, and then those for all of them together.
    Elements {
        parts: Slot,
        is_distinct: bool,
        contains: Box<[(Slot, Contains)]>,
    },
    /// The rule for each member, and then those for the keys.
    Keys {
        parts: Slot,
        names: Slot,
        min: u64,
        max: u64,
    },
    /// The rule for the rest, and each claim after its guard.
    Leftovers(Slot, Box<[(Slot, Claim)]>),
}

impl Logic {
    /// Whether its errors are always those of one operand.
    pub(crate) fn passes_blame_on(&self) -> bool {
        matches!(self, Self::All(..) | Self::If(_))
    }

    /// The rules that a value must fit whatever else it does. The first says most about it.
    pub(crate) fn demands(&self) -> &[Slot] {
        match self {
            Self::All(slots, _) => slots,
            Self::Elements { parts, .. } | Self::Keys { parts, .. } => std::slice::from_ref(parts),
            _ => &[],
        }
    }
}

impl Program {
    /// Whether a check takes every value of its kind.
    pub(super) fn is_free(&self, check: &Check) -> bool {
        match (
            check,
            self.rule(Slot::ANY).check(Kind::Array),
            self.rule(Slot::ANY).check(Kind::Object),
        ) {
            (Check::Array(own), Check::Array(any), _) => Arc::ptr_eq(own, any),
            (Check::Object(own), _, Check::Object(any)) => Arc::ptr_eq(own, any),
            _ => matches!(check, Check::Accept),
        }
    }

    /// Whether a rule takes every value, and the walk has nothing to try on any of them.
    pub(crate) fn has_no_checks(&self, slot: Slot) -> bool {
        Kind::ALL.into_iter().all(|kind| self.is_free(self.rule(slot).check(kind)))
    }

    pub(super) fn choice(
        &self,
        id: NodeId,
        alternatives: &[NodeId],
        kind: Kind,
        budget: &Budget,
    ) -> Check {
        let fitting: Vec<NodeId> = alternatives
            .iter()
            .copied()
            .filter(|&id| self.schema.kinds(id).contains(kind))
            .collect();
        if let [only] = fitting[..] {
            return self.rule(self.slot(only)).check(kind).clone();
        }
        let tags =
            (kind == Kind::Object).then(|| TagRule::infer(self, id, &fitting, budget)).flatten();
        tags.map_or_else(
            || Check::Choice(id, self.slots(&fitting).into()),
            |rule| Check::Tagged(rule.into()),
        )
    }

    pub(super) fn all_of(
        &self,
        id: NodeId,
        operands: &[NodeId],
        kind: Kind,
        budget: &Budget,
    ) -> Check {
        let check = |id: NodeId| self.rule(self.slot(id)).check(kind);
        let operands: Vec<NodeId> =
            operands.iter().copied().filter(|&id| !self.is_free(check(id))).collect();
        match operands[..] {
            [] => self.rule(Slot::ANY).check(kind).clone(),
            [first, ref others @ ..] => {
                let with_presence = (kind == Kind::Object)
                    .then(|| self.with_presence(first, others, budget))
                    .flatten();
                with_presence.unwrap_or_else(|| match others {
                    [] => check(first).clone(),
                    _ => {
                        let shortcut =
                            self.shortcut(first, others, budget).filter(|_| kind == Kind::Object);
                        Check::Logic(id, Logic::All(self.slots(&operands), shortcut).into())
                    }
                })
            }
        }
    }

    /// A record whose objects all fit `first` and `others`. It is worth trying first if `others`
    /// matter only when some optional key is present.
    fn shortcut(&self, first: NodeId, others: &[NodeId], budget: &Budget) -> Option<ObjectRule> {
        let fields = self.plain_record(first)?.fields().len();
        budget.take(fields + others.len() * MAX_TERMS / 16)?;
        let conditions = others.iter().map(|&id| (id, Presence::bound(&self.schema, id, true)));
        ObjectRule::with_conditions(self, Some(first), conditions.collect()).filter(|rule| {
            rule.conditions.iter().all(|(_, condition)| condition.holds(rule.required_bits))
        })
    }

    /// One record in the place of `first` and `others`, if those ask only which keys are present.
    pub(super) fn with_presence(
        &self,
        first: NodeId,
        others: &[NodeId],
        budget: &Budget,
    ) -> Option<Check> {
        let record = self.plain_record(first);
        let asked = [first].into_iter().filter(|_| record.is_none()).chain(others.iter().copied());
        let conditions: Vec<(NodeId, Presence)> =
            asked.map(|id| Some((id, Presence::of(&self.schema, id)?))).collect::<Option<_>>()?;
        budget
            .take(record.map_or(0, |record| record.fields().len()))
            .filter(|()| !conditions.is_empty())?;
        Some(Check::Object(
            ObjectRule::with_conditions(self, record.map(|_| first), conditions)?.into(),
        ))
    }

    /// A record that one [`ObjectRule`] says all of.
    fn plain_record(&self, id: NodeId) -> Option<&Record> {
        Some(self.schema[id].shape()).filter(|shape| !shape.has_whole_rules())?.as_record()
    }

    /// The whole rules of a list or a record, whose other rules are those of `parts`.
    pub(super) fn whole_rules(&self, id: NodeId, parts: Slot) -> Logic {
        match self.schema[id].shape() {
            Shape::List(list) => {
                let contains = list.contains().iter().map(|it| (self.slot(it.node()), it.clone()));
                Logic::Elements {
                    parts,
                    is_distinct: list.is_distinct(),
                    contains: contains.collect(),
                }
            }
            other => {
                let record = other.as_record().expect("no other shape has whole rules");
                let (names, (min, max)) = (record.names().map(|it| self.slot(it)), record.count());
                Logic::Keys {
                    parts,
                    names: names.unwrap_or(Slot::ANY),
                    min,
                    max: max.unwrap_or(u64::MAX),
                }
            }
        }
    }

    pub(super) fn logic(&self, id: NodeId, kind: Kind) -> Logic {
        match self.schema[id].shape() {
            Shape::ExactlyOne(all) => {
                let fitting =
                    all.iter().copied().filter(|&id| self.schema.kinds(id).contains(kind));
                Logic::ExactlyOne(fitting.map(|id| self.slot(id)).collect())
            }
            Shape::Not(inner) => Logic::Not(self.slot(*inner)),
            Shape::Conditional(rule) => {
                Logic::If([rule.condition(), rule.then(), rule.otherwise()].map(|id| self.slot(id)))
            }
            Shape::Constants(all) => {
                let values = all.values().iter().filter(|value| value.kind() == kind);
                Logic::Listed(values.map(canonical::of_value).collect())
            }
            Shape::Leftovers(leftovers) => {
                let claim = |(guard, claim): &(Option<NodeId>, Claim)| {
                    (guard.map_or(Slot::ANY, |id| self.slot(id)), claim.clone())
                };
                Logic::Leftovers(
                    self.slot(leftovers.rest()),
                    leftovers.claims().iter().map(claim).collect(),
                )
            }
            _ => unreachable!("the engine is released with the IR, and knows each of its shapes"),
        }
    }

    fn slots(&self, ids: &[NodeId]) -> Box<[Slot]> {
        ids.iter().map(|&id| self.slot(id)).collect()
    }
}
