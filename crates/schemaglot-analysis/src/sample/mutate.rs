//! The small changes that make a near miss. The caller checks what each has done.

use fastrand::Rng;
use schemaglot_engine::Value;
use schemaglot_engine::ir::Shape;
use schemaglot_engine::value::Number;

use super::generator::below;
use super::scalars;

const ODD_NUMBERS: [&str; 2] = ["0.5", "99999999999999999999"];

pub(super) fn once(mut document: Value, random: &mut Rng) -> Value {
    let mut part = &mut document;
    while let count @ 1.. = part_count(part)
        && random.u8(..5) > 0
    {
        let index = below(random, count);
        part = match part {
            Value::Array(elements) => &mut elements[index],
            Value::Object(members) => &mut members[index].1,
            scalar => scalar,
        };
    }
    change(part, random);
    document
}

fn part_count(value: &Value) -> usize {
    value.as_array().map(|it| it.len()).or(value.as_object().map(|it| it.len())).unwrap_or_default()
}

fn change(value: &mut Value, random: &mut Rng) {
    let (count, other) = (part_count(value), scalars::value(&Shape::Any, random));
    let index = below(random, count);
    match (random.u8(..3), &mut *value) {
        (0, Value::Object(members)) if count > 0 => drop(members.remove(index)),
        (1, Value::Object(members)) => members.set("unexpected", other),
        (0, Value::Array(elements)) if count > 0 => drop(elements.remove(index)),
        (1, Value::Array(elements)) => {
            let extra = elements.last().cloned().unwrap_or(other);
            elements.push(extra);
        }
        (0, Value::Number(number)) => {
            *number = Number::from_token(ODD_NUMBERS[below(random, ODD_NUMBERS.len())].as_bytes())
        }
        (0, Value::String(text)) => text.push('?'),
        (0, Value::Bytes(_)) => *value = "not Base64".into(),
        _ => *value = other,
    }
}
