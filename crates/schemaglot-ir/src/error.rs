//! The error that compiling gives, and the problems that any dialect can have.

use std::{fmt, io};

use schemaglot_value::text::{Quoted, count};
use schemaglot_value::{Coded, Setting, coded_errors};
use serde::ser::{Serialize, SerializeStruct, Serializer};

use crate::{Diagnostic, Severity};

coded_errors! {
    /// A problem with a schema that is not particular to its dialect.
    pub enum CommonError {
        /// A file or directory could not be opened or read. The message gives the system's reason.
        #[code = "unreadable-file"]
        #[error("cannot be read: {reason}")]
        Unreadable {
            /// The kind of the I/O error.
            kind: io::ErrorKind,
            /// Its message.
            reason: String,
        },
        /// The schema is larger than the limit. Raise it with `--max-schema-bytes` or
        /// `Limits::with_max_schema_bytes`.
        #[code = "schema-too-large"]
        #[error("the schema is larger than the limit of {0} bytes; raise it with {limit}")]
        #[settings(limit = MaxSchemaBytes)]
        SchemaTooLarge(usize),
        /// A schema directory has no files in it.
        #[code = "empty-directory"]
        #[error("the directory has no schema files")]
        EmptyDirectory,
        /// A schema directory holds files only. Move the files out of the inner directory.
        #[code = "nested-directory"]
        #[error("a schema directory cannot have another directory in it")]
        NestedDirectory,
        /// This dialect's schemas are single files, but a directory or several files were given.
        #[code = "expected-one-file"]
        #[error("a schema in this dialect is a single file")]
        ExpectedOneFile,
        /// An object in a schema has the same key twice, so one of them would be ignored. Remove
        /// or rename one.
        #[code = "duplicate-key"]
        #[error("the key {0} appears twice")]
        DuplicateKey(Quoted),
        /// A type is defined as itself, directly or through others, with no array or object in
        /// between. It says nothing about any value.
        #[code = "circular-definition"]
        #[error("{0} is defined as itself")]
        CircularDefinition(Quoted),
        /// A dialect used a node that it reserved and never defined, or one from another builder.
        /// This is a fault in the dialect's code, not in the schema.
        #[code = "dangling-node"]
        #[error("a node is used but never defined")]
        DanglingNode,
        /// The type to validate against, given with `--type` or to `entry`, is not in the schema.
        #[code = "unknown-entry"]
        #[error("the schema has no type called {0}")]
        UnknownEntry(Quoted),
        /// The target of a conversion cannot say something that the schema says, so the output
        /// accepts more documents. This is a warning, and an error with `--strict`.
        #[code = "lossy-conversion"]
        #[error("{place}: {lost}")]
        LossyConversion {
            /// The type, and the path from it.
            place: String,
            /// What could not be said.
            lost: String,
        },
        /// This dialect can be read, but has no writer.
        #[code = "unwritable-dialect"]
        #[error("schemas cannot be converted to {0}")]
        UnwritableDialect(Quoted),
        /// A variant of a union with an inner tag is a record, and does not declare the tag's key.
        #[code = "malformed-variant"]
        #[error("the variant {0} must be a record that does not declare the tag")]
        MalformedVariant(Quoted),
        /// Advice. The target of a conversion cannot hold an annotation, such as a default or a title.
        /// The same documents are valid. With `--pedantic` this is an error.
        #[code = "lost-annotation"]
        #[error("the annotation {name} is left out in {places} of the schema's types")]
        LostAnnotation {
            /// Its keyword.
            name: Quoted,
            /// How many types lose it.
            places: usize,
        },
    }
}

/// Why a schema could not be compiled or used: at least one error, and any warnings.
#[derive(Clone, PartialEq, Eq)]
pub struct SchemaError {
    pub(crate) diagnostics: Vec<Diagnostic>,
    pub(crate) omitted: usize,
}

impl SchemaError {
    /// Treats all of `warnings` as errors.
    ///
    /// # Errors
    ///
    /// Fails if there are any.
    pub fn deny(warnings: &[Diagnostic]) -> Result<(), Self> {
        let as_error = |warning: &Diagnostic| warning.clone().with_severity(Severity::Error);
        let diagnostics: Vec<Diagnostic> = warnings.iter().map(as_error).collect();
        if diagnostics.is_empty() { Ok(()) } else { Err(Self { diagnostics, omitted: 0 }) }
    }

    /// Adds to the advice of the first error.
    #[must_use]
    pub fn with_help(mut self, help: &str) -> Self {
        let first = self.diagnostics.remove(0);
        let help = first.help().map_or(help.to_owned(), |own| format!("{own}; {help}"));
        self.diagnostics.insert(0, first.with_help(help));
        self
    }

    /// Declares that the help of the first error names these settings.
    #[must_use]
    pub fn with_settings(mut self, settings: &[Setting]) -> Self {
        let first = self.diagnostics.remove(0);
        self.diagnostics.insert(0, first.with_settings(settings));
        self
    }

    /// The errors, and after them the warnings.
    pub fn diagnostics(&self) -> &[Diagnostic] {
        &self.diagnostics
    }

    /// The diagnostics that are of the enum `E`, to match on.
    pub fn kinds<E: Coded>(&self) -> impl Iterator<Item = &E> {
        self.diagnostics.iter().filter_map(Diagnostic::kind)
    }

    /// How many more errors were found than the limit lets through.
    pub fn omitted(&self) -> usize {
        self.omitted
    }
}

impl<'a> IntoIterator for &'a SchemaError {
    type Item = &'a Diagnostic;
    type IntoIter = std::slice::Iter<'a, Diagnostic>;

    fn into_iter(self) -> Self::IntoIter {
        self.diagnostics.iter()
    }
}

impl From<&io::Error> for CommonError {
    fn from(error: &io::Error) -> Self {
        Self::Unreadable { kind: error.kind(), reason: error.to_string() }
    }
}

impl CommonError {
    /// A loss in a conversion, for a writer that does not work from nodes as [`Losses`](crate::Losses) does.
    pub fn lossy(place: &str, lost: &str) -> Self {
        Self::LossyConversion { place: place.to_owned(), lost: lost.to_owned() }
    }
}

impl From<Diagnostic> for SchemaError {
    fn from(diagnostic: Diagnostic) -> Self {
        Self { diagnostics: vec![diagnostic.with_severity(Severity::Error)], omitted: 0 }
    }
}

impl fmt::Display for SchemaError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut lines: Vec<String> = self.diagnostics.iter().map(Diagnostic::to_string).collect();
        if self.omitted > 0 {
            lines.push(format!("and {}", count(self.omitted, "more error")));
        }
        f.write_str(&lines.join("\n"))
    }
}

// What `unwrap` and `fn main() -> Result` print should be readable too.
impl fmt::Debug for SchemaError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl std::error::Error for SchemaError {}

/// An object with `diagnostics` and `omitted`.
impl Serialize for SchemaError {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut fields = serializer.serialize_struct("SchemaError", 2)?;
        fields.serialize_field("diagnostics", &self.diagnostics)?;
        fields.serialize_field("omitted", &self.omitted)?;
        fields.end()
    }
}
