//! A value in memory as input.

use std::marker::PhantomData;

use schemaglot_value::scan::kernel::Portable;
use schemaglot_value::scan::{KeyDigest, Stop};
use schemaglot_value::{Kind, Location, SyntaxError};

use super::nested::{Focus, MAX_LEVELS};
use super::{Fields, Input, Parts, Read, RunEnd};
use crate::Tree;
use crate::program::{FieldRule, ObjectRule, PlainScalars, PlainValues, TagRule};

/// Whether it is a scalar in one of `classes`, as far as that is cheap to see.
#[inline(always)]
fn is_in<'v>(value: impl Tree<'v>, classes: PlainScalars) -> bool {
    let Some(kind) = value.kind() else { return false };
    classes.has_kind(kind) || kind == Kind::Number && classes.has_numbers(value.number_class())
}

/// The field of a key, unless only the walk can find it. Maps keep their keys in many orders, so it
/// makes no guess.
#[inline(always)]
fn find_field<'r>(rule: &'r ObjectRule, key: &str) -> Option<&'r FieldRule> {
    let digest = KeyDigest::of(key.as_bytes());
    rule.by_digest(digest).first().filter(|field| {
        field.digest == digest && digest.has_same_middle(key.as_bytes(), field.name.as_bytes())
    })
}

/// How many values are inside a value, if it is plain.
#[inline(always)]
fn plain_size<'v>(at: impl Tree<'v>, plain: PlainValues) -> Option<u64> {
    let Some(mut elements) = at.elements() else { return is_in(at, plain.scalars).then_some(0) };
    let length = elements.len();
    (plain.admits_length(length) && elements.all(|element| is_in(element, plain.elements)))
        .then_some(length as u64)
}

/// How many values are inside a container, if all of it is JSON and it has no more than these levels.
pub(crate) fn size_of_json<'v, T: Tree<'v>>(container: T, levels: usize) -> Option<u64> {
    let (levels, mut size) = (levels.checked_sub(1)?, 0);
    let part = |value: T| match value.kind()? {
        Kind::Array | Kind::Object => Some(1 + size_of_json(value, levels)?),
        _ => Some(1),
    };
    if let Some(members) = container.members() {
        for (key, value) in members {
            size += T::key_text(key).and_then(|_| part(value))?;
        }
    } else {
        for element in container.elements()? {
            size += part(element)?;
        }
    }
    Some(size)
}

#[inline(never)]
fn entry_size<'v>(at: impl Tree<'v>, rule: &ObjectRule) -> Option<u64> {
    plain_size(at, rule.map_values()?.plain)
}

#[inline(always)]
fn record_size<'v, T: Tree<'v>>(at: T, rule: &ObjectRule) -> Option<u64> {
    let (mut seen, mut size) = (0, 0);
    for (key, at) in at.members()? {
        let field = find_field(rule, T::key_text(key)?)?;
        size += 1 + plain_size(at, field.plain)?;
        seen |= field.bit;
    }
    (seen == rule.required_bits).then_some(size)
}

pub(crate) struct TreeInput<'v, T> {
    root: T,
    /// How many values come before the current one.
    offset: u64,
    /// The text of the last number.
    number: String,
    lifetime: PhantomData<&'v ()>,
    failure: Option<SyntaxError>,
}

impl<'v, T: Tree<'v>> TreeInput<'v, T> {
    #[inline(always)]
    pub(crate) fn new(root: T) -> Self {
        Self { root, offset: 0, number: String::new(), lifetime: PhantomData, failure: None }
    }

    #[inline(always)]
    fn advance<Items: Iterator>(&mut self, items: &mut Option<Items>) -> Option<Items::Item> {
        let item = items.as_mut()?.next()?;
        self.offset += 1;
        Some(item)
    }

    #[inline(never)]
    fn run(
        &mut self,
        rest: &mut Option<T::Elements>,
        first: T,
        length: &mut usize,
        size: impl Fn(T, usize) -> Option<u64>,
    ) -> Option<T> {
        let Some(mut elements) = rest.take() else { return Some(first) };
        let (mut at, mut index, mut inner) = (first, *length, 0);
        let unread = loop {
            let Some(size) = size(at, index) else { break Some(at) };
            (index, inner) = (index + 1, inner + size);
            let Some(next) = elements.next() else { break None };
            at = next;
        };
        self.offset += inner + (index - *length - usize::from(unread.is_none())) as u64;
        (*length, *rest) = (index, Some(elements));
        unread
    }

    #[cold]
    fn refuse(&mut self, what: String) -> Stop {
        self.fail(SyntaxError::NotJson(what.into()))
    }
}

