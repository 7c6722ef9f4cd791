//! The canonical form of a value: bytes that equal values share, and no others do.
//!
//! A value is its kind, its content and [`END`]. The content of an array is its elements. That of an
//! object is its members in sorted order, each as the form of its key and that of its value.

use std::ops::Range;

use schemaglot_value::scan::Digits;
use schemaglot_value::{Value, with_stack};

/// UTF-8 never has this byte.
pub(crate) const END: u8 = 0xFF;

/// The form of a value that a schema lists. The walk writes the same for a value of a document.
pub(crate) fn of_value(value: &Value) -> Box<[u8]> {
    let mut form = vec![value.kind() as u8];
    match value.plain() {
        Value::Boolean(truth) => form.push((*truth).into()),
        Value::Number(it) => form.extend(number(it.as_str().as_bytes())),
        Value::Array(all) => all.iter().for_each(|it| form.extend(with_stack(|| of_value(it)))),
        Value::Object(all) => {
            let mut members = Vec::new();
            for (key, member) in all {
                let start = form.len();
                form.extend([of_value(&key.into()), with_stack(|| of_value(member))].concat());
                members.push(start..form.len());
            }
            sort_members(&mut members, &mut form);
        }
        other => form.extend(other.text().unwrap_or_default().bytes()),
    }
    form.push(END);
    form.into()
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
