//! The numbers and strings that a rule takes only after a look at their content.

use schemaglot_ir::NodeId;
use schemaglot_ir::{Interval, Numbers, Schema, Strings, Text};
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
        if let Some(interval) = schema[id].shape().as_interval() {
            return Some(Self::Within(interval.clone()));
        }
        let all = schema[id].shape().as_any_of()?;
        let numbers = all.iter().filter(|&&it| schema.kinds(it).contains(Kind::Number));
        let interval = |&id: &NodeId| {
            schema[id].shape().as_interval().filter(|_| schema[id].name().is_none()).cloned()
        };
        numbers.clone().nth(1)?;
        numbers.map(interval).collect::<Option<_>>().map(Self::Among)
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
        let shape = schema[id].shape();
        if let Some(strings) = shape.as_strings() {
            return (*strings != Strings::Any).then(|| Self::Set(strings.clone()));
        } else if let Some(text) = shape.as_text() {
            return Some(Self::Text(text.clone()));
        }
        let all = shape.as_any_of().filter(|all| all.len() > 1)?;
        let only_string = |&id: &NodeId| {
            let listed = schema[id].shape().as_listed().filter(|it| it.iter().len() == 1)?;
            listed.get(0).filter(|_| schema[id].name().is_none())
        };
        let listed = all.iter().map(only_string).collect::<Option<_>>()?;
        Some(Self::Set(Strings::OneOf(listed)))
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
