//! Logic in one pass: all the rules that apply to a value, run together as one automaton.
//!
//! The walk tries alternatives and conditions one after another, and reads the value again for
//! each. The product asks them all at once. A [`Question`](tables::Question) is a set of rules for
//! one value, and its *answer* says which of them fit. Inside a container, a
//! [`State`](tables::State) holds one formula for each rule, over what has not been read yet. A key
//! leads to the question for its value, and the answer leads to the next state, in which the
//! alternatives that have failed are gone.
//!
//! All the states of a schema would be far too many, so each is built when a document first needs
//! it, as in a lazy DFA, and is then shared by all threads. Building has a budget.
//!
//! A *pass* runs the product over one value. It gives a verdict and never an error message. When it
//! meets anything unusual, it gives up, and the walk reads that value as if there were no product.
//!
//! `tables` has the data, `lower` and `build` make it, and `text` and `tree` are the two passes.

mod atom;
mod build;
mod guide;
mod lower;
mod memo;
mod tables;
mod term;
pub(crate) mod text;
pub(crate) mod tree;

use std::sync::atomic::{AtomicU32, Ordering};
use std::sync::{Arc, Mutex, OnceLock};

use crate::program::Program;
use crate::strategy::WARM_UP_PASSES;
use build::Known;
use tables::{Fork, Question, State};

/// Why a pass has ended early.
///
/// It fills a word. As a byte, the compiler would pack it into a result's other fields at each token.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(usize)]
pub(crate) enum EarlyEnd {
    /// The value is invalid.
    Invalid,
    /// This value needs the walk: it may be malformed, too deep or cut off, or may repeat something.
    Unsure,
    /// The product has no state for this, because of the schema or of the budget.
    Unsupported,
}

pub(crate) struct Product {
    program: Arc<Program>,
    /// How many more passes are left to the walk before anything is built.
    warm_up: AtomicU32,
    /// For each rule, the question that a pass starts with.
    entries: Box<[AtomicU32]>,
    questions: boxcar::Vec<Question>,
    states: boxcar::Vec<State>,
    forks: boxcar::Vec<Fork>,
    known: OnceLock<Mutex<Known>>,
}

impl Product {
    /// An entry whose question has not been built.
    const UNBUILT: u32 = u32::MAX;
    /// An entry that is left to the walk for good, since a pass from it has been unsupported.
    const CLOSED: u32 = u32::MAX - 1;

    pub(crate) fn new(program: Arc<Program>) -> Self {
        Self {
            warm_up: AtomicU32::new(WARM_UP_PASSES),
            entries: (0..program.rule_count()).map(|_| AtomicU32::new(Self::UNBUILT)).collect(),
            questions: boxcar::Vec::new(),
            states: boxcar::Vec::new(),
            forks: boxcar::Vec::new(),
            known: OnceLock::new(),
            program,
        }
    }

    pub(crate) fn end_warm_up(&self) {
        self.warm_up.store(0, Ordering::Relaxed);
    }

    /// Counts a pass, and tells whether it is too early to build for it.
    fn is_warming_up(&self) -> bool {
        let counted = |passes: u32| passes.checked_sub(1);
        self.warm_up.try_update(Ordering::Relaxed, Ordering::Relaxed, counted).is_ok()
    }
}

#[cfg(test)]
mod tests;
