//! Why there is nothing to check.

use std::io;

use schemaglot::Diagnostic;
use schemaglot::ir::{CommonError, coded_errors};

coded_errors! {
    /// Why there is nothing to check.
    pub enum CheckError {
        /// No file has this name, and as a glob it matches none. Hidden files, editors' backups and
        /// files of no known notation do not count.
        #[code = "no-match"]
        #[error("no file matches this glob")]
        NoMatch,

        /// The inputs hold no document, so nothing was checked. This is advice, and an error with
        /// `--deny-empty` or `--pedantic`.
        #[code = "no-documents"]
        #[error("there is no document to check")]
        NoDocuments,
    }
}

pub(crate) fn unreadable(file: &str, error: &io::Error) -> Diagnostic {
    let help =
        (error.kind() == io::ErrorKind::UnexpectedEof).then(|| "the file is cut off".to_owned());
    Diagnostic::error(CommonError::from(error)).in_file(file, None).with_help(help)
}
