//! Making a `Schema`: from a file, from text, or from a pickle.

use std::collections::BTreeMap;
use std::path::PathBuf;

use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyString};
use schemaglot::generated::Embedded;
use schemaglot::ir::{Source, Sources};
use schemaglot::json_schema::{self, JsonSchema};
use schemaglot::teleport::{Registry, Teleport};
use schemaglot::{Limits, Loader, SchemaError, Validator};

use crate::schema::Schema;
use crate::{errors, text, values};

/// The keywords of `load` and `compile`. A pickle holds them as a dict, and may lack later ones.
#[derive(Clone, Default, FromPyObject, IntoPyObject)]
#[pyo3(from_item_all)]
pub(crate) struct Options {
    #[pyo3(default)]
    dialect: Option<String>,
    entry: Option<String>,
    #[pyo3(default)]
    formats: bool,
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
    fn limits(&self) -> Limits {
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
        .filter(|&id| schema[id].shape().as_numbers().is_some())
        .filter_map(|id| schema[id].span());
    spans.into_iter().any(|span| &span.source().bytes()[span.bytes()] == br#""Decimal""#)
}

fn build(
    py: Python<'_>,
    options: Options,
    compile: impl FnOnce(&Options) -> Result<schemaglot::Schema, SchemaError> + Send,
) -> PyResult<Schema> {
    let validator =
        py.detach(|| Ok(Validator::new(&compile(&options)?)?.with_limits(options.limits())));
    let validator: Validator = validator.map_err(|error| errors::failed(py, &error))?;
    Ok(Schema { has_decimals: has_decimals(validator.schema()), validator, options })
}

fn with_warnings(py: Python<'_>, schema: Schema) -> PyResult<Schema> {
    errors::warn(py, schema.validator.schema().warnings()).map(|()| schema)
}

/// Compiles the schema in a file or a Telepact directory.
#[pyfunction]
pub(crate) fn load(py: Python<'_>, path: PathBuf, options: Options) -> PyResult<Schema> {
    with_warnings(
        py,
        build(py, options, |options| schemaglot_check::load(&options.loader(), &path))?,
    )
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
    let compile = |options: &Options| schemaglot_check::compile(&options.loader(), &sources);
    with_warnings(schema.py(), build(schema.py(), options, compile)?)
}

/// The names and the texts of some files.
type Texts = Vec<(String, String)>;

/// What a pickle holds: the options, the schema's own files, and those that they refer to.
pub(crate) type Saved = (Options, Texts, Texts);

pub(crate) fn save(Schema { validator, options, .. }: &Schema) -> Saved {
    let provenance = validator.schema().provenance().expect("a loader has compiled it");
    let text = |source: &Source| String::from_utf8_lossy(source.bytes()).into_owned();
    let mut documents: Texts = json_schema::documents(validator.schema())
        .iter()
        .map(|(name, it)| (name.clone(), text(it)))
        .collect();
    let (files, references) = if documents.is_empty() {
        let files = provenance.sources().files().iter().map(|it| (it.name().to_owned(), text(it)));
        (files.collect(), options.define.clone().into_iter().collect())
    } else {
        let references = documents.split_off(1);
        (documents, references)
    };
    let dialect = Some(provenance.dialect().to_owned());
    (Options { dialect, resources: BTreeMap::new(), ..options.clone() }, files, references)
}

/// Compiles a pickled schema. It reads no file.
#[pyfunction]
pub(crate) fn restore(
    py: Python<'_>,
    options: Options,
    files: Texts,
    references: Texts,
) -> PyResult<Schema> {
    build(py, options, |options| {
        let [files, references] = [&files, &references].map(|texts| {
            Vec::from_iter(texts.iter().map(|(name, text)| (name.as_str(), text.as_str())))
        });
        let embedded = Embedded::new(options.dialect.as_deref().unwrap_or_default(), &files);
        let embedded = embedded.with_references(&references).with_formats(options.formats);
        options
            .entry
            .as_deref()
            .into_iter()
            .fold(embedded, Embedded::with_entry)
            .compile(Loader::new())
    })
}
