//! Gathering the handlers and the hooks, with their types erased.

use std::any::Any;
use std::collections::HashMap;
use std::fmt;
use std::marker::PhantomData;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::pin::Pin;
use std::sync::Arc;
use std::task::Poll;

use serde::Serialize;
use serde::de::DeserializeOwned;

use super::call::Exchange;
use super::{Call, Failure, HandlerError, Parts, Route, Server};
use crate::value::text::{did_you_mean, quote};
use crate::{Api, Diagnostic, Error, SchemaError, TelepactError, Validator, Value};

type Pending<T> = Pin<Box<dyn Future<Output = Result<T, HandlerError>> + Send>>;
pub(super) type Identity = Box<dyn Any + Send>;
/// From the arguments as text, with the validators of the arguments and of the result.
pub(super) type Handler = Box<
    dyn Fn(Arc<Exchange>, Option<Identity>, &[u8], &[Validator; 2]) -> Pending<Value> + Send + Sync,
>;
pub(super) type AuthHook = Box<dyn Fn(&[u8], &Validator) -> Pending<Identity> + Send + Sync>;
pub(super) type ErrorHook = Box<dyn Fn(&Failure) + Send + Sync>;

/// The handlers and the hooks of a [`Server`].
#[must_use]
pub struct ServerBuilder<Caller = ()> {
    api: Api,
    handlers: HashMap<String, Handler>,
    auth: Option<AuthHook>,
    goes_without_auth: bool,
    on_error: Option<ErrorHook>,
    caller: PhantomData<fn(Caller)>,
}

impl Server {
    /// Starts a server that checks no credentials.
    pub fn builder(api: Api) -> ServerBuilder {
        ServerBuilder::new(api, None)
    }

    /// Starts a server whose `hook` turns the `@auth_` header into a caller. If the header is
    /// missing or the hook fails, the client gets `ErrorUnauthenticated_` and no handler runs.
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
        Self { goes_without_auth: true, ..self }
    }
}

impl<Caller: Send + 'static> ServerBuilder<Caller> {
    fn new(api: Api, auth: Option<AuthHook>) -> Self {
        Self {
            api,
            handlers: HashMap::new(),
            auth,
            goes_without_auth: false,
            on_error: None,
            caller: PhantomData,
        }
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
        let erased = move |exchange,
                           identity: Option<Identity>,
                           json: &[u8],
                           [arguments, result]: &[Validator; 2]|
              -> Pending<Value> {
            let call =
                Call { exchange, caller: identity.and_then(|it| it.downcast().ok()).map(|it| *it) };
            let (answer, result) =
                (arguments.deserialize(json).map(|input| handler(call, input)), result.clone());
            Box::pin(async move {
                let output = answer?.await?;
                // An invalid result goes on as it is: a selection may excuse it, or `@unsafe_`.
                match result.serialize(&output) {
                    Ok(text) => Ok(text.parse()?),
                    Err(Error::Invalid(_)) => Ok(Value::from_serde(&output)?),
                    Err(other) => Err(other.into()),
                }
            })
        };
        self.handlers.insert(function.to_owned(), Box::new(erased));
        self
    }

    /// Sets what is told of each [`Failure`]. Without it, they are dropped.
    pub fn with_error_hook(self, hook: impl Fn(&Failure) + Send + Sync + 'static) -> Self {
        Self { on_error: Some(Box::new(hook)), ..self }
    }

    /// The server.
    ///
    /// # Errors
    ///
    /// Fails if a function has no handler or a handler no function, if the schema has
    /// authentication and nothing has been said about it, or if there is a hook that no call would reach.
    pub fn build(mut self) -> Result<Server, SchemaError> {
        let (requests, mut routes) = (&self.api.requests, HashMap::new());
        let schema = requests.schema();
        let operations =
            || schema.operations().unwrap_or_default().iter().chain(schema.built_in_operations());
        let mismatch = |what: String| Diagnostic::error(TelepactError::HandlerMismatch(what));
        if let Some(name) = self.handlers.keys().filter(|it| self.api.function(it).is_none()).min()
        {
            let help = did_you_mean(name, operations().map(|it| it.name()))
                .or_else(|| Some("a function's name starts with `fn.`".to_owned()));
            return Err(mismatch(format!("there is no function {}", quote(name)))
                .with_help(help)
                .into());
        }
        self.check_auth(operations().any(|it| it.needs_credentials()))?;
        let part = |id, index: usize| schema[id].shape().children()[index];
        for (operation, function) in
            operations().filter_map(|it| Some((it, self.api.function(it.name())?)))
        {
            let (name, handler) = (operation.name(), self.handlers.remove(operation.name()));
            if handler.is_none() && !matches!(name, "fn.ping_" | "fn.api_") {
                return Err(mismatch(format!("{} has no handler", quote(name)))
                    .at(&function.definition().span)
                    .into());
            }
            let headers = schema[part(operation.request(), 0)].shape().declared();
            let credentials = headers
                .and_then(|it| it.node_for(super::AUTH))
                .filter(|_| operation.needs_credentials() && self.auth.is_some());
            let validators = [part(part(operation.request(), 1), 0), part(function.response, 1)]
                .map(|it| requests.with_root(it));
            routes.insert(
                name.to_owned(),
                Route {
                    handler,
                    validators,
                    credentials: credentials.map(|it| requests.with_root(it)),
                },
            );
        }
        Ok(Server(Arc::new(Parts {
            api: self.api,
            routes,
            auth: self.auth,
            on_error: self.on_error,
        })))
    }

    fn check_auth(&self, needs_credentials: bool) -> Result<(), SchemaError> {
        let (model, unused) = (&self.api.origin.model, TelepactError::UnusedAuthHook);
        let (edition, auth_type) = (model.edition, model.edition.auth_type());
        let error = match (self.auth.is_some(), self.goes_without_auth) {
            (false, false) if needs_credentials => TelepactError::MissingAuthHook,
            (true, true) => unused("`without_auth` says that nobody is to be checked".to_owned()),
            (true, false) if !model.definitions.iter().any(|it| it.name() == auth_type) => unused(
                format!("a schema of the {edition} edition must define `{auth_type}` for that"),
            ),
            _ => return Ok(()),
        };
        Err(Diagnostic::error(error).into())
    }
}

impl<Caller> fmt::Debug for ServerBuilder<Caller> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("ServerBuilder").field("api", &self.api).finish_non_exhaustive()
    }
}

/// Runs the caller's code, and makes an error of a panic in it.
pub(super) async fn catching<T>(start: impl FnOnce() -> Pending<T>) -> Result<T, HandlerError> {
    let as_error = |panic: Box<dyn Any + Send>| -> HandlerError {
        let message = panic
            .downcast_ref::<String>()
            .map(String::as_str)
            .or(panic.downcast_ref::<&str>().copied());
        format!("it panicked: {}", message.unwrap_or("no message")).into()
    };
    let mut pending = catch_unwind(AssertUnwindSafe(start)).map_err(as_error)?;
    let poll = |context: &mut std::task::Context<'_>| {
        catch_unwind(AssertUnwindSafe(|| pending.as_mut().poll(context)))
            .unwrap_or_else(|panic| Poll::Ready(Err(as_error(panic))))
    };
    std::future::poll_fn(poll).await
}
