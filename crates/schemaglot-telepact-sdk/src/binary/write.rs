//! From well-formed JSON to `MessagePack`, in one pass.

use std::borrow::Cow;

use rmp::encode;
use schemaglot_telepact::ir::{NodeId, Shape};
use schemaglot_telepact::value::tree::Json;
use schemaglot_telepact::value::{bytes, with_stack};
use schemaglot_telepact::{Limits, Number, Schema};

use super::Keys;

/// Appends `json`, whose bytes are raw if it is a value of `schema`. It gives `None` for a number
/// that `MessagePack` cannot hold.
pub(crate) fn write(
    json: &str,
    keys: &Keys,
    schema: Option<&Schema>,
    out: &mut Vec<u8>,
) -> Option<()> {
    Writer { rest: json.as_bytes(), keys, schema, out }.value(schema.map(Schema::root), 0)
}

struct Writer<'a> {
    rest: &'a [u8],
    keys: &'a Keys,
    schema: Option<&'a Schema>,
    out: &'a mut Vec<u8>,
}

impl<'a> Writer<'a> {
    /// The first byte of the next token that is no comma and no colon.
    fn peek(&mut self) -> Option<u8> {
        while let [b',' | b':' | b' ' | b'\t' | b'\n' | b'\r', rest @ ..] = self.rest {
            self.rest = rest;
        }
        self.rest.first().copied()
    }

    fn value(&mut self, id: Option<NodeId>, depth: usize) -> Option<()> {
        let shape = self
            .schema
            .zip(id)
            .and_then(|(schema, id)| Some(schema[schema.sole_alternative(id)?].shape()));
        match self.peek()? {
            // The stack that this guarantees is enough for many levels, and asking for it takes time.
            b'{' | b'[' if depth % 32 == 31 => with_stack(|| self.container(shape, depth + 1)),
            b'{' | b'[' => self.container(shape, depth + 1),
            b'"' => {
                let text = self.string()?;
                let is_bytes = shape.is_some_and(Shape::is_bytes);
                match is_bytes.then(|| bytes::decode(&text)).flatten() {
                    Some(raw) => encode::write_bin(self.out, &raw).ok(),
                    None => self.write_string(&text),
                }
            }
            b'n' => self.rest.split_off(..4).and_then(|_| encode::write_nil(self.out).ok()),
            b't' => self.rest.split_off(..4).and_then(|_| encode::write_bool(self.out, true).ok()),
            b'f' => self.rest.split_off(..5).and_then(|_| encode::write_bool(self.out, false).ok()),
            _ => self.number(),
        }
    }

    fn container(&mut self, shape: Option<&Shape>, depth: usize) -> Option<()> {
        let (is_object, start, mut count) =
            (*self.rest.split_off_first()? == b'{', self.out.len(), 0);
        self.out.push(0);
        while !matches!(self.peek()?, b'}' | b']') {
            let id = if is_object {
                self.key(shape)?
            } else {
                shape.and_then(|it| it.as_list()?.element())
            };
            self.value(id, depth)?;
            count += 1;
        }
        self.rest.split_off_first()?;
        // Only now is the length known. It seldom needs more than the one byte that was kept for it.
        let mut header = [0; 5];
        let mut space = &mut header[..];
        (if is_object {
            encode::write_map_len(&mut space, count)
        } else {
            encode::write_array_len(&mut space, count)
        })
        .ok()?;
        match 5 - space.len() {
            1 => self.out[start] = header[0],
            length => drop(self.out.splice(start..=start, header[..length].iter().copied())),
        }
        Some(())
    }

    /// Writes a key, and gives the type of its value.
    fn key(&mut self, object: Option<&Shape>) -> Option<Option<NodeId>> {
        let key = self.string()?;
        match self.keys.number(&key) {
            Some(number) => encode::write_uint(self.out, number as u64).map(drop).ok()?,
            None => self.write_string(&key)?,
        }
        Some(object.and_then(|shape| shape.node_for(str::from_utf8(&key).ok()?)))
    }

    fn string(&mut self) -> Option<Cow<'a, [u8]>> {
        let mut end = 1 + memchr::memchr2(b'"', b'\\', self.rest.get(1..)?)?;
        if self.rest[end] == b'"' {
            return Some(self.rest.split_off(..=end)?[1..end].into());
        }
        while self.rest[end] == b'\\' {
            end += 2 + memchr::memchr2(b'"', b'\\', self.rest.get(end + 2..)?)?;
        }
        let escaped = Json::parse(self.rest.split_off(..=end)?, &Limits::new()).ok()?;
        Some(escaped.as_str()?.as_bytes().to_vec().into())
    }

    fn write_string(&mut self, text: &[u8]) -> Option<()> {
        encode::write_str_len(self.out, text.len().try_into().ok()?).ok()?;
        self.out.extend_from_slice(text);
        Some(())
    }

    fn number(&mut self) -> Option<()> {
        let length = self
            .rest
            .iter()
            .take_while(|it| matches!(it, b'0'..=b'9' | b'-' | b'+' | b'.' | b'e' | b'E'))
            .count();
        let text = str::from_utf8(self.rest.split_off(..length)?).ok()?;
        match text.parse::<i64>() {
            Ok(number) => encode::write_sint(self.out, number).map(drop).ok(),
            Err(_) if !text.contains(['.', 'e', 'E']) => {
                encode::write_uint(self.out, text.parse().ok()?).map(drop).ok()
            }
            Err(_) => encode::write_f64(self.out, float(text)?).ok(),
        }
    }
}

/// The float that `text` stands for, unless it would come back as another number.
fn float(text: &str) -> Option<f64> {
    let float = text.parse().ok().filter(|it: &f64| it.is_finite())?;
    if text.len() <= f64::DIGITS as usize && !text.contains(['e', 'E']) {
        return Some(float);
    }
    let exact = |text: &str| Number::from_token(text.as_bytes());
    let mut buffer = zmij::Buffer::new();
    let back = buffer.format_finite(float);
    (back == text || exact(back) == exact(text)).then_some(float)
}
