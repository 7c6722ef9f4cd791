//! A schema for the documents that use only the keys which it declares.
//!
//! A record that stands alone is closed. Under logic, several nodes speak of one value and each declares
//! only some of its keys, so one more node is put beside them that allows just the keys of them all.

use foldhash::{HashMap, HashSet};
use schemaglot_engine::Schema;
use schemaglot_engine::ir::{
    Aspect, Budget, Builder, Field, KeyRule, List, Node, NodeId, Record, Shape, simplify_within,
};
use schemaglot_engine::value::{Kind, with_stack};

use crate::search::Party;

/// The start of the keys that stand for those which no version of a schema declares.
const UNDECLARED: &str = "undeclared-";

/// Which keys a sender is taken to declare.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Extent {
    All,
    /// As `All`, but an object that expressly allows other keys may have some that nobody declares.
    Sent,
    /// Only those of the records with a prefix that stand in a message's tuple.
    Headers,
    /// Those that any alternative declares for the place.
    Pooled,
}

struct Closer<'a> {
    extent: Extent,
    schema: &'a Schema,
    builder: Builder,
    any: NodeId,
    /// Past it, the rest stays open. That can only make a comparison stricter.
    budget: &'a Budget,
    /// The closed twin of each node.
    twins: HashMap<NodeId, NodeId>,
    /// For the nodes that speak of one value, the node that allows only their keys.
    key_limits: HashMap<Vec<NodeId>, NodeId>,
}

/// A schema as it is compared, and its entries. With an `extent`, they have only the keys that they declare.
pub(super) fn prepared(
    schema: &Schema,
    extent: Option<Extent>,
    budget: &Budget,
) -> (Schema, Vec<(String, NodeId)>) {
    let mut names = Vec::from_iter(schema.entries().map(|(name, id)| (name.to_owned(), id)));
    let mut schema = simplify_within(schema, budget).0;
    if let Some(extent) = extent {
        schema = simplify_within(&close(&schema, extent, &mut names, budget), budget).0;
    }
    (schema, names)
}

/// A larger schema that has a closed twin of each of `roots`, which are changed to those.
fn close(schema: &Schema, extent: Extent, roots: &mut [(String, NodeId)], task: &Budget) -> Schema {
    let all = roots.iter().map(|it| it.1).chain([schema.root()]);
    let (closed, twins) = with_twins(schema, extent, all, task);
    roots.iter_mut().for_each(|(_, id)| *id = twins.get(id).copied().unwrap_or(*id));
    closed
}

/// The same party, which knows what it sends in the place of each of `roots`.
pub(super) fn as_sender(party: Party, extent: Extent, roots: Vec<NodeId>, task: &Budget) -> Party {
    if roots.is_empty() {
        return party;
    }
    let (schema, twins) = with_twins(party.schema(), extent, roots, task);
    party.with_twins(schema, twins)
}

fn with_twins(
    schema: &Schema,
    extent: Extent,
    roots: impl IntoIterator<Item = NodeId>,
    task: &Budget,
) -> (Schema, HashMap<NodeId, NodeId>) {
    let steps = task.steps_left() / 8;
    let budget = &Budget::new(steps);
    let mut builder = Builder::from(schema);
    let any = builder.add(Shape::ANY);
    let (twins, key_limits) = Default::default();
    let mut closer = Closer { extent, schema, builder, any, budget, twins, key_limits };
    let last = roots.into_iter().map(|id| closer.twin(id)).fold(schema.root(), |_, twin| twin);
    task.spend(steps - budget.steps_left());
    (
        closer.builder.finish(last).expect("a twin has only the cycles that its node has"),
        closer.twins,
    )
}

