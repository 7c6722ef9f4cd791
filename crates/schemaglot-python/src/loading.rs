//! Making a `Schema`: from a file, from text, or from a pickle.

use std::path::PathBuf;

use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyString};
use schemaglot::ir::{Bundle, Source, Sources};
use schemaglot::{SchemaError, Validator};

use crate::functions::raising;
use crate::options::{Options, PICKLE_VERSION, Texts, loader_of};
use crate::place::Place;
use crate::schema::Schema;
use crate::{copy, errors, text};

fn build(
    py: Python<'_>,
    options: Options,
    compile: impl FnOnce() -> Result<schemaglot::Schema, SchemaError> + Send,
) -> PyResult<Schema> {
    let build = || {
        let schema = compile()?;
        Ok((Validator::new(&schema).map(|it| it.with_limits(options.limits())), schema))
    };
    let (validator, schema) =
        raising(py.detach(build))?.map_err(|error| errors::failed(py, &error))?;
    let (has_places, has_functions) = (Place::is_worth_following(&schema), options.has_functions());
    Ok(Schema { schema, validator, options, has_places, has_functions })
}

fn with_warnings(py: Python<'_>, schema: Schema) -> PyResult<Schema> {
    errors::warn(py, schema.schema.warnings()).map(|()| schema)
}

/// Compiles the schema in a file or a Telepact directory.
#[pyfunction]
pub(crate) fn load(py: Python<'_>, path: PathBuf, options: Options) -> PyResult<Schema> {
    let loader = options.loader(py)?;
    with_warnings(py, build(py, options, || loader.load(&path))?)
}

/// Compiles a schema from its text, or from its value.
#[pyfunction]
pub(crate) fn compile(schema: &Bound<'_, PyAny>, options: Options) -> PyResult<Schema> {
    let text = if schema.is_instance_of::<PyString>() || schema.is_instance_of::<PyBytes>() {
        text::bytes_of(schema)?.into_owned()
    } else {
        copy::native(schema, Place::NOWHERE, options.limits().max_depth(), "SchemaError")?
            .to_string()
            .into()
    };
    let sources = Sources::from(Source::new("<schema>", text));
    let loader = options.loader(schema.py())?;
    with_warnings(schema.py(), build(schema.py(), options, || loader.compile(&sources))?)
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
    let loader = loader_of(options.with_functions(py)?);
    build(py, options, || loader.compile_bundle(&bundle))
}
