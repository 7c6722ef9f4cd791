//! Following a value down its schema, to Teleport's `Decimal` and to the types that are written in Python.

use std::any::Any;

use schemaglot::Schema;
use schemaglot::ir::{Node, NodeId};

use crate::functions::OwnType;

/// The type of a part of a value. It is nowhere if the schema has neither of those, or no one type there.
#[derive(Clone, Copy)]
pub(crate) struct Place<'a>(Option<(&'a Schema, NodeId)>);

fn own_type_of(node: &Node) -> Option<&OwnType> {
    (&**node.shape().as_refined()?.refinement() as &dyn Any).downcast_ref()
}

impl<'a> Place<'a> {
    pub(crate) const NOWHERE: Self = Self(None);

    pub(crate) fn is_worth_following(schema: &Schema) -> bool {
        schema.ids().any(|id| schema[id].is_decimal() || own_type_of(&schema[id]).is_some())
    }

    pub(crate) fn root(schema: &'a Schema) -> Self {
        Self::at(schema, schema.root())
    }

    fn at(schema: &'a Schema, id: NodeId) -> Self {
        let target =
            std::iter::successors(Some(id), |&it| schema[it].shape().as_reference()).last();
        Self(target.map(|it| (schema, it)))
    }

    fn node(self) -> Option<&'a Node> {
        self.0.map(|(schema, id)| &schema[id])
    }

    #[inline]
    fn inside(self, step: impl FnOnce(&Node) -> Option<NodeId>) -> Self {
        let part = self.0.and_then(|(schema, id)| Some(Self::at(schema, step(&schema[id])?)));
        part.unwrap_or(Self::NOWHERE)
    }

    pub(crate) fn element(self, index: usize) -> Self {
        self.inside(|node| node.shape().as_list()?.node_at(index))
    }

    pub(crate) fn member(self, key: &str) -> Self {
        self.inside(|node| node.shape().node_for(key))
    }

    pub(crate) fn has_optional(self, key: &str) -> bool {
        self.node()
            .and_then(|it| it.shape().as_record()?.field(key))
            .is_some_and(|it| !it.is_required())
    }

    pub(crate) fn is_decimal(self) -> bool {
        self.node().is_some_and(Node::is_decimal)
    }

    pub(crate) fn own_type(self) -> Option<&'a OwnType> {
        own_type_of(self.node()?)
    }
}
