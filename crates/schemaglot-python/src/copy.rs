//! From Python's values to native ones. Unlike the walk [in place](crate::in_place), this may run Python code.
//!
//! A subclass of a built-in type is read as that walk reads it, whatever methods it overrides.

use num_bigint::BigInt;
use pyo3::prelude::*;
use pyo3::sync::PyOnceLock;
use pyo3::types::{
    PyBool, PyByteArray, PyBytes, PyDict, PyFloat, PyInt, PyList, PyMapping, PyString, PyTuple,
    PyType,
};
use schemaglot::ir::{Coded, Refinement};
use schemaglot::value::{Pointer, Step, SyntaxError, Timestamp, with_stack};
use schemaglot::{Mismatch, Number, Value};

use crate::errors::error_at;
use crate::functions::raising;
use crate::in_place::name_of_type;
use crate::place::Place;
use crate::values::{MAX_DIGITS, decimal_class};

/// Whether a value is an instance of a class of the standard library.
macro_rules! is_a {
    ($value:expr, $module:literal, $name:literal) => {{
        static CLASS: PyOnceLock<Py<PyType>> = PyOnceLock::new();
        $value.is_instance(CLASS.import($value.py(), $module, $name)?)?
    }};
}

/// Words for an object that is no JSON value, given the name of its type.
pub(crate) fn foreign(name: &str) -> String {
    // These reach here only from `validate`, which does not take native forms.
    let is_native_form = matches!(name, "datetime" | "date" | "time" | "UUID" | "bytes");
    let hint = if is_native_form { "; `dumps` converts one and validates the result" } else { "" };
    format!("an object of the type `{name}`{hint}")
}

/// Copies a value that may have native forms in it. An error is of the class `error_class`.
pub(crate) fn native(
    value: &Bound<'_, PyAny>,
    place: Place<'_>,
    max_depth: usize,
    error_class: &str,
) -> PyResult<Value> {
    Copier { takes_native_forms: true, error_class, ..Copier::new(max_depth) }.copy(value, place)
}

