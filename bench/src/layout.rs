//! The same documents, laid out in other ways.

use anyhow::Result;
use fastrand::Rng;
use schemaglot::Limits;
use schemaglot::value::tree::{Data, Json};

/// Shuffles the members of each object on its own, and leaves the white space where it is.
pub fn shuffled(text: &[u8], random: &mut Rng) -> Result<Vec<u8>> {
    let mut out = Vec::with_capacity(text.len());
    write_shuffled(&Json::parse(text, &Limits::new())?, text, random, &mut out);
    Ok(out)
}

fn write_shuffled(json: &Json, text: &[u8], random: &mut Rng, out: &mut Vec<u8>) {
    // Each part is where it starts, and the value that it ends with.
    let places: Vec<(usize, &Json)> = match &json.data {
        Data::Array(elements) => elements.iter().map(|it| (it.span.start, it)).collect(),
        Data::Object(members) => members.iter().map(|it| (it.span.start, &it.value)).collect(),
        _ => Vec::new(),
    };
    let mut parts = places.clone();
    if json.as_object().is_some() {
        random.shuffle(&mut parts);
    }
    let mut copied = json.span.start;
    for ((place, replaced), (start, value)) in places.into_iter().zip(parts) {
        out.extend_from_slice(&text[copied..place]);
        out.extend_from_slice(&text[start..value.span.start]);
        write_shuffled(value, text, random, out);
        copied = replaced.span.end;
    }
    out.extend_from_slice(&text[copied..json.span.end]);
}

pub fn minified(text: &[u8]) -> Vec<u8> {
    let (mut in_string, mut is_escaped) = (false, false);
    let is_kept = |byte: &u8| {
        in_string ^= *byte == b'"' && !is_escaped;
        is_escaped = *byte == b'\\' && !is_escaped;
        in_string || !byte.is_ascii_whitespace()
    };
    text.iter().copied().filter(is_kept).collect()
}
