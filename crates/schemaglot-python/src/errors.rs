//! Findings as the package's exceptions and warnings.

use pyo3::prelude::*;
use pyo3::types::{PyDict, PyList, PyTuple};
use pyo3::{IntoPyObjectExt, intern};
use schemaglot::ir::{Coded, Setting};
use schemaglot::value::{Pointer, Step};
use schemaglot::{Diagnostic, Report, SchemaError};

/// What stands in the place of a file's name in an error.
const VALUE: &str = "<value>";
const TEXT: &str = "<json>";

/// What has been checked.
#[derive(Clone, Copy)]
pub(crate) enum Document<'a, 'py> {
    Value(&'a Bound<'py, PyAny>),
    Text(&'a [u8]),
}

fn keyword(setting: Setting) -> Option<&'static str> {
    Some(match setting {
        Setting::MaxDepth => "`max_depth=`",
        Setting::MaxHeldBytes => "`max_held_bytes=`",
        Setting::MaxSchemaBytes => "`max_schema_bytes=`",
        Setting::MaxComparisonWork | Setting::MaxSampleWork => "`max_work=`",
        Setting::Dialect => "`dialect=`",
        Setting::Edition => "`dialect=\"telepact-2025\"` or `dialect=\"telepact-2026\"`",
        Setting::Entry => "`type=`",
        Setting::Resources => "`resources=`",
        Setting::Download => "your own code",
        Setting::Lines => "`iter_lines`",
        Setting::ClosedObjects => "`assume_closed=True`",
        Setting::OldDialect => "`dialect=` for the old schema",
        Setting::NewDialect => "`dialect=` for the new schema",
        Setting::Notation => "a name that ends with `.yaml` or `.toml`",
        _ => return None,
    })
}

/// An instance of one of the classes in `_errors.py`.
pub(crate) fn finding<'py>(
    py: Python<'py>,
    class: &str,
    diagnostic: Diagnostic,
) -> PyResult<Bound<'py, PyAny>> {
    let diagnostic = diagnostic.spelled(keyword);
    let steps = diagnostic.pointer().map(|pointer| pointer.steps()).unwrap_or_default();
    let path = steps.into_iter().map(|step| match step {
        Step::Index(index) => index.into_bound_py_any(py),
        Step::Key(key) => (&**key).into_bound_py_any(py),
    });
    let location = diagnostic.location();
    py.import(intern!(py, "schemaglot._errors"))?.getattr(class)?.call1((
        diagnostic.render().trim_end(),
        diagnostic.code(),
        diagnostic.message(),
        diagnostic.pointer().map(ToString::to_string).unwrap_or_default(),
        PyTuple::new(py, path.collect::<PyResult<Vec<_>>>()?)?,
        diagnostic.file(),
        location.map(|it| it.line()),
        location.map(|it| it.column()),
        diagnostic.schema_pointer().map(ToString::to_string),
        diagnostic.schema_file(),
    ))
}

/// The error for a value that cannot be converted.
pub(crate) fn error_at(py: Python<'_>, class: &str, error: impl Coded, pointer: Pointer) -> PyErr {
    let diagnostic = Diagnostic::error(error).in_file(VALUE, None).with_pointer(pointer);
    finding(py, class, diagnostic).map_or_else(|failure| failure, PyErr::from_value)
}

/// It reads a subclass as the walk does.
fn part_at<'py>(whole: &Bound<'py, PyAny>, pointer: &Pointer) -> Option<Bound<'py, PyAny>> {
    pointer.steps().into_iter().try_fold(whole.clone(), |value, step| match step {
        &Step::Index(index) => match value.cast::<PyList>() {
            Ok(list) => list.get_item(index).ok(),
            Err(_) => value.cast::<PyTuple>().ok()?.get_item(index).ok(),
        },
        Step::Key(key) => match value.cast::<PyDict>() {
            Ok(dict) => dict.get_item(&**key).ok()?,
            Err(_) => value.get_item(&**key).ok(),
        },
    })
}

fn findings<'py>(
    py: Python<'py>,
    class: &str,
    all: impl Iterator<Item = Diagnostic>,
) -> PyResult<Bound<'py, PyList>> {
    PyList::new(py, all.map(|it| finding(py, class, it)).collect::<PyResult<Vec<_>>>()?)
}

/// The first of some errors, which knows the others.
fn raised(all: PyResult<Bound<'_, PyList>>) -> PyErr {
    let first = |all: Bound<'_, PyList>| {
        let first = all.get_item(0)?;
        first.setattr("_others", all.get_slice(1, all.len()))?;
        Ok(PyErr::from_value(first))
    };
    all.and_then(first).unwrap_or_else(|failure| failure)
}

pub(crate) fn violations<'py>(
    py: Python<'py>,
    report: &Report,
    document: Document<'_, 'py>,
) -> PyResult<Bound<'py, PyList>> {
    let name = if matches!(document, Document::Text(_)) { TEXT } else { VALUE };
    let all = findings(py, "ValidationError", report.into_iter().map(|it| it.to_diagnostic(name)))?;
    match document {
        Document::Value(whole) => {
            let mut pairs = all.iter().zip(report);
            pairs
                .try_for_each(|(error, it)| error.setattr("value", part_at(whole, it.pointer())))?;
        }
        // Few callers ask for the value, so the text is parsed only for those.
        Document::Text(json) => {
            let json = json.into_bound_py_any(py)?;
            all.iter().try_for_each(|error| error.setattr("_json", &json))?;
        }
    }
    Ok(all)
}

pub(crate) fn invalid<'py>(py: Python<'py>, report: &Report, document: Document<'_, 'py>) -> PyErr {
    raised(violations(py, report, document))
}

pub(crate) fn failed(py: Python<'_>, error: &SchemaError) -> PyErr {
    raised(findings(py, "SchemaError", error.diagnostics().iter().cloned()))
}

/// Passes warnings on to Python's `warnings`, for the caller of the package's function.
pub(crate) fn warn(py: Python<'_>, warnings: &[Diagnostic]) -> PyResult<()> {
    warnings.iter().try_for_each(|warning| {
        let warning = finding(py, "SchemaWarning", warning.clone())?;
        py.import("warnings")?.call_method1("warn", (warning, py.None(), 2)).map(drop)
    })
}
