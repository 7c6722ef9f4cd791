//! One error in a document.

use std::fmt;

use schemaglot_ir::{Coded, Diagnostic, Field, NodeId, Schema, Shape, Span, Strings, Tag};
use schemaglot_value::text::{did_you_mean, quote};
use schemaglot_value::{Kind, Location, Pointer, SyntaxError};
use serde::{Serialize, Serializer};

use crate::{Mismatch, advice};

/// One error in a document: what it is, where it is, and which part of the schema it breaks.
#[derive(Clone)]
pub struct Violation {
    cause: Cause,
    pointer: Pointer,
    pub(crate) location: Option<Location>,
    /// The closest alternative, if this is the first error of an any-of that had several to try.
    pub(crate) alternative: Option<NodeId>,
    /// Searching for a likely spelling is slow, so only a document's first errors get one.
    pub(crate) has_spelling_help: bool,
    /// Words that replace those of the cause.
    pub(crate) message: Option<Box<str>>,
}

#[derive(Clone)]
enum Cause {
    Syntax(SyntaxError),
    Mismatch { mismatch: Mismatch, schema: Schema, node: Option<NodeId> },
}

impl Violation {
    pub(crate) fn syntax_of(error: SyntaxError, location: Option<Location>) -> Self {
        let message = location.as_ref().map(|location| error.message_at(location).into());
        Self { message, ..Self::new(Cause::Syntax(error), location) }
    }

    pub(crate) fn mismatch_of(
        schema: &Schema,
        node: Option<NodeId>,
        mismatch: Mismatch,
        location: Option<Location>,
    ) -> Self {
        Self::new(Cause::Mismatch { mismatch, schema: schema.clone(), node }, location)
    }

    fn new(cause: Cause, location: Option<Location>) -> Self {
        Self {
            cause,
            pointer: Pointer::root(),
            location,
            alternative: None,
            has_spelling_help: false,
            message: None,
        }
    }

    /// Puts `parent` in front of its pointer.
    pub(crate) fn below(self, parent: &Pointer) -> Self {
        let steps = self.pointer.steps().into_iter().cloned();
        Self { pointer: steps.fold(parent.clone(), |pointer, step| pointer.join(step)), ..self }
    }

    /// Takes out all that comes from the document, except its keys.
    pub(crate) fn redact(&mut self) {
        self.location = self.location.as_ref().map(Location::without_excerpt);
        match &mut self.cause {
            Cause::Syntax(error) => {
                self.message = None;
                if let SyntaxError::UnexpectedCharacter { found, .. } = error {
                    *found = Mismatch::REDACTED.into();
                }
            }
            Cause::Mismatch { mismatch, .. } => mismatch.redact(),
        }
    }

    /// The stable code, such as `wrong-type`.
    pub fn code(&self) -> &'static str {
        match &self.cause {
            Cause::Syntax(error) => error.code(),
            Cause::Mismatch { mismatch, .. } => mismatch.code(),
        }
    }

    /// What was expected and what was found, in words.
    pub fn message(&self) -> String {
        self.bare_diagnostic().message().to_owned()
    }

    /// How the value differs from its type, unless the text is not JSON.
    pub fn mismatch(&self) -> Option<&Mismatch> {
        if let Cause::Mismatch { mismatch, .. } = &self.cause { Some(mismatch) } else { None }
    }

    /// Why the text is not JSON, or which limit it breaks.
    pub fn syntax_error(&self) -> Option<&SyntaxError> {
        if let Cause::Syntax(error) = &self.cause { Some(error) } else { None }
    }

    /// The value at fault. For a missing field, that is its object.
    pub fn pointer(&self) -> &Pointer {
        &self.pointer
    }

    /// The line and the column, if the document was text.
    pub fn location(&self) -> Option<&Location> {
        self.location.as_ref()
    }

    /// The type that the value fails to have.
    pub fn node(&self) -> Option<NodeId> {
        if let Cause::Mismatch { node, .. } = self.cause { node } else { None }
    }

    /// The place in the schema that asks for what the value lacks.
    pub fn schema_span(&self) -> Option<&Span> {
        let Cause::Mismatch { mismatch, schema, node } = &self.cause else { return None };
        let node = &schema[(*node)?];
        match (mismatch, node.shape()) {
            (Mismatch::MissingField(name), Shape::Record(record)) => {
                record.field(name).and_then(Field::span).or(node.span())
            }
            _ => node.span(),
        }
    }

    /// A hint at the fix, such as the key that was probably meant.
    pub fn help(&self) -> Option<String> {
        let Cause::Mismatch { mismatch, schema, node } = &self.cause else { return None };
        let spelling = match (mismatch, schema[(*node)?].shape()) {
            (Mismatch::InvalidTimestamp { found, .. }, shape) if **found != *Mismatch::REDACTED => {
                let needs_offset = !matches!(shape, Shape::String(Strings::TimestampOrLocal));
                Some(advice::on_timestamp(found, needs_offset).to_owned())
            }
            (Mismatch::WrongType { found: Kind::Object, .. }, Shape::Tuple(_) | Shape::Refined(_))
                if self.pointer.is_root() && schema.operations().is_some() =>
            {
                Some("a whole message is expected; for a plain value, name its type with `Loader::with_entry`".to_owned())
            }
            _ if !self.has_spelling_help => None,
            (Mismatch::UnknownField(found), Shape::Record(record)) => {
                did_you_mean(found, record.fields().iter().map(Field::name))
            }
            (Mismatch::UnknownTag { found, .. }, Shape::Union(union)) => {
                did_you_mean(found, union.tags().iter().map(Tag::name))
            }
            (Mismatch::UnlistedString { found, .. }, Shape::String(Strings::OneOf(choices))) => {
                did_you_mean(found, choices.iter())
            }
            _ => None,
        };
        spelling.or_else(|| {
            let closest =
                schema[self.alternative?].name().map(|name| format!(", {},", quote(name)));
            Some(format!(
                "no alternative fits; the closest{} fails here",
                closest.unwrap_or_default()
            ))
        })
    }

    /// The error ready to show, for a document called `file`.
    pub fn to_diagnostic(&self, file: &str) -> Diagnostic {
        let note = match self.mismatch() {
            Some(Mismatch::MissingField(_)) => "the field is declared here",
            _ => "the type is defined here",
        };
        self.bare_diagnostic()
            .in_file(file, self.location.clone())
            .with_pointer(self.pointer.clone())
            .with_help(self.help())
            .with_note(note, self.schema_span())
    }

    fn bare_diagnostic(&self) -> Diagnostic {
        let diagnostic = match &self.cause {
            Cause::Syntax(error) => Diagnostic::error(error.clone()),
            Cause::Mismatch { mismatch, .. } => Diagnostic::error(mismatch.clone()),
        };
        self.message.iter().fold(diagnostic, |it, message| it.with_message(message))
    }
}

impl fmt::Display for Violation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.to_diagnostic("").fmt(f)
    }
}

impl fmt::Debug for Violation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Violation").field(&self.to_string()).finish()
    }
}

impl std::error::Error for Violation {}

/// Two are equal if they show the same.
impl PartialEq for Violation {
    fn eq(&self, other: &Self) -> bool {
        self.to_diagnostic("") == other.to_diagnostic("")
    }
}

impl Eq for Violation {}

/// As its [`Diagnostic`], without a file.
impl Serialize for Violation {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.to_diagnostic("").serialize(serializer)
    }
}
