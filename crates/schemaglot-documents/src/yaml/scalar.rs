//! What a scalar means in YAML 1.2's core schema.

use std::ops::Range;

use schemaglot_value::Value;

use crate::NotationError;
use crate::number::{self, NOT_FINITE};

/// The core schema's tags without their `!!`. All but the first two are for scalars.
pub(super) const CORE_SUFFIXES: [&str; 7] = ["seq", "map", "str", "null", "bool", "int", "float"];

/// A key or a value that is not a collection, as it is written.
#[derive(Debug)]
pub struct Scalar<'a> {
    pub(super) text: &'a str,
    pub(super) span: Range<usize>,
    pub(super) tag: Option<&'static str>,
    pub(super) is_plain: bool,
    pub(super) is_key: bool,
    pub(super) is_in_flow: bool,
    pub(super) is_1_1: bool,
}

impl Scalar<'_> {
    /// Its content, without quotes and escapes.
    pub fn text(&self) -> &str {
        self.text
    }

    /// Its bytes in the text.
    pub fn span(&self) -> Range<usize> {
        self.span.clone()
    }

    /// Its tag without the `!!`, if that is `str`, `null`, `bool`, `int` or `float`.
    pub fn tag(&self) -> Option<&str> {
        self.tag
    }

    /// Whether it has no quotes and is not a block.
    pub fn is_plain(&self) -> bool {
        self.is_plain
    }

    /// Whether it is a key, which always stands for its text.
    pub fn is_key(&self) -> bool {
        self.is_key
    }

    /// Whether it is inside brackets or braces.
    pub fn is_in_flow(&self) -> bool {
        self.is_in_flow
    }

    /// What it means as a value.
    ///
    /// # Errors
    ///
    /// Fails if it does not fit its tag, or if JSON cannot hold it.
    pub fn value(&self) -> Result<Value, NotationError> {
        let typed = match self.tag {
            Some("str") => None,
            None if !self.is_plain => None,
            _ if self.is_1_1 => super::go::typed(self.text).transpose()?,
            _ => typed(self.text).transpose()?,
        };
        let is_integer = || self.text.starts_with("0x") || !self.text.contains(['.', 'e', 'E']);
        match (self.tag, typed) {
            (None | Some("str"), None) => Ok(self.text.into()),
            (None, Some(value))
            | (Some("null"), Some(value @ Value::Null))
            | (Some("bool"), Some(value @ Value::Boolean(_))) => Ok(value),
            (Some("int"), Some(value @ Value::Number(_))) if is_integer() => Ok(value),
            (Some("float"), Some(Value::Number(number))) => {
                let with_point = is_integer().then(|| number::decimal(&format!("{number}.0")));
                Ok(with_point.flatten().unwrap_or(number).into())
            }
            (Some(tag), _) => Err(misfit(tag)),
        }
    }
}

pub(super) fn misfit(tag: &str) -> NotationError {
    NotationError::InvalidYaml(format!("the value does not fit its tag `!!{tag}`"))
}

/// What a plain scalar stands for, unless that is a string.
fn typed(text: &str) -> Option<Result<Value, NotationError>> {
    let number = match (text, text.strip_prefix(['+', '-']).unwrap_or(text)) {
        ("" | "~" | "null" | "Null" | "NULL", _) => return Some(Ok(Value::Null)),
        ("true" | "True" | "TRUE", _) => return Some(Ok(true.into())),
        ("false" | "False" | "FALSE", _) => return Some(Ok(false.into())),
        (".nan" | ".NaN" | ".NAN", _) | (_, ".inf" | ".Inf" | ".INF") => Err(NOT_FINITE),
        _ => match text.split_at_checked(2) {
            Some(("0x", digits)) => number::in_radix(digits, 16)?,
            Some(("0o", digits)) => number::in_radix(digits, 8)?,
            _ => Ok(number::decimal(text)?),
        },
    };
    Some(number.map(Value::from))
}
