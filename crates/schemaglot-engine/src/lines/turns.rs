//! Delivering the batches of several threads one at a time, in the order of their numbers.

use std::collections::BTreeMap;
use std::sync::{Condvar, Mutex, PoisonError};

use super::lock;

/// How many finished batches may wait for an earlier one before their threads have to.
const MAX_PARKED: usize = 16;

pub(super) struct Turns<B> {
    state: Mutex<State<B>>,
    changed: Condvar,
}

struct State<B> {
    /// The number whose turn it is, or `None` once the run has ended early.
    turn: Option<u64>,
    parked: BTreeMap<u64, B>,
    /// Batches that have been delivered, kept for their buffers.
    spare: Vec<B>,
}

impl<B: Default> Turns<B> {
    pub(super) fn new() -> Self {
        let state = State { turn: Some(0), parked: BTreeMap::new(), spare: Vec::new() };
        Self { state: Mutex::new(state), changed: Condvar::new() }
    }

    /// Delivers `batch` in its turn, and any that are parked behind it. Both this and `deliver`
    /// tell whether there are to be more turns.
    ///
    /// A batch that is early is parked if it may be. Threads that slept on each other at every
    /// batch would end up scheduled on one core.
    pub(super) fn take(
        &self,
        number: u64,
        batch: &mut B,
        may_park: bool,
        mut deliver: impl FnMut(&B) -> bool,
    ) -> bool {
        let is_early = |state: &mut State<B>| state.turn.is_some_and(|turn| turn != number);
        let mut state = lock(&self.state);
        if may_park && is_early(&mut state) && state.parked.len() < MAX_PARKED {
            let spare = state.spare.pop().unwrap_or_default();
            state.parked.insert(number, std::mem::replace(batch, spare));
            return true;
        }
        state = self.changed.wait_while(state, is_early).unwrap_or_else(PoisonError::into_inner);
        let mut parked = None;
        while state.turn.is_some() {
            drop(state);
            let go_on = deliver(parked.as_ref().unwrap_or(batch));
            state = lock(&self.state);
            state.spare.extend(parked);
            state.turn = state.turn.filter(|_| go_on).map(|turn| turn + 1);
            parked = state.turn.and_then(|turn| state.parked.remove(&turn));
            if parked.is_none() {
                break;
            }
        }
        self.changed.notify_all();
        state.turn.is_some()
    }

    /// A guard that keeps the others from waiting for a thread that has panicked.
    pub(super) fn end_on_panic(&self) -> impl Drop {
        struct Guard<'a, B>(&'a Turns<B>);
        impl<B> Drop for Guard<'_, B> {
            fn drop(&mut self) {
                if std::thread::panicking() {
                    lock(&self.0.state).turn = None;
                    self.0.changed.notify_all();
                }
            }
        }
        Guard(self)
    }
}
