//! The class that `Schema.incremental` gives.

use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use schemaglot::Validator;

use crate::errors::{self, Document};
use crate::functions::raising;
use crate::text;

/// The check of a JSON text that arrives in pieces.
#[pyclass(module = "schemaglot")]
pub(crate) struct Incremental(Option<schemaglot::Incremental>);

impl Incremental {
    pub(crate) fn new(validator: &Validator) -> Self {
        Self(Some(validator.incremental()))
    }
}

fn ended() -> PyErr {
    PyValueError::new_err("this check has ended")
}

#[pymethods]
impl Incremental {
    /// Takes the next piece. It raises `ValidationError` once no continuation can be valid.
    fn feed(&mut self, piece: &Bound<'_, PyAny>) -> PyResult<()> {
        let (py, piece, check) =
            (piece.py(), text::bytes_of(piece)?, self.0.as_mut().ok_or_else(ended)?);
        // After an exception, the verdict so far means nothing.
        let verdict = raising(text::detached(py, &piece, || check.feed(&piece)))
            .inspect_err(|_| self.0 = None)?;
        verdict.map_err(|report| errors::invalid(py, &report, Document::Text(b"")))
    }

    /// Ends the text and gives it, or raises `ValidationError`.
    fn finish(&mut self, py: Python<'_>) -> PyResult<Vec<u8>> {
        let check = self.0.take().ok_or_else(ended)?;
        raising(py.detach(|| check.finish()))?
            .map_err(|it| errors::invalid(py, &it, Document::Text(b"")))
    }
}
