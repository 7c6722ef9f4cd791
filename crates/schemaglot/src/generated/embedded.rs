//! A schema that a program carries as text.

use crate::ir::{Bundle, Source};
use crate::{Loader, Schema, SchemaError};

/// The texts of a schema and the settings that it is compiled with. Each text comes after its name.
#[derive(Clone, Copy, Debug)]
pub struct Embedded<'a> {
    dialect: &'a str,
    files: &'a [(&'a str, &'a str)],
    entry: Option<&'a str>,
    references: &'a [(&'a str, &'a str)],
    checks_formats: Option<bool>,
    entries: &'a [&'a str],
}

impl<'a> Embedded<'a> {
    /// The files of a schema in the dialect with this id.
    pub const fn new(dialect: &'a str, files: &'a [(&'a str, &'a str)]) -> Self {
        Self { dialect, files, entry: None, references: &[], checks_formats: None, entries: &[] }
    }

    /// Makes this entry the root.
    #[must_use]
    pub const fn with_entry(self, name: &'a str) -> Self {
        Self { entry: Some(name), ..self }
    }

    /// Sets the further definitions of a JSON Schema that are compiled though the root does not reach them.
    #[must_use]
    pub const fn with_entries(self, entries: &'a [&'a str]) -> Self {
        Self { entries, ..self }
    }

    /// Sets what the files refer to: a JSON Schema's other documents, or Teleport's named types.
    #[must_use]
    pub const fn with_references(self, references: &'a [(&'a str, &'a str)]) -> Self {
        Self { references, ..self }
    }

    /// Sets whether JSON Schema's `format` is checked.
    #[must_use]
    pub const fn with_formats(self, checks_formats: bool) -> Self {
        Self { checks_formats: Some(checks_formats), ..self }
    }

    /// Compiles it with the dialects of `loader`. It reads no file.
    ///
    /// # Errors
    ///
    /// Fails if the loader lacks the dialect, or a custom type that the schema uses.
    pub fn compile(&self, loader: Loader) -> Result<Schema, SchemaError> {
        let sources = |texts: &[(&str, &str)]| {
            texts.iter().map(|&(name, text)| (name.to_owned(), Source::new(name, text))).collect()
        };
        let bundle = Bundle {
            dialect: self.dialect.to_owned(),
            entry: self.entry.map(str::to_owned),
            files: sources(self.files),
            references: sources(self.references),
            definitions: self.entries.iter().copied().map(str::to_owned).collect(),
            formats: self.checks_formats,
        };
        // The module of a collection checks each of its types through one validator.
        // That is no collection any more, so only a deferred schema is compiled further.
        loader.compile_bundle(&bundle)?.as_written().with_definitions()
    }
}
