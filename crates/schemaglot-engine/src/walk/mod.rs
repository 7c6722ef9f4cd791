//! The one walk of a document against a program, generic over its input and its sink.
//!
//! The loops over arrays and objects let the input pass plain values in runs, and read the rest
//! here. Each loop is one function, compiled with the kernel's vector instructions.

mod array;
mod blame;
mod choice;
mod chooser;
mod constants;
mod decision;
mod ending;
mod equality;
mod handover;
mod hold;
mod key_rules;
mod leftovers;
mod logic;
mod object;
mod outline;
mod parts;
mod refined;
mod resume;
mod scalar;
mod skips;
mod tagged;
mod trials;
mod unknown;
mod whole;

use schemaglot_ir::NodeId;
use schemaglot_value::scan::kernel::Kernel;
use schemaglot_value::{Kind, Kinds, Step, SyntaxError, with_stack};

use crate::depths::LEVELS_PER_CHECK;
use crate::input::Input;
use crate::input::nested::{Focus, MAX_LEVELS, SyntaxOnly};
use crate::outcome::{Halt, Outcome};
use crate::product::Product;
use crate::program::{Check, PlainScalars, Program, Slot};
use crate::sink::{Sink, Verdict};
use crate::violation::Position;
use crate::{Mismatch, Violation};
use trials::KeptTrials;

pub(crate) use chooser::Chooser;
pub(crate) use resume::{Pause, Progress};
pub(crate) use trials::trials_so_far;

/// A value to read, and how many containers are around it.
#[derive(Clone, Copy)]
struct Here<At> {
    at: At,
    depth: usize,
}

impl<At> Here<At> {
    #[inline(always)]
    fn inside(self, at: At) -> Self {
        Self { at, depth: self.depth + 1 }
    }
}

pub(crate) struct Walk<'p, I> {
    pub(crate) input: I,
    program: &'p Program,
    /// What it hands logic to before it tries one rule after another.
    product: Option<&'p Product>,
    max_depth: usize,
    /// The depth at which to look at the stack and at the limit again.
    checkpoint: usize,
    /// The deepest checkpoint so far.
    pub(crate) deepest: usize,
    /// It exists once the walk has had to return to text that it had passed.
    trials: KeptTrials,
    setback: handover::Setback,
    /// If it has stopped at a token that is well formed, how many containers are around that.
    stopped_inside: Option<usize>,
    /// Whether errors get lines, columns and excerpts.
    pub(crate) locates: bool,
    /// The offsets of the nulls that stand for unknown values.
    pub(crate) unknown_values: Option<&'p [u64]>,
}

impl<'p, I: Input> Walk<'p, I> {
    #[inline(always)]
    pub(crate) fn new(
        program: &'p Program,
        product: Option<&'p Product>,
        input: I,
        max_depth: usize,
    ) -> Self {
        Self {
            input,
            program,
            product,
            max_depth,
            checkpoint: max_depth.min(LEVELS_PER_CHECK),
            deepest: LEVELS_PER_CHECK,
            trials: KeptTrials::default(),
            setback: handover::Setback::default(),
            stopped_inside: None,
            locates: true,
            unknown_values: None,
        }
    }

    #[inline(always)]
    pub(crate) fn document<S: Sink>(&mut self, sink: &mut S, root: Slot) -> Outcome {
        let at = self.input.begin()?;
        let outcome = self.root(sink, root, at);
        if Self::was_read::<S>(outcome) {
            self.input.end()?;
        }
        outcome
    }

    /// A value that is inside no other.
    #[inline(always)]
    pub(crate) fn root<S: Sink>(&mut self, sink: &mut S, root: Slot, at: I::At) -> Outcome {
        self.part(sink, root, Here { at, depth: 0 })
    }

    /// Whether a value with this outcome has been read to its end.
    #[inline(always)]
    fn was_read<S: Sink>(outcome: Outcome) -> bool {
        outcome.is_ok() || (S::REPORTS && outcome == Err(Halt::Invalid))
    }

    /// Whether the parts of the container `here` may be passed in runs. A run goes up to two
    /// levels further down, and does not mind the limit.
    #[inline(always)]
    fn takes_runs<S: Sink>(&self, here: Here<I::At>) -> bool {
        !S::OBSERVES && here.depth + 2 < self.max_depth
    }

    /// Whether one run has passed all of the container `here`.
    #[inline(always)]
    fn passes<F: Focus>(&mut self, here: Here<I::At>) -> bool {
        here.depth + MAX_LEVELS < self.max_depth
            && self.input.plain_container::<F>(here.at, here.depth)
    }

    /// The root, an element or a member's value. A container goes straight to its loop.
    #[inline(always)]
    fn part<S: Sink>(&mut self, sink: &mut S, slot: Slot, here: Here<I::At>) -> Outcome {
        if !S::OBSERVES && here.depth != self.checkpoint {
            let rule = self.program.rule(slot);
            if self.input.opens(here.at, Kind::Object) {
                if let Check::Object(rule) = rule.check(Kind::Object) {
                    if rule.is_free && self.passes::<SyntaxOnly>(here) {
                        return Ok(());
                    } else if rule.is_free && self.is_in_many_holds() {
                        return self.skip_recording(here);
                    }
                    return self.object(sink, rule, here);
                }
            } else if self.input.opens(here.at, Kind::Array)
                && let Check::Array(rule) = rule.check(Kind::Array)
            {
                if rule.node.is_none() && self.passes::<SyntaxOnly>(here) {
                    return Ok(());
                } else if rule.node.is_none() && self.is_in_many_holds() {
                    return self.skip_recording(here);
                }
                return self.array(sink, rule, here);
            }
        }
        self.value(sink, slot, here)
    }

