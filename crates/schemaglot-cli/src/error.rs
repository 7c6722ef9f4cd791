//! Why the command cannot do its job.

use std::io;

use schemaglot::ir::coded_errors;
use schemaglot::value::text::Quoted;
use schemaglot::{Diagnostic, SchemaError};

use crate::Status;

coded_errors! {
    pub(crate) enum CommandError {
        /// The schema comes first on the command line, and the documents after it.
        #[code = "swapped-arguments"]
        #[error("this is not a schema, but {0} is: the arguments seem to be swapped")]
        SwappedArguments(Quoted),

        /// `filter` never writes to a file that it reads, and its two outputs must differ.
        #[code = "same-file"]
        #[error("this is both {0} and {1}, so data would be lost")]
        SameFile(&'static str, &'static str),

        /// An output could not be written, so it is incomplete.
        #[code = "write-failed"]
        #[error("cannot be written: {0}")]
        WriteFailed(String),

        /// `schemaglot explain` with no argument lists every code.
        #[code = "unknown-code"]
        #[error("there is no error code {0}")]
        UnknownCode(Quoted),

        /// Advice. `--formats`, `--no-formats` and `--resources` are for JSON Schema, and `--define` is for
        /// Teleport. The schema is in another dialect, so check that it was detected as you meant.
        #[code = "unused-option"]
        #[error("`{0}` has no effect on a schema in the dialect {1}")]
        UnusedOption(&'static str, Quoted),

        /// `fmt --check` has found a file that `fmt` would change. The error is at the first change.
        #[code = "unformatted"]
        #[error("the layout is wrong from here on; `schemaglot fmt` mends it")]
        Unformatted,

        /// Only Medea has rules for white space. Any formatter of JSON or YAML will do for the other dialects.
        #[code = "no-layout"]
        #[error("the dialect {0} has no layout to mend")]
        NoLayout(Quoted),

        /// `mock` cannot take its address. If the port is in use, `--port 0` picks a free one.
        #[code = "cannot-listen"]
        #[error("cannot listen on {0}: {1}")]
        CannotListen(Quoted, String),

        /// `fetch` calls `fn.api_` at the URL, which must be that of a Telepact service's endpoint.
        #[code = "fetch-failed"]
        #[error("the schema cannot be fetched: {0}")]
        FetchFailed(String),

        /// Advice. With `--download`, a file in the cache is checked with its server. That has failed, so
        /// the copy is used, and it may be out of date.
        #[code = "stale-copy"]
        #[error("the cached copy is used, since {0}")]
        StaleCopy(String),

        /// Advice. The download is used, but the next run must fetch it again. Name a folder that can be
        /// written with `--cache`.
        #[code = "not-cached"]
        #[error("it cannot be kept in the cache: {0}")]
        NotCached(String),
    }
}

/// What ends a command early.
#[derive(Debug)]
pub(crate) enum Exit {
    /// Why the job cannot be done, yet to be printed.
    Errors(SchemaError),
    /// No cause for a message: the reader of the output has gone, or `--fail-fast` has had its way.
    Silently(Status),
}

impl Exit {
    pub(crate) fn unwritable(file: &str, error: &io::Error) -> Self {
        Diagnostic::error(CommandError::WriteFailed(error.to_string())).in_file(file, None).into()
    }

    /// A failure to write standard output. A closed pipe ends the run with `status`.
    pub(crate) fn of_output(error: &io::Error, status: Status) -> Self {
        match error.kind() {
            io::ErrorKind::BrokenPipe => Self::Silently(status),
            _ => Self::unwritable("<stdout>", error),
        }
    }
}

impl From<SchemaError> for Exit {
    fn from(error: SchemaError) -> Self {
        Self::Errors(error)
    }
}

impl From<Diagnostic> for Exit {
    fn from(diagnostic: Diagnostic) -> Self {
        SchemaError::from(diagnostic).into()
    }
}

/// What ends the work on one input.
#[derive(Debug)]
pub(crate) enum Interruption {
    Read(io::Error),
    Exit(Exit),
}

impl From<io::Error> for Interruption {
    fn from(error: io::Error) -> Self {
        Self::Read(error)
    }
}

impl From<Exit> for Interruption {
    fn from(stop: Exit) -> Self {
        Self::Exit(stop)
    }
}
