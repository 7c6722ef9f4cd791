//! The settings of a run, and sharing its inputs among threads.

mod beside;
mod counts;
mod guess;
mod job;
mod judge;
mod large_yaml;
mod ordered;
mod other_kinds;
mod own_schema;

use std::collections::HashSet;
use std::fmt;
use std::ops::ControlFlow;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use schemaglot::ir::Threshold;
use schemaglot::{Tally, Validator};

use crate::summary::Choices;
use crate::{Chooser, Event, Files, Log, Skipped, Status, Summary};
use counts::Counts;
use job::Job;
pub(crate) use judge::Judge;

#[derive(Clone, Debug)]
enum Schemas {
    One(Judge),
    OneEach(Arc<Chooser>),
}

/// Checks [`Files`] with a validator, on several threads.
///
/// ```
/// use schemaglot_check::schemaglot::{Validator, compile};
/// use schemaglot_check::{Checker, Finder, Status};
///
/// let folder = tempfile::tempdir()?;
/// std::fs::write(folder.path().join("good.json"), "[1, 2]")?;
/// std::fs::write(folder.path().join("bad.yaml"), "- one")?;
///
/// let checker = Checker::new(Validator::new(&compile(r#"{"Array": "Integer"}"#)?)?);
/// let (summary, log) = checker.check(&Finder::new().find([folder.path()]));
/// assert_eq!((summary.valid(), summary.invalid(), summary.status()), (1, 1, Status::Faulty));
/// assert!(log.diagnostics().all(|finding| finding.file().unwrap().ends_with("bad.yaml")));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone)]
pub struct Checker {
    schemas: Schemas,
    jobs: Option<usize>,
    threshold: Threshold,
    fails_fast: bool,
    denies_empty: bool,
    redacts: bool,
    has_reports: bool,
    keeps_texts: bool,
    tallies: bool,
    progress: Arc<dyn Fn(u64) + Send + Sync>,
}

impl Checker {
    /// It uses one thread a core, and reports on every document.
    pub fn new(validator: Validator) -> Self {
        Self::with_schemas(Schemas::One(Judge::new(validator)))
    }

    /// One that checks each file against the schema that `chooser` finds for it.
    pub fn auto(chooser: Chooser) -> Self {
        Self::with_schemas(Schemas::OneEach(Arc::new(chooser)))
    }

    fn with_schemas(schemas: Schemas) -> Self {
        Self {
            schemas,
            jobs: None,
            threshold: Threshold::default(),
            fails_fast: false,
            denies_empty: false,
            redacts: false,
            has_reports: true,
            keeps_texts: false,
            tallies: false,
            progress: Arc::new(|_| {}),
        }
    }

    /// Sets how many threads it uses.
    #[must_use]
    pub fn with_jobs(self, jobs: usize) -> Self {
        Self { jobs: Some(jobs.max(1)), ..self }
    }

    /// Makes a warning about a document an error, so that the document is invalid.
    #[must_use]
    pub fn with_strict(self, is_strict: bool) -> Self {
        Self { threshold: Threshold { is_strict, ..self.threshold }, ..self }
    }

    /// As [`with_strict`](Self::with_strict), and makes advice an error too.
    #[must_use]
    pub fn with_pedantic(self, is_pedantic: bool) -> Self {
        Self { threshold: Threshold { is_pedantic, ..self.threshold }, ..self }
    }

    /// Stops at the first invalid document. It then uses one thread.
    #[must_use]
    pub fn with_fail_fast(self, fails_fast: bool) -> Self {
        Self { fails_fast, ..self }
    }

    /// Makes it an error if a data set has no record. Any other run that checks no document is one anyway.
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

    /// Makes [`check_each`](Self::check_each) give one [`Event::Tally`] for each input, and no
    /// [`Event::Invalid`].
    #[must_use]
    pub fn with_tallies(self, tallies: bool) -> Self {
        Self { tallies, ..self }
    }

    /// Calls `progress`, on any thread, with the number of stored bytes that each read has taken.
    #[must_use]
    pub fn with_progress(self, progress: impl Fn(u64) + Send + Sync + 'static) -> Self {
        Self { progress: Arc::new(progress), ..self }
    }

