//! The numbers and strings that a rule takes only after a look at their content.

use schemaglot_ir::NodeId;
use schemaglot_ir::{Interval, Numbers, Schema, Shape, Strings, Text};
use schemaglot_value::Kind;
use schemaglot_value::scan::as_text;

pub(crate) enum NumberRule {
    Form(Numbers),
    Within(Interval),
    Among(Box<[Interval]>),
}

impl NumberRule {
    /// The rule of an interval, or of a choice whose numbers are several nameless ones.
    pub(super) fn of(schema: &Schema, id: NodeId) -> Option<Self> {
        match schema[id].shape() {
            Shape::Interval(interval) => Some(Self::Within((**interval).clone())),
            Shape::AnyOf(all) => {
                let numbers = all.iter().filter(|&&it| schema.kinds(it).contains(Kind::Number));
                let interval = |&id: &NodeId| match schema[id].shape() {
                    Shape::Interval(it) if schema[id].name().is_none() => Some((**it).clone()),
                    _ => None,
                };
                numbers.clone().nth(1)?;
                numbers.map(interval).collect::<Option<_>>().map(Self::Among)
            }
            _ => None,
        }
    }

    #[inline]
    pub(crate) fn admits(&self, token: &[u8]) -> bool {
        match self {
            Self::Form(numbers) => numbers.admits(token),
            Self::Within(interval) => interval.admits(token),
            Self::Among(all) => all.iter().any(|it| it.admits(token)),
        }
    }
}

pub(crate) enum StringRule {
    Set(Strings),
    Text(Text),
}

impl StringRule {
    /// The rule of a node that takes only some strings. A choice among nameless lists is one list.
    pub(super) fn of(schema: &Schema, id: NodeId) -> Option<Self> {
        match schema[id].shape() {
            Shape::String(strings) if *strings != Strings::Any => Some(Self::Set(strings.clone())),
            Shape::Text(text) => Some(Self::Text(text.clone())),
            Shape::AnyOf(all) if all.len() > 1 => {
                let list = |&id: &NodeId| match schema[id].shape() {
                    Shape::String(Strings::OneOf(it))
                        if schema[id].name().is_none() && it.iter().len() == 1 =>
                    {
                        Some(it.iter())
                    }
                    _ => None,
                };
                let lists: Vec<_> = all.iter().map(list).collect::<Option<_>>()?;
                Some(Self::Set(Strings::OneOf(lists.into_iter().flatten().collect())))
            }
            _ => None,
        }
    }

    /// It gives nothing if a pattern gives up.
    #[inline]
    pub(crate) fn admits(&self, content: &[u8]) -> Option<bool> {
        match self {
            Self::Set(strings) => Some(strings.admits(content)),
            // A character has one to four bytes, so most lengths need no decoding.
            Self::Text(text)
                if text.patterns().is_empty()
                    && content.len().div_ceil(4) as u64 >= text.min_length()
                    && text.max_length().is_none_or(|max| content.len() as u64 <= max) =>
            {
                Some(true)
            }
            Self::Text(text) => text.admits(as_text(content)?),
        }
    }
}
