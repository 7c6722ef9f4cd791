//! Delivering the results of several threads one at a time, in the order of their numbers.

use std::collections::BTreeMap;
use std::fmt;
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};

/// A panic in one thread ends the run through [`Turns`], and is raised when the threads are joined.
pub(crate) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Puts numbered batches in order. It serves the chunks of one stream, and the files of one run.
pub struct Turns<B> {
    state: Mutex<State<B>>,
    changed: Condvar,
    /// How many finished batches may wait for an earlier one before their threads have to.
    max_parked: usize,
}

struct State<B> {
    /// The number whose turn it is, or `None` once the run has ended early.
    turn: Option<u64>,
    parked: BTreeMap<u64, B>,
    /// Batches that have been delivered, kept for their buffers.
    spare: Vec<B>,
}

impl<B> State<B> {
    fn is_early(&self, number: u64) -> bool {
        self.turn.is_some_and(|turn| turn != number)
    }
}

impl<B: Default> Turns<B> {
    /// The turn of number 0 comes first. At most `max_parked` batches are held for later turns.
    pub fn new(max_parked: usize) -> Self {
        let state = State { turn: Some(0), parked: BTreeMap::new(), spare: Vec::new() };
        Self { state: Mutex::new(state), changed: Condvar::new(), max_parked }
    }

    /// Delivers `batch` in its turn, and any that are parked behind it. Both this and `deliver`
    /// tell whether there are to be more turns.
    ///
    /// A batch that is early is parked if it may be. Threads that slept on each other at every
    /// batch would end up scheduled on one core.
    pub fn take(
        &self,
        number: u64,
        batch: &mut B,
        may_park: bool,
        mut deliver: impl FnMut(&mut B) -> bool,
    ) -> bool {
        let mut state = lock(&self.state);
        if may_park && state.is_early(number) && state.parked.len() < self.max_parked {
            let spare = state.spare.pop().unwrap_or_default();
            state.parked.insert(number, std::mem::replace(batch, spare));
            return true;
        }
        state = self.wait(state, number);
        let mut parked = None;
        while state.turn.is_some() {
            drop(state);
            let go_on = deliver(parked.as_mut().unwrap_or(batch));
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

    /// Calls `deliver` for a part of a batch if it is its turn, or once it is if it `must_wait`.
    /// The turn goes on. Both this and `deliver` tell whether the run does.
    pub fn take_part(&self, number: u64, must_wait: bool, deliver: impl FnOnce() -> bool) -> bool {
        let state = lock(&self.state);
        if state.is_early(number) && !must_wait {
            return true;
        }
        let has_turn = self.wait(state, number).turn.is_some();
        let go_on = has_turn && deliver();
        if !go_on {
            self.end();
        }
        go_on
    }

    /// Whether the run has ended early.
    pub fn has_ended(&self) -> bool {
        lock(&self.state).turn.is_none()
    }

    /// A guard that keeps the others from waiting for a thread that has panicked.
    pub fn end_on_panic(&self) -> impl Drop {
        struct Guard<'a, B: Default>(&'a Turns<B>);
        impl<B: Default> Drop for Guard<'_, B> {
            fn drop(&mut self) {
                if std::thread::panicking() {
                    self.0.end();
                }
            }
        }
        Guard(self)
    }

    fn end(&self) {
        lock(&self.state).turn = None;
        self.changed.notify_all();
    }

    fn wait<'s>(&self, state: MutexGuard<'s, State<B>>, number: u64) -> MutexGuard<'s, State<B>> {
        let waited = self.changed.wait_while(state, |state| state.is_early(number));
        waited.unwrap_or_else(PoisonError::into_inner)
    }
}

impl<B> fmt::Debug for Turns<B> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Turns").finish_non_exhaustive()
    }
}
