//! The values that a run passes: scalars, and lists of them.

use std::hint::cold_path;

use schemaglot_value::scan::kernel::Kernel;
use schemaglot_value::scan::{Lookahead, NumberShape, RowShape};

use crate::program::{Checked, PlainScalars, PlainValues, StringLists};

/// A longer list of distinct strings is left to the walk, which does not compare them two by two.
const MAX_DISTINCT: usize = 16;
/// Once this many rows on end have had to be read alone, the rest of their list is likely to be too.
const MAX_MISSED_ROWS: usize = 2;

#[inline(always)]
pub(super) fn each_element<'t, K: Kernel>(
    mut text: Lookahead<'t, K>,
    length: &mut usize,
    level: usize,
    mut element: impl FnMut(Lookahead<'t, K>, usize) -> Option<Lookahead<'t, K>>,
) -> (Lookahead<'t, K>, Option<()>) {
    loop {
        let Some(after) = element(text, *length) else { return (text, Some(())) };
        *length += 1;
        let Some(next) = after.comma(level) else { return (after, None) };
        text = next;
    }
}

/// Elements that are lists of numbers, several at a time where that can be done.
#[inline(always)]
pub(super) fn each_row<'t, K: Kernel>(
    text: Lookahead<'t, K>,
    length: &mut usize,
    plain: &PlainValues,
    shape: RowShape,
) -> (Lookahead<'t, K>, Option<()>) {
    let (mut steps, mut missed) = (0, 0);
    each_element(
        text,
        &mut steps,
        1,
        #[inline(always)]
        |text, _| {
            if missed < MAX_MISSED_ROWS
                && let Some(after) = text.number_rows(length, shape)
            {
                missed = 0;
                return Some(after);
            }
            missed += 1;
            value(text, plain, 1).inspect(|_| *length += 1)
        },
    )
}

#[inline(always)]
pub(super) fn checked_value<'t, K: Kernel>(
    text: Lookahead<'t, K>,
    plain: &PlainValues,
    checked: Option<&Checked>,
    level: usize,
) -> Option<Lookahead<'t, K>> {
    if let Some(after) = value(text, plain, level) {
        return Some(after);
    }
    let checked = checked?;
    // They are not rare, but their calls must not cost the rest of the loop its registers.
    cold_path();
    match text.view()?[0] {
        b'"' => {
            let (after, content) = text.literal_string()?;
            checked.strings.admit(content).then_some(after)
        }
        b'[' => text.kernel().call(
            &mut (),
            &mut (),
            checked.lists.as_ref()?,
            #[inline(always)]
            move |(), (), rule| string_list(text, rule, level),
        ),
        _ => {
            let after = text.number(|_| true)?;
            checked.numbers.as_ref()?.admits(text.up_to(after)).then_some(after)
        }
    }
}

#[inline(always)]
fn string_list<'t, K: Kernel>(
    start: Lookahead<'t, K>,
    rule: &StringLists,
    level: usize,
) -> Option<Lookahead<'t, K>> {
    let text = start.word(b"[")?.space(level + 1);
    let (mut length, mut earlier) = (0, [&[][..]; MAX_DISTINCT]);
    let (text, unread) = each_element(
        text,
        &mut length,
        level + 1,
        #[inline(always)]
        |text, index| {
            let (after, content) = text.literal_string()?;
            if rule.is_distinct {
                *earlier.get_mut(index)? = content;
                (!earlier[..index].contains(&content)).then_some(())?;
            }
            rule.element.as_ref().is_none_or(|strings| strings.admit(content)).then_some(after)
        },
    );
    ((unread.is_none() || length == 0) && (rule.min..=rule.max).contains(&(length as u64)))
        .then_some(())?;
    text.space(level).word(b"]")
}

#[inline(always)]
pub(super) fn value<'t, K: Kernel>(
    text: Lookahead<'t, K>,
    plain: &PlainValues,
    level: usize,
) -> Option<Lookahead<'t, K>> {
    match text.view()?[0] {
        b'[' => list(text, plain, level),
        _ => scalar(text, plain.scalars),
    }
}

#[inline(always)]
pub(crate) fn list<'t, K: Kernel>(
    start: Lookahead<'t, K>,
    plain: &PlainValues,
    level: usize,
) -> Option<Lookahead<'t, K>> {
    let text = start.word(b"[")?.space(level + 1);
    if let Some(after) = text.word(b"]") {
        return plain.admits_length(0).then_some(after);
    }
    // Lists of numbers are common and long enough to deserve a loop with no other choice in it.
    let (mut length, classes) = (0, plain.elements);
    let (text, unread) = if classes.are_only_numbers() {
        let mut rows = 0;
        each_element(
            text,
            &mut rows,
            level + 1,
            #[inline(always)]
            |text, _| text.numbers(&mut length, is_in(classes)),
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
pub(crate) fn scalar<K: Kernel>(
    text: Lookahead<'_, K>,
    classes: PlainScalars,
) -> Option<Lookahead<'_, K>> {
    // Ranges rather than a `match`, which would become a jump table and be predicted worse.
    let first = text.view()?[0];
    if first == b'"' {
        if classes.has(PlainScalars::STRINGS) { text.string() } else { None }
    } else if first <= b'9' {
        if classes.has(PlainScalars::SMALL_INTEGERS) { text.number(is_in(classes)) } else { None }
    } else if let Some(after) = text.word(b"null") {
        classes.has(PlainScalars::NULL).then_some(after)
    } else if classes.has(PlainScalars::BOOLEANS) {
        text.word(b"true").or(text.word(b"fals").and_then(|rest| rest.word(b"e")))
    } else {
        None
    }
}

/// The test for a number, given that `classes` has the small integers.
#[inline(always)]
fn is_in(classes: PlainScalars) -> impl Fn(NumberShape) -> bool {
    move |shape| match shape.is_integer_literal {
        true => shape.length <= PlainScalars::SMALL_LENGTH || classes.has(PlainScalars::NUMBERS),
        false => classes.has(PlainScalars::FRACTIONS),
    }
}
