//! The canonical form of a value: bytes that equal values share, and no others do.
//!
//! A value is its kind, its content and [`END`]. The content of an array is its elements. That of an
//! object is its members in sorted order, each as the form of its key and that of its value.

use std::ops::Range;

use schemaglot_value::Kind;
use schemaglot_value::scan::Digits;

/// UTF-8 never has this byte.
pub(crate) const END: u8 = 0xFF;

pub(crate) fn write_string(content: &[u8], out: &mut Vec<u8>) {
    out.push(Kind::String as u8);
    out.extend_from_slice(content);
    out.push(END);
}

/// The content of a number's form.
pub(crate) fn number(token: &[u8]) -> Vec<u8> {
    let mut content = Vec::with_capacity(32);
    Digits(token).write_canonical(&mut content);
    content
}

/// Sorts the members that lie at the end of `out`. One that is repeated with an equal value counts once.
pub(crate) fn sort_members(members: &mut [Range<usize>], out: &mut Vec<u8>) {
    let Some(start) = members.first().map(|first| first.start) else { return };
    let end = out.len();
    members.sort_unstable_by_key(|member| &out[member.clone()]);
    for (index, member) in members.iter().enumerate() {
        if index == 0 || out[members[index - 1].clone()] != out[member.clone()] {
            out.extend_from_within(member.clone());
        }
    }
    out.drain(start..end);
}
