//! Which rules of a schema apply to a part of a half-typed document.
//!
//! The engine settles each choice and condition. It takes a hole to fit any rule, and what an object
//! still lacks is not held against it.

use std::cell::LazyCell;

use foldhash::HashSet;
use schemaglot::ir::{Budget, Field, NodeId, Shape};
use schemaglot::value::{Kind, Kinds, Step, with_stack};
use schemaglot::{Mismatch, Schema, Validator, Value, Violation};

use crate::sketch::{Id, Sketch};

/// How much text may be read to settle choices for one answer. After that, all alternatives stay.
const MAX_READ_BYTES: usize = 64 << 20;

/// How surely a rule applies. A later one is less sure.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Standing {
    Sure,
    /// It applies as the document is now, but would not if another key were typed.
    Current,
    /// It is one of several alternatives.
    Possible,
}

#[derive(Clone, Copy)]
pub(crate) struct Rule {
    pub(crate) id: NodeId,
    pub(crate) standing: Standing,
}

pub(crate) struct Guide<'a> {
    validator: &'a Validator,
    pub(crate) schema: &'a Schema,
    sketch: &'a Sketch<'a>,
    /// The node that is being typed, and whether it is its key that is.
    typed: Option<(Id, bool)>,
    budget: Budget,
}

/// A container as JSON, and the offsets of its holes.
type Written = (String, Vec<u64>);

/// Whether an error may go away as more is typed.
fn is_lack(error: &Violation) -> bool {
    matches!(
        error.mismatch(),
        Some(
            Mismatch::MissingField(_)
                | Mismatch::WrongKeys(_)
                | Mismatch::WrongKeyCount { .. }
                | Mismatch::WrongTagCount(0)
                | Mismatch::WrongLength { .. }
                | Mismatch::NoAlternative(_)
                | Mismatch::SeveralAlternatives(_)
        )
    )
}

fn is_wrong_tag(error: &Violation) -> bool {
    error.pointer().steps().len() == 1
        && matches!(
            error.mismatch(),
            Some(Mismatch::UnlistedString { .. } | Mismatch::UnknownTag { .. })
        )
}

impl<'a> Guide<'a> {
    pub(crate) fn new(
        validator: &'a Validator,
        sketch: &'a Sketch<'a>,
        typed: Option<(Id, bool)>,
    ) -> Self {
        Self {
            validator,
            schema: validator.schema(),
            sketch,
            typed,
            budget: Budget::new(MAX_READ_BYTES),
        }
    }

    /// The types that a node must or may have, and the rules of its parent that they come from.
    pub(crate) fn types_of(&self, node: Id) -> (Vec<Rule>, Vec<Rule>) {
        let root = Rule { id: self.schema.root(), standing: Standing::Sure };
        let (mut types, mut outer) = (vec![root], Vec::new());
        for pair in self.sketch.way_to(node).windows(2) {
            let step = self.sketch.step_to(pair[1]);
            let kind = self.sketch.nodes[pair[0]].container_kind();
            outer = self.opened(&types, kind.map(|it| (pair[0], it)), step.as_ref());
            types = step.map_or(Vec::new(), |step| self.inside(&outer, &step));
        }
        (types, outer)
    }

    /// The rules for an object, or for a node that is about to be one.
    pub(crate) fn of_object(&self, node: Id) -> Vec<Rule> {
        self.opened(&self.types_of(node).0, Some((node, Kind::Object)), None)
    }

    /// All the rules that a value of these types might meet.
    pub(crate) fn of_any_value(&self, types: &[Rule]) -> Vec<Rule> {
        self.opened(types, None, None)
    }

    pub(crate) fn inside(&self, rules: &[Rule], step: &Step) -> Vec<Rule> {
        let of_rule = |&Rule { id, standing }: &Rule| {
            let parts = match (self.schema[id].shape(), step) {
                (Shape::Record(record), Step::Key(key)) => record.types_of(key).unwrap_or_default(),
                (Shape::Union(union), Step::Key(key)) => {
                    Vec::from_iter(union.tag(key).map(|it| it.node()))
                }
                (Shape::List(list), &Step::Index(index)) => Vec::from_iter(list.node_at(index)),
                _ => Vec::new(),
            };
            parts.into_iter().map(move |id| Rule { id, standing })
        };
        rules.iter().flat_map(of_rule).collect()
    }

