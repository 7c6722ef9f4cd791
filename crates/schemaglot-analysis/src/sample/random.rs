//! Random choices that are the same on every machine.

use fastrand::Rng;

/// A random index that does not depend on the width of `usize`.
pub(super) fn below(random: &mut Rng, count: usize) -> usize {
    random.u64(..count.max(1) as u64) as usize
}
