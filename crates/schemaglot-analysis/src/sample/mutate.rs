//! The small changes that make a near miss. The caller checks what each has done.

use fastrand::Rng;
use schemaglot_engine::Value;
use schemaglot_engine::ir::Shape;
use schemaglot_engine::value::{Number, Step};

use super::random::below;
use super::scalars;

const ODD_NUMBERS: [&str; 2] = ["0.5", "99999999999999999999"];

pub(super) fn once(mut document: Value, random: &mut Rng) -> Value {
    let mut part = &mut document;
    while let count @ 1.. = part_count(part)
        && random.u8(..5) > 0
    {
        part = part_at(part, below(random, count));
    }
    change(part, random);
    document
}

/// Changes the part at `path`, or the last one on the way that exists.
pub(crate) fn at(mut part: &mut Value, path: &[&Step], random: &mut Rng) {
    for step in path {
        let index = match (&*part, step) {
            (Value::Array(elements), &&Step::Index(index)) if index < elements.len() => index,
            (Value::Object(members), Step::Key(key))
                if let Some(index) = members.iter().position(|it| it.0 == **key) =>
            {
                index
            }
            _ => break,
        };
        part = part_at(part, index);
    }
    for _ in 0..random.u8(1..4) {
        change(part, random);
    }
}

fn part_at(value: &mut Value, index: usize) -> &mut Value {
    match value {
        Value::Array(elements) => &mut elements[index],
        Value::Object(members) => &mut members[index].1,
        scalar => scalar,
    }
}

fn part_count(value: &Value) -> usize {
    value.as_array().map(|it| it.len()).or(value.as_object().map(|it| it.len())).unwrap_or_default()
}

fn change(value: &mut Value, random: &mut Rng) {
    let (count, other) = (part_count(value), scalars::value(&Shape::ANY, random));
    let index = below(random, count);
    match (random.u8(..3), &mut *value) {
        (0, Value::Object(members)) if count > 0 => drop(Vec::remove(members, index)),
        (1, Value::Object(members)) => drop(members.insert("unexpected", other)),
        (0, Value::Array(elements)) if count > 0 => drop(elements.remove(index)),
        (1, Value::Array(elements)) => {
            let extra = elements.last().cloned().unwrap_or(other);
            elements.push(extra);
        }
        (0, Value::Number(number)) => {
            *number = Number::from_token(ODD_NUMBERS[below(random, ODD_NUMBERS.len())].as_bytes())
        }
        (1, Value::Number(number)) if let Some(whole) = number.to_i64() => {
            *number = (i128::from(whole) + if random.bool() { 1 } else { -1 }).into();
        }
        (0, Value::String(text)) => text.push('?'),
        (0, Value::Bytes(_)) => *value = "not Base64".into(),
        _ => *value = other,
    }
}
