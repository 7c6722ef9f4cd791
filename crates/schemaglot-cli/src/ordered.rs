//! Running jobs on several threads, with their output in order and little of it held.

use std::collections::BTreeMap;
use std::io;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};
use std::thread;

/// A job that has this much to say waits for its turn.
const MAX_HELD_BYTES: usize = 64 << 10;
/// No job starts this far ahead of the one whose turn it is.
const MAX_LEAD: usize = 256;

type Sink<'a> = dyn Fn(&[u8]) -> io::Result<()> + Sync + 'a;

struct Shared<'a> {
    sink: &'a Sink<'a>,
    state: Mutex<State>,
    changed: Condvar,
}

#[derive(Default)]
struct State {
    turn: usize,
    /// The output of jobs that ended before their turn.
    parked: BTreeMap<usize, Vec<u8>>,
    failure: Option<io::Error>,
}

/// Where one job writes.
pub(crate) struct Outlet<'a> {
    shared: &'a Shared<'a>,
    index: usize,
    held: Vec<u8>,
}

/// Runs `job` for each index below `count`. It fails with the first error of `sink`, and starts
/// no job after that.
pub(crate) fn run(
    count: usize,
    threads: usize,
    sink: &Sink<'_>,
    job: impl Fn(usize, &mut Outlet<'_>) + Sync,
) -> io::Result<()> {
    let shared = Shared { sink, state: Mutex::default(), changed: Condvar::new() };
    let next = AtomicUsize::new(0);
    let work = || {
        while let index = next.fetch_add(1, Ordering::Relaxed)
            && index < count
            && shared.wait(|turn| index - turn < MAX_LEAD).failure.is_none()
        {
            job(index, &mut Outlet { shared: &shared, index, held: Vec::new() });
        }
    };
    thread::scope(|scope| {
        for _ in 1..threads.min(count) {
            // With fewer threads than asked for, the work is still done.
            let _ = thread::Builder::new().spawn_scoped(scope, work);
        }
        work();
    });
    shared.wait(|_| true).failure.take().map_or(Ok(()), Err)
}

impl Shared<'_> {
    fn wait(&self, is_ready: impl Fn(usize) -> bool) -> MutexGuard<'_, State> {
        let state = self.state.lock().unwrap_or_else(PoisonError::into_inner);
        let waited = self
            .changed
            .wait_while(state, |state| state.failure.is_none() && !is_ready(state.turn));
        waited.unwrap_or_else(PoisonError::into_inner)
    }

    fn emit(&self, state: &mut State, text: &[u8]) {
        if state.failure.is_none() && !text.is_empty() {
            state.failure = (self.sink)(text).err();
        }
    }
}

impl Outlet<'_> {
    pub(crate) fn write(&mut self, text: &str) -> io::Result<()> {
        self.held.extend_from_slice(text.as_bytes());
        let mut state =
            self.shared.wait(|turn| turn == self.index || self.held.len() < MAX_HELD_BYTES);
        if state.turn == self.index {
            self.shared.emit(&mut state, &self.held);
            self.held.clear();
        }
        state.failure.as_ref().map_or(Ok(()), |error| Err(error.kind().into()))
    }
}

impl Drop for Outlet<'_> {
    fn drop(&mut self) {
        let state = &mut *self.shared.wait(|_| true);
        state.parked.insert(self.index, std::mem::take(&mut self.held));
        while let Some(text) = state.parked.remove(&state.turn) {
            self.shared.emit(state, &text);
            state.turn += 1;
        }
        self.shared.changed.notify_all();
    }
}
