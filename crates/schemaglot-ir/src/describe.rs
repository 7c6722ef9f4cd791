//! Types in words.

use schemaglot_value::Kind;
use schemaglot_value::text::{one_of, quote, shorten};

use crate::{NodeId, NumberForm, Schema, Shape, Strings};

/// An any-of with more alternatives than this is described by their kinds alone.
const MAX_ALTERNATIVES: usize = 8;

impl Schema {
    /// A type in a few words, such as `an integer or null`, to follow "expected".
    pub fn describe(&self, id: NodeId) -> String {
        let mut parts = Vec::new();
        let mut pending = vec![id];
        for _ in 0..4 * MAX_ALTERNATIVES {
            let Some(next) = pending.pop() else { return one_of(parts.into_iter()) };
            match self[next].shape() {
                Shape::AnyOf(alternatives) if alternatives.len() > MAX_ALTERNATIVES => break,
                Shape::AnyOf(alternatives) => pending.extend(alternatives.iter().rev()),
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
        let kinds: Vec<Kind> = self.kinds(id).iter().collect();
        one_of(kinds.iter().map(Kind::to_string))
    }

    fn describe_one(&self, id: NodeId) -> String {
        let words = match self[id].shape() {
            Shape::Any | Shape::AnyOf(_) => "any value",
            Shape::NonNull => "any value but null",
            Shape::Null => "null",
            Shape::Boolean => "a boolean",
            Shape::Number(numbers) => match numbers.form() {
                NumberForm::Any => "a number",
                NumberForm::IntegerLiteral => "an integer",
                NumberForm::Whole => "a whole number",
            },
            Shape::String(Strings::Any) => "a string",
            Shape::String(Strings::Base64) => "a Base64 string",
            Shape::String(Strings::Timestamp) => "an RFC 3339 timestamp",
            Shape::String(Strings::TimestampOrLocal) => "an RFC 3339 timestamp or a local time",
            Shape::String(Strings::OneOf(choices)) => {
                return one_of(choices.iter().map(|choice| format!("\"{}\"", shorten(choice))));
            }
            Shape::List(_) | Shape::Tuple(_) => "an array",
            Shape::Record(_) => "an object",
            Shape::Union(_) => "an object with one tag",
            Shape::Refined(_) => {
                return format!("a valid {}", quote(self[id].name().unwrap_or("value")));
            }
        };
        words.to_owned()
    }
}
