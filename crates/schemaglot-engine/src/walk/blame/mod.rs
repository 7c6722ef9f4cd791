//! What to report when a value fits no alternative of a choice.
//!
//! The held value is read against each alternative in full, and the errors of each are *weighed*:
//! collected on the side, with offsets in the place of lines and columns. [`rank`] finds the
//! alternatives that were most likely meant. If that is one, its errors are reported. If several
//! are as likely, [`tie`] says what they have in common. Neither looks at the order of the
//! alternatives.

mod rank;
mod tie;

use std::rc::Rc;

use foldhash::{HashMap, HashSet};
use schemaglot_ir::NodeId;
use schemaglot_value::Kind;

use super::{Halt, Here, Outcome, Walk};
use crate::Violation;
use crate::input::Input;
use crate::program::{Check, Slot};
use crate::sink::{Errors, Sink};

/// To weigh an alternative takes about as long as this many trials.
const TRIALS_PER_WEIGHING: u64 = 16;
/// An alternative is judged by at least this many errors, however few are to be reported.
const MIN_WEIGHED_ERRORS: usize = 100;

/// The errors to report for one value, with trails from that value, and the offset of its end.
struct Blame {
    errors: Vec<Violation>,
    end: u64,
}

/// What the walk keeps while it weighs alternatives.
#[derive(Default)]
pub(super) struct Blames {
    /// How many choices are being weighed, one inside the other.
    nesting: usize,
    /// Alternatives often share their parts, so an inner choice is met many times.
    known: HashMap<(NodeId, u64), Rc<Blame>>,
}

impl Blames {
    pub(super) fn is_idle(&self) -> bool {
        self.nesting == 0
    }
}

/// One alternative, and its errors.
struct Suspect {
    slot: Slot,
    errors: Vec<Violation>,
}

impl<I: Input> Walk<'_, I> {
    /// Lines are counted in one direction only, so errors that may be dropped are not located.
    pub(super) fn is_weighing(&self) -> bool {
        self.trials.peek().is_some_and(|trials| trials.blames.nesting > 0)
    }

    /// Reports the held value that starts here, which fits none of the `alternatives`.
    #[cold]
    pub(super) fn blame<S: Sink>(
        &mut self,
        sink: &mut S,
        node: NodeId,
        alternatives: &[Slot],
        here: Here<I::At>,
    ) -> Outcome {
        S::go_on()?;
        let blame = self.remembered_blame(node, alternatives, sink.limit(), here)?;
        self.input.seek(blame.end);
        for error in &blame.errors {
            let mut error = error.clone();
            if !self.is_weighing() {
                error.end_weighing();
            }
            error.location = self.position(error.offset).location;
            if sink.report(here.depth, error) == Halt::Stopped {
                return Err(Halt::Stopped);
            }
        }
        if blame.errors.is_empty() { Ok(()) } else { Err(Halt::Invalid) }
    }

    fn remembered_blame(
        &mut self,
        node: NodeId,
        alternatives: &[Slot],
        limit: usize,
        here: Here<I::At>,
    ) -> Result<Rc<Blame>, Halt> {
        let key = (node, self.input.offset());
        let blames = &mut self.trials().blames;
        if let Some(known) = blames.known.get(&key) {
            return Ok(Rc::clone(known));
        }
        // One more than the report takes, so that it can tell that it was cut short.
        let limit = if blames.nesting == 0 { limit.saturating_add(1) } else { limit };
        blames.nesting += 1;
        let blame =
            self.weigh(node, alternatives, limit.max(MIN_WEIGHED_ERRORS), here).map(Rc::new);
        let blames = &mut self.trials().blames;
        blames.nesting -= 1;
        match &blame {
            _ if blames.nesting == 0 => blames.known = HashMap::default(),
            Ok(blame) => drop(blames.known.insert(key, Rc::clone(blame))),
            Err(_) => {}
        }
        blame
    }

    fn weigh(
        &mut self,
        node: NodeId,
        alternatives: &[Slot],
        limit: usize,
        here: Here<I::At>,
    ) -> Result<Blame, Halt> {
        let (kind, start) = (self.input.kind(here.at)?, self.input.offset());
        let keys = if kind == Kind::Object { self.keys_of(here)? } else { Vec::new() };
        let mut suspects = Vec::new();
        for slot in self.opened(alternatives, kind) {
            self.input.seek(start);
            self.trials().count += TRIALS_PER_WEIGHING;
            let mut errors = Errors::draining(limit);
            if self.value(&mut errors, slot, here) == Err(Halt::Stopped) {
                return Err(Halt::Stopped);
            }
            let mut errors = errors.take_violations();
            errors.iter_mut().for_each(Violation::start_weighing);
            errors.sort_by_key(|error| error.offset);
            suspects.push(Suspect { slot, errors });
        }
        let end = self.input.offset();
        // Only a custom check that changes its mind leaves an alternative with no error.
        suspects.retain(|suspect| !suspect.errors.is_empty());
        let mut likeliest = rank::likeliest(self.program, suspects, &keys);
        let errors = match &mut likeliest[..] {
            [] => Vec::new(),
            [Suspect { slot, errors }] => {
                // Only the first error says so, and of nested choices it names the innermost.
                errors[0].alternative = errors[0].alternative.or(self.program.rule(*slot).node);
                std::mem::take(errors)
            }
            several => tie::common_errors(self.program, node, several, start),
        };
        Ok(Blame { errors, end })
    }

    /// The distinct alternatives, with those that are choices themselves replaced by their own.
    fn opened(&self, alternatives: &[Slot], kind: Kind) -> Vec<Slot> {
        let (mut opened, mut seen) = (Vec::new(), HashSet::default());
        let mut pending: Vec<Slot> = alternatives.iter().rev().copied().collect();
        while let Some(slot) = pending.pop() {
            let rule = self.program.rule(slot);
            match rule.check(kind) {
                _ if !seen.insert(rule.node) => {}
                Check::Choice(_, inner) => pending.extend(inner.iter().rev()),
                _ => opened.push(slot),
            }
        }
        opened
    }

    /// The first keys of the object that starts here.
    fn keys_of(&mut self, here: Here<I::At>) -> Result<Vec<String>, Halt> {
        let mut keys = Vec::new();
        self.each_member(here, |walk, key, _, inner| {
            if keys.len() < rank::MAX_KEYS {
                keys.push(String::from_utf8_lossy(key).into_owned());
            }
            walk.skip(inner)
        })?;
        Ok(keys)
    }
}
