//! The class `Schema`.

use std::path::PathBuf;

use pyo3::prelude::*;
use pyo3::types::{PyIterator, PyList, PyTuple};
use schemaglot::value::SyntaxError;
use schemaglot::value::tree::Json;
use schemaglot::{Limits, Report, SchemaError, Validator, Value};

use crate::errors::Document;
use crate::files::FileErrors;
use crate::functions::raising;
use crate::incremental::Incremental;
use crate::options::{self, Options, Saved};
use crate::place::Place;
use crate::values::Fractions;
use crate::{batch, copy, errors, in_place, text, values};

/// A compiled schema. Get one from `load` or `compile`, and keep it.
///
/// It is safe to share among threads, and it can be pickled with all that it refers to.
#[pyclass(frozen, module = "schemaglot")]
pub(crate) struct Schema {
    pub(crate) schema: schemaglot::Schema,
    /// A schema that no document can be checked against may still be compared.
    pub(crate) validator: Result<Validator, SchemaError>,
    pub(crate) options: Options,
    /// Whether conversions must follow a value's [`Place`].
    pub(crate) has_places: bool,
    /// Whether a check may run Python code, so that no value can be walked in place.
    pub(crate) has_functions: bool,
}

impl Schema {
    #[inline]
    fn validator(&self, py: Python<'_>) -> PyResult<&Validator> {
        self.validator.as_ref().map_err(|error| errors::failed(py, error))
    }

    #[inline]
    fn raising<T>(&self, outcome: PyResult<T>) -> PyResult<T> {
        if self.has_functions { raising(outcome)? } else { outcome }
    }

    fn root(&self) -> Place<'_> {
        if self.has_places { Place::root(&self.schema) } else { Place::NOWHERE }
    }

    fn json_of(&self, value: &Bound<'_, PyAny>) -> PyResult<String> {
        copy::json(value, self.options.limits().max_depth())
    }

    fn verdict(&self, value: &Bound<'_, PyAny>) -> PyResult<Result<(), Report>> {
        let validator = self.validator(value.py())?;
        // To the walk a cycle is only very deep. A copy can tell the two apart.
        let may_be_cycle = |report: &Report| {
            report.into_iter().any(|it| matches!(it.syntax_error(), Some(SyntaxError::TooDeep(_))))
        };
        if !self.has_functions
            && let Some(verdict) = in_place::walk(value, |tree| validator.validate_tree(tree))?
            && !verdict.as_ref().is_err_and(may_be_cycle)
        {
            return Ok(verdict);
        }
        raising(
            validator.validate(self.json_of(value)?.as_bytes()).map_err(Report::without_locations),
        )
    }

    /// The native form of a text.
    fn decode(&self, py: Python<'_>, json: &[u8]) -> PyResult<Result<Value, Report>> {
        let validator = self.validator(py)?;
        self.raising(Ok(text::detached(py, json, || validator.decode(json))))
    }
}

