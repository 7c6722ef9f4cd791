//! Lists, tuples and sequences as one thing.

use crate::{NodeId, Shape};

/// Arrays with a type for each of their first elements, one for the rest, and bounds on their length.
///
/// ```
/// use schemaglot_ir::{Builder, List, Shape};
///
/// let flag = Builder::new().add(Shape::Boolean);
/// let (pair, list) = (Shape::Tuple(vec![flag, flag]), Shape::from(List::new(flag)));
/// let (pair, list) = (pair.as_array().unwrap(), list.as_array().unwrap());
/// assert_eq!([pair.node_at(1), list.node_at(1)], [Some(flag); 2]);
/// assert!(list.allows_length(3) && !pair.allows_length(3));
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct ArrayView<'a> {
    first: &'a [NodeId],
    rest: Option<NodeId>,
    min: u64,
    max: Option<u64>,
}

impl Shape {
    /// The types and the length of its arrays, if it is a list, a tuple or a sequence.
    pub fn as_array(&self) -> Option<ArrayView<'_>> {
        let (first, rest, min, max): (&[NodeId], _, _, _) = match self {
            Self::List(list) => (&[], Some(list.element()), list.min_length(), list.max_length()),
            Self::Tuple(all) => (all, None, all.len() as u64, Some(all.len() as u64)),
            Self::Sequence(it) => (it.first(), Some(it.rest()), it.min_length(), it.max_length()),
            _ => return None,
        };
        Some(ArrayView { first, rest, min, max })
    }
}

impl<'a> ArrayView<'a> {
    /// The types of the elements that have one of their own. An array may end before they do.
    pub fn first(&self) -> &'a [NodeId] {
        self.first
    }

    /// The type of every later element, as far as [`max_length`](Self::max_length) allows any. A tuple has none.
    pub fn rest(&self) -> Option<NodeId> {
        self.rest
    }

    /// The type that all elements share, if none has one of its own.
    pub fn element(&self) -> Option<NodeId> {
        self.rest.filter(|_| self.first.is_empty())
    }

    /// The type of the element at `index`, unless that is past the end of a tuple.
    pub fn node_at(&self, index: usize) -> Option<NodeId> {
        self.first.get(index).copied().or(self.rest)
    }

    /// The least length.
    pub fn min_length(&self) -> u64 {
        self.min
    }

    /// The greatest length, if there is one.
    pub fn max_length(&self) -> Option<u64> {
        self.max
    }

    /// Whether an array may have this many elements.
    pub fn allows_length(&self, length: u64) -> bool {
        self.min <= length && self.max.is_none_or(|max| length <= max)
    }

    /// Whether an array may have any number of elements.
    pub fn allows_any_length(&self) -> bool {
        self.min == 0 && self.max.is_none()
    }
}
