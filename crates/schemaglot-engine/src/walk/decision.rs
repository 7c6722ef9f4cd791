//! What trying rules on a held value comes to.

use crate::program::Slot;

/// The first alternative that fits, or else the one that got furthest.
#[derive(Clone, Copy)]
pub(super) struct Decision {
    pub(super) slot: Slot,
    pub(super) fits: bool,
    /// The offset at which the reading ended.
    pub(super) reached: u64,
    /// The rule whose errors explain a failure. An all-of and a conditional have no errors of their
    /// own, so for those it is a rule inside `slot`.
    pub(super) culprit: Slot,
}

impl Decision {
    #[inline(always)]
    pub(super) fn new(slot: Slot, fits: bool, reached: u64) -> Self {
        Self { slot, fits, reached, culprit: slot }
    }
}
