//! Running jobs on several threads, with their events in order and few of them held.

use std::ops::ControlFlow;
use std::sync::Mutex;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::thread;

use schemaglot_engine::Turns;

use crate::Event;

/// A job that has this much to say waits for its turn.
const MAX_HELD_BYTES: usize = 64 << 10;
/// How many jobs that have ended may wait for an earlier one.
const MAX_PARKED_JOBS: usize = 256;

type Sink<'r, 'a> = dyn FnMut(Event<'a>) -> ControlFlow<()> + Send + 'r;

struct Shared<'r, 'a> {
    turns: Turns<Vec<Event<'a>>>,
    sink: Mutex<Box<Sink<'r, 'a>>>,
}

/// Where one job sends its events. The job's turn ends when this is dropped.
pub(super) struct Outlet<'s, 'r, 'a> {
    shared: &'s Shared<'r, 'a>,
    turn: u64,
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
    let shared = Shared { turns: Turns::new(MAX_PARKED_JOBS), sink: Mutex::new(Box::new(sink)) };
    let next = AtomicUsize::new(0);
    let work = || {
        let _guard = shared.turns.end_on_panic();
        while let index = next.fetch_add(1, Ordering::Relaxed)
            && index < count
            && !shared.turns.has_ended()
        {
            job(
                index,
                Outlet { shared: &shared, turn: index as u64, held: Vec::new(), held_bytes: 0 },
            );
        }
    };
    thread::scope(|scope| {
        for _ in 1..threads.min(count) {
            // With fewer threads than asked for, the work is still done.
            let _ = thread::Builder::new().spawn_scoped(scope, work);
        }
        work();
    });
    flow(!shared.turns.has_ended())
}

fn flow(go_on: bool) -> ControlFlow<()> {
    if go_on { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
}

impl<'a> Shared<'_, 'a> {
    /// Tells whether the sink wants more. One that has panicked is not called again.
    fn emit(&self, events: &mut Vec<Event<'a>>) -> bool {
        self.sink
            .lock()
            .is_ok_and(|mut sink| events.drain(..).try_for_each(&mut *sink).is_continue())
    }
}

impl<'a> Outlet<'_, '_, 'a> {
    pub(super) fn send(&mut self, event: Event<'a>) -> ControlFlow<()> {
        self.held_bytes += event.weight();
        self.held.push(event);
        flow(self.shared.turns.take_part(self.turn, self.held_bytes >= MAX_HELD_BYTES, || {
            self.held_bytes = 0;
            self.shared.emit(&mut self.held)
        }))
    }
}

impl Drop for Outlet<'_, '_, '_> {
    fn drop(&mut self) {
        if !thread::panicking() {
            self.shared.turns.take(self.turn, &mut self.held, true, |held| self.shared.emit(held));
        }
    }
}
