//! The shapes of arrays.

use crate::NodeId;

macro_rules! length_methods {
    () => {
        /// Sets the least and the greatest length.
        #[must_use]
        pub fn with_length(self, min: u64, max: Option<u64>) -> Self {
            Self { min, max, ..self }
        }

        /// The least length.
        pub fn min_length(&self) -> u64 {
            self.min
        }

        /// The greatest length, if there is one.
        pub fn max_length(&self) -> Option<u64> {
            self.max
        }
    };
}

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

    /// The type of each element.
    pub fn element(&self) -> NodeId {
        self.element
    }

    length_methods!();
}

/// Arrays whose first elements each have a type of their own, and whose others share one.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Sequence {
    first: Vec<NodeId>,
    rest: NodeId,
    min: u64,
    max: Option<u64>,
}

impl Sequence {
    /// Arrays of any length, so they may stop before the end of `first`.
    pub fn new(first: impl IntoIterator<Item = NodeId>, rest: NodeId) -> Self {
        Self { first: first.into_iter().collect(), rest, min: 0, max: None }
    }

    /// The types of the first elements.
    pub fn first(&self) -> &[NodeId] {
        &self.first
    }

    /// The type of every later element.
    pub fn rest(&self) -> NodeId {
        self.rest
    }

    /// The type of the element at `index`.
    pub fn node_at(&self, index: usize) -> NodeId {
        self.first.get(index).copied().unwrap_or(self.rest)
    }

    /// The plainest shape that says the same: a list, a tuple, or else itself.
    pub fn simplest(self) -> super::Shape {
        let length = self.first.len() as u64;
        if length == 0 {
            List::new(self.rest).with_length(self.min, self.max).into()
        } else if (self.min, self.max) == (length, Some(length)) {
            super::Shape::Tuple(self.first)
        } else {
            self.into()
        }
    }

    length_methods!();
}

/// Arrays in which some number of the elements have a type.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Contains {
    node: NodeId,
    min: u64,
    max: Option<u64>,
}

impl Contains {
    /// Arrays with at least one element of the type `node`.
    pub fn new(node: NodeId) -> Self {
        Self { node, min: 1, max: None }
    }

    /// Sets the least and the greatest number of such elements.
    #[must_use]
    pub fn with_count(self, min: u64, max: Option<u64>) -> Self {
        Self { min, max, ..self }
    }

    /// The type.
    pub fn node(&self) -> NodeId {
        self.node
    }

    /// The least number.
    pub fn min_count(&self) -> u64 {
        self.min
    }

    /// The greatest number, if there is one.
    pub fn max_count(&self) -> Option<u64> {
        self.max
    }
}
