//! Folding logic away, from one schema to another that means the same.
//!
//! A type is taken apart by kind, since what it asks of strings has no bearing on objects. Each
//! [`Part`] is simplified on its own: an all-of becomes one record or list, and a choice of exactly
//! one becomes a plain choice if its alternatives exclude each other. Every node keeps its id and
//! its meaning, and new nodes come after them.
//!
//! Merging two records needs the merged types of their fields, and so on down. Those are queued,
//! and whatever the budget leaves undone stays logic for the walk: slower, and never wrong.

mod choice;
mod inheritance;
mod leftovers;
mod merge;

use std::collections::VecDeque;

use foldhash::HashMap;
use schemaglot_value::{Kind, Kinds, with_stack};

use inheritance::Inheritance;

use crate::choice::Nodes;
use crate::{
    Aspect, Budget, Builder, Conditional, Constants, Leftovers, Node, NodeId, Schema, Shape, Span,
};

/// A step is one new node, field or operand.
const STEPS_PER_NODE: usize = 32;
const FREE_STEPS: usize = 20_000;
/// A step takes some hundred bytes, so past this many nodes each gets only a quarter of those steps.
const MANY_NODES: usize = 8000;

/// A schema that means the same and has as little logic as can be had in time and space in step
/// with its size.
///
/// Each id of `schema` stands for the same values in the result. The validator does this itself; it
/// is for tools that would rather meet one record than an all-of.
pub fn simplify(schema: &Schema) -> Schema {
    simplify_within(schema, &Budget::new(usize::MAX)).0
}

/// The [simplified](simplify) schema, and for each node that it adds the one that it came from.
/// It takes its steps from the budget of a `task`, and at most half of those.
pub fn simplify_within(schema: &Schema, task: &Budget) -> (Schema, Vec<NodeId>) {
    let is_work = |&id: &NodeId| {
        matches!(
            schema[id].shape(),
            Shape::AllOf(_)
                | Shape::ExactlyOne(_)
                | Shape::Not(_)
                | Shape::Conditional(_)
                | Shape::Leftovers(_)
        )
    };
    let mut pending: Vec<NodeId> = schema.ids().filter(is_work).collect();
    if pending.is_empty() {
        return (schema.clone(), Vec::new());
    }
    let nodes = schema.ids().len();
    let own_steps = STEPS_PER_NODE * (nodes - nodes.saturating_sub(MANY_NODES) / 4 * 3);
    let steps = (FREE_STEPS + own_steps).min(task.steps_left() / 2);
    let inheritance = Inheritance::new(schema);
    pending.sort_by_key(|&id| inheritance.turn(id));
    let mut folder = Folder::new(schema, pending.into(), inheritance, Budget::new(steps));
    let mut folded = Vec::new();
    while let Some(id) = folder.pending.pop_front().filter(|_| !folder.budget.is_spent()) {
        folded.push((id, folder.rebuilt(id)));
    }
    task.spend(steps - folder.budget.steps_left());
    // Only now, so that no shape changes while it is being looked at.
    folded.into_iter().for_each(|(id, node)| folder.builder.define(id, node));
    let folded =
        folder.builder.finish(schema.root()).expect("folding adds no cycle and no repeated key");
    (folded.with_warnings(schema.warnings().to_vec()), folder.sources)
}

/// What a type asks of the values of one kind.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Part {
    /// It takes none, because of this node.
    None(NodeId),
    All,
    /// It takes those that this node takes. What the node says of other kinds does not count.
    As(NodeId),
}

struct Folder {
    builder: Builder,
    kinds: Vec<Kinds>,
    sources: Vec<NodeId>,
    /// The old node that is being folded.
    source: NodeId,
    parts: HashMap<(NodeId, Kind), Part>,
    /// The all-ofs that merging has asked for, by their sorted operands.
    meets: HashMap<Vec<NodeId>, NodeId>,
    first_new: usize,
    pending: VecDeque<NodeId>,
    inheritance: Inheritance,
    budget: Budget,
    any: NodeId,
    every: [NodeId; Kind::ALL.len()],
}

impl Nodes for Folder {
    fn shape(&self, id: NodeId) -> &Shape {
        self.node(id).shape()
    }

    fn kinds(&self, id: NodeId) -> Kinds {
        self.kinds[id.index()]
    }
}

