//! The error of every conversion to or from a caller's type.

use std::fmt;

use serde::de::{Expected, Unexpected};

use super::buffered::{count_refusal, count_wrong_form};
use crate::scan::kernel::Baseline;
use crate::scan::{Scanner, SliceFeed, Tokens};
use crate::text::{Escaped, one_of, quote, shorten, shorten_pointer};
use crate::{Location, Pointer, Step};

/// A value and a caller's serde type do not fit each other.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct SerdeError(Box<Details>);

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
struct Details {
    message: String,
    /// Innermost first, as they are added on the way out.
    steps: Vec<Step>,
    /// Where in a text it arose, until that is turned into steps and a location.
    offset: Option<usize>,
    location: Option<Location>,
    /// Whether text stood for a sequence or the reverse, as Base64 in the wrong form does.
    is_about_form: bool,
    missing_field: Option<&'static str>,
    unknown_field: Option<String>,
}

impl SerdeError {
    /// What is wrong, without its place.
    pub fn message(&self) -> &str {
        &self.0.message
    }

    /// The place in the value.
    pub fn pointer(&self) -> Pointer {
        self.0.steps.iter().rev().cloned().collect()
    }

    /// The field that the type needs and the value lacks, if that is what is wrong.
    pub fn missing_field(&self) -> Option<&str> {
        self.0.missing_field
    }

    /// The key that the type has no field for, if that is what is wrong.
    pub fn unknown_field(&self) -> Option<&str> {
        self.0.unknown_field.as_deref()
    }

    /// The line and the column, if text was being read.
    pub fn location(&self) -> Option<&Location> {
        self.0.location.as_ref()
    }

    /// The same error at another place, for JSON that was made from another text.
    #[must_use]
    pub fn map_location(mut self, change: impl FnOnce(&Location) -> Location) -> Self {
        self.0.location = self.0.location.as_ref().map(change);
        self
    }

    /// For a text that the caller never sees.
    pub(super) fn without_location(mut self) -> Self {
        self.0.location = None;
        self
    }

    #[cold]
    pub(crate) fn new(message: impl fmt::Display) -> Self {
        let message = Escaped(&message.to_string()).to_string();
        count_refusal(&message);
        Self(Box::new(Details { message, ..Details::default() }))
    }

    #[cold]
    pub(crate) fn within(mut self, step: impl Into<Step>) -> Self {
        self.0.steps.push(step.into());
        self
    }

    /// Blames the value or key at `offset`, unless a part of it has been blamed already.
    #[cold]
    pub(super) fn at(mut self, offset: usize) -> Self {
        self.0.offset.get_or_insert(offset);
        self
    }

    /// Whether this error says more than `other`: it came later, or no form would have mended it.
    pub(super) fn supersedes(&self, other: &Self) -> bool {
        let (Self(own), Self(other)) = (self, other);
        own.offset > other.offset || own.offset == other.offset && !own.is_about_form
    }

    /// Adds the way out for Base64 whose form could not be settled.
    pub(super) fn suggesting_wrapper(mut self) -> Self {
        if self.0.is_about_form {
            self.0.message +=
                "; behind `flatten`, an inner tag or `untagged`, hold bytes in `Base64`";
        }
        self
    }

    /// Finds the place of an error that arose in reading `text`.
    #[cold]
    pub(super) fn located_in(mut self, text: &str) -> Self {
        let offset = self.0.offset.take().unwrap_or_default();
        let pointer = Tokens::new(text).pointer_to(offset);
        self.0.steps.extend(pointer.steps().into_iter().rev().cloned());
        let mut scanner = Scanner::new(SliceFeed::whole(text), Baseline::new());
        self.0.location = scanner.begin().ok().map(|()| scanner.locate(offset as u64));
        self
    }

    /// Serde's own message would hold all of a string, however long.
    fn unexpected(what: &str, found: Unexpected<'_>, expected: &dyn Expected) -> Self {
        match found {
            Unexpected::Unit => Self::new(format_args!("{what}: null, expected {expected}")),
            Unexpected::Str(text) => {
                Self::new(format_args!("{what}: string \"{}\", expected {expected}", shorten(text)))
            }
            _ => Self::new(format_args!("{what}: {found}, expected {expected}")),
        }
    }

    fn unknown(what: &str, found: &str, expected: &[&str]) -> Self {
        let expected = one_of(expected.iter().map(|name| quote(name)));
        Self::new(format_args!("unknown {what} {}, expected {expected}", quote(found)))
    }
}

impl fmt::Display for SerdeError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(location) = self.location() {
            write!(f, "{location}: ")?;
        }
        f.write_str(self.message())?;
        if self.0.steps.is_empty() {
            Ok(())
        } else {
            write!(f, " at `{}`", shorten_pointer(&self.pointer()))
        }
    }
}

impl std::error::Error for SerdeError {}

impl serde::de::Error for SerdeError {
    fn custom<T: fmt::Display>(message: T) -> Self {
        Self::new(message)
    }

    fn invalid_type(found: Unexpected<'_>, expected: &dyn Expected) -> Self {
        let mut error = Self::unexpected("invalid type", found, expected);
        error.0.is_about_form = match found {
            Unexpected::Seq => true,
            Unexpected::Str(_) => {
                let expected = expected.to_string();
                ["a sequence", "an array", "a tuple"]
                    .iter()
                    .any(|start| expected.starts_with(start))
            }
            _ => false,
        };
        if error.0.is_about_form {
            count_wrong_form();
        }
        error
    }

    fn invalid_value(found: Unexpected<'_>, expected: &dyn Expected) -> Self {
        Self::unexpected("invalid value", found, expected)
    }

    fn unknown_variant(found: &str, expected: &'static [&'static str]) -> Self {
        Self::unknown("variant", found, expected)
    }

    fn unknown_field(found: &str, expected: &'static [&'static str]) -> Self {
        let mut error = Self::unknown("field", found, expected);
        error.0.unknown_field = Some(found.to_owned());
        error
    }

    fn missing_field(field: &'static str) -> Self {
        let mut error = Self::new(format_args!("missing field `{field}`"));
        error.0.missing_field = Some(field);
        error
    }
}

impl serde::ser::Error for SerdeError {
    fn custom<T: fmt::Display>(message: T) -> Self {
        Self::new(message)
    }
}
