//! The ways in which well-formed JSON fails to have a type.

use schemaglot_ir::{NodeId, Numbers, Schema, Strings};
use schemaglot_value::text::{Quoted, count, one_of, quote};
use schemaglot_value::{Kind, coded_errors};

use crate::program::ObjectRule;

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
        /// The integer is outside the range of its type, such as the 64 bits of Telepact's.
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
    }
}

fn quoted(text: &[u8]) -> Quoted {
    String::from_utf8_lossy(text).as_ref().into()
}

impl Mismatch {
    pub(crate) const REDACTED: &str = "<redacted>";

    pub(crate) fn redact(&mut self) {
        // No wildcard, so that a new variant cannot be forgotten.
        match self {
            Self::NotAnInteger { found, .. }
            | Self::NumberOutOfRange { found, .. }
            | Self::UnlistedString { found, .. }
            | Self::InvalidBase64(found)
            | Self::InvalidTimestamp { found, .. } => *found = Self::REDACTED.into(),
            Self::FailedCheck { reason, .. } => "it fails its check".clone_into(reason),
            Self::WrongType { .. }
            | Self::WrongLength { .. }
            | Self::MissingField(_)
            | Self::UnknownField(_)
            | Self::MissingKeyPrefix { .. }
            | Self::UnknownTag { .. }
            | Self::WrongTagCount(_) => {}
        }
    }

    #[cold]
    pub(crate) fn of_number(schema: &Schema, node: NodeId, numbers: &Numbers, text: &[u8]) -> Self {
        let found = quoted(text);
        match numbers.literal_range().filter(|_| numbers.has_form(text)) {
            Some(range) => Self::NumberOutOfRange { min: *range.start(), max: *range.end(), found },
            None => Self::NotAnInteger { expected: schema.describe(node), found },
        }
    }

    #[cold]
    pub(crate) fn of_string(schema: &Schema, node: NodeId, strings: &Strings, text: &[u8]) -> Self {
        let (expected, found) = (schema.describe(node), quoted(text));
        match strings {
            Strings::Base64 => Self::InvalidBase64(found),
            Strings::Timestamp | Strings::TimestampOrLocal => {
                Self::InvalidTimestamp { expected, found }
            }
            _ => Self::UnlistedString { expected, found },
        }
    }

    pub(crate) fn of_length(min: u64, max: u64, found: u64) -> Self {
        let expected = match found {
            _ if min == max => count(min, "element"),
            _ if found < min => format!("at least {}", count(min, "element")),
            _ => format!("at most {}", count(max, "element")),
        };
        Self::WrongLength { expected, found }
    }

    #[cold]
    pub(crate) fn of_key(rule: &ObjectRule, key: &[u8]) -> Self {
        let found = quoted(key);
        if rule.is_union {
            let expected = one_of(rule.fields.iter().map(|tag| quote(&tag.name)));
            Self::UnknownTag { expected, found }
        } else if rule.others.is_some() {
            Self::MissingKeyPrefix { prefix: (*rule.key_prefix).into(), found }
        } else {
            Self::UnknownField(found)
        }
    }
}
