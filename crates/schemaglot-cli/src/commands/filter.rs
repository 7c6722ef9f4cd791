//! `schemaglot filter`

use std::fs::File;
use std::io::{self, BufWriter, Stdout, Write};
use std::path::Path;

use same_file::Handle;
use schemaglot::value::text::count;
use schemaglot::{Diagnostic, Line, Schema};
use schemaglot_check::{Finder, Input, Layout, files_of};

use crate::args::{Filter, Inputs};
use crate::error::{CommandError, Exit, Interruption};
use crate::output::{Printer, printing};
use crate::progress::Progress;
use crate::{Status, input, validator};

/// More than a batch of lines, so that each batch is one write.
const BUFFER_BYTES: usize = 512 << 10;

pub(super) fn run(args: &Filter, printer: &Printer) -> Result<Status, Exit> {
    let validator =
        validator::load(&args.target.schema, &args.target.options, &args.inputs.files, printer)?;
    if args.inputs.layout().is_some_and(|layout| layout != Layout::Lines) {
        super::misuse("`filter` reads JSON Lines only");
    }
    let files = args.inputs.find(Finder::new().with_lines_only(true), &validator)?;
    let inputs = files.inputs();
    // A thread that waits on a pipe could not be stopped.
    let jobs = if args.inputs.fail_fast { 1 } else { args.inputs.job_count() };
    refuse_overwriting(args, inputs, validator.schema())?;
    let progress = Progress::new(files.size(), printer.is_quiet());
    let mut sorter = Sorter {
        kept: BufWriter::with_capacity(BUFFER_BYTES, io::stdout()),
        rejects: None,
        settings: &args.inputs,
        printer,
        progress: &progress,
        valid: 0,
        invalid: 0,
    };

    let (mut status, advance) = (Status::Success, |bytes| progress.advance(bytes));
    for input in inputs {
        let sorted = input.open(&advance).map_err(Interruption::Read).and_then(|reader| {
            // Only now, so that a mistyped input does not empty it. A later input may name the new file.
            if let (None, Some(path)) = (&sorter.rejects, &args.rejects) {
                sorter.rejects = Some(Rejects::create(path)?);
                refuse_overwriting(args, inputs, validator.schema())?;
            }
            let lines = validator.lines(reader).with_jobs(jobs);
            lines.try_for_each(|line| Ok(sorter.sort(line, input.name())?))
        });
        match sorted {
            Ok(()) => {}
            Err(Interruption::Exit(stop)) => return Err(stop),
            Err(Interruption::Read(error)) => {
                let print = || printer.for_failures().finding(&input.failure(&error));
                status = progress.suspend(|| printing(Status::Failed, print))?;
            }
        }
    }
    let Sorter { valid, invalid, .. } = sorter;
    let mut summary =
        format!("{}: {valid} kept, {invalid} rejected", count(valid + invalid, "line"));
    if !files.skipped().is_empty() {
        summary += &format!("; {}{}", files.skipped(), input::hint(files.skipped()));
    }
    drop(sorter);
    drop(progress);
    if inputs.is_empty() || valid + invalid == 0 && args.inputs.deny_empty {
        status = printing(status.max(Status::Faulty), || printer.finding(&files.no_documents()))?;
    }
    printing(status, || printer.prose(&summary))
}

struct Rejects {
    name: String,
    file: BufWriter<File>,
}

impl Rejects {
    fn create(path: &Path) -> Result<Self, Exit> {
        let name = path.to_string_lossy().into_owned();
        let file = File::create(path).map_err(|error| Exit::unwritable(&name, &error))?;
        Ok(Self { name, file: BufWriter::new(file) })
    }

    fn write(
        &mut self,
        write: impl FnOnce(&mut BufWriter<File>) -> io::Result<()>,
    ) -> Result<(), Exit> {
        write(&mut self.file).map_err(|error| Exit::unwritable(&self.name, &error))
    }
}

struct Sorter<'a> {
    kept: BufWriter<Stdout>,
    rejects: Option<Rejects>,
    settings: &'a Inputs,
    printer: &'a Printer,
    progress: &'a Progress,
    valid: u64,
    invalid: u64,
}

impl Sorter<'_> {
    fn sort(&mut self, line: &mut Line<'_>, file: &str) -> Result<(), Exit> {
        // If the pipe closes, the rejects file is left incomplete, and that must not pass unseen.
        let if_closed = if self.rejects.is_some() { Status::Failed } else { Status::Success };
        let unwritable = |error: io::Error| Exit::of_output(&error, if_closed);
        if line.is_valid() {
            self.valid += 1;
            line.write_to(&mut self.kept).map_err(unwritable)?;
        } else {
            self.invalid += 1;
            if !self.printer.is_quiet()
                && let Err(report) = line.validate()
            {
                let report = if self.settings.redact { report.redacted() } else { report };
                let print = || {
                    report
                        .violations()
                        .iter()
                        .try_for_each(|it| self.printer.finding(&it.to_diagnostic(file)))?;
                    self.printer.end_report(&report, file)
                };
                self.progress.suspend(print).map_err(unwritable)?;
            }
            self.rejects.iter_mut().try_for_each(|it| it.write(|file| line.write_to(file)))?;
        }
        let stops = self.settings.fail_fast && !line.is_valid();
        if line.ends_batch() || stops {
            self.rejects.iter_mut().try_for_each(|it| it.write(Write::flush))?;
            self.progress.suspend(|| self.kept.flush()).map_err(unwritable)?;
        }
        if stops { Err(Exit::Silently(Status::Faulty)) } else { Ok(()) }
    }
}

fn refuse_overwriting(args: &Filter, inputs: &[Input], schema: &Schema) -> Result<(), Exit> {
    // Opening a named pipe would block, and only regular files can be overwritten.
    let open = |path: &Path| path.is_file().then(|| Handle::from_path(path).ok()).flatten();
    let regular = |handle: io::Result<Handle>| {
        handle.ok().filter(|it| it.as_file().metadata().is_ok_and(|it| it.is_file()))
    };
    let outputs = [
        ("the rejects file", args.rejects.as_deref().and_then(open)),
        ("standard output", regular(Handle::stdout())),
        ("standard error", regular(Handle::stderr())),
    ];
    let check = |name: &str, role, handle: Option<Handle>| match outputs
        .iter()
        .find(|(other, output)| *other != role && output.is_some() && *output == handle)
    {
        Some((other, _)) => {
            Err(Diagnostic::error(CommandError::SameFile(role, other)).in_file(name, None).into())
        }
        None => Ok::<(), Exit>(()),
    };
    for input in inputs {
        check(
            input.name(),
            "an input",
            input.path().map_or_else(|| regular(Handle::stdin()), open),
        )?;
    }
    let in_directory =
        args.target.schema.read_dir().into_iter().flatten().flatten().map(|it| it.path());
    let defined = args.target.options.define.iter().map(|(_, file)| file.clone());
    for path in files_of(schema).into_iter().chain(in_directory).chain(defined) {
        check(&path.to_string_lossy(), "a schema", open(&path))?;
    }
    args.rejects
        .iter()
        .try_for_each(|path| check(&path.to_string_lossy(), "the rejects file", open(path)))
}
