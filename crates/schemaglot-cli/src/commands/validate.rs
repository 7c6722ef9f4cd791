//! `schemaglot validate`

use std::io::{self, Read};
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use schemaglot::documents::{self, Notation, Problem};
use schemaglot::ir::Severity;
use schemaglot::telepact::Replier;
use schemaglot::value::text::count;
use schemaglot::{Error, Line, Report, Validator, Value};
use schemaglot_check::{Finder, Input, Layout};

use crate::args::{Format, Validate};
use crate::error::{Interruption, Stop};
use crate::ordered::{self, Outlet};
use crate::output::Printer;
use crate::progress::Progress;
use crate::{Status, schema};

pub(super) fn run(args: &Validate, printer: &Printer) -> Result<Status, Stop> {
    let validator = schema::validator(&args.target, &args.inputs.files, printer)?;
    let replier =
        (args.target.options.format == Format::Telepact).then(|| Replier::new(&validator));
    let files = args.inputs.find(Finder::new(), &validator);
    let inputs = files.inputs();
    if replier.is_some() && inputs.iter().any(|input| input.layout() == Layout::Stream) {
        super::misuse(
            "`--format telepact` needs each message whole, so it cannot read a stream; use `--lines`",
        );
    }
    let total = files.size();
    let progress = Progress::new(total, printer.is_quiet());
    let run = Run {
        args,
        validator,
        replier: replier.transpose()?,
        printer,
        progress,
        counts: Counts::default(),
    };

    // One thread finds the first invalid document, and has no other to wait for on a pipe.
    let jobs = if args.inputs.fail_fast { 1 } else { args.inputs.job_count() };
    // Standard input may be named twice, and then its readers must not race.
    let threads =
        if inputs.iter().filter(|input| input.path().is_none()).count() > 1 { 1 } else { jobs };
    let sink = |text: &[u8]| run.progress.suspend(|| printer.write(text));
    let written = ordered::run(inputs.len(), threads, &sink, |index, outlet| {
        let input = &inputs[index];
        // Files run side by side, so each gets its share of the threads for its lines.
        let share =
            input.size().zip(total).map_or(1.0, |(size, total)| size as f64 / total.max(1) as f64);
        if !run.is_over() {
            Job { run: &run, input, outlet }.check(((jobs as f64 * share).ceil() as usize).max(1));
        }
    });

    let Run { counts, progress, replier, .. } = run;
    drop(progress);
    let (documents, summary, status) = counts.finish();
    written.map_err(|error| Stop::of_output(&error, status))?;
    let prose = if replier.is_some() { &printer.aside() } else { printer };
    let status = status.max(super::check_count(documents, &files, &args.inputs, prose)?);
    printer.print(&if replier.is_some() { String::new() } else { printer.prose(&summary) }, status)
}

#[derive(Default)]
struct Counts {
    valid: AtomicU64,
    invalid: AtomicU64,
    unreadable: AtomicU64,
}

impl Counts {
    fn finish(self) -> (u64, String, Status) {
        let [valid, invalid, unreadable] =
            [self.valid, self.invalid, self.unreadable].map(AtomicU64::into_inner);
        let all = valid + invalid;
        let summary = format!("{}: {valid} valid, {invalid} invalid", count(all, "document"));
        match (unreadable, invalid) {
            (0, 0) => (all, summary, Status::Success),
            (0, _) => (all, summary, Status::Faulty),
            _ => (
                all,
                format!("{summary}; {} could not be read", count(unreadable, "file")),
                Status::Failed,
            ),
        }
    }
}

struct Run<'a> {
    args: &'a Validate,
    validator: Validator,
    /// Present for `--format telepact`.
    replier: Option<Replier>,
    printer: &'a Printer,
    progress: Progress,
    counts: Counts,
}

impl Run<'_> {
    fn is_over(&self) -> bool {
        self.args.inputs.fail_fast && self.counts.invalid.load(Relaxed) > 0
    }
}

/// The work on one input.
struct Job<'a, 'o> {
    run: &'a Run<'a>,
    input: &'a Input,
    outlet: &'a mut Outlet<'o>,
}

impl Job<'_, '_> {
    fn check(&mut self, jobs: usize) {
        // The outlet keeps a failure to write for the end of the run.
        if let Err(Interruption::Read(error)) = self.read(jobs) {
            self.run.counts.unreadable.fetch_add(1, Relaxed);
            let printer = self.run.printer.for_failures();
            let _ = self.write(&printer, &printer.finding(&self.input.failure(&error)));
        }
    }

    fn read(&mut self, jobs: usize) -> Result<(), Interruption> {
        let Run { validator, printer, progress, .. } = self.run;
        self.write(printer, &printer.examined(self.input.name()))?;
        let advance = |bytes| progress.advance(bytes);
        let reader = self.input.open(&advance)?;
        match self.input.layout() {
            Layout::Notation(notation) => self.in_notation(notation, reader),
            Layout::Lines => self.lines(reader, jobs),
            Layout::Stream => {
                validator.validate_each(reader, |verdict| Ok(self.take(verdict, 1, b"")?))
            }
            _ => self.document(reader),
        }
    }

