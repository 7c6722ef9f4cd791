//! The functions that rules may call: the libraries', and ours where those lack one or differ from Go's.

use std::cell::Cell;
use std::collections::HashMap;
use std::sync::{Arc, LazyLock, PoisonError, RwLock};

use kube_cel::KubeCelExt;
use kube_cel::cel::common::ast::{Expr, LiteralValue};
use kube_cel::cel::extractors::This;
use kube_cel::cel::objects::{Key, Map, Opaque, OptionalValue};
use kube_cel::cel::{Context, ExecutionError, FunctionContext, ResolveResult, Value};

use crate::ir::Pattern;
use crate::value::chrono::DateTime;
use crate::{formats, re2};

/// The server's own limit on one rule is a million, and there each turn of a loop costs several.
const MAX_STEPS: u64 = 1_000_000;
/// One turn may read all of the subject, so it counts once more for every so many values in that.
const VALUES_PER_STEP: u64 = 4096;
const MAX_KEPT_PATTERNS: usize = 4096;

thread_local! {
    /// The turns that the rule which is running may still take, or nothing once it has wanted more.
    static TURNS_LEFT: Cell<Option<u64>> = const { Cell::new(None) };
}

pub(super) static LIBRARY: LazyLock<Context<'static>> = LazyLock::new(|| {
    let mut library = Context::default().with_all();
    library.add_function("@turn", |_: &FunctionContext| take_turn().map(|()| true));
    library.add_function("@quantify", quantify);
    library.add_function("@read", read);
    library.add_function("_keys", |range: Value| keys(&range).map(|it| Value::List(it.into())));
    library.add_function("_entries", entries);
    library.add_function("bool", boolean);
    library.add_function("duration", duration);
    library.add_function("dyn", |value: Value| -> ResolveResult { Ok(value) });
    library.add_function("hasValue", |This(it): This<Value>| content(it).is_some());
    library.add_function("or", or);
    library.add_function("orValue", or_value);
    library.add_function("value", |This(it): This<Value>| {
        content(it).ok_or(ExecutionError::NoSuchOverload)
    });
    library.add_function("isURL", |text: Arc<String>| formats::is_request_uri(&text));
    library.add_function("matches", matches);
    library.add_function("size", size);
    library.add_function("timestamp", timestamp);
    library.add_function("type", type_of);
    library
});

/// It gives nothing if `run` has taken too many steps, even where the rule has swallowed that error.
pub(super) fn within_budget<T>(values: u64, run: impl FnOnce() -> T) -> Option<T> {
    TURNS_LEFT.set(Some(MAX_STEPS / (1 + values / VALUES_PER_STEP)));
    let outcome = run();
    TURNS_LEFT.get().map(|_| outcome)
}

fn take_turn() -> Result<(), ExecutionError> {
    TURNS_LEFT.set(TURNS_LEFT.get().and_then(|left| left.checked_sub(1)));
    TURNS_LEFT.get().map(drop).ok_or(ExecutionError::NoSuchOverload)
}

/// `all` or `exists`. An element that decides it outweighs an error in another, wherever that stands.
fn quantify(call: &FunctionContext) -> ResolveResult {
    let error = match call.ptx.resolve(&call.args[0]) {
        Err(error) => error,
        answer => return answer,
    };
    let Expr::Comprehension(it) = &call.args[0].expr else { return Err(error) };
    let (Expr::Literal(LiteralValue::Boolean(start)), Expr::Call(step)) =
        (&it.accu_init.expr, &it.loop_step.expr)
    else {
        return Err(error);
    };
    let (decisive, mut scope) = (Value::Bool(!start.inner()), call.ptx.new_inner_scope());
    let elements = match call.ptx.resolve(&it.iter_range)? {
        Value::List(elements) => elements,
        map => keys(&map)?.into(),
    };
    for element in elements.iter() {
        take_turn()?;
        scope.add_variable_from_value(&it.iter_var, element.clone());
        if scope.resolve(&step.args[1]).is_ok_and(|answer| answer == decisive) {
            return Ok(decisive);
        }
    }
    Err(error)
}

/// The indices of a list, or the keys of a map.
fn keys(range: &Value) -> Result<Vec<Value>, ExecutionError> {
    match range {
        Value::List(elements) => Ok((0..elements.len() as i64).map(Value::Int).collect()),
        Value::Map(it) => Ok(it.map.keys().map(Value::from).collect()),
        _ => Err(ExecutionError::NoSuchOverload),
    }
}

/// One map with the entries of several, which must not share a key.
fn entries(maps: Arc<Vec<Value>>) -> ResolveResult {
    let mut all: HashMap<Key, Value> = HashMap::new();
    for map in maps.iter() {
        let Value::Map(it) = map else { return Err(ExecutionError::NoSuchOverload) };
        if it.map.iter().any(|(key, value)| all.insert(key.clone(), value.clone()).is_some()) {
            return Err(ExecutionError::NoSuchOverload);
        }
    }
    Ok(Value::Map(Map { map: all.into() }))
}