    /// The types and all that they lead to for one value. `container` is that value, if it is known.
    fn opened(
        &self,
        types: &[Rule],
        container: Option<(Id, Kind)>,
        next: Option<&Step>,
    ) -> Vec<Rule> {
        let written =
            LazyCell::new(|| container.map(|it| self.sketch.with_holes(it.0, self.typed)));
        let can_be_it = |id: NodeId| {
            let kinds = self.schema.kinds(id);
            container.map_or(kinds != Kinds::NONE, |it| kinds.contains(it.1))
        };
        let (mut rules, mut seen) = (Vec::new(), HashSet::default());
        let mut pending = Vec::from_iter(types.iter().rev().copied());
        while let Some(rule) = pending.pop() {
            if !seen.insert((rule.id, rule.standing as u8)) {
                continue;
            }
            rules.push(rule);
            let (parts, standing) = match self.schema[rule.id].shape() {
                Shape::AllOf(all) => (all.clone(), Standing::Sure),
                Shape::Refined(refined) => (vec![refined.base()], Standing::Sure),
                shape if let Some(all) = shape.as_choice() => {
                    match Vec::from_iter(all.iter().copied().filter(|&it| can_be_it(it))) {
                        only if only.len() < 2 => (only, Standing::Sure),
                        several => match self.closest(several, written.as_ref()) {
                            only if only.len() == 1 => (only, Standing::Current),
                            several => (several, Standing::Possible),
                        },
                    }
                }
                Shape::Conditional(it) => {
                    let errors =
                        written.as_ref().and_then(|text| self.errors(it.condition(), text));
                    let is_asked = || {
                        self.typed.is_some()
                            && next.is_some_and(|step| self.asks_for(it.condition(), step))
                    };
                    match errors {
                        Some(errors) if errors.is_empty() && !is_asked() => {
                            (vec![it.then()], Standing::Current)
                        }
                        Some(errors) if !errors.is_empty() => {
                            // The keys that the condition waits for can be typed too.
                            if next.is_none() && errors.iter().all(is_lack) {
                                pending.push(Rule {
                                    id: it.condition(),
                                    standing: Standing::Possible,
                                });
                            }
                            (vec![it.otherwise()], Standing::Current)
                        }
                        _ => (vec![it.then(), it.otherwise(), it.condition()], Standing::Possible),
                    }
                }
                _ => continue,
            };
            let standing = standing.max(rule.standing);
            pending.extend(parts.into_iter().rev().map(|id| Rule { id, standing }));
        }
        rules
    }

    fn asks_for(&self, condition: NodeId, step: &Step) -> bool {
        let rules =
            with_stack(|| self.of_any_value(&[Rule { id: condition, standing: Standing::Sure }]));
        self.inside(&rules, step).iter().any(|it| !self.schema.takes_everything(it.id))
    }

    /// It gives nothing once the budget is spent.
    fn errors(&self, id: NodeId, (json, holes): &Written) -> Option<Vec<Violation>> {
        self.budget.take(json.len())?;
        let verdict =
            self.validator.with_root(id).with_unknown_values(holes).validate(json.as_bytes());
        Some(verdict.err().into_iter().flatten().collect())
    }

    /// The alternatives that the least of a container speaks against.
    fn closest(&self, alternatives: Vec<NodeId>, written: Option<&Written>) -> Vec<NodeId> {
        let Some(written) = written else { return alternatives };
        let distance = |&id: &NodeId| {
            let errors = self.errors(id, written).unwrap_or_default();
            (errors.iter().any(is_wrong_tag), errors.iter().filter(|it| !is_lack(it)).count())
        };
        let distances = Vec::from_iter(alternatives.iter().map(distance));
        let least = distances.iter().min();
        alternatives
            .into_iter()
            .zip(&distances)
            .filter(|it| Some(it.1) == least)
            .map(|it| it.0)
            .collect()
    }

    /// Whether no type that is sure to apply refuses a value.
    pub(crate) fn allows(&self, types: &[Rule], value: &Value) -> bool {
        let json = value.to_string();
        let mut sure = types.iter().filter(|it| it.standing == Standing::Sure);
        sure.all(|it| self.validator.with_root(it.id).is_valid(json.as_bytes()))
    }

    pub(crate) fn fields<'r>(
        &'r self,
        rules: &'r [Rule],
    ) -> impl Iterator<Item = (&'a Field, Standing)> + 'r {
        let records = rules
            .iter()
            .filter_map(|it| Some((self.schema[it.id].shape().as_record()?, it.standing)));
        records.flat_map(|(record, standing)| record.fields().iter().map(move |it| (it, standing)))
    }

    pub(crate) fn annotation(&self, rules: &[Rule], name: &str) -> Option<&'a Value> {
        rules
            .iter()
            .find_map(|it| Some(self.schema[it.id].annotations().find(|it| it.0 == name)?.1))
    }

    /// What the schema's author says of a value that meets these rules.
    pub(crate) fn doc(&self, rules: &[Rule]) -> Option<&'a str> {
        let own = rules.iter().find_map(|it| self.schema[it.id].doc());
        own.or_else(|| self.annotation(rules, "markdownDescription")?.as_str())
    }

    /// The first of some types that says anything, in words.
    pub(crate) fn describe(&self, types: &[Rule]) -> Option<String> {
        let telling = types.iter().find(|it| !self.schema.takes_everything(it.id));
        telling.or(types.first()).map(|it| self.schema.describe(it.id))
    }

    /// A value to start from: the default, a constant, or the emptiest of some kind.
    pub(crate) fn placeholder(&self, types: &[Rule]) -> Value {
        let rules = self.of_any_value(types);
        let listed = rules
            .iter()
            .filter_map(|it| self.schema[it.id].shape().as_constants()?.values().first());
        let is_short = |it: &&Value| !it.is_null() && !Kinds::CONTAINERS.contains(it.kind());
        let mut given =
            self.annotation(&rules, "default").filter(is_short).into_iter().chain(listed);
        let empty =
            [Value::from(""), 0.into(), false.into(), empty_object(), empty_array(), Value::Null];
        let has_kind =
            |value: &Value| types.iter().all(|it| self.schema.kinds(it.id).contains(value.kind()));
        let may_have_kind =
            |value: &Value| types.iter().any(|it| self.schema.kinds(it.id).contains(value.kind()));
        let fitting = given.find(|it| self.allows(types, it)).cloned();
        let by_kind =
            || empty.iter().find(|it| has_kind(it)).or(empty.iter().find(|it| may_have_kind(it)));
        fitting.or_else(|| by_kind().cloned()).unwrap_or("".into())
    }
}

pub(super) fn empty_object() -> Value {
    Value::Object(Default::default())
}

pub(super) fn empty_array() -> Value {
    Value::Array(Default::default())
}
