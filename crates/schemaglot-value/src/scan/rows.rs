//! Rows of numbers, such as coordinates or a matrix, checked many at once.
//!
//! A mask has one bit for each byte. A mask of *places* has a bit where each row or number has come
//! to, and one shift or addition moves them all a step through the grammar. So no step waits for
//! the number before, and none branches on the text. Bits only move forwards, so whatever lies
//! before the first fault has been judged rightly.

use std::hint::cold_path;
use std::ops::RangeInclusive;

use super::Lookahead;
use super::kernel::{BLOCK, Block, Kernel};

type Mask = u128;
const WIDTH: usize = Mask::BITS as usize;

/// The rows that [`Lookahead::number_rows`] may pass. Integers of up to 15 digits always fit.
#[derive(Clone, Copy, Debug)]
pub struct RowShape {
    min: usize,
    max: usize,
    has_fractions: bool,
    has_long_integers: bool,
}

impl RowShape {
    /// Rows of one of these lengths, with neither fractions nor long integers.
    #[inline(always)]
    pub fn new(lengths: RangeInclusive<usize>) -> Self {
        let (min, max) = lengths.into_inner();
        Self { min, max, has_fractions: false, has_long_integers: false }
    }

    /// Sets whether a number may have a fraction.
    #[must_use]
    #[inline(always)]
    pub fn with_fractions(self, has_fractions: bool) -> Self {
        Self { has_fractions, ..self }
    }

    /// Sets whether a number may have any count of digits before its point.
    #[must_use]
    #[inline(always)]
    pub fn with_long_integers(self, has_long_integers: bool) -> Self {
        Self { has_long_integers, ..self }
    }
}

impl<K: Kernel> Lookahead<'_, K> {
    /// From the `[` of a row, passes as many rows as the next 128 bytes hold, and adds them to
    /// `count`. It ends just after a `]`, and gives nothing if it has passed no row or fewer bytes
    /// are at hand. It stops before a row that is empty or has an exponent, and may stop at white
    /// space.
    #[inline(always)]
    pub fn number_rows(self, count: &mut usize, shape: RowShape) -> Option<Self> {
        let text = self.text.first_chunk()?;
        let classes = Classes::of(self.kernel, text);
        let first_comma = (classes.commas as u64).trailing_zeros() as usize;
        // Compact text is spared the steps for white space. Should it have any, that is a fault.
        let faults = if text[first_comma + 1] > b' ' {
            classes.faults(shape)
        } else {
            let spaces = mask(
                text,
                #[inline(always)]
                |block| self.kernel.spaces(block),
            );
            Classes { spaces, ..classes }.faults(shape)
        };
        let mut closers = classes.closers;
        if faults != 0 {
            cold_path();
            closers &= !faults & (faults - 1);
        }
        let after = self.after(closers.checked_ilog2()? as usize + 1)?;
        *count += closers.count_ones() as usize;
        Some(after)
    }
}

struct Classes {
    digits: Mask,
    zeros: Mask,
    minuses: Mask,
    points: Mask,
    commas: Mask,
    openers: Mask,
    closers: Mask,
    spaces: Mask,
}

impl Classes {
    #[inline(always)]
    fn of(kernel: impl Kernel, text: &[u8; WIDTH]) -> Self {
        Self {
            digits: mask(
                text,
                #[inline(always)]
                |block| kernel.digits(block),
            ),
            spaces: 0,
            zeros: places_of(kernel, text, b'0'),
            minuses: places_of(kernel, text, b'-'),
            points: places_of(kernel, text, b'.'),
            commas: places_of(kernel, text, b','),
            openers: places_of(kernel, text, b'['),
            closers: places_of(kernel, text, b']'),
        }
    }

    /// Its first bit is in the first row that does not fit, or in the gap before that row.
    #[inline(always)]
    fn faults(&self, shape: RowShape) -> Mask {
        let gaps = self.next_token(self.closers);
        let mut faults = gaps & !self.commas;
        faults |= (1 | self.next_token(gaps)) & !self.openers;

        let inner_commas = self.commas & !gaps;
        let starts = self.next_token(self.openers | inner_commas);
        let first_digits = starts.wrapping_add(starts & self.minuses);
        faults |= first_digits & !self.digits | (first_digits & self.zeros) << 1 & self.digits;
        if !shape.has_long_integers {
            let sixteens = [1, 2, 4, 8].iter().fold(self.digits, |all, step| all & all >> step);
            faults |= first_digits & sixteens;
        }
        let mut ends = past(self.digits, first_digits);
        if shape.has_fractions {
            let fractions = (ends & self.points) << 1;
            faults |= fractions & !self.digits;
            ends = ends & !self.points | past(self.digits, fractions);
        }
        let delimiters = inner_commas | self.closers;
        if shape.min > 1 || shape.max < WIDTH {
            faults |= self.wrong_lengths(delimiters, shape);
        }
        faults | past(self.spaces, ends) & !delimiters
    }

