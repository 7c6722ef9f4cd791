//! One scalar that a type lists.

use std::fmt;
use std::hash::{Hash, Hasher};

use schemaglot_value::scan::Digits;
use schemaglot_value::text::shorten;
use schemaglot_value::{Kind, Number};

/// A scalar that a schema names, such as the tag of a variant. Numbers are equal by value.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Constant {
    /// `null`.
    Null,
    /// `true` or `false`.
    Boolean(bool),
    /// A number, however a document writes it.
    Number(Number),
    /// A string.
    String(Box<str>),
}

impl Constant {
    /// Its kind.
    pub fn kind(&self) -> Kind {
        match self {
            Self::Null => Kind::Null,
            Self::Boolean(_) => Kind::Boolean,
            Self::Number(_) => Kind::Number,
            Self::String(_) => Kind::String,
        }
    }

    /// Its text, if it is a string.
    pub fn as_str(&self) -> Option<&str> {
        if let Self::String(text) = self { Some(text) } else { None }
    }
}

impl PartialEq for Constant {
    fn eq(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Null, Self::Null) => true,
            (Self::Boolean(left), Self::Boolean(right)) => left == right,
            (Self::Number(left), Self::Number(right)) => left == right,
            (Self::String(left), Self::String(right)) => left == right,
            _ => false,
        }
    }
}

impl Eq for Constant {}

impl Hash for Constant {
    fn hash<H: Hasher>(&self, state: &mut H) {
        match self {
            Self::Null => {}
            Self::Boolean(truth) => truth.hash(state),
            Self::Number(number) => {
                let mut spelling = Vec::new();
                Digits(number.as_str().as_bytes()).write_canonical(&mut spelling);
                spelling.hash(state);
            }
            Self::String(text) => text.hash(state),
        }
    }
}

/// As a message shows it: a string is in quotes, and a long text is cut.
impl fmt::Display for Constant {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Null => f.write_str("null"),
            Self::Boolean(truth) => truth.fmt(f),
            Self::Number(number) => f.write_str(&shorten(number.as_str())),
            Self::String(text) => write!(f, "\"{}\"", shorten(text)),
        }
    }
}
