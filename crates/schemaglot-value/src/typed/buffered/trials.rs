//! Reading a document again and again, to find the forms that its type takes.

use super::digits;
use super::guesses::{Form, Guess, Guesses, Native};
use super::refusals::Refusals;
use crate::typed::{Outcome, SerdeError};

/// How many combinations of sites are tried for a document that does not fit as text.
const MAX_COMBINATIONS: usize = 128;

/// Runs `read` until the forms in its buffers suit the types behind them.
#[inline]
pub(crate) fn settle<T>(mut read: impl FnMut(&mut Guesses) -> Outcome<T>) -> Outcome<T> {
    let mut guesses = Guesses::default();
    let (refusals_before, requests_before) = (Refusals::so_far(), digits::requests());
    let wants_digits = || digits::requests() != requests_before;
    let first = read(&mut guesses);
    if guesses.sites.is_empty() && !wants_digits() {
        return first;
    }
    let refusals = Refusals::since(refusals_before);
    let as_text = first.map(|value| Trial { value, refusals });
    let mut trials = Trials { read: &mut read, guesses };
    let settled = trials.settle_forms(as_text, refusals.wrong_forms > 0);
    if !wants_digits() {
        return settled;
    }
    drop(settled);
    trials.guesses.keeps_digits = true;
    digits::keeping(|| trials.run()).map(|trial| trial.value)
}

/// A value, and the errors that were swallowed on the way to it.
struct Trial<T> {
    value: T,
    refusals: Refusals,
}

struct Trials<'r, T> {
    read: &'r mut dyn FnMut(&mut Guesses) -> Outcome<T>,
    guesses: Guesses,
}

impl<T> Trials<'_, T> {
    fn run(&mut self) -> Outcome<Trial<T>> {
        let before = Refusals::so_far();
        let value = (self.read)(&mut self.guesses)?;
        Ok(Trial { value, refusals: Refusals::since(before) })
    }

    /// Runs with another form at one site, and then puts the old one back.
    fn run_with(&mut self, index: usize, form: Form) -> Option<Trial<T>> {
        let old = std::mem::replace(&mut self.guesses.sites[index].form, form);
        let trial = self.run().ok();
        self.guesses.sites[index].form = old;
        trial
    }

    fn settle_forms(&mut self, as_text: Outcome<Trial<T>>, met_wrong_form: bool) -> Outcome<T> {
        let has_times = self.guesses.sites.iter().any(|guess| guess.native == Native::Time);
        let mut best = as_text.or_else(|error| self.first_that_fits(error))?;
        if best.refusals.count > 0 && (met_wrong_form || has_times) {
            best = self.least_refused(best);
            best = self.with_nothing_dropped(best);
        }
        Ok(self.with_byte_buffers_filled(best).value)
    }

    /// A byte buffer takes text too, as its ASCII. Nothing else takes all three forms.
    fn with_byte_buffers_filled(&mut self, mut best: Trial<T>) -> Trial<T> {
        for index in 0..self.guesses.sites.len() {
            let Guess { native: Native::Bytes, form: Form::Text, .. } = self.guesses.sites[index]
            else {
                continue;
            };
            let count = best.refusals.count;
            if self.takes_sequence(index, count)
                && let Some(trial) = self.run_with(index, Form::Bytes)
                && trial.refusals.count == count
            {
                self.guesses.sites[index].form = Form::Bytes;
                best = trial;
            }
        }
        best
    }

    /// Whether a sequence at one site is taken, with `count` refusals elsewhere.
    fn takes_sequence(&mut self, index: usize, count: u64) -> bool {
        let Some(Trial { refusals, .. }) = self.run_with(index, Form::Sample) else { return false };
        if refusals.count != count {
            return false;
        }
        // Its own refusal may have cut the reading short, and so have taken the place of a later one.
        count == 0
            || self
                .run_with(index, Form::Unfit)
                .is_none_or(|unfit| unfit.refusals.fingerprint != refusals.fingerprint)
    }

    /// A flattened `Option` and an untagged enum swallow the error that a wrong form causes.
    fn least_refused(&mut self, mut best: Trial<T>) -> Trial<T> {
        let mut chosen = self.guesses.chosen();
        for bits in combinations(self.guesses.sites.len()) {
            if best.refusals.count == 0 {
                break;
            }
            self.guesses.choose(bits);
            if let Ok(trial) = self.run()
                && trial.refusals.count < best.refusals.count
            {
                (best, chosen) = (trial, bits);
            }
        }
        self.guesses.choose(chosen);
        best
    }

    /// The fewest refusals can mislead: a flattened `Option` gives `None` after one, where reading on
    /// would have met those of untagged enums. Mending one site can bring the type to the next.
    fn with_nothing_dropped(&mut self, mut best: Trial<T>) -> Trial<T> {
        for _ in 0..self.guesses.sites.len() {
            let before = self.guesses.chosen();
            for index in 0..self.guesses.sites.len() {
                if let Some(trial) = self.mend(index, best.refusals) {
                    best = trial;
                }
            }
            if self.guesses.chosen() == before {
                break;
            }
        }
        best
    }

    /// Gives a site its other form, if no type takes the present one and some type takes the other.
    fn mend(&mut self, index: usize, present: Refusals) -> Option<Trial<T>> {
        let Guess { native, form, .. } = self.guesses.sites[index];
        let other_form = match form {
            _ if present.count == 0 => return None,
            Form::Text => Form::of(native),
            Form::Elements => Form::Text,
            _ => return None,
        };
        let unfit = self.run_with(index, Form::Unfit)?.refusals;
        let is_refused = match native {
            Native::Bytes => unfit.fingerprint == present.fingerprint,
            // chrono has other words for a bad time than for a value that is no string.
            Native::Time => unfit.count == present.count,
        };
        if !is_refused {
            return None;
        }
        let trial = self.run_with(index, other_form)?;
        if trial.refusals.fingerprint == present.fingerprint {
            return None;
        }
        self.guesses.sites[index].form = other_form;
        Some(trial)
    }

    /// Tries sets of native sites, the smallest first. Getting further can bring more sites to light.
    fn first_that_fits(&mut self, mut error: SerdeError) -> Outcome<Trial<T>> {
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
    use super::super::guesses::MAX_SITES;
    use super::*;

    #[test]
    fn few_sites_get_every_combination_and_many_get_the_extremes() {
        assert_eq!(combinations(3), [0b1, 0b10, 0b100, 0b11, 0b101, 0b110, 0b111]);
        assert_eq!(combinations(7).len(), 127);
        let many = combinations(MAX_SITES + 2);
        assert!(many.len() < 2 * MAX_COMBINATIONS && many.contains(&(u64::MAX >> 2)));
    }
}
