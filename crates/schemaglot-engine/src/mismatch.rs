//! The ways in which well-formed JSON fails to have a type.

use schemaglot_value::Pointer;
use schemaglot_value::text::Quoted;
use schemaglot_value::text::{quote, shorten_pointer};
use schemaglot_value::{Kind, coded_errors};

coded_errors! {
    /// How a value differs from its type.
    pub enum Mismatch {
        /// The value is of a kind that its type does not have, such as a string where a number
        /// belongs. Null is a kind of its own: a field that may be absent need not admit it.
        #[code = "wrong-type"]
        #[error("expected {expected}, found {found}")]
        WrongType {
            /// The type, in words.
            expected: String,
            /// The kind of the value.
            found: Kind,
        },
        /// The number has a fraction or an exponent where an integer belongs. Most integer types
        /// go by spelling and refuse `1.0` and `1e2`; a whole number may be written in any way.
        #[code = "not-an-integer"]
        #[error("expected {expected}, found {found}")]
        NotAnInteger {
            /// The type, in words.
            expected: String,
            /// The number.
            found: Quoted,
        },
        /// The number is outside the range of its type, such as the 64 bits of Telepact's integers.
        #[code = "number-out-of-range"]
        #[error("expected an integer from {min} to {max}, found {found}")]
        NumberOutOfRange {
            /// The least integer allowed.
            min: i128,
            /// The greatest integer allowed.
            max: i128,
            /// The number.
            found: Quoted,
        },
        /// The string is not one of those that its type lists. Case matters.
        #[code = "unlisted-string"]
        #[error("expected {expected}, found {found}")]
        UnlistedString {
            /// The strings that are allowed, in words.
            expected: String,
            /// The string.
            found: Quoted,
        },
        /// The array or the object is not one of those that its type lists. Numbers in it are compared
        /// by value, and the order of keys does not count.
        #[code = "unlisted-value"]
        #[error("expected {expected}, found {found} that differs{}", at_part(.place))]
        UnlistedValue {
            /// The values that are allowed, in words.
            expected: String,
            /// The kind of the value.
            found: Kind,
            /// Where in it the first difference from the closest of them is.
            place: Pointer,
        },
        /// Binary data must be Base64 in the standard alphabet (`+` and `/`), padded with `=` to a
        /// multiple of four characters, with no white space.
        #[code = "invalid-base64"]
        #[error("expected padded Base64 in the standard alphabet, found {0}")]
        InvalidBase64(Quoted),
        /// The string is not a date and time that exists, written like `2024-02-29T13:45:00Z` or
        /// `2024-02-29T13:45:00.5+01:00`.
        #[code = "invalid-timestamp"]
        #[error("expected {expected}, found {found}")]
        InvalidTimestamp {
            /// The type, in words.
            expected: String,
            /// The string.
            found: Quoted,
        },
        /// The array has too few or too many elements.
        #[code = "wrong-length"]
        #[error("expected {expected}, found {found}")]
        WrongLength {
            /// The lengths that are allowed, in words.
            expected: String,
            /// The length of the array.
            found: u64,
        },
        /// The object lacks a required field. The position is that of the object.
        #[code = "missing-field"]
        #[error("the required field {0} is missing")]
        MissingField(Quoted),
        /// The object has a key that its type does not declare, and the type allows no others.
        #[code = "unknown-field"]
        #[error("unknown field {0}")]
        UnknownField(Quoted),
        /// Undeclared keys of this object must start with a prefix, as Telepact's headers start
        /// with `@`.
        #[code = "missing-key-prefix"]
        #[error("expected a key that starts with {prefix}, found {found}")]
        MissingKeyPrefix {
            /// What the key must start with.
            prefix: Quoted,
            /// The key.
            found: Quoted,
        },
        /// The key of a union's value is not one of its tags. For a Telepact request, the tags are
        /// the functions.
        #[code = "unknown-tag"]
        #[error("expected {expected}, found {found}")]
        UnknownTag {
            /// The tags, in words.
            expected: String,
            /// The key.
            found: Quoted,
        },
        /// A union's value is an object with exactly one member: a tag and its payload.
        #[code = "wrong-tag-count"]
        #[error("expected exactly one tag, found {0}")]
        WrongTagCount(u64),
        /// The value has the right shape and fails a further check: that of a custom type, of
        /// Teleport's `Schema`, or of Telepact's `@select_`.
        #[code = "failed-check"]
        #[error("expected {expected}, but {reason}")]
        FailedCheck {
            /// The type, in words.
            expected: String,
            /// What the check said.
            reason: String,
        },
        /// The schema allows the value, and the program's own type cannot hold it, as with `300` for a `u8`.
        #[code = "unfit-value"]
        #[error("{0}")]
        Unfit(String),
        /// The number is outside the bounds of an interval.
        #[code = "number-out-of-range"]
        #[error("expected {expected}, found {found}")]
        OutOfBounds {
            /// The type, in words.
            expected: String,
            /// The number.
            found: Quoted,
        },
        /// The number is not a whole multiple of its type's step. The division is exact, so `19.99`
        /// is a multiple of `0.01`.
        #[code = "not-a-multiple"]
        #[error("expected a multiple of {step}, found {found}")]
        NotAMultiple {
            /// The step.
            step: Quoted,
            /// The number.
            found: Quoted,
        },
        /// Only `true` is allowed here, or only `false`.
        #[code = "wrong-boolean"]
        #[error("expected {0}, and not its opposite")]
        WrongBoolean(bool),
        /// The string has too few or too many characters. Each code point counts as one.
        #[code = "wrong-string-length"]
        #[error("expected {expected}, found {found}")]
        WrongStringLength {
            /// The lengths that are allowed, in words.
            expected: String,
            /// The length of the string.
            found: u64,
        },
        /// The string has no match of a pattern, or does not have a format.
        #[code = "unmatched-string"]
        #[error("expected a string with {expected}, found {found}")]
        UnmatchedString {
            /// The pattern or the format, in words.
            expected: String,
            /// The string.
            found: Quoted,
        },
        /// The elements must all differ. Numbers are compared by value, and objects whatever the
        /// order of their keys.
        #[code = "equal-elements"]
        #[error("this element equals the one at index {0}")]
        EqualElements(usize),
        /// Too few or too many elements of the array have the type that some of them must have.
        #[code = "wrong-fit-count"]
        #[error("expected {expected}, found {found}")]
        WrongFitCount {
            /// The counts that are allowed, in words.
            expected: String,
            /// How many fit.
            found: u64,
        },
        /// The object has too few or too many keys.
        #[code = "wrong-key-count"]
        #[error("expected {expected}, found {found}")]
        WrongKeyCount {
            /// The counts that are allowed, in words.
            expected: String,
            /// How many it has.
            found: u64,
        },
        /// The keys of this object have a type of their own, and this one does not fit it.
        #[code = "invalid-key"]
        #[error("the key {found} is not allowed: {reason}")]
        InvalidKey {
            /// The key.
            found: Quoted,
            /// What is wrong with it as a string.
            reason: String,
        },
        /// Some keys of this object go together, or exclude each other.
        #[code = "wrong-keys"]
        #[error("expected an object with {0}")]
        WrongKeys(String),
        /// The value has a type that the schema rules out here.
        #[code = "excluded-value"]
        #[error("the value fits a type that is excluded: {0}")]
        Excluded(String),
        /// The value must fit exactly one alternative. If any will do, the schema should say so.
        #[code = "several-alternatives"]
        #[error("expected exactly one alternative to fit, but {0} both do")]
        SeveralAlternatives(String),
        /// The value fits no alternative of a choice, and is equally close to several. The message
        /// says what each of those wants first. Meet any one of them.
        #[code = "no-alternative"]
        #[error("no alternative fits: expected {0}")]
        NoAlternative(String),
    }
}

