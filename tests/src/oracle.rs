//! A validator that is too plain to be wrong: it parses to a tree, and then recurses.

use std::cmp::Ordering;
use std::ops::Bound;

use base64::Engine;
use base64::engine::{GeneralPurpose, GeneralPurposeConfig};
use schemaglot::ir::{Claim, Interval, List, NodeId, NumberForm, Pattern, Record, Shape, TextForm};
use schemaglot::value::Timestamp;
use schemaglot::{Number, Schema, Value};

const BASE64: GeneralPurpose = GeneralPurpose::new(
    &base64::alphabet::STANDARD,
    GeneralPurposeConfig::new().with_decode_allow_trailing_bits(true),
);

/// The oracle backtracks, so it gives up after this many steps.
const MAX_STEPS: usize = 200_000;

/// Whether a text is valid, unless that takes too long to tell.
pub fn verdict(schema: &Schema, text: &[u8], max_depth: usize) -> Option<bool> {
    let Some(value) = parse(text, max_depth) else { return Some(false) };
    let mut budget = MAX_STEPS;
    let mut is_valid = |value: &Value| admits(schema, schema.root(), value, &mut budget);
    let minds_repeats = |id: NodeId| {
        let shape = schema[id].shape();
        shape.has_whole_rules()
            || matches!(
                shape,
                Shape::ExactlyOne(_) | Shape::Not(_) | Shape::Conditional(_) | Shape::Leftovers(_)
            )
    };
    let [first, last] = [false, true].map(|keeps_last| without_repeats(&value, keeps_last));
    // Under logic a repeated key may be refused, and must be unless either occurrence will do.
    let [once, as_given] = [&first, &value].map(ToString::to_string);
    if once != as_given && schema.reachable().into_iter().any(minds_repeats) {
        let has_union = schema.ids().any(|id| matches!(schema[id].shape(), Shape::Union(_)));
        let both_will_do = is_valid(&first) && is_valid(&last);
        return (!has_union && !both_will_do && budget > 0).then_some(false);
    }
    let is_valid = is_valid(&value);
    (budget > 0).then_some(is_valid)
}

fn without_repeats(value: &Value, keeps_last: bool) -> Value {
    match value {
        Value::Array(elements) => {
            Value::array(elements.iter().map(|it| without_repeats(it, keeps_last)))
        }
        Value::Object(members) => {
            let is_kept = |&(index, (key, _)): &(usize, &(String, Value))| {
                !if keeps_last { &members[index + 1..] } else { &members[..index] }
                    .iter()
                    .any(|it| it.0 == *key)
            };
            Value::object(
                members
                    .iter()
                    .enumerate()
                    .filter(is_kept)
                    .map(|(_, (key, it))| (key, without_repeats(it, keeps_last))),
            )
        }
        scalar => scalar.clone(),
    }
}

/// Parses without the scanner. Only strings are left to `serde_json`.
pub fn parse(text: &[u8], max_depth: usize) -> Option<Value> {
    let text = str::from_utf8(text).ok()?;
    let mut parser = Parser(text.strip_prefix('\u{FEFF}').unwrap_or(text));
    let value = parser.value(max_depth)?;
    parser.space().is_empty().then_some(value)
}

struct Parser<'a>(&'a str);

impl<'a> Parser<'a> {
    fn space(&mut self) -> &'a str {
        self.0 = self.0.trim_start_matches([' ', '\t', '\r', '\n']);
        self.0
    }

    fn eat(&mut self, token: &str) -> bool {
        self.space().strip_prefix(token).map(|rest| self.0 = rest).is_some()
    }

    fn value(&mut self, levels: usize) -> Option<Value> {
        let words = [("null", Value::Null), ("true", true.into()), ("false", false.into())];
        if let Some((_, value)) = words.into_iter().find(|(word, _)| self.eat(word)) {
            Some(value)
        } else if self.eat("[") {
            let levels = levels.checked_sub(1)?;
            self.items("]", |parser| parser.value(levels)).map(Value::array)
        } else if self.eat("{") {
            let levels = levels.checked_sub(1)?;
            self.items("}", |parser| {
                Some((parser.string().filter(|_| parser.eat(":"))?, parser.value(levels)?))
            })
            .map(Value::object)
        } else if self.space().starts_with('"') {
            self.string().map(Value::from)
        } else {
            self.number()
        }
    }

    fn items<T>(&mut self, closer: &str, item: impl Fn(&mut Self) -> Option<T>) -> Option<Vec<T>> {
        let mut items = Vec::new();
        while !self.eat(closer) {
            (items.is_empty() || self.eat(",")).then_some(())?;
            items.push(item(self)?);
        }
        Some(items)
    }

    fn string(&mut self) -> Option<String> {
        let text = self.space();
        let mut strings = serde_json::Deserializer::from_str(text).into_iter();
        let string = strings.next()?.ok()?;
        self.0 = &text[strings.byte_offset()..];
        Some(string)
    }

    fn number(&mut self) -> Option<Value> {
        let rest =
            self.0.trim_start_matches(|it: char| it.is_ascii_digit() || "+-.eE".contains(it));
        let token = &self.0[..self.0.len() - rest.len()];
        let (whole, fraction, exponent) = split_number(token);
        let is_digits = |part: &str| !part.is_empty() && part.bytes().all(|it| it.is_ascii_digit());
        let is_number = is_digits(whole)
            && (whole == "0" || !whole.starts_with('0'))
            && fraction.is_none_or(is_digits)
            && exponent.is_none_or(|it| is_digits(it.strip_prefix(['+', '-']).unwrap_or(it)));
        self.0 = rest;
        is_number.then(|| schemaglot::value::Number::from_token(token.as_bytes()).into())
    }
}

