//! Values that serde copies before it knows their type.
//!
//! Behind `flatten`, an inner tag or `untagged`, a value goes into a buffer, and the reader is
//! never told what it became. Yet Base64 must be text for a `String` and bytes for a `Vec<u8>`. So
//! [`settle`] reads the document again with other forms in the buffer, and sees which are taken.
//! A document with no native form in a buffer is read once.

mod digits;

use std::cell::Cell;

use chrono::NaiveDateTime;
use serde::de::value::SeqDeserializer;
use serde::de::{Deserializer, Visitor};

use super::Outcome;
use crate::{Timestamp, bytes};

pub(super) use digits::digits_of;

/// How many sites have a form of their own. Any more share the last of their sort.
const MAX_SITES: usize = 60;
/// How many combinations of sites are tried for a document that does not fit as text.
const MAX_COMBINATIONS: usize = 128;
/// A buffer takes 32 bytes for each element of a sequence, so a trial gets only this many.
const SAMPLE_BYTES: usize = 4096;

thread_local! {
    static REFUSALS: Cell<u64> = const { Cell::new(0) };
    static WRONG_FORMS: Cell<u64> = const { Cell::new(0) };
}

/// An untagged enum swallows its variants' errors. Their count shows which variant it took.
pub(super) fn count_refusal() {
    REFUSALS.set(REFUSALS.get() + 1);
}

/// Counts the refusals that another form might mend.
pub(super) fn count_wrong_form() {
    WRONG_FORMS.set(WRONG_FORMS.get() + 1);
}

/// A string that stands for something else.
#[non_exhaustive]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Native {
    /// Base64.
    Bytes,
    /// A timestamp that may be local.
    Time,
}

/// Names a place in a schema. All the values of one site are taken to have one Rust type.
pub type Site = u64;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Form {
    Text,
    Bytes,
    Sequence,
    /// The start of a `Sequence`.
    Sample,
    /// A local time as chrono reads it.
    FullTime,
}

/// The form in which each site goes into a buffer.
#[derive(Debug, Default)]
pub(crate) struct Guesses {
    sites: Vec<(Site, Native, Form)>,
    /// Whether floats that go into a buffer have their digits put aside.
    pub(crate) keeps_digits: bool,
}

impl Guesses {
    /// The text of a local time in the form that chrono reads, if it is not in that form.
    pub(crate) fn full_time(text: &str) -> Option<Timestamp> {
        let local = Timestamp::parse(text).filter(|time| time.zoned().is_none())?;
        text.parse::<NaiveDateTime>().is_err().then(|| local.naive().into())
    }

    /// Gives a string that has a native form to a buffer.
    pub(crate) fn visit<'de, V: Visitor<'de>>(
        &mut self,
        (site, native): (Site, Native),
        text: &str,
        visitor: V,
        as_text: impl FnOnce(V) -> Outcome<V::Value>,
    ) -> Outcome<V::Value> {
        if native == Native::Time {
            return match Self::full_time(text) {
                Some(full) if self.form(site, native) == Form::FullTime => {
                    visitor.visit_str(full.as_str())
                }
                _ => as_text(visitor),
            };
        }
        let data = || bytes::decode(text.as_bytes()).unwrap_or_default();
        let length = match self.form(site, native) {
            Form::Bytes => return visitor.visit_byte_buf(data()),
            Form::Sequence => usize::MAX,
            Form::Sample => SAMPLE_BYTES,
            Form::Text | Form::FullTime => return as_text(visitor),
        };
        SeqDeserializer::new(data().into_iter().take(length)).deserialize_any(visitor)
    }

    /// Notes that the number `token`, which is at `offset`, goes into a buffer as `float`.
    pub(crate) fn keep_digits(&self, token: &str, float: f64, offset: usize) {
        if self.keeps_digits {
            digits::keep(token, float, offset);
        }
    }

    /// Notes that the value which began at `offset` has been read to its end.
    #[inline(always)]
    pub(crate) fn finish_value(&self, offset: usize) {
        if self.keeps_digits {
            digits::narrow_to(offset);
        }
    }

    fn form(&mut self, site: Site, native: Native) -> Form {
        let site = match self.sites.iter().find(|it| (it.0, it.1) == (site, native)) {
            Some(&(.., form)) => return form,
            None if self.sites.len() < MAX_SITES => site,
            None => Site::MAX,
        };
        match self.sites.iter().find(|it| (it.0, it.1) == (site, native)) {
            Some(&(.., form)) => form,
            None => {
                self.sites.push((site, native, Form::Text));
                Form::Text
            }
        }
    }

    /// A bit for each site that is not text.
    fn chosen(&self) -> u64 {
        self.sites.iter().rev().fold(0, |bits, site| bits << 1 | u64::from(site.2 != Form::Text))
    }

    /// Makes the sites whose bits are set native, and the others text.
    fn choose(&mut self, bits: u64) {
        for (index, (_, native, form)) in self.sites.iter_mut().enumerate() {
            *form = match (bits >> index & 1, native) {
                (0, _) => Form::Text,
                (_, Native::Bytes) => Form::Sequence,
                (_, Native::Time) => Form::FullTime,
            };
        }
    }
}