    /// All of the text, or else more of it than may be held.
    fn whole(&self, reader: impl Read + Send) -> io::Result<Vec<u8>> {
        let (mut text, limit) = (Vec::new(), self.run.validator.limits().max_held_bytes());
        reader.take((limit as u64).saturating_add(1)).read_to_end(&mut text).map(|_| text)
    }

    fn document(&mut self, reader: impl Read + Send) -> Result<(), Interruption> {
        let validator = &self.run.validator;
        if self.run.replier.is_some() {
            // A reply depends on the whole message, and one that is too large cannot be parsed.
            let mut json = self.whole(reader)?;
            if json.len() > validator.limits().max_held_bytes() {
                json.clear();
            }
            return Ok(self.take(validator.validate(&json), 1, &json)?);
        }
        match validator.validate_reader(reader) {
            Ok(()) => Ok(self.take(Ok(()), 1, b"")?),
            Err(Error::Invalid(report)) => Ok(self.take(Err(report), 1, b"")?),
            Err(error) => Err(io::Error::other(error).into()),
        }
    }

    fn lines(&mut self, reader: impl Read + Send, jobs: usize) -> Result<(), Interruption> {
        let (run, mut valid) = (self.run, 0);
        let outcome =
            run.validator.lines(reader).with_jobs(jobs).try_for_each(|line: &mut Line<'_>| {
                valid += u64::from(line.is_valid());
                match (line.is_valid(), run.printer.is_quiet()) {
                    (true, _) => Ok(()),
                    (false, true) => Ok(self.refuse()?),
                    (false, false) => Ok(self.take(line.validate(), line.number(), line.json())?),
                }
            });
        run.counts.valid.fetch_add(valid, Relaxed);
        outcome
    }

    fn in_notation(
        &mut self,
        notation: Notation,
        reader: impl Read + Send,
    ) -> Result<(), Interruption> {
        let (text, validator) = (self.whole(reader)?, &self.run.validator);
        let severity =
            if self.run.args.target.options.strict { Severity::Error } else { Severity::Warning };
        for document in notation.read(&text, validator.limits()) {
            let document = match document {
                Ok(document) => document,
                Err(problem) => {
                    self.show_problem(&problem, Severity::Error)?;
                    self.refuse()?;
                    continue;
                }
            };
            document.warnings().iter().try_for_each(|it| self.show_problem(it, severity))?;
            match documents::validate(validator, &document) {
                Ok(()) if severity == Severity::Error && !document.warnings().is_empty() => {
                    self.refuse()?
                }
                verdict => {
                    let first = verdict.as_ref().err().and_then(|it| it.violations()[0].location());
                    let line = first.map_or(1, |it| it.line());
                    self.take(verdict, line, document.json())?;
                }
            }
        }
        Ok(())
    }

    fn show_problem(&mut self, problem: &Problem, severity: Severity) -> Result<(), Stop> {
        let Run { args, printer, replier, .. } = self.run;
        let problem = if args.inputs.redact { &problem.redacted() } else { problem };
        let diagnostic =
            documents::to_diagnostic(problem, self.input.name()).with_severity(severity);
        let printer = if replier.is_some() { &printer.aside() } else { *printer };
        self.write(printer, &printer.finding(&diagnostic))
    }

    /// Counts a document and shows what is wrong with it. A reply needs its line and its `json`.
    fn take(&mut self, verdict: Result<(), Report>, line: u64, json: &[u8]) -> Result<(), Stop> {
        let (Run { args, printer, replier, counts, .. }, file) = (self.run, self.input.name());
        let Err(report) = verdict else {
            counts.valid.fetch_add(1, Relaxed);
            return Ok(());
        };
        let goes_on = self.refuse();
        let written = match replier.as_ref().filter(|_| !printer.is_quiet()) {
            Some(replier) => {
                let reply = replier.refusal(report, json).reply().clone();
                let row =
                    Value::object([("file", file.into()), ("line", line.into()), ("reply", reply)]);
                self.outlet.write(&format!("{row}\n"))
            }
            None => {
                let report = if args.inputs.redact { report.redacted() } else { report };
                printer.report(&report, file, |text| self.outlet.write(text))
            }
        };
        written.map_err(|error| Stop::of_output(&error, Status::Faulty)).and(goes_on)
    }

    /// Counts an invalid document.
    fn refuse(&self) -> Result<(), Stop> {
        self.run.counts.invalid.fetch_add(1, Relaxed);
        if self.run.is_over() { Err(Stop::Silently(Status::Faulty)) } else { Ok(()) }
    }

    fn write(&mut self, printer: &Printer, text: &str) -> Result<(), Stop> {
        let written = match text {
            "" => Ok(()),
            _ if printer.shares_stream(self.run.printer) => self.outlet.write(text),
            _ => self.run.progress.suspend(|| printer.write(text.as_bytes())),
        };
        written.map_err(|error| Stop::of_output(&error, Status::Faulty))
    }
}