impl Folder {
    fn new(
        schema: &Schema,
        pending: VecDeque<NodeId>,
        inheritance: Inheritance,
        budget: Budget,
    ) -> Self {
        let (first_new, root) = (schema.ids().len(), schema.root());
        let mut kinds = vec![Kinds::NONE; first_new];
        schema.ids().for_each(|id| kinds[id.index()] = schema.kinds(id));
        let mut folder = Self {
            builder: schema.into(),
            kinds,
            sources: Vec::new(),
            source: root,
            parts: HashMap::default(),
            meets: HashMap::default(),
            first_new,
            pending,
            inheritance,
            budget,
            any: root,
            every: [root; _],
        };
        folder.any = folder.add(Shape::ANY);
        folder.every = Kind::ALL.map(|kind| folder.add(Shape::every(kind, folder.any)));
        folder
    }

    fn node(&self, id: NodeId) -> &Node {
        self.builder.get(id).expect("every id is defined")
    }

    fn span(&self, id: NodeId) -> Option<Span> {
        self.node(id).span().cloned()
    }

    /// The place of an aspect, or else of the whole node.
    fn span_of(&self, id: NodeId, aspect: Aspect) -> Option<Span> {
        self.node(id).span_of(aspect).cloned().or_else(|| self.span(id))
    }

    fn add(&mut self, node: impl Into<Node>) -> NodeId {
        let node = node.into();
        self.budget.spend(1);
        self.kinds.push(node.shape().kinds(|child| self.kinds[child.index()]));
        self.sources.push(self.source);
        self.builder.add(node)
    }

    /// Adds a node in the place of `like`.
    fn add_at(&mut self, shape: impl Into<Shape>, like: NodeId) -> NodeId {
        self.add(Node::new(shape).with_span(self.span(like)))
    }

    fn rebuilt(&mut self, id: NodeId) -> Node {
        self.source =
            id.index().checked_sub(self.first_new).map_or(id, |index| self.sources[index]);
        let (mut node, mut alternatives) = (self.node(id).clone(), Vec::new());
        let parts = Kind::ALL.map(|kind| self.part(id, kind));
        if parts == [Part::All; _] {
            return node.with_shape(Shape::ANY);
        }
        for (kind, part) in Kind::ALL.into_iter().zip(parts) {
            let every = self.every[kind as usize];
            match part {
                Part::None(by) if by == id => {}
                Part::None(by) => {
                    node = node.with_span_of(Aspect::Refusal(kind), self.span_of(by, Aspect::Kinds))
                }
                Part::All => alternatives.push(every),
                Part::As(only) if self.kinds[only.index()] == kind.into() => {
                    alternatives.push(only)
                }
                Part::As(wider) => {
                    alternatives.push(self.add_at(Shape::AllOf(vec![every, wider]), wider))
                }
            }
        }
        node.with_shape(Shape::AnyOf(alternatives))
    }

    fn part(&mut self, id: NodeId, kind: Kind) -> Part {
        // A child that takes everything through logic of its own has not been folded yet.
        let of_child = |child| if self.shape(child).is_any() { Kinds::ALL } else { Kinds::NONE };
        match self.shape(id) {
            Shape::AnyOf(all) if !self.kinds[id.index()].contains(kind) && all.len() != 1 => {
                Part::None(id)
            }
            Shape::AnyOf(_) | Shape::AllOf(_) | Shape::Not(_) => self.remembered(id, kind),
            _ if !self.kinds[id.index()].contains(kind) => Part::None(id),
            Shape::Constants(it) if it.kinds() != kind.into() => self.remembered(id, kind),
            Shape::ExactlyOne(_) | Shape::Conditional(_) | Shape::Leftovers(_) => {
                self.remembered(id, kind)
            }
            shape if shape.whole_kinds(of_child).contains(kind) => Part::All,
            _ => Part::As(id),
        }
    }

    fn remembered(&mut self, id: NodeId, kind: Kind) -> Part {
        if let Some(&part) = self.parts.get(&(id, kind)) {
            return part;
        }
        let part = with_stack(|| self.work_out(id, kind));
        self.parts.insert((id, kind), part);
        part
    }

