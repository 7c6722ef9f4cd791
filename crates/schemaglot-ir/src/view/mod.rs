//! The questions that tools ask of a node, each answered in one place.
//!
//! Several shapes can say the same thing: a list, a tuple and a sequence all describe arrays. A tool
//! that asks a view works for all of them, and for shapes that are added later.

mod array;
mod choice;
mod constant;
mod object;
mod single;
mod whole;

pub use array::ArrayView;
pub use choice::{Choice, ChoiceTag, Distinction, TagValues};
pub use constant::Constant;
pub use object::ObjectView;

use schemaglot_value::Kinds;

use crate::{NodeId, Schema, Shape};

/// A graph of types that a [`Choice`] can look into: a [`Schema`], or one that is being rewritten.
pub trait Nodes {
    /// The shape of a node.
    fn shape(&self, id: NodeId) -> &Shape;
    /// The kinds that the values of a node can have.
    fn kinds(&self, id: NodeId) -> Kinds;
}

impl Nodes for Schema {
    fn shape(&self, id: NodeId) -> &Shape {
        self[id].shape()
    }

    fn kinds(&self, id: NodeId) -> Kinds {
        Schema::kinds(self, id)
    }
}
