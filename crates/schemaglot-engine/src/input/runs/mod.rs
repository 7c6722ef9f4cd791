//! Runs: stretches of members or elements that are passed in one tight loop.
//!
//! This is where most of the time goes. A run keeps its place in registers, calls next to nothing,
//! and refuses nothing: it passes what it can see to be valid, and stops before anything else. The
//! walk reads that one value, with errors and refills, and then starts another run.
//!
//! A `level` counts containers from the one that the run is in, to predict their indentation.

pub(crate) mod nested;
pub(crate) mod values;

use std::hint::cold_path;
use std::ptr;

use schemaglot_value::scan::kernel::Kernel;
use schemaglot_value::scan::{Feed, KeyPattern, Lookahead, Mark, Scanner};

use super::{Fields, Parts, RunEnd};
use crate::program::{FieldRule, MAX_SKIPPED, ObjectRule, PlainValues, TagRule, Variant};
use values::{checked_value, each_element, each_row, value};

type End<'r> = RunEnd<'r, (), ()>;

#[cfg_attr(not(unoptimized), inline(always))]
pub(super) fn elements<F: Feed, K: Kernel>(
    scanner: &mut Scanner<F, K>,
    depth: usize,
    parts: Parts<'_>,
    length: &mut usize,
) -> Option<()> {
    let text = scanner.lookahead(depth);
    let (text, unread) = match parts {
        Parts::List(plain, Some(checked)) => each_element(
            text,
            length,
            1,
            #[inline(always)]
            |text, _| checked_value(text, &plain, Some(checked), 1),
        ),
        Parts::Variants(rule) => each_element(
            text,
            length,
            1,
            #[inline(always)]
            |text, _| variant(text, rule),
        ),
        Parts::List(plain, None)
            if K::HAS_VECTORS
                && let Some(shape) = plain.rows() =>
        {
            text.kernel().call(
                length,
                &mut (),
                (),
                #[inline(always)]
                move |length, (), ()| each_row(text, length, &plain, shape),
            )
        }
        Parts::List(plain, None) => each_element(
            text,
            length,
            1,
            #[inline(always)]
            |text, _| value(text, &plain, 1),
        ),
        Parts::Records(rule) => each_element(
            text,
            length,
            1,
            #[inline(always)]
            |text, _| record(text, rule),
        ),
        Parts::Tuple(slots) => each_element(
            text,
            length,
            1,
            #[inline(always)]
            |text, index| value(text, &slots.get(index)?.plain, 1),
        ),
    };
    scanner.catch_up(text.mark());
    unread
}

/// Passes the container that starts here, or else stays and gives `false`.
#[inline(always)]
pub(super) fn container<Focus: nested::Focus, F: Feed, K: Kernel>(
    scanner: &mut Scanner<F, K>,
    depth: usize,
) -> bool {
    let passed = nested::container::<Focus, K>(scanner.lookahead(depth), 0);
    let end = passed.map(|(after, _)| after.mark());
    end.map(|end| scanner.catch_up(end)).is_some()
}

/// An element that is an object with its fields in order.
#[inline(always)]
fn record<'t, K: Kernel>(text: Lookahead<'t, K>, rule: &ObjectRule) -> Option<Lookahead<'t, K>> {
    let mut fields = Fields::of(rule);
    match members_in_order(text.word(b"{")?.space(2), &mut fields, 2) {
        (text, RunEnd::Gap) if fields.seen == rule.required_bits => text.space(1).word(b"}"),
        _ => None,
    }
}

/// An element that is an object with its fields in order, and its tag anywhere among them.
#[inline(always)]
fn variant<'t, K: Kernel>(text: Lookahead<'t, K>, tags: &TagRule) -> Option<Lookahead<'t, K>> {
    let mut text = text.word(b"{")?.space(2);
    // This is a guess until the members have led to that very place.
    let tag_at = text.find_key(&tags.pattern)?;
    let (after_tag, tag) = tag_at.key(&tags.pattern)?.blanks().literal_string()?;
    let Variant { flat: Some(rule), .. } = tags.by_string.get(tag)? else { return None };
    let mut fields = Fields::of(rule);
    // A tag that is declared later is one more field in order.
    let mut tag_field = rule.fields.first().filter(|first| first.pattern.is_like(&tags.pattern));
    if tag_field.is_some() {
        fields.expected.next();
    }
    loop {
        let mut end = RunEnd::Key(());
        if let Some(field) = tag_field.take_if(|_| text.mark() == tag_at.mark()) {
            fields.seen |= field.bit;
            (text, end) = after_tag.comma(2).map_or((after_tag, RunEnd::Gap), |next| (next, end));
        }
        if matches!(end, RunEnd::Key(())) {
            (text, end) = members_in_order(text, &mut fields, 2);
        }
        match end {
            RunEnd::Gap if fields.seen == rule.required_bits => return text.space(1).word(b"}"),
            RunEnd::Key(()) if tag_field.is_some() && text.mark() == tag_at.mark() => {}
            _ => return None,
        }
    }
}

