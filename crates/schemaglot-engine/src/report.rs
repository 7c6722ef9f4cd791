//! What validating gives when it fails.

use std::{fmt, io};

use schemaglot_value::{Location, Pointer, SerdeError, SyntaxError};
use serde::ser::{Serialize, SerializeStruct, Serializer};

use crate::{Mismatch, Schema, Violation};

const ERRORS_WITH_SPELLING_HELP: usize = 100;

/// The errors of an invalid document. There is at least one.
#[derive(Clone, PartialEq, Eq)]
pub struct Report {
    violations: Vec<Violation>,
    truncated: bool,
}

impl Report {
    pub(crate) fn new(mut violations: Vec<Violation>, truncated: bool) -> Self {
        for violation in violations.iter_mut().take(ERRORS_WITH_SPELLING_HELP) {
            violation.has_spelling_help = true;
        }
        Self { violations, truncated }
    }

    /// The errors of a text that is known to be cut off, if there are others than that.
    pub(crate) fn without_early_end(mut self) -> Option<Self> {
        let is_about_end = |it: &mut Violation| {
            matches!(it.syntax_error(), Some(SyntaxError::UnexpectedEnd | SyntaxError::Empty))
        };
        self.violations.pop_if(is_about_end);
        (!self.violations.is_empty()).then_some(self)
    }

    /// The same errors, which show no secret of `schema`.
    pub(crate) fn keeping_secrets_of(mut self, schema: &Schema) -> Self {
        if schema.has_secrets() {
            self.violations.iter_mut().for_each(|violation| violation.keep_secrets_of(schema));
        }
        self
    }

    /// The same errors with no lines and columns, for a text that the user never sees.
    #[must_use]
    pub fn without_locations(mut self) -> Self {
        self.violations.iter_mut().for_each(|violation| violation.location = None);
        self
    }

    /// The same errors at other places, for JSON that was made from another text.
    #[must_use]
    pub fn map_locations(mut self, mut change: impl FnMut(&Location) -> Location) -> Self {
        self.violations.iter_mut().for_each(|violation| violation.relocate(&mut change));
        self
    }

    /// The same errors, for a document in which the one that was checked stands at `parent`.
    #[must_use]
    pub fn below(mut self, parent: &Pointer) -> Self {
        self.violations.iter_mut().for_each(|violation| violation.move_below(parent.clone()));
        self
    }

    /// These errors, and then those of `other`.
    #[must_use]
    pub fn and(mut self, other: Self) -> Self {
        self.violations.extend(other.violations);
        Self { truncated: self.truncated || other.truncated, ..self }
    }

    /// The same errors, with other help for each that `help` has some for.
    #[must_use]
    pub fn with_help(mut self, help: impl Fn(&Violation) -> Option<String>) -> Self {
        for violation in &mut self.violations {
            violation.help = help(violation).map(Box::from).or(violation.help.take());
        }
        self
    }

    /// The same errors with no value and no excerpt from the document, for a log that others read.
    /// Keys, positions and lengths remain.
    #[must_use]
    pub fn redacted(mut self) -> Self {
        self.violations.iter_mut().for_each(Violation::redact);
        self
    }

    /// The errors, in the order of the document. A syntax error ends the reading, so it is last.
    pub fn violations(&self) -> &[Violation] {
        &self.violations
    }

    /// Whether there are more errors than [`Limits::max_errors`](crate::Limits::max_errors).
    pub fn is_truncated(&self) -> bool {
        self.truncated
    }
}

impl<'a> IntoIterator for &'a Report {
    type Item = &'a Violation;
    type IntoIter = std::slice::Iter<'a, Violation>;

    fn into_iter(self) -> Self::IntoIter {
        self.violations.iter()
    }
}

impl IntoIterator for Report {
    type Item = Violation;
    type IntoIter = std::vec::IntoIter<Violation>;

    fn into_iter(self) -> Self::IntoIter {
        self.violations.into_iter()
    }
}

impl fmt::Display for Report {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (index, violation) in self.violations.iter().enumerate() {
            write!(f, "{}{violation}", if index == 0 { "" } else { "\n" })?;
        }
        if self.truncated {
            f.write_str("\nand more; raise the limit with `Limits::with_max_errors`")?;
        }
        Ok(())
    }
}

// What `unwrap` and `fn main() -> Result` print should be readable too.
impl fmt::Debug for Report {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl std::error::Error for Report {}

/// An object with `violations` and `truncated`.
impl Serialize for Report {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut fields = serializer.serialize_struct("Report", 2)?;
        fields.serialize_field("violations", &self.violations)?;
        fields.serialize_field("truncated", &self.truncated)?;
        fields.end()
    }
}

/// The failure of a call that does more than validate. `Report::from` gives each variant one shape.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The document is invalid.
    #[error(transparent)]
    Invalid(#[from] Report),
    /// The reader failed.
    #[error(transparent)]
    Io(#[from] io::Error),
    /// The value and the caller's serde type do not fit each other.
    #[error(transparent)]
    Serde(#[from] SerdeError),
}

/// A report on a document that was not read at all.
impl From<SyntaxError> for Report {
    fn from(error: SyntaxError) -> Self {
        Self::new(vec![Violation::syntax_of(error, None)], false)
    }
}

impl From<SerdeError> for Report {
    fn from(error: SerdeError) -> Self {
        let mismatch = match (error.missing_field(), error.unknown_field()) {
            (Some(name), _) => Mismatch::MissingField(name.into()),
            (_, Some(name)) => Mismatch::UnknownField(name.into()),
            _ => Mismatch::Unfit(error.message().to_owned()),
        };
        // With no schema at hand, nothing says which parts of the line are secrets.
        let location = error.location().map(Location::without_excerpt);
        Self::new(
            vec![Violation::without_schema(mismatch, location).below(&error.pointer())],
            false,
        )
    }
}

impl From<Error> for Report {
    fn from(error: Error) -> Self {
        match error {
            Error::Invalid(report) => report,
            Error::Serde(error) => error.into(),
            Error::Io(error) => <SerdeError as serde::de::Error>::custom(error).into(),
        }
    }
}
