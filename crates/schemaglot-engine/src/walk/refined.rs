//! A base type with a caller's check.

use std::any::Any;

use schemaglot_ir::{NodeId, Refinement, Rejection};
use schemaglot_value::{Kind, Step};

use super::{Halt, Here, Outcome, Walk};
use crate::input::Input;
use crate::program::Slot;
use crate::sink::{Sink, Values};
use crate::{Gate, Mismatch, Report};

/// An element, or a member with the offset of its key.
type Part<At> = (Here<At>, Option<u64>);

impl<I: Input> Walk<'_, I> {
    pub(super) fn refined<S: Sink>(
        &mut self,
        sink: &mut S,
        node: NodeId,
        base: Slot,
        refinement: &dyn Refinement,
        here: Here<I::At>,
    ) -> Outcome {
        self.holding(|walk, start| {
            walk.value(sink, base, here)?;
            if let Some(passed) = sink.refine(refinement) {
                return if passed { Ok(()) } else { Err(Halt::Invalid) };
            }
            if walk.input.text_since(start).is_some_and(|json| !refinement.may_reject(json)) {
                return Ok(());
            }

            walk.input.seek(start);
            let mut values = Values::default();
            walk.value(&mut values, base, here)?;
            if let Some(gate) = (refinement as &dyn Any).downcast_ref::<Gate>() {
                let Err(report) = gate.judge(values.finish()) else { return Ok(()) };
                S::go_on()?;
                return Err(walk.report_from_gate(sink, report, start, here)?);
            }
            let Err(rejection) = refinement.check(&values.finish()) else { return Ok(()) };
            S::go_on()?;
            walk.report_rejection(sink, node, &rejection, start, here)
        })
    }

    /// A gate has checked a changed copy, so its errors are placed anew.
    fn report_from_gate<S: Sink>(
        &mut self,
        sink: &mut S,
        report: Report,
        start: u64,
        here: Here<I::At>,
    ) -> Result<Halt, Halt> {
        let (end, mut halt) = (self.input.offset(), Halt::Invalid);
        for mut violation in report {
            self.input.seek(start);
            let (key, value) = self.find(&violation.pointer().steps(), here)?;
            let is_about_key = matches!(
                violation.mismatch(),
                Some(Mismatch::UnknownField(_) | Mismatch::InvalidKey { .. })
            );
            let position = self.position(if is_about_key { key } else { value });
            (violation.offset, violation.location) = (position.offset, position.location);
            violation.is_from_gate = true;
            violation.relocate(Clone::clone);
            halt = sink.report(here.depth, violation);
            if halt == Halt::Stopped {
                break;
            }
        }
        self.input.seek(end);
        Ok(halt)
    }

    fn report_rejection<S: Sink>(
        &mut self,
        sink: &mut S,
        node: NodeId,
        rejection: &Rejection,
        start: u64,
        here: Here<I::At>,
    ) -> Outcome {
        let end = self.input.offset();
        self.input.seek(start);
        let (_, culprit) = self.find(&rejection.pointer().steps(), here)?;
        let position = self.position(culprit);
        self.input.seek(end);

        let schema = &self.program.schema;
        let refines_any_value = schema[node].name().is_none()
            && schema[node]
                .shape()
                .as_refined()
                .is_some_and(|own| schema[own.base()].shape().is_any());
        let mismatch = Mismatch::FailedCheck {
            expected: match refines_any_value {
                true => "a value that passes a custom check".to_owned(),
                false => schema.describe(node),
            },
            reason: rejection.reason().to_owned(),
        };
        let mut violation =
            self.violation(Some(node), mismatch, position).below(rejection.pointer());
        violation.code = rejection.code();
        violation.message = rejection.code().map(|_| rejection.reason().into());
        Err(sink.report(here.depth, violation))
    }

    /// The offsets of the key and the value at `steps`, or of the last ones on the way that exist.
    fn find(&mut self, steps: &[&Step], mut here: Here<I::At>) -> Result<(u64, u64), Halt> {
        let mut offsets = (self.input.offset(), self.input.offset());
        for step in steps {
            let Some((part, key)) = self.find_part(step, here)? else { break };
            (here, offsets) = (part, (key.unwrap_or(self.input.offset()), self.input.offset()));
        }
        Ok(offsets)
    }

    fn find_part(&mut self, step: &Step, here: Here<I::At>) -> Result<Option<Part<I::At>>, Halt> {
        let mut found = None;
        let mut look = |walk: &mut Self, is_it: bool, inner, key| {
            found = is_it.then_some((inner, key));
            // That ends the search.
            if is_it { Err(Halt::Invalid) } else { walk.skip(inner) }
        };
        let outcome = match (self.input.kind(here.at)?, step) {
            (Kind::Array, Step::Index(wanted)) => self
                .each_element(here, |walk, index, inner| look(walk, index == *wanted, inner, None)),
            (Kind::Object, Step::Key(wanted)) => {
                self.each_member(here, |walk, key, offset, inner| {
                    look(walk, key == wanted.as_bytes(), inner, Some(offset))
                })
            }
            _ => Ok(()),
        };
        if outcome == Err(Halt::Stopped) { Err(Halt::Stopped) } else { Ok(found) }
    }
}
