//! Printing findings in each format.

use std::io::{self, Write};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use anstream::{AutoStream, ColorChoice};
use schemaglot::ir::Severity;
use schemaglot::value::text::{Escaped, count};
use schemaglot::value::{Location, Object};
use schemaglot::{Diagnostic, Report, Value};
use schemaglot_check::{Log, Skipped};

use crate::Status;
use crate::args::{Format, Options};
use crate::error::Exit;
use crate::settings;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Stream {
    Output,
    Error,
}

/// Prints findings on one stream.
#[derive(Clone, Debug)]
pub(crate) struct Printer {
    stream: Stream,
    format: Format,
    color: clap::ColorChoice,
    is_colored: bool,
    is_quiet: bool,
    /// What a finding that has no file of its own is about.
    subject: String,
    /// For a format that is one document: the findings so far.
    log: Option<Arc<Mutex<Log>>>,
}

impl Printer {
    pub(crate) fn new(options: &Options, stream: Stream, subject: &str) -> Self {
        let Options { format, color, quiet, .. } = *options;
        let log = matches!(format, Format::Sarif | Format::Junit).then(Arc::default);
        // Such a document is the product of the run. Without its findings it would read as a pass.
        let is_quiet = quiet && log.is_none();
        Self { format, color, is_quiet, subject: subject.to_owned(), log, ..Self::plain() }
            .on(stream)
    }

    /// For a command that has no options.
    pub(crate) fn plain() -> Self {
        let (stream, format, color) = (Stream::Error, Format::Human, clap::ColorChoice::Auto);
        Self {
            stream,
            format,
            color,
            is_colored: false,
            is_quiet: false,
            subject: String::new(),
            log: None,
        }
        .on(stream)
    }

    fn on(self, stream: Stream) -> Self {
        let automatic = match stream {
            Stream::Output => AutoStream::choice(&io::stdout()),
            Stream::Error => AutoStream::choice(&io::stderr()),
        };
        let is_colored = match self.color {
            clap::ColorChoice::Auto => automatic != ColorChoice::Never,
            forced => forced == clap::ColorChoice::Always,
        };
        Self { stream, is_colored, ..self }
    }

    /// The printer for what is beside the point of the command: only data keeps it in the stream.
    pub(crate) fn aside(&self) -> Self {
        if self.is_data() { self.clone() } else { self.clone().on(Stream::Error) }
    }

    fn is_data(&self) -> bool {
        self.format == Format::Json || self.log.is_some()
    }

