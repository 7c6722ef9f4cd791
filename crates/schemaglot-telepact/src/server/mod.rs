//! Answering requests, in the order of the Python package's server.

mod builder;
mod call;
mod result;

use std::collections::{HashMap, HashSet};
use std::fmt;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::{Arc, Mutex, PoisonError};

pub use builder::ServerBuilder;
pub use call::{Call, Failure, FailureKind, HandlerError};

use crate::reply::{Direction, open_envelope, parse_failure, tagged};
use crate::value::tree::Json;
use crate::value::{Object, with_stack};
use crate::{Api, Edition, Refusal, Request, Validator, Value, select, write};
use builder::{AuthHook, ErrorHook, Handler, Identity, catching};
use call::Exchange;

const AUTH: &str = "@auth_";
const ID: &str = "@id_";
/// How a message in the binary encoding starts.
const MESSAGE_PACK_PAIR: u8 = 0x92;

/// Answers Telepact requests: bytes in and bytes out, on any runtime and any transport.
///
/// It is `Send` and `Sync`, and cheap to clone. A handler sees only a valid request from a caller
/// who may make it. Of a handler's error or panic, the client learns only a case id.
///
/// ```
/// use schemaglot_telepact::{Api, Server, Value};
///
/// # #[tokio::main(flavor = "current_thread")]
/// # async fn main() -> Result<(), Box<dyn std::error::Error>> {
/// let schema = schemaglot_telepact::compile(r#"[{"fn.echo": {"x": "any"}, "->": [{"Ok_": {"x": "any"}}]}]"#)?;
/// let server = Server::builder(Api::new(&schema)?)
///     .with_handler("fn.echo", async |_, arguments: Value| Ok(Value::object([("Ok_", arguments)])))
///     .build()?;
///
/// let response = server.process(br#"[{"@id_": 7}, {"fn.echo": {"x": 1}}]"#).await;
/// assert_eq!(response, br#"[{"@id_":7},{"Ok_":{"x":1}}]"#);
/// # Ok(())
/// # }
/// ```
#[derive(Clone)]
pub struct Server(Arc<Parts>);

struct Parts {
    api: Api,
    routes: HashMap<String, Route>,
    auth: Option<AuthHook>,
    on_error: Option<ErrorHook>,
}

struct Route {
    /// The server answers a standard function that has none.
    handler: Option<Handler>,
    /// Of the arguments and of the result.
    validators: [Validator; 2],
    /// Of the `@auth_` header, if it must be checked.
    credentials: Option<Validator>,
}

impl Server {
    /// The response to a request, as JSON. Dropping the future cancels the call.
    pub async fn process(&self, request: &[u8]) -> Vec<u8> {
        self.process_with_headers(request, Object::new()).await
    }

    /// As [`process`](Self::process), with `headers` in the place of the request's own of those
    /// names. That is how a transport passes on a cookie or a token as `@auth_`.
    pub async fn process_with_headers(&self, request: &[u8], headers: Object) -> Vec<u8> {
        let mut echoed = Object::new();
        let response = self.respond(request, headers, &mut echoed).await;
        response.unwrap_or_else(|body| Value::array([echoed.into(), body]).to_string()).into_bytes()
    }

    /// The whole response, or else the body of an error that goes with the `echoed` headers.
    async fn respond(
        &self,
        text: &[u8],
        added: Object,
        echoed: &mut Object,
    ) -> Result<String, Value> {
        if text.first() == Some(&MESSAGE_PACK_PAIR) {
            // On this answer a client sends its request again, as JSON.
            return Err(parse_failure("IncompatibleBinaryEncoding"));
        }
        let json = Json::parse(text, self.0.api.requests.limits()).ok();
        let name =
            open_envelope(json.as_ref(), Direction::Request).map_err(parse_failure)?.1.to_owned();
        let mut message = json.map(|it| it.to_value()).unwrap_or_default();
        let changed = with_headers(&mut message, added);
        keep_last_of_each_key(&mut message);
        echoed.extend(
            message[0]
                .get(ID)
                .filter(|it| **it != Value::Null)
                .map(|it| (ID.to_owned(), it.clone())),
        );

        let checked = self.0.api.check_request(changed.as_ref().map_or(text, |it| it.as_bytes()));
        let reply = |refusal: &Refusal| refusal.reply().clone();
        if let Err(refusal) = checked.as_ref().map_err(reply)
            && refusal.get("ErrorInvalidRequestHeaders_").is_some()
        {
            return Err(refusal);
        }
        let identity = self.authenticate(&name, &message[0]).await?;
        let request = checked.as_ref().map_err(reply)?;

        let (route, arguments) = (&self.0.routes[&name], &message[1][&*name]);
        let exchange = Arc::new(Exchange {
            function: name.clone(),
            headers: message[0].clone(),
            response_headers: Mutex::default(),
        });
        let result = match &route.handler {
            None => self.standard_result(&name, arguments),
            Some(handler) => {
                let start = || {
                    handler(
                        Arc::clone(&exchange),
                        identity,
                        arguments.to_string().as_bytes(),
                        &route.validators,
                    )
                };
                catching(start).await.map_err(|cause| self.unknown_error(&name, cause))?
            }
        };
        self.finish(request, &exchange, result, echoed)
    }

