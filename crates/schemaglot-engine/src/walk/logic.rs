//! The logic that folding has left: the value is held, and tried against one rule after another.
//!
//! A rule checks every occurrence of a repeated key. So a value that fits it fits whichever
//! occurrence a parser keeps, but one that fails might not. Wherever a failure makes the value
//! valid, it must therefore have no repeated key that the failure could be due to.

use schemaglot_ir::{NodeId, Span};
use schemaglot_value::text::quote;
use schemaglot_value::{Kind, Pointer, Step, with_stack};

use super::decision::Decision;
use super::{Halt, Here, Outcome, Walk};
use crate::Mismatch;
use crate::canonical;
use crate::input::Input;
use crate::program::{Logic, Slot};
use crate::sink::{Sink, Verdict};

/// What is wrong where no other rule can say it: with the part at `step`, which starts at `offset`.
pub(super) struct Fault {
    pub(super) mismatch: Mismatch,
    pub(super) step: Option<Step>,
    pub(super) offset: u64,
    /// The place of the rule, if the node cannot tell.
    pub(super) span: Option<Span>,
}

impl Fault {
    /// One of the whole value, which starts at `offset`.
    pub(super) fn new(mismatch: Mismatch, offset: u64) -> Self {
        Self { mismatch, step: None, offset, span: None }
    }
}

/// Which of some alternatives fit.
enum Fitting {
    /// That one or else the closest, and whether every failure stands whatever keys repeat.
    AtMostOne(Decision, bool),
    Two(Slot, Slot),
}

