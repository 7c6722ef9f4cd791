//! Lists and tuples.

use schemaglot_value::Kind;
use schemaglot_value::scan::kernel::Kernel;

use super::{Here, Outcome, Walk};
use crate::Mismatch;
use crate::input::Input;
use crate::program::{ArrayRule, Check, Slot};
use crate::sink::Sink;

impl<I: Input> Walk<'_, I> {
    #[inline(always)]
    pub(super) fn array<S: Sink>(
        &mut self,
        sink: &mut S,
        slot: Slot,
        here: Here<I::At>,
    ) -> Outcome {
        match self.program.rule(slot).check(Kind::Array) {
            _ if here.depth == self.checkpoint => {
                self.past_checkpoint(sink, slot, Kind::Array, here)
            }
            Check::Array(rule) => self.input.kernel().call(
                self,
                sink,
                &**rule,
                #[inline(always)]
                move |walk, sink, rule| walk.elements(sink, rule, here),
            ),
            _ => self.by_check(sink, slot, Kind::Array, here),
        }
    }

    #[inline(always)]
    fn elements<S: Sink>(&mut self, sink: &mut S, rule: &ArrayRule, here: Here<I::At>) -> Outcome {
        let bookmarked = S::REPORTS && rule.is_bounded();
        if bookmarked {
            self.input.push_bookmark();
        }
        sink.open();

        let mut outcome = Ok(());
        let mut length = 0;
        let (mut rest, mut next) = self.input.open_array(here.at)?;
        while let Some(at) = next {
            if length as u64 == rule.max {
                S::go_on()?;
            }
            sink.element(length);
            let slot = *rule.first.get(length).unwrap_or(&rule.rest);
            let element = self.value(sink, slot, here.inside(at));
            Self::absorb(sink, &mut outcome, element, here.depth + 1, || Some(length.into()))?;
            length += 1;
            next = self.input.next_element(&mut rest)?;
        }

        if (length as u64) < rule.min || (S::REPORTS && length as u64 > rule.max) {
            S::go_on()?;
            outcome = self.wrong_length(sink, rule, length as u64, here.depth);
        }
        sink.close(Kind::Array);
        if bookmarked {
            self.input.pop_bookmark();
        }
        outcome
    }

    #[cold]
    fn wrong_length<S: Sink>(
        &mut self,
        sink: &mut S,
        rule: &ArrayRule,
        found: u64,
        depth: usize,
    ) -> Outcome {
        let location = self.input.locate_bookmark();
        let mismatch = Mismatch::of_length(rule.min, rule.max, found);
        Err(sink.report(depth, self.violation(rule.node, mismatch, location)))
    }
}
