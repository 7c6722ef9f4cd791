//! Running jobs on several threads, with their events in order and few of them held.

use std::collections::BTreeMap;
use std::ops::ControlFlow;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};
use std::thread;

use crate::Event;

/// A job that has this much to say waits for its turn.
const MAX_HELD_BYTES: usize = 64 << 10;
/// No job starts this far ahead of the one whose turn it is.
const MAX_LEAD: usize = 256;

type Sink<'r, 'a> = dyn FnMut(Event<'a>) -> ControlFlow<()> + Send + 'r;

struct Shared<'r, 'a> {
    state: Mutex<State<'r, 'a>>,
    changed: Condvar,
}

struct State<'r, 'a> {
    sink: Box<Sink<'r, 'a>>,
    turn: usize,
    /// The events of jobs that ended before their turn.
    parked: BTreeMap<usize, Vec<Event<'a>>>,
    /// Whether the sink wants more.
    flow: ControlFlow<()>,
}

/// Where one job sends its events. The job's turn ends when this is dropped.
pub(super) struct Outlet<'s, 'r, 'a> {
    shared: &'s Shared<'r, 'a>,
    index: usize,
    held: Vec<Event<'a>>,
    held_bytes: usize,
}

/// Runs `job` for each index below `count`. Once `sink` has broken, it starts no more.
pub(super) fn run<'r, 'a>(
    count: usize,
    threads: usize,
    sink: impl FnMut(Event<'a>) -> ControlFlow<()> + Send + 'r,
    job: impl Fn(usize, Outlet<'_, 'r, 'a>) + Sync,
) -> ControlFlow<()> {
    let state = State {
        sink: Box::new(sink),
        turn: 0,
        parked: BTreeMap::new(),
        flow: ControlFlow::Continue(()),
    };
    let shared = Shared { state: Mutex::new(state), changed: Condvar::new() };
    let next = AtomicUsize::new(0);
    let work = || {
        while let index = next.fetch_add(1, Ordering::Relaxed)
            && index < count
            && shared.wait(|turn| index - turn < MAX_LEAD).flow.is_continue()
        {
            job(index, Outlet { shared: &shared, index, held: Vec::new(), held_bytes: 0 });
        }
    };
    thread::scope(|scope| {
        for _ in 1..threads.min(count) {
            // With fewer threads than asked for, the work is still done.
            let _ = thread::Builder::new().spawn_scoped(scope, work);
        }
        work();
    });
    shared.wait(|_| true).flow
}

impl<'r, 'a> Shared<'r, 'a> {
    fn wait(&self, is_ready: impl Fn(usize) -> bool) -> MutexGuard<'_, State<'r, 'a>> {
        let state = self.state.lock().unwrap_or_else(PoisonError::into_inner);
        let waited = self
            .changed
            .wait_while(state, |state| state.flow.is_continue() && !is_ready(state.turn));
        waited.unwrap_or_else(PoisonError::into_inner)
    }
}

impl<'a> State<'_, 'a> {
    fn emit(&mut self, mut events: impl Iterator<Item = Event<'a>>) {
        if self.flow.is_continue() {
            // A sink that panics is not called again.
            self.flow = ControlFlow::Break(());
            self.flow = events.try_for_each(&mut self.sink);
        }
    }
}

impl<'a> Outlet<'_, '_, 'a> {
    pub(super) fn send(&mut self, event: Event<'a>) -> ControlFlow<()> {
        self.held_bytes += event.weight();
        self.held.push(event);
        let mut state =
            self.shared.wait(|turn| turn == self.index || self.held_bytes < MAX_HELD_BYTES);
        if state.turn == self.index {
            state.emit(self.held.drain(..));
            self.held_bytes = 0;
        }
        state.flow
    }
}

impl Drop for Outlet<'_, '_, '_> {
    fn drop(&mut self) {
        let state = &mut *self.shared.wait(|_| true);
        // The others wake only once the lock is free, and must do so even if the sink panics.
        self.shared.changed.notify_all();
        state.parked.insert(self.index, std::mem::take(&mut self.held));
        while let Some(events) = state.parked.remove(&state.turn) {
            state.emit(events.into_iter());
            state.turn += 1;
        }
    }
}
