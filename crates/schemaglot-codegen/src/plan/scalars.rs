//! The types of numbers, strings and booleans.

use std::collections::HashMap;
use std::ops::Bound;

use schemaglot::ir::{Interval, NodeId, NumberForm, Shape, TextForm};
use schemaglot::value::{Kind, with_stack};
use schemaglot::{Number, Value};

use super::Planner;
use crate::facts::{Facts, Listed, MAX_LISTED, can_be_spelt};
use crate::model::Type;

/// Rust's integers, from the narrowest, each with its range. That of `u128` is cut to what bounds hold.
const INTEGERS: [(&str, i128, i128); 10] = [
    ("u8", 0, u8::MAX as i128),
    ("i8", i8::MIN as i128, i8::MAX as i128),
    ("u16", 0, u16::MAX as i128),
    ("i16", i16::MIN as i128, i16::MAX as i128),
    ("u32", 0, u32::MAX as i128),
    ("i32", i32::MIN as i128, i32::MAX as i128),
    ("u64", 0, u64::MAX as i128),
    ("i64", i64::MIN as i128, i64::MAX as i128),
    ("u128", 0, i128::MAX),
    ("i128", i128::MIN, i128::MAX),
];

/// What is known of some numbers.
#[derive(Clone, Copy, Default)]
struct Range {
    is_whole: bool,
    /// Some must be written as integers, which a float would not do.
    has_literals: bool,
    min: Option<i128>,
    max: Option<i128>,
}

impl Range {
    fn of(interval: &Interval) -> Self {
        let has_literals = interval.form() == NumberForm::IntegerLiteral;
        let (min, max) = (end(interval.min(), 1), end(interval.max(), -1));
        let range = Self { is_whole: interval.form() != NumberForm::Any, has_literals, min, max };
        let (min, max) = interval
            .literal_range()
            .filter(|_| has_literals)
            .map(|it| (*it.start(), *it.end()))
            .unzip();
        range.and(Self { min, max, ..Self::default() })
    }

    fn only(number: &Number) -> Self {
        let end = end(Bound::Included(number), 0);
        Self { is_whole: number.is_whole(), has_literals: false, min: end, max: end }
    }

    fn and(self, other: Self) -> Self {
        let max = self.max.into_iter().chain(other.max).min();
        Self {
            is_whole: self.is_whole || other.is_whole,
            has_literals: self.has_literals || other.has_literals,
            min: self.min.max(other.min),
            max,
        }
    }

    fn or(self, other: Self) -> Self {
        let max = self.max.zip(other.max).map(|(left, right)| left.max(right));
        Self {
            is_whole: self.is_whole && other.is_whole,
            has_literals: self.has_literals || other.has_literals,
            min: self.min.min(other.min),
            max,
        }
    }
}

/// The scalars of one kind that get a variant each, and whether there are others.
pub(super) struct ScalarCases {
    pub(super) constants: Vec<Listed>,
    pub(super) has_others: bool,
}

/// The integer type that a `format` names.
fn integer_of_format(format: &str) -> Option<&'static str> {
    let (sign, bits) = match format.strip_prefix('u') {
        Some(rest) => ('u', rest.strip_prefix("int")?),
        None => ('i', format.strip_prefix("int")?),
    };
    let name = format!("{sign}{}", if bits.is_empty() { "64" } else { bits });
    INTEGERS.iter().map(|&(known, ..)| known).find(|&known| known == name)
}

/// The nearest integer on the inside of a bound, or else one near it on the outside.
fn end(bound: Bound<&Number>, inward: i128) -> Option<i128> {
    let (Bound::Included(number) | Bound::Excluded(number)) = bound else { return None };
    match number.to_i128() {
        Some(whole) if matches!(bound, Bound::Excluded(_)) => whole.checked_add(inward),
        Some(whole) => Some(whole),
        // The cast goes towards zero, and saturates.
        None => number.to_f64().map(|float| float as i128),
    }
}

