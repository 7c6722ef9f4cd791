//! The rules on an array.

use crate::{NodeId, Span};

/// Arrays with a type for each of their first elements and one for the rest, within bounds on their length.
///
/// ```
/// use schemaglot_ir::{Builder, List, Shape};
///
/// let flag = Builder::new().add(Shape::BOOLEAN);
/// let (pair, list) = (List::tuple([flag, flag]), List::new(flag).with_distinct(true));
/// assert_eq!([pair.node_at(1), list.node_at(1)], [Some(flag); 2]);
/// assert!(list.allows_length(3) && !pair.allows_length(3));
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct List {
    first: Vec<NodeId>,
    rest: Option<NodeId>,
    min: u64,
    max: Option<u64>,
    is_distinct: bool,
    contains: Vec<Contains>,
}

impl List {
    /// Arrays of any length whose elements share a type.
    pub fn new(element: NodeId) -> Self {
        Self { rest: Some(element), max: None, ..Self::tuple([]) }
    }

    /// Arrays with exactly one element for each of these types.
    pub fn tuple(elements: impl IntoIterator<Item = NodeId>) -> Self {
        let first = Vec::from_iter(elements);
        let length = first.len() as u64;
        Self {
            first,
            rest: None,
            min: length,
            max: Some(length),
            is_distinct: false,
            contains: Vec::new(),
        }
    }

    /// Gives the first elements types of their own. An array may end before they do.
    #[must_use]
    pub fn with_first(self, first: impl IntoIterator<Item = NodeId>) -> Self {
        Self { first: first.into_iter().collect(), ..self }
    }

    /// Sets the least and the greatest length.
    #[must_use]
    pub fn with_length(self, min: u64, max: Option<u64>) -> Self {
        Self { min, max, ..self }
    }

    /// Sets whether no two elements may be equal in value.
    #[must_use]
    pub fn with_distinct(self, is_distinct: bool) -> Self {
        Self { is_distinct, ..self }
    }

    /// Also asks for some number of elements of a type.
    #[must_use]
    pub fn with_contains(mut self, contains: Contains) -> Self {
        self.contains.push(contains);
        self
    }

    /// The types of the elements that have one of their own.
    pub fn first(&self) -> &[NodeId] {
        &self.first
    }

    /// The type of every later element, if there can be any.
    pub fn rest(&self) -> Option<NodeId> {
        self.rest
    }

    /// The type that all elements share, if none has one of its own.
    pub fn element(&self) -> Option<NodeId> {
        self.rest.filter(|_| self.first.is_empty())
    }

    /// The type of the element at `index`, unless no array is that long.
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

    /// Whether each array has just the [`first`](Self::first) elements.
    pub fn is_tuple(&self) -> bool {
        self.rest.is_none() && self.min == self.first.len() as u64
    }

    /// Whether no two elements may be equal.
    pub fn is_distinct(&self) -> bool {
        self.is_distinct
    }

    /// The types that some number of the elements must have.
    pub fn contains(&self) -> &[Contains] {
        &self.contains
    }

    /// It keeps no type for an element that no array has.
    pub(super) fn normalised(mut self) -> Self {
        let typed = self.rest.map_or(self.first.len() as u64, |_| u64::MAX);
        if let Some(most) = Some(typed.min(self.max.unwrap_or(u64::MAX)))
            .filter(|&it| it <= self.first.len() as u64)
        {
            self.first.truncate(most as usize);
            (self.rest, self.max) = (None, Some(most));
        }
        self
    }

    pub(super) fn children_mut(&mut self) -> impl Iterator<Item = &mut NodeId> {
        let contained = self.contains.iter_mut().map(|it| &mut it.node);
        self.first.iter_mut().chain(&mut self.rest).chain(contained)
    }
}

/// That some number of the elements of a [`List`] have a type.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Contains {
    node: NodeId,
    min: u64,
    max: Option<u64>,
    spans: [Option<Span>; 2],
}

impl Contains {
    /// From `min` to `max` elements of the type `node`.
    pub fn new(node: NodeId, min: u64, max: Option<u64>) -> Self {
        Self { node, min, max, spans: [None, None] }
    }

    /// Sets the places of the two bounds in the source.
    #[must_use]
    pub fn with_spans(self, spans: [Option<Span>; 2]) -> Self {
        Self { spans, ..self }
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

    /// The place of the bound that `found` elements break.
    pub fn span_for(&self, found: u64) -> Option<&Span> {
        self.spans[usize::from(found >= self.min)].as_ref()
    }
}
