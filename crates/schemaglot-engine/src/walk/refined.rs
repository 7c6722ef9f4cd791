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
        let location = self.input.locate(culprit);
        self.input.seek(end);

        let mismatch = Mismatch::FailedCheck {
            expected: self.program.schema.describe(node),
            reason: rejection.reason().to_owned(),
        };
        let violation = self.violation(Some(node), mismatch, location).below(rejection.pointer());
        Err(sink.report(here.depth, violation))
    }

    /// The offset of the value at `steps`, or of the last one on the way that exists.
    fn find(&mut self, steps: &[&Step], mut here: Here<I::At>) -> Result<u64, Halt> {
        let mut steps = steps.iter();
        loop {
            let kind = self.input.kind(here.at)?;
            let offset = self.input.offset();
            let part = match (kind, steps.next()) {
                (Kind::Array, Some(Step::Index(index))) => self.find_element(*index, here)?,
                (Kind::Object, Some(Step::Key(key))) => self.find_member(key, here)?,
                _ => None,
            };
            match part {
                Some(at) => here = here.inside(at),
                None => return Ok(offset),
            }
        }
    }

    fn find_element(&mut self, index: usize, here: Here<I::At>) -> Result<Option<I::At>, Halt> {
        let (mut rest, mut next) = self.input.open_array(here.at, here.depth)?;
        for _ in 0..index {
            let Some(at) = next else { break };
            self.skip(Here { at, ..here })?;
            next = self.input.next_element(&mut rest)?;
        }
        Ok(next)
    }

    fn find_member(&mut self, key: &str, here: Here<I::At>) -> Result<Option<I::At>, Halt> {
        let (mut rest, mut next) = self.input.open_object(here.at, here.depth)?;
        while let Some(member) = next {
            self.input.begin_key()?;
            let found = self.input.key(member)? == key.as_bytes();
            self.input.colon()?;
            if found {
                break;
            }
            self.skip(Here { at: I::value_of(member), ..here })?;
            next = self.input.next_member(&mut rest)?;
        }
        Ok(next.map(I::value_of))
    }
}
