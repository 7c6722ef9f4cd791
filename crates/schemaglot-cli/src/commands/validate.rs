//! `schemaglot validate`

use std::io;
use std::ops::ControlFlow;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use schemaglot::ir::Severity;
use schemaglot::telepact::Replier;
use schemaglot::value::text::Escaped;
use schemaglot::{Tally, Value};
use schemaglot_check::{Checker, Event, Files, Finder, Invalid, Layout, Project};

use crate::args::{Format, Validate};
use crate::error::Exit;
use crate::output::{Printer, printing};
use crate::progress::Progress;
use crate::schema::Schemas;
use crate::{Status, groups, input, validator};

pub(super) fn run(args: &Validate, printer: &Printer) -> Result<Status, Exit> {
    let (options, inputs) = (&args.options, &args.inputs);
    if let Some(path) = args.schema.as_deref().filter(|_| !args.auto) {
        let validator = validator::load(path, options, &inputs.files, printer)?;
        if args.changed && inputs.files.is_empty() {
            return Ok(Status::Success);
        }
        let files = inputs.find(Finder::new(), &validator)?;
        if options.format == Format::Telepact {
            Replier::new(&validator)?;
        }
        return check(args, Checker::new(validator), &files, printer);
    }
    let schemas = Schemas::new(options)?;
    // What would be the schema is the first path.
    let mut paths: Vec<&Path> =
        args.schema.iter().chain(&inputs.files).map(PathBuf::as_path).collect();
    paths.extend(paths.is_empty().then_some(Path::new(".")));
    let project = match (Project::find("")?, &paths[..]) {
        (None, [only]) if only.is_dir() => Project::find(only)?,
        (found, _) => found,
    };
    let chooser = schemas.choosing(&args.catalogs)(project)?;
    let finder = if args.tracked {
        Finder::new().with_tracked_files()
    } else {
        Finder::new().with_repository(true)
    };
    let files = inputs.configured(finder)?.find(paths);
    let status = check(args, Checker::auto(chooser), &files, printer)?;
    schemas.report_downloads(printer).map(|()| status)
}

fn check(
    args: &Validate,
    checker: Checker,
    files: &Files,
    printer: &Printer,
) -> Result<Status, Exit> {
    let (options, inputs) = (&args.options, &args.inputs);
    let has_replies = options.format == Format::Telepact;
    if has_replies && files.inputs().iter().any(|input| input.layout() == Layout::Stream) {
        super::misuse(
            "`--format telepact` needs each message whole, so it cannot read a stream; use `--lines`",
        );
    }

    if args.summary && !matches!(options.format, Format::Human | Format::Json) {
        super::misuse("`--summary` is for the formats `human` and `json`");
    }

    let progress = Arc::new(Progress::new(files.size(), options.quiet));
    let bar = Arc::clone(&progress);
    let checker = checker
        .with_jobs(inputs.job_count())
        .with_strict(options.strict)
        .with_pedantic(options.pedantic)
        .with_fail_fast(inputs.fail_fast)
        .with_deny_empty(inputs.deny_empty)
        .with_redaction(inputs.redact)
        .with_reports(!printer.is_quiet())
        .with_texts(has_replies)
        .with_tallies(args.summary)
        .with_progress(move |bytes| bar.advance(bytes));
    let mut printed = Ok(());
    let mut reporter = Reporter {
        printer,
        progress: &progress,
        has_replies,
        is_verbose: args.verbose,
        replier: None,
        tally: Tally::new(""),
    };
    let summary = checker.check_each(files, |event| {
        printed = reporter.print(event);
        if printed.is_ok() { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
    });
    let tally = reporter.tally;
    progress.finish();
    // The process is about to end, and to free a large schema takes a twentieth of a short run.
    std::mem::forget(checker);
    printer.skipped(summary.skipped());

    printing(summary.status(), || {
        printed?;
        if args.summary {
            let documents = summary.valid() + summary.invalid();
            groups::print(&tally, documents, printer)?;
        }
        if has_replies {
            Ok(())
        } else {
            printer.prose(&format!("{summary}{}", input::hint(files.skipped())))
        }
    })
}

struct Reporter<'a> {
    printer: &'a Printer,
    progress: &'a Progress,
    has_replies: bool,
    is_verbose: bool,
    /// For the current file. There is none inside if its schema is not a Telepact message.
    replier: Option<Option<Replier>>,
    tally: Tally,
}

impl Reporter<'_> {
    fn print(&mut self, event: Event<'_>) -> io::Result<()> {
        let (printer, progress) = (self.printer, self.progress);
        match event {
            Event::Started(input) => printer.examined(input.name()),
            Event::Chosen(chosen) => {
                self.replier = None;
                self.explain(&chosen.to_string())?;
            }
            Event::NoSchema(input) => {
                self.explain(&format!("{}: no schema", Escaped(input.name())))?
            }
            Event::Tally(tally) => self.tally.merge(tally),
            Event::Invalid(invalid) => progress.suspend(|| self.print_invalid(&invalid))?,
            Event::Failure(failure) => {
                progress.suspend(|| printer.for_failures().finding(&failure))?
            }
            // Why a schema cannot be loaded is why the job cannot be done.
            Event::AboutSchema(error)
                if printer.is_quiet() && error.severity() == Severity::Error =>
            {
                progress.suspend(|| printer.for_failures().finding(&error))?;
            }
            other if self.has_replies => {
                progress.suspend(|| printer.aside().findings(&other.into_diagnostics()))?
            }
            other => progress.suspend(|| printer.findings(&other.into_diagnostics()))?,
        }
        Ok(())
    }

    /// A line for `--verbose`. It stays out of a format for programs.
    fn explain(&self, line: &str) -> io::Result<()> {
        let printer =
            if self.printer.is_for_people() { self.printer.clone() } else { Printer::plain() };
        if self.is_verbose { self.progress.suspend(|| printer.prose(line)) } else { Ok(()) }
    }

    fn print_invalid(&mut self, invalid: &Invalid<'_>) -> io::Result<()> {
        let mut printer = self.printer;
        let aside;
        if self.has_replies {
            if let Some(replier) =
                self.replier.get_or_insert_with(|| Replier::new(invalid.validator()).ok())
            {
                return printer.write(&format!("{}\n", reply(invalid, replier)));
            }
            aside = printer.aside();
            printer = &aside;
        }
        invalid.diagnostics().try_for_each(|diagnostic| printer.finding(&diagnostic))?;
        printer.end_report(invalid.report(), invalid.input().name())
    }
}

fn reply(message: &Invalid<'_>, replier: &Replier) -> Value {
    let reply = replier.refusal(message.report().clone(), message.json()).reply().clone();
    let (file, line) = (message.input().name().into(), message.line().into());
    Value::object([("file", file), ("line", line), ("reply", reply)])
}
