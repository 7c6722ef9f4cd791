//! JSON Lines, checked on every core and handed over in order.

mod chunks;
mod failures;
mod line;

use std::io::{self, Read};
use std::ops::Range;
use std::sync::{Mutex, MutexGuard};
use std::time::{Duration, Instant};
use std::{fmt, thread};

use schemaglot_value::scan::as_text;
use schemaglot_value::{Cursor, Encoding};

use crate::turns::{Turns, lock};
use crate::{Tally, Validator};
use chunks::{Chunk, Chunks};
use failures::Failures;

pub use line::Line;

const SHORT_READ: Duration = Duration::from_micros(150);

/// How many checked chunks may wait for an earlier one.
const MAX_PARKED_CHUNKS: usize = 16;

/// The lines of a reader, ready to be checked. [`Validator::lines`] makes it.
///
/// ```
/// # use schemaglot_engine::{Validator, ir::{Builder, Shape}};
/// # let mut builder = Builder::new();
/// # let root = builder.add(Shape::BOOLEAN);
/// # let validator = Validator::new(&builder.finish(root)?)?;
/// let mut bad = Vec::new();
/// validator.lines(&b"true\n\n7\nfalse\n"[..]).try_for_each(|line| {
///     bad.extend(line.validate().err().map(|_| line.number()));
///     Ok::<(), std::io::Error>(())
/// })?;
/// assert_eq!(bad, [3]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[must_use = "nothing is read until `try_for_each` is called"]
pub struct Lines<'a, R> {
    validator: &'a Validator,
    reader: R,
    jobs: usize,
}

impl<'a, R: Read + Send> Lines<'a, R> {
    pub(crate) fn new(validator: &'a Validator, reader: R) -> Self {
        Self { validator, reader, jobs: 0 }
    }

    /// Sets the number of threads. The default, 0, is one for each core.
    pub fn with_jobs(self, jobs: usize) -> Self {
        Self { jobs, ..self }
    }

    /// Calls `visit` with each line that is not blank, one at a time and in order.
    ///
    /// # Errors
    ///
    /// Stops at the first error of `visit` or of the reader. An invalid line is not an error.
    pub fn try_for_each<E: From<io::Error> + Send>(
        mut self,
        mut visit: impl FnMut(&mut Line<'_>) -> Result<(), E> + Send,
    ) -> Result<(), E> {
        let mut failure = None;
        let mut visit =
            |line: &mut Line<'_>| visit(line).map_err(|error| failure = Some(error)).is_ok();
        let read = run(self.validator, &mut self.reader, self.jobs, &mut visit, None);
        failure.map_or_else(|| Ok(read?), Err)
    }

    /// Adds each line that is not blank to `tally`. That is much faster than to explain each.
    ///
    /// # Errors
    ///
    /// Fails if the reader does. The lines before have been counted.
    pub fn tally(mut self, tally: &mut Tally) -> io::Result<()> {
        let tally = Mutex::new(tally);
        let mut visit = |line: &mut Line<'_>| {
            lock(&tally).add(&line.validate(), line.number());
            true
        };
        let take = |failures: &Failures, first_line| failures.add_to(&mut lock(&tally), first_line);
        run(self.validator, &mut self.reader, self.jobs, &mut visit, Some(&take))
    }
}

impl<R> fmt::Debug for Lines<'_, R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Lines").field("jobs", &self.jobs).finish_non_exhaustive()
    }
}

/// Takes a line and tells whether to go on.
type Visit<'a> = dyn FnMut(&mut Line<'_>) -> bool + Send + 'a;

/// Takes the counts of a chunk, and the number of its first line.
type TakeCounts<'a> = dyn Fn(&Failures, u64) + Sync + 'a;

/// With `take_counts`, only the lines that cannot be counted on the way come to `visit`.
fn run(
    validator: &Validator,
    reader: &mut (dyn Read + Send),
    jobs: usize,
    visit: &mut Visit<'_>,
    take_counts: Option<&TakeCounts<'_>>,
) -> io::Result<()> {
    let work = Work {
        validator,
        chunks: Mutex::new(Chunks::new(reader, validator.limits().max_held_bytes())),
        take_counts,
        turns: Turns::new(MAX_PARKED_CHUNKS),
        delivery: Mutex::new(Delivery { visit, start: Cursor::START }),
    };
    // A small input is done before threads would have started.
    let mut batch = Batch::default();
    if work.step(&mut batch) && work.step(&mut batch) {
        let cores = || thread::available_parallelism().map_or(1, usize::from);
        thread::scope(|scope| {
            for _ in 1..if jobs == 0 { cores() } else { jobs } {
                // With fewer threads than asked for, the work is still done.
                let _ = thread::Builder::new().spawn_scoped(scope, || work.run(Batch::default()));
            }
            work.run(batch);
        });
    }
    lock(&work.chunks).finish()
}