fn at_part(place: &Pointer) -> String {
    if place.is_root() { String::new() } else { format!(" at {}", quote(&shorten_pointer(place))) }
}

impl Mismatch {
    pub(crate) const REDACTED: &str = "<redacted>";

    /// The words that follow "expected" in its message, if it has them as a field.
    pub(crate) fn expected_mut(&mut self) -> Option<&mut String> {
        match self {
            Self::WrongType { expected, .. }
            | Self::NotAnInteger { expected, .. }
            | Self::UnlistedString { expected, .. }
            | Self::UnlistedValue { expected, .. }
            | Self::InvalidTimestamp { expected, .. }
            | Self::WrongLength { expected, .. }
            | Self::UnknownTag { expected, .. }
            | Self::OutOfBounds { expected, .. }
            | Self::WrongStringLength { expected, .. }
            | Self::UnmatchedString { expected, .. }
            | Self::WrongFitCount { expected, .. }
            | Self::WrongKeyCount { expected, .. } => Some(expected),
            _ => None,
        }
    }

    /// What would have done, to follow "expected". It shows no value from the document.
    pub(crate) fn wanted(&self) -> String {
        match self {
            Self::WrongType { expected, .. }
            | Self::NotAnInteger { expected, .. }
            | Self::UnlistedString { expected, .. }
            | Self::UnlistedValue { expected, .. }
            | Self::InvalidTimestamp { expected, .. }
            | Self::WrongLength { expected, .. }
            | Self::OutOfBounds { expected, .. }
            | Self::WrongStringLength { expected, .. }
            | Self::WrongFitCount { expected, .. }
            | Self::WrongKeyCount { expected, .. }
            | Self::FailedCheck { expected, .. }
            | Self::NoAlternative(expected) => expected.clone(),
            Self::NumberOutOfRange { min, max, .. } => format!("an integer from {min} to {max}"),
            Self::InvalidBase64(_) => "padded Base64".to_owned(),
            Self::MissingField(key) => format!("the field {key}"),
            Self::UnknownField(key) | Self::InvalidKey { found: key, .. } => {
                format!("no field {key}")
            }
            Self::MissingKeyPrefix { prefix, .. } => format!("a key that starts with {prefix}"),
            Self::UnknownTag { expected, .. } => format!("the tag {expected}"),
            Self::Unfit(_) => "a value that fits the program's type".to_owned(),
            Self::WrongTagCount(_) => "exactly one tag".to_owned(),
            Self::NotAMultiple { step, .. } => format!("a multiple of {step}"),
            Self::WrongBoolean(truth) => truth.to_string(),
            Self::UnmatchedString { expected, .. } => format!("a string with {expected}"),
            Self::EqualElements(_) => "an element that differs from the others".to_owned(),
            Self::WrongKeys(keys) => format!("an object with {keys}"),
            Self::Excluded(excluded) => format!("something other than {excluded}"),
            Self::SeveralAlternatives(both) => format!("a value that fits only one of {both}"),
        }
    }

