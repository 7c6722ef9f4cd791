//! The checks on a handler's result, and writing the response.

use std::io::Write;

use super::call::Exchange;
use super::failure::catching;
use super::route::{Route, Written};
use super::{FailureKind, Outgoing, Server, result};
use crate::reply::parse_failure;
use crate::value::Object;
use crate::value::tree::Json;
use crate::{Value, select};

const ID: &str = "@id_";

/// A response before it is encoded.
pub(super) struct Reply {
    headers: Object,
    /// As JSON.
    result: String,
}

/// The headers that go back as they came.
fn echoed(asked: &Value) -> Object {
    Object::from_iter(
        asked.get(ID).filter(|it| **it != Value::Null).map(|it| (ID.to_owned(), it.clone())),
    )
}

impl Reply {
    /// The server's own answer to a request with the headers `asked`.
    pub(super) fn new(asked: &Value, result: &Value) -> Self {
        Self { headers: echoed(asked), result: result.to_string() }
    }

    pub(super) fn parse_failure(reason: &str) -> Self {
        Self { headers: Object::new(), result: parse_failure(reason).to_string() }
    }

    /// Telepact's reasons cannot name a limit, so a header does.
    pub(super) fn with_warning(mut self, warning: String) -> Self {
        self.headers.insert("@warn_", Value::array([warning]));
        self
    }

    fn into_json(self) -> Vec<u8> {
        let mut json = Vec::with_capacity(self.result.len() + 32);
        if self.headers.is_empty() {
            json.extend_from_slice(b"[{},");
        } else {
            write!(json, "[{},", Value::from(self.headers)).expect("a vector can grow");
        }
        json.extend_from_slice(self.result.as_bytes());
        json.push(b']');
        json
    }
}

impl Server {
    /// Checks a handler's result, applies the request's selection to it, and encodes it.
    pub(super) fn finish(
        &self,
        route: &Route,
        exchange: &Exchange,
        (result, is_valid): Written,
    ) -> Vec<u8> {
        let mut headers = std::mem::take(&mut *exchange.response_headers());
        let needs_check = !is_valid || !headers.is_empty();
        for (name, value) in echoed(&exchange.headers) {
            headers.insert(name, value);
        }
        let mut reply = Reply { headers, result };
        if needs_check && let Err(refusal) = self.check_response(exchange, &reply, is_valid) {
            return self.send_json(Some(&route.name), refusal);
        }

        let (types, selection) = (&route.types.result, exchange.headers.get(select::HEADER));
        let as_value = |json: &str| {
            Json::parse(json.as_bytes(), types.limits()).map(|it| it.to_value()).unwrap_or_default()
        };
        if let Some(selection) = selection {
            let mut selected = as_value(&reply.result);
            result::select(types.schema(), &mut selected, selection);
            reply.result = selected.to_string();
        }
        let encoding = self.0.settings.encoding.as_ref();
        if let Some(binary) = encoding.and_then(|it| {
            it.response(&route.name, &exchange.headers, &reply.headers, &reply.result)
        }) {
            self.announce(Some(&route.name), &reply);
            return binary;
        }
        let paths = route
            .can_give_bytes
            .then(|| result::paths_to_bytes(types.schema(), &as_value(&reply.result)));
        if let Some(paths) = paths.flatten() {
            reply.headers.insert("@base64_", paths);
        }
        self.send_json(Some(&route.name), reply)
    }

    fn check_response(
        &self,
        exchange: &Exchange,
        reply: &Reply,
        is_valid: bool,
    ) -> Result<(), Reply> {
        if !reply.result.starts_with('{') {
            return Err(
                self.unknown_error(exchange, "the result is not an object with a tag".into())
            );
        }
        // To check the headers alone, they stand beside a result that every function may give.
        let is_unsafe = exchange.headers.get("@unsafe_").and_then(Value::as_bool) == Some(true);
        let result = if is_valid || is_unsafe {
            parse_failure("JsonInvalid").to_string()
        } else {
            reply.result.clone()
        };
        let json = Reply { headers: reply.headers.clone(), result }.into_json();
        let function = self.0.api.function(&exchange.function).expect("each route has a function");
        function.check_selected_response(&json, exchange.headers.get(select::HEADER)).map_err(
            |refusal| {
                // That reply would tell the client that its request was malformed.
                if refusal.reply().get("ErrorParseFailure_").is_some() {
                    return self.unknown_error(exchange, refusal.into());
                }
                let reply = Reply::new(&exchange.headers, refusal.reply());
                self.report(FailureKind::Response, &exchange.function, refusal.into());
                reply
            },
        )
    }

    pub(super) fn send_json(&self, function: Option<&str>, reply: Reply) -> Vec<u8> {
        self.announce(function, &reply);
        reply.into_json()
    }

    fn announce(&self, function: Option<&str>, reply: &Reply) {
        if let Some(hook) = &self.0.settings.on_response {
            let _ = catching(|| {
                hook(&Outgoing { function, headers: &reply.headers, result: &reply.result })
            });
        }
    }
}
