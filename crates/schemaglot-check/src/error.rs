//! Why something is not checked.

use std::io;

use schemaglot::Diagnostic;
use schemaglot::ir::{CommonError, coded_errors};
use schemaglot::value::text::Quoted;

coded_errors! {
    /// Why something is not checked.
    pub enum CheckError {
        /// No file has this name, and as a glob it matches none. Hidden files, editors' backups and
        /// files of no known notation do not count.
        #[code = "no-match"]
        #[error("no file matches this glob")]
        NoMatch,

        /// The run has checked no document, so it has proved nothing. Look at its paths, and at what its
        /// summary says was skipped. An empty file of JSON Lines or an empty stream is a data set with
        /// no records, and gets this error only with `--deny-empty`.
        #[code = "no-documents"]
        #[error("there is no document to check")]
        NoDocuments,

        /// With `--auto`, a file that is named must have a schema. Give it a rule in `schemaglot.toml`, a
        /// `$schema` or a comment that names one, or pass a catalog that knows it.
        #[code = "no-schema"]
        #[error("no rule, no word of its own and no catalog gives this file a schema")]
        NoSchema,

        /// A schema cannot be loaded, so its files have not been checked. This is said once, for the first
        /// of them. The errors of the schema come before it.
        #[code = "unusable-schema"]
        #[error("{files} not checked, since {schema} cannot be loaded; it was chosen {reason}")]
        UnusableSchema {
            /// The schema.
            schema: Quoted,
            /// Why it was chosen for the first file.
            reason: String,
            /// How many files have it, in words.
            files: String,
        },

        /// Advice. Entries with different schemas match the file equally well, so it gets none. Give it a
        /// rule in `schemaglot.toml` or a `$schema`, or exclude it.
        #[code = "ambiguous-catalog"]
        #[error("this file has no schema, since it may be {0}")]
        Tie(String),

        /// A schema or a catalog is named by an address. It is in no folder of `--resources`, and either
        /// `--download` is not given or the download has failed.
        #[code = "unavailable"]
        #[error("cannot be had: {0}")]
        Unavailable(String),

        /// A catalog is a JSON object with a list under `schemas`. Each entry has a `url`, and may have
        /// globs under `fileMatch`.
        #[code = "invalid-catalog"]
        #[error("this is not a catalog: {0}")]
        InvalidCatalog(String),

        /// A glob may have `*`, `?`, `[ab]`, `{a,b}` and `**`. In a catalog it may also have `@(a|b)`,
        /// `?(a|b)` and one `!(a|b)`. There this is advice, and the glob matches nothing.
        #[code = "invalid-glob"]
        #[error("invalid glob: {0}")]
        InvalidGlob(String),

        /// Each value under `[resources]` in `schemaglot.toml` is a folder, relative to that file.
        #[code = "no-such-folder"]
        #[error("there is no such folder")]
        NoSuchFolder,

        /// Advice. A run over the whole repository found no file for this rule of `schemaglot.toml`, or
        /// for one of its globs. A glob may be mistyped, its files may be ignored, or an earlier rule may
        /// take them all.
        #[code = "unused-rule"]
        #[error("this rule is used for no file")]
        UnusedRule,

        /// Advice. The rule is used, but a run over the whole repository found no file for this one of its
        /// globs, or for this choice in a glob's braces.
        #[code = "unused-rule"]
        #[error("the glob {0} matches no file")]
        UnmatchedGlob(Quoted),
    }
}

pub(crate) fn unreadable(file: &str, error: &io::Error) -> Diagnostic {
    let help =
        (error.kind() == io::ErrorKind::UnexpectedEof).then(|| "the file is cut off".to_owned());
    Diagnostic::error(CommonError::from(error)).in_file(file, None).with_help(help)
}
