//! Runs of members and elements whose values are plain, read without leaving registers.
//!
//! This is where most of the time goes. A run refuses nothing: it passes what the slots accept
//! whole, and stops before anything else, which the walk then reads.
//!
//! A `level` counts containers from the one that the run is in, to predict their indentation.

use std::hint::cold_path;

use schemaglot_value::scan::kernel::Kernel;
use schemaglot_value::scan::{Ahead, Feed, KeyPattern, NumberShape, Scanner};

use super::{Fields, Parts, RunEnd};
use crate::program::{FieldRule, ObjectRule, Plain, PlainValues};

/// How many optional fields are tried in turn before a key is looked up.
const MAX_SKIPPED: usize = 3;

type End<'r> = RunEnd<'r, (), ()>;

#[cfg_attr(not(unoptimized), inline(always))]
pub(super) fn elements<F: Feed, K: Kernel>(
    scanner: &mut Scanner<F, K>,
    depth: usize,
    parts: Parts<'_>,
    length: &mut usize,
) -> Option<()> {
    let text = scanner.ahead(depth);
    let (text, unread) = match parts {
        Parts::List(plain) => each_element(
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

#[inline(always)]
fn each_element<'t, K: Kernel>(
    mut text: Ahead<'t, K>,
    length: &mut usize,
    level: usize,
    element: impl Fn(Ahead<'t, K>, usize) -> Option<Ahead<'t, K>>,
) -> (Ahead<'t, K>, Option<()>) {
    loop {
        let Some(after) = element(text, *length) else { return (text, Some(())) };
        *length += 1;
        let Some(next) = after.comma(level) else { return (after, None) };
        text = next;
    }
}

/// An element that is an object with its fields in order.
#[inline(always)]
fn record<'t, K: Kernel>(text: Ahead<'t, K>, rule: &ObjectRule) -> Option<Ahead<'t, K>> {
    let mut fields = Fields::of(rule);
    match members_in_order(text.word(b"{")?.space(2), &mut fields, 2) {
        (text, RunEnd::Gap) if fields.seen == rule.required_bits => text.space(1).word(b"}"),
        _ => None,
    }
}

#[cfg_attr(not(unoptimized), inline(always))]
pub(super) fn members<'r, F: Feed, K: Kernel>(
    scanner: &mut Scanner<F, K>,
    depth: usize,
    rule: &'r ObjectRule,
    fields: &mut Fields<'r>,
) -> End<'r> {
    let (text, end) = members_in_order(scanner.ahead(depth), fields, 1);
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
            let (text, end) = match rule.map_values() {
                Some(slot) => entries(scanner.ahead(depth), &slot.plain),
                None => members_in_any_order(scanner.ahead(depth), rule, fields),
            };
            scanner.catch_up(text.mark());
            end
        },
    );
    *fields = copy;
    end
}

/// Takes each key for the next field that is present, for as long as that holds.
#[inline(always)]
fn members_in_order<'t, 'r, K: Kernel>(
    text: Ahead<'t, K>,
    fields: &mut Fields<'r>,
    level: usize,
) -> (Ahead<'t, K>, End<'r>) {
    each_member(
        text,
        fields,
        level,
        #[inline(always)]
        |text, fields| {
            let mut later = fields.expected.clone();
            loop {
                let field = later.next()?;
                if let Some(after) = text.key(&field.pattern) {
                    fields.expected = later;
                    return Some((after, field));
                }
                cold_path();
                if field.bit != 0 || fields.expected.len() - later.len() > MAX_SKIPPED {
                    return None;
                }
            }
        },
    )
}

#[inline(always)]
fn members_in_any_order<'t, 'r, K: Kernel>(
    text: Ahead<'t, K>,
    rule: &'r ObjectRule,
    fields: &mut Fields<'r>,
) -> (Ahead<'t, K>, End<'r>) {
    each_member(
        text,
        fields,
        1,
        #[inline(always)]
        |text, fields| {
            let digest = text.peek_key()?;
            let (field, later) = rule.by_digest(digest).split_first()?;
            let after = text.peeked_key(digest, &field.pattern)?;
            fields.expected = later.iter();
            Some((after, field))
        },
    )
}

#[inline(always)]
fn each_member<'t, 'r, K: Kernel>(
    mut text: Ahead<'t, K>,
    fields: &mut Fields<'r>,
    level: usize,
    key: impl Fn(Ahead<'t, K>, &mut Fields<'r>) -> Option<(Ahead<'t, K>, &'r FieldRule)>,
) -> (Ahead<'t, K>, End<'r>) {
    loop {
        let Some((after_key, field)) = key(text, fields) else { return (text, RunEnd::Key(())) };
        text = after_key.blanks();
        let after = match value(text, &field.plain, level) {
            None => checked_scalar(text, field),
            plain => plain,
        };
        let Some(after) = after else {
            return (text, RunEnd::Value(field, ()));
        };
        fields.seen |= field.bit;
        let Some(next) = after.comma(level) else { return (after, RunEnd::Gap) };
        text = next;
    }
}