impl Closer<'_> {
    fn twin(&mut self, id: NodeId) -> NodeId {
        let schema = self.schema;
        let has_parts = [Kind::Array, Kind::Object].iter().any(|&it| schema.kinds(id).contains(it));
        let is_beyond = self.extent == Extent::Headers
            && match schema[id].shape() {
                Shape::List(list) => !list.is_tuple(),
                other => other.as_record().is_none_or(|it| it.key_prefix().is_empty()),
            };
        if !has_parts || is_beyond || schema.takes_everything(id) {
            return id;
        } else if let Some(&twin) = self.twins.get(&id) {
            return twin;
        }
        let twin = self.builder.reserve();
        self.twins.insert(id, twin);
        let shape = with_stack(|| self.closed_shape(id));
        self.builder.define(twin, schema[id].clone().with_shape(shape));
        twin
    }

    fn twins_of(&mut self, all: &[NodeId]) -> Vec<NodeId> {
        all.iter().map(|&id| self.twin(id)).collect()
    }

    fn closed_shape(&mut self, id: NodeId) -> Shape {
        let schema = self.schema;
        match schema[id].shape() {
            _ if self.extent == Extent::Pooled => Shape::AllOf(vec![id, self.key_limit(vec![id])]),
            Shape::Record(record) => {
                // An object with no fields is free-form, and a type for the other keys declares them.
                let is_free_form = record.fields().is_empty() && record.key_rules().is_empty();
                let others =
                    record.others().filter(|&it| is_free_form || !schema.takes_everything(it));
                let is_invited =
                    self.extent == Extent::Sent && schema[id].span_of(Aspect::OtherKeys).is_some();
                let narrowed = match others {
                    None if is_invited && record.key_prefix().is_empty() => {
                        record.clone().with_key_prefix(UNDECLARED)
                    }
                    _ => record.clone().with_others(others),
                };
                let mut closed = Shape::from(narrowed).with_parts(|it| self.twin(it));
                // Several rules may speak of one key.
                if let (Shape::Record(own), [_, _, ..]) = (&mut closed, record.key_rules()) {
                    *own = own.clone().with_key_rules(record.key_rules().to_vec());
                }
                closed
            }
            shape @ Shape::List(list) if list.contains().is_empty() => {
                shape.clone().with_parts(|it| self.twin(it))
            }
            shape if let Some(all) = shape.as_any_of() => Shape::AnyOf(self.twins_of(all)),
            shape @ Shape::Constants(_) => shape.clone(),
            Shape::ExactlyOne(alternatives) => {
                let closed = Shape::AnyOf(self.twins_of(alternatives));
                Shape::AllOf(vec![self.builder.add(closed), id])
            }
            _ => Shape::AllOf(vec![id, self.key_limit(vec![id])]),
        }
    }

    /// The shapes that may speak of the same value as `nodes` do.
    fn companions(&self, mut nodes: Vec<NodeId>) -> Vec<NodeId> {
        let (mut found, mut seen) = (Vec::new(), HashSet::default());
        while let Some(id) = nodes.pop() {
            match self.schema[id].shape() {
                _ if !seen.insert(id) => {}
                shape @ (Shape::AllOf(_)
                | Shape::AnyOf(_)
                | Shape::Tagged(_)
                | Shape::ExactlyOne(_)
                | Shape::Conditional(_)
                | Shape::Refined(_)) => nodes.extend(shape.children().into_iter().rev()),
                _ => found.push(id),
            }
        }
        found
    }

    fn key_limit(&mut self, mut nodes: Vec<NodeId>) -> NodeId {
        let schema = self.schema;
        nodes.sort_unstable();
        nodes.dedup();
        if let Some(&known) = self.key_limits.get(&nodes) {
            return known;
        } else if self.budget.is_spent() {
            return self.any;
        }
        let shapes: Vec<&Shape> =
            self.companions(nodes.clone()).into_iter().map(|id| schema[id].shape()).collect();
        let has_parts = |shape: &&Shape| shape.as_record().is_some() || shape.as_list().is_some();
        self.budget.spend_on_items(shapes.len());
        if !shapes.iter().any(has_parts) {
            return self.any;
        }
        let id = self.builder.reserve();
        self.key_limits.insert(nodes, id);
        let (object, array) =
            with_stack(|| (self.object_limit(&shapes), self.array_limit(&shapes)));
        self.budget.spend(Kind::ALL.len() + object.fields().len());
        let by_kind = Kind::ALL.map(|kind| match kind {
            Kind::Object => self.builder.add(object.clone()),
            Kind::Array => self.builder.add(array.clone()),
            _ => self.builder.add(Shape::every(kind, self.any)),
        });
        self.builder.define(id, Node::new(Shape::AnyOf(by_kind.into())));
        id
    }

    fn array_limit(&mut self, shapes: &[&Shape]) -> List {
        let arrays = shapes.iter().filter(|shape| shape.kind() == Some(Kind::Array));
        List::new(self.key_limit(arrays.flat_map(|shape| shape.children()).collect()))
    }

    fn object_limit(&mut self, shapes: &[&Shape]) -> Record {
        let mut types = std::collections::BTreeMap::<&str, Vec<NodeId>>::new();
        for field in shapes.iter().filter_map(|it| it.as_record()).flat_map(Record::fields) {
            types.entry(field.name()).or_default().push(field.node());
        }
        let declares_others = |shape: &&Shape| match shape {
            Shape::Record(it) => {
                !it.key_rules().is_empty() && self.extent != Extent::Pooled
                    || it.others().is_some_and(|id| !self.schema.takes_everything(id))
            }
            Shape::Constants(it) => it.kinds().contains(Kind::Object),
            Shape::Union(_) | Shape::Leftovers(_) => true,
            _ => false,
        };
        let is_open = types.is_empty() || shapes.iter().any(declares_others);
        let fields: Vec<Field> = (types.into_iter())
            .map(|(key, nodes)| Field::required(key, self.key_limit(nodes)).with_required(false))
            .collect();
        let rules = shapes.iter().filter_map(|it| it.as_record()).flat_map(Record::key_rules);
        let rules = rules.filter(|_| !is_open).map(|rule| KeyRule(rule.0.clone(), self.any));
        Record::new(fields).with_key_rules(rules).with_others(is_open.then_some(self.any))
    }
}
