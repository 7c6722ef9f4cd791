//! What trying rules on a held value comes to.

use crate::program::Slot;

/// The first alternative that fits, or else the one that got furthest.
#[derive(Clone, Copy)]
pub(super) struct Decision {
    pub(super) slot: Slot,
    pub(super) fits: bool,
    /// The offset at which the reading ended.
    pub(super) reached: u64,
}
