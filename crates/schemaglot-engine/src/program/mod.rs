//! A schema as the tables that the walk reads.

mod checked;
mod constants;
mod logic;
mod names;
mod object;
mod plain;
mod presence;
mod reach;
mod scalar;
mod tags;

use std::sync::{Arc, OnceLock};

use foldhash::HashMap;
use schemaglot_ir::{Budget, NodeId, Refinement, Schema, Shape, simplify_within};
use schemaglot_value::{Kind, Kinds};

use crate::strategy::Habits;

pub(crate) use checked::{Checked, StringLists};
pub(crate) use constants::{ConstantTable, MIN_CONSTANTS};
pub(crate) use logic::Logic;
pub(crate) use names::Names;
pub(crate) use object::{FieldRule, MAX_SKIPPED, MAX_SMALL_FIELDS, ObjectRule, filter_bit};
pub(crate) use plain::{PlainScalars, PlainValues};
pub(crate) use presence::Presence;
pub(crate) use reach::Reach;
pub(crate) use scalar::{NumberRule, StringRule};
pub(crate) use tags::{TagRule, Variant};

/// Looking for tags and for logic over keys may take this many steps for each node.
const STEPS_PER_NODE: usize = 128;
const FREE_STEPS: usize = 1 << 16;

/// A reference to a rule, with enough of the rule in it to pass most scalars without a lookup.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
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

    /// The place of its rule among all those of the program.
    #[inline(always)]
    pub(crate) fn index(self) -> usize {
        self.rule as usize
    }
}

/// What one node asks of a value of each kind.
pub(crate) struct Rule {
    /// It has none if it takes anything, or if it is only the part-by-part half of a node's rule.
    pub(crate) node: Option<NodeId>,
    checks: [Check; Kind::ALL.len()],
    /// Whether it has a place for binary data.
    pub(crate) takes_bytes: bool,
    pub(crate) reaches: Reach,
    /// The node in words, once an error has needed that.
    description: OnceLock<Box<str>>,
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
    Truth(NodeId, bool),
    Number(NodeId, Arc<NumberRule>),
    String(NodeId, Arc<StringRule>),
    Array(Arc<ArrayRule>),
    Object(Arc<ObjectRule>),
    /// Several alternatives have values of this kind, so each must be tried.
    Choice(NodeId, Arc<[Slot]>),
    Tagged(Arc<TagRule>),
    Logic(NodeId, Arc<Logic>),
    Refined(NodeId, Slot, Arc<dyn Refinement>),
}

/// A list or a tuple.
pub(crate) struct ArrayRule {
    pub(crate) node: Option<NodeId>,
    pub(crate) first: Box<[Slot]>,
    pub(crate) rest: Slot,
    pub(crate) checked: Option<Arc<Checked>>,
    pub(crate) min: u64,
    pub(crate) max: u64,
}

impl ArrayRule {
    fn any() -> Self {
        Self {
            node: None,
            first: Box::default(),
            rest: Slot::ANY,
            checked: None,
            min: 0,
            max: u64::MAX,
        }
    }

    #[inline(always)]
    pub(crate) fn slot(&self, index: usize) -> &Slot {
        self.first.get(index).unwrap_or(&self.rest)
    }

    #[inline(always)]
    pub(crate) fn takes_length(&self, length: usize) -> bool {
        (self.min..=self.max).contains(&(length as u64))
    }

    #[inline(always)]
    pub(crate) fn is_bounded(&self) -> bool {
        self.min > 0 || self.max < u64::MAX
    }
}

/// The schema as it was given, and for each node that folding has added, the one that it came from.
pub(crate) struct Source(Schema, Vec<NodeId>);

impl Source {
    pub(crate) fn node(&self, folded: NodeId) -> NodeId {
        folded.index().checked_sub(self.0.ids().len()).map_or(folded, |added| self.1[added])
    }
}

pub(crate) struct Program {
    /// The folded schema, which the rules follow.
    pub(crate) schema: Schema,
    pub(crate) source: Source,
    rules: Vec<Rule>,
    slots: Vec<Slot>,
    /// For each node, some strings and some numbers that it takes after a check, with the node whose rule that is.
    strings: Vec<Option<(NodeId, Arc<StringRule>)>>,
    numbers: Vec<Option<(NodeId, Arc<NumberRule>)>>,
    pub(crate) constants: HashMap<(NodeId, Kind), ConstantTable>,
    pub(crate) habits: Habits,
}

