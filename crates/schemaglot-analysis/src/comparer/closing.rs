//! A schema for the documents that use only the keys which it declares.
//!
//! A record that stands alone is closed. Under logic, several nodes speak of one value and each declares
//! only some of its keys, so one more node is put beside them that allows just the keys of them all.

use foldhash::{HashMap, HashSet};
use schemaglot_engine::Schema;
use schemaglot_engine::ir::{Budget, Builder, Field, List, Node, NodeId, Record, Shape};
use schemaglot_engine::value::{Kind, with_stack};

struct Closer<'a> {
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

/// A larger schema that has a closed twin of each of `roots`, which are changed to those.
pub(super) fn close<'r>(
    schema: &Schema,
    roots: impl Iterator<Item = &'r mut NodeId>,
    task: &Budget,
) -> Schema {
    let steps = task.steps_left() / 8;
    let budget = &Budget::new(steps);
    let mut builder = Builder::from(schema);
    let any = builder.add(Shape::ANY);
    let (twins, key_limits) = Default::default();
    let mut closer = Closer { schema, builder, any, budget, twins, key_limits };
    let root = closer.twin(schema.root());
    roots.for_each(|id| *id = closer.twin(*id));
    task.spend(steps - budget.steps_left());
    closer.builder.finish(root).expect("a twin has only the cycles that its node has")
}

impl Closer<'_> {
    fn twin(&mut self, id: NodeId) -> NodeId {
        let schema = self.schema;
        let has_parts = [Kind::Array, Kind::Object].iter().any(|&it| schema.kinds(id).contains(it));
        if !has_parts || schema.takes_everything(id) {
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
            Shape::Record(record) => {
                // An object with no fields is free-form, and a type for the other keys declares them.
                let is_free_form = record.fields().is_empty() && record.key_rules().is_empty();
                let others =
                    record.others().filter(|&it| is_free_form || !schema.takes_everything(it));
                let mut closed =
                    Shape::from(record.clone().with_others(others)).with_parts(|it| self.twin(it));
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
                !it.key_rules().is_empty()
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
        Record::new(fields).with_others(is_open.then_some(self.any))
    }
}
