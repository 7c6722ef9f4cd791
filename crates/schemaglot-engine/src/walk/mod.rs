//! The one walk of a document against a program, generic over its input and its sink.
//!
//! Scalars that a slot accepts whole are inlined into the loops over arrays and objects. Each of
//! those loops is one function, compiled with the kernel's vector instructions.

mod array;
mod choice;
mod object;
mod refined;
mod scalar;

use schemaglot_ir::NodeId;
use schemaglot_value::scan::Stop;
use schemaglot_value::scan::kernel::Kernel;
use schemaglot_value::{Kind, Location, Step, SyntaxError, with_stack};

use crate::input::Input;
use crate::program::{Check, Plain, Program, Slot};
use crate::sink::{Sink, Verdict};
use crate::{Mismatch, Violation};
use choice::Trials;

/// How many levels of nesting fit in the stack that [`with_stack`] guarantees.
const LEVELS_PER_CHECK: usize = 16;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Halt {
    /// The value is not of its type. For a sink that reports, it has been read to its end.
    Invalid,
    /// Nothing more can be read: the input has failed, or the sink is full.
    Stopped,
}

impl From<Stop> for Halt {
    #[inline(always)]
    fn from(Stop: Stop) -> Self {
        Self::Stopped
    }
}

pub(crate) type Outcome = Result<(), Halt>;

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
    max_depth: usize,
    /// The depth at which to look at the stack and at the limit again.
    checkpoint: usize,
    /// It exists while the walk may return to text that it has passed.
    trials: Option<Box<Trials>>,
}

impl<'p, I: Input> Walk<'p, I> {
    #[inline(always)]
    pub(crate) fn new(program: &'p Program, input: I, max_depth: usize) -> Self {
        Self {
            input,
            program,
            max_depth,
            checkpoint: max_depth.min(LEVELS_PER_CHECK),
            trials: None,
        }
    }

    #[inline(always)]
    pub(crate) fn document<S: Sink>(&mut self, sink: &mut S, root: Slot) -> Outcome {
        let at = self.input.begin()?;
        let outcome = self.outlined_value(sink, root, Here { at, depth: 0 });
        if Self::was_read::<S>(outcome) {
            self.input.end()?;
        }
        outcome
    }

    /// Whether a value with this outcome has been read to its end.
    #[inline(always)]
    fn was_read<S: Sink>(outcome: Outcome) -> bool {
        outcome.is_ok() || (S::REPORTS && outcome == Err(Halt::Invalid))
    }

    #[inline(always)]
    fn value<S: Sink>(&mut self, sink: &mut S, slot: Slot, here: Here<I::At>) -> Outcome {
        let kind = self.input.kind(here.at)?;
        if S::OBSERVES {
            self.program.rule(slot).node.inspect(|&node| sink.visit(node, kind));
        }
        let plain = if S::OBSERVES { Plain::NONE } else { slot.plain };
        match kind {
            Kind::String if plain.has(Plain::STRINGS) => Ok(self.input.skip_string(here.at)?),
            Kind::Number if plain.has(Plain::SMALL_INTEGERS) => self.plain_number(sink, slot, here),
            Kind::Null if plain.has(Plain::NULL) => Ok(self.input.null()?),
            Kind::Boolean if plain.has(Plain::BOOLEANS) => {
                Ok(self.input.boolean(here.at).map(drop)?)
            }
            Kind::Array => self.array(sink, slot, here),
            Kind::Object => self.object(sink, slot, here),
            _ => self.by_check(sink, slot, kind, here),
        }
    }

    fn outlined_value<S: Sink>(&mut self, sink: &mut S, slot: Slot, here: Here<I::At>) -> Outcome {
        self.input.kernel().call(
            self,
            sink,
            slot,
            #[inline(always)]
            move |walk, sink, slot| walk.value(sink, slot, here),
        )
    }

    /// Any value but an array or an object that goes straight to its loop.
    fn by_check<S: Sink>(
        &mut self,
        sink: &mut S,
        slot: Slot,
        kind: Kind,
        here: Here<I::At>,
    ) -> Outcome {
        match self.program.rule(slot).check(kind) {
            Check::Reject => self.wrong_kind(sink, slot, kind, here),
            Check::Choice(node, slots) => self.choice(sink, *node, slots, here),
            Check::Refined(node, base, refinement) => {
                self.refined(sink, *node, *base, &**refinement, here)
            }
            check => self.scalar(sink, check, kind, here),
        }
    }

    fn wrong_kind<S: Sink>(
        &mut self,
        sink: &mut S,
        slot: Slot,
        found: Kind,
        here: Here<I::At>,
    ) -> Outcome {
        let rule = self.program.rule(slot);
        if rule.takes_bytes
            && let Some(at) = I::as_bytes(here.at)
        {
            return self.outlined_value(sink, slot, Here { at, ..here });
        }
        S::go_on()?;
        let location = self.input.locate(self.input.offset());
        // A word such as `nope` only starts like a value, so its syntax is judged first.
        self.skip(here)?;
        let expected = rule.node.map(|node| self.program.schema.describe(node)).unwrap_or_default();
        let mismatch = Mismatch::WrongType { expected, found };
        Err(sink.report(here.depth, self.violation(rule.node, mismatch, location)))
    }

    /// Passes a value, checking only its syntax.
    fn skip(&mut self, here: Here<I::At>) -> Outcome {
        self.outlined_value(&mut Verdict, Slot::ANY, here)
    }

    /// Enters a container at a checkpoint, if the limit allows, with enough stack for the next.
    #[cold]
    fn past_checkpoint<S: Sink>(
        &mut self,
        sink: &mut S,
        slot: Slot,
        kind: Kind,
        here: Here<I::At>,
    ) -> Outcome {
        if here.depth == self.max_depth {
            return Err(self.input.fail(SyntaxError::TooDeep(self.max_depth)).into());
        }
        self.checkpoint = self.max_depth.min(here.depth + LEVELS_PER_CHECK);
        let outcome = with_stack(|| match kind {
            Kind::Array => self.array(sink, slot, here),
            _ => self.object(sink, slot, here),
        });
        self.checkpoint = here.depth;
        outcome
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

    fn violation(
        &self,
        node: Option<NodeId>,
        mismatch: Mismatch,
        location: Option<Location>,
    ) -> Violation {
        Violation::mismatch_of(&self.program.schema, node, mismatch, location)
    }
}
