//! The program's own formats, keywords and types, as checks that the engine can call.
//!
//! The engine knows no exceptions. So one is kept for its thread, every check there then fails without a
//! call, and whoever started the work [raises](raising) it in the place of the outcome.

use std::cell::RefCell;
use std::sync::Arc;

use pyo3::prelude::*;
use pyo3::types::PyString;
use schemaglot::Value;
use schemaglot::ir::{Node, Refined, Refinement, Rejection, Shape};
use schemaglot::json_schema::JsonSchema;
use schemaglot::teleport::Registry;

use crate::place::Place;
use crate::values::{self, Fractions};

thread_local! {
    static RAISED: RefCell<Option<PyErr>> = const { RefCell::new(None) };
}

/// The outcome of work on this thread, unless a function has raised an exception during it.
pub(crate) fn raising<T>(outcome: T) -> PyResult<T> {
    RAISED.take().map_or(Ok(outcome), Err)
}

fn call<T>(
    work: impl FnOnce(Python<'_>) -> PyResult<Result<T, Rejection>>,
) -> Result<T, Rejection> {
    if RAISED.with_borrow(Option::is_none) {
        match Python::attach(work) {
            Ok(outcome) => return outcome,
            Err(error) => RAISED.set(Some(error)),
        }
    }
    Err("a function has raised an exception".into())
}

/// The functions in `_types.py` answer with a reason, or else with a result in a tuple.
fn unwrapped(answer: &Bound<'_, PyAny>) -> PyResult<Result<Py<PyAny>, Rejection>> {
    Ok(match answer.cast::<PyString>() {
        Ok(reason) => Err(reason.to_string().into()),
        Err(_) => Ok(answer.get_item(0)?.unbind()),
    })
}

pub(crate) fn with_format(dialect: JsonSchema, name: &str, test: Py<PyAny>) -> JsonSchema {
    dialect.with_format(name, move |text| {
        call(|py| Ok(Ok(test.bind(py).call1((text,))?.is_truthy()?))).unwrap_or_default()
    })
}

pub(crate) fn with_keyword(dialect: JsonSchema, name: &str, test: Py<PyAny>) -> JsonSchema {
    let keyword = name.to_owned();
    dialect.with_keyword(name, move |argument| {
        let reason = Rejection::from(format!("it breaks `{keyword}`"));
        let (test, argument) =
            call(|py| Ok(Ok((test.clone_ref(py), values::plain(py, argument)?.unbind()))))?;
        Ok(move |value: &Value| {
            call(|py| {
                let passes = test.bind(py).call1((&argument, values::plain(py, value)?))?;
                Ok(if passes.is_truthy()? { Ok(()) } else { Err(reason.clone()) })
            })
        })
    })
}

/// `maker` is an `Own` of `_types.py`.
pub(crate) fn with_type(
    registry: Registry,
    name: &str,
    maker: &Bound<'_, PyAny>,
) -> PyResult<Registry> {
    let (is_generic, maker) = (maker.getattr("is_generic")?.is_truthy()?, maker.clone().unbind());
    if !is_generic {
        return Ok(registry.with_concrete(name, r#""JSON""#, OwnType { own: maker, is_generic }));
    }
    let own_name = name.to_owned();
    Ok(registry.with_generic(name, move |context, parameter| {
        let instance = call(|py| {
            unwrapped(
                &maker
                    .bind(py)
                    .call_method1("instance", (values::plain(py, &parameter.to_value())?,))?,
            )
        })?;
        let refined =
            Refined::new(context.add(Shape::ANY), Arc::new(OwnType { own: instance, is_generic }));
        Ok(Shape::AnyOf(vec![context.add(Node::new(refined).with_name(&own_name))]))
    }))
}

/// A Teleport type that is written in Python, as an `Own` of `_types.py`.
pub(crate) struct OwnType {
    own: Py<PyAny>,
    is_generic: bool,
}

impl OwnType {
    pub(crate) fn to_json(
        &self,
        native: &Bound<'_, PyAny>,
    ) -> PyResult<Result<Py<PyAny>, Rejection>> {
        unwrapped(&self.own.bind(native.py()).call_method1("to_json", (native,))?)
    }

    fn native(&self, value: &Value) -> Result<Py<PyAny>, Rejection> {
        // A generic type hands its value on, perhaps to a `Decimal`.
        let fractions = if self.is_generic { Fractions::AsWritten } else { Fractions::Unrounded };
        call(|py| {
            let parsed = values::to_python(py, value, Place::NOWHERE, fractions)?;
            unwrapped(&self.own.bind(py).call_method1("check", (parsed,))?)
        })
    }
}

impl Refinement for OwnType {
    fn check(&self, value: &Value) -> Result<(), Rejection> {
        self.native(value).map(drop)
    }

    fn decode(&self, value: Value) -> Result<Value, Rejection> {
        Ok(Value::custom(self.native(&value)?, value))
    }

    fn may_rewrite(&self) -> bool {
        false
    }
}