/// The error of a value that is not JSON, or else any other exception as it is.
fn as_finding(py: Python<'_>, error: PyErr) -> PyResult<Bound<'_, PyAny>> {
    let class = py.import("schemaglot._errors")?.getattr("ValidationError")?;
    if error.is_instance(py, &class) {
        Ok(error.into_value(py).into_bound(py).into_any())
    } else {
        Err(error)
    }
}

#[pymethods]
impl Schema {
    /// Whether a Python value is valid. It is made of `None`, booleans, numbers, strings, lists, tuples
    /// and mappings; any other is invalid.
    fn is_valid(&self, value: &Bound<'_, PyAny>) -> PyResult<bool> {
        let validator = self.validator(value.py())?;
        if !self.has_functions
            && let Some(is_valid) = in_place::walk(value, |tree| validator.is_valid_tree(tree))?
        {
            return Ok(is_valid);
        }
        match self.json_of(value) {
            Ok(json) => raising(validator.is_valid(json.as_bytes())),
            Err(error) => as_finding(value.py(), error).map(|_| false),
        }
    }

    /// Raises `ValidationError` unless a Python value is valid.
    fn validate(&self, value: &Bound<'_, PyAny>) -> PyResult<()> {
        self.verdict(value)?.map_err(|it| errors::invalid(value.py(), &it, Document::Value(value)))
    }

    /// Each `ValidationError` of a Python value.
    fn iter_errors<'py>(&self, value: &Bound<'py, PyAny>) -> PyResult<Bound<'py, PyIterator>> {
        let py = value.py();
        match self.verdict(value) {
            Ok(Ok(())) => PyTuple::empty(py).try_iter(),
            Ok(Err(report)) => errors::violations(py, &report, Document::Value(value))?.try_iter(),
            Err(error) => PyTuple::new(py, [as_finding(py, error)?])?.try_iter(),
        }
    }

    /// Whether JSON text is valid. This is much faster than to parse it first.
    fn is_valid_json(&self, text: &Bound<'_, PyAny>) -> PyResult<bool> {
        self.raising(text::is_valid(text.py(), self.validator(text.py())?, &text::bytes_of(text)?))
    }

    /// `is_valid_json` for each of many texts, such as a list or a pandas column, on all cores.
    /// `missing` is the answer for `None`, NaN and pandas' `NA`.
    #[pyo3(signature = (texts, *, missing = None))]
    fn are_valid_json<'py>(
        &self,
        texts: &Bound<'py, PyAny>,
        missing: Option<bool>,
    ) -> PyResult<Bound<'py, PyList>> {
        batch::verdicts(self.validator(texts.py())?, texts, missing, self.has_functions)
    }

    /// Raises `ValidationError` unless JSON text is valid.
    fn validate_json(&self, text: &Bound<'_, PyAny>) -> PyResult<()> {
        let (py, json) = (text.py(), text::bytes_of(text)?);
        let verdict = self.raising(text::validate(py, self.validator(py)?, &json))?;
        verdict.map_err(|report| errors::invalid(py, &report, Document::Text(&json)))
    }

    /// Starts the check of a JSON text that arrives in pieces.
    fn incremental(&self, py: Python<'_>) -> PyResult<Incremental> {
        Ok(Incremental::new(self.validator(py)?))
    }

    /// Validates JSON text and parses it, with `datetime` and `bytes` where the schema has timestamps
    /// and Base64. `parse_float` gets the text of each number that is not written as an integer.
    #[pyo3(signature = (text, *, parse_float = None))]
    fn loads<'py>(
        &self,
        text: &Bound<'py, PyAny>,
        parse_float: Option<Bound<'py, PyAny>>,
    ) -> PyResult<Bound<'py, PyAny>> {
        let (py, json) = (text.py(), text::bytes_of(text)?);
        let value = self
            .decode(py, &json)?
            .map_err(|it| errors::invalid(py, &it, Document::Text(&json)))?;
        let fractions = parse_float.as_ref().map_or(Fractions::BySchema, Fractions::Parsed);
        values::to_python(py, &value, self.root(), fractions)
    }

    /// As `loads`, for JSON that has been parsed already.
    #[allow(clippy::wrong_self_convention, reason = "it is the old package's name")]
    fn from_json<'py>(&self, value: &Bound<'py, PyAny>) -> PyResult<Bound<'py, PyAny>> {
        let py = value.py();
        let invalid =
            |it: Report| errors::invalid(py, &it.without_locations(), Document::Value(value));
        let native = self.decode(py, self.json_of(value)?.as_bytes())?.map_err(invalid)?;
        values::to_python(py, &native, self.root(), Fractions::BySchema)
    }

    /// Writes a value as valid JSON, or raises `ValidationError`. It takes native forms such as `datetime` too.
    fn dumps(&self, value: &Bound<'_, PyAny>) -> PyResult<String> {
        let (py, max_depth) = (value.py(), self.options.limits().max_depth());
        let copy = copy::native(value, self.root(), max_depth, "ValidationError")?;
        let invalid = |report| errors::invalid(py, &report, Document::Value(value));
        let text = raising(self.validator(py)?.encode(&copy))?.map_err(invalid)?;
        if values::has_bytes(&copy) {
            let read_back = self.decode(py, text.as_bytes())?.map_err(invalid)?;
            values::refuse_lost_bytes(py, &copy, &read_back)?;
        }
        Ok(text)
    }

    /// As `dumps`, but it gives parsed JSON and not its text.
    fn to_json<'py>(&self, value: &Bound<'py, PyAny>) -> PyResult<Bound<'py, PyAny>> {
        let limits = Limits::new().with_max_depth(usize::MAX).with_max_schema_bytes(usize::MAX);
        let json = Json::parse(self.dumps(value)?.as_bytes(), &limits).expect("it is valid");
        values::to_python(value.py(), &json.to_value(), Place::NOWHERE, Fractions::AsWritten)
    }

    /// Each `ValidationError` of a file, a folder or a glob, with its file and line. It reads every
    /// notation that the command does, and JSON and JSON Lines in constant memory.
    #[pyo3(signature = (path, *, lines = false))]
    fn iter_file_errors(&self, py: Python<'_>, path: PathBuf, lines: bool) -> PyResult<FileErrors> {
        FileErrors::start(self.validator(py)?.clone(), path, lines, self.has_functions)
    }

    /// The number and the value of each line of a JSON Lines file, as `loads` gives it. It raises
    /// `ValidationError` at the first invalid line.
    fn iter_lines<'py>(
        this: &Bound<'py, Self>,
        path: &Bound<'py, PyAny>,
    ) -> PyResult<Bound<'py, PyAny>> {
        this.py().import("schemaglot._lines")?.call_method1("iter_lines", (this, path))
    }

    /// The id of its dialect.
    #[getter]
    fn dialect(&self) -> String {
        self.schema.provenance().map(|it| it.dialect().to_owned()).unwrap_or_default()
    }

    fn __repr__(&self) -> String {
        let schema = &self.schema;
        format!("<schemaglot.Schema, {}: {}>", self.dialect(), schema.describe(schema.root()))
    }

    fn __reduce__<'py>(&self, py: Python<'py>) -> PyResult<(Bound<'py, PyAny>, Saved<'py>)> {
        // A pickle names its dialect, and would so be taken at its word.
        self.validator(py)?;
        Ok((
            py.import("schemaglot._native")?.getattr("restore")?,
            options::save(py, &self.schema, &self.options)?,
        ))
    }
}