/// What an optional has. When the library copies one that has a value, it keeps only that value.
fn content(optional: Value) -> Option<Value> {
    match &optional {
        Value::Opaque(it) if let Some(it) = it.downcast_ref::<OptionalValue>() => {
            it.value().cloned()
        }
        Value::Null => None,
        _ => Some(optional),
    }
}

fn or(call: &FunctionContext, This(optional): This<Value>) -> ResolveResult {
    let other =
        || call.ptx.resolve(call.args.first().ok_or(ExecutionError::MissingArgumentOrTarget)?);
    content(optional).map_or_else(other, |it| Ok(Value::Opaque(Arc::new(OptionalValue::of(it)))))
}

fn or_value(call: &FunctionContext, This(optional): This<Value>) -> ResolveResult {
    let other =
        || call.ptx.resolve(call.args.first().ok_or(ExecutionError::MissingArgumentOrTarget)?);
    content(optional).map_or_else(other, Ok)
}

fn boolean(call: &FunctionContext, value: Value) -> Result<bool, ExecutionError> {
    match value {
        Value::Bool(truth) => Ok(truth),
        Value::String(text) if ["1", "t", "T", "true", "True", "TRUE"].contains(&text.as_str()) => {
            Ok(true)
        }
        Value::String(text)
            if ["0", "f", "F", "false", "False", "FALSE"].contains(&text.as_str()) =>
        {
            Ok(false)
        }
        _ => Err(call.error("no boolean")),
    }
}

fn duration(call: &FunctionContext, value: Value) -> ResolveResult {
    match value {
        Value::Duration(_) => Ok(value),
        Value::String(text) if let Some(it) = formats::go_duration(&text) => {
            Ok(Value::Duration(it))
        }
        _ => Err(call.error("no duration")),
    }
}

fn timestamp(call: &FunctionContext, value: Value) -> ResolveResult {
    let time = match value {
        Value::Timestamp(time) => Some(time),
        Value::String(text) => formats::go_time(&text),
        Value::Int(seconds) => DateTime::from_timestamp(seconds, 0).map(Into::into),
        _ => None,
    };
    time.map(Value::Timestamp).ok_or_else(|| call.error("no timestamp"))
}

/// A value that its schema takes and CEL cannot, such as `1.0` for an integer. To read it is an error.
#[derive(Debug, PartialEq, Eq)]
pub(super) struct Unreadable;

impl Opaque for Unreadable {
    fn runtime_type_name(&self) -> &str {
        "unreadable"
    }
}

fn read(value: Value) -> ResolveResult {
    match &value {
        Value::Opaque(it) if it.downcast_ref::<Unreadable>().is_some() => {
            Err(ExecutionError::NoSuchOverload)
        }
        _ => Ok(value),
    }
}

/// The library would compile the pattern for each call, and not as RE2.
fn matches(
    call: &FunctionContext,
    This(text): This<Arc<String>>,
    source: Arc<String>,
) -> Result<bool, ExecutionError> {
    static PATTERNS: LazyLock<RwLock<HashMap<Arc<String>, Pattern>>> =
        LazyLock::new(RwLock::default);
    let known = PATTERNS.read().unwrap_or_else(PoisonError::into_inner).get(&source).cloned();
    let compile = || {
        let pattern = re2::pattern(&source).map_err(|reason| call.error(reason))?;
        let mut all = PATTERNS.write().unwrap_or_else(PoisonError::into_inner);
        if all.len() < MAX_KEPT_PATTERNS {
            all.insert(Arc::clone(&source), pattern.clone());
        }
        Ok(pattern)
    };
    known.map_or_else(compile, Ok)?.matcher().matches(&text).ok_or_else(|| call.error("too costly"))
}

/// The library counts the bytes of a string.
fn size(This(value): This<Value>) -> Result<i64, ExecutionError> {
    Ok(match value {
        Value::Bytes(bytes) => bytes.len(),
        Value::List(elements) => elements.len(),
        Value::Map(it) => it.map.len(),
        Value::String(text) => text.chars().count(),
        _ => return Err(ExecutionError::NoSuchOverload),
    } as i64)
}

/// A type is its name here. The rewriting turns the names of types into strings to match.
fn type_of(value: Value) -> ResolveResult {
    Ok(Value::from(match value {
        Value::Bool(_) => "bool",
        Value::Bytes(_) => "bytes",
        Value::Duration(_) => "google.protobuf.Duration",
        Value::Float(_) => "double",
        Value::Int(_) => "int",
        Value::List(_) => "list",
        Value::Map(_) => "map",
        Value::Null => "null_type",
        Value::String(_) => "string",
        Value::Timestamp(_) => "google.protobuf.Timestamp",
        Value::UInt(_) => "uint",
        Value::Function(..) | Value::Opaque(_) => "opaque",
    }))
}
