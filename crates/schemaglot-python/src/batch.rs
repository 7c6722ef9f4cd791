//! Checking many texts in one call.

use std::borrow::Cow;
use std::sync::{Mutex, PoisonError};
use std::thread;

use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyList, PyMapping, PyString};
use schemaglot::Validator;

use crate::functions::raising;
use crate::{in_place, text};

/// So many texts are checked between two looks at the signals. They are still in the cache when they are read.
const TEXTS_PER_ROUND: usize = 1 << 14;
const BYTES_PER_ROUND: usize = 64 << 20;
/// Less is done sooner than a thread has started.
const BYTES_PER_THREAD: usize = 64 << 10;
const TURNS_PER_THREAD: usize = 16;

fn text_of<'a>(item: &'a Bound<'_, PyAny>, index: usize) -> PyResult<Option<Cow<'a, [u8]>>> {
    text::bytes_of(item).map(Some).or_else(|error| {
        let is_nan = item.extract::<f64>().is_ok_and(f64::is_nan);
        if item.is_none()
            || is_nan
            || ["NAType", "NaTType"].contains(&&*in_place::name_of_type(item))
        {
            return Ok(None);
        }
        Err(PyTypeError::new_err(format!("item {index}: {}", error.value(item.py()))))
    })
}

pub(crate) fn verdicts<'py>(
    validator: &Validator,
    texts: &Bound<'py, PyAny>,
    missing: Option<bool>,
    has_functions: bool,
) -> PyResult<Bound<'py, PyList>> {
    let py = texts.py();
    if texts.is_instance_of::<PyString>() || texts.is_instance_of::<PyBytes>() {
        return Err(PyTypeError::new_err("expected several texts; for one, use `is_valid_json`"));
    }
    if texts.is_instance_of::<PyMapping>() || texts.hasattr("columns")? {
        return Err(PyTypeError::new_err(
            "expected a list or one column, and not a table or a mapping",
        ));
    }
    // A column gives its items much faster all at once.
    let texts = if texts.hasattr("tolist")? { &texts.call_method0("tolist")? } else { texts };
    // An exception is kept for the thread that has met it.
    let cores =
        if has_functions { 1 } else { thread::available_parallelism().map_or(1, usize::from) };
    let (mut items, mut all) = (texts.try_iter()?, Vec::new());
    loop {
        let round = items.by_ref().take(TEXTS_PER_ROUND).collect::<PyResult<Vec<_>>>()?;
        if round.is_empty() {
            return PyList::new(py, all);
        }
        let numbered = round.iter().zip(all.len()..).map(|(item, index)| text_of(item, index));
        let round = numbered.collect::<PyResult<Vec<_>>>()?;
        let bytes: usize = round.iter().flatten().map(|it| it.len()).sum();
        let threads = cores.min(1 + bytes / BYTES_PER_THREAD);
        for texts in round.chunks((round.len() / (1 + bytes / BYTES_PER_ROUND)).max(threads)) {
            let start = all.len();
            all.resize(start + texts.len(), missing);
            raising(py.detach(|| check(validator, texts, &mut all[start..], threads)))?;
            py.check_signals()?;
        }
    }
}

fn check(
    validator: &Validator,
    texts: &[Option<Cow<'_, [u8]>>],
    verdicts: &mut [Option<bool>],
    threads: usize,
) {
    let size = texts.len().div_ceil(threads * TURNS_PER_THREAD);
    let turns = Mutex::new(texts.chunks(size).zip(verdicts.chunks_mut(size)));
    let next = || turns.lock().unwrap_or_else(PoisonError::into_inner).next();
    let work = || {
        for (text, verdict) in std::iter::from_fn(next).flat_map(|it| it.0.iter().zip(it.1)) {
            *verdict = text.as_ref().map(|it| validator.is_valid(it)).or(*verdict);
        }
    };
    thread::scope(|scope| {
        // Whatever a thread that cannot start would have done is left to this one.
        (1..threads).for_each(|_| drop(thread::Builder::new().spawn_scoped(scope, work)));
        work();
    });
}
