//! Strings and floats, spelt as `serde_json` spells them.

use std::fmt::{self, Write as _};

use crate::scan::kernel::{BLOCK, Baseline, Kernel};
use crate::typed::{Outcome, SerdeError};

#[inline]
pub(crate) fn float_text(
    buffer: &mut zmij::Buffer,
    value: impl zmij::Float + Into<f64> + Copy,
) -> Outcome<&str> {
    match value.into() {
        wide if wide.is_finite() => Ok(buffer.format_finite(value)),
        wide => Err(SerdeError::new(format_args!("JSON has no {wide}"))),
    }
}

/// For a field's name, the optimiser does the search for escapes once and for all.
#[inline(always)]
pub(super) fn push_string(out: &mut String, text: &str) {
    out.reserve(text.len() + 3);
    out.push('"');
    if text.len() < BLOCK && !text.bytes().fold(false, |any, byte| any | needs_escape(byte)) {
        out.push_str(text);
    } else {
        push_escaped(out, text);
    }
    out.push('"');
}

#[inline(always)]
fn needs_escape(byte: u8) -> bool {
    (byte < b' ') | (byte == b'"') | (byte == b'\\')
}

#[inline(never)]
fn push_escaped(out: &mut String, text: &str) {
    let mut start = 0;
    while let Some(at) = next_escape(text.as_bytes(), start) {
        out.push_str(&text[start..at]);
        match text.as_bytes()[at] {
            b'"' => out.push_str("\\\""),
            b'\\' => out.push_str("\\\\"),
            b'\n' => out.push_str("\\n"),
            b'\r' => out.push_str("\\r"),
            b'\t' => out.push_str("\\t"),
            0x08 => out.push_str("\\b"),
            0x0C => out.push_str("\\f"),
            control => _ = write!(out, "\\u{control:04x}"),
        }
        start = at + 1;
    }
    out.push_str(&text[start..]);
}

#[inline(always)]
fn next_escape(bytes: &[u8], mut at: usize) -> Option<usize> {
    let kernel = Baseline::new();
    let Some(last) = bytes.last_chunk() else {
        return bytes[at..].iter().position(|&byte| needs_escape(byte)).map(|count| at + count);
    };
    while at < bytes.len() {
        let stops = match bytes[at..].first_chunk() {
            Some(block) => kernel.string_stops(block),
            None => kernel.string_stops(last) >> (at + BLOCK - bytes.len()),
        };
        if stops != 0 {
            return Some(at + stops.trailing_zeros() as usize);
        }
        at += BLOCK;
    }
    None
}

/// Escapes what is written to it.
pub(super) struct Escaping<'o>(pub(super) &'o mut String);

impl fmt::Write for Escaping<'_> {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        push_escaped(self.0, text);
        Ok(())
    }
}
