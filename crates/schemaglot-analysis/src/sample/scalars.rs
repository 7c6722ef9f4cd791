//! Random scalars and keys.

use fastrand::Rng;
use schemaglot_engine::Value;
use schemaglot_engine::ir::{Interval, NumberForm, Pattern, Record, Shape, Text, TextForm};
use schemaglot_engine::value::{Kinds, Number};

use super::random::below;
use crate::{MAX_VALUES, boundaries};

const WORDS: [&str; 8] = ["amber", "birch", "cedar", "delta", "ember", "fjord", "grove", "heron"];
const ODD_STRINGS: [&str; 4] = ["", "two words", "café ☕", "a \"quote\"\n"];

fn pick(strings: &[&'static str], random: &mut Rng) -> &'static str {
    strings[below(random, strings.len())]
}

pub(super) fn word(random: &mut Rng) -> &'static str {
    pick(&WORDS, random)
}

/// A value of a shape that has no children.
pub(super) fn value(shape: &Shape, random: &mut Rng) -> Value {
    match shape {
        Shape::Kinds(Kinds::NULL) => Value::Null,
        Shape::Kinds(Kinds::BOOLEAN) => random.bool().into(),
        Shape::Constants(all) => all.values()[below(random, all.values().len())].clone(),
        Shape::Interval(interval) if interval.is_bounded() => in_interval(interval, random),
        Shape::Interval(numbers) => number(numbers, random),
        Shape::Text(rule) if rule.is_bounded() && rule.form() == TextForm::Any => {
            text(rule, random).into()
        }
        Shape::Text(rule) => string(rule.form(), random),
        _ => match random.u8(..if shape.is_any() { 6 } else { 5 }) {
            0 => random.bool().into(),
            1 => number(&Interval::new(NumberForm::Any), random),
            2 => string(TextForm::Any, random),
            3 => Value::array([random.u8(..)]),
            4 => Value::object([(pick(&WORDS, random), random.bool())]),
            _ => Value::Null,
        },
    }
}

fn number(numbers: &Interval, random: &mut Rng) -> Value {
    let whole = i128::from(random.i16(-10..1000));
    if numbers.form() == NumberForm::Any && random.bool() {
        return Number::from_token(format!("{whole}.{}", random.u8(1..100)).as_bytes()).into();
    }
    numbers
        .literal_range()
        .map_or(whole, |range| whole.max(*range.start()).min(*range.end()))
        .into()
}

/// The least number of an interval, its greatest, and some others.
pub(super) fn edges(interval: &Interval) -> Vec<Number> {
    let zero = Number::from(0);
    let bounds: Vec<&Number> = boundaries::ends(interval).chain([&zero]).collect();
    let near = boundaries::around(interval, &bounds, &[]).unwrap_or_default();
    let parsed = near.iter().filter(|it| !it.ends_with(".0")).filter_map(|it| it.parse().ok());
    let mut inside: Vec<Number> =
        parsed.chain(bounds.into_iter().cloned()).filter(|it| interval.contains(it)).collect();
    inside.sort();
    inside.dedup();
    if let [_, others @ ..] = &mut inside[..]
        && !others.is_empty()
    {
        others.rotate_right(1);
    }
    inside
}

fn in_interval(interval: &Interval, random: &mut Rng) -> Value {
    let usual = Number::from(random.i16(-10..1000));
    if interval.contains(&usual) && random.bool() {
        return usual.into();
    }
    let edges = edges(interval);
    edges.get(below(random, edges.len())).cloned().unwrap_or(usual).into()
}

/// A string that is likely to keep a rule.
fn text(rule: &Text, random: &mut Rng) -> String {
    let pattern = rule.patterns().get(below(random, rule.patterns().len()));
    let example = pattern.and_then(|it| it.matcher().example(random.u64(..)));
    let start = example.unwrap_or_else(|| pick(&WORDS, random).to_owned());
    let padding = std::iter::repeat(start.chars().last().unwrap_or('a'));
    let length = (start.chars().count() as u64)
        .max(rule.min_length())
        .min(rule.max_length().unwrap_or(u64::MAX));
    start.chars().chain(padding).take(length.min(MAX_VALUES) as usize).collect()
}

fn string(form: TextForm, random: &mut Rng) -> Value {
    match form {
        TextForm::Base64 => Value::Bytes((0..random.u8(..8)).map(|_| random.u8(..)).collect()),
        TextForm::Timestamp | TextForm::UpperCaseTimestamp | TextForm::TimestampOrLocal => {
            let date = format!(
                "{}-{:02}-{:02}",
                random.u16(1990..2040),
                random.u8(1..=12),
                random.u8(1..=28)
            );
            let time =
                format!("{:02}:{:02}:{:02}", random.u8(..24), random.u8(..60), random.u8(..60));
            let zones = ["Z", ".25Z", "+02:00", "-08:00", ""];
            let zone = pick(
                &zones[..zones.len() - usize::from(form != TextForm::TimestampOrLocal)],
                random,
            );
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

/// A key that is likely to pass a pattern.
pub(super) fn ruled_key(pattern: &Pattern, random: &mut Rng) -> String {
    pattern.matcher().example(random.u64(..)).unwrap_or_else(|| pick(&WORDS, random).to_owned())
}
