//! The outside of a request: its headers and the name of its function. The arguments are left unread,
//! so that they cost nothing until the caller is known.

use std::borrow::Cow;

use super::encoding::Encoded;
use crate::ir::{Builder, Record, Shape};
use crate::reply::{NOT_ONE_CALL, NOT_TWO_OBJECTS};
use crate::value::tree::Json;
use crate::value::{Encoding, Object};
use crate::{Limits, Validator, Value};

/// A response has the same form, with its tag in the place of the function.
pub(crate) struct Envelope<'r> {
    /// With every occurrence of a repeated key.
    pub(crate) headers: Value,
    pub(crate) function: Cow<'r, str>,
    pub(crate) arguments: Arguments<'r>,
}

/// Nothing has checked them yet.
#[derive(Clone, Copy)]
pub(crate) enum Arguments<'r> {
    Json(&'r [u8]),
    Binary(Encoded<'r>),
}

/// JSON's white space, which is less than ASCII's.
fn is_space(byte: &u8) -> bool {
    matches!(byte, b' ' | b'\t' | b'\n' | b'\r')
}

/// What follows `sign` and the white space around it.
fn after(sign: u8, text: &[u8]) -> Option<&[u8]> {
    let rest = text[text.iter().position(|it| !is_space(it))?..].strip_prefix(&[sign])?;
    Some(&rest[rest.iter().position(|it| !is_space(it))?..])
}

fn before(sign: u8, text: &[u8]) -> Option<&[u8]> {
    text[..=text.iter().rposition(|it| !is_space(it))?].strip_suffix(&[sign])
}

impl<'r> Envelope<'r> {
    /// Reads no more than `max_bytes` of the headers, or of the name.
    pub(crate) fn of_json(text: &'r [u8], max_bytes: usize, limits: &Limits) -> Option<Self> {
        let start_of = |text: &'r [u8]| &text[..text.len().min(max_bytes)];
        let rest = after(b'[', text.strip_prefix(Encoding::UTF8_MARK).unwrap_or(text))?;
        let (headers, rest) = match rest {
            [b'{', b'}', rest @ ..] => (Object::new().into(), rest),
            [b'{', ..] => {
                let headers = Json::parse_first(start_of(rest), limits).ok()?;
                (headers.to_value(), &rest[headers.span.end..])
            }
            _ => return None,
        };
        let rest = after(b'{', after(b',', rest)?)?;
        let inside = start_of(rest).strip_prefix(b"\"")?;
        let (function, length) = match memchr::memchr2(b'"', b'\\', inside)? {
            end if inside[end] == b'"' => (str::from_utf8(&inside[..end]).ok()?.into(), end + 2),
            _ => {
                let name = Json::parse_first(start_of(rest), limits).ok()?;
                (name.as_str()?.to_owned().into(), name.span.end)
            }
        };
        let arguments = before(b'}', before(b']', after(b':', &rest[length..])?)?)?;
        arguments.starts_with(b"{").then_some(Self {
            headers,
            function,
            arguments: Arguments::Json(arguments),
        })
    }

    /// Whether the headers of a text that is two objects go on after `max_bytes`.
    pub(super) fn has_long_headers(text: &[u8], max_bytes: usize, limits: &Limits) -> bool {
        let rest = after(b'[', text.strip_prefix(Encoding::UTF8_MARK).unwrap_or(text));
        let start = rest.and_then(|rest| rest.get(..max_bytes));
        start.is_some_and(|start| Json::parse_first(start, limits).is_err())
    }
}

/// Tells why a text is no request, without building anything from it.
pub(super) struct Syntax {
    two_objects: Validator,
    arguments: Validator,
}

impl Syntax {
    pub(super) fn new(limits: &Limits) -> Self {
        let mut builder = Builder::new();
        let any = builder.add(Shape::ANY);
        let object = builder.add(Record::new([]).with_others(any));
        let pair = builder.add(crate::ir::List::tuple([object, object]));
        let schema = builder.finish(pair).expect("it has no cycle");
        let two_objects = Validator::unsimplified(&schema).with_limits(*limits);
        Self { arguments: two_objects.with_root(object), two_objects }
    }

    /// The reason for a parse failure, unless the request is two objects and what was taken for its
    /// `arguments` is one.
    pub(super) fn fault(&self, request: &[u8], arguments: Option<&[u8]>) -> Option<&'static str> {
        if !self.two_objects.is_valid(request) {
            return Some(NOT_TWO_OBJECTS);
        }
        arguments.is_none_or(|it| !self.arguments.is_valid(it)).then_some(NOT_ONE_CALL)
    }
}