impl<'v, T: Tree<'v>> Input for TreeInput<'v, T> {
    const IS_TEXT: bool = false;

    type At = T;
    type Member = (T::Key, T);

    type Elements = Option<T::Elements>;
    type Members = Option<T::Members>;
    type Hold = ();
    type Kernel = Portable;

    fn kernel(&self) -> Portable {
        Portable::new()
    }

    fn begin(&mut self) -> Read<T> {
        Ok(self.root)
    }

    fn end(&mut self) -> Read {
        Ok(())
    }

    #[inline(always)]
    fn kind(&mut self, at: T) -> Read<Kind> {
        at.kind().ok_or_else(|| self.refuse(at.describe()))
    }

    fn null(&mut self) -> Read {
        Ok(())
    }

    fn boolean(&mut self, at: T) -> Read<bool> {
        Ok(at.is_true())
    }

    #[inline(always)]
    fn opens(&self, at: T, kind: Kind) -> bool {
        at.kind() == Some(kind)
    }

    fn number(&mut self, at: T) -> Read<&[u8]> {
        self.number.clear();
        at.write_number(&mut self.number);
        Ok(self.number.as_bytes())
    }

    #[inline(always)]
    fn plain_elements(
        &mut self,
        rest: &mut Self::Elements,
        at: T,
        parts: Parts<'_>,
        length: &mut usize,
    ) -> Option<T> {
        match parts {
            Parts::List(plain, _) => self.run(
                rest,
                at,
                length,
                #[inline(always)]
                move |at, _| plain_size(at, plain),
            ),
            Parts::Records(rule) => self.run(
                rest,
                at,
                length,
                #[inline(always)]
                move |at, _| record_size(at, rule),
            ),
            Parts::Variants(_) => Some(at),
            Parts::Tuple(slots) => {
                self.run(rest, at, length, |at, index| plain_size(at, slots.get(index)?.plain))
            }
        }
    }

    #[inline(always)]
    fn plain_members<'r>(
        &mut self,
        rest: &mut Self::Members,
        mut member: Self::Member,
        rule: &'r ObjectRule,
        fields: &mut Fields<'r>,
        _: bool,
    ) -> RunEnd<'r, Self::Member, T> {
        loop {
            let (key, at) = member;
            let Some(key) = T::key_text(key) else { return RunEnd::Key(member) };
            let size = match find_field(rule, key) {
                Some(field) => {
                    let Some(size) = plain_size(at, field.plain) else {
                        return RunEnd::Value(field, at);
                    };
                    fields.seen |= field.bit;
                    size
                }
                None => {
                    let Some(size) = entry_size(at, rule) else { return RunEnd::Key(member) };
                    size
                }
            };
            self.offset += size;
            let Some(next) = self.advance(rest) else { return RunEnd::Gap };
            member = next;
        }
    }

    fn plain_container<F: Focus>(&mut self, at: T, _: usize) -> bool {
        let size = if F::KEYS { None } else { size_of_json(at, MAX_LEVELS) };
        size.map(|size| self.offset += size).is_some()
    }

    fn peek_tag(&self, at: T, rule: &TagRule, _: usize) -> Option<&[u8]> {
        Some(at.get(&rule.key)?.as_str()?.as_bytes())
    }

    #[inline(always)]
    fn skip_string(&mut self, _: T) -> Read {
        Ok(())
    }

    fn string(&mut self, at: T) -> Read<&[u8]> {
        Ok(at.as_str().unwrap_or_default().as_bytes())
    }

    #[inline(always)]
    fn open_array(&mut self, at: T, _: usize) -> Read<(Self::Elements, Option<T>)> {
        let mut rest = at.elements();
        self.next_element(&mut rest).map(|first| (rest, first))
    }

    #[inline(always)]
    fn next_element(&mut self, rest: &mut Self::Elements) -> Read<Option<T>> {
        Ok(self.advance(rest))
    }

    #[inline(always)]
    fn open_object(&mut self, at: T, _: usize) -> Read<(Self::Members, Option<Self::Member>)> {
        let mut rest = at.members();
        self.next_member(&mut rest).map(|first| (rest, first))
    }

    #[inline(always)]
    fn next_member(&mut self, rest: &mut Self::Members) -> Read<Option<Self::Member>> {
        Ok(self.advance(rest))
    }

    fn begin_key(&mut self) -> Read {
        Ok(())
    }

    fn key(&mut self, (key, _): Self::Member) -> Read<&[u8]> {
        T::key_text(key)
            .map(str::as_bytes)
            .ok_or_else(|| self.refuse("a key that is not text".to_owned()))
    }

    fn colon(&mut self) -> Read {
        Ok(())
    }

    fn value_of((_, value): Self::Member) -> T {
        value
    }

    fn offset(&self) -> u64 {
        self.offset
    }

    fn hold(&mut self) {}

    fn release(&mut self, (): ()) {}

    fn seek(&mut self, offset: u64) {
        self.offset = offset;
    }

    fn fail(&mut self, error: SyntaxError) -> Stop {
        self.failure = Some(error);
        Stop
    }

    fn take_failure(&mut self) -> std::io::Result<(SyntaxError, Option<Location>)> {
        Ok((self.failure.take().expect("a `Stop` comes with a failure"), None))
    }
}