struct Work<'a, 'v> {
    validator: &'a Validator,
    chunks: Mutex<Chunks<'a>>,
    take_counts: Option<&'a TakeCounts<'a>>,
    turns: Turns<Batch>,
    delivery: Mutex<Delivery<'a, 'v>>,
}

struct Delivery<'a, 'v> {
    visit: &'a mut Visit<'v>,
    /// Where the next chunk starts.
    start: Cursor,
}

/// A line of a chunk that is not blank.
struct Checked {
    bytes: Range<usize>,
    lines_before: u64,
    is_valid: bool,
}

#[derive(Default)]
struct Batch {
    chunk: Chunk,
    checked: Vec<Checked>,
    failures: Failures,
    line_count: u64,
}

impl<'a> Work<'a, '_> {
    fn run(&self, mut batch: Batch) {
        while self.step(&mut batch) {}
    }

    /// Reads, checks and hands over one chunk, and tells whether there may be more.
    fn step(&self, batch: &mut Batch) -> bool {
        let _guard = self.turns.end_on_panic();
        let mut chunks =
            if batch.chunk.is_full() { self.spin_for_reader() } else { lock(&self.chunks) };
        let Some(number) = chunks.next(&mut batch.chunk) else { return false };
        // The rest of an overlong line is still in the reader, so no one else may read.
        let mut rest = Some(chunks).filter(|_| batch.chunk.is_unfinished());
        batch.check(self.validator, self.take_counts.is_some());
        let may_park = rest.is_none() && batch.chunk.is_small();
        self.turns.take(number, batch, may_park, |batch| self.deliver(batch, rest.as_deref_mut()))
    }

    /// A read from memory or the page cache ends sooner than a sleeping thread could be woken.
    /// Only those fill a chunk. Spinning on a pipe would take a core from its writer.
    fn spin_for_reader(&self) -> MutexGuard<'_, Chunks<'a>> {
        let mut start = None;
        loop {
            match self.chunks.try_lock() {
                Ok(chunks) => return chunks,
                Err(_) if start.get_or_insert_with(Instant::now).elapsed() < SHORT_READ => {
                    std::hint::spin_loop()
                }
                Err(_) => return lock(&self.chunks),
            }
        }
    }

    fn deliver(&self, batch: &Batch, mut rest: Option<&mut Chunks<'_>>) -> bool {
        let Delivery { visit, start } = &mut *lock(&self.delivery);
        let text = batch.chunk.text();
        self.take_counts.inspect(|take| take(&batch.failures, start.line));
        let go_on = batch.checked.iter().zip(1..).all(|(checked, count)| {
            let offset = start.offset + checked.bytes.start as u64;
            let start = Cursor { offset, line: start.line + checked.lines_before, column: 1 };
            let rest = rest.as_deref_mut().map(|chunks| chunks as &mut dyn line::Rest);
            let mut line = Line::new(
                self.validator,
                &text[checked.bytes.clone()],
                start,
                checked.is_valid,
                rest,
            );
            line.ends_batch = count == batch.checked.len();
            visit(&mut line)
        });
        start.line += batch.line_count;
        start.offset += text.len() as u64;
        if let Some(chunks) = rest.filter(|_| go_on) {
            start.offset += chunks.skip_rest_of_line();
        }
        go_on
    }
}

impl Batch {
    /// Gives each line its verdict, and counts the lines.
    fn check(&mut self, validator: &Validator, is_counting: bool) {
        let text = self.chunk.text();
        let (mut start, mut lines_before) = (0, 0);
        self.checked.clear();
        self.failures.clear();
        // One check of UTF-8 is cheaper than one for each line.
        let characters = as_text(text);
        while start < text.len() {
            // Files that have been joined bring their marks with them.
            if text[start..].starts_with(Encoding::UTF8_MARK) {
                start += Encoding::UTF8_MARK.len();
            }
            let end = memchr::memchr(b'\n', &text[start..]).map_or(text.len(), |at| start + at + 1);
            let json = line::content(&text[start..end]);
            let fits = json.len() <= validator.limits().max_held_bytes();
            if !fits || !json.iter().all(|byte| matches!(byte, b' ' | b'\t' | b'\r')) {
                let is_whole = fits && !self.chunk.is_broken_off;
                let line = characters.and_then(|text| text.get(start..start + json.len()));
                let counted = line.filter(|_| is_counting && is_whole);
                if !counted.is_some_and(|line| self.failures.add(validator, line, lines_before)) {
                    let accepts = || match line {
                        Some(line) => validator.check_text(line).is_some(),
                        None => validator.is_valid(json),
                    };
                    let is_valid = is_whole && accepts();
                    self.checked.push(Checked { bytes: start..end, lines_before, is_valid });
                }
            }
            (start, lines_before) = (end, lines_before + 1);
        }
        self.line_count = lines_before;
    }
}

impl Validator {
    /// Prepares to check JSON Lines: one document on each line of `reader`.
    pub fn lines<R: Read + Send>(&self, reader: R) -> Lines<'_, R> {
        Lines::new(self, reader)
    }
}