/// Listed strings, timestamps, patterns and ranges are too common to end a run for.
#[inline(always)]
fn checked_scalar<'t, K: Kernel>(text: Ahead<'t, K>, field: &FieldRule) -> Option<Ahead<'t, K>> {
    // They are not rare, but their calls must not cost the rest of the loop its registers.
    match (text.view()?[0], &field.strings, &field.numbers) {
        (b'"', Some(strings), _) => {
            cold_path();
            let (after, content) = text.literal_string()?;
            strings.admits(content)?.then_some(after)
        }
        (..=b'9', _, Some(numbers)) => {
            cold_path();
            let after = text.number(|_| true)?;
            numbers.admits(text.up_to(after)).then_some(after)
        }
        _ => None,
    }
}

/// The tag of the object that starts here, if only plain members come before it.
#[inline(always)]
pub(super) fn tag<'t, K: Kernel>(text: Ahead<'t, K>, key: &KeyPattern) -> Option<&'t [u8]> {
    let mut text = text.word(b"{")?.space(1);
    loop {
        if let Some(after) = text.key(key) {
            return Some(after.blanks().literal_string()?.1);
        }
        // A key with an escape might be the tag's.
        text =
            value(text.literal_string()?.0.word(b":")?.blanks(), &PlainValues::ALL, 1)?.comma(1)?;
    }
}

/// The members of a map.
#[inline(always)]
fn entries<'t, 'r, K: Kernel>(text: Ahead<'t, K>, plain: &PlainValues) -> (Ahead<'t, K>, End<'r>) {
    let (text, unread) = each_element(
        text,
        &mut 0,
        1,
        #[inline(always)]
        |text, _| {
            text.word(b"\"")?;
            value(text.string()?.word(b":")?.blanks(), plain, 1)
        },
    );
    (text, unread.map_or(RunEnd::Gap, RunEnd::Key))
}

#[inline(always)]
fn value<'t, K: Kernel>(
    text: Ahead<'t, K>,
    plain: &PlainValues,
    level: usize,
) -> Option<Ahead<'t, K>> {
    match text.view()?[0] {
        b'[' => list(text, plain, level),
        _ => scalar(text, plain.scalars),
    }
}

#[inline(always)]
fn list<'t, K: Kernel>(
    start: Ahead<'t, K>,
    plain: &PlainValues,
    level: usize,
) -> Option<Ahead<'t, K>> {
    let text = start.word(b"[")?.space(level + 1);
    if let Some(after) = text.word(b"]") {
        return plain.admits_length(0).then_some(after);
    }
    // Lists of numbers are common and long enough to deserve a loop with no other choice in it.
    let (mut length, classes) = (0, plain.elements);
    let (text, unread) = if classes.has(Plain::SMALL_INTEGERS)
        && !classes.has(Plain::NULL | Plain::BOOLEANS | Plain::STRINGS)
    {
        each_element(
            text,
            &mut length,
            level + 1,
            #[inline(always)]
            |text, _| text.number(is_in(classes)),
        )
    } else {
        each_element(
            text,
            &mut length,
            level + 1,
            #[inline(always)]
            |text, _| scalar(text, classes),
        )
    };
    if unread.is_none() && plain.admits_length(length) {
        text.space(level).word(b"]")
    } else {
        None
    }
}

#[inline(always)]
fn scalar<K: Kernel>(text: Ahead<'_, K>, classes: Plain) -> Option<Ahead<'_, K>> {
    // Ranges rather than a `match`, which would become a jump table and be predicted worse.
    let first = text.view()?[0];
    if first == b'"' {
        if classes.has(Plain::STRINGS) { text.string() } else { None }
    } else if first <= b'9' {
        if classes.has(Plain::SMALL_INTEGERS) { text.number(is_in(classes)) } else { None }
    } else if let Some(after) = text.word(b"null") {
        classes.has(Plain::NULL).then_some(after)
    } else if classes.has(Plain::BOOLEANS) {
        text.word(b"true").or(text.word(b"fals").and_then(|rest| rest.word(b"e")))
    } else {
        None
    }
}

/// The test for a number, given that `classes` has the small integers.
#[inline(always)]
fn is_in(classes: Plain) -> impl Fn(NumberShape) -> bool {
    move |shape| match shape.is_integer_literal {
        true => shape.length <= Plain::SMALL_LENGTH || classes.has(Plain::NUMBERS),
        false => classes.has(Plain::FRACTIONS),
    }
}
