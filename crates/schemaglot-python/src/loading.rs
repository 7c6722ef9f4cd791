//! Making a `Schema`: from a file, from text, or from a pickle.

use std::collections::BTreeMap;
use std::path::PathBuf;

use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyString};
use schemaglot::ir::{Bundle, Source, Sources};
use schemaglot::json_schema::JsonSchema;
use schemaglot::teleport::{Registry, Teleport};
use schemaglot::{Limits, Loader, SchemaError, Validator};

use crate::schema::Schema;
use crate::{errors, text, values};

/// The keywords of `load` and `compile`. A pickle holds them as a dict, and may lack later ones.
#[derive(Clone, Default, FromPyObject, IntoPyObject)]
#[pyo3(from_item_all)]
pub(crate) struct Options {
    /// Of a pickle's format. The first had no number.
    #[pyo3(default)]
    version: u32,
    #[pyo3(default)]
    dialect: Option<String>,
    entry: Option<String>,
    #[pyo3(default)]
    formats: Option<bool>,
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

    fn loader(&self) -> Loader {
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

fn has_decimals(schema: &schemaglot::Schema) -> bool {
    let spans = schema
        .ids()
        .filter(|&id| schema[id].shape().as_interval().is_some())
        .filter_map(|id| schema[id].span());
    spans.into_iter().any(|span| &span.source().bytes()[span.bytes()] == br#""Decimal""#)
}

fn build(
    py: Python<'_>,
    options: Options,
    compile: impl FnOnce(&Options) -> Result<schemaglot::Schema, SchemaError> + Send,
) -> PyResult<Schema> {
    let build = || {
        let schema = compile(&options)?;
        Ok((Validator::new(&schema).map(|it| it.with_limits(options.limits())), schema))
    };
    let (validator, schema) = py.detach(build).map_err(|error| errors::failed(py, &error))?;
    Ok(Schema { has_decimals: has_decimals(&schema), schema, validator, options })
}

fn with_warnings(py: Python<'_>, schema: Schema) -> PyResult<Schema> {
    errors::warn(py, schema.schema.warnings()).map(|()| schema)
}

/// Compiles the schema in a file or a Telepact directory.
#[pyfunction]
pub(crate) fn load(py: Python<'_>, path: PathBuf, options: Options) -> PyResult<Schema> {
    with_warnings(py, build(py, options, |options| options.loader().load(&path))?)
}

/// Compiles a schema from its text, or from its value.
#[pyfunction]
pub(crate) fn compile(schema: &Bound<'_, PyAny>, options: Options) -> PyResult<Schema> {
    let text = if schema.is_instance_of::<PyString>() || schema.is_instance_of::<PyBytes>() {
        text::bytes_of(schema)?.into_owned()
    } else {
        values::from_python(schema, options.limits().max_depth(), "SchemaError")?.to_string().into()
    };
    let sources = Sources::from(Source::new("<schema>", text));
    let compile = |options: &Options| options.loader().compile(&sources);
    with_warnings(schema.py(), build(schema.py(), options, compile)?)
}

const PICKLE_VERSION: u32 = 2;

/// The names and the texts of some files.
type Texts = Vec<(String, String)>;

/// What a pickle holds: the options, the schema's own files, and those that they refer to.
pub(crate) type Saved = (Options, Texts, Texts);

pub(crate) fn save(Schema { schema, options, .. }: &Schema) -> Saved {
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

/// Compiles a pickled schema. It reads no file.
#[pyfunction]
pub(crate) fn restore(
    py: Python<'_>,
    mut options: Options,
    files: Texts,
    references: Texts,
) -> PyResult<Schema> {
    // In the first format, `formats=False` gave way to a meta-schema that asks for the check.
    let asserts = |(_, text): &(String, String)| {
        text.contains("/vocab/format-assertion") || text.contains("/vocab/format\"")
    };
    if options.version < PICKLE_VERSION
        && options.formats == Some(false)
        && references.iter().any(asserts)
    {
        options.formats = None;
    }
    let sources = |texts: Texts| {
        texts.into_iter().map(|(name, text)| (name.clone(), Source::new(&name, text))).collect()
    };
    let bundle = Bundle {
        dialect: options.dialect.clone().unwrap_or_default(),
        entry: options.entry.clone(),
        files: sources(files),
        references: sources(references),
        definitions: Vec::new(),
        formats: options.formats,
    };
    build(py, options, |_| Loader::new().compile_bundle(&bundle))
}