    fn log(&self) -> Option<MutexGuard<'_, Log>> {
        Some(self.log.as_ref()?.lock().unwrap_or_else(PoisonError::into_inner))
    }

    /// Says that a file has been examined, for a format that lists those without findings too.
    pub(crate) fn examined(&self, file: &str) {
        if let Some(mut log) = self.log() {
            log.add_file(file);
        }
    }

    pub(crate) fn skipped(&self, skipped: Skipped) {
        self.log().into_iter().for_each(|mut log| log.set_skipped(skipped));
    }

    /// Ends a run. A format that is one document is written now.
    pub(crate) fn finish(&self, status: Status) -> Result<Status, Exit> {
        let Some(mut log) = self.log() else { return Ok(status) };
        if status == Status::Failed {
            log.set_failed();
        }
        let text = if self.format == Format::Sarif { log.to_sarif() } else { log.to_junit() };
        printing(status, || Self { is_colored: false, ..self.clone() }.write(&text))
    }

    /// The printer for why the job could not be done, which is never quiet.
    pub(crate) fn for_failures(&self) -> Self {
        Self { is_quiet: false, ..self.aside() }
    }

    pub(crate) fn is_for_people(&self) -> bool {
        self.format == Format::Human
    }

    pub(crate) fn is_quiet(&self) -> bool {
        self.is_quiet
    }

    pub(crate) fn finding(&self, diagnostic: &Diagnostic) -> io::Result<()> {
        self.finding_with(diagnostic, None)
    }

    pub(crate) fn finding_with(
        &self,
        diagnostic: &Diagnostic,
        witness: Option<&str>,
    ) -> io::Result<()> {
        if self.is_quiet {
            return Ok(());
        }
        let mut diagnostic = diagnostic.clone().spelled(settings::flag);
        if self.is_data() && diagnostic.file().is_none() {
            diagnostic = diagnostic.in_file(&self.subject, None);
        }
        if let Some(mut log) = self.log() {
            log.add_with_witness(diagnostic, witness);
            return Ok(());
        }
        self.write(&match self.format {
            Format::Json => format!("{}\n", json(&diagnostic, witness)),
            _ if self.is_colored => diagnostic.render_in_color() + "\n\n",
            _ => diagnostic.render() + "\n\n",
        })
    }

    pub(crate) fn findings<'a>(
        &self,
        diagnostics: impl IntoIterator<Item = &'a Diagnostic>,
    ) -> io::Result<()> {
        diagnostics.into_iter().try_for_each(|diagnostic| self.finding(diagnostic))
    }

    /// The note for a document that has more errors than its report.
    pub(crate) fn end_report(&self, report: &Report, file: &str) -> io::Result<()> {
        if !report.is_truncated() {
            return Ok(());
        }
        self.truncation(&format!("a document of {} has more errors", Escaped(file)))
    }

    pub(crate) fn truncation(&self, what: &str) -> io::Result<()> {
        self.prose(&format!("note: {what}; raise the limit with `--max-errors`\n"))
    }

    /// The note for `number` findings that the limit has kept out, if there are any.
    pub(crate) fn omitted(&self, number: usize, noun: &str) -> io::Result<()> {
        if number == 0 { Ok(()) } else { self.truncation(&count(number, &format!("more {noun}"))) }
    }

    /// A line that only people want.
    pub(crate) fn prose(&self, text: &str) -> io::Result<()> {
        if self.is_quiet || self.is_data() { Ok(()) } else { self.write(&format!("{text}\n")) }
    }

    pub(crate) fn write(&self, text: &str) -> io::Result<()> {
        let text = text.as_bytes();
        match (self.stream, self.is_colored) {
            _ if text.is_empty() => Ok(()),
            (Stream::Output, true) => AutoStream::always(io::stdout().lock()).write_all(text),
            (Stream::Output, false) => io::stdout().write_all(text),
            // There is nowhere left to complain, and the data on standard output is still wanted.
            (Stream::Error, true) => {
                AutoStream::always(io::stderr().lock()).write_all(text).or(Ok(()))
            }
            (Stream::Error, false) => io::stderr().write_all(text).or(Ok(())),
        }
    }
}

fn json(diagnostic: &Diagnostic, witness: Option<&str>) -> Value {
    let place = |part: fn(&Location) -> u64| diagnostic.location().map_or(1, part);
    let mut object = Object::new();
    object.insert("file", diagnostic.file().unwrap_or_default());
    object.insert("line", place(Location::line));
    object.insert("column", place(Location::column));
    object.insert("severity", diagnostic.severity().to_string());
    object.insert("code", diagnostic.code());
    object.insert("message", diagnostic.message());
    let pointer = diagnostic.pointer().map(ToString::to_string);
    let rule = diagnostic.schema_pointer().map(ToString::to_string);
    let optional = [
        ("pointer", pointer.as_deref()),
        ("schema_pointer", rule.as_deref()),
        ("schema_file", diagnostic.schema_file()),
        ("help", diagnostic.help()),
        ("remark", diagnostic.remark()),
        ("witness", witness),
    ];
    object.extend(
        optional.into_iter().filter_map(|(key, text)| Some((key.to_owned(), text?.into()))),
    );
    object.into()
}

/// Prints for a run that has come to `status`.
pub(crate) fn printing(
    status: Status,
    print: impl FnOnce() -> io::Result<()>,
) -> Result<Status, Exit> {
    print().map(|()| status).map_err(|error| Exit::of_output(&error, status))
}

/// Writes a command's product to standard output.
pub(crate) fn produce(text: &[u8]) -> Result<Status, Exit> {
    let mut out = io::stdout().lock();
    printing(Status::Success, || out.write_all(text).and_then(|()| out.flush()))
}

/// Such as `2 errors and 1 warning`.
pub(crate) fn tally<'a>(
    diagnostics: impl Iterator<Item = &'a Diagnostic> + Clone,
    omitted: usize,
) -> Option<String> {
    let warnings = diagnostics.clone().filter(|it| it.severity() != Severity::Error).count();
    let parts = [(diagnostics.count() - warnings + omitted, "error"), (warnings, "warning")];
    let parts: Vec<String> = parts
        .into_iter()
        .filter(|&(number, _)| number > 0)
        .map(|(number, noun)| count(number, noun))
        .collect();
    (!parts.is_empty()).then(|| parts.join(" and "))
}
