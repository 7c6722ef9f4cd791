//! Alternatives of the same kind, which only trying can tell apart.

use foldhash::HashMap;
use schemaglot_ir::NodeId;
use schemaglot_value::with_stack;

use super::{Halt, Here, Outcome, Walk};
use crate::input::Input;
use crate::program::Slot;
use crate::sink::{Sink, Verdict};

/// A choice is remembered once it has cost this many trials of other choices. That keeps time
/// polynomial, and spares the memory and the hashing where alternatives do not nest.
const WORTH_REMEMBERING: u64 = 16;

/// The first alternative that fits, or else the one that got furthest.
#[derive(Clone, Copy)]
struct Decision {
    slot: Slot,
    fits: bool,
    reached: u64,
}

#[derive(Default)]
pub(super) struct Trials {
    decisions: HashMap<(NodeId, u64), Decision>,
    count: u64,
    /// How many holds are open.
    holds: usize,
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
            if !S::OBSERVES && (decision.fits || !S::REPORTS) {
                walk.input.seek(decision.reached);
                return if decision.fits { Ok(()) } else { Err(Halt::Invalid) };
            }
            walk.input.seek(start);
            let first_error = sink.count();
            let outcome = walk.value(sink, decision.slot, here);
            sink.blame_alternative(first_error, walk.program.rule(decision.slot).node);
            outcome
        })
    }

    /// The first alternative that fits. What is learnt on the way is kept for later calls.
    pub(super) fn first_fit(
        &mut self,
        node: NodeId,
        alternatives: &[Slot],
        here: Here<I::At>,
    ) -> Option<Slot> {
        self.trials().holds = 1;
        let decision = with_stack(|| self.decide(node, alternatives, here)).ok()?;
        decision.fits.then_some(decision.slot)
    }

    fn decide(
        &mut self,
        node: NodeId,
        alternatives: &[Slot],
        here: Here<I::At>,
    ) -> Result<Decision, Halt> {
        let start = self.input.offset();
        if let Some(&decision) = self.trials().decisions.get(&(node, start)) {
            return Ok(decision);
        }
        let (before, mut own) = (self.trials().count, 0);
        let mut best = Decision { slot: alternatives[0], fits: false, reached: start };
        for &slot in alternatives {
            own += 1;
            self.input.seek(start);
            let fits = match self.value(&mut Verdict, slot, here) {
                Err(Halt::Stopped) => return Err(Halt::Stopped),
                outcome => outcome.is_ok(),
            };
            if fits || self.input.offset() > best.reached {
                best = Decision { slot, fits, reached: self.input.offset() };
            }
            if fits {
                break;
            }
        }
        let trials = self.trials();
        if trials.count - before >= WORTH_REMEMBERING {
            trials.decisions.insert((node, start), best);
        }
        trials.count += own;
        Ok(best)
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

    fn trials(&mut self) -> &mut Trials {
        self.trials.get_or_insert_default()
    }
}
