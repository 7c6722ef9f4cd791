//! Logic over which keys an object has, as a test of its record's bits at the closing brace.

use std::sync::Arc;

use schemaglot_ir::{Budget, NodeId, Schema, Shape};
use schemaglot_value::Kind;
use schemaglot_value::text::{one_of, quote};

/// A formula is a tree, so sharing in the schema must not make it grow without bound.
pub(super) const MAX_TERMS: usize = 256;

pub(crate) enum Presence {
    /// A key, and its bit once it has one.
    Has(Arc<str>, u64),
    Not(Box<Self>),
    All(Vec<Self>),
    Any(Vec<Self>),
    ExactlyOne(Vec<Self>),
    If(Box<[Self; 3]>),
}

fn is_about_fields_alone(schema: &Schema, shape: &Shape) -> bool {
    let others = shape.as_record().and_then(|record| record.every_other());
    others.is_some_and(|id| schema.takes_everything(id)) && !shape.has_whole_rules()
}

impl Presence {
    /// What a type asks of objects, if that is only which keys they have.
    pub(super) fn of(schema: &Schema, id: NodeId) -> Option<Self> {
        Self::within(schema, id, &Budget::new(MAX_TERMS))
    }

    fn within(schema: &Schema, id: NodeId, budget: &Budget) -> Option<Self> {
        budget.take(1)?;
        let is_any = |id: NodeId| schema.takes_everything(id);
        let each = |ids: &[NodeId]| -> Option<Vec<Self>> {
            let objects = ids.iter().filter(|&&id| schema.kinds(id).contains(Kind::Object));
            objects.map(|&id| Self::within(schema, id, budget)).collect()
        };
        let only = |mut terms: Vec<Self>, join: fn(Vec<Self>) -> Self| {
            if terms.len() == 1 { terms.remove(0) } else { join(terms) }
        };
        Some(match schema[id].shape() {
            _ if !schema.kinds(id).contains(Kind::Object) => Self::Any(Vec::new()),
            _ if schema.whole_kinds(id).contains(Kind::Object) => Self::All(Vec::new()),
            Shape::AllOf(all) => only(each(all)?, Self::All),
            Shape::AnyOf(all) => only(each(all)?, Self::Any),
            Shape::ExactlyOne(all) => Self::ExactlyOne(each(all)?),
            Shape::Not(inner) => Self::Not(Self::within(schema, *inner, budget)?.into()),
            Shape::Conditional(rule) => {
                let [condition, then, otherwise] =
                    [rule.condition(), rule.then(), rule.otherwise()]
                        .map(|id| Self::within(schema, id, budget));
                Self::If([condition?, then?, otherwise?].into())
            }
            shape @ Shape::Record(record) if is_about_fields_alone(schema, shape) => {
                budget.take(record.fields().len())?;
                let mut terms = Vec::new();
                for field in record.fields() {
                    let has = Self::Has(field.name().into(), 0);
                    match (
                        is_any(field.node()),
                        schema.kinds(field.node()).iter().count(),
                        field.is_required(),
                    ) {
                        (true, _, is_required) => terms.extend(is_required.then_some(has)),
                        (_, 0, false) => terms.push(Self::Not(has.into())),
                        _ => return None,
                    }
                }
                only(terms, Self::All)
            }
            _ => return None,
        })
    }

    /// Keys that are `enough` for an object to fit a type whatever their values, or else keys that
    /// every object which fits has.
    pub(super) fn bound(schema: &Schema, id: NodeId, enough: bool) -> Self {
        Self::bound_within(schema, id, enough, &Budget::new(MAX_TERMS))
    }

