//! Alternatives of the same kind, which only trying can tell apart.

use foldhash::HashMap;
use schemaglot_ir::NodeId;
use schemaglot_value::with_stack;

use super::trials::Trials;
use super::{Halt, Here, Outcome, Walk};
use crate::input::Input;
use crate::program::Slot;
use crate::sink::{Sink, Verdict};

/// A choice is remembered once it has cost this many trials. That keeps time
/// polynomial, and spares the memory and the hashing where alternatives do not nest.
const WORTH_REMEMBERING: u64 = 32;

/// The first alternative that fits, or else the one that got furthest.
#[derive(Clone, Copy)]
pub(super) struct Decision {
    pub(super) slot: Slot,
    pub(super) fits: bool,
    pub(super) reached: u64,
}

impl<I: Input> Walk<'_, I> {
    pub(super) fn choice<S: Sink>(
        &mut self,
        sink: &mut S,
        node: NodeId,
        alternatives: &[Slot],
        here: Here<I::At>,
    ) -> Outcome {
        self.holding(|walk, start| {
            let decision = walk.decide(node, alternatives, here)?;
            if (decision.fits && !S::OBSERVES) || (!decision.fits && !S::REPORTS) {
                walk.input.seek(decision.reached);
                return if decision.fits { Ok(()) } else { Err(Halt::Invalid) };
            }
            walk.input.seek(start);
            if decision.fits {
                walk.value(sink, decision.slot, here)
            } else {
                walk.blame(sink, node, alternatives, decision.slot, here)
            }
        })
    }

    /// The first alternative that fits. What is learnt on the way is kept for later calls.
    pub(super) fn first_fit(
        &mut self,
        node: NodeId,
        alternatives: &[Slot],
        here: Here<I::At>,
    ) -> Option<Slot> {
        self.trials().holds = 2;
        let decision = with_stack(|| self.decide(node, alternatives, here)).ok()?;
        decision.fits.then_some(decision.slot)
    }

    fn decide(
        &mut self,
        node: NodeId,
        alternatives: &[Slot],
        here: Here<I::At>,
    ) -> Result<Decision, Halt> {
        self.remembering(node, |walk, start| {
            if let Some(decision) = walk.among_constants(node, alternatives.len(), start, here)? {
                return Ok(decision);
            }
            let mut best = Decision { slot: alternatives[0], fits: false, reached: start };
            for &slot in alternatives {
                let trial = walk.try_rule(slot, start, here)?;
                if trial.fits {
                    return Ok(trial);
                } else if trial.reached > best.reached {
                    best = trial;
                }
            }
            Ok(best)
        })
    }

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
            outcome => Ok(Decision { slot, fits: outcome.is_ok(), reached: self.input.offset() }),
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
        let Trials { decisions, count: before, .. } = &*self.trials();
        if let Some(&decision) = decisions.get(&(node, start)) {
            return Ok(decision);
        }
        let before = *before;
        let decision = decide(self, start)?;
        let trials = self.trials();
        // What is inside no other hold is never asked for again.
        if trials.count - before >= WORTH_REMEMBERING && trials.holds > 1 {
            trials.decisions.insert((node, start), decision);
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
        let trials = self.trials();
        trials.holds -= 1;
        if trials.holds == 0 && !trials.decisions.is_empty() {
            trials.decisions = HashMap::default();
        }
        outcome
    }

    #[inline(always)]
    pub(super) fn trials(&mut self) -> &mut Trials {
        self.trials.get()
    }
}
