//! What a plain scalar means to Go's YAML library. That is YAML 1.1 without its base 60.

use schemaglot_value::{Number, Value};

use crate::NotationError;
use crate::number::{self, NOT_FINITE};

/// What a plain scalar stands for, unless that is a string.
pub(super) fn typed(text: &str) -> Option<Result<Value, NotationError>> {
    Some(Ok(match (text, text.strip_prefix(['+', '-']).unwrap_or(text)) {
        ("" | "~" | "null" | "Null" | "NULL", _) => Value::Null,
        ("y" | "Y" | "yes" | "Yes" | "YES" | "on" | "On" | "ON" | "true" | "True" | "TRUE", _) => {
            true.into()
        }
        (
            "n" | "N" | "no" | "No" | "NO" | "off" | "Off" | "OFF" | "false" | "False" | "FALSE",
            _,
        ) => false.into(),
        (".nan" | ".NaN" | ".NAN", _) | (_, ".inf" | ".Inf" | ".INF") => {
            return Some(Err(NOT_FINITE));
        }
        _ if text.starts_with('.') => float(text)?.into(),
        _ if text.starts_with(|first: char| first.is_ascii_digit() || "+-".contains(first)) => {
            let bare = text.replace('_', "");
            integer(&bare).or_else(|| float(&bare))?.into()
        }
        _ => return None,
    }))
}

fn integer(text: &str) -> Option<Number> {
    let unsigned = text.strip_prefix(['+', '-']).unwrap_or(text);
    let (digits, radix) = match unsigned.split_at_checked(2) {
        Some(("0x" | "0X", digits)) => (digits, 16),
        Some(("0o" | "0O", digits)) => (digits, 8),
        Some(("0b" | "0B", digits)) => (digits, 2),
        _ => (unsigned, if unsigned.starts_with('0') { 8 } else { 10 }),
    };
    let size =
        i128::from(u64::from_str_radix(digits, radix).ok().filter(|_| !digits.starts_with('+'))?);
    number::decimal(&if text.starts_with('-') { -size } else { size }.to_string())
}

/// Go rounds it to 64 bits, and writes a whole one as an integer.
fn float(text: &str) -> Option<Number> {
    let value = number::decimal(text)?.to_f64().filter(|it| it.is_finite())?;
    if value.fract() == 0.0 && value.abs() < 1e21 {
        number::decimal(&value.to_string())
    } else {
        Number::from_f64(value)
    }
}
