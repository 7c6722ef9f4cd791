//! How a run has ended.

use std::fmt;
use std::process::ExitCode;

use schemaglot::value::text::count;

/// How a run ends. A later one is worse, and each converts to the command's exit status.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Status {
    /// All is well.
    Success = 0,
    /// What was examined is at fault.
    Faulty = 1,
    /// The job could not be done.
    Failed = 2,
}

impl From<Status> for ExitCode {
    fn from(status: Status) -> Self {
        Self::from(status as u8)
    }
}

/// The counts of a run. It displays as `3 documents: 2 valid, 1 invalid`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Summary {
    pub(crate) valid: u64,
    pub(crate) invalid: u64,
    pub(crate) unreadable: u64,
    /// There had to be a document, and there was none.
    pub(crate) lacks_documents: bool,
}

impl Summary {
    /// How many documents are valid.
    pub fn valid(&self) -> u64 {
        self.valid
    }

    /// How many documents are invalid.
    pub fn invalid(&self) -> u64 {
        self.invalid
    }

    /// How many inputs could not be read to their end.
    pub fn unreadable(&self) -> u64 {
        self.unreadable
    }

    /// The verdict on the whole run.
    pub fn status(&self) -> Status {
        if self.unreadable > 0 {
            Status::Failed
        } else if self.invalid > 0 || self.lacks_documents {
            Status::Faulty
        } else {
            Status::Success
        }
    }
}

impl fmt::Display for Summary {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { valid, invalid, unreadable, .. } = *self;
        write!(f, "{}: {valid} valid, {invalid} invalid", count(valid + invalid, "document"))?;
        if unreadable > 0 {
            write!(f, "; {} could not be read", count(unreadable, "file"))?;
        }
        Ok(())
    }
}
