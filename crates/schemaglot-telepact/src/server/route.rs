//! One function of a server: its handler with the types erased, and its validators.

use std::any::type_name;
use std::collections::HashSet;
use std::sync::Arc;

use serde::Serialize;
use serde::de::DeserializeOwned;

use super::call::{Exchange, Identity};
use super::failure::Pending;
use super::{Call, HandlerError};
use crate::value::with_stack;
use crate::{Error, Function, Validator, Value};

/// A result as JSON, and whether it is known to be valid. One that is not goes on all the same,
/// since a selection may excuse it, or `@unsafe_`.
pub(super) type Written = (String, bool);

/// It checks the arguments as it reads them, and fails at once if they are invalid.
pub(super) type Handler = Box<
    dyn Fn(Arc<Exchange>, Option<Identity>, &[u8], &Arc<Types>) -> Result<Pending<Written>, Error>
        + Send
        + Sync,
>;

pub(super) struct Types {
    pub(super) arguments: Validator,
    pub(super) result: Validator,
}

pub(super) struct Route {
    pub(super) name: Arc<str>,
    pub(super) handler: Handler,
    pub(super) types: Arc<Types>,
    /// Of the `@auth_` header, if the auth hook is to be asked.
    pub(super) credentials: Option<Validator>,
    pub(super) needs_credentials: bool,
    pub(super) can_give_bytes: bool,
}

impl Route {
    pub(super) fn new(
        function: Function<'_>,
        handler: Handler,
        credentials: Option<Validator>,
        needs_credentials: bool,
    ) -> Self {
        let types = Types { arguments: function.arguments(), result: function.result() };
        let schema = types.result.schema();
        let can_give_bytes = schema.reachable().into_iter().any(|id| schema[id].shape().is_bytes());
        Self {
            name: function.name().into(),
            handler,
            types: Arc::new(types),
            credentials,
            needs_credentials,
            can_give_bytes,
        }
    }
}

/// The handler gives no answer if it lacks a caller that it needs.
pub(super) fn erased<Caller, Input, Output, Answer>(
    handler: impl Fn(Call<Option<Caller>>, Input) -> Option<Answer> + Send + Sync + 'static,
) -> Handler
where
    Caller: Send + 'static,
    Input: DeserializeOwned,
    Output: Serialize,
    Answer: Future<Output = Result<Output, HandlerError>> + Send + 'static,
{
    Box::new(move |exchange, identity, json, types| {
        let answer = handler(Call::of(exchange, identity), read(&types.arguments, json)?);
        let types = Arc::clone(types);
        Ok(Box::pin(async move {
            let output = answer.ok_or("a middleware has taken away the caller")?.await?;
            Ok(types.result.serialize_leniently(&output)?)
        }))
    })
}

/// The Python package takes the last of a repeated key. A struct would refuse it, and a `Value` keep all.
fn read<T: DeserializeOwned>(validator: &Validator, json: &[u8]) -> Result<T, Error> {
    if type_name::<T>() != type_name::<Value>() {
        match validator.deserialize(json) {
            Err(Error::Serde(_)) => {}
            outcome => return outcome,
        }
    }
    let mut value: Value = validator.deserialize(json)?;
    keep_last_of_each_key(&mut value);
    validator.deserialize(value.to_string().as_bytes())
}

pub(super) fn keep_last_of_each_key(value: &mut Value) {
    with_stack(|| match value {
        Value::Array(elements) => elements.iter_mut().for_each(keep_last_of_each_key),
        Value::Object(members) => {
            if members.len() > 1 {
                let mut seen = HashSet::new();
                let mut are_last: Vec<bool> =
                    members.iter().rev().map(|(key, _)| seen.insert(key.as_str())).collect();
                members.retain(|_, _| are_last.pop() == Some(true));
            }
            members.iter_mut().for_each(|(_, value)| keep_last_of_each_key(value));
        }
        _ => {}
    });
}
