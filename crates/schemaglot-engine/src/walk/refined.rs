//! A base type with a caller's check.

use schemaglot_ir::{NodeId, Refinement, Rejection};
use schemaglot_value::{Kind, Step};

use super::{Halt, Here, Outcome, Walk};
use crate::Mismatch;
use crate::input::Input;
use crate::program::Slot;
use crate::sink::{Sink, Values};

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
            let Err(rejection) = refinement.check(&values.finish()) else { return Ok(()) };
            S::go_on()?;
            walk.report_rejection(sink, node, &rejection, start, here)
        })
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
        let culprit = self.find(&rejection.pointer().steps(), here)?;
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

    /// The offset of the value at `steps`, or of the last one on the way that exists.
    fn find(&mut self, steps: &[&Step], mut here: Here<I::At>) -> Result<u64, Halt> {
        let mut offset = self.input.offset();
        for step in steps {
            let Some(part) = self.find_part(step, here)? else { break };
            (here, offset) = (part, self.input.offset());
        }
        Ok(offset)
    }

    fn find_part(&mut self, step: &Step, here: Here<I::At>) -> Result<Option<Here<I::At>>, Halt> {
        let mut found = None;
        let mut look = |walk: &mut Self, is_it: bool, inner| {
            found = is_it.then_some(inner);
            // That ends the search.
            if is_it { Err(Halt::Invalid) } else { walk.skip(inner) }
        };
        let outcome = match (self.input.kind(here.at)?, step) {
            (Kind::Array, Step::Index(wanted)) => {
                self.each_element(here, |walk, index, inner| look(walk, index == *wanted, inner))
            }
            (Kind::Object, Step::Key(wanted)) => self.each_member(here, |walk, key, _, inner| {
                look(walk, key == wanted.as_bytes(), inner)
            }),
            _ => Ok(()),
        };
        if outcome == Err(Halt::Stopped) { Err(Halt::Stopped) } else { Ok(found) }
    }
}
