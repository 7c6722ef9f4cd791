//! The class `Schema`.

use std::path::PathBuf;

use pyo3::prelude::*;
use pyo3::types::{PyIterator, PyTuple};
use schemaglot::value::SyntaxError;
use schemaglot::{Report, SchemaError, Validator};

use crate::files::FileErrors;
use crate::options::{self, Options, Saved};
use crate::{errors, in_place, text, values};

/// What stands in the place of a file's name in an error.
pub(crate) const VALUE: &str = "<value>";
const TEXT: &str = "<json>";

/// A compiled schema. Get one from `load` or `compile`, and keep it.
///
/// It is safe to share among threads, and it can be pickled with all that it refers to.
#[pyclass(frozen, module = "schemaglot")]
pub(crate) struct Schema {
    pub(crate) schema: schemaglot::Schema,
    /// A schema that no document can be checked against may still be compared.
    pub(crate) validator: Result<Validator, SchemaError>,
    pub(crate) options: Options,
    /// Whether it has Teleport's type `Decimal`.
    pub(crate) has_decimals: bool,
}

impl Schema {
    #[inline]
    fn validator(&self, py: Python<'_>) -> PyResult<&Validator> {
        self.validator.as_ref().map_err(|error| errors::failed(py, error))
    }

    fn verdict(&self, value: &Bound<'_, PyAny>) -> PyResult<Result<(), Report>> {
        let validator = self.validator(value.py())?;
        let Some(verdict) = in_place::walk(value, |tree| validator.validate_tree(tree))? else {
            let copy = values::to_json(value, validator.limits().max_depth())?;
            return Ok(validator.validate(copy.as_bytes()).map_err(Report::without_locations));
        };
        let is_too_deep =
            |it: &schemaglot::Violation| matches!(it.syntax_error(), Some(SyntaxError::TooDeep(_)));
        // To the walk a cycle is only very deep. A copy can tell the two apart.
        if verdict.as_ref().is_err_and(|report| report.violations().iter().any(is_too_deep)) {
            values::from_python(value, self.options.limits().max_depth(), "ValidationError")?;
        }
        Ok(verdict)
    }
}

#[pymethods]
impl Schema {
    /// Whether a Python value is valid. It is made of `None`, `bool`, `int`, `float`, `str`, `list`,
    /// `tuple` and `dict`; any other is invalid.
    fn is_valid(&self, value: &Bound<'_, PyAny>) -> PyResult<bool> {
        let validator = self.validator(value.py())?;
        match in_place::walk(value, |tree| validator.is_valid_tree(tree))? {
            Some(is_valid) => Ok(is_valid),
            None => Ok(self.iter_errors(value)?.next().is_none()),
        }
    }

    /// Raises `ValidationError` unless a Python value is valid.
    fn validate(&self, value: &Bound<'_, PyAny>) -> PyResult<()> {
        self.verdict(value)?.map_err(|report| errors::invalid(value.py(), report, VALUE))
    }

    /// Each `ValidationError` of a Python value.
    fn iter_errors<'py>(&self, value: &Bound<'py, PyAny>) -> PyResult<Bound<'py, PyIterator>> {
        let py = value.py();
        self.validator(py)?;
        match self.verdict(value) {
            Ok(verdict) => errors::violations(py, verdict, VALUE)?.try_iter(),
            Err(cycle) if cycle.value(py).hasattr("code")? => {
                PyTuple::new(py, [cycle.value(py)])?.try_iter()
            }
            Err(other) => Err(other),
        }
    }

    /// Whether JSON text is valid. This is much faster than to parse it first.
    fn is_valid_json(&self, text: &Bound<'_, PyAny>) -> PyResult<bool> {
        text::is_valid(text.py(), self.validator(text.py())?, &text::bytes_of(text)?)
    }

    /// Raises `ValidationError` unless JSON text is valid.
    fn validate_json(&self, text: &Bound<'_, PyAny>) -> PyResult<()> {
        let verdict =
            text::validate(text.py(), self.validator(text.py())?, &text::bytes_of(text)?)?;
        verdict.map_err(|report| errors::invalid(text.py(), report, TEXT))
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
        let validator = self.validator(py)?;
        let value = text::detached(py, &json, || validator.decode(&json));
        let value = value.map_err(|report| errors::invalid(py, report, TEXT))?;
        let parse_float = match parse_float {
            None if self.has_decimals => Some(values::decimal_class(py)?),
            given => given,
        };
        values::to_python(py, &value, parse_float.as_ref())
    }

    /// Writes a value as valid JSON, or raises `ValidationError`. It takes `datetime`, `bytes` and
    /// `Decimal` too.
    fn dumps(&self, value: &Bound<'_, PyAny>) -> PyResult<String> {
        let copy =
            values::from_python(value, self.options.limits().max_depth(), "ValidationError")?;
        let invalid = |report| errors::invalid(value.py(), report, VALUE);
        let validator = self.validator(value.py())?;
        let text = validator.encode(&copy).map_err(invalid)?;
        if values::has_bytes(&copy) {
            let read_back = validator.decode(text.as_bytes()).map_err(invalid)?;
            values::refuse_lost_bytes(value.py(), &copy, &read_back)?;
        }
        Ok(text)
    }

    /// Each `ValidationError` of a file, a folder or a glob, with its file and line. It reads every
    /// notation that the command does, and JSON and JSON Lines in constant memory.
    #[pyo3(signature = (path, *, lines = false))]
    fn iter_file_errors(&self, py: Python<'_>, path: PathBuf, lines: bool) -> PyResult<FileErrors> {
        FileErrors::start(self.validator(py)?.clone(), path, lines)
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

    fn __reduce__<'py>(&self, py: Python<'py>) -> PyResult<(Bound<'py, PyAny>, Saved)> {
        // A pickle names its dialect, and would so be taken at its word.
        self.validator(py)?;
        Ok((
            py.import("schemaglot._native")?.getattr("restore")?,
            options::save(&self.schema, &self.options),
        ))
    }
}
