//! The rules on a string.

use std::fmt;

use schemaglot_value::scan::as_text;
use schemaglot_value::text::count;
use schemaglot_value::{Timestamp, bytes};

use super::Pattern;

/// What a string spells. One of a form other than `Any` is decoded to bytes or a time.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum TextForm {
    /// Any string.
    #[default]
    Any,
    /// Binary data in RFC 4648's standard alphabet, padded, with no white space.
    Base64,
    /// An RFC 3339 timestamp, with seconds and an offset.
    Timestamp,
    /// An RFC 3339 timestamp, or a local time: no offset, and then optionally no seconds.
    TimestampOrLocal,
    /// An RFC 3339 timestamp whose `T` and `Z` are in upper case, as RFC 4287 asks.
    UpperCaseTimestamp,
}

impl TextForm {
    /// Whether unescaped `text` has this form.
    #[inline]
    pub fn admits(self, text: &[u8]) -> bool {
        match self {
            Self::Any => true,
            Self::Base64 => bytes::is_base64(text),
            Self::Timestamp => Timestamp::parts(text).is_some_and(|(_, offset)| offset.is_some()),
            Self::TimestampOrLocal => Timestamp::parts(text).is_some(),
            Self::UpperCaseTimestamp => {
                Self::Timestamp.admits(text) && !text.iter().any(u8::is_ascii_lowercase)
            }
        }
    }
}

/// Strings of one form, within bounds on their length in characters, which pass some patterns.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Text {
    form: TextForm,
    min: u64,
    max: Option<u64>,
    patterns: Vec<Pattern>,
}

impl Text {
    /// Every string.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets the form.
    #[must_use]
    pub fn with_form(self, form: TextForm) -> Self {
        Self { form, ..self }
    }

    /// Sets the least and the greatest length.
    #[must_use]
    pub fn with_length(self, min: u64, max: Option<u64>) -> Self {
        Self { min, max, ..self }
    }

    /// Adds a pattern that each string must pass.
    #[must_use]
    pub fn with_pattern(mut self, pattern: Pattern) -> Self {
        self.patterns.push(pattern);
        self
    }

    /// The form.
    pub fn form(&self) -> TextForm {
        self.form
    }

    /// The least length.
    pub fn min_length(&self) -> u64 {
        self.min
    }

    /// The greatest length, if there is one.
    pub fn max_length(&self) -> Option<u64> {
        self.max
    }

    /// The patterns.
    pub fn patterns(&self) -> &[Pattern] {
        &self.patterns
    }

    /// Whether it has a bound on the length, or a pattern.
    pub fn is_bounded(&self) -> bool {
        self.min > 0 || self.max.is_some() || !self.patterns.is_empty()
    }

    /// Whether UTF-8 `text` has a length within the bounds.
    #[inline]
    pub fn admits_length(&self, text: impl AsRef<[u8]>) -> bool {
        // A character has one to four bytes, so most lengths need no decoding.
        let (bytes, max) = (text.as_ref().len() as u64, self.max.unwrap_or(u64::MAX));
        (bytes.div_ceil(4) >= self.min && bytes <= max)
            || as_text(text.as_ref())
                .is_some_and(|it| (self.min..=max).contains(&(it.chars().count() as u64)))
    }

    /// Whether UTF-8 `text` is in the set, or `None` if a pattern gives up.
    #[inline]
    pub fn admits(&self, text: impl AsRef<[u8]>) -> Option<bool> {
        let text = text.as_ref();
        let passes = |so_far: bool, pattern: &Pattern| {
            Some(so_far && pattern.matcher().matches_bytes(text)?)
        };
        self.patterns.iter().try_fold(self.form.admits(text) && self.admits_length(text), passes)
    }
}

/// In words, to follow "expected".
impl fmt::Display for Text {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self.form {
            TextForm::Any => "a string",
            TextForm::Base64 => "a Base64 string",
            TextForm::Timestamp | TextForm::UpperCaseTimestamp => "an RFC 3339 timestamp",
            TextForm::TimestampOrLocal => "an RFC 3339 timestamp or a local time",
        })?;
        match (self.min, self.max) {
            (0, None) => {}
            (min, None) => write!(f, " of at least {}", count(min, "character"))?,
            (0, Some(max)) => write!(f, " of at most {}", count(max, "character"))?,
            (min, Some(max)) if min == max => write!(f, " of {}", count(max, "character"))?,
            (min, Some(max)) => write!(f, " of {min} to {max} characters")?,
        }
        self.patterns.first().map_or(Ok(()), |first| write!(f, " with {}", first.description()))
    }
}
