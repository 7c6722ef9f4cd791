//! How a run has ended.

use std::fmt;
use std::process::ExitCode;

use schemaglot::value::text::{count, quote};

const MAX_NAMED_KINDS: usize = 30;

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

/// What a [`Finder`](crate::Finder) has passed over. Unless that is nothing, it displays as
/// `skipped 1 hidden file or folder and 2 other files`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Skipped {
    pub(crate) hidden: u64,
    pub(crate) others: u64,
    pub(crate) other_kinds: u64,
    pub(crate) templates: u64,
    pub(crate) excluded: u64,
}

impl Skipped {
    /// How many hidden files and folders. A folder counts once, whatever is in it.
    pub fn hidden(&self) -> u64 {
        self.hidden
    }

    /// How many editors' backups, and files whose names stand for no layout that was wanted.
    pub fn others(&self) -> u64 {
        self.others
    }

    /// How many Kubernetes manifests of kinds that the schema does not define.
    pub fn other_kinds(&self) -> u64 {
        self.other_kinds
    }

    /// How many templates that only a catalog would have given a schema.
    pub fn templates(&self) -> u64 {
        self.templates
    }

    /// How many files that the settings exclude.
    pub fn excluded(&self) -> u64 {
        self.excluded
    }

    /// Whether nothing was passed over.
    pub fn is_empty(&self) -> bool {
        *self == Self::default()
    }
}

impl fmt::Display for Skipped {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let hidden = match self.hidden {
            1 => "1 hidden file or folder".to_owned(),
            number => format!("{number} hidden files or folders"),
        };
        let parts = [
            (self.hidden, hidden),
            (self.excluded, count(self.excluded, "excluded file")),
            (self.templates, count(self.templates, "template")),
            (self.others, count(self.others, "other file")),
            (self.other_kinds, format!("{} of another kind", count(self.other_kinds, "manifest"))),
        ];
        let parts: Vec<String> =
            parts.into_iter().filter_map(|(number, words)| (number > 0).then_some(words)).collect();
        if parts.is_empty() { Ok(()) } else { write!(f, "skipped {}", parts.join(" and ")) }
    }
}

/// The counts of a run. It displays as `3 documents: 2 valid, 1 invalid`, and then what was not read.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Summary {
    pub(crate) valid: u64,
    pub(crate) invalid: u64,
    pub(crate) unreadable: u64,
    /// The files whose schema, or the part of it that they need, cannot be loaded.
    pub(crate) unloaded: u64,
    pub(crate) skipped: Skipped,
    pub(crate) names_of_other_kinds: Vec<String>,
    pub(crate) is_complete: bool,
    /// There had to be a document, and there was none.
    pub(crate) lacks_documents: bool,
    /// Only a run with a chooser has these.
    pub(crate) choices: Option<Choices>,
}

/// What came of looking for each file's schema.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Choices {
    pub(crate) checked: u64,
    pub(crate) without_schema: u64,
    /// A file that was named has no schema.
    pub(crate) has_failed: bool,
    /// Advice on the project counts, and there is some.
    pub(crate) is_denied: bool,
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

    /// With a [`Chooser`](crate::Chooser), how many files had a schema that could be loaded.
    pub fn files_checked(&self) -> Option<u64> {
        self.choices.map(|choices| choices.checked)
    }

    /// With a chooser, how many files could be documents and had no schema.
    pub fn files_without_schema(&self) -> Option<u64> {
        self.choices.map(|choices| choices.without_schema)
    }

    /// What was passed over.
    pub fn skipped(&self) -> Skipped {
        self.skipped
    }

    /// Whether the run went through all of its inputs. If it was ended early, the counts and the
    /// status speak of those that some thread had reached.
    pub fn is_complete(&self) -> bool {
        self.is_complete
    }

    /// The verdict on the run.
    pub fn status(&self) -> Status {
        if self.unreadable + self.unloaded > 0 || self.choices.is_some_and(|it| it.has_failed) {
            Status::Failed
        } else if self.invalid > 0
            || self.lacks_documents
            || self.choices.is_some_and(|it| it.is_denied)
        {
            Status::Faulty
        } else {
            Status::Success
        }
    }
}

impl fmt::Display for Summary {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { valid, invalid, unreadable, unloaded, .. } = *self;
        write!(f, "{}: {valid} valid, {invalid} invalid", count(valid + invalid, "document"))?;
        if let Some(Choices { checked, without_schema, .. }) = self.choices {
            write!(f, "; {} checked, {without_schema} with no schema", count(checked, "file"))?;
            if unloaded > 0 {
                write!(f, ", {unloaded} with a schema that cannot be loaded")?;
            }
        } else if unloaded > 0 {
            write!(f, "; {} with a schema that cannot be loaded", count(unloaded, "file"))?;
        }
        if unreadable > 0 {
            write!(f, "; {} could not be read", count(unreadable, "file"))?;
        }
        if !self.skipped.is_empty() {
            write!(f, "; {}", self.skipped)?;
        }
        if !self.names_of_other_kinds.is_empty() {
            let mut names = Vec::from_iter(
                self.names_of_other_kinds.iter().take(MAX_NAMED_KINDS).map(|it| quote(it)),
            );
            names.extend(
                (self.names_of_other_kinds.len() > MAX_NAMED_KINDS).then(|| "and more".to_owned()),
            );
            write!(f, " ({})", names.join(", "))?;
        }
        Ok(())
    }
}
