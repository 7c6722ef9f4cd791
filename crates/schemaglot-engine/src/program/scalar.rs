//! The numbers and strings that a rule takes only after a look at their content.

use foldhash::HashSet;
use schemaglot_ir::{
    Choices, Interval, NodeId, NumberForm, Numbers, Pattern, Schema, Strings, Text,
};
use schemaglot_value::Kind;
use schemaglot_value::scan::as_text;

use super::constants::{MIN_CONSTANTS, single_number};
use crate::canonical;

pub(crate) enum NumberRule {
    Form(Numbers),
    Within(Interval),
    Among(Among),
}

/// The numbers of any of some intervals. Those that have a single number are looked up.
#[derive(Default)]
pub(crate) struct Among {
    /// For a token that is written as an integer and fits.
    integers: HashSet<i64>,
    /// For any other token, by its canonical form.
    in_any_spelling: HashSet<Box<[u8]>>,
    ranges: Vec<Interval>,
}

impl Among {
    fn new(intervals: Vec<Interval>) -> Self {
        let (mut among, is_long) = (Self::default(), intervals.len() >= MIN_CONSTANTS);
        for interval in intervals {
            let Some(number) = single_number(&interval).filter(|_| is_long) else {
                among.ranges.push(interval);
                continue;
            };
            let is_taken = |whole: &i64| interval.admits(whole.to_string().as_bytes());
            among.integers.extend(number.to_i64().filter(is_taken));
            if interval.form() != NumberForm::IntegerLiteral {
                let form = canonical::number(number.as_str().as_bytes());
                among.in_any_spelling.extend(interval.contains(number).then(|| form.into()));
            } else if number.to_i64().is_none() {
                among.ranges.push(interval);
            }
        }
        among
    }

    fn admits(&self, token: &[u8]) -> bool {
        let is_listed = || match as_text(token).and_then(|text| text.parse::<i64>().ok()) {
            Some(whole) => self.integers.contains(&whole),
            None => self.in_any_spelling.contains(&*canonical::number(token)),
        };
        let has_list = !self.integers.is_empty() || !self.in_any_spelling.is_empty();
        has_list && is_listed() || self.ranges.iter().any(|interval| interval.admits(token))
    }
}

impl NumberRule {
    /// The rule of an interval, or of a choice whose numbers are several nameless ones.
    pub(super) fn of(schema: &Schema, id: NodeId) -> Option<Self> {
        if let Some(interval) = schema[id].shape().as_interval() {
            return Some(Self::Within(interval.clone()));
        }
        let all = schema[id].shape().as_any_of()?;
        let numbers =
            all.iter().filter(|&&alternative| schema.kinds(alternative).contains(Kind::Number));
        let interval = |&id: &NodeId| {
            schema[id].shape().as_interval().filter(|_| schema[id].name().is_none()).cloned()
        };
        numbers.clone().nth(1)?;
        numbers.map(interval).collect::<Option<_>>().map(Among::new).map(Self::Among)
    }

    /// The rule of a choice among these nodes, if each is an interval or a reference to one.
    pub(super) fn among(schema: &Schema, nodes: impl Iterator<Item = NodeId>) -> Option<Self> {
        let interval = |mut id: NodeId| {
            while let Some(&[only]) = schema[id].shape().as_any_of() {
                id = only;
            }
            schema[id].shape().as_interval().cloned()
        };
        Some(Self::Among(Among::new(nodes.map(interval).collect::<Option<_>>()?)))
    }

    #[inline]
    pub(crate) fn admits(&self, token: &[u8]) -> bool {
        match self {
            Self::Form(numbers) => numbers.admits(token),
            Self::Within(interval) => interval.admits(token),
            Self::Among(among) => among.admits(token),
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
            let listed = schema[id].shape().as_listed().filter(|list| list.iter().len() == 1)?;
            listed.get(0).filter(|_| schema[id].name().is_none())
        };
        let listed = all.iter().map(only_string).collect::<Option<_>>()?;
        Some(Self::Set(Strings::OneOf(listed)))
    }

    pub(crate) fn as_listed(&self) -> Option<&Choices> {
        if let Self::Set(Strings::OneOf(list)) = self { Some(list) } else { None }
    }

    pub(crate) fn may_give_up(&self) -> bool {
        let is_costly = |pattern: &Pattern| pattern.matcher().may_give_up();
        matches!(self, Self::Text(text) if text.patterns().iter().any(is_costly))
    }

    /// It gives nothing if a pattern gives up.
    #[inline]
    pub(crate) fn admits(&self, content: &[u8]) -> Option<bool> {
        match self {
            Self::Set(strings) => Some(strings.admits(content)),
            Self::Text(text) => {
                if !has_length(text, content) {
                    return Some(false);
                }
                for pattern in text.patterns() {
                    if !pattern.matcher().matches_bytes(content)? {
                        return Some(false);
                    }
                }
                Some(true)
            }
        }
    }
}

#[inline]
fn has_length(text: &Text, content: &[u8]) -> bool {
    // A character has one to four bytes, so most lengths need no decoding.
    let is_surely_within = content.len().div_ceil(4) as u64 >= text.min_length()
        && text.max_length().is_none_or(|max| content.len() as u64 <= max);
    is_surely_within || as_text(content).is_some_and(|content| text.admits_length(content))
}
