//! Whole messages: plain headers, and then a body whose keys are numbers.

use std::sync::LazyLock;

use schemaglot_telepact::value::tree::Json;
use schemaglot_telepact::{Limits, Schema, Value};

use super::read::{MALFORMED, Outcome, Reader};
use super::{Keys, pack, write};

/// How a message in the binary encoding starts: an array of two.
pub(crate) const START: u8 = 0x92;
/// The keys of headers are written out.
static NO_KEYS: LazyLock<Keys> = LazyLock::new(Keys::default);

/// The checksums in the header `@bin_`.
pub(crate) fn checksums(headers: &Value) -> Option<impl Iterator<Item = i64>> {
    Some(headers.get("@bin_")?.as_array()?.iter().filter_map(|it| it.as_number()?.to_i64()))
}

pub(crate) fn is_packed(headers: &Value) -> bool {
    headers.get("@pac_").and_then(Value::as_bool) == Some(true)
}

/// The headers of a message, and its body as it is.
pub(crate) fn split<'m>(
    message: &'m [u8],
    max_bytes: usize,
    limits: &Limits,
) -> Outcome<(Value, &'m [u8])> {
    let rest = message.strip_prefix(&[START]).ok_or(MALFORMED)?;
    let mut reader =
        Reader { rest, keys: &NO_KEYS, is_packed: false, max_bytes, json: Vec::with_capacity(64) };
    reader.is_at_map().then_some(()).ok_or(MALFORMED)?;
    reader.value(limits.max_depth()).map_err(|_| MALFORMED)?;
    Ok((Json::parse(&reader.json, limits).map_err(|_| MALFORMED)?.to_value(), reader.rest))
}

/// A reader for the body of a message that has these headers.
pub(crate) fn body_reader<'m, 'k>(
    body: &'m [u8],
    headers: &Value,
    keys: &'k Keys,
    max_bytes: usize,
) -> Reader<'m, 'k> {
    Reader {
        rest: body,
        keys,
        is_packed: is_packed(headers),
        max_bytes,
        json: Vec::with_capacity(64),
    }
}

/// The last value of a message, as JSON.
pub(crate) fn read_to_end(mut reader: Reader<'_, '_>, depth: usize) -> Outcome<Vec<u8>> {
    reader.json.clear();
    reader.json.reserve((2 * reader.rest.len()).min(reader.max_bytes));
    reader.value(depth)?;
    if reader.rest.is_empty() { Ok(reader.json) } else { Err(MALFORMED) }
}

/// A message from the JSON of its headers and of the value under its one `tag`, which is of `schema`.
pub(crate) fn join(
    headers: &str,
    (tag, json): (&str, &str),
    keys: &Keys,
    schema: Option<&Schema>,
    packs: bool,
) -> Option<Vec<u8>> {
    let mut out = Vec::with_capacity(headers.len() + json.len() / 2 + 16);
    out.push(START);
    write::write(headers, &NO_KEYS, None, &mut out)?;
    rmp::encode::write_map_len(&mut out, 1).ok()?;
    match keys.number(tag.as_bytes()) {
        Some(number) => rmp::encode::write_uint(&mut out, number as u64).map(drop).ok()?,
        None => rmp::encode::write_str(&mut out, tag).ok()?,
    }
    let start = out.len();
    write::write(json, keys, schema, &mut out)?;
    if packs {
        let packed = pack::packed(&out[start..])?;
        out.splice(start.., packed);
    }
    Some(out)
}