impl Planner<'_> {
    /// Listed strings are variants. Listed numbers are if each has a title, and else just numbers.
    pub(super) fn scalar_cases(&self, facts: &Facts, kind: Kind) -> ScalarCases {
        let survey = self.survey;
        let (mut constants, mut has_others) = match (survey.listed(facts, kind), &facts.choices[..])
        {
            (Some(listed), _) => (listed, false),
            (None, &[choice]) => (survey.partly_listed(choice, kind).0, true),
            (None, _) => (Vec::new(), true),
        };
        let has_a_name = |(constant, alternative): &Listed| {
            let label =
                alternative.and_then(|id| survey.title_label(id).or(survey.definition_label(id)));
            kind == Kind::String || label.is_some() && can_be_spelt(constant)
        };
        if constants.is_empty() || constants.len() > MAX_LISTED || !constants.iter().all(has_a_name)
        {
            (constants, has_others) = (Vec::new(), true);
        }
        ScalarCases { constants, has_others }
    }

    pub(super) fn scalar(&self, facts: &Facts, kind: Kind) -> Type {
        let survey = self.survey;
        let format = facts.passed.iter().find_map(|&id| survey.annotation(id, "format")?.as_str());
        let mut texts = facts.leaves.iter().filter_map(|&id| survey.shape(id).as_text());
        let native = texts.find_map(|text| match text.form() {
            TextForm::Base64 => Some(("byte", "Base64")),
            TextForm::Timestamp | TextForm::UpperCaseTimestamp => Some(("date-time", "Timestamp")),
            TextForm::TimestampOrLocal => Some(("", "Timestamp")),
            _ => None,
        });
        let own = format
            .or(native.map(|(format, _)| format))
            .and_then(|it| self.options.format_types.get(it));
        match kind {
            Kind::Null => Type::Null,
            Kind::Boolean => Type::Given("bool"),
            _ if let Some(path) = own => Type::Path(path.clone()),
            Kind::Number => Type::Given(self.number(facts, format.unwrap_or_default())),
            _ => Type::Given(native.map_or("String", |(_, name)| name)),
        }
    }

    fn number(&self, facts: &Facts, format: &str) -> &'static str {
        let Range { is_whole, has_literals, min, max } = self.range(facts, &mut HashMap::new());
        let covers = |&&(_, least, most): &&(&str, i128, i128)| {
            min.is_none_or(|min| least <= min) && max.is_none_or(|max| max <= most)
        };
        let is_bounded =
            min.is_some() && max.is_some() && min > Some(i128::MIN) && max < Some(i128::MAX);
        match (is_whole, integer_of_format(format)) {
            (true, _) if is_bounded && self.options.has_exact_numbers() => {
                INTEGERS.iter().find(covers).map_or("Number", |it| it.0)
            }
            _ if self.options.has_exact_numbers() => "Number",
            (false, _) if has_literals => "Number",
            (false, _) if format == "float" => "f32",
            (false, _) => "f64",
            (true, Some(named)) => named,
            _ if is_bounded => INTEGERS.iter().find(covers).map_or("i128", |it| it.0),
            _ if min.is_some_and(|min| min >= 0) => "u64",
            _ => "i64",
        }
    }

    fn range(&self, facts: &Facts, known: &mut HashMap<NodeId, Range>) -> Range {
        let survey = self.survey;
        let mut range = Range::default();
        for &leaf in &facts.leaves {
            range = range.and(match survey.shape(leaf) {
                Shape::Interval(interval) => Range::of(interval),
                Shape::Constants(all) => {
                    let numbers = all.values().iter().filter_map(Value::as_number);
                    numbers.map(Range::only).reduce(Range::or).unwrap_or_default()
                }
                _ => Range::default(),
            });
        }
        for &choice in &facts.choices {
            if !known.contains_key(&choice) {
                let of = |id| with_stack(|| self.range(&survey.own_facts(id, Kind::Number), known));
                let either =
                    survey.alive(choice, Kind::Number).into_iter().map(of).reduce(Range::or);
                known.insert(choice, either.unwrap_or_default());
            }
            range = range.and(known[&choice]);
        }
        range
    }
}
