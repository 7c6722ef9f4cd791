//! A vertex of the type graph.

use crate::{Shape, Span};

/// A node's place in its [`Schema`](crate::Schema). It means nothing in another one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct NodeId(pub(crate) u32);

impl NodeId {
    /// A number below the schema's count of nodes, for side tables.
    #[inline]
    pub const fn index(self) -> usize {
        self.0 as usize
    }
}

/// A set of JSON values, with the name, documentation and place that its author gave it.
#[derive(Clone, Debug)]
pub struct Node {
    shape: Shape,
    name: Option<Box<str>>,
    doc: Option<Box<str>>,
    span: Option<Span>,
}

impl Node {
    /// A node with no name, documentation or place.
    pub fn new(shape: impl Into<Shape>) -> Self {
        Self { shape: shape.into(), name: None, doc: None, span: None }
    }

    /// Sets the name.
    #[must_use]
    pub fn with_name(self, name: &str) -> Self {
        Self { name: Some(name.into()), ..self }
    }

    /// Sets the documentation.
    #[must_use]
    pub fn with_doc<'a>(self, doc: impl Into<Option<&'a str>>) -> Self {
        Self { doc: doc.into().map(Box::from), ..self }
    }

    /// Sets the place in the source.
    #[must_use]
    pub fn with_span(self, span: impl Into<Option<Span>>) -> Self {
        Self { span: span.into(), ..self }
    }

    /// Which values it admits.
    pub fn shape(&self) -> &Shape {
        &self.shape
    }

    /// The name, as its dialect spells it.
    pub fn name(&self) -> Option<&str> {
        self.name.as_deref()
    }

    /// The documentation.
    pub fn doc(&self) -> Option<&str> {
        self.doc.as_deref()
    }

    /// The place in the source.
    pub fn span(&self) -> Option<&Span> {
        self.span.as_ref()
    }
}

impl<S: Into<Shape>> From<S> for Node {
    fn from(shape: S) -> Self {
        Self::new(shape)
    }
}
