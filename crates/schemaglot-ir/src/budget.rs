//! The one count of a task's work.

use std::cell::Cell;

/// Looking at one item of a list is this much cheaper than a step.
const ITEMS_PER_STEP: usize = 16;

/// The work that a task may still do. A step is about the time and memory of one node or one value.
///
/// Past its budget, a task takes a slower way or says that it is undecided. It never gives a wrong answer.
#[derive(Debug)]
pub struct Budget {
    /// What is left, in items, so that work smaller than a step counts too.
    items_left: Cell<usize>,
}

impl Budget {
    /// A budget of so many steps.
    pub fn new(steps: usize) -> Self {
        Self { items_left: Cell::new(steps.saturating_mul(ITEMS_PER_STEP)) }
    }

    /// Allows more steps, for a task whose input has grown.
    pub fn add(&self, steps: usize) {
        self.items_left.update(|left| left.saturating_add(steps.saturating_mul(ITEMS_PER_STEP)));
    }

    /// How many whole steps are left.
    pub fn steps_left(&self) -> usize {
        self.items_left.get() / ITEMS_PER_STEP
    }

    /// Whether nothing is left.
    pub fn is_spent(&self) -> bool {
        self.items_left.get() == 0
    }

    /// Counts work, and tells whether the budget covered it.
    pub fn spend(&self, steps: usize) -> bool {
        self.spend_on_items(steps.saturating_mul(ITEMS_PER_STEP))
    }

    /// As [`spend`](Self::spend), for items that were only looked at, or for bytes.
    pub fn spend_on_items(&self, items: usize) -> bool {
        self.items_left.replace(self.items_left.get().saturating_sub(items)) >= items
    }

    /// As [`spend`](Self::spend), for use with `?`.
    pub fn take(&self, steps: usize) -> Option<()> {
        self.spend(steps).then_some(())
    }
}