    pub(crate) fn redact(&mut self) {
        // No wildcard, so that a new variant cannot be forgotten.
        match self {
            Self::NotAnInteger { found, .. }
            | Self::NumberOutOfRange { found, .. }
            | Self::UnlistedString { found, .. }
            | Self::OutOfBounds { found, .. }
            | Self::NotAMultiple { found, .. }
            | Self::UnmatchedString { found, .. }
            | Self::InvalidBase64(found)
            | Self::InvalidTimestamp { found, .. } => *found = Self::REDACTED.into(),
            Self::FailedCheck { reason, .. } => "it fails its check".clone_into(reason),
            Self::Unfit(reason) => "the value does not fit the program's type".clone_into(reason),
            Self::WrongType { .. }
            | Self::UnlistedValue { .. }
            | Self::WrongLength { .. }
            | Self::WrongBoolean(_)
            | Self::WrongStringLength { .. }
            | Self::EqualElements(_)
            | Self::WrongFitCount { .. }
            | Self::WrongKeyCount { .. }
            | Self::InvalidKey { .. }
            | Self::WrongKeys(_)
            | Self::Excluded(_)
            | Self::SeveralAlternatives(_)
            | Self::NoAlternative(_)
            | Self::MissingField(_)
            | Self::UnknownField(_)
            | Self::MissingKeyPrefix { .. }
            | Self::UnknownTag { .. }
            | Self::WrongTagCount(_) => {}
        }
    }
}
