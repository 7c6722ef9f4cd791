//! The work on one input.

use std::io::{self, Cursor, Read};
use std::ops::ControlFlow;
use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;

use schemaglot::documents::{self, Document, Notation, Problem};
use schemaglot::ir::Severity;
use schemaglot::value::{Location, SyntaxError};
use schemaglot::{Diagnostic, Limits, Line, Report, Tally};

use super::beside::read_together;
use super::judge::Verdict;
use super::ordered::Outlet;
use super::{Checker, Counts, Judge, Schemas};
use crate::auto::own_word;
use crate::event::under_guess;
use crate::{Event, Input, Invalid, Layout};

/// A larger document gets its advice from a thread of its own, as it streams by.
const MAX_SMALL_BYTES: usize = 1 << 20;

/// What ends a job early.
pub(super) enum Interruption {
    Read(io::Error),
    /// The caller has had enough, or the first invalid document has been found.
    Stop,
}

impl From<io::Error> for Interruption {
    fn from(error: io::Error) -> Self {
        Self::Read(error)
    }
}

pub(super) struct Job<'s, 'r, 'a> {
    pub(super) checker: &'s Checker,
    pub(super) counts: &'s Counts,
    pub(super) input: &'a Input,
    pub(super) outlet: Outlet<'s, 'r, 'a>,
    /// How many threads its lines may take.
    pub(super) jobs: usize,
    /// Whether a schema has been chosen for it, and could be loaded.
    pub(super) has_started: bool,
    /// The schemas that were chosen for it and could not.
    pub(super) unusable: Vec<String>,
    /// The catalog's entry that has guessed its schema.
    pub(super) guess: Option<Arc<str>>,
    /// The kinds of its documents, if a rule's schema has passed over them all.
    pub(super) other_kinds: Vec<String>,
    pub(super) tally: Option<Tally>,
}

impl<'a> Job<'_, '_, 'a> {
    pub(super) fn check(mut self) {
        // Each file is counted once, by the worst that has become of it.
        match (!self.checker.is_over(self.counts)).then(|| self.read()) {
            Some(Err(Interruption::Read(error))) => {
                self.counts.unreadable.fetch_add(1, Relaxed);
                let _ = self.send(Event::Failure(self.input.failure(&error)));
            }
            _ if !self.unusable.is_empty() => drop(self.counts.unloaded.fetch_add(1, Relaxed)),
            _ => drop(self.counts.files.fetch_add(self.has_started.into(), Relaxed)),
        }
        if let Some(tally) = self.tally.take() {
            let tally = if self.checker.redacts { tally.redacted() } else { tally };
            let _ = self.send(Event::Tally(tally));
        }
    }

    fn read(&mut self) -> Result<(), Interruption> {
        match &self.checker.schemas {
            Schemas::OneEach(chooser) => self.with_own_schema(chooser),
            Schemas::One(judge) => {
                self.send(Event::Started(self.input))?;
                self.with_layout(
                    judge,
                    self.input.layout(),
                    self.input.open(&*self.checker.progress)?,
                )
            }
        }
    }

    pub(super) fn with_layout(
        &mut self,
        judge: &Judge,
        layout: Layout,
        reader: impl Read + Send,
    ) -> Result<(), Interruption> {
        let (validator, limits) = (&judge.validator, judge.validator.limits());
        if matches!(layout, Layout::Lines | Layout::Stream) {
            self.counts.data_sets.fetch_add(1, Relaxed);
        }
        match layout {
            Layout::Json => self.document(judge, reader, Ok),
            Layout::Lines => self.lines(judge, reader),
            Layout::Stream => {
                validator.validate_each(reader, |verdict| self.take(judge, verdict, 1, b""))
            }
            Layout::Notation(notation) => {
                let text = self.whole(reader, limits)?;
                if notation == Notation::Yaml && self.judge_large_yaml(judge, &text)? {
                    return Ok(());
                }
                self.each_document(judge, notation, &text, false)
            }
        }
    }

    /// All of the text, or else more of it than may be held.
    pub(super) fn whole(&self, reader: impl Read, limits: &Limits) -> io::Result<Vec<u8>> {
        let mut text = Vec::new();
        reader
            .take((limits.max_held_bytes() as u64).saturating_add(1))
            .read_to_end(&mut text)
            .map(|_| text)
    }

