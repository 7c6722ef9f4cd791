//! Types in words.

use schemaglot_value::text::{one_of, quote, shorten};
use schemaglot_value::{Kind, Kinds};

use crate::{NodeId, Schema, Shape, Strings};

/// An any-of with more alternatives than this is described by their kinds alone.
const MAX_ALTERNATIVES: usize = 8;

impl Schema {
    /// A type in a few words, such as `an integer or null`, to follow "expected".
    pub fn describe(&self, id: NodeId) -> String {
        self.describe_kinds(id, Kinds::ALL)
    }

    /// As [`describe`](Self::describe), leaving out alternatives that have none of `kinds`.
    pub fn describe_kinds(&self, id: NodeId, kinds: Kinds) -> String {
        let mut parts = Vec::new();
        let mut pending = vec![id];
        for _ in 0..4 * MAX_ALTERNATIVES {
            let Some(next) = pending.pop() else { return one_of(parts.into_iter()) };
            match self[next].shape() {
                _ if kinds != Kinds::ALL && self.kinds(next) & kinds == Kinds::NONE => {}
                Shape::AnyOf(all) | Shape::ExactlyOne(all) if all.len() > MAX_ALTERNATIVES => break,
                Shape::AnyOf(all) | Shape::ExactlyOne(all) => pending.extend(all.iter().rev()),
                Shape::AllOf(all) if !all.is_empty() => {
                    pending.extend(all.iter().min_by_key(|&&it| self.kinds(it).iter().count()));
                }
                Shape::Conditional(it) => pending.extend([it.otherwise(), it.then()]),
                Shape::Refined(refined) if self[next].name().is_none() => {
                    pending.push(refined.base());
                }
                _ => {
                    let part = self.describe_one(next);
                    if !parts.contains(&part) {
                        parts.push(part);
                    }
                }
            }
        }
        let kinds: Vec<Kind> = (self.kinds(id) & kinds).iter().collect();
        one_of(kinds.iter().map(Kind::to_string))
    }

    fn describe_one(&self, id: NodeId) -> String {
        let words = match self[id].shape() {
            Shape::Any
            | Shape::AnyOf(_)
            | Shape::AllOf(_)
            | Shape::ExactlyOne(_)
            | Shape::Conditional(_) => "any value",
            Shape::Not(_) => "a value that is not excluded",
            Shape::Truth(truth) => return truth.to_string(),
            Shape::Interval(interval) => return interval.to_string(),
            Shape::Text(text) => return text.to_string(),
            Shape::Leftovers(leftovers) => return leftovers.kind().to_string(),
            Shape::NonNull => "any value but null",
            Shape::Null => "null",
            Shape::Boolean => "a boolean",
            Shape::Number(numbers) => numbers.form().words(),
            Shape::String(Strings::Any) => "a string",
            Shape::String(Strings::Base64) => "a Base64 string",
            Shape::String(Strings::Timestamp | Strings::UpperCaseTimestamp) => {
                "an RFC 3339 timestamp"
            }
            Shape::String(Strings::TimestampOrLocal) => "an RFC 3339 timestamp or a local time",
            Shape::String(Strings::OneOf(choices)) => {
                return one_of(choices.iter().map(|choice| format!("\"{}\"", shorten(choice))));
            }
            Shape::List(_)
            | Shape::Tuple(_)
            | Shape::Sequence(_)
            | Shape::Distinct
            | Shape::Contains(_) => "an array",
            Shape::Record(_) | Shape::Tagged(_) | Shape::Dictionary(_) | Shape::Keys(_) => {
                "an object"
            }
            Shape::Union(_) => "an object with one tag",
            Shape::Refined(_) => {
                return format!("a valid {}", quote(self[id].name().unwrap_or("value")));
            }
        };
        words.to_owned()
    }
}
