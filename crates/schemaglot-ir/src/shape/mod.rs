//! What a node can say about values.

mod members;
mod scalars;

use std::fmt;
use std::sync::Arc;

pub use members::{Field, Record, Tag, Union};
pub use scalars::{Choices, NumberForm, Numbers, Strings};

use crate::{NodeId, Refinement};

/// Which values a node admits.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Shape {
    /// Every value.
    Any,
    /// Every value but `null`.
    NonNull,
    /// `null`.
    Null,
    /// `true` and `false`.
    Boolean,
    /// Numbers.
    Number(Numbers),
    /// Strings.
    String(Strings),
    /// Arrays whose elements share a type.
    List(List),
    /// Arrays with exactly one element for each of these types.
    Tuple(Vec<NodeId>),
    /// Objects with declared fields, and a rule for other keys.
    Record(Record),
    /// Objects with exactly one member, whose key selects its type.
    Union(Union),
    /// The values of any of these. With one it is an alias, and with none it admits nothing.
    AnyOf(Vec<NodeId>),
    /// The values of a base type that pass a caller's check.
    Refined(Refined),
}

impl Shape {
    /// Every node that this shape refers to, in order.
    pub fn children(&self) -> Vec<NodeId> {
        match self {
            Self::Any | Self::NonNull | Self::Null | Self::Boolean => Vec::new(),
            Self::Number(_) | Self::String(_) => Vec::new(),
            Self::List(list) => vec![list.element],
            Self::Tuple(nodes) | Self::AnyOf(nodes) => nodes.clone(),
            Self::Record(record) => {
                record.fields().iter().map(Field::node).chain(record.others()).collect()
            }
            Self::Union(union) => union.tags().iter().map(Tag::node).collect(),
            Self::Refined(refined) => vec![refined.base],
        }
    }

    /// The children that apply to the same value as this shape, not to a part of it.
    pub(crate) fn delegates(&self) -> &[NodeId] {
        match self {
            Self::AnyOf(alternatives) => alternatives,
            Self::Refined(refined) => std::slice::from_ref(&refined.base),
            _ => &[],
        }
    }
}

macro_rules! into_shape {
    ($($type:ident => $variant:ident),*) => {$(
        impl From<$type> for Shape {
            fn from(shape: $type) -> Self {
                Self::$variant(shape)
            }
        }
    )*};
}
into_shape!(Numbers => Number, Strings => String, List => List, Record => Record, Union => Union, Refined => Refined);

/// Arrays whose elements share a type, within bounds on their length.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct List {
    element: NodeId,
    min: u64,
    max: Option<u64>,
}

impl List {
    /// Arrays of any length.
    pub fn new(element: NodeId) -> Self {
        Self { element, min: 0, max: None }
    }

    /// Sets the least and the greatest length.
    #[must_use]
    pub fn with_length(self, min: u64, max: Option<u64>) -> Self {
        Self { min, max, ..self }
    }

    /// The type of each element.
    pub fn element(&self) -> NodeId {
        self.element
    }

    /// The least length.
    pub fn min_length(&self) -> u64 {
        self.min
    }

    /// The greatest length, if there is one.
    pub fn max_length(&self) -> Option<u64> {
        self.max
    }
}

/// A base type and a check that its values must also pass.
#[derive(Clone)]
pub struct Refined {
    base: NodeId,
    refinement: Arc<dyn Refinement>,
}

impl Refined {
    /// The values of `base` that `refinement` accepts.
    pub fn new(base: NodeId, refinement: Arc<dyn Refinement>) -> Self {
        Self { base, refinement }
    }

    /// The type that values must have before they are checked.
    pub fn base(&self) -> NodeId {
        self.base
    }

    /// The check.
    pub fn refinement(&self) -> &Arc<dyn Refinement> {
        &self.refinement
    }
}

impl fmt::Debug for Refined {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Refined").field("base", &self.base).finish_non_exhaustive()
    }
}