    #[inline(always)]
    fn value<S: Sink>(&mut self, sink: &mut S, slot: Slot, here: Here<I::At>) -> Outcome {
        self.input.kernel().call(
            self,
            sink,
            slot,
            #[inline(always)]
            move |walk, sink, slot| walk.by_kind(sink, slot, here),
        )
    }

    #[inline(always)]
    fn by_kind<S: Sink>(&mut self, sink: &mut S, slot: Slot, here: Here<I::At>) -> Outcome {
        let (kind, rule) = (self.input.kind(here.at)?, self.program.rule(slot));
        if S::OBSERVES {
            rule.node.inspect(|&node| sink.visit(node, kind));
        } else if kind == Kind::String && slot.plain.scalars.has(PlainScalars::STRINGS) {
            // However long it is, it need not be held.
            return Ok(self.input.skip_string(here.at)?);
        } else if kind == Kind::Null && self.guesses_that_it_fits(slot) {
            return Ok(self.input.null()?);
        }
        let first_error = sink.count();
        let outcome = match rule.check(kind) {
            Check::Array(rule) => self.enter(here.depth, |walk| walk.array(sink, rule, here)),
            Check::Object(rule) => self.enter(here.depth, |walk| walk.object(sink, rule, here)),
            Check::Reject => self.wrong_kind(sink, slot, kind, here),
            Check::Choice(..) | Check::Logic(..)
                if let Some(outcome) = self.by_product(sink, slot, kind, here) =>
            {
                outcome
            }
            Check::Choice(node, slots) => self.choice(sink, *node, slots, here),
            Check::Tagged(rule) => self.tagged(sink, slot, rule, here),
            Check::Logic(node, logic) => self.logic(sink, *node, logic, here),
            Check::Refined(node, base, refinement) => {
                self.refined(sink, *node, *base, &**refinement, here)
            }
            check => self.scalar(sink, check, kind, here),
        };
        if S::REPORTS && outcome.is_err() && !matches!(kind, Kind::Array | Kind::Object) {
            sink.amend(first_error, |error| error.offer_other_kinds(rule.node, kind));
        }
        outcome
    }

    fn wrong_kind<S: Sink>(
        &mut self,
        sink: &mut S,
        slot: Slot,
        found: Kind,
        here: Here<I::At>,
    ) -> Outcome {
        let rule = self.program.rule(slot);
        S::go_on()?;
        let position = self.position(self.input.offset());
        // A word such as `nope` only starts like a value, so its syntax is judged first.
        self.skip(here)?;
        if !S::DESCRIBES {
            return Err(sink.note(here.depth, rule.node, found as usize));
        }
        let expected = self.program.describe(rule).to_owned();
        let mismatch = Mismatch::WrongType { expected, found };
        let mut violation = self.violation(rule.node, mismatch, position);
        if rule.node.is_some_and(|node| self.program.schema.kinds(node) == Kinds::NONE) {
            violation.message = Some("no value is allowed here".into());
        }
        Err(sink.report(here.depth, violation))
    }

    /// Passes a value, checking only its syntax.
    fn skip(&mut self, here: Here<I::At>) -> Outcome {
        self.part(&mut Verdict, Slot::ANY, here)
    }

    /// Enters a container. At a checkpoint, it minds the limit and finds enough stack for the next.
    fn enter(&mut self, depth: usize, read: impl FnOnce(&mut Self) -> Outcome) -> Outcome {
        if depth != self.checkpoint {
            return read(self);
        }
        if depth == self.max_depth {
            return Err(self.stop(
                SyntaxError::TooDeep(self.max_depth),
                self.input.offset(),
                depth,
            ));
        }
        self.checkpoint = self.max_depth.min(depth + LEVELS_PER_CHECK);
        self.deepest = self.deepest.max(self.checkpoint);
        let outcome = with_stack(|| read(self));
        self.checkpoint = depth;
        outcome
    }

    /// Gives up on the document at the held token at `offset`, which is inside `depth` containers.
    #[cold]
    fn stop(&mut self, error: SyntaxError, offset: u64, depth: usize) -> Halt {
        self.input.seek(offset);
        self.stopped_inside = Some(depth);
        self.input.fail(error).into()
    }

    /// Forgets a document that it has stopped in, and tells how deep, unless that was malformed.
    pub(crate) fn abandon(&mut self) -> Option<usize> {
        self.trials = KeptTrials::default();
        self.stopped_inside.take()
    }

    /// Folds the outcome of a part at `depth` into `whole`, and tells whether to go on.
    #[inline(always)]
    fn absorb<S: Sink>(
        sink: &mut S,
        whole: &mut Outcome,
        part: Outcome,
        depth: usize,
        step: impl FnOnce() -> Option<Step>,
    ) -> Outcome {
        let Err(halt) = part else { return Ok(()) };
        if S::REPORTS {
            sink.unwind(depth, halt, step());
        }
        *whole = part;
        if Self::was_read::<S>(part) { Ok(()) } else { part }
    }

    /// The position of the token at `offset`.
    fn position(&mut self, offset: u64) -> Position {
        let location =
            if !self.locates || self.is_weighing() { None } else { self.input.locate(offset) };
        Position { offset, location }
    }

    /// The position of the container that is being read. A stream may have let go of its text.
    fn container_position(&mut self, offset: u64) -> Position {
        let location =
            if !self.locates || self.is_weighing() { None } else { self.input.locate_bookmark() };
        Position { offset, location }
    }

    fn violation(&self, node: Option<NodeId>, mismatch: Mismatch, position: Position) -> Violation {
        Violation::mismatch_of(self.program, node, mismatch, position)
    }
}
