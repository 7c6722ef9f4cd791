//! The settings of a run, and sharing its inputs among threads.

mod job;
mod ordered;

use std::fmt;
use std::ops::ControlFlow;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use schemaglot::Validator;
use schemaglot::ir::Severity;

use crate::{Event, Files, Log, Status, Summary};
use job::Job;

/// Checks [`Files`] with a validator, on several threads.
#[derive(Clone)]
pub struct Checker {
    validator: Validator,
    jobs: usize,
    is_strict: bool,
    is_pedantic: bool,
    fails_fast: bool,
    denies_empty: bool,
    redacts: bool,
    has_reports: bool,
    keeps_texts: bool,
    progress: Arc<dyn Fn(u64) + Send + Sync>,
}

#[derive(Default)]
struct Counts {
    valid: AtomicU64,
    invalid: AtomicU64,
    unreadable: AtomicU64,
}

impl Checker {
    /// It uses one thread a core, and reports on every document.
    pub fn new(validator: Validator) -> Self {
        Self {
            validator,
            jobs: std::thread::available_parallelism().map_or(1, usize::from),
            is_strict: false,
            is_pedantic: false,
            fails_fast: false,
            denies_empty: false,
            redacts: false,
            has_reports: true,
            keeps_texts: false,
            progress: Arc::new(|_| {}),
        }
    }

    /// Sets how many threads it uses.
    #[must_use]
    pub fn with_jobs(self, jobs: usize) -> Self {
        Self { jobs: jobs.max(1), ..self }
    }

    /// Makes a warning about a document an error, so that the document is invalid.
    #[must_use]
    pub fn with_strict(self, is_strict: bool) -> Self {
        Self { is_strict, ..self }
    }

    /// As [`with_strict`](Self::with_strict), and makes advice an error too.
    #[must_use]
    pub fn with_pedantic(self, is_pedantic: bool) -> Self {
        Self { is_pedantic, ..self }
    }

    /// Stops at the first invalid document. It then uses one thread.
    #[must_use]
    pub fn with_fail_fast(self, fails_fast: bool) -> Self {
        Self { fails_fast, ..self }
    }

    /// Makes it an error if the files hold no document at all. Otherwise that gets advice.
    #[must_use]
    pub fn with_deny_empty(self, denies_empty: bool) -> Self {
        Self { denies_empty, ..self }
    }

    /// Keeps every value and excerpt of a document out of the findings.
    #[must_use]
    pub fn with_redaction(self, redacts: bool) -> Self {
        Self { redacts, ..self }
    }

    /// With `false`, [`check_each`](Self::check_each) only counts invalid documents, which is faster,
    /// and gives no [`Event::Invalid`].
    #[must_use]
    pub fn with_reports(self, has_reports: bool) -> Self {
        Self { has_reports, ..self }
    }

    /// Keeps the [text](crate::Invalid::json) of each invalid document, which redaction leaves as it is.
    /// A document that is too large to hold is then invalid.
    #[must_use]
    pub fn with_texts(self, keeps_texts: bool) -> Self {
        Self { keeps_texts, ..self }
    }

    /// Calls `progress`, on any thread, with the number of stored bytes that each read has taken.
    #[must_use]
    pub fn with_progress(self, progress: impl Fn(u64) + Send + Sync + 'static) -> Self {
        Self { progress: Arc::new(progress), ..self }
    }

    /// Checks the files and collects the findings, after the schema's own warnings.
    pub fn check(&self, files: &Files) -> (Summary, Log) {
        let mut log = Log::new();
        self.validator.schema().warnings().iter().for_each(|it| log.add(it.clone()));
        let summary = self.clone().with_reports(true).check_each(files, |event| {
            if let Event::Started(input) = event {
                log.add_file(input.name());
            }
            event.into_diagnostics().into_iter().for_each(|it| log.add(it));
            ControlFlow::Continue(())
        });
        if summary.status() == Status::Failed {
            log.set_failed();
        }
        log.set_skipped(files.skipped());
        (summary, log)
    }

    /// Checks the files and passes each event to `take`, in order and as soon as its turn has come.
    /// If `take` breaks, the run ends early, and its summary is not [complete](Summary::is_complete).
    pub fn check_each<'a>(
        &self,
        files: &'a Files,
        mut take: impl FnMut(Event<'a>) -> ControlFlow<()> + Send,
    ) -> Summary {
        let (inputs, total, counts) = (files.inputs(), files.size(), Counts::default());
        // One thread finds the first invalid document, and has no other to wait for on a pipe.
        let jobs = if self.fails_fast { 1 } else { self.jobs };
        // Standard input may be named twice, and then its readers must not race.
        let is_shared = inputs.iter().filter(|input| input.path().is_none()).count() > 1;
        let flow = ordered::run(
            inputs.len(),
            if is_shared { 1 } else { jobs },
            &mut take,
            |index, outlet| {
                let input = &inputs[index];
                // Files run side by side, so each gets its share of the threads for its lines.
                let share = input
                    .size()
                    .zip(total)
                    .map_or(1.0, |(size, total)| size as f64 / total.max(1) as f64);
                let jobs = ((jobs as f64 * share).ceil() as usize).max(1);
                Job { checker: self, counts: &counts, input, outlet, jobs }.check();
            },
        );

        let [valid, invalid, unreadable] =
            [counts.valid, counts.invalid, counts.unreadable].map(AtomicU64::into_inner);
        let is_empty = valid + invalid == 0 && flow.is_continue();
        let lacks_documents = is_empty && (self.denies_empty || self.is_pedantic);
        if lacks_documents {
            let _ = take(Event::Finding(files.no_documents()));
        } else if is_empty && unreadable == 0 {
            let _ = take(Event::Finding(files.no_documents().with_severity(Severity::Warning)));
        }
        Summary {
            valid,
            invalid,
            unreadable,
            skipped: files.skipped(),
            is_complete: flow.is_continue() && !(self.fails_fast && invalid > 0),
            lacks_documents,
        }
    }

    fn is_over(&self, counts: &Counts) -> bool {
        self.fails_fast && counts.invalid.load(Relaxed) > 0
    }
}

impl fmt::Debug for Checker {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Checker")
            .field("validator", &self.validator)
            .field("jobs", &self.jobs)
            .finish_non_exhaustive()
    }
}
