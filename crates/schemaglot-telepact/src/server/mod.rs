//! Answering requests, in the order of the Python package's server.

mod builder;
mod call;
mod encoding;
pub(crate) mod envelope;
mod failure;
mod hooks;
mod middleware;
mod request;
mod response;
pub(crate) mod result;
mod route;
#[cfg(feature = "tower")]
mod tower;

use std::fmt;
use std::sync::Arc;

use foldhash::HashMap;

pub use builder::ServerBuilder;
pub use call::Call;
pub use encoding::Encoding;
pub use failure::{Denial, Failure, FailureKind, HandlerError};
pub use hooks::{Incoming, Outgoing};
pub use middleware::{Next, Outcome};

use crate::reply::tagged;
use crate::value::Object;
use crate::{Api, Edition, Validator};
use call::{Context, Exchange, Identity};
use envelope::Syntax;
use failure::{Pending, awaiting, catching};
use middleware::{Middleware, Rest};
use response::Reply;
use route::Route;

const AUTH: &str = "@auth_";
/// How a message in the binary encoding starts.
const MESSAGE_PACK_PAIR: u8 = 0x92;

type AuthHook = Box<dyn Fn(&[u8], &Validator) -> Pending<Identity> + Send + Sync>;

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
    routes: HashMap<String, Arc<Route>>,
    headers: Validator,
    syntax: Syntax,
    middleware: Vec<Middleware>,
    settings: Settings,
}

#[expect(clippy::type_complexity, reason = "a name for each hook would say no more")]
struct Settings {
    auth: Option<AuthHook>,
    fixed_caller: Option<Box<dyn Fn() -> Identity + Send + Sync>>,
    encoding: Option<Box<dyn Encoding>>,
    on_error: Option<Box<dyn Fn(&Failure) + Send + Sync>>,
    on_request: Option<Box<dyn Fn(&Incoming<'_>) + Send + Sync>>,
    on_response: Option<Box<dyn Fn(&Outgoing<'_>) + Send + Sync>>,
    max_request_bytes: usize,
    max_header_bytes: usize,
}

impl Server {
    /// The response to a request. Dropping the future cancels the call.
    pub async fn process(&self, request: &[u8]) -> Vec<u8> {
        self.answer(request, Object::new(), None).await
    }

    /// As [`process`](Self::process), with `headers` in the place of the request's own of those
    /// names. That is how a transport passes on a cookie or a token as `@auth_`.
    pub async fn process_with_headers(&self, request: &[u8], headers: Object) -> Vec<u8> {
        self.answer(request, headers, None).await
    }

    /// As [`process_with_headers`](Self::process_with_headers), with a value for [`Call::context`].
    pub async fn process_with_context(
        &self,
        request: &[u8],
        headers: Object,
        context: impl std::any::Any + Send + Sync,
    ) -> Vec<u8> {
        self.answer(request, headers, Some(Arc::new(context))).await
    }

    async fn answer(&self, request: &[u8], headers: Object, context: Context) -> Vec<u8> {
        let (route, exchange, arguments) = match self.admit(request, headers, context) {
            Ok(admitted) => admitted,
            Err((function, reply)) => return self.send_json(function.as_deref(), reply),
        };
        let refuse = |reply| {
            self.send_json(Some(&route.name), self.unless_malformed(request, arguments, reply))
        };
        let identity = match &route.credentials {
            None => self.0.settings.fixed_caller.as_ref().map(|make| make()),
            Some(credentials) => match self.authenticate(&exchange, credentials).await {
                Ok(identity) => Some(identity),
                Err(reply) if route.needs_credentials => return refuse(reply),
                Err(_) => None,
            },
        };
        let started = self.as_json(arguments).and_then(|json| {
            self.start(route, &exchange, identity, &json)
                .map_err(|error| self.unread(route, &exchange, error))
        });
        match started {
            Err(reply) => refuse(reply),
            Ok(pending) => match awaiting(pending).await {
                Ok(written) => self.finish(route, &exchange, written),
                Err(cause) => {
                    self.send_json(Some(&route.name), self.unknown_error(&exchange, cause))
                }
            },
        }
    }

    /// The media type of a request or a response, for a transport that must name one.
    pub fn content_type(message: &[u8]) -> &'static str {
        if message.first() == Some(&MESSAGE_PACK_PAIR) {
            "application/octet-stream"
        } else {
            "application/json"
        }
    }

    /// The largest request that it takes, so that a transport need not read more.
    pub fn max_request_bytes(&self) -> usize {
        self.0.settings.max_request_bytes
    }

    async fn authenticate(
        &self,
        exchange: &Exchange,
        validator: &Validator,
    ) -> Result<Identity, Reply> {
        let denying = |message: &str| {
            let result = tagged("ErrorUnauthenticated_", [("message!", message.into())]);
            Reply::new(&exchange.headers, &result)
        };
        let (Some(hook), Some(credentials)) = (&self.0.settings.auth, exchange.headers.get(AUTH))
        else {
            return Err(denying("Valid authentication is required."));
        };
        let json = credentials.to_string();
        let identity = async { awaiting(catching(|| hook(json.as_bytes(), validator))?).await };
        identity.await.map_err(|cause| match cause.is::<Denial>() {
            true => {
                let failure = self.report(FailureKind::Authentication, &exchange.function, cause);
                denying(&failure.cause().to_string())
            }
            false => self.unknown_error(exchange, cause),
        })
    }

    /// Reads the arguments and calls the handler, or else the first middleware.
    fn start(
        &self,
        route: &Arc<Route>,
        exchange: &Arc<Exchange>,
        identity: Option<Identity>,
        json: &[u8],
    ) -> Result<Pending<route::Written>, crate::Error> {
        let exchange = Arc::clone(exchange);
        let start = || -> Result<Pending<route::Written>, crate::Error> {
            if self.0.middleware.is_empty() {
                return (route.handler)(exchange, identity, json, &route.types);
            }
            route.types.arguments.validate(json)?;
            let rest = Rest {
                server: self.clone(),
                route: Arc::clone(route),
                arguments: json.into(),
                position: 0,
            };
            let (pending, types) = (rest.start(exchange, identity), Arc::clone(&route.types));
            Ok(Box::pin(async move {
                let Outcome(json) = pending.await?;
                let is_valid = types.result.is_valid(json.as_bytes());
                Ok((json, is_valid))
            }))
        };
        catching(start).unwrap_or_else(|panic| Ok(Box::pin(async { Err(panic) })))
    }

    fn unknown_error(&self, exchange: &Exchange, cause: HandlerError) -> Reply {
        let case_id = self.report(FailureKind::Handler, &exchange.function, cause).case_id().into();
        let result = match self.0.api.origin.model.edition {
            Edition::V2025 => tagged("ErrorUnknown_", []),
            _ => tagged("ErrorUnknown_", [("caseId", case_id)]),
        };
        Reply::new(&exchange.headers, &result)
    }

    fn report(&self, kind: FailureKind, function: &str, cause: HandlerError) -> Failure {
        let failure = Failure::new(kind, function, cause);
        // A hook that panics has nobody left to tell.
        let _ = self.0.settings.on_error.as_ref().map(|hook| catching(|| hook(&failure)));
        failure
    }
}

impl fmt::Debug for Server {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Server").field(&self.0.api).finish()
    }
}
