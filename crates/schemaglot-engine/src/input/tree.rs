//! A `serde_json::Value` as input.

use std::borrow::Cow;
use std::slice::Iter;

use schemaglot_value::scan::kernel::Portable;
use schemaglot_value::scan::{KeyDigest, Stop};
use schemaglot_value::{Kind, Location, SyntaxError};
use serde_json::Value as Json;
use serde_json::map::Iter as Members;

use super::{Fields, Input, Parts, Read, RunEnd};
use crate::program::{FieldRule, ObjectRule, PlainScalars, PlainValues, TagRule};

#[inline(always)]
fn kind_of(value: &Json) -> Kind {
    match value {
        Json::Null => Kind::Null,
        Json::Bool(_) => Kind::Boolean,
        Json::Number(_) => Kind::Number,
        Json::String(_) => Kind::String,
        Json::Array(_) => Kind::Array,
        Json::Object(_) => Kind::Object,
    }
}

/// Whether it is a scalar in one of `classes`, as far as that is cheap to see.
#[inline(always)]
fn is_in(value: &Json, classes: PlainScalars) -> bool {
    classes.has_kind(kind_of(value))
        || value.as_number().is_some_and(|number| match number.is_f64() {
            true => classes.has(PlainScalars::FRACTIONS),
            false => number.is_i64() && classes.has(PlainScalars::SMALL_INTEGERS),
        })
}

#[inline(always)]
fn elements_of(value: &Json) -> Option<Iter<'_, Json>> {
    value.as_array().map(|elements| elements.iter())
}

#[inline(always)]
fn members_of(value: &Json) -> Option<Members<'_>> {
    value.as_object().map(|members| members.iter())
}

/// Most maps sort their keys, so the guess is the next field by name.
#[inline(always)]
fn find_field<'r>(
    rule: &'r ObjectRule,
    key: &str,
    fields: &mut Fields<'_>,
) -> Option<&'r FieldRule> {
    #[inline(never)]
    fn look_up<'r>(rule: &'r ObjectRule, key: &str) -> Option<&'r FieldRule> {
        rule.by_digest(KeyDigest::of(key.as_bytes())).first().filter(|field| *field.name == *key)
    }
    let digest = KeyDigest::of(key.as_bytes());
    let field = match rule.by_rank(fields.next_by_name) {
        Some(field)
            if field.digest == digest
                && digest.has_same_middle(key.as_bytes(), field.name.as_bytes()) =>
        {
            field
        }
        _ => look_up(rule, key).inspect(|field| fields.next_by_name = field.rank as usize)?,
    };
    fields.next_by_name += 1;
    Some(field)
}

/// How many values are inside a value, if it is plain.
#[inline(always)]
fn plain_size(at: &Json, plain: PlainValues) -> Option<u64> {
    let Some(mut elements) = elements_of(at) else { return is_in(at, plain.scalars).then_some(0) };
    let length = elements.len();
    (plain.admits_length(length) && elements.all(|it| is_in(it, plain.elements)))
        .then_some(length as u64)
}

#[inline(never)]
fn entry_size(at: &Json, rule: &ObjectRule) -> Option<u64> {
    plain_size(at, rule.map_values()?.plain)
}

#[inline(always)]
fn record_size(at: &Json, rule: &ObjectRule) -> Option<u64> {
    let (mut fields, mut size) = (Fields::of(rule), 0);
    for (key, at) in members_of(at)? {
        let field = find_field(rule, key, &mut fields)?;
        size += 1 + plain_size(at, field.plain)?;
        fields.seen |= field.bit;
    }
    (fields.seen == rule.required_bits).then_some(size)
}

pub(crate) struct TreeInput<'v> {
    root: &'v Json,
    /// How many values come before the current one.
    offset: u64,
    text: Cow<'v, str>,
    failure: Option<SyntaxError>,
}

impl<'v> TreeInput<'v> {
    #[inline(always)]
    pub(crate) fn new(root: &'v Json) -> Self {
        Self { root, offset: 0, text: Cow::Borrowed(""), failure: None }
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
        rest: &mut Option<Iter<'v, Json>>,
        first: &'v Json,
        length: &mut usize,
        size: impl Fn(&'v Json, usize) -> Option<u64>,
    ) -> Option<&'v Json> {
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

    #[inline]
    fn text(&mut self, at: &'v Json) -> &[u8] {
        self.text = at.as_str().map_or_else(|| at.to_string().into(), Cow::from);
        self.text.as_bytes()
    }
}

impl<'v> Input for TreeInput<'v> {
    const IS_TEXT: bool = false;

    type At = &'v Json;
    type Member = (&'v String, &'v Json);

    type Elements = Option<Iter<'v, Json>>;
    type Members = Option<Members<'v>>;
    type Hold = ();
    type Kernel = Portable;

    fn kernel(&self) -> Portable {
        Portable::new()
    }

    fn begin(&mut self) -> Read<&'v Json> {
        Ok(self.root)
    }

    fn end(&mut self) -> Read {
        Ok(())
    }

    #[inline(always)]
    fn kind(&mut self, at: &'v Json) -> Read<Kind> {
        Ok(kind_of(at))
    }

    fn null(&mut self) -> Read {
        Ok(())
    }

    fn boolean(&mut self, at: &'v Json) -> Read<bool> {
        Ok(at.as_bool() == Some(true))
    }

    #[inline(always)]
    fn opens(&self, at: &'v Json, kind: Kind) -> bool {
        kind_of(at) == kind
    }

    fn number(&mut self, at: &'v Json) -> Read<&[u8]> {
        Ok(self.text(at))
    }

    #[inline(always)]
    fn plain_elements(
        &mut self,
        rest: &mut Self::Elements,
        at: &'v Json,
        parts: Parts<'_>,
        length: &mut usize,
    ) -> Option<&'v Json> {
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
    ) -> RunEnd<'r, Self::Member, &'v Json> {
        loop {
            let (key, at) = member;
            let size = match find_field(rule, key, fields) {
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

    fn peek_tag(&self, at: &'v Json, rule: &TagRule, _: usize) -> Option<&[u8]> {
        Some(at.get(&*rule.key)?.as_str()?.as_bytes())
    }

    #[inline(always)]
    fn skip_string(&mut self, _: &'v Json) -> Read {
        Ok(())
    }

    fn string(&mut self, at: &'v Json) -> Read<&[u8]> {
        Ok(self.text(at))
    }

    #[inline(always)]
    fn open_array(&mut self, at: &'v Json, _: usize) -> Read<(Self::Elements, Option<&'v Json>)> {
        let mut rest = elements_of(at);
        self.next_element(&mut rest).map(|first| (rest, first))
    }

    #[inline(always)]
    fn next_element(&mut self, rest: &mut Self::Elements) -> Read<Option<&'v Json>> {
        Ok(self.advance(rest))
    }

    #[inline(always)]
    fn open_object(
        &mut self,
        at: &'v Json,
        _: usize,
    ) -> Read<(Self::Members, Option<Self::Member>)> {
        let mut rest = members_of(at);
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
        self.text = key.into();
        Ok(self.text.as_bytes())
    }

    fn colon(&mut self) -> Read {
        Ok(())
    }

    fn value_of((_, value): Self::Member) -> &'v Json {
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
