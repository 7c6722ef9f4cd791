//! Native values to and from Python's, as copies.

use std::collections::HashMap;

use num_bigint::BigInt;
use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;
use pyo3::types::{
    PyBool, PyByteArray, PyBytes, PyDict, PyFloat, PyInt, PyList, PyString, PyTuple,
};
use schemaglot::value::chrono::Timelike;
use schemaglot::value::{Pointer, Step, SyntaxError, Timestamp, with_stack};
use schemaglot::{Diagnostic, Number, Value};

use crate::errors;

/// Words for an object that is no JSON value, given the name of its type.
pub(crate) fn foreign(name: &str) -> String {
    // These reach here only from `validate`, which does not take native forms.
    let is_native_form = matches!(name, "datetime" | "bytes");
    let hint = if is_native_form { "; `dumps` converts one and validates the result" } else { "" };
    format!("an object of the type `{name}`{hint}")
}

/// One of this length takes about ten milliseconds to convert. Python's own limit is 4,300.
const MAX_DIGITS: usize = 100_000;

/// The digits of an integer, unless they are too many.
fn decimal(integer: &BigInt) -> Option<String> {
    // A digit has less than four bits.
    let text = (integer.bits() <= 4 * MAX_DIGITS as u64).then(|| integer.to_string())?;
    (text.trim_start_matches('-').len() <= MAX_DIGITS).then_some(text)
}

pub(crate) fn decimal_class(py: Python<'_>) -> PyResult<Bound<'_, PyAny>> {
    py.import("decimal")?.getattr("Decimal")
}

/// `parse_float` makes each number that has a fraction or an exponent from its text.
pub(crate) fn to_python<'py>(
    py: Python<'py>,
    value: &Value,
    parse_float: Option<&Bound<'py, PyAny>>,
) -> PyResult<Bound<'py, PyAny>> {
    let part = |value| with_stack(|| to_python(py, value, parse_float));
    match value {
        Value::Boolean(truth) => truth.into_bound_py_any(py),
        Value::Number(number) => number_to_python(py, number, parse_float),
        Value::String(text) => text.into_bound_py_any(py),
        Value::Bytes(bytes) => PyBytes::new(py, bytes).into_bound_py_any(py),
        Value::Timestamp(timestamp) => timestamp_to_python(py, timestamp),
        Value::Array(elements) => {
            elements.iter().map(part).collect::<PyResult<Vec<_>>>()?.into_bound_py_any(py)
        }
        Value::Object(members) => {
            let dict = PyDict::new(py);
            members.iter().try_for_each(|(key, value)| dict.set_item(key, part(value)?))?;
            Ok(dict.into_any())
        }
        Value::Custom(custom) => part(custom.json()),
        _ => Ok(py.None().into_bound(py)),
    }
}

fn number_to_python<'py>(
    py: Python<'py>,
    number: &Number,
    parse_float: Option<&Bound<'py, PyAny>>,
) -> PyResult<Bound<'py, PyAny>> {
    let text = number.as_str();
    if number.is_integer_literal() {
        return match number.to_i64() {
            Some(small) => small.into_bound_py_any(py),
            None if text.trim_start_matches('-').len() > MAX_DIGITS => Err(error_at(
                py,
                "ValidationError",
                SyntaxError::IntegerTooLong(MAX_DIGITS),
                Pointer::root(),
            )),
            None => text.parse::<BigInt>().unwrap_or_default().into_bound_py_any(py),
        };
    }
    let is_zero = || *number == Number::from(0);
    match (parse_float, text.parse::<f64>()) {
        (Some(parse), _) => parse.call1((text,)),
        (None, Ok(float)) if float.is_finite() && (float != 0.0 || is_zero()) => {
            float.into_bound_py_any(py)
        }
        // As a float it would be infinite or zero.
        (None, _) => decimal_class(py)?.call1((text,)),
    }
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

fn error_at(py: Python<'_>, class: &str, error: SyntaxError, pointer: Pointer) -> PyErr {
    let diagnostic =
        Diagnostic::error(error).in_file(crate::schema::VALUE, None).with_pointer(pointer);
    errors::finding(py, class, diagnostic).map_or_else(|failure| failure, PyErr::from_value)
}

/// Copies a Python value that may have native forms in it. An error is of the class `error_class`.
pub(crate) fn from_python(
    value: &Bound<'_, PyAny>,
    max_depth: usize,
    error_class: &str,
) -> PyResult<Value> {
    Copier {
        containers: Vec::new(),
        path: Vec::new(),
        max_depth,
        error_class,
        takes_native_forms: true,
    }
    .copy(value)
}

/// The JSON of a Python value that has no native forms in it.
pub(crate) fn to_json(value: &Bound<'_, PyAny>, max_depth: usize) -> PyResult<String> {
    let (containers, path, error_class) = (Vec::new(), Vec::new(), "ValidationError");
    Ok(Copier { containers, path, max_depth, error_class, takes_native_forms: false }
        .copy(value)?
        .to_string())
}

