//! Making a `Schema`: from a file, from text, or from a pickle.

use std::path::PathBuf;

use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyString};
use schemaglot::ir::{Bundle, Source, Sources};
use schemaglot::{Loader, SchemaError, Validator};

use crate::options::{Options, PICKLE_VERSION, Texts};
use crate::schema::Schema;
use crate::{errors, text, values};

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
