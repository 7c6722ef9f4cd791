//! Walking a text that stops in the middle, and going on when there is more.
//!
//! The walk reads each value that is whole. A container that the end of the text cuts is *opened*: what
//! its loop would keep in variables goes into a [`Progress`], and its parts come to the walk one at a time.
//! Any other value that is cut waits until it has ended. Before either, a cut value is tried again with the next piece.

use std::sync::Arc;

use schemaglot_value::scan::kernel::Kernel;
use schemaglot_value::scan::{Scanner, SliceFeed};
use schemaglot_value::{Kind, SyntaxError};
use smallvec::{SmallVec, smallvec};

use super::ending::Ending;
use super::object::Members;
use super::{Halt, Here, Walk, key_rules};
use crate::depths::LEVELS_PER_CHECK;
use crate::input::Input;
use crate::program::{ArrayRule, Check, ObjectRule, Program, Slot};
use crate::sink::Verdict;

/// Each container that turns out to be cut has cost a reading of the text's rest. After so many,
/// containers are opened untried.
const MAX_CUT_READINGS: u8 = 4;

type Slots = SmallVec<[Slot; 4]>;

/// Why the walk cannot go on.
pub(crate) enum Pause {
    ForText,
    /// A rule needs the whole document.
    ForAll,
    AtFault,
}

enum Open {
    Array(Arc<ArrayRule>, usize),
    Object(Arc<ObjectRule>, Members),
}

#[derive(Clone)]
enum Next {
    /// A value with these rules.
    Value(Slots),
    Colon(Slots),
    PartOrEnd,
    Part,
    CommaOrEnd,
}

/// How far a document has been found valid.
pub(crate) struct Progress {
    pub(crate) offset: usize,
    open: Vec<Open>,
    next: Next,
    /// That of the key or the value at the offset, if it is cut.
    ending: Option<Ending>,
    cut_readings: u8,
    /// Whether the root has a custom check, which is left to the end.
    is_refined: bool,
}

impl Progress {
    pub(crate) fn new(program: &Program, root: Slot) -> Self {
        let base = Kind::ALL.into_iter().find_map(|kind| match program.rule(root).check(kind) {
            Check::Refined(node, base, _) if program.rule(root).node == Some(*node) => Some(*base),
            _ => None,
        });
        let (next, is_refined) = (Next::Value(smallvec![base.unwrap_or(root)]), base.is_some());
        Self { offset: 0, open: Vec::new(), next, ending: None, cut_readings: 0, is_refined }
    }

    /// `rest` is the text from the offset on.
    pub(crate) fn is_worth_resuming(&mut self, rest: &[u8]) -> bool {
        self.ending.as_mut().is_none_or(|it| it.has_news(rest))
    }

    pub(crate) fn is_complete(&self, length: usize) -> bool {
        let has_ended = self.open.is_empty() && matches!(self.next, Next::CommaOrEnd);
        has_ended && self.offset == length && !self.is_refined
    }

    /// For a key or a value that the walk has refused. It may only be cut.
    fn wait_for_end(&mut self, rest: &[u8]) -> Pause {
        let ending = self.ending.get_or_insert_default();
        ending.has_news(rest);
        if ending.is_reached() { Pause::AtFault } else { Pause::ForText }
    }
}

impl<K: Kernel> Walk<'_, Scanner<SliceFeed<'_>, K>> {
    /// `text` is what the input has: the document from the offset of `progress` on.
    pub(crate) fn resume(&mut self, progress: &mut Progress, text: &[u8]) -> Pause {
        let (start, mut at) = (progress.offset, 0);
        progress.cut_readings = 0;
        loop {
            at += text[at..].iter().take_while(|byte| b" \t\r\n".contains(byte)).count();
            progress.offset = start + at;
            let Some(&byte) = text.get(at) else { return Pause::ForText };
            self.input.seek(at as u64);
            let step = self.input.kernel().call(
                self,
                progress,
                &text[at..],
                #[inline(always)]
                move |walk, progress, rest| walk.step(progress, byte, rest),
            );
            progress.next = match step {
                Ok(next) => next,
                Err(pause) => return pause,
            };
            (at, progress.ending) = (self.input.offset() as usize, None);
        }
    }

