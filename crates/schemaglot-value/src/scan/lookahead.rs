//! The usual tokens, read from the text at hand with no state but a slice.
//!
//! Nothing here refills or fails. A method that meets anything unusual, or the last bytes of the
//! window, gives `None`, and the caller goes back to the [`Scanner`] for that token. With no calls
//! and nothing in memory, a loop over these methods stays in registers.

use std::cell::Cell;
use std::hint::cold_path;

use super::kernel::{BLOCK, Block, Kernel};
use super::string::{escape_length, is_simple_escape};
use super::{Feed, Scanner};
use crate::Kind;

/// A place at or past the scanner's own, from which tokens can be tried at no risk.
///
/// Each method gives the place after what it has passed, or nothing if it meets anything unusual.
/// The scanner stays where it was until it is told to [catch up](Scanner::catch_up).
#[derive(Clone, Copy, Debug)]
pub struct Lookahead<'a, K> {
    pub(super) text: &'a [u8],
    pub(super) kernel: K,
    /// The widths for the container that it started in, and for the levels below.
    indents: &'a [Cell<u8>; LEVELS],
}

/// The width of the last white space at each depth. Deep levels share entries with shallow ones.
pub(super) type Indents = [Cell<u8>; INDENTS + LEVELS];
const LEVELS: usize = 16;
const INDENTS: usize = 16;

/// Where an [`Lookahead`] stood, without its borrow.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Mark {
    left: usize,
}

/// What is known of a number just from passing over it.
#[non_exhaustive]
#[derive(Clone, Copy, Debug)]
pub struct NumberShape {
    /// Whether it has neither a fraction nor an exponent.
    pub is_integer_literal: bool,
    /// Its bytes, with its sign.
    pub length: usize,
}

impl<F: Feed, K: Kernel> Scanner<F, K> {
    /// Looks ahead from here, in a container that is inside `depth` others.
    #[inline(always)]
    pub fn lookahead(&self, depth: usize) -> Lookahead<'_, K> {
        let indents =
            self.indents[depth % INDENTS..].first_chunk().expect("there are entries to spare");
        Lookahead { text: &self.feed.padded()[self.position..], kernel: self.kernel, indents }
    }

    /// Moves to where a lookahead has come.
    #[inline(always)]
    pub fn catch_up(&mut self, mark: Mark) {
        self.position = self.feed.padded().len() - mark.left;
    }
}

impl<'a, K: Kernel> Lookahead<'a, K> {
    /// This place, for [`Scanner::catch_up`].
    #[inline(always)]
    pub fn mark(self) -> Mark {
        Mark { left: self.text.len() }
    }

    /// Its kernel.
    #[inline(always)]
    pub fn kernel(self) -> K {
        self.kernel
    }

