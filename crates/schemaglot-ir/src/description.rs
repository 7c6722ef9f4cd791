//! The meaning of a check that is code.

use std::fmt;
use std::sync::Arc;

use schemaglot_value::Value;
use schemaglot_value::text::quote;

/// What a check means, for writers and comparisons. Checks with equal descriptions must accept
/// the same values.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Description {
    /// The string has a match of this ECMA-262 regular expression.
    Pattern(Arc<str>),
    /// The string has this format of JSON Schema, such as `email`.
    Format(Arc<str>),
    /// A rule of a dialect's own, by a name that starts with the dialect's id, and its parameter.
    Named(Arc<str>, Value),
}

impl fmt::Display for Description {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Pattern(pattern) => write!(f, "the pattern {}", quote(pattern)),
            Self::Format(name) => write!(f, "the format {}", quote(name)),
            Self::Named(name, _) => write!(f, "the rule {}", quote(name)),
        }
    }
}
