//! Passing the same containers again and again.
//!
//! Under a recursive schema, each level may skip all the levels inside it, which is quadratic. So
//! once that looks likely, the ends of containers are recorded.

use foldhash::HashMap;
use schemaglot_value::Kind;

use super::{Here, Outcome, Walk};
use crate::input::Input;

/// A container of less than this costs no more to skip again than to look up.
const WORTH_RECORDING: u64 = 64;
/// Inside fewer holds than this, a value is skipped only so many times.
const MANY_HOLDS: usize = 16;

#[derive(Default)]
pub(super) struct Skips {
    /// The end of what the outermost search for a tag has skipped.
    until: u64,
    /// How many more bytes the searches inside it may skip again before they record: twice its own.
    budget: u64,
    ends: HashMap<u64, u64>,
}

impl Skips {
    pub(super) fn reset(&mut self) {
        (self.until, self.budget) = (0, 0);
        self.forget_ends();
    }

    /// Starts a search for a tag, and tells whether it is inside no other.
    pub(super) fn begin_search(&mut self, start: u64) -> bool {
        let is_outermost = start >= self.until;
        if is_outermost {
            self.reset();
        }
        is_outermost
    }

    /// The outermost hold has ended at `offset`.
    pub(super) fn end_hold(&mut self, offset: u64) {
        if offset >= self.until {
            self.forget_ends();
        }
    }

    fn forget_ends(&mut self) {
        if !self.ends.is_empty() {
            self.ends = HashMap::default();
        }
    }
}

impl<I: Input> Walk<'_, I> {
    #[inline(always)]
    pub(super) fn is_in_many_holds(&self) -> bool {
        self.trials.peek().is_some_and(|trials| trials.holds >= MANY_HOLDS)
    }

    pub(super) fn skip_for_tag(&mut self, here: Here<I::At>, is_outermost: bool) -> Outcome {
        let start = self.input.offset();
        if !is_outermost && self.trials().skips.budget == 0 {
            return self.skip_recording(here);
        }
        self.skip(here)?;
        let end = self.input.offset();
        let skips = &mut self.trials().skips;
        if is_outermost {
            (skips.until, skips.budget) = (end, skips.budget + 2 * (end - start));
        } else {
            skips.budget = skips.budget.saturating_sub(end - start);
        }
        Ok(())
    }

    #[cold]
    pub(super) fn skip_recording(&mut self, here: Here<I::At>) -> Outcome {
        let (kind, start) = (self.input.kind(here.at)?, self.input.offset());
        if let Some(&end) = self.trials().skips.ends.get(&start) {
            self.input.seek(end);
            return Ok(());
        }
        match kind {
            Kind::Array => self.each_element(here, |walk, _, inner| walk.skip_recording(inner))?,
            Kind::Object => {
                self.each_member(here, |walk, _, _, inner| walk.skip_recording(inner))?
            }
            _ => return self.skip(here),
        }
        let end = self.input.offset();
        if end - start >= WORTH_RECORDING {
            self.trials().skips.ends.insert(start, end);
        }
        Ok(())
    }
}