fn split_number(token: &str) -> (&str, Option<&str>, Option<&str>) {
    fn split<'a>(text: &'a str, marks: &[char]) -> (&'a str, Option<&'a str>) {
        text.split_once(marks).map_or((text, None), |(left, right)| (left, Some(right)))
    }
    let (mantissa, exponent) = split(token.strip_prefix('-').unwrap_or(token), &['e', 'E']);
    let (whole, fraction) = split(mantissa, &['.']);
    (whole, fraction, exponent)
}

fn admits(schema: &Schema, id: NodeId, value: &Value, budget: &mut usize) -> bool {
    *budget = budget.saturating_sub(1);
    if *budget == 0 {
        return false;
    }
    let mut admits = |id, value: &Value| admits(schema, id, value, budget);
    match (schema[id].shape(), value) {
        (Shape::Kinds(kinds), _) => kinds.contains(value.kind()),
        (Shape::Constants(all), _) => all.values().iter().any(|it| is_constant(value, it)),
        (Shape::Interval(interval), Value::Number(number)) => admits_in_interval(interval, number),
        (Shape::Text(rule), Value::String(text)) => {
            admits_string(rule.form(), text)
                && is_within(text.chars().count(), rule.min_length(), rule.max_length())
                && rule.patterns().iter().all(|it| matches(it, text))
        }
        (Shape::List(list), Value::Array(elements)) => admits_array(list, elements, admits),
        (Shape::Record(record), Value::Object(members)) => admits_object(record, members, admits),
        (Shape::Union(union), Value::Object(members)) => {
            matches!(&members[..], [(key, value)] if union.tag(key).is_some_and(|tag| admits(tag.node(), value)))
        }
        (Shape::AnyOf(ids), _) => ids.iter().any(|&id| admits(id, value)),
        (Shape::Refined(refined), _) => {
            admits(refined.base(), value) && refined.refinement().check(value).is_ok()
        }
        (Shape::Tagged(tagged), _) => tagged.variants().iter().any(|it| admits(it.node(), value)),
        (Shape::AllOf(ids), _) => ids.iter().all(|&id| admits(id, value)),
        (Shape::ExactlyOne(ids), _) => ids.iter().filter(|&&id| admits(id, value)).count() == 1,
        (Shape::Not(id), _) => !admits(*id, value),
        (Shape::Conditional(it), _) => {
            let branch = if admits(it.condition(), value) { it.then() } else { it.otherwise() };
            admits(branch, value)
        }
        (Shape::Leftovers(it), _) if it.kind() == value.kind() => {
            let claims: Vec<&Claim> = it
                .claims()
                .iter()
                .filter(|it| it.0.is_none_or(|guard| admits(guard, value)))
                .map(|it| &it.1)
                .collect();
            let elements = value.as_array().into_iter().flatten().map(|it| ("", it));
            let mut parts = elements
                .chain(value.as_object().into_iter().flatten().map(|it| (&*it.0, &it.1)))
                .enumerate();
            parts.all(|(index, (key, part))| {
                claims.iter().any(|claim| match claim {
                    Claim::Keys(keys) => keys.iter().any(|it| it == key),
                    Claim::Matching(pattern) => matches(pattern, key),
                    Claim::First(count) => index < *count,
                    Claim::Fitting(id) => admits(*id, part),
                    _ => true,
                }) || admits(it.rest(), part)
            })
        }
        _ => false,
    }
}