    /// Reads one sign, key or value, which starts with `byte`.
    #[inline(always)]
    fn step(&mut self, progress: &mut Progress, byte: u8, rest: &[u8]) -> Result<Next, Pause> {
        let (start, depth) = (self.input.offset(), progress.open.len());
        let may_end = matches!(progress.next, Next::PartOrEnd | Next::CommaOrEnd);
        let after_sign = match (progress.next.clone(), progress.open.last_mut(), byte) {
            (Next::Value(slots), ..) => return self.value_or_opening(progress, &slots, rest),
            (Next::Colon(slots), _, b':') if !slots.is_empty() => Next::Value(slots),
            (Next::CommaOrEnd, Some(_), b',') => Next::Part,
            (_, Some(Open::Array(rule, length)), b']') if may_end && rule.takes_length(*length) => {
                progress.open.pop();
                Next::CommaOrEnd
            }
            (_, Some(Open::Object(rule, members)), b'}') if may_end => {
                self.check_members(&mut Verdict, rule, members, 0, 0).or(Err(Pause::AtFault))?;
                progress.open.pop();
                Next::CommaOrEnd
            }
            (Next::Part | Next::PartOrEnd, Some(Open::Array(rule, length)), _) => {
                let (here, parts) = (Here { at: (), depth: depth - 1 }, self.parts_of(rule));
                if self.takes_runs::<Verdict>(here)
                    && self.input.plain_elements(&mut (depth - 1), (), parts, length).is_none()
                {
                    return Ok(Next::CommaOrEnd);
                }
                *length += 1;
                return Ok(Next::Value(smallvec![*rule.slot(*length - 1)]));
            }
            (Next::Part | Next::PartOrEnd, Some(Open::Object(rule, members)), b'"') => {
                let Ok(key) = self.input.string() else { return Err(progress.wait_for_end(rest)) };
                let field = rule.by_name(key).first();
                members.note(field);
                return Ok(Next::Colon(match field {
                    Some(field) => smallvec![field.slot],
                    None => key_rules::slots_for(rule, key).or(Err(Pause::AtFault))?,
                }));
            }
            _ => return Err(Pause::AtFault),
        };
        self.input.seek(start + 1);
        Ok(after_sign)
    }

    #[inline(always)]
    fn value_or_opening(
        &mut self,
        progress: &mut Progress,
        slots: &[Slot],
        rest: &[u8],
    ) -> Result<Next, Pause> {
        let (start, here) = (self.input.offset(), Here { at: (), depth: progress.open.len() });
        self.checkpoint = self.max_depth.min(here.depth + LEVELS_PER_CHECK);
        let kind = match rest[0] {
            b'[' => Some(Kind::Array),
            b'{' => Some(Kind::Object),
            _ => None,
        };
        let opening = |walk: &mut Self| match (slots, kind) {
            (&[only], Some(kind)) if here.depth < walk.max_depth => walk.opening(only, kind, here),
            _ => None,
        };
        let mut open = (progress.cut_readings == MAX_CUT_READINGS).then(|| opening(self)).flatten();
        if open.is_none() {
            self.input.seek(start);
            match self.ruled_value(&mut Verdict, slots, here) {
                Ok(()) => return Ok(Next::CommaOrEnd),
                // The next piece is likely to end it, and a second reading is quicker than to open it.
                Err(Halt::Stopped)
                    if start > 0 && progress.cut_readings == 0 && self.is_only_cut() =>
                {
                    return Err(Pause::ForText);
                }
                Err(_) => {}
            }
            self.abandon();
            self.input.seek(start);
            progress.cut_readings = MAX_CUT_READINGS.min(progress.cut_readings + 1);
            open = opening(self);
        }
        let check = kind.map(|kind| self.program.rule(slots[0]).check(kind));
        match (open, check) {
            (Some(open), _) => progress.open.push(open),
            (None, Some(Check::Choice(..) | Check::Logic(..) | Check::Refined(..)))
                if here.depth == 0 =>
            {
                return Err(Pause::ForAll);
            }
            (None, Some(Check::Tagged(_))) if progress.ending.is_none() => {
                progress.ending = Some(Ending::with_news_of_members());
                return Err(progress.wait_for_end(rest));
            }
            (None, _) => return Err(progress.wait_for_end(rest)),
        }
        self.input.seek(start + 1);
        Ok(Next::PartOrEnd)
    }

    fn is_only_cut(&mut self) -> bool {
        matches!(Input::take_failure(&mut self.input), Ok((SyntaxError::UnexpectedEnd, _)))
    }

    /// The container that starts here, if it has one rule that takes its parts one at a time.
    fn opening(&mut self, mut slot: Slot, kind: Kind, here: Here<()>) -> Option<Open> {
        let start = self.input.offset();
        loop {
            slot = match self.program.rule(slot).check(kind) {
                Check::Array(rule) => return Some(Open::Array(Arc::clone(rule), 0)),
                Check::Object(rule) => {
                    return Some(Open::Object(Arc::clone(rule), Members::default()));
                }
                Check::Tagged(rule) => {
                    let alternatives = self.alternatives_by_tag(rule, here);
                    self.abandon();
                    let &[only] = alternatives? else { return None };
                    only
                }
                _ => return None,
            };
            self.input.seek(start);
        }
    }
}