impl<I: Input> Walk<'_, I> {
    #[inline(never)]
    pub(super) fn logic<S: Sink>(
        &mut self,
        sink: &mut S,
        node: NodeId,
        logic: &Logic,
        here: Here<I::At>,
    ) -> Outcome {
        self.holding(|walk, start| {
            let listed = match logic {
                Logic::ExactlyOne(slots) => walk.among_constants(node, slots.len(), here)?,
                _ => None,
            };
            // What is wrong is known at once, unless the decision has been remembered.
            let (mut fault, mut is_judged) = (None, false);
            let judge = |walk: &mut Self, start| {
                is_judged = true;
                walk.judge(node, logic, start, here, S::REPORTS.then_some(&mut fault))
            };
            let decision = listed.map_or_else(|| walk.remembering(node, judge), Ok)?;
            if (decision.fits && !S::OBSERVES) || (!decision.fits && !S::REPORTS) {
                walk.input.seek(decision.reached);
                return if decision.fits { Ok(()) } else { Err(Halt::Invalid) };
            }
            walk.input.seek(start);
            if decision.fits {
                return walk.value(sink, decision.slot, here);
            } else if logic.passes_blame_on() {
                return walk.value(sink, decision.culprit, here);
            }
            let decision = match is_judged {
                true => decision,
                false => walk.judge(node, logic, start, here, Some(&mut fault))?,
            };
            walk.input.seek(start);
            walk.explain(sink, node, logic, fault.ok_or(decision.slot), here)
        })
    }

    /// The verdict of logic that is an operand of other logic, and so on a value that is held.
    pub(super) fn inner_logic(
        &mut self,
        node: NodeId,
        logic: &Logic,
        here: Here<I::At>,
    ) -> Result<Decision, Halt> {
        self.trials().count += 1;
        self.trials().holds += 1;
        let judge = |walk: &mut Self, start| walk.judge(node, logic, start, here, None);
        let decision = with_stack(|| self.remembering(node, judge));
        self.trials().holds -= 1;
        decision
    }

    /// The rule that says most about the value that starts here.
    pub(super) fn main_rule(
        &mut self,
        node: NodeId,
        logic: &Logic,
        here: Here<I::At>,
    ) -> Option<Slot> {
        // As if inside a hold, so that what is learnt is kept for later calls.
        self.trials().holds = 2;
        let judge = |walk: &mut Self, start| walk.judge(node, logic, start, here, None);
        logic.demands().first().copied().or_else(|| Some(self.remembering(node, judge).ok()?.slot))
    }

    /// Reports the one likely cause: the errors of the first rule that fails.
    #[cold]
    fn explain<S: Sink>(
        &mut self,
        sink: &mut S,
        node: NodeId,
        logic: &Logic,
        fault: Result<Fault, Slot>,
        here: Here<I::At>,
    ) -> Outcome {
        if let Logic::Leftovers(rest, claims) = logic {
            return self.leftovers(sink, node, *rest, claims, here);
        }
        let Fault { mismatch, step, offset, span } = match (fault, logic) {
            (Ok(fault), _) => fault,
            (Err(_), Logic::ExactlyOne(slots)) => return self.blame(sink, node, slots, here),
            (Err(culprit), _) => return self.value(sink, culprit, here),
        };
        let position = self.position(offset);
        self.skip(here)?;
        Err(sink.report(
            here.depth,
            self.violation(Some(node), mismatch, position)
                .at_span(span.as_ref())
                .below(&Pointer::from_iter(step)),
        ))
    }

    /// The verdict. Its slot is one that the value fits, or else the one to blame. If there is none
    /// to blame, the fault is given to whoever wants it.
    fn judge(
        &mut self,
        node: NodeId,
        logic: &Logic,
        start: u64,
        here: Here<I::At>,
        wanted: Option<&mut Option<Fault>>,
    ) -> Result<Decision, Halt> {
        let whole = |mismatch| Some(Fault::new(mismatch, start));
        let (is_wanted, guesses) = (wanted.is_some(), self.guesses());
        let fault = match logic {
            Logic::All(slots, shortcut) => {
                if let Some(rule) = shortcut {
                    self.input.seek(start);
                    match self.enter(here.depth, |walk| walk.object(&mut Verdict, rule, here)) {
                        Ok(()) => {
                            return Ok(Decision::new(slots[0], true, self.input.offset()));
                        }
                        Err(Halt::Stopped) => return Err(Halt::Stopped),
                        Err(Halt::Invalid) => {}
                    }
                }
                return self.all(slots, start, here);
            }
            Logic::If([condition, then, otherwise]) => {
                let (Decision { fits: holds, .. }, is_firm) =
                    self.try_operand(*condition, start, here)?;
                let may_not_hold = holds && self.guesses() > guesses;
                let (decision, _) =
                    self.try_operand(if holds { *then } else { *otherwise }, start, here)?;
                if may_not_hold
                    && !decision.fits
                    && let (other @ Decision { fits: true, .. }, _) =
                        self.try_operand(*otherwise, start, here)?
                {
                    return Ok(other);
                }
                return self.relying_on_failure(decision, !holds && !is_firm, start, here);
            }
            Logic::ExactlyOne(slots) => match self.up_to_two(slots, start, here)? {
                Fitting::AtMostOne(decision, are_firm) => {
                    return self.relying_on_failure(decision, !are_firm, start, here);
                }
                Fitting::Two(first, second) => whole(Mismatch::SeveralAlternatives(
                    self.names(first, second, slots, is_wanted),
                )),
            },
            Logic::Not(slot) if self.try_rule(*slot, start, here)?.fits => {
                let node = self.program.rule(*slot).node.filter(|_| is_wanted);
                whole(Mismatch::Excluded(
                    node.map(|node| self.program.schema.describe(node)).unwrap_or_default(),
                ))
            }
            Logic::Not(_) => self.refuse_repeats(start, here).map(|()| None)?,
            Logic::Listed(forms) => {
                let (kind, schema) = (self.input.kind(here.at)?, &self.program.schema);
                let listed = schema[node].shape().as_constants().filter(|_| is_wanted);
                let difference = |form: &[u8]| {
                    canonical::first_difference(listed.map_or(&[], |it| it.values()), form)
                };
                let place = self.with_canonical_form(here, |form| {
                    (!forms.contains(form)).then(|| difference(form))
                })?;
                place.and_then(|place| {
                    let expected = listed.map(|_| schema.describe_kinds(node, kind.into()));
                    let expected = expected.unwrap_or_default();
                    whole(Mismatch::UnlistedValue { expected, found: kind, place })
                })
            }
            Logic::Elements { parts, .. } | Logic::Keys { parts, .. } => {
                if *parts != Slot::ANY
                    && let (failure @ Decision { fits: false, .. }, _) =
                        self.try_operand(*parts, start, here)?
                {
                    return Ok(failure);
                }
                self.whole_fault(logic, start, here)?
            }
            Logic::Leftovers(rest, claims) => match self.unclaimed_fit(*rest, claims, here) {
                Err(Halt::Stopped) => return Err(Halt::Stopped),
                outcome => {
                    return Ok(Decision::new(Slot::ANY, outcome.is_ok(), self.input.offset()));
                }
            },
        };
        let needs_sure_fit = matches!(logic, Logic::Not(_) | Logic::Listed(_));
        let fault = fault.filter(|_| !needs_sure_fit || self.guesses() == guesses);
        let main = logic.demands().first().copied().unwrap_or(Slot::ANY);
        let decision = Decision::new(main, fault.is_none(), self.input.offset());
        wanted.into_iter().zip([fault]).for_each(|(wanted, fault)| *wanted = fault);
        Ok(decision)
    }

    fn all(&mut self, slots: &[Slot], start: u64, here: Here<I::At>) -> Result<Decision, Halt> {
        let (first, _) = self.try_operand(slots[0], start, here)?;
        for &slot in slots[1..].iter().filter(|_| first.fits) {
            if let (failure @ Decision { fits: false, .. }, _) =
                self.try_operand(slot, start, here)?
            {
                // It has passed the first rule to its end, which counts for a choice around it.
                return Ok(Decision { reached: first.reached, ..failure });
            }
        }
        Ok(first)
    }

    fn up_to_two(
        &mut self,
        slots: &[Slot],
        start: u64,
        here: Here<I::At>,
    ) -> Result<Fitting, Halt> {
        let mut are_firm = true;
        let mut best = Decision::new(slots[0], false, start);
        let mut sure = None;
        for &slot in slots {
            let guesses = self.guesses();
            let (trial, is_firm) = self.try_operand(slot, start, here)?;
            are_firm &= trial.fits || is_firm;
            if trial.fits
                && self.guesses() == guesses
                && let Some(first) = sure.replace(slot)
            {
                return Ok(Fitting::Two(first, slot));
            } else if trial.fits || (!best.fits && trial.reached > best.reached) {
                best = trial;
            }
        }
        Ok(Fitting::AtMostOne(best, are_firm))
    }

    /// Two alternatives, by name or else by their places among those for this kind of value.
    fn names(&self, first: Slot, second: Slot, slots: &[Slot], is_wanted: bool) -> String {
        let node = |slot: &Slot| self.program.rule(*slot).node;
        let name = |slot: Slot| {
            let named = node(&slot).map(|id| &self.program.schema[id]);
            let place = || named?.span()?.pointer().map(|pointer| quote(&pointer.to_string()));
            let number = || {
                format!(
                    "number {}",
                    1 + slots.iter().position(|other| node(other) == node(&slot)).unwrap_or(0)
                )
            };
            named.and_then(|node| node.name()).map(quote).or_else(place).unwrap_or_else(number)
        };
        match (is_wanted, node(&first) == node(&second)) {
            (false, _) => String::new(),
            // Folding has found that each takes every value of this kind.
            (true, true) => "two that say nothing of such a value".to_owned(),
            (true, false) => format!("{} and {}", name(first), name(second)),
        }
    }

    #[inline(always)]
    fn relying_on_failure(
        &mut self,
        decision: Decision,
        relies: bool,
        start: u64,
        here: Here<I::At>,
    ) -> Result<Decision, Halt> {
        if decision.fits && relies && I::IS_TEXT && !self.is_free_of_repeats(start) {
            self.input.seek(start);
            if matches!(self.input.kind(here.at)?, Kind::Array | Kind::Object) {
                self.refuse_repeats(start, here)?;
            }
        }
        Ok(decision)
    }
}