    fn work_out(&mut self, id: NodeId, kind: Kind) -> Part {
        let shape = self.long_inheritance(id).map_or_else(|| self.shape(id).clone(), Shape::AllOf);
        let mut parts =
            |ids: &[NodeId]| -> Vec<Part> { ids.iter().map(|&id| self.part(id, kind)).collect() };
        match shape {
            Shape::AnyOf(all) if all.len() == 1 => parts(&all)[0],
            Shape::AnyOf(all) => {
                let parts = parts(&all);
                self.any_of(&parts, id)
            }
            Shape::AllOf(all) => {
                let parts = parts(&all);
                self.all_of(&parts, kind, id)
            }
            Shape::ExactlyOne(all) => {
                let parts = parts(&all);
                self.exactly_one(&parts, kind, id)
            }
            Shape::Not(inner) => {
                let inner = self.part(inner, kind);
                self.not(inner, id)
            }
            Shape::Conditional(rule) => {
                match parts(&[rule.condition(), rule.then(), rule.otherwise()])[..] {
                    [Part::All, only, _] | [Part::None(_), _, only] => only,
                    [_, then, otherwise] if then == otherwise => then,
                    [condition, then, otherwise] => {
                        let [condition, then, otherwise] =
                            [condition, then, otherwise].map(|part| self.as_node(part));
                        Part::As(self.add_at(Conditional::new(condition, then, otherwise), id))
                    }
                    _ => unreachable!("there are three"),
                }
            }
            Shape::Constants(all) => {
                self.budget.spend_on_items(all.values().len());
                self.listing(
                    all.values().iter().filter(|it| it.kind() == kind).cloned().collect(),
                    id,
                )
            }
            Shape::Leftovers(leftovers) => self.leftovers(id, &leftovers, &HashMap::default()),
            _ => Part::As(id),
        }
    }

    /// Some constants of one kind, in the place of `like`.
    fn listing(&mut self, constants: Constants, like: NodeId) -> Part {
        match Shape::from(constants).normalised() {
            Shape::Kinds(_) => Part::All,
            shape => Part::As(self.add_at(shape, like)),
        }
    }

    /// The type that a negation excludes.
    fn negated(&self, id: NodeId) -> Option<NodeId> {
        if let Shape::Not(inner) = self.shape(id) { Some(*inner) } else { None }
    }

    /// The claims and the rest of a leftovers node.
    fn as_leftovers(&self, id: NodeId) -> Option<&Leftovers> {
        if let Shape::Leftovers(leftovers) = self.shape(id) { Some(leftovers) } else { None }
    }

    fn as_node(&mut self, part: Part) -> NodeId {
        match part {
            Part::None(by) => {
                self.add(Node::new(Shape::NOTHING).with_span(self.span_of(by, Aspect::Kinds)))
            }
            Part::All => self.any,
            Part::As(id) => id,
        }
    }

    fn not(&mut self, inner: Part, id: NodeId) -> Part {
        match inner {
            Part::None(_) => Part::All,
            Part::All => Part::None(id),
            Part::As(inner) => {
                match self.shape(inner).as_constants().and_then(|it| it.values()[0].as_bool()) {
                    Some(truth) => self.listing(Constants::from_iter([!truth]), id),
                    None => Part::As(self.add_at(Shape::Not(inner), id)),
                }
            }
        }
    }

    /// The values that have all of `types`. It is folded in its turn.
    fn meet(&mut self, types: &[NodeId]) -> NodeId {
        let mut operands = Vec::new();
        for &id in types {
            match self.shape(id) {
                shape if shape.is_any() => {}
                Shape::AllOf(inner) if id.index() >= self.first_new => operands.extend(inner),
                _ => operands.push(id),
            }
        }
        self.budget.spend(operands.len());
        let operands = distinct(operands);
        let [first, _, ..] = operands[..] else {
            return operands.first().copied().unwrap_or(self.any);
        };
        let mut key = operands.clone();
        key.sort_unstable();
        if let Some(&known) = self.meets.get(&key) {
            return known;
        }
        let doc = operands.iter().find_map(|&id| self.node(id).doc());
        let id = self.add(
            Node::new(Shape::AllOf(operands.clone())).with_doc(doc).with_span(self.span(first)),
        );
        self.pending.push_back(id);
        *self.meets.entry(key).or_insert(id)
    }
}

/// The same ids in the same order, each once.
fn distinct(mut ids: Vec<NodeId>) -> Vec<NodeId> {
    let mut seen = foldhash::HashSet::default();
    if ids.len() > 1 {
        ids.retain(|&id| seen.insert(id));
    }
    ids
}
