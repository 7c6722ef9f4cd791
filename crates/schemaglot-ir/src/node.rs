//! A vertex of the type graph.

use std::sync::Arc;

use schemaglot_value::{Kind, Value};

use crate::{Shape, Span};

/// One of the things that a node asks for, which may stand in a place of its own in the source.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Aspect {
    /// Which kinds it takes. For a [`Tagged`](crate::Tagged), also that the tag is a string.
    Kinds,
    /// That it takes no value of this one kind.
    Refusal(Kind),
    /// The lower bound on a number, a length or a count.
    Min,
    /// The upper bound.
    Max,
    /// The step of an [`Interval`](crate::Interval), by its index.
    Step(usize),
    /// The form of a [`Text`](crate::Text).
    Form,
    /// That the elements of a list differ.
    Distinct,
    /// That a record takes no other keys.
    OtherKeys,
    /// The type of a record's keys.
    Names,
    /// Which variants a [`Tagged`](crate::Tagged) has.
    Variants,
    /// Its annotation `default`.
    Default,
    /// Its annotation `examples`.
    Examples,
}

/// A set of JSON values, with the name, documentation and place that its author gave it.
#[derive(Clone, Debug)]
pub struct Node {
    pub(crate) shape: Shape,
    name: Option<Box<str>>,
    doc: Option<Box<str>>,
    span: Option<Span>,
    aspects: Vec<(Aspect, Span)>,
    /// Shared, since tools copy nodes and most never read these.
    annotations: Option<Arc<[(String, Value)]>>,
    is_decimal: bool,
}

impl Node {
    /// A node with no name, documentation or place.
    pub fn new(shape: impl Into<Shape>) -> Self {
        Self {
            shape: shape.into(),
            name: None,
            doc: None,
            span: None,
            aspects: Vec::new(),
            annotations: None,
            is_decimal: false,
        }
    }

    /// Marks its numbers as decimal ones, which a program should not round to a float. No verdict depends on that.
    #[must_use]
    pub fn with_decimals(self) -> Self {
        Self { is_decimal: true, ..self }
    }

    /// Whether its numbers are [marked as decimal](Self::with_decimals).
    pub fn is_decimal(&self) -> bool {
        self.is_decimal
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

    /// Sets what its author says about it besides its rules, by JSON Schema's names, such as `title`,
    /// `default` or `deprecated`. No annotation changes a verdict.
    #[must_use]
    pub fn with_annotations(self, annotations: impl IntoIterator<Item = (String, Value)>) -> Self {
        let annotations = Vec::from_iter(annotations);
        Self { annotations: (!annotations.is_empty()).then(|| annotations.into()), ..self }
    }

    /// Sets the place in the source.
    #[must_use]
    pub fn with_span(self, span: impl Into<Option<Span>>) -> Self {
        Self { span: span.into(), ..self }
    }

    /// Sets the place of one aspect, for the errors that are about it.
    #[must_use]
    pub fn with_span_of(mut self, aspect: Aspect, span: impl Into<Option<Span>>) -> Self {
        self.aspects.retain(|known| known.0 != aspect);
        if let Some(span) = span.into() {
            // Most nodes have one, and a vector would start with space for four.
            self.aspects.reserve_exact(1);
            self.aspects.push((aspect, span));
        }
        self
    }

    /// The same name, documentation and places for another shape.
    #[must_use]
    pub fn with_shape(self, shape: impl Into<Shape>) -> Self {
        Self { shape: shape.into(), ..self }
    }

    /// The place of an aspect, if it has one of its own.
    pub fn span_of(&self, aspect: Aspect) -> Option<&Span> {
        self.aspects.iter().find(|known| known.0 == aspect).map(|known| &known.1)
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

    /// The [annotations](Self::with_annotations), in the order in which they were written.
    pub fn annotations(&self) -> impl ExactSizeIterator<Item = (&str, &Value)> {
        self.annotations
            .as_deref()
            .unwrap_or_default()
            .iter()
            .map(|(name, value)| (name.as_str(), value))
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
