//! A validator that is too plain to be wrong: it parses to a tree, and then recurses.

use base64::Engine;
use base64::engine::{GeneralPurpose, GeneralPurposeConfig};
use schemaglot::ir::{NodeId, NumberForm, Numbers, Shape, Strings};
use schemaglot::value::Timestamp;
use schemaglot::{Schema, Value};

const BASE64: GeneralPurpose = GeneralPurpose::new(
    &base64::alphabet::STANDARD,
    GeneralPurposeConfig::new().with_decode_allow_trailing_bits(true),
);

/// The oracle backtracks, so it gives up after this many steps.
const FUEL: usize = 200_000;

/// Whether a text is valid, unless that takes too long to tell.
pub fn verdict(schema: &Schema, text: &[u8], max_depth: usize) -> Option<bool> {
    let Some(value) = parse(text, max_depth) else { return Some(false) };
    let mut fuel = FUEL;
    let is_valid = admits(schema, schema.root(), &value, &mut fuel);
    (fuel > 0).then_some(is_valid)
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

fn admits(schema: &Schema, id: NodeId, value: &Value, fuel: &mut usize) -> bool {
    *fuel = fuel.saturating_sub(1);
    if *fuel == 0 {
        return false;
    }
    let mut admits = |id, value: &Value| admits(schema, id, value, fuel);
    match (schema[id].shape(), value) {
        (Shape::Any, _) | (Shape::Null, Value::Null) | (Shape::Boolean, Value::Boolean(_)) => true,
        (Shape::NonNull, _) => *value != Value::Null,
        (Shape::Number(numbers), Value::Number(number)) => admits_number(numbers, number.as_str()),
        (Shape::String(strings), Value::String(text)) => admits_string(strings, text),
        (Shape::List(list), Value::Array(elements)) => {
            (list.min_length()..=list.max_length().unwrap_or(u64::MAX))
                .contains(&(elements.len() as u64))
                && elements.iter().all(|element| admits(list.element(), element))
        }
        (Shape::Tuple(ids), Value::Array(elements)) => {
            ids.len() == elements.len()
                && ids.iter().zip(elements).all(|(&id, element)| admits(id, element))
        }
        (Shape::Record(record), Value::Object(members)) => {
            record
                .fields()
                .iter()
                .all(|field| !field.is_required() || members.get(field.name()).is_some())
                && members
                    .iter()
                    .all(|(key, value)| record.node_for(key).is_some_and(|id| admits(id, value)))
        }
        (Shape::Union(union), Value::Object(members)) => {
            matches!(&members[..], [(key, value)] if union.tag(key).is_some_and(|tag| admits(tag.node(), value)))
        }
        (Shape::AnyOf(ids), _) => ids.iter().any(|&id| admits(id, value)),
        (Shape::Refined(refined), _) => {
            admits(refined.base(), value) && refined.refinement().check(value).is_ok()
        }
        _ => false,
    }
}

fn admits_number(numbers: &Numbers, token: &str) -> bool {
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

fn admits_string(strings: &Strings, text: &str) -> bool {
    match strings {
        Strings::OneOf(choices) => choices.iter().any(|choice| choice == text),
        Strings::Base64 => BASE64.decode(text).is_ok(),
        Strings::Timestamp => Timestamp::parse(text).is_some_and(|it| it.zoned().is_some()),
        Strings::TimestampOrLocal => Timestamp::parse(text).is_some(),
        _ => true,
    }
}