    async fn authenticate(&self, name: &str, headers: &Value) -> Result<Option<Identity>, Value> {
        let validator = self.0.routes.get(name).and_then(|route| route.credentials.as_ref());
        let Some((hook, validator)) = self.0.auth.as_ref().zip(validator) else { return Ok(None) };
        let refusal = || {
            tagged(
                "ErrorUnauthenticated_",
                [("message!", "Valid authentication is required.".into())],
            )
        };
        let credentials = headers.get(AUTH).ok_or_else(refusal)?.to_string();
        catching(|| hook(credentials.as_bytes(), validator)).await.map(Some).map_err(|cause| {
            self.report(FailureKind::Authentication, name, cause);
            refusal()
        })
    }

    fn standard_result(&self, name: &str, arguments: &Value) -> Value {
        if name != "fn.api_" {
            return tagged("Ok_", []);
        }
        let has_standard = arguments.get("includeInternal!").and_then(Value::as_bool) == Some(true);
        tagged("Ok_", [("api", write::printed(&self.0.api.origin.model, has_standard))])
    }

    /// Checks a result, and applies the request's selection to it.
    fn finish(
        &self,
        request: &Request<'_>,
        exchange: &Exchange,
        mut result: Value,
        echoed: &Object,
    ) -> Result<String, Value> {
        if result.as_object().is_none() {
            let cause = "the result is not an object with a tag".into();
            return Err(self.unknown_error(&exchange.function, cause));
        }
        let mut headers = std::mem::take(
            &mut *exchange.response_headers.lock().unwrap_or_else(PoisonError::into_inner),
        );
        echoed.iter().for_each(|(name, value)| headers.set(name, value.clone()));
        let function = request.function();
        // With `@unsafe_` the headers are still checked, beside a body that every function may give.
        let is_unsafe = exchange.headers.get("@unsafe_").and_then(Value::as_bool) == Some(true);
        let stand_in = is_unsafe.then(|| parse_failure("JsonInvalid"));
        let text =
            format!("[{},{}]", Value::from(headers.clone()), stand_in.as_ref().unwrap_or(&result));
        // Checking under a selection takes a validator of its own, so it is the second resort.
        if let Err(refusal) = function
            .check_response(text.as_bytes())
            .or_else(|_| request.check_response(text.as_bytes()))
        {
            let reply = refusal.reply().clone();
            // That reply would tell the client that its request was malformed.
            if reply.get("ErrorParseFailure_").is_some() {
                return Err(self.unknown_error(function.name(), refusal.into()));
            }
            self.report(FailureKind::Response, function.name(), refusal.into());
            return Err(reply);
        }
        let schema = self.0.routes[function.name()].validators[1].schema();
        let paths = result::finish(
            schema,
            schema.root(),
            &mut result,
            exchange.headers.get(select::HEADER).unwrap_or(&Value::Null),
        );
        paths.into_iter().for_each(|paths| headers.set("@base64_", paths));
        Ok(Value::array([headers.into(), result]).to_string())
    }

    fn unknown_error(&self, function: &str, cause: HandlerError) -> Value {
        let case_id = self.report(FailureKind::Handler, function, cause).case_id().into();
        match self.0.api.origin.model.edition {
            Edition::V2025 => tagged("ErrorUnknown_", []),
            _ => tagged("ErrorUnknown_", [("caseId", case_id)]),
        }
    }

    fn report(&self, kind: FailureKind, function: &str, cause: HandlerError) -> Failure {
        let failure = Failure::new(kind, function, cause);
        // A hook that panics has nobody left to tell.
        let _ = catch_unwind(AssertUnwindSafe(|| {
            self.0.on_error.iter().for_each(|hook| hook(&failure))
        }));
        failure
    }
}

impl fmt::Debug for Server {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Server").field(&self.0.api).finish()
    }
}

/// Replaces some headers of a message, and gives its new text if there were any.
fn with_headers(message: &mut Value, added: Object) -> Option<String> {
    let Value::Array(parts) = message else { return None };
    let Some(Value::Object(headers)) = parts.first_mut().filter(|_| !added.is_empty()) else {
        return None;
    };
    headers.retain(|(name, _)| added.get(name).is_none());
    headers.extend(added);
    Some(message.to_string())
}

/// Every occurrence of a repeated key is checked, and a handler gets the last, as in Python.
fn keep_last_of_each_key(value: &mut Value) {
    with_stack(|| match value {
        Value::Array(elements) => elements.iter_mut().for_each(keep_last_of_each_key),
        Value::Object(members) => {
            let mut seen = HashSet::new();
            let mut are_last: Vec<bool> =
                members.iter().rev().map(|(key, _)| seen.insert(key.as_str())).collect();
            members.retain(|_| are_last.pop() == Some(true));
            members.iter_mut().for_each(|(_, value)| keep_last_of_each_key(value));
        }
        _ => {}
    });
}
