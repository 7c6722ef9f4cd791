//! Asking the walk about single values of a text, in any order.

use schemaglot_ir::NodeId;
use schemaglot_value::Kind;
use schemaglot_value::scan::kernel::Baseline;
use schemaglot_value::scan::{Scanner, SliceFeed};

use super::{Here, Walk};
use crate::program::{Check, Program, Slot, TagRule};
use crate::sink::Verdict;

/// The text must be JSON, and within the limit on nesting.
pub(crate) struct Chooser<'a> {
    walk: Walk<'a, Scanner<SliceFeed<'a>, Baseline>>,
    length: usize,
}

impl<'a> Chooser<'a> {
    pub(crate) fn new(program: &'a Program, text: &'a str) -> Self {
        let scanner = Scanner::new(SliceFeed::whole(text), Baseline::new());
        Self { walk: Walk::new(program, None, scanner, usize::MAX), length: text.len() }
    }

    /// The first of the alternatives that the value at `offset` fits.
    pub(crate) fn first_fit(
        &mut self,
        node: NodeId,
        slots: &[Slot],
        offset: usize,
    ) -> Option<Slot> {
        self.walk.input.seek(offset as u64);
        self.walk.first_fit(node, slots, Here { at: (), depth: 0 })
    }

    /// The check that the value at `offset` passes, once choices and refinements are seen through.
    pub(crate) fn check_at(&mut self, mut slot: Slot, kind: Kind, offset: usize) -> &'a Check {
        loop {
            slot = match self.walk.program.rule(slot).check(kind) {
                Check::Choice(node, slots) => {
                    self.first_fit(*node, slots, offset).unwrap_or(Slot::ANY)
                }
                Check::Refined(_, base, _) => *base,
                check @ (Check::Tagged(_) | Check::Logic(..)) => self.nearest(check, offset),
                check => return check,
            };
        }
    }

    /// The alternatives that the tag of the object at `offset` leaves.
    pub(crate) fn by_tag<'r>(&mut self, rule: &'r TagRule, offset: usize) -> &'r [Slot] {
        self.walk.input.seek(offset as u64);
        self.walk.alternatives_by_tag(rule, Here { at: (), depth: 0 }).unwrap_or_default()
    }

    /// The rule that a tag or some logic holds the value at `offset` to, or the first of those.
    pub(crate) fn nearest(&mut self, check: &Check, offset: usize) -> Slot {
        self.walk.input.seek(offset as u64);
        let here = Here { at: (), depth: 0 };
        let slot = match check {
            Check::Tagged(rule) => match self.by_tag(rule, offset) {
                all @ [first, _, ..] => self.first_fit(rule.node, all, offset).or(Some(*first)),
                all => all.first().copied(),
            },
            Check::Logic(node, logic) => self.walk.main_rule(*node, logic, here),
            _ => None,
        };
        slot.unwrap_or(Slot::ANY)
    }

    /// Zero if the whole text fits `slot`. Otherwise it is larger the sooner the text fails.
    pub(crate) fn unread(mut self, slot: Slot) -> usize {
        match self.walk.document(&mut Verdict, slot) {
            Ok(()) => 0,
            Err(_) => 1 + self.length - self.walk.input.offset() as usize,
        }
    }
}
