//! From a value that a rule has refused to the way in which it differs, and the place that says so.

use schemaglot_ir::{Aspect, Interval, NodeId, Schema, Span, Text, TextForm};
use schemaglot_value::text::{Quoted, count, one_of, quote, show};
use schemaglot_value::{Kind, Value};

use crate::Mismatch;
use crate::program::{NumberRule, ObjectRule, Presence, StringRule};

fn quoted(text: &[u8]) -> Quoted {
    String::from_utf8_lossy(text).as_ref().into()
}

impl Mismatch {
    #[cold]
    pub(crate) fn of_number<'s>(
        schema: &'s Schema,
        node: NodeId,
        rule: &NumberRule,
        text: &[u8],
    ) -> (Self, Option<&'s Span>) {
        let (expected, found) = (schema.describe_kinds(node, Kind::Number.into()), quoted(text));
        let NumberRule::Within(interval) = rule else {
            return (Self::OutOfBounds { expected, found }, None);
        };
        let bare = || Interval::new(interval.form());
        let step =
            interval.steps().iter().position(|it| !bare().with_step(it.clone()).admits(text));
        let (mismatch, aspect) = match (step, interval.literal_range()) {
            _ if !bare().admits(text) => (Self::NotAnInteger { expected, found }, Aspect::Kinds),
            (_, Some(range)) if !bare().with_literal_range(range.clone()).admits(text) => (
                Self::NumberOutOfRange { min: *range.start(), max: *range.end(), found },
                Aspect::Max,
            ),
            _ if !bare().with_min(interval.min().cloned()).admits(text) => {
                (Self::OutOfBounds { expected, found }, Aspect::Min)
            }
            (Some(at), _) => (
                Self::NotAMultiple { step: interval.steps()[at].as_str().into(), found },
                Aspect::Step(at),
            ),
            _ => (Self::OutOfBounds { expected, found }, Aspect::Max),
        };
        (mismatch, schema[node].span_of(aspect))
    }

    #[cold]
    pub(crate) fn of_string<'s>(
        schema: &'s Schema,
        node: NodeId,
        rule: &'s StringRule,
        text: &[u8],
    ) -> (Self, Option<&'s Span>) {
        let found = quoted(text);
        let rule = match rule {
            StringRule::Text(rule) => rule,
            StringRule::Listed(strings) => {
                let expected = one_of(strings.iter().map(|it| show(&it.into())));
                return (Self::UnlistedString { expected, found }, None);
            }
        };
        let unmatched =
            rule.patterns().iter().find(|it| it.matcher().matches(&found) != Some(true));
        let (mismatch, aspect) = match (rule.form(), unmatched) {
            (TextForm::Base64, _) if !rule.form().admits(text) => {
                (Self::InvalidBase64(found), Aspect::Form)
            }
            (form, _) if !form.admits(text) => {
                let expected = Text::new().with_form(form).to_string();
                (Self::InvalidTimestamp { expected, found }, Aspect::Form)
            }
            (_, Some(pattern)) if rule.admits_length(text) => {
                let expected = pattern.description().to_string();
                return (Self::UnmatchedString { expected, found }, pattern.span());
            }
            _ => {
                let (min, found) = (rule.min_length(), found.chars().count() as u64);
                let expected = Self::count_wanted(
                    min,
                    rule.max_length().unwrap_or(u64::MAX),
                    found,
                    "character",
                );
                (
                    Self::WrongStringLength { expected, found },
                    if found < min { Aspect::Min } else { Aspect::Max },
                )
            }
        };
        (mismatch, schema[node].span_of(aspect))
    }

    /// For a tag that is none of `tags`. `found` is its value, or its kind if it is a container.
    #[cold]
    pub(crate) fn of_tag(tags: &[Value], found: Result<Value, Kind>) -> Self {
        let expected = one_of(tags.iter().map(show));
        let is_listed = |kind| tags.iter().any(|tag| tag.kind() == kind);
        match found {
            Ok(Value::String(text)) if tags.is_empty() || is_listed(Kind::String) => {
                Self::UnlistedString { expected, found: text.as_str().into() }
            }
            Ok(Value::Number(number)) if is_listed(Kind::Number) => {
                Self::OutOfBounds { expected, found: number.as_str().into() }
            }
            Ok(Value::Boolean(truth)) if is_listed(Kind::Boolean) => Self::WrongBoolean(!truth),
            Ok(other) => Self::WrongType { expected, found: other.kind() },
            Err(found) => Self::WrongType { expected, found },
        }
    }

    /// The bound that `found` breaks, in words.
    pub(crate) fn count_wanted(min: u64, max: u64, found: u64, noun: &str) -> String {
        match found {
            _ if min == max => count(min, noun),
            _ if found < min => format!("at least {}", count(min, noun)),
            _ => format!("at most {}", count(max, noun)),
        }
    }

    #[cold]
    pub(crate) fn of_key(rule: &ObjectRule, key: &[u8]) -> Self {
        let found = quoted(key);
        if rule.is_union {
            let expected = one_of(rule.fields.iter().map(|tag| quote(&tag.name)));
            Self::UnknownTag { expected, found }
        } else if rule.others.is_some() {
            Self::MissingKeyPrefix { prefix: (*rule.key_prefix).into(), found }
        } else {
            Self::UnknownField(found)
        }
    }

    /// With help that says why the condition applies.
    pub(crate) fn of_presence(condition: &Presence, seen: u64) -> (Self, Option<String>) {
        let (culprit, reason) = condition.culprit(seen);
        let mismatch = match culprit {
            Presence::Has(key, _) => Self::MissingField((**key).into()),
            other => Self::WrongKeys(other.words()),
        };
        (mismatch, reason.map(|reason| format!("the schema asks for this since {reason}")))
    }
}
