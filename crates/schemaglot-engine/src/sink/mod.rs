//! What the walk collects: nothing, errors or their footprint, native values or annotations.

mod errors;
mod footprint;
mod values;

use schemaglot_ir::{NodeId, Refinement};
use schemaglot_value::{Kind, Step, Value};

use crate::Violation;
use crate::outcome::{Halt, Outcome};

pub(crate) use errors::Errors;
pub(crate) use footprint::Footprint;
pub(crate) use values::Values;

/// Each method does nothing by default, and then costs nothing.
#[allow(unused_variables)]
pub(crate) trait Sink {
    /// Whether the walk goes on after an error, and calls `report` and `unwind`.
    const REPORTS: bool = false;
    /// Whether it wants each error built. If not, the commonest come to `note`.
    const DESCRIBES: bool = true;
    /// Whether it must be told of every value, and of which alternative the value matched.
    const OBSERVES: bool = false;

    /// Ends the walk at an error, unless errors are being collected.
    #[inline(always)]
    fn go_on() -> Outcome {
        if Self::REPORTS { Ok(()) } else { Err(Halt::Invalid) }
    }

    /// The current value has the type `node`. An alternative or a base may follow.
    fn visit(&mut self, node: NodeId, kind: Kind) {}
    fn scalar(&mut self, value: impl FnOnce() -> Value) {}
    fn open(&mut self) {}
    fn element(&mut self, index: usize) {}
    /// The key of the next value at `depth`. Declared fields come only to a sink that observes.
    fn key(&mut self, depth: usize, key: &[u8]) {}
    fn close(&mut self, kind: Kind) {}

    /// Applies a refinement to the value just seen and tells whether it passed, if the sink has
    /// that value.
    fn refine(&mut self, refinement: &dyn Refinement) -> Option<bool> {
        None
    }

    /// Takes an error in the current value at `depth`, and tells whether the walk may go on.
    fn report(&mut self, depth: usize, violation: Violation) -> Halt {
        Halt::Invalid
    }

    /// As [`report`](Self::report), for an error that its node and its `case` there tell apart.
    fn note(&mut self, depth: usize, node: Option<NodeId>, case: usize) -> Halt {
        Halt::Invalid
    }

    /// The walk leaves a faulty value at `depth`. No `step` means its last [`key`](Self::key).
    fn unwind(&mut self, depth: usize, halt: Halt, step: Option<Step>) {}

    /// How many errors it has taken.
    fn count(&self) -> usize {
        0
    }

    /// How many errors it takes at most.
    fn limit(&self) -> usize {
        0
    }

    /// Changes the error with this number, if it has come that far.
    fn amend(&mut self, number: usize, change: impl FnOnce(&mut Violation)) {}
}

/// Collects nothing.
pub(crate) struct Verdict;

impl Sink for Verdict {}
