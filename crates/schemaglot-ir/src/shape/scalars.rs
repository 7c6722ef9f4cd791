//! Sets of numbers and of strings.

use std::collections::HashSet;
use std::ops::RangeInclusive;
use std::sync::Arc;

use schemaglot_value::scan::{Digits, KeyDigest};
use schemaglot_value::{Timestamp, bytes};

/// How a number must be written, or what value it must have.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum NumberForm {
    /// Any number.
    Any,
    /// No fraction and no exponent: `1`, but not `1.0` or `1e2`.
    IntegerLiteral,
    /// A whole value, however it is written: `1`, `1.0` and `1e2`.
    Whole,
}

impl NumberForm {
    pub(crate) fn words(self) -> &'static str {
        match self {
            Self::Any => "a number",
            Self::IntegerLiteral => "an integer",
            Self::Whole => "a whole number",
        }
    }
}

/// A set of numbers.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Numbers {
    form: NumberForm,
    literal_range: Option<RangeInclusive<i128>>,
}

impl Numbers {
    /// Every number of `form`.
    pub const fn new(form: NumberForm) -> Self {
        Self { form, literal_range: None }
    }

    /// Bounds the numbers that are written as integer literals. Other spellings stay unbounded,
    /// as in languages that read the former as machine integers and the latter as floats.
    #[must_use]
    pub fn with_literal_range(self, range: RangeInclusive<i128>) -> Self {
        Self { literal_range: Some(range), ..self }
    }

    /// The form.
    pub fn form(&self) -> NumberForm {
        self.form
    }

    /// The bounds on integer literals, if there are any.
    pub fn literal_range(&self) -> Option<&RangeInclusive<i128>> {
        self.literal_range.as_ref()
    }

    fn has_form(&self, token: &[u8]) -> bool {
        match self.form {
            NumberForm::Any => true,
            NumberForm::IntegerLiteral => Digits(token).is_integer_literal(),
            NumberForm::Whole => Digits(token).is_whole(),
        }
    }

    /// Whether the text of a JSON number is in the set.
    pub fn admits(&self, token: &[u8]) -> bool {
        let in_range = |range: &RangeInclusive<i128>| {
            !Digits(token).is_integer_literal()
                || Digits(token).to_i128().is_some_and(|value| range.contains(&value))
        };
        self.has_form(token) && self.literal_range.as_ref().is_none_or(in_range)
    }
}

/// A set of strings. Membership is judged after unescaping.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Strings {
    /// Any string.
    Any,
    /// One of these.
    OneOf(Choices),
    /// Binary data in RFC 4648's standard alphabet, padded, with no white space.
    Base64,
    /// An RFC 3339 timestamp, with seconds and an offset.
    Timestamp,
    /// An RFC 3339 timestamp, or a local time: no offset, and then optionally no seconds.
    TimestampOrLocal,
    /// An RFC 3339 timestamp whose `T` and `Z` are in upper case, as RFC 4287 asks.
    UpperCaseTimestamp,
}

impl Strings {
    /// Whether unescaped `text` is in the set.
    #[inline]
    pub fn admits(&self, text: &[u8]) -> bool {
        match self {
            Self::Any => true,
            Self::OneOf(choices) => choices.has(text),
            Self::Base64 => bytes::is_base64(text),
            Self::Timestamp => Timestamp::parts(text).is_some_and(|(_, offset)| offset.is_some()),
            Self::TimestampOrLocal => Timestamp::parts(text).is_some(),
            Self::UpperCaseTimestamp => {
                Self::Timestamp.admits(text) && !text.iter().any(u8::is_ascii_lowercase)
            }
        }
    }
}

/// Up to this many strings are quicker to go through than to hash.
const FEW_CHOICES: usize = 16;

/// Distinct strings, in the order of their first mention. Collect one from an iterator.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Choices {
    ordered: Vec<Arc<str>>,
    /// Those of the first few strings.
    digests: Vec<KeyDigest>,
    set: HashSet<Arc<[u8]>, foldhash::fast::RandomState>,
}

impl Choices {
    /// The strings.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = &str> + Clone {
        self.ordered.iter().map(|choice| &**choice)
    }

    /// Whether `text` is one of them.
    pub fn contains(&self, text: &str) -> bool {
        self.has(text.as_bytes())
    }

    #[inline]
    fn has(&self, text: &[u8]) -> bool {
        if self.ordered.len() > FEW_CHOICES {
            return self.set.contains(text);
        }
        let digest = KeyDigest::of(text);
        let mut known = self.digests.iter().zip(&self.ordered);
        known.any(|(it, choice)| *it == digest && digest.has_same_middle(choice.as_bytes(), text))
    }

    /// The string at `index` in that order.
    pub fn get(&self, index: usize) -> Option<&str> {
        self.ordered.get(index).map(|choice| &**choice)
    }
}

impl<S: AsRef<str>> FromIterator<S> for Choices {
    fn from_iter<I: IntoIterator<Item = S>>(strings: I) -> Self {
        let mut choices = Self::default();
        for string in strings {
            let shared = Arc::<str>::from(string.as_ref());
            if choices.set.insert(shared.clone().into()) {
                choices.ordered.push(shared);
            }
        }
        let few = choices.iter().take(FEW_CHOICES);
        Self { digests: few.map(|it| KeyDigest::of(it.as_bytes())).collect(), ..choices }
    }
}
