//! The errors of files, as an iterator.

use std::ops::ControlFlow;
use std::path::PathBuf;
use std::sync::Mutex;
use std::sync::mpsc::{Receiver, sync_channel};

use pyo3::exceptions::PyOSError;
use pyo3::prelude::*;
use schemaglot::ir::Severity;
use schemaglot::{Diagnostic, Validator};
use schemaglot_check::{Checker, Event, Finder, Layout};

use crate::functions::raising;
use crate::{errors, text};

/// The checker waits while so many findings have not been taken.
const MAX_WAITING: usize = 256;

enum Finding {
    AboutADocument(Diagnostic),
    Unreadable(Diagnostic),
    /// A function of the program's own has raised this.
    Raised(PyErr),
}

/// The iterator of `Schema.iter_file_errors`.
#[pyclass(frozen, module = "schemaglot._native")]
pub(crate) struct FileErrors(Mutex<Receiver<Finding>>);

impl FileErrors {
    /// The check runs on a thread of its own, and ends at its next finding once this is dropped.
    pub(crate) fn start(
        validator: Validator,
        path: PathBuf,
        has_lines: bool,
        has_functions: bool,
    ) -> PyResult<Self> {
        let (sender, receiver) = sync_channel(MAX_WAITING);
        std::thread::Builder::new().spawn(move || {
            let finder = Finder::new().with_layout(has_lines.then_some(Layout::Lines));
            let files = finder.without_files_of(validator.schema()).find([path]);
            let checker = Checker::new(validator);
            // With one job, an exception is raised on this thread.
            let checker = if has_functions { checker.with_jobs(1) } else { checker };
            let has_raised =
                || raising(()).map_err(|it| drop(sender.send(Finding::Raised(it)))).is_err();
            checker.check_each(&files, |event| {
                let is_sent = match event {
                    _ if has_raised() => false,
                    Event::Failure(failure) => sender.send(Finding::Unreadable(failure)).is_ok(),
                    event => {
                        let findings = event.into_diagnostics().into_iter();
                        findings.map(Finding::AboutADocument).all(|it| sender.send(it).is_ok())
                    }
                };
                if is_sent { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
            });
            has_raised()
        })?;
        Ok(Self(Mutex::new(receiver)))
    }
}

#[pymethods]
impl FileErrors {
    fn __iter__(this: Bound<'_, Self>) -> Bound<'_, Self> {
        this
    }

    fn __next__<'py>(&self, py: Python<'py>) -> PyResult<Option<Bound<'py, PyAny>>> {
        loop {
            match text::receive(py, &self.0)? {
                None => return Ok(None),
                Some(Finding::Raised(error)) => return Err(error),
                Some(Finding::Unreadable(failure)) => {
                    return Err(PyOSError::new_err(failure.to_string()));
                }
                Some(Finding::AboutADocument(error)) if error.severity() == Severity::Error => {
                    return errors::finding(py, "ValidationError", error).map(Some);
                }
                Some(Finding::AboutADocument(warning)) => errors::warn(py, &[warning])?,
            }
        }
    }
}