#[cfg_attr(not(unoptimized), inline(always))]
pub(super) fn members<'r, F: Feed, K: Kernel>(
    scanner: &mut Scanner<F, K>,
    depth: usize,
    rule: &'r ObjectRule,
    fields: &mut Fields<'r>,
    needs_keys: bool,
) -> End<'r> {
    let (text, end) = members_in_order(scanner.lookahead(depth), fields, 1);
    scanner.catch_up(text.mark());
    if !matches!(end, RunEnd::Key(())) {
        return end;
    }
    // A copy, so that the original never has an address.
    let mut copy = fields.clone();
    let end = scanner.kernel().call(
        scanner,
        &mut copy,
        rule,
        #[inline(always)]
        move |scanner, fields, rule| {
            let (text, mut key_at) = (scanner.lookahead(depth), scanner.lookahead(depth).mark());
            let (text, end) = match rule.map_values() {
                Some(field) => entries(text, field, fields, &mut key_at),
                None => members_in_any_order(text, rule, fields, &mut key_at),
            };
            let is_other =
                |field| rule.other_field.as_deref().is_some_and(|other| ptr::eq(other, field));
            let (mark, end) = match end {
                RunEnd::Value(field, ()) if needs_keys && is_other(field) => {
                    (key_at, RunEnd::Key(()))
                }
                end => (text.mark(), end),
            };
            scanner.catch_up(mark);
            end
        },
    );
    *fields = copy;
    end
}

/// Takes each key for the next field that is present, for as long as that holds.
#[inline(always)]
fn members_in_order<'t, 'r, K: Kernel>(
    text: Lookahead<'t, K>,
    fields: &mut Fields<'r>,
    level: usize,
) -> (Lookahead<'t, K>, End<'r>) {
    each_member(
        text,
        fields,
        level,
        #[inline(always)]
        |text, fields| {
            let (mut later, mut skipped) = (fields.expected.clone(), 0);
            loop {
                let field = later.next()?;
                if let Some(after) = text.key(&field.pattern) {
                    fields.expected = later;
                    return Some((after, field));
                }
                cold_path();
                if field.bit != 0 || skipped == MAX_SKIPPED {
                    return None;
                }
                skipped += 1;
            }
        },
    )
}

/// Looks each key up. `key_at` is left at the last undeclared one.
#[inline(always)]
fn members_in_any_order<'t, 'r, K: Kernel>(
    text: Lookahead<'t, K>,
    rule: &'r ObjectRule,
    fields: &mut Fields<'r>,
    key_at: &mut Mark,
) -> (Lookahead<'t, K>, End<'r>) {
    each_member(
        text,
        fields,
        1,
        #[inline(always)]
        |text, fields| {
            let digest = text.peek_key()?;
            if let Some((field, later)) = rule.by_digest(digest).split_first()
                && let Some(after) = text.peeked_key(digest, &field.pattern)
            {
                fields.expected = later.iter();
                return Some((after, field));
            }
            cold_path();
            *key_at = text.mark();
            let (after, key) = text.literal_string()?;
            Some((after.word(b":")?, rule.other_field_for(key)?))
        },
    )
}

/// The members of a map. `key_at` is left at the last key.
#[inline(always)]
fn entries<'t, 'r, K: Kernel>(
    text: Lookahead<'t, K>,
    field: &'r FieldRule,
    fields: &mut Fields<'r>,
    key_at: &mut Mark,
) -> (Lookahead<'t, K>, End<'r>) {
    each_member(
        text,
        fields,
        1,
        #[inline(always)]
        |text, _| {
            *key_at = text.mark();
            text.word(b"\"")?;
            Some((text.string()?.word(b":")?, field))
        },
    )
}

#[inline(always)]
fn each_member<'t, 'r, K: Kernel>(
    mut text: Lookahead<'t, K>,
    fields: &mut Fields<'r>,
    level: usize,
    mut key: impl FnMut(Lookahead<'t, K>, &mut Fields<'r>) -> Option<(Lookahead<'t, K>, &'r FieldRule)>,
) -> (Lookahead<'t, K>, End<'r>) {
    loop {
        let Some((after_key, field)) = key(text, fields) else { return (text, RunEnd::Key(())) };
        text = after_key.blanks();
        let Some(after) = checked_value(text, &field.plain, field.checked.as_deref(), level) else {
            return (text, RunEnd::Value(field, ()));
        };
        fields.seen |= field.bit;
        let Some(next) = after.comma(level) else { return (after, RunEnd::Gap) };
        text = next;
    }
}

/// The tag of the object that starts here, if only plain members come before it.
#[inline(always)]
pub(super) fn tag<'t, K: Kernel>(text: Lookahead<'t, K>, key: &KeyPattern) -> Option<&'t [u8]> {
    let mut text = text.word(b"{")?.space(1);
    loop {
        if let Some(after) = text.key(key) {
            let (_, tag) = after.blanks().literal_string()?;
            return Some(tag);
        }
        // A key with an escape might be the tag's.
        let (after_key, _) = text.literal_string()?;
        text = value(after_key.word(b":")?.blanks(), &PlainValues::ALL, 1)?.comma(1)?;
    }
}
