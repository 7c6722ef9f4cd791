//! The work on one input.

use std::io::{self, Read};
use std::ops::ControlFlow;
use std::sync::atomic::Ordering::Relaxed;

use schemaglot::documents::{self, Notation, Problem};
use schemaglot::ir::Severity;
use schemaglot::{Error, Line, Report};

use super::ordered::Outlet;
use super::{Checker, Counts};
use crate::{Event, Input, Invalid, Layout};

/// What ends a job early.
enum Interruption {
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
}

impl<'a> Job<'_, '_, 'a> {
    pub(super) fn check(mut self) {
        if !self.checker.is_over(self.counts)
            && let Err(Interruption::Read(error)) = self.read()
        {
            self.counts.unreadable.fetch_add(1, Relaxed);
            let _ = self.send(Event::Failure(self.input.failure(&error)));
        }
    }

    fn read(&mut self) -> Result<(), Interruption> {
        let Checker { validator, progress, .. } = self.checker;
        self.send(Event::Started(self.input))?;
        let reader = self.input.open(&**progress)?;
        match self.input.layout() {
            Layout::Json => self.document(reader),
            Layout::Lines => self.lines(reader),
            Layout::Stream => validator.validate_each(reader, |verdict| self.take(verdict, 1, b"")),
            Layout::Notation(notation) => self.in_notation(notation, reader),
        }
    }

    /// All of the text, or else more of it than may be held.
    fn whole(&self, reader: impl Read) -> io::Result<Vec<u8>> {
        let (mut text, limit) = (Vec::new(), self.checker.validator.limits().max_held_bytes());
        reader.take((limit as u64).saturating_add(1)).read_to_end(&mut text).map(|_| text)
    }

    fn document(&mut self, reader: impl Read) -> Result<(), Interruption> {
        let validator = &self.checker.validator;
        if self.checker.keeps_texts {
            let (text, limit) = (self.whole(reader)?, validator.limits().max_held_bytes());
            return match text.len() > limit {
                true => {
                    self.take(Err(schemaglot::value::SyntaxError::TooLarge(limit).into()), 1, b"")
                }
                false => self.take(validator.validate(&text), 1, &text),
            };
        }
        match validator.validate_reader(reader) {
            Ok(()) => self.take(Ok(()), 1, b""),
            Err(Error::Invalid(report)) => self.take(Err(report), 1, b""),
            Err(error) => Err(io::Error::other(error).into()),
        }
    }

    fn lines(&mut self, reader: impl Read + Send) -> Result<(), Interruption> {
        let (checker, mut valid) = (self.checker, 0);
        let lines = checker.validator.lines(reader).with_jobs(self.jobs);
        let outcome = lines.try_for_each(|line: &mut Line<'_>| {
            valid += u64::from(line.is_valid());
            match (line.is_valid(), checker.has_reports) {
                (true, _) => Ok(()),
                (false, false) => self.refuse(),
                (false, true) => self.take(line.validate(), line.number(), line.json()),
            }
        });
        self.counts.valid.fetch_add(valid, Relaxed);
        outcome
    }

    fn in_notation(&mut self, notation: Notation, reader: impl Read) -> Result<(), Interruption> {
        let (text, Checker { validator, is_strict, is_pedantic, .. }) =
            (self.whole(reader)?, self.checker);
        for document in notation.read(&text, validator.limits()) {
            let document = match document {
                Ok(document) => document,
                Err(problem) => {
                    self.send_problem(&problem, Severity::Error)?;
                    self.refuse()?;
                    continue;
                }
            };
            let mut is_denied = false;
            for (problems, counts) in [
                (document.warnings(), *is_strict || *is_pedantic),
                (document.advice(), *is_pedantic),
            ] {
                let severity = if counts { Severity::Error } else { Severity::Warning };
                problems.iter().try_for_each(|it| self.send_problem(it, severity))?;
                is_denied |= counts && !problems.is_empty();
            }
            match documents::validate(validator, &document) {
                Ok(()) if is_denied => self.refuse()?,
                verdict => {
                    let first = verdict.as_ref().err().and_then(|it| it.violations()[0].location());
                    let line = first.map_or(1, |it| it.line());
                    self.take(verdict, line, document.json())?;
                }
            }
        }
        Ok(())
    }

    fn send_problem(&mut self, problem: &Problem, severity: Severity) -> Result<(), Interruption> {
        let problem = if self.checker.redacts { &problem.redacted() } else { problem };
        let diagnostic = documents::to_diagnostic(problem, self.input.name());
        self.send(Event::Finding(diagnostic.with_severity(severity)))
    }

    /// Counts a document, and passes on what is wrong with it.
    fn take(
        &mut self,
        verdict: Result<(), Report>,
        line: u64,
        json: &[u8],
    ) -> Result<(), Interruption> {
        let Err(report) = verdict else {
            self.counts.valid.fetch_add(1, Relaxed);
            return Ok(());
        };
        let goes_on = self.refuse();
        if self.checker.has_reports {
            let report = if self.checker.redacts { report.redacted() } else { report };
            let json = if self.checker.keeps_texts { json.to_vec() } else { Vec::new() };
            self.send(Event::Invalid(Invalid { input: self.input, line, report, json }))?;
        }
        goes_on
    }

    /// Counts an invalid document.
    fn refuse(&self) -> Result<(), Interruption> {
        self.counts.invalid.fetch_add(1, Relaxed);
        if self.checker.is_over(self.counts) { Err(Interruption::Stop) } else { Ok(()) }
    }

    fn send(&mut self, event: Event<'a>) -> Result<(), Interruption> {
        match self.outlet.send(event) {
            ControlFlow::Continue(()) => Ok(()),
            ControlFlow::Break(()) => Err(Interruption::Stop),
        }
    }
}
