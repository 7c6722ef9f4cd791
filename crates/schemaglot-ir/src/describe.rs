//! Types in words.

use schemaglot_value::text::{one_of, quote, show};
use schemaglot_value::{Kind, Kinds};

use crate::{NodeId, Schema, Shape};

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
                Shape::AllOf(all) => {
                    pending.extend(all.iter().min_by_key(|&&it| self.kinds(it).iter().count()));
                }
                Shape::Conditional(it) => pending.extend([it.otherwise(), it.then()]),
                Shape::Refined(refined) if self[next].name().is_none() => {
                    pending.push(refined.base());
                }
                _ => {
                    let part = self.describe_one(next, kinds);
                    if !parts.contains(&part) {
                        parts.push(part);
                    }
                }
            }
        }
        let kinds: Vec<Kind> = (self.kinds(id) & kinds).iter().collect();
        one_of(kinds.iter().map(Kind::to_string))
    }

    fn describe_one(&self, id: NodeId, kinds: Kinds) -> String {
        match self[id].shape() {
            Shape::Kinds(Kinds::NON_NULL) => "any value but null".to_owned(),
            Shape::Constants(constants) => {
                let values = constants.values().iter().filter(|it| kinds.contains(it.kind()));
                one_of(Vec::from_iter(values).into_iter().map(show))
            }
            Shape::Interval(interval) => interval.to_string(),
            Shape::Text(text) => text.to_string(),
            Shape::Union(_) => "an object with one tag".to_owned(),
            Shape::Not(_) => "a value that is not excluded".to_owned(),
            Shape::Refined(_) => format!("a valid {}", quote(self[id].name().unwrap_or("value"))),
            other => other.kind().map_or("any value".to_owned(), |kind| kind.to_string()),
        }
    }
}