/// The JSON of a value that has no native forms in it.
pub(crate) fn json(value: &Bound<'_, PyAny>, max_depth: usize) -> PyResult<String> {
    Ok(Copier::new(max_depth).copy(value, Place::NOWHERE)?.to_string())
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
    fn new(max_depth: usize) -> Self {
        let (containers, path, error_class) = (Vec::new(), Vec::new(), "ValidationError");
        Self { containers, path, max_depth, error_class, takes_native_forms: false }
    }

    fn error(&self, py: Python<'_>, error: impl Coded) -> PyErr {
        error_at(py, self.error_class, error, Pointer::from_iter(self.path.iter().cloned()))
    }

    fn refuse(&self, value: &Bound<'_, PyAny>, what: &str) -> PyErr {
        self.error(value.py(), SyntaxError::NotJson(what.into()))
    }

    fn copy(&mut self, value: &Bound<'_, PyAny>, place: Place<'_>) -> PyResult<Value> {
        if let Some(own) = place.own_type() {
            let refusal =
                |it| self.error(value.py(), Mismatch::Unfit(format!("its type refuses it: {it}")));
            let json = own.to_json(value)?.map_err(refusal)?;
            self.copy(json.bind(value.py()), Place::NOWHERE)
        } else if value.is_none() {
            Ok(Value::Null)
        } else if let Ok(truth) = value.cast::<PyBool>() {
            Ok(truth.is_true().into())
        } else if let Ok(text) = value.cast::<PyString>() {
            text.to_str()
                .map(Value::from)
                .map_err(|_| self.refuse(value, "a string with a lone surrogate"))
        } else if value.is_instance_of::<PyInt>() {
            value.extract::<i64>().map(Value::from).or_else(|_| self.big_integer(value))
        } else if let Ok(float) = value.cast::<PyFloat>() {
            self.float(value, float.value())
        } else if value.is_instance_of::<PyDict>()
            || value.is_instance_of::<PyList>()
            || value.is_instance_of::<PyTuple>()
        {
            with_stack(|| self.container(value, place))
        } else {
            with_stack(|| self.stand_in(value, place))
        }
    }

    fn big_integer(&self, value: &Bound<'_, PyAny>) -> PyResult<Value> {
        let exact = value.py().get_type::<PyInt>().call_method1("__pos__", (value,))?;
        let integer: BigInt = exact.extract()?;
        // A digit has less than four bits.
        let text = (integer.bits() <= 4 * MAX_DIGITS as u64).then(|| integer.to_string());
        match text.filter(|it| it.trim_start_matches('-').len() <= MAX_DIGITS) {
            Some(digits) => Ok(Number::from_token(digits.as_bytes()).into()),
            None => Err(self.error(value.py(), SyntaxError::IntegerTooLong(MAX_DIGITS))),
        }
    }

    fn float(&self, value: &Bound<'_, PyAny>, float: f64) -> PyResult<Value> {
        Number::from_f64(float)
            .map(Value::from)
            .ok_or_else(|| self.refuse(value, &float.to_string()))
    }

    /// A value of another type, which may stand for a JSON value.
    fn stand_in(&mut self, value: &Bound<'_, PyAny>, place: Place<'_>) -> PyResult<Value> {
        let (py, name) = (value.py(), name_of_type(value));
        if value.is_instance(decimal_class(py)?)? {
            let text: String = decimal_class(py)?.call_method1("__str__", (value,))?.extract()?;
            text.parse::<Number>().map(Value::from).map_err(|_| self.refuse(value, &text))
        } else if name == "timedelta64" {
            // NumPy calls a duration an integer.
            Err(self.refuse(value, &foreign(&name)))
        } else if is_a!(value, "numbers", "Integral") {
            self.copy(&py.get_type::<PyInt>().call1((value,))?, place)
        } else if is_a!(value, "numbers", "Real") {
            self.float(value, value.extract().unwrap_or(f64::INFINITY))
        } else if name.starts_with("bool")
            && let Ok(truth) = value.extract::<bool>()
        {
            // It is one of NumPy's.
            Ok(truth.into())
        } else if value.is_instance_of::<PyMapping>() {
            self.container(value, place)
        } else if self.takes_native_forms
            && let Some(native) = self.native_form(value, place)?
        {
            Ok(native)
        } else {
            Err(self.refuse(value, &foreign(&name)))
        }
    }

    fn native_form(
        &mut self,
        value: &Bound<'_, PyAny>,
        place: Place<'_>,
    ) -> PyResult<Option<Value>> {
        let in_iso = || value.call_method0("isoformat")?.extract::<String>();
        Ok(Some(if let Ok(bytes) = value.cast::<PyBytes>() {
            Value::Bytes(bytes.as_bytes().to_vec())
        } else if let Ok(bytes) = value.cast::<PyByteArray>() {
            Value::Bytes(bytes.to_vec())
        } else if is_a!(value, "datetime", "datetime") {
            let text = in_iso()?;
            let text = text.strip_suffix("+00:00").map_or(text.clone(), |time| format!("{time}Z"));
            Timestamp::parse(&text)
                .ok_or_else(|| self.refuse(value, &format!("the time {text}")))?
                .into()
        } else if is_a!(value, "datetime", "date") || is_a!(value, "datetime", "time") {
            in_iso()?.into()
        } else if is_a!(value, "uuid", "UUID") {
            value.str()?.to_string().into()
        } else if is_a!(value, "enum", "Enum") {
            self.copy(&value.getattr("value")?, place)?
        } else {
            return Ok(None);
        }))
    }

    /// Its parts are listed first, since the code that one of them runs might change it.
    fn container(&mut self, value: &Bound<'_, PyAny>, place: Place<'_>) -> PyResult<Value> {
        if self.containers.contains(&value.as_ptr().addr()) {
            return Err(self.refuse(value, "a value that contains itself"));
        } else if self.containers.len() == self.max_depth {
            return Err(self.error(value.py(), SyntaxError::TooDeep(self.max_depth)));
        }
        self.containers.push(value.as_ptr().addr());
        // To make a tuple of a list could start the garbage collector, which may change that list under it.
        let of_list = value.cast::<PyList>().ok().map(Vec::from_iter);
        let copy = match of_list.or_else(|| value.cast::<PyTuple>().ok().map(Vec::from_iter)) {
            Some(elements) => {
                let part = |(index, it)| self.part(Step::Index(index), it, place.element(index));
                elements.iter().enumerate().map(part).collect::<PyResult<_>>()?
            }
            None => self.members(value, place)?,
        };
        self.containers.pop();
        Ok(copy)
    }

    fn members(&mut self, value: &Bound<'_, PyAny>, place: Place<'_>) -> PyResult<Value> {
        let items = match value.cast::<PyDict>() {
            // Its order is not that of the `dict` beneath it.
            Ok(dict)
                if dict.is_exact_instance_of::<PyDict>()
                    || !is_a!(value, "collections", "OrderedDict") =>
            {
                dict.items()
            }
            _ => value.cast::<PyMapping>()?.items()?,
        };
        let mut members = Vec::new();
        for item in items {
            let (key, part): (Bound<'_, PyAny>, Bound<'_, PyAny>) = item.extract()?;
            let key: String =
                key.extract().map_err(|_| self.refuse(value, "a key that is not text"))?;
            let inner = place.member(&key);
            // The engine leaves out such a `None` only where it knows that null is refused.
            if part.is_none()
                && place.has_optional(&key)
                && raising(inner.own_type().is_some_and(|it| it.check(&Value::Null).is_err()))?
            {
                continue;
            }
            members.push((key.clone(), self.part(key.as_str().into(), &part, inner)?));
        }
        Ok(Value::object(members))
    }

    fn part(&mut self, step: Step, value: &Bound<'_, PyAny>, place: Place<'_>) -> PyResult<Value> {
        value.py().check_signals()?;
        self.path.push(step);
        self.copy(value, place).inspect(|_| drop(self.path.pop()))
    }
}
