//! Findings as the package's exceptions and warnings.

use pyo3::prelude::*;
use pyo3::types::{PyList, PyTuple};
use pyo3::{IntoPyObjectExt, intern};
use schemaglot::ir::Setting;
use schemaglot::value::Step;
use schemaglot::{Diagnostic, Report, SchemaError};

fn keyword(setting: Setting) -> Option<&'static str> {
    Some(match setting {
        Setting::MaxDepth => "`max_depth=`",
        Setting::MaxHeldBytes => "`max_held_bytes=`",
        Setting::MaxSchemaBytes => "`max_schema_bytes=`",
        Setting::MaxComparisonWork | Setting::MaxSampleWork => "`max_work=`",
        Setting::Dialect => "`dialect=`",
        Setting::Edition => "`dialect=\"telepact-2025\"` or `dialect=\"telepact-2026\"`",
        Setting::Entry => "`type=`",
        Setting::Resources | Setting::Download => "`resources=`",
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
    ))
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
    verdict: Result<(), Report>,
    name: &str,
) -> PyResult<Bound<'py, PyList>> {
    let all = verdict.err().into_iter().flatten();
    findings(py, "ValidationError", all.map(|it| it.to_diagnostic(name)))
}

pub(crate) fn invalid(py: Python<'_>, report: Report, name: &str) -> PyErr {
    raised(violations(py, Err(report), name))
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
