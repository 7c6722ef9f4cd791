//! Letting threads use something one at a time, in the order of their numbers.

use std::sync::{Condvar, Mutex, PoisonError};

use super::lock;

pub(super) struct Turns<T> {
    /// The number whose turn it is, or `None` once the run has ended early.
    state: Mutex<(Option<u64>, T)>,
    changed: Condvar,
}

impl<T> Turns<T> {
    pub(super) fn new(shared: T) -> Self {
        Self { state: Mutex::new((Some(0), shared)), changed: Condvar::new() }
    }

    /// Waits for turn `number`, and runs `act`, which tells whether there are to be more turns.
    pub(super) fn take(&self, number: u64, act: impl FnOnce(&mut T) -> bool) -> bool {
        let is_waiting = |(turn, _): &mut (Option<u64>, T)| turn.is_some_and(|turn| turn != number);
        let waited = self.changed.wait_while(lock(&self.state), is_waiting);
        let (turn, shared) = &mut *waited.unwrap_or_else(PoisonError::into_inner);
        // It stays `None` if `act` panics.
        *turn = turn.take().filter(|_| act(shared)).map(|turn| turn + 1);
        self.changed.notify_all();
        turn.is_some()
    }

    /// A guard that keeps the others from waiting for a thread that has panicked.
    pub(super) fn end_on_panic(&self) -> impl Drop {
        struct Guard<'a, T>(&'a Turns<T>);

        impl<T> Drop for Guard<'_, T> {
            fn drop(&mut self) {
                if std::thread::panicking() {
                    lock(&self.0.state).0 = None;
                    self.0.changed.notify_all();
                }
            }
        }

        Guard(self)
    }
}
