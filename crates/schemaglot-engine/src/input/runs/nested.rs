//! Runs over a whole container that no rule speaks of, to pass it or to see that nothing in it repeats.
//!
//! Like every run they refuse nothing. Where one gives up, the walk reads the container as usual.

use schemaglot_value::scan::Lookahead;
use schemaglot_value::scan::kernel::Kernel;
use smallvec::SmallVec;

use super::values::scalar;
use crate::hashes::{all_differ, hash};
use crate::program::PlainValues;

/// How many levels of containers such a run goes into.
pub(crate) const MAX_LEVELS: usize = 8;

/// What a run looks at, besides the syntax.
pub(crate) trait Focus {
    /// Whether it gives up at an object whose keys may repeat.
    const KEYS: bool;
    /// Whether it hashes each value, so that equal values get equal hashes.
    const VALUES: bool;
}

pub(crate) struct SyntaxOnly;
pub(crate) struct RepeatedKeys;
/// As [`RepeatedKeys`], and it gives up if two elements of the outermost array may be equal.
pub(crate) struct EqualElements;

impl Focus for SyntaxOnly {
    const KEYS: bool = false;
    const VALUES: bool = false;
}

impl Focus for RepeatedKeys {
    const KEYS: bool = true;
    const VALUES: bool = false;
}

impl Focus for EqualElements {
    const KEYS: bool = true;
    const VALUES: bool = true;
}

type Hashes = SmallVec<[u64; 16]>;

/// The place after a value, and its hash. A collision only makes the run give up.
type Passed<'t, K> = Option<(Lookahead<'t, K>, u64)>;

/// Passes the array or the object that starts here.
#[inline(always)]
pub(super) fn container<'t, F: Focus, K: Kernel>(
    text: Lookahead<'t, K>,
    level: usize,
) -> Passed<'t, K> {
    (level < MAX_LEVELS).then_some(())?;
    text.kernel().call(
        &mut (),
        &mut (),
        level,
        #[inline(always)]
        move |(), (), level| match text.word(b"{") {
            Some(inside) => members::<F, K>(inside.space(level + 1), level),
            None => elements::<F, K>(text.word(b"[")?.space(level + 1), level),
        },
    )
}

#[inline(always)]
fn members<'t, F: Focus, K: Kernel>(mut text: Lookahead<'t, K>, level: usize) -> Passed<'t, K> {
    let (mut keys, mut sum) = (Hashes::new(), 0_u64);
    if let Some(after) = text.word(b"}") {
        return Some((after, sum));
    }
    loop {
        let (after_key, key) = text.literal_string()?;
        let (after, own) = value::<F, K>(after_key.word(b":")?.blanks(), level + 1)?;
        if F::KEYS {
            let key = hash(key);
            keys.push(key);
            // A sum does not depend on the order of the members.
            sum = if F::VALUES { sum.wrapping_add(hash((key, own))) } else { 0 };
        }
        let Some(next) = after.comma(level + 1) else {
            return Some((after.space(level).word(b"}")?, sum)).filter(|_| all_differ(&mut keys));
        };
        text = next;
    }
}

#[inline(always)]
fn elements<'t, F: Focus, K: Kernel>(mut text: Lookahead<'t, K>, level: usize) -> Passed<'t, K> {
    let (mut each, mut all) = (Hashes::new(), 1_u64);
    if let Some(after) = text.word(b"]") {
        return Some((after, all));
    }
    loop {
        let (after, own) = value::<F, K>(text, level + 1)?;
        match level {
            _ if !F::VALUES => {}
            0 => each.push(own),
            _ => all = hash((all, own)),
        }
        let Some(next) = after.comma(level + 1) else {
            return Some((after.space(level).word(b"]")?, all)).filter(|_| all_differ(&mut each));
        };
        text = next;
    }
}

#[inline(always)]
fn value<'t, F: Focus, K: Kernel>(text: Lookahead<'t, K>, level: usize) -> Passed<'t, K> {
    let first = text.view()?[0];
    if first == b'{' || first == b'[' {
        return container::<F, K>(text, level);
    }
    let after = scalar(text, PlainValues::ALL.scalars)?;
    if !F::VALUES {
        return Some((after, 0));
    }
    // Only if every value is in its plainest spelling do equal values have equal texts.
    let token = text.up_to(after);
    let is_plainest = match first {
        b'"' => memchr::memchr(b'\\', token).is_none(),
        b'-' | b'0'..=b'9' => token.iter().all(u8::is_ascii_digit),
        _ => true,
    };
    is_plainest.then(|| (after, hash(token)))
}
