//! One line and its verdict.

use std::fmt;
use std::io::{self, Write};

use schemaglot_value::{Cursor, Setting, SyntaxError};

use crate::{Report, Validator, Violation};

/// The part of an overlong line that is still in the reader.
pub(super) trait Rest {
    /// Copies it, and tells whether it ended with a newline.
    fn copy_to(&mut self, out: &mut dyn Write) -> io::Result<bool>;
}

/// One line of JSON Lines, already checked.
pub struct Line<'a> {
    validator: &'a Validator,
    bytes: &'a [u8],
    start: Cursor,
    is_valid: bool,
    pub(super) ends_batch: bool,
    rest: Option<&'a mut dyn Rest>,
}

impl<'a> Line<'a> {
    pub(super) fn new(
        validator: &'a Validator,
        bytes: &'a [u8],
        start: Cursor,
        is_valid: bool,
        rest: Option<&'a mut dyn Rest>,
    ) -> Self {
        Self { validator, bytes, start, is_valid, ends_batch: false, rest }
    }

    /// Whether the next line may have to wait for the reader, so that this is the time to flush.
    pub fn ends_batch(&self) -> bool {
        self.ends_batch
    }

    /// Its number, from 1. Blank lines count.
    pub fn number(&self) -> u64 {
        self.start.line
    }

    /// Its text, without the line end or a byte-order mark. Of a line that is longer than
    /// [`Limits::max_held_bytes`](crate::Limits::max_held_bytes), this may be only the start.
    pub fn json(&self) -> &'a [u8] {
        content(self.bytes)
    }

    /// Whether it is a valid document.
    pub fn is_valid(&self) -> bool {
        self.is_valid
    }

    /// The verdict, with positions in the whole input.
    ///
    /// # Errors
    ///
    /// Lists what is wrong with the line.
    pub fn validate(&self) -> Result<(), Report> {
        let limit = self.validator.limits().max_held_bytes();
        if self.is_valid {
            return Ok(());
        }
        let error = if self.json().len() > limit {
            SyntaxError::TooLarge(limit)
        } else {
            self.validator
                .explain(self.json(), self.start)
                .map_err(|report| self.with_cause(report))?;
            // What there is of it is valid, but the reader has failed inside it.
            SyntaxError::UnexpectedEnd
        };
        let location = self.start.locate(self.json(), 0..1);
        Err(Report::new(vec![Violation::syntax_of(error, Some(location))], false)
            .keeping_secrets_of(self.validator.schema()))
    }

    fn with_cause(&self, report: Report) -> Report {
        let is_cut = report
            .violations()
            .iter()
            .any(|violation| violation.syntax_error() == Some(&SyntaxError::UnexpectedEnd));
        if !is_cut || !matches!(self.json().trim_ascii(), b"[" | b"{") {
            return report;
        }
        let message = format!(
            "this value is pretty-printed over several lines, but JSON Lines has one whole value on \
             each line; to read it as it is, use {}",
            Setting::Stream
        );
        let reworded = report.into_iter().map(|mut violation| {
            violation.message = violation.syntax_error().map(|_| message.as_str().into());
            violation.settings = &[Setting::Stream];
            violation
        });
        Report::new(reworded.filter(|violation| violation.message.is_some()).collect(), false)
    }

    /// Writes the line as it was read, less a byte-order mark, and with a newline if it had none.
    /// A line that is too long to hold is copied from the reader, so it can be written only once.
    ///
    /// # Errors
    ///
    /// Fails if `out` does.
    pub fn write_to(&mut self, out: &mut impl Write) -> io::Result<()> {
        out.write_all(self.bytes)?;
        let is_terminated = match self.rest.take() {
            Some(rest) => rest.copy_to(out)?,
            None => self.bytes.ends_with(b"\n"),
        };
        if is_terminated { Ok(()) } else { out.write_all(b"\n") }
    }
}

pub(super) fn content(line: &[u8]) -> &[u8] {
    let line = line.strip_suffix(b"\n").unwrap_or(line);
    line.strip_suffix(b"\r").unwrap_or(line)
}

impl fmt::Debug for Line<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = f.debug_struct("Line");
        fields
            .field("number", &self.number())
            .field("is_valid", &self.is_valid)
            .finish_non_exhaustive()
    }
}
