//! Work on JSON text, during which other threads run and Ctrl-C is heard.

use std::borrow::Cow;
use std::io::{self, Read};
use std::sync::mpsc::{Receiver, RecvTimeoutError, channel};
use std::sync::{Mutex, PoisonError};
use std::time::{Duration, Instant};

use pyo3::exceptions::{PyRuntimeError, PyTypeError};
use pyo3::prelude::*;
use pyo3::types::{PyByteArray, PyBytes, PyMemoryView, PyString};
use schemaglot::{Error, Report, Validator};

/// A shorter text is done sooner than the GIL could be handed over.
const MIN_DETACHED_BYTES: usize = 1024;
/// A longer text is read as a stream, which can be interrupted.
const MAX_UNINTERRUPTED_BYTES: usize = 32 << 20;
const TIME_BETWEEN_SIGNALS: Duration = Duration::from_millis(50);

/// The bytes of a text. One that could change while the GIL is released is copied.
#[inline]
pub(crate) fn bytes_of<'a>(text: &'a Bound<'_, PyAny>) -> PyResult<Cow<'a, [u8]>> {
    if let Ok(bytes) = text.cast::<PyBytes>() {
        Ok(bytes.as_bytes().into())
    } else if let Ok(string) = text.cast::<PyString>() {
        // A lone surrogate becomes bytes that are not UTF-8, and gets the error for those.
        string.to_str().map(|it| it.as_bytes().into()).or_else(|_| {
            let encoded = string.call_method1("encode", ("utf-8", "surrogatepass"))?;
            Ok(encoded.cast::<PyBytes>()?.as_bytes().to_vec().into())
        })
    } else if text.is_instance_of::<PyByteArray>() || text.is_instance_of::<PyMemoryView>() {
        Ok(PyByteArray::from(text)?.to_vec().into())
    } else {
        Err(PyTypeError::new_err(format!(
            "expected JSON as str or bytes, not {}",
            text.get_type().name()?
        )))
    }
}

#[inline]
pub(crate) fn detached<T: Send>(py: Python<'_>, json: &[u8], work: impl FnOnce() -> T + Send) -> T {
    if json.len() < MIN_DETACHED_BYTES { work() } else { py.detach(work) }
}

#[inline]
pub(crate) fn is_valid(py: Python<'_>, validator: &Validator, json: &[u8]) -> PyResult<bool> {
    if json.len() > MAX_UNINTERRUPTED_BYTES {
        return Ok(validate(py, validator, json)?.is_ok());
    }
    Ok(detached(py, json, || validator.is_valid(json)))
}

pub(crate) fn validate(
    py: Python<'_>,
    validator: &Validator,
    json: &[u8],
) -> PyResult<Result<(), Report>> {
    if json.len() <= MAX_UNINTERRUPTED_BYTES {
        return Ok(detached(py, json, || validator.validate(json)));
    }
    let mut reader = Interruptible { rest: json, last_look: Instant::now(), signal: None };
    match py.detach(|| validator.validate_reader(&mut reader)) {
        Ok(()) => Ok(Ok(())),
        Err(Error::Invalid(report)) => Ok(Err(report)),
        Err(other) => Err(reader.signal.unwrap_or_else(|| io::Error::other(other).into())),
    }
}

struct Interruptible<'a> {
    rest: &'a [u8],
    last_look: Instant,
    /// What a signal's handler has raised.
    signal: Option<PyErr>,
}

impl Read for Interruptible<'_> {
    fn read(&mut self, into: &mut [u8]) -> io::Result<usize> {
        if self.last_look.elapsed() > TIME_BETWEEN_SIGNALS {
            self.signal = Python::attach(|py| py.check_signals()).err();
            self.last_look = Instant::now();
        }
        if self.signal.is_some() {
            Err(io::Error::other("interrupted"))
        } else {
            self.rest.read(into)
        }
    }
}

/// Runs work that cannot be interrupted on a thread of its own. After Ctrl-C it runs out unheeded.
pub(crate) fn in_background<T: Send + 'static>(
    py: Python<'_>,
    work: impl FnOnce() -> T + Send + 'static,
) -> PyResult<T> {
    let (sender, receiver) = channel();
    std::thread::Builder::new().spawn(move || sender.send(work()).is_ok())?;
    let failure = || PyRuntimeError::new_err("the work has failed inside Schemaglot");
    receive(py, &Mutex::new(receiver))?.ok_or_else(failure)
}

/// The next message, unless the sender is gone.
pub(crate) fn receive<T: Send>(
    py: Python<'_>,
    receiver: &Mutex<Receiver<T>>,
) -> PyResult<Option<T>> {
    loop {
        let next = py.detach(|| {
            receiver
                .lock()
                .unwrap_or_else(PoisonError::into_inner)
                .recv_timeout(TIME_BETWEEN_SIGNALS)
        });
        match next {
            Err(RecvTimeoutError::Timeout) => py.check_signals()?,
            next => return Ok(next.ok()),
        }
    }
}
