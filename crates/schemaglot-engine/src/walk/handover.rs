//! Handing a container with logic to the product, so that it need not be held.

use schemaglot_value::{Kind, with_stack};

use super::{Here, Outcome, Walk};
use crate::depths::Depths;
use crate::input::Input;
use crate::input::nested::SyntaxOnly;
use crate::product::{self, EarlyEnd};
use crate::program::{Check, Logic, Slot};
use crate::sink::Sink;
use crate::strategy::MAX_PASSES_TO_A_FAULT;

/// Where the product has stopped early.
#[derive(Default)]
pub(super) struct Setback {
    /// The offset just after that place.
    end: u64,
    /// How many more passes may fail on the way there.
    passes_left: u8,
}

impl<I: Input> Walk<'_, I> {
    /// The outcome for the value `here`, unless the product leaves it to trials. The value then stays.
    #[inline(always)]
    pub(super) fn by_product<S: Sink>(
        &mut self,
        sink: &mut S,
        slot: Slot,
        kind: Kind,
        here: Here<I::At>,
    ) -> Option<Outcome> {
        let is_worth_it = I::IS_TEXT
            && !S::OBSERVES
            && matches!(kind, Kind::Array | Kind::Object)
            && (self.input.offset() >= self.setback.end
                || S::REPORTS && self.setback.passes_left > 0);
        match is_worth_it.then(|| self.run_product(slot, here.depth))? {
            Ok(()) => Some(Ok(())),
            // The walk reads an object with a tag only once as it is.
            Err(EarlyEnd::Invalid)
                if S::REPORTS
                    && self.unknown_values.is_none()
                    && !matches!(self.program.rule(slot).check(kind), Check::Tagged(_)) =>
            {
                let mut outcome = None;
                // In malformed text, which errors come before the fault of syntax depends on the trials.
                let _ = self.holding(|walk, start| {
                    let is_well_formed = walk.passes::<SyntaxOnly>(here);
                    walk.input.seek(start);
                    outcome = is_well_formed.then(|| walk.report_failure(sink, slot, kind, here));
                    Ok(())
                });
                outcome
            }
            Err(_) => None,
        }
    }

    #[inline(never)]
    fn run_product(&mut self, slot: Slot, depth: usize) -> Result<(), EarlyEnd> {
        let (Some(product), Some(text)) = (self.product, self.input.text_ahead(depth)) else {
            return Err(EarlyEnd::Unsupported);
        };
        let (start, depths) = (self.input.offset(), Depths { start: depth, max: self.max_depth });
        let passed = with_stack(|| product::text::pass(product, slot, text, depths));
        self.input.catch_up(passed.reached);
        if passed.verdict.is_ok() {
            self.deepest = self.deepest.max(passed.deepest);
            return Ok(());
        }
        let Setback { end, passes_left } = self.setback;
        let passes_left = match passed.verdict {
            Err(EarlyEnd::Invalid) if start >= end => MAX_PASSES_TO_A_FAULT,
            Err(EarlyEnd::Invalid) => passes_left - 1,
            _ => 0,
        };
        self.setback = Setback { end: end.max(self.input.offset() + 1), passes_left };
        self.input.seek(start);
        passed.verdict
    }

    /// Reports the held value that starts here, which is known to fail `slot`. So the last rule that
    /// could be at fault need not be tried first.
    #[cold]
    fn report_failure<S: Sink>(
        &mut self,
        sink: &mut S,
        mut slot: Slot,
        kind: Kind,
        here: Here<I::At>,
    ) -> Outcome {
        let start = self.input.offset();
        loop {
            let (node, logic) = match self.program.rule(slot).check(kind) {
                Check::Choice(node, slots) => return self.blame(sink, *node, slots, here),
                Check::Logic(node, logic) => (*node, &**logic),
                _ => return self.value(sink, slot, here),
            };
            match logic {
                &Logic::If([condition, then, otherwise]) => {
                    let holds = self.try_operand(condition, start, here)?.0.fits;
                    slot = if holds { then } else { otherwise };
                }
                Logic::All(all, _) => {
                    for (index, &operand) in all.iter().enumerate() {
                        slot = operand;
                        if index + 1 < all.len() && !self.try_operand(slot, start, here)?.0.fits {
                            break;
                        }
                    }
                }
                _ => {
                    logic.demands().iter().try_for_each(|&parts| self.value(sink, parts, here))?;
                    self.input.seek(start);
                    return self.logic(sink, node, logic, here);
                }
            }
            self.input.seek(start);
        }
    }
}