/// Each occurrence of a repeated key must have the constant's value.
fn is_constant(value: &Value, constant: &Value) -> bool {
    match (value, constant) {
        (Value::Array(own), Value::Array(listed)) => {
            own.len() == listed.len() && own.iter().zip(listed).all(|(a, b)| is_constant(a, b))
        }
        (Value::Object(own), Value::Object(listed)) => {
            listed.keys().all(|key| own.contains_key(key))
                && own
                    .iter()
                    .all(|(key, it)| listed.get(key).is_some_and(|other| is_constant(it, other)))
        }
        _ => value == constant,
    }
}

fn admits_array(
    list: &List,
    elements: &[Value],
    mut admits: impl FnMut(NodeId, &Value) -> bool,
) -> bool {
    let is_new = |at: usize| !elements[..at].contains(&elements[at]);
    is_within(elements.len(), list.min_length(), list.max_length())
        && elements
            .iter()
            .enumerate()
            .all(|(at, it)| list.node_at(at).is_some_and(|id| admits(id, it)))
        && (!list.is_distinct() || (0..elements.len()).all(is_new))
        && list.contains().iter().all(|rule| {
            let count = elements.iter().filter(|it| admits(rule.node(), it)).count();
            is_within(count, rule.min_count(), rule.max_count())
        })
}

fn admits_object(
    record: &Record,
    members: &[(String, Value)],
    mut admits: impl FnMut(NodeId, &Value) -> bool,
) -> bool {
    let types_of = |key: &str| {
        let rules = record.key_rules().iter().filter(|rule| matches(&rule.0, key));
        let ruled = Vec::from_iter(rules.map(|rule| rule.1));
        match record.field(key) {
            Some(field) => vec![field.node()],
            None if !ruled.is_empty() => ruled,
            None => {
                Vec::from_iter(record.others().filter(|_| key.starts_with(record.key_prefix())))
            }
        }
    };
    is_within(members.len(), record.count().0, record.count().1)
        && record.required().all(|field| members.iter().any(|it| it.0 == field.name()))
        && members.iter().all(|(key, value)| {
            let types = types_of(key);
            !types.is_empty()
                && types.into_iter().all(|id| admits(id, value))
                && record.names().is_none_or(|names| admits(names, &key.into()))
        })
}

fn is_within(count: usize, min: u64, max: Option<u64>) -> bool {
    (min..=max.unwrap_or(u64::MAX)).contains(&(count as u64))
}

fn matches(pattern: &Pattern, text: &str) -> bool {
    pattern.matcher().matches(text) == Some(true)
}

fn admits_in_interval(interval: &Interval, number: &Number) -> bool {
    // The arithmetic has tests of its own. This leaves out the shortcut for small integers.
    let is_inside = |bound: Bound<&Number>, inward| match bound {
        Bound::Included(end) => [inward, Ordering::Equal].contains(&number.cmp(end)),
        Bound::Excluded(end) => number.cmp(end) == inward,
        Bound::Unbounded => true,
    };
    admits_number(interval, number.as_str())
        && is_inside(interval.min(), Ordering::Greater)
        && is_inside(interval.max(), Ordering::Less)
        && interval
            .steps()
            .iter()
            .all(|step| Interval::new(NumberForm::Any).with_step(step.clone()).contains(number))
}

fn admits_number(numbers: &Interval, token: &str) -> bool {
    let (whole, fraction, exponent) = split_number(token);
    if fraction.is_none() && exponent.is_none() {
        return numbers
            .literal_range()
            .is_none_or(|range| token.parse().is_ok_and(|value: i128| range.contains(&value)));
    }
    let digits = [whole, fraction.unwrap_or_default()].concat();
    let significant = digits.trim_end_matches('0').len();
    let exponent = exponent.map_or(0.0, |it| it.parse().unwrap_or(f64::NAN));
    match numbers.form() {
        NumberForm::Any => true,
        NumberForm::Whole => {
            significant == 0 || significant as f64 <= whole.len() as f64 + exponent
        }
        _ => false,
    }
}

fn admits_string(form: TextForm, text: &str) -> bool {
    match form {
        TextForm::Base64 => BASE64.decode(text).is_ok(),
        TextForm::Timestamp => Timestamp::parse(text).is_some_and(|it| it.zoned().is_some()),
        TextForm::UpperCaseTimestamp => {
            admits_string(TextForm::Timestamp, text) && !text.contains(['t', 'z'])
        }
        TextForm::TimestampOrLocal => Timestamp::parse(text).is_some(),
        _ => true,
    }
}
