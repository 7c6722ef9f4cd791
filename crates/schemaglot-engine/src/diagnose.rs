//! From a value that a rule has refused to the way in which it differs, and the place that says so.

use schemaglot_ir::{Aspect, Constant, Interval, NodeId, Numbers, Schema, Span, Strings};
use schemaglot_value::Kind;
use schemaglot_value::text::{Quoted, count, one_of, quote};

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
        let (expected, found) = (schema.describe(node), quoted(text));
        let (mismatch, aspect) = match rule {
            NumberRule::Form(numbers) => {
                match numbers.literal_range().filter(|_| Numbers::new(numbers.form()).admits(text))
                {
                    Some(range) => (
                        Self::NumberOutOfRange { min: *range.start(), max: *range.end(), found },
                        Aspect::Max,
                    ),
                    None => (Self::NotAnInteger { expected, found }, Aspect::Kinds),
                }
            }
            NumberRule::Among(_) => (Self::OutOfBounds { expected, found }, Aspect::Max),
            NumberRule::Within(interval) => {
                let bare = || Interval::new(interval.form());
                let step = interval
                    .steps()
                    .iter()
                    .position(|step| !bare().with_step(step.clone()).admits(text));
                match step {
                    _ if !bare().admits(text) => {
                        (Self::NotAnInteger { expected, found }, Aspect::Kinds)
                    }
                    _ if !bare().with_min(interval.min().cloned()).admits(text) => {
                        (Self::OutOfBounds { expected, found }, Aspect::Min)
                    }
                    Some(at) => (
                        Self::NotAMultiple { step: interval.steps()[at].as_str().into(), found },
                        Aspect::Step(at),
                    ),
                    None => (Self::OutOfBounds { expected, found }, Aspect::Max),
                }
            }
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
        let (expected, found) = (schema.describe(node), quoted(text));
        let mismatch = match rule {
            StringRule::Set(Strings::Base64) => Self::InvalidBase64(found),
            StringRule::Set(Strings::OneOf(choices)) => {
                let expected = one_of(
                    choices
                        .iter()
                        .map(|choice| format!("\"{}\"", schemaglot_value::text::shorten(choice))),
                );
                Self::UnlistedString { expected, found }
            }
            StringRule::Set(_) => Self::InvalidTimestamp { expected, found },
            StringRule::Text(rule) => {
                let unmatched = rule
                    .patterns()
                    .iter()
                    .find(|pattern| pattern.matcher().matches(&found) != Some(true));
                if let Some(pattern) = unmatched.filter(|_| rule.admits_length(&found)) {
                    return (
                        Self::UnmatchedString {
                            expected: pattern.description().to_string(),
                            found,
                        },
                        pattern.span(),
                    );
                }
                let (min, found) = (rule.min_length(), found.chars().count() as u64);
                let expected = Self::count_wanted(
                    min,
                    rule.max_length().unwrap_or(u64::MAX),
                    found,
                    "character",
                );
                let aspect = if found < min { Aspect::Min } else { Aspect::Max };
                return (Self::WrongStringLength { expected, found }, schema[node].span_of(aspect));
            }
        };
        (mismatch, None)
    }

    /// For a tag that is none of `tags`. `found` is its value, or its kind if it is a container.
    #[cold]
    pub(crate) fn of_tag(tags: &[Constant], found: Result<Constant, Kind>) -> Self {
        let expected = one_of(tags.iter().map(Constant::to_string));
        let is_listed = |kind| tags.iter().any(|tag| tag.kind() == kind);
        match found {
            Ok(Constant::String(text)) if tags.is_empty() || is_listed(Kind::String) => {
                Self::UnlistedString { expected, found: (*text).into() }
            }
            Ok(Constant::Number(number)) if is_listed(Kind::Number) => {
                Self::OutOfBounds { expected, found: number.as_str().into() }
            }
            Ok(Constant::Boolean(truth)) if is_listed(Kind::Boolean) => Self::WrongBoolean(!truth),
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