    /// The text from here to a later place.
    #[inline(always)]
    pub fn up_to(self, later: Self) -> &'a [u8] {
        &self.text[..self.text.len() - later.text.len()]
    }

    /// The next block and the byte after it.
    #[inline(always)]
    pub fn view(self) -> Option<&'a [u8; BLOCK + 1]> {
        self.text.first_chunk()
    }

    #[inline(always)]
    pub(super) fn block(self) -> Option<&'a Block> {
        self.text.first_chunk()
    }

    #[inline(always)]
    pub(super) fn after(self, count: usize) -> Option<Self> {
        Some(Self { text: self.text.get(count..)?, ..self })
    }

    /// Passes exactly these bytes.
    #[inline(always)]
    pub fn word<const N: usize>(self, word: &[u8; N]) -> Option<Self> {
        if self.text.first_chunk() == Some(word) { self.after(N) } else { None }
    }

    /// Passes `null`, `true` or `false`, and tells its kind. It takes no branch to tell them apart,
    /// so it is faster than [`word`](Self::word) where they are hard to predict.
    #[inline(always)]
    pub fn any_word(self) -> Option<(Self, Kind)> {
        let &[a, b, c, d, fifth] = self.text.first_chunk()?;
        let is = |word: &[u8; 4]| [a, b, c, d] == *word;
        let (is_null, is_false) = (is(b"null"), is(b"fals") & (fifth == b'e'));
        let after = self.after(4 + usize::from(is_false))?;
        let kind = if is_null { Kind::Null } else { Kind::Boolean };
        (u8::from(is_null) + u8::from(is(b"true")) + u8::from(is_false) == 1)
            .then_some((after, kind))
    }

    /// Passes a comma, and any white space as [`space`](Self::space) does.
    #[inline(always)]
    pub fn comma(self, level: usize) -> Option<Self> {
        match self.text {
            [b',', b'!'..=u8::MAX, ..] => self.after(1),
            [b',', _, ..] => Some(self.after(1)?.space(level)),
            _ => None,
        }
    }

    /// Passes any white space that lies in whole blocks. `level` is 0 before the container's
    /// closer, 1 before one of its parts, and so on down.
    #[inline(always)]
    pub fn space(mut self, level: usize) -> Self {
        while let Some(block @ [..=b' ', ..]) = self.block() {
            // Measuring makes the next token wait. Confirming a guess is a branch, which does not.
            let (spaces, indent) = (self.kernel.spaces(block), &self.indents[level]);
            let guess = usize::from(indent.get()) % BLOCK;
            if spaces.wrapping_add(1) << (BLOCK - 1 - guess) == 1 << (BLOCK - 1) {
                self.text = &self.text[guess..];
                break;
            }
            cold_path();
            let count = spaces.trailing_ones() as usize;
            indent.set(count as u8);
            self.text = &self.text[count..];
            if count < BLOCK {
                break;
            }
        }
        self
    }

    /// Passes the space that often follows a colon.
    #[inline(always)]
    pub fn blanks(mut self) -> Self {
        // An `if` would be compiled to arithmetic, which makes the next token wait.
        while let Some(after) = self.word(b" ") {
            self = after;
        }
        self
    }

    /// Passes a string whose opening quote comes next.
    #[inline(always)]
    pub fn string(self) -> Option<Self> {
        let mut rest = self.after(1)?;
        loop {
            let stops = self.kernel.string_stops(rest.block()?);
            if stops == 0 {
                rest = rest.after(BLOCK)?;
                continue;
            }
            rest = rest.after(stops.trailing_zeros() as usize)?;
            rest = match *rest.text {
                [b'"', ..] => return rest.after(1),
                [b'\\', letter, ..] if is_simple_escape(letter) => rest.after(2)?,
                _ => rest.after(escape_length(rest.text)?)?,
            };
        }
    }

    /// Passes a string that has no escapes, and gives its content.
    #[inline(always)]
    pub fn literal_string(self) -> Option<(Self, &'a [u8])> {
        let start = self.word(b"\"")?;
        let mut length = 0;
        loop {
            let stops = self.kernel.string_stops(start.after(length)?.block()?);
            length += stops.trailing_zeros() as usize;
            if stops != 0 {
                return Some((start.after(length)?.word(b"\"")?, &start.text[..length]));
            }
        }
    }

    /// Passes a well-formed number that ends within one block, if it is wanted.
    #[inline(always)]
    pub fn number(self, is_wanted: impl Fn(NumberShape) -> bool) -> Option<Self> {
        let view: &[u8; BLOCK] = self.text.first_chunk()?;
        let mut stops = u64::from(!self.kernel.digits(view));
        self.after(number_end(view, 0, &mut stops, &is_wanted)?)
    }

    /// As [`number`](Self::number), but it goes on over each comma and number that two blocks hold.
    /// With one mask for them all, no number waits for the one before it to be measured.
    #[inline(always)]
    pub fn numbers(
        self,
        count: &mut usize,
        is_wanted: impl Fn(NumberShape) -> bool,
    ) -> Option<Self> {
        let view: &[u8; 2 * BLOCK] = self.text.first_chunk()?;
        let (low, high) = (view.first_chunk()?, view.last_chunk()?);
        let mut stops =
            !(u64::from(self.kernel.digits(low)) | u64::from(self.kernel.digits(high)) << BLOCK);
        let mut end = number_end(view, 0, &mut stops, &is_wanted)?;
        *count += 1;
        while view.get(end) == Some(&b',') {
            stops &= stops.wrapping_sub(1);
            let Some(next) = number_end(view, end + 1, &mut stops, &is_wanted) else { break };
            (end, *count) = (next, *count + 1);
        }
        self.after(end)
    }
}

/// The end of the number at `start`, if that is inside `view` too. `stops` has a bit for each byte
/// from `start` on that is no digit, and loses those of the number.
#[inline(always)]
fn number_end<const N: usize>(
    view: &[u8; N],
    start: usize,
    stops: &mut u64,
    is_wanted: impl Fn(NumberShape) -> bool,
) -> Option<usize> {
    // Clearing the first bit whatever it is keeps the sign out of the way of the measuring.
    let first = start + usize::from(*view.get(start)? == b'-');
    *stops &= !(1 << start);
    let mut end = stops.trailing_zeros() as usize;
    if !matches!(view.get(first)?, b'1'..=b'9') && (view[first] != b'0' || end != first + 1) {
        return None;
    }
    let is_exponent = |byte: u8| byte | 0x20 == b'e';
    let finish = |is_integer_literal, end: usize| {
        is_wanted(NumberShape { is_integer_literal, length: end - start }).then_some(end)
    };
    // Passes some marks and the digits after them, of which there must be one.
    let mut digits_after = |marks: usize, at: usize| {
        (0..marks).for_each(|_| *stops &= stops.wrapping_sub(1));
        Some(stops.trailing_zeros() as usize).filter(|&end| end > at + marks)
    };
    if *view.get(end)? == b'.' {
        end = digits_after(1, end)?;
    } else if !is_exponent(view[end]) {
        return finish(true, end);
    }
    if is_exponent(*view.get(end)?) {
        cold_path();
        end = digits_after(1 + usize::from(matches!(view.get(end + 1)?, b'+' | b'-')), end)?;
        view.get(end)?;
    }
    finish(false, end)
}
