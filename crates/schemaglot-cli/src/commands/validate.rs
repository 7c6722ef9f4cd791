//! `schemaglot validate`

use std::io::{self, Read};
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use schemaglot::telepact::{Api, Refusal};

use schemaglot::value::text::count;
use schemaglot::{Error, Line, Report, Validator, Value};

use crate::args::{Format, Validate};
use crate::error::{Interruption, Stop, unreadable};
use crate::input::{self, Input, Reader};
use crate::ordered::{self, Outlet};
use crate::output::Printer;
use crate::progress::Progress;
use crate::{Status, schema};

type Checker = dyn Fn(&[u8]) -> Result<(), Refusal> + Send + Sync;

pub(super) fn run(args: &Validate, printer: &Printer) -> Result<Status, Stop> {
    let validator = schema::validator(&args.target, &args.inputs.files, printer)?;
    let replies = (args.target.options.format == Format::Telepact)
        .then(|| Api::checker(validator.schema(), *validator.limits()));
    let replies = replies.transpose()?;
    let (inputs, jobs) = (args.inputs.list(), args.inputs.job_count());
    let total = input::total_size(&inputs);
    let progress = Progress::new(total, printer.is_quiet());
    let run = Run {
        validator,
        replies: replies.as_ref().map(|it| it as &Checker),
        printer,
        progress,
        counts: Counts::default(),
    };

    // Standard input may be named twice, and then its readers must not race.
    let threads =
        if inputs.iter().filter(|input| input.path.is_none()).count() > 1 { 1 } else { jobs };
    let sink = |text: &[u8]| run.progress.suspend(|| printer.write(text));
    let written = ordered::run(inputs.len(), threads, &sink, |index, outlet| {
        let input = &inputs[index];
        // Files run side by side, so each gets its share of the threads for its lines.
        let share =
            input.size.zip(total).map_or(1.0, |(size, total)| size as f64 / total.max(1) as f64);
        run.input(input, ((jobs as f64 * share).ceil() as usize).max(1), outlet);
    });

    let Run { counts, progress, .. } = run;
    drop(progress);
    let (summary, status) = counts.finish();
    written.map_err(|error| Stop::of_output(&error, status))?;
    printer.print(&if replies.is_some() { String::new() } else { printer.prose(&summary) }, status)
}

#[derive(Default)]
struct Counts {
    valid: AtomicU64,
    invalid: AtomicU64,
    unreadable: AtomicU64,
}

impl Counts {
    fn finish(self) -> (String, Status) {
        let [valid, invalid, unreadable] =
            [self.valid, self.invalid, self.unreadable].map(AtomicU64::into_inner);
        let summary =
            format!("{}: {valid} valid, {invalid} invalid", count(valid + invalid, "document"));
        match (unreadable, invalid) {
            (0, 0) => (summary, Status::Success),
            (0, _) => (summary, Status::Faulty),
            _ => (
                format!("{summary}; {} could not be read", count(unreadable, "file")),
                Status::Failed,
            ),
        }
    }
}

struct Run<'a> {
    validator: Validator,
    /// Present for `--format telepact`.
    replies: Option<&'a Checker>,
    printer: &'a Printer,
    progress: Progress,
    counts: Counts,
}

impl Run<'_> {
    fn input(&self, input: &Input, jobs: usize, outlet: &mut Outlet<'_>) {
        let outcome = input.open(&self.progress).map_err(Interruption::Read).and_then(|reader| {
            if input.has_lines {
                self.lines(input, reader, jobs, outlet)
            } else {
                self.document(input, reader, outlet)
            }
        });
        // The outlet keeps a failure to write for the end of the run.
        if let Err(Interruption::Read(error)) = outcome {
            self.counts.unreadable.fetch_add(1, Relaxed);
            let printer = self.printer.for_failures();
            let text = printer.finding(&unreadable(&input.name, &error));
            let _ = if printer.shares_stream(self.printer) {
                outlet.write(&text)
            } else {
                self.progress.suspend(|| printer.write(text.as_bytes()))
            };
        }
    }

    fn document(
        &self,
        input: &Input,
        reader: Reader<'_>,
        outlet: &mut Outlet<'_>,
    ) -> Result<(), Interruption> {
        let mut json = Vec::new();
        let outcome = if self.replies.is_some() {
            // A reply depends on the whole message.
            let limit = self.validator.limits().max_held_bytes();
            if reader.take((limit as u64).saturating_add(1)).read_to_end(&mut json)? > limit {
                return Ok(self.refuse(input, 1, b"", || None, outlet)?);
            }
            self.validator.validate(&json).map_err(Error::from)
        } else {
            self.validator.validate_reader(reader)
        };
        match outcome {
            Ok(()) => drop(self.counts.valid.fetch_add(1, Relaxed)),
            Err(Error::Invalid(report)) => self.refuse(input, 1, &json, || Some(report), outlet)?,
            Err(error) => return Err(io::Error::other(error).into()),
        }
        Ok(())
    }

    fn lines(
        &self,
        input: &Input,
        reader: Reader<'_>,
        jobs: usize,
        outlet: &mut Outlet<'_>,
    ) -> Result<(), Interruption> {
        let mut valid = 0;
        let outcome =
            self.validator.lines(reader).with_jobs(jobs).try_for_each(|line: &mut Line<'_>| {
                valid += u64::from(line.is_valid());
                if line.is_valid() {
                    Ok(())
                } else {
                    Ok(self.refuse(
                        input,
                        line.number(),
                        line.json(),
                        || line.validate().err(),
                        outlet,
                    )?)
                }
            });
        self.counts.valid.fetch_add(valid, Relaxed);
        outcome
    }

    fn refuse(
        &self,
        input: &Input,
        line: u64,
        json: &[u8],
        report: impl FnOnce() -> Option<Report>,
        outlet: &mut Outlet<'_>,
    ) -> Result<(), Stop> {
        self.counts.invalid.fetch_add(1, Relaxed);
        let written = if self.printer.is_quiet() {
            Ok(())
        } else if let Some(check) = self.replies {
            // A message that could not be held whole is one that could not be parsed.
            let refusal =
                check(json).and_then(|()| check(b"")).expect_err("an empty message is invalid");
            let row = [
                ("file", input.name.as_str().into()),
                ("line", line.into()),
                ("reply", refusal.reply().clone()),
            ];
            outlet.write(&format!("{}\n", Value::object(row)))
        } else {
            report().map_or(Ok(()), |report| {
                self.printer.report(&report, &input.name, |text| outlet.write(text))
            })
        };
        written.map_err(|error| Stop::of_output(&error, Status::Faulty))
    }
}
