//! Gathering the handlers and the hooks, with their types erased.

use std::collections::HashMap;
use std::fmt;
use std::marker::PhantomData;
use std::sync::Arc;

use serde::Serialize;
use serde::de::DeserializeOwned;

use super::call::Identity;
use super::envelope::Syntax;
use super::failure::Pending;
use super::middleware::Middleware;
use super::route::{self, Handler, Route};
use super::{
    AuthHook, Call, Encoding, Failure, HandlerError, Incoming, Next, Outcome, Outgoing, Parts,
    Server, Settings,
};
use crate::ir::Operation;
use crate::reply::tagged;
use crate::value::text::{did_you_mean, quote};
use crate::{Api, Diagnostic, SchemaError, TelepactError, Validator, Value};

const DEFAULT_MAX_REQUEST_BYTES: usize = 16 << 20;
/// Headers are held as values before the caller is known, at up to 80 times their size.
const DEFAULT_MAX_HEADER_BYTES: usize = 64 << 10;

/// The handlers, the hooks and the limits of a [`Server`].
#[must_use]
pub struct ServerBuilder<Caller = ()> {
    api: Api,
    /// Each with whether it needs a caller.
    handlers: HashMap<String, (Handler, bool)>,
    middleware: Vec<Middleware>,
    settings: Settings,
    caller: PhantomData<fn(Caller)>,
}

impl Server {
    /// Starts a server that checks no credentials.
    pub fn builder(api: Api) -> ServerBuilder {
        ServerBuilder::new(api, None)
    }

    /// Starts a server whose `hook` turns the `@auth_` header into a caller. If the header is missing or the
    /// hook gives a [`Denial`](crate::Denial), the client gets `ErrorUnauthenticated_`. Any other error is
    /// a failure of the server, and gives `ErrorUnknown_`. No handler runs in either case.
    pub fn builder_with_auth<Credentials, Caller, Answer>(
        api: Api,
        hook: impl Fn(Credentials) -> Answer + Send + Sync + 'static,
    ) -> ServerBuilder<Caller>
    where
        Credentials: DeserializeOwned,
        Caller: Send + 'static,
        Answer: Future<Output = Result<Caller, HandlerError>> + Send + 'static,
    {
        let erased = move |json: &[u8], validator: &Validator| -> Pending<Identity> {
            let answer = validator.deserialize(json).map(&hook);
            Box::pin(async move { Ok(Box::new(answer?.await?) as Identity) })
        };
        ServerBuilder::new(api, Some(Box::new(erased)))
    }
}

impl ServerBuilder {
    /// Serves a schema that has authentication to everyone, as behind a gateway that checks it.
    pub fn without_auth(self) -> Self {
        self.with_fixed_caller(())
    }
}

