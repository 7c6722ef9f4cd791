//! What TOML's keys and scalars stand for.

use std::borrow::Cow;
use std::ops::Range;

use schemaglot_value::Value;
use schemaglot_value::text::one_of;
use toml_parser::decoder::ScalarKind;
use toml_parser::{Expected, ParseError, Raw};

use super::{Fault, invalid};
use crate::number::{self, NOT_FINITE};

/// Runs one of the library's decoders, and gives the first thing that it objects to.
pub(super) fn checked<T>(
    raw_span: &Range<usize>,
    decode: impl FnOnce(&mut Option<ParseError>) -> T,
) -> Result<T, Fault> {
    let mut error = None;
    let decoded = decode(&mut error);
    let Some(error) = error else { return Ok(decoded) };
    let span = error.unexpected().map_or(raw_span.clone(), |span| span.start()..span.end());
    let expected = error.expected().unwrap_or_default().iter().filter_map(|it| match it {
        Expected::Literal(text) => Some(format!("`{text}`")),
        Expected::Description(words) => Some((*words).to_owned()),
        _ => None,
    });
    Err(match Vec::from_iter(expected) {
        expected if expected.is_empty() => invalid(error.description(), span),
        expected => invalid(
            &format!("{}; expected {}", error.description(), one_of(expected.into_iter())),
            span,
        ),
    })
}

pub(super) fn key(raw: Raw<'_>, span: &Range<usize>) -> Result<Value, Fault> {
    let mut name = Cow::Borrowed("");
    checked(span, |error| raw.decode_key(&mut name, error))?;
    Ok(Value::from(&*name))
}

pub(super) fn value(raw: Raw<'_>, span: &Range<usize>) -> Result<Value, Fault> {
    let mut text = Cow::Borrowed("");
    let is_word = raw.as_str().trim_start_matches(['.', '/']).starts_with(char::is_alphabetic);
    let kind = checked(span, |error| raw.decode_scalar(&mut text, error)).map_err(|fault| {
        // The library guesses from the first letter that a boolean or a number was meant.
        let reason = "a string needs quotes, and `true` and `false` are in lower case";
        if is_word { invalid(reason, span.clone()) } else { fault }
    });
    let number = match kind? {
        ScalarKind::String => return Ok(with_line_feeds(raw).unwrap_or_else(|| (&*text).into())),
        ScalarKind::Boolean(truth) => return Ok(truth.into()),
        ScalarKind::DateTime => {
            return match text.parse::<toml_datetime::Datetime>() {
                Ok(_) => Ok(rfc_3339(raw.as_str()).into()),
                Err(error) => Err(invalid(&error.to_string(), span.clone())),
            };
        }
        ScalarKind::Float => Some(number::decimal(&text).ok_or(NOT_FINITE)),
        ScalarKind::Integer(radix) if radix.value() == 10 => number::decimal(&text).map(Ok),
        ScalarKind::Integer(radix) => number::in_radix(&text, radix.value()),
    };
    let number = number.ok_or_else(|| invalid("malformed number", span.clone()))?;
    number.map(Value::from).map_err(|error| (error.into(), span.clone()))
}

/// A string that is written over lines which end with CRLF, as it reads with LF alone. An escaped `\r` stays.
fn with_line_feeds(raw: Raw<'_>) -> Option<Value> {
    let changed = raw.as_str().contains("\r\n").then(|| raw.as_str().replace("\r\n", "\n"))?;
    let (source, mut text) = (toml_parser::Source::new(&changed), Cow::Borrowed(""));
    let _ = source.get(source.lex().next()?)?.decode_scalar(&mut text, &mut ());
    Some(Value::from(&*text))
}

/// From the text, since the library drops digits of a second.
fn rfc_3339(written: &str) -> String {
    let mut text = written.to_ascii_uppercase().replace(' ', "T");
    if let Some(after_minutes) = text.find(':').map(|colon| colon + 3)
        && text.get(after_minutes..).is_some_and(|rest| !rest.starts_with(':'))
    {
        text.insert_str(after_minutes, ":00");
    }
    text
}
