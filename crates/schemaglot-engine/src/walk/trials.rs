//! What the walk remembers of text that it reads more than once.

use std::cell::Cell;

use foldhash::HashMap;
use schemaglot_ir::NodeId;

use super::blame::Blames;
use super::decision::Decision;
use super::equality::Equality;
use super::outline::Outline;
use super::skips::Skips;

/// A buffer that has grown beyond this is freed with its document.
const MAX_KEPT_BYTES: usize = 16 << 10;

thread_local! {
    /// To allocate for each small document would take as long as to check it.
    static SPARE: Cell<Option<Box<Trials>>> = const { Cell::new(None) };
    static DONE: Cell<u64> = const { Cell::new(0) };
}

/// How many trials the walks of this thread have made so far.
pub(crate) fn trials_so_far() -> u64 {
    DONE.get()
}

#[derive(Default)]
pub(super) struct Trials {
    /// Each with whether it took a guess at an unknown value.
    pub(super) decisions: HashMap<(NodeId, u64), (Decision, bool)>,
    pub(super) count: u64,
    pub(super) guesses: u64,
    /// How many holds are open.
    pub(super) holds: usize,
    pub(super) skips: Skips,
    pub(super) equality: Equality,
    pub(super) outline: Outline,
    pub(super) blames: Blames,
}

/// The trials of one walk, which go back to the thread when it ends.
#[derive(Default)]
pub(super) struct KeptTrials(Option<Box<Trials>>);

impl KeptTrials {
    #[inline(always)]
    pub(super) fn get(&mut self) -> &mut Trials {
        #[cold]
        fn first() -> Box<Trials> {
            SPARE.try_with(Cell::take).ok().flatten().unwrap_or_default()
        }
        self.0.get_or_insert_with(first)
    }

    pub(super) fn peek(&self) -> Option<&Trials> {
        self.0.as_deref()
    }
}

impl Drop for KeptTrials {
    #[inline(always)]
    fn drop(&mut self) {
        if let Some(trials) = self.0.take() {
            give_back(trials);
        }
    }
}

fn give_back(mut trials: Box<Trials>) {
    DONE.set(DONE.get() + std::mem::take(&mut trials.count));
    trials.guesses = 0;
    trials.skips.reset();
    let is_idle = trials.holds == 0 && trials.decisions.is_empty() && trials.blames.is_idle();
    if is_idle && trials.equality.reset(MAX_KEPT_BYTES) && trials.outline.reset(MAX_KEPT_BYTES) {
        // The thread may be ending.
        let _ = SPARE.try_with(|spare| spare.set(Some(trials)));
    }
}
