//! Values that nobody here knows, such as those under YAML's `!Ref`.
//!
//! The walk guesses that such a value fits its rule, and counts the guess. A failure is therefore
//! sure. A fit that took a guess is not, so logic that turns a fit into an error lets it pass.

use super::Walk;
use crate::input::Input;
use crate::program::Slot;

impl<I: Input> Walk<'_, I> {
    /// Whether the value that starts here is unknown. To ask is to guess.
    #[inline(always)]
    pub(super) fn is_at_unknown_value(&mut self) -> bool {
        let is_unknown =
            self.unknown_values.is_some_and(|all| all.binary_search(&self.input.offset()).is_ok());
        if is_unknown {
            self.trials().guesses += 1;
        }
        is_unknown
    }

    #[inline(always)]
    pub(super) fn guesses_that_it_fits(&mut self, slot: Slot) -> bool {
        self.unknown_values.is_some()
            && !self.program.takes_everything(slot)
            && self.is_at_unknown_value()
    }

    /// How many guesses there have been.
    #[inline(always)]
    pub(super) fn guesses(&self) -> u64 {
        self.trials.peek().map_or(0, |trials| trials.guesses)
    }
}
