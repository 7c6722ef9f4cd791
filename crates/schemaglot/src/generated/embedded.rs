//! A schema that a program carries as text.

use crate::ir::Source;
use crate::{Limits, Loader, Schema, SchemaError};

/// The texts of a schema and the settings that it is compiled with. Each text comes after its name.
#[derive(Clone, Copy, Debug)]
pub struct Embedded<'a> {
    dialect: &'a str,
    files: &'a [(&'a str, &'a str)],
    entry: Option<&'a str>,
    references: &'a [(&'a str, &'a str)],
    checks_formats: bool,
    entries: &'a [&'a str],
}

impl<'a> Embedded<'a> {
    /// The files of a schema in the dialect with this id.
    pub const fn new(dialect: &'a str, files: &'a [(&'a str, &'a str)]) -> Self {
        Self { dialect, files, entry: None, references: &[], checks_formats: false, entries: &[] }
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
        Self { checks_formats, ..self }
    }

    /// Compiles it with the dialects of `loader`. It reads no file.
    ///
    /// # Errors
    ///
    /// Fails if the loader lacks the dialect, or a custom type that the schema uses.
    pub fn compile(&self, loader: Loader) -> Result<Schema, SchemaError> {
        let limits = Limits::new().with_max_schema_bytes(usize::MAX).with_max_depth(usize::MAX);
        let loader = self.with_settings(loader).with_dialect(self.dialect).with_limits(limits);
        let sources = self.files.iter().map(|&(name, text)| Source::new(name, text)).collect();
        self.entry.into_iter().fold(loader, Loader::with_entry).compile(&sources)
    }

    fn with_settings(&self, loader: Loader) -> Loader {
        match self.dialect {
            _ if self.references.is_empty() && self.entries.is_empty() && !self.checks_formats => {
                loader
            }
            #[cfg(feature = "json-schema")]
            id if id.starts_with("json-schema") || id == crate::detect::OPENAPI => {
                use crate::json_schema::{Draft, JsonSchema};
                let all: Vec<Source> =
                    self.references.iter().map(|&(name, text)| Source::new(name, text)).collect();
                let find = move |name: &str| {
                    all.iter()
                        .find(|it| it.name() == name)
                        .cloned()
                        .ok_or("it is not embedded".to_owned())
                };
                // The loader's own dialect may have formats and keywords that the schema needs.
                let own = loader
                    .clone()
                    .with_dialect(if id == crate::detect::OPENAPI { "json-schema" } else { id })
                    .with_entry("#")
                    .compile(&Source::new("", "{}").into());
                let own = own.ok().as_ref().and_then(JsonSchema::of).unwrap_or_default();
                let dialect = JsonSchema::new()
                    .with_additions_of(&own)
                    .with_formats(self.checks_formats)
                    .with_resolver(find)
                    .with_entries(self.entries.iter().copied());
                #[cfg(feature = "openapi")]
                let loader = loader.register(dialect.clone().for_openapi());
                Draft::ALL.iter().fold(loader.register(dialect.clone()), |all, &it| {
                    all.register(dialect.clone().with_draft(it))
                })
            }
            #[cfg(feature = "teleport")]
            id if id.starts_with("teleport") => {
                use crate::teleport::{Edition, Registry, Teleport};
                let registry =
                    self.references.iter().fold(Registry::new(), |all, &(name, text)| {
                        all.with_definition(name, Source::new(name, text))
                    });
                let dialect = Teleport::new().with_registry(registry);
                [Edition::V2013, Edition::V2016]
                    .iter()
                    .fold(loader.register(dialect.clone()), |all, &it| {
                        all.register(dialect.clone().with_edition(it))
                    })
            }
            _ => loader,
        }
    }
}