    /// Checks the files and collects the findings, after the schema's own warnings.
    pub fn check(&self, files: &Files) -> (Summary, Log) {
        let mut log = Log::new();
        if let Schemas::One(judge) = &self.schemas {
            judge.validator.schema().warnings().iter().for_each(|it| log.add(it.clone()));
        }
        let summary =
            self.clone().with_reports(true).with_tallies(false).check_each(files, |event| {
                if let Event::Started(input) = event {
                    log.add_file(input.name());
                }
                event.into_diagnostics().into_iter().for_each(|it| log.add(it));
                ControlFlow::Continue(())
            });
        if summary.status() == Status::Failed {
            log.set_failed();
        }
        log.set_skipped(summary.skipped());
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
        let chooser =
            if let Schemas::OneEach(chooser) = &self.schemas { Some(chooser) } else { None };
        // Many files may have one schema. The events are in order here, so it is the first that tells of it.
        let mut told = HashSet::new();
        let mut take = |event: Event<'a>| match &event {
            Event::AboutSchema(finding) if !told.insert(finding.to_string()) => {
                ControlFlow::Continue(())
            }
            _ => take(event),
        };
        // One thread finds the first invalid document, and has no other to wait for on a pipe.
        let cores = || std::thread::available_parallelism().map_or(1, usize::from);
        let jobs = if self.fails_fast { 1 } else { self.jobs.unwrap_or_else(cores) };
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
                let (counts, tally) = (&counts, self.tallies.then(|| Tally::new(input.name())));
                let (has_started, unusable, guess, other_kinds) = Default::default();
                Job {
                    checker: self,
                    counts,
                    input,
                    outlet,
                    jobs,
                    has_started,
                    unusable,
                    guess,
                    other_kinds,
                    tally,
                }
                .check();
            },
        );

        let [valid, invalid, unreadable] =
            [counts.valid, counts.invalid, counts.unreadable].map(AtomicU64::into_inner);
        let is_complete = flow.is_continue() && !(self.fails_fast && invalid > 0);
        let _ = counts.unusable.into_errors().try_for_each(|it| take(Event::Failure(it)));
        let unloaded = counts.unloaded.into_inner();
        let choices = chooser.map(|chooser| {
            let whole = files
                .patterns
                .iter()
                .filter(|_| is_complete)
                .map(|folder| chooser.unused_rules(folder));
            let advice =
                [chooser.warnings.clone(), whole.max_by_key(Vec::len).unwrap_or_default()].concat();
            let is_denied = counts.is_denied.into_inner()
                || advice.iter().any(|it| self.threshold.denies(it.severity()));
            let _ = advice
                .into_iter()
                .try_for_each(|it| take(Event::Finding(self.threshold.weigh(it))));
            Choices {
                checked: counts.files.into_inner(),
                without_schema: counts.without_schema.into_inner(),
                has_failed: counts.named_without_schema.into_inner() > 0,
                is_denied,
            }
        });
        let has_failed = unreadable + unloaded > 0 || choices.is_some_and(|it| it.has_failed);
        let is_empty = valid <= counts.projects.into_inner() && invalid == 0 && flow.is_continue();
        let (other_kinds, names_of_other_kinds) = counts.other_kinds.into_parts();
        let is_empty_data_set = counts.data_sets.into_inner() > 0 && other_kinds == 0;
        // A failure says better why nothing was checked.
        let lacks_documents = is_empty && (self.denies_empty || !is_empty_data_set && !has_failed);
        if lacks_documents {
            let _ = take(Event::Finding(files.no_documents()));
        }
        Summary {
            valid,
            invalid,
            unreadable,
            unloaded,
            names_of_other_kinds,
            skipped: Skipped {
                others: files.skipped().others + counts.others.into_inner(),
                other_kinds,
                templates: counts.templates.into_inner(),
                excluded: files.skipped().excluded + counts.excluded.into_inner(),
                ..files.skipped()
            },
            is_complete,
            lacks_documents,
            choices,
        }
    }

    fn is_over(&self, counts: &Counts) -> bool {
        self.fails_fast && counts.invalid.load(Relaxed) > 0
    }
}

impl fmt::Debug for Checker {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Checker")
            .field("schemas", &self.schemas)
            .field("jobs", &self.jobs)
            .finish_non_exhaustive()
    }
}