impl Program {
    pub(crate) fn new(source: &Schema, folds_logic: bool) -> Self {
        let (schema, added) = if folds_logic {
            simplify_within(source, &Budget::new(usize::MAX))
        } else {
            (source.clone(), Vec::new())
        };
        let (schema, source) = (&schema, Source(source.clone(), added));
        let mut slots = vec![Slot::ANY; schema.ids().len()];
        for id in schema.ids() {
            slots[id.index()] = Slot::of(id);
            slots[id.index()].plain.scalars =
                PlainScalars::of(schema[id].shape(), |child| slots[child.index()].plain.scalars);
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
            description: OnceLock::new(),
        });
        rules[0].checks = Kind::ALL.map(|kind| match kind {
            Kind::Array => Check::Array(ArrayRule::any().into()),
            Kind::Object => Check::Object(ObjectRule::any().into()),
            _ => Check::Accept,
        });

        let budget = &Budget::new(FREE_STEPS + STEPS_PER_NODE * slots.len());
        let mut constants = HashMap::default();
        let (mut strings, mut numbers) = (vec![None; slots.len()], vec![None; slots.len()]);
        for id in schema.ids() {
            for kind in schema.kinds(id).iter().filter(|_| schema[id].shape().as_choice().is_some())
            {
                constants.extend(
                    ConstantTable::of(schema, id, kind, budget).map(|table| ((id, kind), table)),
                );
            }
            let alternatives = schema[id].shape().as_any_of().unwrap_or_default();
            let own = StringRule::of(schema, id, budget).map(|rule| (id, Arc::new(rule)));
            strings[id.index()] = own
                .or_else(|| alternatives.iter().find_map(|child| strings[child.index()].clone()));
            let own = NumberRule::of(schema, id, budget).map(|rule| (id, Arc::new(rule)));
            numbers[id.index()] = own
                .or_else(|| alternatives.iter().find_map(|child| numbers[child.index()].clone()));
        }
        let mut program = Self {
            schema: schema.clone(),
            source,
            habits: Habits::default(),
            rules,
            slots,
            strings,
            numbers,
            constants,
        };
        let reaches = Reach::of_all(schema);
        for id in schema.ids() {
            let mut rule = program.compile(id, reaches[id.index()], budget);
            if schema[id].shape().has_whole_rules() {
                program.add_whole_rules(id, &mut rule);
            }
            program.rules[Slot::of(id).index()] = rule;
        }
        program.habits = Habits::of(&program.rules);
        program
    }

    pub(crate) fn rule_count(&self) -> usize {
        self.rules.len()
    }

    pub(crate) fn slot(&self, id: NodeId) -> Slot {
        self.slots[id.index()]
    }

    #[inline(always)]
    pub(crate) fn rule(&self, slot: Slot) -> &Rule {
        &self.rules[slot.rule as usize]
    }

    /// One rule for all the numbers of a choice that has a table of them among its `constants`.
    pub(crate) fn listed_numbers(&self, choice: NodeId) -> Option<NumberRule> {
        let listed =
            constants::listed_by(&self.schema, choice, Kind::Number, &Budget::new(usize::MAX))?;
        Some(NumberRule::listing(listed.into_iter().map(|(_, value)| value)))
    }

    /// What a rule takes, in words that follow "expected".
    pub(crate) fn describe<'r>(&self, rule: &'r Rule) -> &'r str {
        let words = || rule.node.map(|node| self.schema.describe(node)).unwrap_or_default();
        rule.description.get_or_init(|| words().into())
    }

    pub(crate) fn takes_everything(&self, slot: Slot) -> bool {
        self.rule(slot).node.is_none_or(|id| self.schema.takes_everything(id))
    }

    fn compile(&self, id: NodeId, reaches: Reach, budget: &Budget) -> Rule {
        let kinds = self.schema.kinds(id);
        let takes_bytes = |&child: &NodeId| self.rule(self.slot(child)).takes_bytes;
        Rule {
            node: Some(id),
            reaches,
            description: OnceLock::new(),
            checks: Kind::ALL.map(|kind| {
                if kinds.contains(kind) { self.check(id, kind, budget) } else { Check::Reject }
            }),
            takes_bytes: match self.schema[id].shape() {
                Shape::AnyOf(all) | Shape::AllOf(all) | Shape::ExactlyOne(all) => {
                    all.iter().any(takes_bytes)
                }
                Shape::Refined(refined) => takes_bytes(&refined.base()),
                shape => shape.is_bytes(),
            },
        }
    }

    /// Moves the check of a list or a record to a rule of its own, which its whole rules then come after.
    fn add_whole_rules(&mut self, id: NodeId, rule: &mut Rule) {
        let kind = self.schema.kinds(id).single().expect("it is a list or a record");
        let check = std::mem::take(&mut rule.checks[kind as usize]);
        let mut parts = Slot::ANY;
        if !self.is_free(&check) {
            parts = Slot { rule: self.rules.len() as u32, plain: PlainValues::NONE };
            let mut checks: [Check; _] = Default::default();
            checks[kind as usize] = check;
            self.rules.push(Rule { node: None, checks, description: OnceLock::new(), ..*rule });
        }
        rule.checks[kind as usize] = Check::Logic(id, self.whole_rules(id, parts).into());
    }

    /// The check of a node for a kind that it admits, apart from any whole rules.
    fn check(&self, id: NodeId, kind: Kind, budget: &Budget) -> Check {
        let slot = |id| self.slot(id);
        let free = || self.rule(Slot::ANY).check(kind).clone();
        // A name must still be seen by `annotate`.
        let of_child = |child: NodeId| {
            let node = &self.schema[child];
            if node.shape().is_any() && node.name().is_none() { Kinds::ALL } else { Kinds::NONE }
        };
        let is_free = |child| of_child(child) == Kinds::ALL;
        match self.schema[id].shape() {
            // An alternative may have a name too, so a choice is never free as a whole.
            shape if shape.as_any_of().is_none() && shape.whole_kinds(of_child).contains(kind) => {
                free()
            }
            _ if let (Kind::String, Some((by, rule))) = (kind, &self.strings[id.index()])
                && *by == id =>
            {
                Check::String(id, rule.clone())
            }
            _ if let (Kind::Number, Some((by, rule))) = (kind, &self.numbers[id.index()])
                && *by == id =>
            {
                Check::Number(id, rule.clone())
            }
            Shape::Constants(all) if !Kinds::CONTAINERS.contains(kind) => {
                match [true, false].map(|truth| all.contains(&truth.into())) {
                    [truth, other] if kind == Kind::Boolean && truth != other => {
                        Check::Truth(id, truth)
                    }
                    _ => Check::Accept,
                }
            }
            Shape::List(it) if it.allows_any_length() && it.element().is_some_and(is_free) => {
                free()
            }
            Shape::List(list) => Check::Array(Arc::new(ArrayRule {
                node: Some(id),
                first: list.first().iter().copied().map(slot).collect(),
                rest: list.rest().map_or(Slot::ANY, slot),
                checked: list.element().and_then(|element| Checked::of(self, element)),
                min: list.min_length(),
                max: list.max_length().unwrap_or(u64::MAX),
            })),
            Shape::Record(it)
                if it.fields().is_empty() && it.every_other().is_some_and(is_free) =>
            {
                free()
            }
            Shape::Record(_) => Check::Object(ObjectRule::record(self, id).into()),
            Shape::Union(union) => Check::Object(ObjectRule::union(self, id, union).into()),
            Shape::Tagged(tagged) => Check::Tagged(TagRule::declared(self, id, tagged).into()),
            Shape::AnyOf(alternatives) => self.choice(id, alternatives, kind, budget),
            Shape::AllOf(operands) => self.all_of(id, operands, kind, budget),
            Shape::Refined(refined) => {
                Check::Refined(id, slot(refined.base()), Arc::clone(refined.refinement()))
            }
            _ => (kind == Kind::Object)
                .then(|| self.with_presence(id, &[], budget))
                .flatten()
                .unwrap_or_else(|| Check::Logic(id, self.logic(id, kind).into())),
        }
    }
}