    fn bound_within(schema: &Schema, id: NodeId, enough: bool, budget: &Budget) -> Self {
        let unknown = || if enough { Self::Any(Vec::new()) } else { Self::All(Vec::new()) };
        let shape = schema[id].shape();
        let size = match shape {
            Shape::AllOf(all) | Shape::AnyOf(all) => all.len(),
            _ => shape.as_record().map_or(0, |record| record.fields().len()),
        };
        if !budget.spend(1 + size) {
            return unknown();
        }
        let is_any = |id: NodeId| schema.takes_everything(id);
        let of = |id, enough| Self::bound_within(schema, id, enough, budget);
        match shape {
            _ if !schema.kinds(id).contains(Kind::Object) => Self::Any(Vec::new()),
            _ if schema.whole_kinds(id).contains(Kind::Object) => Self::All(Vec::new()),
            Shape::AllOf(all) => Self::All(all.iter().map(|&id| of(id, enough)).collect()),
            Shape::AnyOf(all) => Self::Any(all.iter().map(|&id| of(id, enough)).collect()),
            Shape::Not(inner) => Self::Not(of(*inner, !enough).into()),
            Shape::Conditional(rule) => Self::Any(vec![
                Self::All(vec![of(rule.condition(), enough), of(rule.then(), enough)]),
                Self::All(vec![
                    Self::Not(of(rule.condition(), !enough).into()),
                    of(rule.otherwise(), enough),
                ]),
            ]),
            Shape::Record(record) if !enough || is_about_fields_alone(schema, shape) => {
                let terms = record.fields().iter().flat_map(|field| {
                    let has = || Self::Has(field.name().into(), 0);
                    let absent = (enough && !is_any(field.node())).then(|| Self::Not(has().into()));
                    field.is_required().then(has).into_iter().chain(absent)
                });
                Self::All(terms.collect())
            }
            _ => unknown(),
        }
    }

    /// Gives each key the bit that `bit_of` has for it.
    pub(super) fn assign_bits(
        &mut self,
        bit_of: &mut impl FnMut(&str) -> Option<u64>,
    ) -> Option<()> {
        match self {
            Self::Has(key, bit) => bit_of(key).map(|found| *bit = found),
            Self::Not(inner) => inner.assign_bits(bit_of),
            Self::All(all) | Self::Any(all) | Self::ExactlyOne(all) => {
                all.iter_mut().try_for_each(|operand| operand.assign_bits(bit_of))
            }
            Self::If(all) => all.iter_mut().try_for_each(|operand| operand.assign_bits(bit_of)),
        }
    }

    pub(crate) fn holds(&self, seen: u64) -> bool {
        match self {
            Self::Has(_, bit) => seen & bit != 0,
            Self::Not(inner) => !inner.holds(seen),
            Self::All(all) => all.iter().all(|operand| operand.holds(seen)),
            Self::Any(all) => all.iter().any(|operand| operand.holds(seen)),
            Self::ExactlyOne(all) => all.iter().filter(|operand| operand.holds(seen)).count() == 1,
            Self::If(parts) => {
                let [condition, then, otherwise] = &**parts;
                if condition.holds(seen) { then.holds(seen) } else { otherwise.holds(seen) }
            }
        }
    }

    /// Of a formula that fails: the smallest part that does, and why that applies.
    pub(crate) fn culprit(&self, seen: u64) -> (&Self, Option<String>) {
        match self {
            Self::All(all) => match all.iter().find(|operand| !operand.holds(seen)) {
                Some(failing) => failing.culprit(seen),
                None => (self, None),
            },
            Self::If(parts) => {
                let [condition, then, otherwise] = &**parts;
                let (branch, verb) = if condition.holds(seen) {
                    (then, "has")
                } else {
                    (otherwise, "does not have")
                };
                let (culprit, _) = branch.culprit(seen);
                (culprit, Some(format!("it {verb} {}", condition.words())))
            }
            _ => (self, None),
        }
    }

    /// To follow "an object with".
    pub(crate) fn words(&self) -> String {
        let nested = |term: &Self| match term {
            Self::Has(..) | Self::Not(_) => term.words(),
            _ => format!("({})", term.words()),
        };
        match self {
            Self::Has(key, _) => quote(key),
            Self::Not(inner) if matches!(**inner, Self::Has(..)) => format!("no {}", inner.words()),
            Self::Not(inner) if matches!(**inner, Self::All(_)) => {
                format!("not all of {}", inner.words())
            }
            Self::Not(inner) => format!("none of {}", inner.words()),
            Self::All(all) if all.is_empty() => "any keys".to_owned(),
            Self::All(all) => all.iter().map(nested).collect::<Vec<_>>().join(" and "),
            Self::Any(all) => one_of(all.iter().map(nested)),
            Self::ExactlyOne(all) => format!("exactly one of {}", one_of(all.iter().map(nested))),
            Self::If(parts) => {
                let [condition, then, _] = &**parts;
                format!("{} if it has {}", nested(then), nested(condition))
            }
        }
    }
}
