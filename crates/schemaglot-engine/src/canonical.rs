//! The canonical form of a value: bytes that equal values share, and no others do.
//!
//! A value is its kind, its content and [`END`]. The content of an array is its elements. That of an
//! object is its members in sorted order, each as the form of its key and that of its value.

use std::ops::Range;

use schemaglot_value::scan::Digits;
use schemaglot_value::{Pointer, Step, Value, with_stack};

/// UTF-8 never has this byte.
pub(crate) const END: u8 = 0xFF;

/// Each error pays for the search for a difference, so that is left out for a longer list than this.
const MAX_COMPARED: usize = 32;
/// The search goes no deeper.
const MAX_STEPS: usize = 8;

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

/// Where the value with this `form` first differs from the closest of the `listed` ones. If the two
/// have other keys there, that is the place of their object.
pub(crate) fn first_difference(listed: &[Value], form: &[u8]) -> Pointer {
    if listed.len() > MAX_COMPARED {
        return Pointer::root();
    }
    let shared = |value| of_value(value).iter().zip(form).take_while(|(a, b)| a == b).count();
    let closest = listed.iter().map(|value| (shared(value), value)).max_by_key(|it| it.0);
    let (mut place, mut inside) = (Pointer::root(), closest);
    while let Some((offset, container)) = inside
        && place.steps().len() < MAX_STEPS
        && let Some((step, offset, part)) = part_at(container, offset)
    {
        (place, inside) = (place.join(step), Some((offset, part)));
    }
    place
}

/// The element or the member's value that has this byte of a container's form, and the offset in it.
fn part_at(container: &Value, offset: usize) -> Option<(Step, usize, &Value)> {
    let elements = container.as_array().into_iter().flatten().enumerate();
    let members = container.as_object().into_iter().flatten();
    let mut parts = Vec::from_iter(
        members.map(|(key, value)| (of_value(&key.into()), Step::from(&**key), value)),
    );
    parts.sort_by(|a, b| a.0.cmp(&b.0));
    parts.extend(elements.map(|(index, value)| (Box::default(), Step::from(index), value)));
    let mut offset = offset.checked_sub(1)?;
    for (key_form, step, value) in parts {
        offset = offset.checked_sub(key_form.len())?;
        match offset.checked_sub(of_value(value).len()) {
            Some(rest) => offset = rest,
            None => return Some((step, offset, value)),
        }
    }
    None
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