    /// Where rows end too soon, or go on too long.
    #[inline(always)]
    fn wrong_lengths(&self, delimiters: Mask, shape: RowShape) -> Mask {
        let (mut places, mut faults, mut length) = (self.openers, 0, 0);
        while places != 0 && length < shape.max && (length + 1 < shape.min || shape.max < WIDTH) {
            (places, length) = (past(!delimiters, places << 1), length + 1);
            if length < shape.min {
                faults |= places & self.closers;
            }
            places &= !self.closers;
        }
        if length == shape.max { faults | places } else { faults }
    }

    #[inline(always)]
    fn next_token(&self, places: Mask) -> Mask {
        past(self.spaces, places << 1)
    }
}

/// Moves each place past the bytes of `class` that it stands at. The carry of the sum does that.
#[inline(always)]
fn past(class: Mask, places: Mask) -> Mask {
    class.wrapping_add(places) & !class
}

#[inline(always)]
fn places_of(kernel: impl Kernel, text: &[u8; WIDTH], byte: u8) -> Mask {
    mask(
        text,
        #[inline(always)]
        |block| kernel.equal(block, &[byte; BLOCK]),
    )
}

#[inline(always)]
fn mask(text: &[u8; WIDTH], class: impl Fn(&Block) -> u32) -> Mask {
    let mut mask = 0;
    for (index, block) in text.as_chunks().0.iter().enumerate() {
        mask |= Mask::from(class(block)) << (index * BLOCK);
    }
    mask
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;
    use crate::scan::kernel::{Baseline, Best, Portable};
    use crate::scan::{Scanner, SliceFeed};

    /// The end of the rows that are passed, and their count.
    fn passed(kernel: impl Kernel, text: &str, shape: RowShape) -> (usize, usize) {
        let padded = format!("{text}{:WIDTH$}", "");
        let scanner = Scanner::new(SliceFeed::whole(&padded), kernel);
        let (start, mut count) = (scanner.lookahead(0), 0);
        let end = start.number_rows(&mut count, shape).map_or(0, |after| start.up_to(after).len());
        (end, count)
    }

    /// The same, by asking `serde_json` about the text up to each closer.
    fn expected(text: &str, shape: RowShape) -> (usize, usize) {
        let first_comma = text.find(',').unwrap_or(64).min(64);
        let is_compact = text.as_bytes().get(first_comma + 1).is_some_and(|&it| it > b' ');
        let fitting = |end: usize| {
            let text = &text[..end];
            let rows: Vec<Vec<f64>> = serde_json::from_str(&format!("[{text}]")).ok()?;
            let is_short = |number: &str| number.split('.').next().is_some_and(|it| it.len() < 16);
            let mut numbers = text.split(|it: char| it != '.' && !it.is_ascii_digit());
            let fits = text.starts_with('[')
                && !text.contains('e')
                && !(is_compact && text.contains([' ', '\n']))
                && (shape.has_fractions || !text.contains('.'))
                && (shape.has_long_integers || numbers.all(is_short))
                && rows.iter().all(|row| (shape.min.max(1)..=shape.max).contains(&row.len()));
            fits.then_some((end, rows.len()))
        };
        let ends = text.match_indices(']').map(|(at, _)| at + 1).filter(|&end| end <= WIDTH);
        ends.rev().find_map(fitting).unwrap_or((0, 0))
    }

    /// Rows that are well formed, with one piece cut out or put in.
    fn rows() -> impl Strategy<Value = String> {
        let number = r"[ 
]{0,2}-?(0|[1-9][0-9]{0,2}|[1-9][0-9]{13,16})(\.[0-9]{1,9}){0,1} ?";
        let row = format!(r"\[({number},){{0,2}}{number}\]");
        let rows = prop::string::string_regex(&format!(r"({row} ?, ?){{1,7}}"));
        let rows = (rows.unwrap(), any::<bool>()).prop_map(|(text, is_compact)| {
            if is_compact { text.replace([' ', '\n'], "") } else { text }
        });
        (rows, any::<prop::sample::Index>(), 0..3_usize, r"[-0-2.,\[\] e+x]{0,2}").prop_map(
            |(mut text, at, cut, put)| {
                let at = at.index(text.len());
                text.replace_range(at..text.len().min(at + cut), &put);
                text
            },
        )
    }

    proptest! {
        #![proptest_config(ProptestConfig { cases: 3000, rng_seed: RngSeed::Fixed(1), ..Default::default() })]

        #[test]
        fn exactly_the_rows_that_fit_are_passed(text in rows()) {
            for lengths in [0..=usize::MAX, 2..=usize::MAX, 3..=usize::MAX, 2..=2, 1..=3, 0..=0] {
                for (fractions, long) in [(true, true), (true, false), (false, true)] {
                    let shape = RowShape::new(lengths.clone());
                    let shape = shape.with_fractions(fractions).with_long_integers(long);
                    let expected = expected(&text, shape);
                    prop_assert_eq!(passed(Portable, &text, shape), expected, "{:?}", shape);
                    prop_assert_eq!(passed(Baseline::new(), &text, shape), expected);
                    if let Some(best) = Best::detect() {
                        prop_assert_eq!(passed(best, &text, shape), expected);
                    }
                }
            }
        }
    }
}
