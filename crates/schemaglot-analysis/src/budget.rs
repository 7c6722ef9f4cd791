//! The one count of a tool's work.
//!
//! A step is about the time and memory of one value of a document, or one term of a search.

use std::cell::Cell;

pub(crate) const DEFAULT_MAX_WORK: u64 = 2_000_000;

/// Looking at one item of a list is this much cheaper than a step.
const GLANCES_PER_STEP: u64 = 16;

#[derive(Debug)]
pub(crate) struct Budget {
    glances: Cell<u64>,
}

impl Budget {
    pub(crate) fn new(steps: u64) -> Self {
        Self { glances: Cell::new(steps.saturating_mul(GLANCES_PER_STEP)) }
    }

    pub(crate) fn steps_left(&self) -> u64 {
        self.glances.get() / GLANCES_PER_STEP
    }

    pub(crate) fn is_spent(&self) -> bool {
        self.glances.get() == 0
    }

    /// Counts work that has been done, and tells whether there was room for it.
    pub(crate) fn spend(&self, steps: u64) -> bool {
        self.take(steps.saturating_mul(GLANCES_PER_STEP))
    }

    /// As [`spend`](Self::spend), for items that were only looked at, or for bytes.
    pub(crate) fn glance(&self, items: usize) -> bool {
        self.take(items as u64)
    }

    fn take(&self, glances: u64) -> bool {
        self.glances.replace(self.glances.get().saturating_sub(glances)) >= glances
    }
}
