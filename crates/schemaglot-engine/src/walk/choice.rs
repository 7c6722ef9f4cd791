//! Alternatives of the same kind, which only trying can tell apart.

use schemaglot_ir::NodeId;
use schemaglot_value::with_stack;

use super::decision::Decision;
use super::{Halt, Here, Outcome, Walk};
use crate::input::Input;
use crate::program::Slot;
use crate::sink::Sink;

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
                walk.blame(sink, node, alternatives, here)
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
            if let Some(decision) = walk.among_constants(node, alternatives.len(), here)? {
                return Ok(decision);
            }
            let mut best = Decision::new(alternatives[0], false, start);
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
}
