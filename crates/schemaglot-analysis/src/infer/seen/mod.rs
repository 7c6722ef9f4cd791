//! What has been seen at one place in the documents.

mod objects;
mod shrink;

use std::collections::BTreeMap;

use schemaglot_engine::value::scan::Tokens;
use schemaglot_engine::value::{Kind, Kinds, Timestamp};

pub(super) use objects::{Cluster, Objects, USUAL_TAGS};

/// Whatever lies deeper is any value.
const MAX_DEPTH: usize = 48;
/// More strings than these, or longer ones, are no enumeration and no tag.
const MAX_LISTED: usize = 32;
const MAX_LISTED_BYTES: usize = 48;

#[derive(Clone, Default)]
pub(crate) struct Seen {
    pub(super) is_too_deep: bool,
    pub(super) has_null: bool,
    pub(super) has_boolean: bool,
    /// The widest of its numbers.
    pub(super) numbers: Option<Width>,
    pub(super) strings: SeenStrings,
    /// The elements of its arrays.
    pub(super) elements: Option<Box<Seen>>,
    pub(super) objects: Option<Box<Objects>>,
}

/// Each has the numbers of those before it.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Width {
    Integer32,
    Integer64,
    Integer,
    Any,
}

#[derive(Clone, Default)]
pub(crate) struct SeenStrings {
    pub(super) count: u64,
    pub(super) has_other_than_timestamps: bool,
    has_too_many: bool,
    /// How often each has come.
    distinct: BTreeMap<String, u64>,
}

impl Width {
    fn of(number: &str) -> Self {
        match number.parse::<i64>() {
            Ok(small) if i32::try_from(small).is_ok() => Self::Integer32,
            Ok(_) => Self::Integer64,
            Err(_) if number.contains(['.', 'e', 'E']) => Self::Any,
            Err(_) => Self::Integer,
        }
    }
}

fn is_timestamp(text: &str) -> bool {
    !text.contains(['t', 'z', ' ']) && Timestamp::parse(text).is_some_and(|it| it.zoned().is_some())
}

impl SeenStrings {
    fn add(&mut self, text: &str) {
        self.count += 1;
        self.has_other_than_timestamps = self.has_other_than_timestamps || !is_timestamp(text);
        self.list(text, 1);
    }

    fn list(&mut self, text: &str, times: u64) {
        if self.has_too_many {
            return;
        } else if let Some(count) = self.distinct.get_mut(text) {
            *count += times;
            return;
        }
        self.distinct.insert(text.to_owned(), times);
        // A lone surrogate comes out as a replacement character, and is not that string.
        let is_odd = text.len() > MAX_LISTED_BYTES || text.contains(char::REPLACEMENT_CHARACTER);
        if is_odd || self.distinct.len() > MAX_LISTED {
            (self.has_too_many, self.distinct) = (true, BTreeMap::new());
        }
    }

    /// The different strings, if they are few and short.
    pub(super) fn listed(&self) -> Option<&BTreeMap<String, u64>> {
        (!self.has_too_many).then_some(&self.distinct)
    }

    fn merge(&mut self, other: Self) {
        self.count += other.count;
        self.has_other_than_timestamps |= other.has_other_than_timestamps;
        self.has_too_many |= other.has_too_many;
        other.distinct.iter().for_each(|(text, &times)| self.list(text, times));
    }
}

impl Seen {
    /// Reads the next value of a well-formed text.
    pub(super) fn add(&mut self, tokens: &mut Tokens<'_>, depth: usize, fields_left: &mut usize) {
        match tokens.kind() {
            _ if depth > MAX_DEPTH => {
                self.is_too_deep = true;
                tokens.skip();
            }
            kind @ (Kind::Null | Kind::Boolean) => {
                *(if kind == Kind::Null { &mut self.has_null } else { &mut self.has_boolean }) =
                    true;
                tokens.skip();
            }
            Kind::Number => self.numbers = self.numbers.max(Some(Width::of(tokens.number()))),
            Kind::String => self.strings.add(tokens.string().content(&mut String::new())),
            Kind::Array => {
                let elements = self.elements.get_or_insert_default();
                tokens.at += 1;
                while tokens.has_part() {
                    elements.add(tokens, depth + 1, fields_left);
                }
                tokens.at += 1;
            }
            Kind::Object => {
                self.objects.get_or_insert_default().add(tokens, depth + 1, fields_left);
                tokens.at += 1;
            }
        }
    }

    pub(super) fn merge(&mut self, other: Self) {
        self.is_too_deep |= other.is_too_deep;
        self.has_null |= other.has_null;
        self.has_boolean |= other.has_boolean;
        self.numbers = self.numbers.max(other.numbers);
        self.strings.merge(other.strings);
        if let Some(elements) = other.elements {
            self.elements.get_or_insert_default().merge(*elements);
        }
        if let Some(objects) = other.objects {
            self.objects.get_or_insert_default().merge(*objects);
        }
    }

    /// Its kinds other than null.
    pub(super) fn kinds(&self) -> Kinds {
        let seen = [
            (Kind::Boolean, self.has_boolean),
            (Kind::Number, self.numbers.is_some()),
            (Kind::String, self.strings.count > 0),
            (Kind::Array, self.elements.is_some()),
            (Kind::Object, self.objects.is_some()),
        ];
        seen.into_iter().filter_map(|(kind, is_seen)| is_seen.then_some(kind)).collect()
    }
}
