//! Random scalars and keys.

use fastrand::Rng;
use schemaglot_engine::Value;
use schemaglot_engine::ir::{NumberForm, Numbers, Record, Shape, Strings};
use schemaglot_engine::value::Number;

use super::generator::below;

const WORDS: [&str; 8] = ["amber", "birch", "cedar", "delta", "ember", "fjord", "grove", "heron"];
const ODD_STRINGS: [&str; 4] = ["", "two words", "café ☕", "a \"quote\"\n"];

fn pick(strings: &[&'static str], random: &mut Rng) -> &'static str {
    strings[below(random, strings.len())]
}

/// A value of a shape that has no children.
pub(super) fn value(shape: &Shape, random: &mut Rng) -> Value {
    match shape {
        Shape::Null => Value::Null,
        Shape::Boolean => random.bool().into(),
        Shape::Number(numbers) => number(numbers, random),
        Shape::String(strings) => string(strings, random),
        _ => match random.u8(..if matches!(shape, Shape::Any) { 6 } else { 5 }) {
            0 => random.bool().into(),
            1 => number(&Numbers::new(NumberForm::Any), random),
            2 => string(&Strings::Any, random),
            3 => Value::array([random.u8(..)]),
            4 => Value::object([(pick(&WORDS, random), random.bool())]),
            _ => Value::Null,
        },
    }
}

fn number(numbers: &Numbers, random: &mut Rng) -> Value {
    let whole = i128::from(random.i16(-10..1000));
    if numbers.form() == NumberForm::Any && random.bool() {
        return Number::from_token(format!("{whole}.{}", random.u8(1..100)).as_bytes()).into();
    }
    numbers
        .literal_range()
        .map_or(whole, |range| whole.max(*range.start()).min(*range.end()))
        .into()
}

fn string(strings: &Strings, random: &mut Rng) -> Value {
    match strings {
        Strings::Base64 => Value::Bytes((0..random.u8(..8)).map(|_| random.u8(..)).collect()),
        Strings::Timestamp | Strings::TimestampOrLocal => {
            let date = format!(
                "{}-{:02}-{:02}",
                random.u16(1990..2040),
                random.u8(1..=12),
                random.u8(1..=28)
            );
            let time =
                format!("{:02}:{:02}:{:02}", random.u8(..24), random.u8(..60), random.u8(..60));
            let zones = ["Z", ".25Z", "+02:00", "-08:00", ""];
            let zone =
                pick(&zones[..zones.len() - usize::from(*strings == Strings::Timestamp)], random);
            format!("{date}T{time}{zone}").into()
        }
        _ if random.u8(..5) == 0 => pick(&ODD_STRINGS, random).into(),
        _ => pick(&WORDS, random).into(),
    }
}

/// A key that a record takes and does not declare.
pub(super) fn other_key(record: &Record, random: &mut Rng) -> String {
    let mut key = format!("{}{}", record.key_prefix(), pick(&WORDS, random));
    while record.field(&key).is_some() {
        key.push('2');
    }
    key
}
