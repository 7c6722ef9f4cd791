//! Lists and tuples.

use std::hint::cold_path;

use schemaglot_value::Kind;
use schemaglot_value::scan::kernel::Kernel;

use super::{Here, Outcome, Walk};
use crate::Mismatch;
use crate::input::{Input, Parts};
use crate::program::{ArrayRule, Check};
use crate::sink::Sink;

impl<'p, I: Input> Walk<'p, I> {
    #[inline(always)]
    pub(super) fn parts_of<'r>(&self, rule: &'r ArrayRule) -> Parts<'r>
    where
        'p: 'r,
    {
        match self.program.rule(rule.rest).check(Kind::Object) {
            _ if !rule.first.is_empty() => Parts::Tuple(&rule.first),
            Check::Object(record) if record.is_flat => Parts::Records(record),
            Check::Tagged(tagged) if tagged.has_flat => Parts::Variants(tagged),
            _ => Parts::List(rule.rest.plain, rule.checked.as_deref()),
        }
    }

    #[inline(always)]
    pub(super) fn array<S: Sink>(
        &mut self,
        sink: &mut S,
        rule: &ArrayRule,
        here: Here<I::At>,
    ) -> Outcome {
        self.input.kernel().call(
            self,
            sink,
            rule,
            #[inline(always)]
            move |walk, sink, rule| walk.elements(sink, rule, here),
        )
    }

    #[inline(always)]
    fn elements<S: Sink>(&mut self, sink: &mut S, rule: &ArrayRule, here: Here<I::At>) -> Outcome {
        let start = self.input.offset();
        let bookmarked = S::REPORTS && rule.is_bounded();
        if bookmarked {
            self.input.push_bookmark();
        }
        sink.open();

        let mut outcome = Ok(());
        let mut length = 0;
        let parts = self.parts_of(rule);
        let (mut rest, mut next) = self.input.open_array(here.at, here.depth)?;
        let mut takes_runs = self.takes_runs::<S>(here);
        while let Some(mut at) = next {
            if takes_runs {
                let (run_start, length_before) = (self.input.offset(), length);
                let unread = self.input.plain_elements(&mut rest, at, parts, &mut length);
                // Where a trial fails must not depend on how much of the text a run had at hand.
                if length as u64 > rule.max && I::IS_TEXT && !S::REPORTS {
                    cold_path();
                    self.input.seek(run_start);
                    (length, takes_runs) = (length_before, false);
                    continue;
                }
                let Some(unread) = unread else {
                    next = self.input.next_element(&mut rest)?;
                    continue;
                };
                at = unread;
            }
            if length as u64 >= rule.max {
                self.input.kind(at)?;
                S::go_on()?;
            }
            sink.element(length);
            let element = self.part(sink, *rule.slot(length), here.inside(at));
            Self::absorb(sink, &mut outcome, element, here.depth + 1, || Some(length.into()))?;
            length += 1;
            next = self.input.next_element(&mut rest)?;
        }
        if !rule.takes_length(length) {
            S::go_on()?;
            outcome = self.wrong_length(sink, rule, length as u64, start, here.depth);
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
        start: u64,
        depth: usize,
    ) -> Outcome {
        let position = self.container_position(start);
        let expected = Mismatch::count_wanted(rule.min, rule.max, found, "element");
        let mismatch = Mismatch::WrongLength { expected, found };
        Err(sink.report(depth, self.violation(rule.node, mismatch, position)))
    }
}
