//! Which values an error must not show.

use foldhash::HashSet;
use schemaglot_value::{Pointer, Step};

use crate::{Node, NodeId, Schema, Shape};

fn is_secret(node: &Node) -> bool {
    node.annotations().any(|(name, value)| match name {
        "writeOnly" => value == true,
        _ => name.starts_with("format") && value.as_str() == Some("password"),
    })
}

impl Schema {
    /// Whether any of its types is a *secret*: one with the annotation `writeOnly`, or the format `password`.
    pub fn has_secrets(&self) -> bool {
        *self.graph().has_secrets.get_or_init(|| self.graph().nodes.iter().any(is_secret))
    }

    /// Whether the value at `pointer` is a secret or a part of one, under any alternative.
    pub fn has_secret_at(&self, pointer: &Pointer) -> bool {
        let (mut types, mut steps) = (vec![self.root()], pointer.steps().into_iter());
        loop {
            let nodes = self.applying_at_all(types);
            if nodes.iter().any(|&id| is_secret(&self[id])) {
                return true;
            }
            let Some(step) = steps.next() else { return false };
            types =
                nodes.into_iter().flat_map(|id| types_of_part(self[id].shape(), step)).collect();
        }
    }

    /// The nodes that some value of these types is held to.
    fn applying_at_all(&self, mut pending: Vec<NodeId>) -> HashSet<NodeId> {
        let mut nodes = HashSet::default();
        while let Some(id) = pending.pop() {
            if nodes.insert(id) {
                pending.extend(self[id].shape().delegates());
            }
        }
        nodes
    }
}

fn types_of_part(shape: &Shape, step: &Step) -> Vec<NodeId> {
    match (shape, step) {
        (Shape::Leftovers(_), _) => shape.children(),
        (Shape::List(list), Step::Index(index)) => list
            .node_at(*index)
            .into_iter()
            .chain(list.contains().iter().map(|it| it.node()))
            .collect(),
        (Shape::Record(record), Step::Key(key)) => record.types_of(key).unwrap_or_default(),
        (_, Step::Key(key)) => Vec::from_iter(shape.node_for(key)),
        _ => Vec::new(),
    }
}
