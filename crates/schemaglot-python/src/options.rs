//! What a `Schema` is made with, and what a pickle keeps of it.

use std::collections::BTreeMap;
use std::path::PathBuf;

use pyo3::prelude::*;
use pyo3::types::PyDict;
use schemaglot::ir::{Bundle, Source};
use schemaglot::json_schema::JsonSchema;
use schemaglot::teleport::{Registry, Teleport};
use schemaglot::{Limits, Loader, Schema};

use crate::functions;

type Functions = BTreeMap<String, Py<PyAny>>;

/// The keywords of `load` and `compile`. A pickle holds them as a dict, and may lack later ones.
#[derive(Default, FromPyObject, IntoPyObjectRef)]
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
    /// The text of each schema that has been given as a value, by its address.
    #[pyo3(default)]
    schemas: BTreeMap<String, String>,
    #[pyo3(default)]
    own_formats: Functions,
    #[pyo3(default)]
    keywords: Functions,
    #[pyo3(default)]
    own_types: Functions,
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

    pub(crate) fn has_functions(&self) -> bool {
        [&self.own_formats, &self.keywords, &self.own_types].iter().any(|it| !it.is_empty())
    }

    /// The dialects with the program's own functions, and no other setting.
    pub(crate) fn with_functions(&self, py: Python<'_>) -> PyResult<(JsonSchema, Registry)> {
        let (mut json, mut registry) = (JsonSchema::new(), Registry::new());
        for (name, test) in &self.own_formats {
            json = functions::with_format(json, name, test.clone_ref(py));
        }
        for (name, test) in &self.keywords {
            json = functions::with_keyword(json, name, test.clone_ref(py));
        }
        for (name, maker) in &self.own_types {
            registry = functions::with_type(registry, name, maker.bind(py))?;
        }
        Ok((json, registry))
    }

    pub(crate) fn loader(&self, py: Python<'_>) -> PyResult<Loader> {
        let (mut json, mut registry) = self.with_functions(py)?;
        json = json.with_formats(self.formats);
        for (prefix, folder) in &self.resources {
            json = json.with_resources(prefix, folder);
        }
        if !self.schemas.is_empty() {
            let schemas = self.schemas.clone();
            json = json.with_resolver(move |address| {
                let text = schemas.get(address).ok_or("`resources=` does not have it")?;
                Ok(Source::new(address, text.as_str()))
            });
        }
        for (name, text) in &self.define {
            registry = registry.with_definition(name, Source::new(name, text.as_str()));
        }
        let loader = loader_of((json, registry));
        let loader = loader.with_limits(self.limits()).with_strict(self.strict);
        let loader = self.dialect.as_deref().into_iter().fold(loader, Loader::with_dialect);
        Ok(self.entry.as_deref().into_iter().fold(loader, Loader::with_entry))
    }
}

pub(crate) fn loader_of((json, registry): (JsonSchema, Registry)) -> Loader {
    Loader::new().register(json).register(Teleport::new().with_registry(registry))
}

pub(crate) const PICKLE_VERSION: u32 = 2;

/// The names and the texts of some files.
pub(crate) type Texts = Vec<(String, String)>;

/// What a pickle holds: the options, the schema's own files, and those that they refer to.
pub(crate) type Saved<'py> = (Bound<'py, PyDict>, Texts, Texts);

pub(crate) fn save<'py>(
    py: Python<'py>,
    schema: &Schema,
    options: &Options,
) -> PyResult<Saved<'py>> {
    let Bundle { dialect, files, references, .. } =
        schema.bundle().expect("a loader has compiled it");
    let texts = |sources: Vec<(String, Source)>| {
        let text = |source: Source| String::from_utf8_lossy(source.bytes()).into_owned();
        sources.into_iter().map(|(name, source)| (name, text(source))).collect()
    };
    let saved = options.into_pyobject(py)?;
    saved.set_item("version", PICKLE_VERSION)?;
    saved.set_item("dialect", dialect)?;
    // The references have all that was needed of these.
    ["resources", "schemas"].into_iter().try_for_each(|name| saved.del_item(name))?;
    Ok((saved, texts(files), texts(references)))
}