/// Runs `read` until the forms in its buffers suit the types behind them.
#[inline]
pub(crate) fn settle<T>(mut read: impl FnMut(&mut Guesses) -> Outcome<T>) -> Outcome<T> {
    let mut guesses = Guesses::default();
    let before = (REFUSALS.get(), digits::requests(), WRONG_FORMS.get());
    let first = read(&mut guesses);
    if guesses.sites.is_empty() && digits::requests() == before.1 {
        return first;
    }
    let first = first.map(|value| (value, REFUSALS.get() - before.0));
    let mut trials = Trials { read: &mut read, guesses };
    let settled = trials.settle_forms(first, WRONG_FORMS.get() > before.2);
    if digits::requests() == before.1 {
        return settled;
    }
    drop(settled);
    trials.guesses.keeps_digits = true;
    digits::keeping(|| trials.run()).map(|(value, _)| value)
}

/// A value, and how many errors were swallowed on the way to it.
type Trial<T> = (T, u64);

struct Trials<'r, T> {
    read: &'r mut dyn FnMut(&mut Guesses) -> Outcome<T>,
    guesses: Guesses,
}

impl<T> Trials<'_, T> {
    fn run(&mut self) -> Outcome<Trial<T>> {
        let before = REFUSALS.get();
        (self.read)(&mut self.guesses).map(|value| (value, REFUSALS.get() - before))
    }

    fn settle_forms(&mut self, as_text: Outcome<Trial<T>>, met_wrong_form: bool) -> Outcome<T> {
        let has_times = self.guesses.sites.iter().any(|site| site.1 == Native::Time);
        let mut best = as_text.or_else(|error| self.first_that_fits(error))?;
        if best.1 > 0 && (met_wrong_form || has_times) {
            best = self.least_refused(best);
        }
        for index in 0..self.guesses.sites.len() {
            let (_, Native::Bytes, Form::Text) = self.guesses.sites[index] else { continue };
            let mut run_as = |form| {
                self.guesses.sites[index].2 = form;
                self.run().ok().filter(|trial| trial.1 == best.1)
            };
            // A byte buffer takes text too, as its ASCII. Nothing else takes all three forms.
            let better = run_as(Form::Sample).map(drop).and_then(|()| run_as(Form::Bytes));
            match better {
                Some(trial) => best = trial,
                None => self.guesses.sites[index].2 = Form::Text,
            }
        }
        Ok(best.0)
    }

    /// A flattened `Option` and an untagged enum swallow the error that a wrong form causes.
    fn least_refused(&mut self, mut best: Trial<T>) -> Trial<T> {
        let mut chosen = self.guesses.chosen();
        for bits in combinations(self.guesses.sites.len()) {
            if best.1 == 0 {
                break;
            }
            self.guesses.choose(bits);
            if let Some(trial) = self.run().ok().filter(|trial| trial.1 < best.1) {
                (best, chosen) = (trial, bits);
            }
        }
        self.guesses.choose(chosen);
        best
    }

    /// Tries sets of native sites, the smallest first. Getting further can bring more sites to light.
    fn first_that_fits(&mut self, mut error: super::SerdeError) -> Outcome<Trial<T>> {
        let mut known = 0;
        while known < self.guesses.sites.len() {
            known = self.guesses.sites.len();
            let mut furthest = 0;
            for bits in combinations(known) {
                self.guesses.choose(bits);
                match self.run() {
                    Ok(trial) => return Ok(trial),
                    Err(other) if other.supersedes(&error) => (error, furthest) = (other, bits),
                    Err(_) => {}
                }
            }
            self.guesses.choose(furthest);
        }
        Err(if known > 0 { error.suggesting_wrapper() } else { error })
    }
}

/// Non-empty sets of `count` things, as bits: the smallest, and then the largest.
fn combinations(count: usize) -> Vec<u64> {
    let all = (1 << count) - 1;
    let mut sets = vec![0_u64];
    let mut next = 0;
    while let Some(&set) = sets.get(next).filter(|_| sets.len() < MAX_COMBINATIONS / 2) {
        let above = (u64::BITS - set.leading_zeros()) as usize;
        sets.extend((above..count).map(|bit| set | 1 << bit));
        next += 1;
    }
    let large: Vec<u64> = sets.iter().rev().map(|set| all & !set).collect();
    for set in large {
        if !sets.contains(&set) {
            sets.push(set);
        }
    }
    sets.split_off(1)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn few_sites_get_every_combination_and_many_get_the_extremes() {
        assert_eq!(combinations(3), [0b1, 0b10, 0b100, 0b11, 0b101, 0b110, 0b111]);
        assert_eq!(combinations(7).len(), 127);
        let many = combinations(MAX_SITES + 2);
        assert!(many.len() < 2 * MAX_COMBINATIONS && many.contains(&(u64::MAX >> 2)));
    }
}