    pub(super) fn wants_advice(&self, judge: &Judge) -> bool {
        judge.adviser.has_work()
            && (self.checker.has_reports || self.checker.threshold.denies(Severity::Advice))
    }

    /// Judges one JSON value. `review` has the last word on its verdict.
    pub(super) fn document(
        &mut self,
        judge: &Judge,
        mut reader: impl Read,
        review: impl FnOnce(Verdict) -> io::Result<Verdict>,
    ) -> Result<(), Interruption> {
        let (mut text, limits) = (Vec::new(), judge.validator.limits());
        let (verdict, advice) = if self.checker.keeps_texts || judge.skips_other_kinds {
            text = self.whole(reader, limits)?;
            if text.len() > limits.max_held_bytes() {
                return self.take(
                    judge,
                    Err(SyntaxError::TooLarge(limits.max_held_bytes()).into()),
                    1,
                    b"",
                );
            } else if self.skips(judge, &text)? {
                return Ok(());
            }
            (judge.validator.validate(&text), self.advice_on(judge, &text))
        } else if !self.wants_advice(judge) {
            (judge.validate_reader(reader)?, Vec::new())
        } else if reader.by_ref().take(MAX_SMALL_BYTES as u64).read_to_end(&mut text)?
            < MAX_SMALL_BYTES
        {
            (judge.validate_reader(&text[..])?, self.advice_on(judge, &text))
        } else {
            let whole = Cursor::new(std::mem::take(&mut text)).chain(reader);
            let (verdict, advice) =
                read_together(whole, |it| judge.validate_reader(it), |it| judge.advise_reader(it))?;
            let is_malformed =
                |it: &Report| it.violations().iter().any(|it| it.syntax_error().is_some());
            let verdict = verdict?;
            let advice =
                if verdict.as_ref().is_err_and(is_malformed) { Vec::new() } else { advice? };
            (verdict, advice)
        };
        let is_denied = self.advise(&judge.for_text(&text), advice, Location::clone)?;
        self.conclude(judge, review(verdict)?, is_denied, 1, &text)
    }

