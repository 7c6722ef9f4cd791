//! What a `Schema` is made with, and what a pickle keeps of it.

use std::collections::BTreeMap;
use std::path::PathBuf;

use pyo3::prelude::*;
use schemaglot::ir::{Bundle, Source};
use schemaglot::json_schema::JsonSchema;
use schemaglot::teleport::{Registry, Teleport};
use schemaglot::{Limits, Loader, Schema};

/// The keywords of `load` and `compile`. A pickle holds them as a dict, and may lack later ones.
#[derive(Clone, Default, FromPyObject, IntoPyObject)]
#[pyo3(from_item_all)]
pub(crate) struct Options {
    /// Of a pickle's format. The first had no number.
    #[pyo3(default)]
    pub(crate) version: u32,
    #[pyo3(default)]
    pub(crate) dialect: Option<String>,
    pub(crate) entry: Option<String>,
    #[pyo3(default)]
    pub(crate) formats: Option<bool>,
    #[pyo3(default)]
    strict: bool,
    #[pyo3(default)]
    resources: BTreeMap<String, PathBuf>,
    /// The text of each named Teleport type.
    #[pyo3(default)]
    define: BTreeMap<String, String>,
    #[pyo3(default)]
    max_depth: Option<usize>,
    #[pyo3(default)]
    max_errors: Option<usize>,
    #[pyo3(default)]
    max_held_bytes: Option<usize>,
    #[pyo3(default)]
    max_schema_bytes: Option<usize>,
}

impl Options {
    pub(crate) fn limits(&self) -> Limits {
        let usual = Limits::new();
        usual
            .with_max_depth(self.max_depth.unwrap_or(usual.max_depth()))
            .with_max_errors(self.max_errors.unwrap_or(usual.max_errors()))
            .with_max_held_bytes(self.max_held_bytes.unwrap_or(usual.max_held_bytes()))
            .with_max_schema_bytes(self.max_schema_bytes.unwrap_or(usual.max_schema_bytes()))
    }

    pub(crate) fn loader(&self) -> Loader {
        let mut json = JsonSchema::new().with_formats(self.formats);
        for (prefix, folder) in &self.resources {
            json = json.with_resources(prefix, folder);
        }
        let mut registry = Registry::new();
        for (name, text) in &self.define {
            registry = registry.with_definition(name, Source::new(name, text.as_str()));
        }
        let loader = Loader::new().register(json).register(Teleport::new().with_registry(registry));
        let loader = loader.with_limits(self.limits()).with_strict(self.strict);
        let loader = self.dialect.as_deref().into_iter().fold(loader, Loader::with_dialect);
        self.entry.as_deref().into_iter().fold(loader, Loader::with_entry)
    }
}

pub(crate) const PICKLE_VERSION: u32 = 2;

/// The names and the texts of some files.
pub(crate) type Texts = Vec<(String, String)>;

/// What a pickle holds: the options, the schema's own files, and those that they refer to.
pub(crate) type Saved = (Options, Texts, Texts);

pub(crate) fn save(schema: &Schema, options: &Options) -> Saved {
    let Bundle { dialect, files, references, .. } =
        schema.bundle().expect("a loader has compiled it");
    let texts = |sources: Vec<(String, Source)>| {
        let text = |source: Source| String::from_utf8_lossy(source.bytes()).into_owned();
        sources.into_iter().map(|(name, source)| (name, text(source))).collect()
    };
    let options = Options {
        version: PICKLE_VERSION,
        dialect: Some(dialect),
        resources: BTreeMap::new(),
        ..options.clone()
    };
    (options, texts(files), texts(references))
}
