//! From native values to Python's.

use std::collections::HashMap;

use num_bigint::BigInt;
use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;
use pyo3::sync::PyOnceLock;
use pyo3::types::{PyBytes, PyDict, PyType};
use schemaglot::value::chrono::Timelike;
use schemaglot::value::{Pointer, SyntaxError, Timestamp, with_stack};
use schemaglot::{Number, Value};

use crate::errors::error_at;
use crate::place::Place;

/// One of this length takes about ten milliseconds to convert. Python's own limit is 4,300.
pub(crate) const MAX_DIGITS: usize = 100_000;

pub(crate) fn decimal_class(py: Python<'_>) -> PyResult<&Bound<'_, PyType>> {
    static CLASS: PyOnceLock<Py<PyType>> = PyOnceLock::new();
    CLASS.import(py, "decimal", "Decimal")
}

/// What becomes of a number that has a fraction or an exponent.
#[derive(Clone, Copy)]
pub(crate) enum Fractions<'a, 'py> {
    /// A `float`, or a `Decimal` where the schema has that type.
    BySchema,
    /// A `float`, unless that would be another number.
    Unrounded,
    /// A `float`, unless that would be written otherwise, as `19.90` would.
    AsWritten,
    /// What this function makes of its text.
    Parsed(&'a Bound<'py, PyAny>),
}

pub(crate) fn to_python<'py>(
    py: Python<'py>,
    value: &Value,
    place: Place<'_>,
    fractions: Fractions<'_, 'py>,
) -> PyResult<Bound<'py, PyAny>> {
    let part = |value, place| with_stack(|| to_python(py, value, place, fractions));
    match value {
        Value::Boolean(truth) => truth.into_bound_py_any(py),
        Value::Number(number) => number_to_python(py, number, place, fractions),
        Value::String(text) => text.into_bound_py_any(py),
        Value::Bytes(bytes) => PyBytes::new(py, bytes).into_bound_py_any(py),
        Value::Timestamp(timestamp) => timestamp_to_python(py, timestamp),
        Value::Array(elements) => {
            py.check_signals()?;
            let parts =
                elements.iter().enumerate().map(|(index, it)| part(it, place.element(index)));
            parts.collect::<PyResult<Vec<_>>>()?.into_bound_py_any(py)
        }
        Value::Object(members) => {
            py.check_signals()?;
            let dict = PyDict::new(py);
            for (key, value) in members.iter() {
                dict.set_item(key, part(value, place.member(key))?)?;
            }
            Ok(dict.into_any())
        }
        _ if let Some(own) = value.as_custom::<Py<PyAny>>() => Ok(own.bind(py).clone()),
        Value::Custom(custom) => part(custom.json(), Place::NOWHERE),
        _ => Ok(py.None().into_bound(py)),
    }
}

/// A value as `json.loads` would give it, with no digit lost.
pub(crate) fn plain<'py>(py: Python<'py>, value: &Value) -> PyResult<Bound<'py, PyAny>> {
    to_python(py, value, Place::NOWHERE, Fractions::Unrounded)
}

fn number_to_python<'py>(
    py: Python<'py>,
    number: &Number,
    place: Place<'_>,
    fractions: Fractions<'_, 'py>,
) -> PyResult<Bound<'py, PyAny>> {
    let text = number.as_str();
    if number.is_integer_literal() {
        return match number.to_i64() {
            Some(small) => small.into_bound_py_any(py),
            None if text.trim_start_matches('-').len() > MAX_DIGITS => {
                let error = SyntaxError::IntegerTooLong(MAX_DIGITS);
                Err(error_at(py, "ValidationError", error, Pointer::root()))
            }
            None => text.parse::<BigInt>().unwrap_or_default().into_bound_py_any(py),
        };
    }
    let float: f64 = text.parse().unwrap_or(f64::NAN);
    let is_float = match fractions {
        Fractions::Parsed(parse) => return parse.call1((text,)),
        Fractions::Unrounded => Number::from_f64(float).as_ref() == Some(number),
        Fractions::AsWritten => Number::from_f64(float).is_some_and(|it| it.as_str() == text),
        // As a float it could be infinite, or zero.
        Fractions::BySchema => {
            !place.is_decimal() && float.is_finite() && (float != 0.0 || *number == Number::from(0))
        }
    };
    if is_float {
        return float.into_bound_py_any(py);
    }
    decimal_class(py)?.call1((text,)).map_err(|_| {
        let error = SyntaxError::NotJson("a number whose exponent no `Decimal` can hold".into());
        error_at(py, "ValidationError", error, Pointer::root())
    })
}

/// A `datetime` has no leap second and no year 0, so such a timestamp stays its text.
fn timestamp_to_python<'py>(py: Python<'py>, timestamp: &Timestamp) -> PyResult<Bound<'py, PyAny>> {
    let converted = match timestamp.zoned() {
        _ if timestamp.naive().nanosecond() >= 1_000_000_000 => None,
        Some(zoned) => zoned.into_bound_py_any(py).ok(),
        None => timestamp.naive().into_bound_py_any(py).ok(),
    };
    converted.map_or_else(|| timestamp.as_str().into_bound_py_any(py), Ok)
}

pub(crate) fn has_bytes(value: &Value) -> bool {
    with_stack(|| match value {
        Value::Array(elements) => elements.iter().any(has_bytes),
        Value::Object(members) => members.iter().any(|(_, member)| has_bytes(member)),
        other => matches!(other, Value::Bytes(_)),
    })
}

/// Fails if bytes have been written where `loads` would give back their Base64 as a `str`.
pub(crate) fn refuse_lost_bytes(py: Python<'_>, written: &Value, read: &Value) -> PyResult<()> {
    let Some(pointer) = lost_bytes(written, read, &Pointer::root()) else { return Ok(()) };
    let error = SyntaxError::NotJson("`bytes` where the schema has no Base64".into());
    Err(error_at(py, "ValidationError", error, pointer))
}

fn lost_bytes(written: &Value, read: &Value, pointer: &Pointer) -> Option<Pointer> {
    with_stack(|| match (written, read) {
        (Value::Bytes(_), Value::String(_)) => Some(pointer.clone()),
        (Value::Array(written), Value::Array(read)) => {
            let mut pairs = written.iter().zip(read.iter()).enumerate();
            pairs.find_map(|(index, (own, other))| lost_bytes(own, other, &pointer.join(index)))
        }
        (Value::Object(written), Value::Object(read)) => {
            let read: HashMap<&str, &Value> = read.iter().map(|(key, own)| (&**key, own)).collect();
            let mut members = written.iter();
            members.find_map(|(key, own)| lost_bytes(own, read.get(&**key)?, &pointer.join(&**key)))
        }
        _ => None,
    })
}