    fn lines(&mut self, judge: &Judge, reader: impl Read + Send) -> Result<(), Interruption> {
        let (checker, mut valid) = (self.checker, 0);
        let lines = judge.validator.lines(reader).with_jobs(self.jobs);
        let can_be_counted = !judge.skips_other_kinds && !checker.fails_fast;
        if let Some(tally) = self.tally.as_mut().filter(|_| can_be_counted) {
            let outcome = lines.tally(tally);
            self.counts.valid.fetch_add(tally.valid(), Relaxed);
            self.counts.invalid.fetch_add(tally.invalid(), Relaxed);
            return Ok(outcome?);
        }
        let outcome = lines.try_for_each(|line: &mut Line<'_>| {
            if self.skips(judge, line.json())? {
                return Ok(());
            }
            valid += u64::from(line.is_valid());
            match (line.is_valid(), checker.has_reports) {
                (true, _) => Ok(()),
                (false, false) => self.count(false),
                (false, true) => self.take(judge, line.validate(), line.number(), line.json()),
            }
        });
        self.counts.valid.fetch_add(valid, Relaxed);
        outcome
    }

    pub(super) fn each_document(
        &mut self,
        judge: &Judge,
        notation: Notation,
        text: &[u8],
        names_schema: bool,
    ) -> Result<(), Interruption> {
        let judge = &*judge.for_text(text);
        judge.notation(notation).read(text, judge.validator.limits()).try_for_each(|document| {
            match document {
                Ok(document) => self.judge_document(judge, &document, names_schema),
                Err(problem) => self.malformed(judge, &problem),
            }
        })
    }

    pub(super) fn malformed(
        &mut self,
        judge: &Judge,
        problem: &Problem,
    ) -> Result<(), Interruption> {
        self.send(Event::Finding(under_guess(
            self.diagnostic_of(judge, problem),
            self.guess.as_deref(),
        )))?;
        self.count(false)
    }

    /// With `names_schema`, a `$schema` member is not held against the document.
    pub(super) fn judge_document(
        &mut self,
        judge: &Judge,
        document: &Document<'_>,
        names_schema: bool,
    ) -> Result<(), Interruption> {
        if self.skips(judge, document.json())? {
            return Ok(());
        }
        let masked = document
            .masked()
            .map(|(masked, offsets)| (masked, judge.with_unknown_values(&offsets)));
        let (document, judge) =
            masked.as_ref().map_or((document, judge), |(it, judge)| (it, judge));
        let (json, mut is_denied) = (document.json(), false);
        for problem in document.findings() {
            let finding = self.checker.threshold.weigh(self.diagnostic_of(judge, problem));
            is_denied |= finding.severity() == Severity::Error;
            self.send(Event::Finding(finding))?;
        }
        let mut verdict = judge.validator.validate(json);
        if names_schema
            && verdict.is_err()
            && let Some(member) = own_word::member(json, judge.validator.limits())?
        {
            verdict = judge.without_member(verdict, json, member.bytes)?;
        }
        let verdict = verdict.map_err(|report| documents::locate(report, document));
        is_denied |=
            self.advise(judge, self.advice_on(judge, json), |place| document.locate(place))?;
        let first = verdict.as_ref().err().and_then(|report| report.violations()[0].location());
        let line = first.map_or(1, Location::line);
        self.conclude(judge, verdict, is_denied, line, json)
    }

    fn advice_on(&self, judge: &Judge, json: &[u8]) -> Vec<Diagnostic> {
        if self.wants_advice(judge) { judge.adviser.advise(json, "") } else { Vec::new() }
    }

    /// Passes on the advice on a document, and tells whether that makes it invalid.
    pub(super) fn advise(
        &mut self,
        judge: &Judge,
        all: Vec<Diagnostic>,
        locate: impl Fn(&Location) -> Location,
    ) -> Result<bool, Interruption> {
        let is_denied = all.iter().any(|it| self.checker.threshold.denies(it.severity()));
        for advice in all {
            let place = advice.location().map(&locate).map(|place| match place {
                _ if self.checker.redacts => place.without_excerpt(),
                _ if judge.has_secrets() => place.without_neighbours(),
                _ => place,
            });
            self.send(Event::Finding(
                self.checker.threshold.weigh(advice.in_file(self.input.name(), place)),
            ))?;
        }
        Ok(is_denied)
    }

    fn diagnostic_of(&self, judge: &Judge, problem: &Problem) -> Diagnostic {
        let name = self.input.name();
        match problem {
            _ if self.checker.redacts => problem.redacted().to_diagnostic(name),
            // Nothing says which field a fault of the text is in, so it may be in a secret.
            _ if judge.has_secrets() => problem.without_values().to_diagnostic(name),
            _ => problem.to_diagnostic(name),
        }
    }

    /// As [`take`](Self::take), but a valid document counts as invalid if a warning on it `is_denied`.
    pub(super) fn conclude(
        &mut self,
        judge: &Judge,
        verdict: Verdict,
        is_denied: bool,
        line: u64,
        json: &[u8],
    ) -> Result<(), Interruption> {
        if is_denied && verdict.is_ok() {
            self.count(false)
        } else {
            self.take(judge, verdict, line, json)
        }
    }

    /// Counts a document, and passes on what is wrong with it.
    pub(super) fn take(
        &mut self,
        judge: &Judge,
        verdict: Verdict,
        line: u64,
        json: &[u8],
    ) -> Result<(), Interruption> {
        let goes_on = self.count(verdict.is_ok());
        if let Some(tally) = &mut self.tally {
            let first = verdict.as_ref().err().and_then(|it| it.violations()[0].location());
            tally.add(&verdict, first.map_or(line, Location::line));
        } else if let Err(report) = verdict
            && self.checker.has_reports
        {
            let report = if self.checker.redacts || judge.would_leak(&report, json) {
                report.redacted()
            } else {
                report
            };
            let json = if self.checker.keeps_texts { json.to_vec() } else { Vec::new() };
            let validator = judge.validator.clone();
            self.send(Event::Invalid(Invalid {
                input: self.input,
                line,
                report,
                json,
                validator,
                guess: self.guess.clone(),
            }))?;
        }
        goes_on
    }

    pub(super) fn count(&self, is_valid: bool) -> Result<(), Interruption> {
        if is_valid { &self.counts.valid } else { &self.counts.invalid }.fetch_add(1, Relaxed);
        if !is_valid && self.checker.is_over(self.counts) {
            Err(Interruption::Stop)
        } else {
            Ok(())
        }
    }

    pub(super) fn send(&mut self, event: Event<'a>) -> Result<(), Interruption> {
        match self.outlet.send(event) {
            ControlFlow::Continue(()) => Ok(()),
            ControlFlow::Break(()) => Err(Interruption::Stop),
        }
    }
}
