//! The one count of a tool's work.
//!
//! A step is about the time and memory of one value of a document, or one term of a search.

use std::cell::Cell;

pub(crate) const DEFAULT_MAX_WORK: u64 = 2_000_000;

/// Looking at one item of a list is this much cheaper than a step.
const ITEMS_PER_STEP: u64 = 16;

#[derive(Debug)]
pub(crate) struct Budget {
    /// What is left, in items, so that work smaller than a step counts too.
    items_left: Cell<u64>,
}

impl Budget {
    pub(crate) fn new(steps: u64) -> Self {
        Self { items_left: Cell::new(steps.saturating_mul(ITEMS_PER_STEP)) }
    }

    pub(crate) fn steps_left(&self) -> u64 {
        self.items_left.get() / ITEMS_PER_STEP
    }

    pub(crate) fn is_spent(&self) -> bool {
        self.items_left.get() == 0
    }

    /// Counts work that has been done, and tells whether the budget covered it.
    pub(crate) fn spend(&self, steps: u64) -> bool {
        self.take(steps.saturating_mul(ITEMS_PER_STEP))
    }

    /// As [`spend`](Self::spend), for items that were only looked at, or for bytes.
    pub(crate) fn spend_on_items(&self, items: usize) -> bool {
        self.take(items as u64)
    }

    fn take(&self, items: u64) -> bool {
        self.items_left.replace(self.items_left.get().saturating_sub(items)) >= items
    }
}