impl<Caller: Send + 'static> ServerBuilder<Caller> {
    fn new(api: Api, auth: Option<AuthHook>) -> Self {
        let settings = Settings {
            auth,
            fixed_caller: None,
            encoding: None,
            on_error: None,
            on_request: None,
            on_response: None,
            max_request_bytes: DEFAULT_MAX_REQUEST_BYTES,
            max_header_bytes: DEFAULT_MAX_HEADER_BYTES,
        };
        let (handlers, middleware) = Default::default();
        Self { api, handlers, middleware, settings, caller: PhantomData }
    }

    /// Checks no credentials, and takes every call to come from `caller`. Any auth hook is dropped.
    pub fn with_fixed_caller(mut self, caller: Caller) -> Self
    where
        Caller: Clone + Sync,
    {
        self.settings.auth = None;
        self.settings.fixed_caller = Some(Box::new(move || Box::new(caller.clone())));
        self
    }

    /// Sets the handler of a function such as `fn.getUser`. It takes the arguments, and gives the
    /// result with its tag, such as `{"Ok_": {...}}`. Each is a serde type of yours, or a [`Value`].
    pub fn with_handler<Input, Output, Answer>(
        mut self,
        function: &str,
        handler: impl Fn(Call<Caller>, Input) -> Answer + Send + Sync + 'static,
    ) -> Self
    where
        Input: DeserializeOwned,
        Output: Serialize,
        Answer: Future<Output = Result<Output, HandlerError>> + Send + 'static,
    {
        // Where a caller is `()`, nothing is missing without one.
        let nobody = || (Box::new(()) as Identity).downcast::<Caller>().ok().map(|it| *it);
        let erased =
            route::erased(move |Call { exchange, caller }: Call<Option<Caller>>, input| {
                Some(handler(Call { exchange, caller: caller.or_else(nobody)? }, input))
            });
        self.handlers.insert(function.to_owned(), (erased, nobody().is_none()));
        self
    }

    /// As [`with_handler`](Self::with_handler), for a function that needs no credentials. Its call has
    /// a caller if valid ones were sent all the same.
    pub fn with_public_handler<Input, Output, Answer>(
        mut self,
        function: &str,
        handler: impl Fn(Call<Option<Caller>>, Input) -> Answer + Send + Sync + 'static,
    ) -> Self
    where
        Input: DeserializeOwned,
        Output: Serialize,
        Answer: Future<Output = Result<Output, HandlerError>> + Send + 'static,
    {
        let erased = route::erased(move |call, input| Some(handler(call, input)));
        self.handlers.insert(function.to_owned(), (erased, false));
        self
    }

    /// Adds code around every valid call of an authenticated caller, the standard functions included.
    /// The first that is added is the outermost. Its error is treated as a handler's.
    ///
    /// ```
    /// # use schemaglot_telepact::{Api, Server};
    /// # let api = Api::new(&schemaglot_telepact::compile("[]")?)?;
    /// let builder = Server::builder(api).with_middleware(async |call, next| {
    ///     let (function, start) = (call.function().to_owned(), std::time::Instant::now());
    ///     let outcome = next.run(call).await?;
    ///     println!("{function} gave {} after {:?}", outcome.tag(), start.elapsed());
    ///     Ok(outcome)
    /// });
    /// # Ok::<(), schemaglot_telepact::SchemaError>(())
    /// ```
    pub fn with_middleware<Answer>(
        mut self,
        middleware: impl Fn(Call<Option<Caller>>, Next<Caller>) -> Answer + Send + Sync + 'static,
    ) -> Self
    where
        Answer: Future<Output = Result<Outcome, HandlerError>> + Send + 'static,
    {
        self.middleware.push(Box::new(move |exchange, identity, rest| {
            Box::pin(middleware(Call::of(exchange, identity), Next(rest, PhantomData)))
        }));
        self
    }

    /// Sets what is told of each [`Failure`]. Without it, they are dropped.
    pub fn with_error_hook(mut self, hook: impl Fn(&Failure) + Send + Sync + 'static) -> Self {
        self.settings.on_error = Some(Box::new(hook));
        self
    }

    /// Sets what is told of each request before it is checked. A panic in it changes no response.
    pub fn with_request_hook(
        mut self,
        hook: impl Fn(&Incoming<'_>) + Send + Sync + 'static,
    ) -> Self {
        self.settings.on_request = Some(Box::new(hook));
        self
    }

    /// Sets what is told of each response, refusals too. A panic in it changes no response.
    pub fn with_response_hook(
        mut self,
        hook: impl Fn(&Outgoing<'_>) + Send + Sync + 'static,
    ) -> Self {
        self.settings.on_response = Some(Box::new(hook));
        self
    }

    /// Speaks the binary encoding with clients that offer it. Pass `Binary::new`, from the crate
    /// `schemaglot-telepact-sdk`.
    pub fn with_encoding<E: Encoding>(mut self, for_api: impl FnOnce(&Api) -> E) -> Self {
        self.settings.encoding = Some(Box::new(for_api(&self.api)));
        self
    }

    /// Sets the largest request, which is 16 MiB by default. A binary one must also be that small as JSON.
    pub fn with_max_request_bytes(mut self, limit: usize) -> Self {
        self.settings.max_request_bytes = limit;
        self
    }

    /// Sets the largest size of a request's headers together, which is 64 KiB by default.
    pub fn with_max_header_bytes(mut self, limit: usize) -> Self {
        self.settings.max_header_bytes = limit;
        self
    }

    /// Sets the deepest nesting of a message. By default it is that of the [`Api`]'s limits, 512.
    pub fn with_max_depth(self, limit: usize) -> Self {
        let limits = self.api.limits().with_max_depth(limit);
        Self { api: self.api.with_limits(limits), ..self }
    }

    /// The server.
    ///
    /// # Errors
    ///
    /// Fails if a function has no handler or a handler no function, if the schema has
    /// authentication and nothing has been said about it, or if it has none for a hook to check.
    pub fn build(mut self) -> Result<Server, SchemaError> {
        self.check_names()?;
        self.check_auth()?;
        let (api, mut routes) = (&self.api, foldhash::HashMap::default());
        let headers = api.request_headers();
        let credentials = api.schema()[headers.schema().root()]
            .shape()
            .as_record()
            .and_then(|it| it.node_for(super::AUTH));
        for (operation, function) in
            operations(api).filter_map(|it| Some((it, api.function(it.name())?)))
        {
            let name = operation.name();
            let refusal =
                |what| mismatch(format!("{} {what}", quote(name))).at(&function.definition().span);
            let standard = || Some((standard_handler(api, name)?, false));
            let (handler, needs_caller) = self
                .handlers
                .remove(name)
                .or_else(standard)
                .ok_or_else(|| refusal("has no handler"))?;
            let (has_hook, needs_credentials) =
                (self.settings.auth.is_some(), operation.needs_credentials());
            if needs_caller && has_hook && !needs_credentials {
                return Err(refusal("needs no credentials, so use `with_public_handler`").into());
            }
            let is_standard = function.definition().is_standard();
            let credentials =
                credentials.filter(|_| has_hook && (needs_credentials || !is_standard));
            let credentials = credentials.map(|it| api.validator_of(it, 2));
            let route = Route::new(function, handler, credentials, needs_credentials);
            routes.insert(name.to_owned(), Arc::new(route));
        }
        let syntax = Syntax::new(api.limits());
        let Self { api, middleware, settings, .. } = self;
        Ok(Server(Arc::new(Parts { api, routes, headers, syntax, middleware, settings })))
    }

    fn check_names(&self) -> Result<(), SchemaError> {
        let Some(name) = self.handlers.keys().filter(|it| self.api.function(it).is_none()).min()
        else {
            return Ok(());
        };
        let help = did_you_mean(name, operations(&self.api).map(Operation::name))
            .or_else(|| Some("a function's name starts with `fn.`".to_owned()));
        Err(mismatch(format!("there is no function {}", quote(name))).with_help(help).into())
    }

    fn check_auth(&self) -> Result<(), SchemaError> {
        let model = &self.api.origin.model;
        // A header that is written out, as after a conversion, asks for credentials too.
        let needs_credentials = operations(&self.api).any(Operation::needs_credentials);
        let error = if self.settings.auth.is_some() && !model.has_auth() && !needs_credentials {
            let (edition, auth_type) = (model.edition, model.edition.auth_type());
            TelepactError::UnusedAuthHook(format!(
                "a schema of the {edition} edition must define `{auth_type}` for that"
            ))
        } else if self.settings.auth.is_none()
            && self.settings.fixed_caller.is_none()
            && needs_credentials
        {
            TelepactError::MissingAuthHook
        } else {
            return Ok(());
        };
        Err(Diagnostic::error(error).into())
    }
}

fn operations(api: &Api) -> impl Iterator<Item = &Operation> {
    api.schema().operations().unwrap_or_default().iter().chain(api.schema().built_in_operations())
}

fn mismatch(what: String) -> Diagnostic {
    Diagnostic::error(TelepactError::HandlerMismatch(what))
}

fn standard_handler(api: &Api, function: &str) -> Option<Handler> {
    let api = api.clone();
    Some(match function {
        "fn.ping_" => {
            route::erased(|_: Call<Option<()>>, _: Value| Some(async { Ok(tagged("Ok_", [])) }))
        }
        "fn.api_" => route::erased(move |_: Call<Option<()>>, arguments: Value| {
            let has_standard =
                arguments.get("includeInternal!").and_then(Value::as_bool) == Some(true);
            Some(std::future::ready(Ok(tagged("Ok_", [("api", api.describe(has_standard))]))))
        }),
        _ => return None,
    })
}

impl<Caller> fmt::Debug for ServerBuilder<Caller> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("ServerBuilder").field("api", &self.api).finish_non_exhaustive()
    }
}