struct Copier<'a> {
    /// The addresses of the containers around the current value, and the steps to it.
    containers: Vec<usize>,
    path: Vec<Step>,
    max_depth: usize,
    error_class: &'a str,
    takes_native_forms: bool,
}

impl Copier<'_> {
    fn error(&self, py: Python<'_>, error: SyntaxError) -> PyErr {
        error_at(py, self.error_class, error, Pointer::from_iter(self.path.iter().cloned()))
    }

    fn refuse(&self, value: &Bound<'_, PyAny>, what: &str) -> PyErr {
        self.error(value.py(), SyntaxError::NotJson(what.into()))
    }

    fn copy(&mut self, value: &Bound<'_, PyAny>) -> PyResult<Value> {
        if value.is_none() {
            Ok(Value::Null)
        } else if let Ok(truth) = value.cast::<PyBool>() {
            Ok(truth.is_true().into())
        } else if let Ok(text) = value.cast::<PyString>() {
            text.to_str()
                .map(Value::from)
                .map_err(|_| self.refuse(value, "a string with a lone surrogate"))
        } else if value.is_instance_of::<PyInt>() {
            let big = |_| {
                let too_long = || self.error(value.py(), SyntaxError::IntegerTooLong(MAX_DIGITS));
                let digits = decimal(&value.extract()?).ok_or_else(too_long)?;
                Ok(Number::from_token(digits.as_bytes()).into())
            };
            value.extract::<i64>().map(Value::from).or_else(big)
        } else if let Ok(float) = value.cast::<PyFloat>() {
            let number = Number::from_f64(float.value());
            number.map(Value::from).ok_or_else(|| self.refuse(value, &float.value().to_string()))
        } else if value.is_instance_of::<PyDict>()
            || value.is_instance_of::<PyList>()
            || value.is_instance_of::<PyTuple>()
        {
            with_stack(|| self.container(value))
        } else if self.takes_native_forms {
            self.native(value)
        } else {
            Err(self.refuse_type(value))
        }
    }

    fn native(&self, value: &Bound<'_, PyAny>) -> PyResult<Value> {
        let py = value.py();
        if let Ok(bytes) = value.cast::<PyBytes>() {
            Ok(Value::Bytes(bytes.as_bytes().to_vec()))
        } else if let Ok(bytes) = value.cast::<PyByteArray>() {
            Ok(Value::Bytes(bytes.to_vec()))
        } else if value.is_instance(&decimal_class(py)?)? {
            let text: String = value.str()?.extract()?;
            text.parse::<Number>().map(Value::from).map_err(|_| self.refuse(value, &text))
        } else if value.is_instance(&py.import("datetime")?.getattr("datetime")?)? {
            let text: String = value.call_method0("isoformat")?.extract()?;
            let text = text.strip_suffix("+00:00").map_or(text.clone(), |time| format!("{time}Z"));
            Timestamp::parse(&text)
                .map(Value::from)
                .ok_or_else(|| self.refuse(value, &format!("the time {text}")))
        } else {
            Err(self.refuse_type(value))
        }
    }

    fn refuse_type(&self, value: &Bound<'_, PyAny>) -> PyErr {
        let name = value.get_type().name().map(|name| name.to_string());
        self.refuse(value, &foreign(&name.unwrap_or_default()))
    }

    fn container(&mut self, value: &Bound<'_, PyAny>) -> PyResult<Value> {
        value.py().check_signals()?;
        if self.containers.contains(&value.as_ptr().addr()) {
            return Err(self.refuse(value, "a value that contains itself"));
        } else if self.containers.len() == self.max_depth {
            return Err(self.error(value.py(), SyntaxError::TooDeep(self.max_depth)));
        }
        self.containers.push(value.as_ptr().addr());
        let copy = match value.cast::<PyDict>() {
            Ok(dict) => {
                let mut members = Vec::new();
                // A list of the items, since the code of a `datetime` might change the dict.
                for item in dict.items() {
                    let (key, part): (Bound<'_, PyAny>, Bound<'_, PyAny>) = item.extract()?;
                    let key: String =
                        key.extract().map_err(|_| self.refuse(value, "a key that is not text"))?;
                    members.push((key.clone(), self.part(key.as_str().into(), &part)?));
                }
                Value::object(members)
            }
            Err(_) => {
                let elements = value.try_iter()?.enumerate();
                elements
                    .map(|(index, part)| self.part(index.into(), &part?))
                    .collect::<PyResult<_>>()?
            }
        };
        self.containers.pop();
        Ok(copy)
    }

    fn part(&mut self, step: Step, value: &Bound<'_, PyAny>) -> PyResult<Value> {
        self.path.push(step);
        self.copy(value).inspect(|_| drop(self.path.pop()))
    }
}
