//! A schema as the tables that the walk reads.

mod object;
mod plain;
mod reach;

use std::sync::Arc;

use schemaglot_ir::{NodeId, Numbers, Refinement, Schema, Shape, Strings};
use schemaglot_value::Kind;

pub(crate) use object::{FieldRule, ObjectRule};
pub(crate) use plain::{Plain, PlainValues};
pub(crate) use reach::Reach;

/// A reference to a rule, with enough of the rule in it to pass most scalars without a lookup.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Slot {
    rule: u32,
    pub(crate) plain: PlainValues,
}

impl Slot {
    /// Every value. It also serves to skip what is already known to be wrong.
    pub(crate) const ANY: Self = Self { rule: 0, plain: PlainValues::ALL };

    /// The slot of a node, before [`Program::new`] fills in what is plain.
    fn of(id: NodeId) -> Self {
        Self { rule: id.index() as u32 + 1, plain: PlainValues::NONE }
    }
}

/// What one node asks of a value of each kind.
pub(crate) struct Rule {
    pub(crate) node: Option<NodeId>,
    checks: [Check; Kind::ALL.len()],
    /// Whether it has a place for binary data.
    pub(crate) takes_bytes: bool,
    pub(crate) reaches: Reach,
}

impl Rule {
    #[inline(always)]
    pub(crate) fn check(&self, kind: Kind) -> &Check {
        &self.checks[kind as usize]
    }
}

/// An any-of shares the check of its only alternative of a kind, so aliases cost nothing.
#[derive(Clone, Default)]
pub(crate) enum Check {
    #[default]
    Reject,
    /// Any scalar of this kind.
    Accept,
    Number(NodeId, Arc<Numbers>),
    String(NodeId, Arc<Strings>),
    Array(Arc<ArrayRule>),
    Object(Arc<ObjectRule>),
    /// Several alternatives have values of this kind, so each must be tried.
    Choice(NodeId, Arc<[Slot]>),
    Refined(NodeId, Slot, Arc<dyn Refinement>),
}

/// A list or a tuple.
pub(crate) struct ArrayRule {
    pub(crate) node: Option<NodeId>,
    pub(crate) first: Box<[Slot]>,
    pub(crate) rest: Slot,
    pub(crate) min: u64,
    pub(crate) max: u64,
}

impl ArrayRule {
    fn list(node: Option<NodeId>, rest: Slot) -> Self {
        Self { node, first: Box::default(), rest, min: 0, max: u64::MAX }
    }

    #[inline(always)]
    pub(crate) fn slot(&self, index: usize) -> &Slot {
        self.first.get(index).unwrap_or(&self.rest)
    }

    #[inline(always)]
    pub(crate) fn is_bounded(&self) -> bool {
        self.min > 0 || self.max < u64::MAX
    }
}

pub(crate) struct Program {
    pub(crate) schema: Schema,
    rules: Vec<Rule>,
    slots: Vec<Slot>,
    /// For each node, some strings that it takes after a check.
    strings: Vec<Option<Arc<Strings>>>,
}

