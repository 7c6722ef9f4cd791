//! Holding a value, so that it can be tried against one rule after another.

use foldhash::HashMap;
use schemaglot_ir::NodeId;
use schemaglot_value::with_stack;

use super::decision::Decision;
use super::trials::Trials;
use super::{Halt, Here, Outcome, Walk};
use crate::input::Input;
use crate::program::Slot;
use crate::sink::Verdict;

/// A choice is remembered once it has cost this many trials. That keeps time
/// polynomial, and spares the memory and the hashing where alternatives do not nest.
const WORTH_REMEMBERING: u64 = 32;

impl<I: Input> Walk<'_, I> {
    /// Whether the held value at `start` fits a rule, and how far it got.
    #[inline]
    pub(super) fn try_rule(
        &mut self,
        slot: Slot,
        start: u64,
        here: Here<I::At>,
    ) -> Result<Decision, Halt> {
        self.trials().count += 1;
        self.input.seek(start);
        match self.value(&mut Verdict, slot, here) {
            Err(Halt::Stopped) => Err(Halt::Stopped),
            outcome => Ok(Decision::new(slot, outcome.is_ok(), self.input.offset())),
        }
    }

    /// What `decide` makes of `node` for the value that starts here. It is not asked twice for an
    /// answer that was costly.
    #[inline]
    pub(super) fn remembering(
        &mut self,
        node: NodeId,
        decide: impl FnOnce(&mut Self, u64) -> Result<Decision, Halt>,
    ) -> Result<Decision, Halt> {
        let start = self.input.offset();
        let Trials { decisions, count, guesses, .. } = self.trials();
        if let Some(&(decision, is_guess)) = decisions.get(&(node, start)) {
            *guesses += u64::from(is_guess);
            return Ok(decision);
        }
        let (before, guesses) = (*count, *guesses);
        let decision = decide(self, start)?;
        let trials = self.trials();
        // What is inside no other hold is never asked for again.
        if trials.count - before >= WORTH_REMEMBERING && trials.holds > 1 {
            trials.decisions.insert((node, start), (decision, trials.guesses > guesses));
        }
        Ok(decision)
    }

    /// Runs `read`, which may return to the offset that it is given.
    pub(super) fn holding(&mut self, read: impl FnOnce(&mut Self, u64) -> Outcome) -> Outcome {
        let (start, hold) = (self.input.offset(), self.input.hold());
        self.trials().holds += 1;
        // A chain of references recurses with no container to reach a checkpoint.
        let outcome = with_stack(|| read(self, start));
        self.input.release(hold);
        let (end, trials) = (self.input.offset(), self.trials());
        trials.holds -= 1;
        if trials.holds == 0 {
            trials.skips.end_hold(end);
            if !trials.decisions.is_empty() {
                trials.decisions = HashMap::default();
            }
        }
        outcome
    }

    #[inline(always)]
    pub(super) fn trials(&mut self) -> &mut Trials {
        self.trials.get()
    }
}
