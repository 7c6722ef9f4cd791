//! Comparing, converting, samples and inference.

use std::path::PathBuf;

use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::PyBytes;
use schemaglot::analysis::{Comparer, Inferrer, Mode, Sampler};
use schemaglot::ir::Conversion;
use schemaglot::{Loader, SchemaError};
use schemaglot_check::Finder;

use crate::errors::Document;
use crate::functions::raising;
use crate::place::Place;
use crate::schema::Schema;
use crate::{copy, errors, text};

/// The verdict, and each change as a `Change`.
#[pyfunction]
pub(crate) fn compare<'py>(
    py: Python<'py>,
    old: &Schema,
    new: &Schema,
    mode: &str,
    assume_closed: bool,
    max_work: Option<u64>,
) -> PyResult<(String, Vec<Bound<'py, PyAny>>)> {
    let mode = match mode {
        "backward" => Mode::Backward,
        "forward" => Mode::Forward,
        "full" => Mode::Full,
        _ => return Err(PyValueError::new_err("the mode is 'backward', 'forward' or 'full'")),
    };
    let comparer = Comparer::new().with_mode(mode).with_closed_objects(assume_closed);
    let comparer = max_work.into_iter().fold(comparer, Comparer::with_max_work);
    let comparer = comparer.with_limits(new.options.limits());
    let [old, new] = [old, new].map(|it| it.schema.clone());
    let comparison = text::in_background(py, move || raising(comparer.compare(&old, &new)))??;
    let mut changes = Vec::new();
    for change in comparison.changes() {
        let finding = errors::finding(py, "Change", change.diagnostic().clone())?;
        finding.setattr("witness", change.witness())?;
        finding.setattr("is_break", change.is_break())?;
        changes.push(finding);
    }
    Ok((comparison.verdict().to_string(), changes))
}

/// The text, and the `type` to load it with.
fn text_of(
    py: Python<'_>,
    conversion: Result<Conversion, SchemaError>,
) -> PyResult<(String, Option<String>)> {
    let conversion = conversion.map_err(|error| errors::failed(py, &error))?;
    errors::warn(py, conversion.warnings())?;
    Ok((conversion.text().to_owned(), conversion.entry().map(str::to_owned)))
}

/// The schema in another dialect.
#[pyfunction]
pub(crate) fn convert(
    py: Python<'_>,
    schema: &Schema,
    to: &str,
) -> PyResult<(String, Option<String>)> {
    text_of(py, raising(py.detach(|| Loader::new().convert(&schema.schema, to)))?)
}

/// The texts of some documents.
#[pyfunction]
pub(crate) fn sample(
    py: Python<'_>,
    schema: &Schema,
    count: usize,
    seed: u64,
    invalid: bool,
    max_work: Option<u64>,
) -> PyResult<Vec<String>> {
    let failed = |error| errors::failed(py, &error);
    let sampler = raising(py.detach(|| Sampler::new(&schema.schema)))?.map_err(failed)?;
    let sampler = sampler.with_seed(seed).with_limits(schema.options.limits());
    let mut sampler = max_work.into_iter().fold(sampler, Sampler::with_max_work);
    let next = |_| {
        py.check_signals()?;
        raising(py.detach(|| if invalid { sampler.next_invalid() } else { sampler.next_valid() }))?
            .map_err(failed)
    };
    (0..count).map(next).collect()
}

/// A schema for the documents of `paths`, and for `documents`.
#[pyfunction]
pub(crate) fn infer(
    py: Python<'_>,
    paths: Vec<PathBuf>,
    documents: &Bound<'_, PyAny>,
    to: &str,
) -> PyResult<(String, Option<String>)> {
    let mut inferrer = Inferrer::new();
    if !paths.is_empty() {
        let learn = move || {
            schemaglot_check::learn(&mut inferrer, &Finder::new().find(paths)).map(|()| inferrer)
        };
        inferrer = text::in_background(py, learn)?.map_err(|error| errors::failed(py, &error))?;
    }
    let max_depth = inferrer.validator().limits().max_depth();
    for document in documents.try_iter()? {
        py.check_signals()?;
        let document = document?;
        let outcome = match document.cast::<PyBytes>() {
            Ok(json) => inferrer.add(json.as_bytes()),
            Err(_) => inferrer.add(
                copy::native(&document, Place::NOWHERE, max_depth, "ValidationError")?
                    .to_string()
                    .as_bytes(),
            ),
        };
        outcome.map_err(|report| errors::invalid(py, &report, Document::Value(&document)))?;
    }
    if inferrer.documents() == 0 {
        return Err(PyValueError::new_err("there is no document to infer a schema from"));
    }
    text_of(py, Loader::new().infer(&inferrer, to))
}