impl Program {
    pub(crate) fn new(schema: &Schema) -> Self {
        let mut slots = vec![Slot::ANY; schema.ids().len()];
        for id in schema.ids() {
            slots[id.index()] = Slot::of(id);
            slots[id.index()].plain.scalars =
                Plain::of(schema[id].shape(), |child| slots[child.index()].plain.scalars);
        }
        // An element may come after its list in this order, so arrays need a pass of their own.
        for id in schema.ids() {
            let mut plain =
                PlainValues::arrays(schema[id].shape(), |child| slots[child.index()].plain);
            plain.scalars = slots[id.index()].plain.scalars;
            slots[id.index()].plain = plain;
        }

        let mut rules = Vec::new();
        rules.resize_with(slots.len() + 1, || Rule {
            node: None,
            checks: Default::default(),
            takes_bytes: false,
            reaches: Reach::default(),
        });
        rules[0].checks = Kind::ALL.map(|kind| match kind {
            Kind::Array => Check::Array(ArrayRule::list(None, Slot::ANY).into()),
            Kind::Object => Check::Object(ObjectRule::any().into()),
            _ => Check::Accept,
        });

        let mut strings: Vec<Option<Arc<Strings>>> = vec![None; slots.len()];
        for id in schema.ids() {
            strings[id.index()] = match schema[id].shape() {
                Shape::String(own) if *own != Strings::Any => Some(Arc::new(own.clone())),
                Shape::AnyOf(alternatives) => {
                    alternatives.iter().find_map(|it| strings[it.index()].clone())
                }
                _ => None,
            };
        }
        let mut program = Self { schema: schema.clone(), rules, slots, strings };
        let reaches = Reach::of_all(schema);
        for id in schema.ids() {
            program.rules[Slot::of(id).rule as usize] = program.compile(id, reaches[id.index()]);
        }
        program
    }

    pub(crate) fn slot(&self, id: NodeId) -> Slot {
        self.slots[id.index()]
    }

    #[inline(always)]
    pub(crate) fn rule(&self, slot: Slot) -> &Rule {
        &self.rules[slot.rule as usize]
    }

    fn compile(&self, id: NodeId, reaches: Reach) -> Rule {
        let kinds = self.schema.kinds(id);
        let takes_bytes = |&child: &NodeId| self.rule(self.slot(child)).takes_bytes;
        Rule {
            node: Some(id),
            reaches,
            checks: Kind::ALL.map(|kind| {
                if kinds.contains(kind) { self.check(id, kind) } else { Check::Reject }
            }),
            takes_bytes: match self.schema[id].shape() {
                Shape::AnyOf(alternatives) => alternatives.iter().any(takes_bytes),
                Shape::Refined(refined) => takes_bytes(&refined.base()),
                shape => matches!(shape, Shape::String(Strings::Base64)),
            },
        }
    }

    /// The check of a node for a kind that it admits.
    fn check(&self, id: NodeId, kind: Kind) -> Check {
        let slot = |id| self.slot(id);
        match self.schema[id].shape() {
            Shape::Any | Shape::NonNull | Shape::Null | Shape::Boolean => {
                self.rule(Slot::ANY).check(kind).clone()
            }
            Shape::Number(numbers) => Check::Number(id, numbers.clone().into()),
            Shape::String(_) => {
                self.strings[id.index()].clone().map_or(Check::Accept, |it| Check::String(id, it))
            }
            Shape::List(list) => Check::Array(Arc::new(ArrayRule {
                min: list.min_length(),
                max: list.max_length().unwrap_or(u64::MAX),

                ..ArrayRule::list(Some(id), slot(list.element()))
            })),
            Shape::Tuple(elements) => Check::Array(Arc::new(ArrayRule {
                first: elements.iter().copied().map(slot).collect(),
                min: elements.len() as u64,
                max: elements.len() as u64,
                ..ArrayRule::list(Some(id), Slot::ANY)
            })),
            Shape::Record(record) => Check::Object(ObjectRule::record(self, id, record).into()),
            Shape::Union(union) => Check::Object(ObjectRule::union(self, id, union).into()),
            Shape::AnyOf(alternatives) => {
                let fits = |&&child: &&NodeId| self.schema.kinds(child).contains(kind);
                let slots: Arc<[Slot]> =
                    alternatives.iter().filter(fits).copied().map(slot).collect();
                match *slots {
                    [only] => self.rule(only).check(kind).clone(),
                    _ => Check::Choice(id, slots),
                }
            }
            Shape::Refined(refined) => {
                Check::Refined(id, slot(refined.base()), Arc::clone(refined.refinement()))
            }
            _ => unreachable!("the engine is released with the IR, and knows each of its shapes"),
        }
    }
}
