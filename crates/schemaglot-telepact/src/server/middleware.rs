//! Code that runs around a handler.

use std::fmt;
use std::marker::PhantomData;
use std::sync::Arc;

use super::call::{Exchange, Identity};
use super::failure::Pending;
use super::{Call, HandlerError, Route, Server};
use crate::Value;
use crate::connection::tag_of;

pub(super) type Middleware =
    Box<dyn Fn(Arc<Exchange>, Option<Identity>, Rest) -> Pending<Outcome> + Send + Sync>;

/// The result of a call with its tag, such as `{"Ok_": {}}`. Make one with [`of`](Self::of), or from a [`Value`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Outcome(pub(super) String);

impl Outcome {
    /// The outcome that a type such as the generated `SharedError` stands for.
    ///
    /// # Errors
    ///
    /// Fails if the value has no JSON form.
    pub fn of(result: &impl serde::Serialize) -> Result<Self, HandlerError> {
        Ok(Value::from_serde(result)?.into())
    }

    /// The tag, such as `Ok_`.
    pub fn tag(&self) -> &str {
        tag_of(&self.0)
    }

    /// The result as JSON.
    pub fn json(&self) -> &str {
        &self.0
    }
}

impl From<Value> for Outcome {
    fn from(result: Value) -> Self {
        Self(result.to_string())
    }
}

/// The middleware from `position` on, and then the handler.
#[derive(Clone)]
pub(super) struct Rest {
    pub(super) server: Server,
    pub(super) route: Arc<Route>,
    pub(super) arguments: Arc<[u8]>,
    pub(super) position: usize,
}

impl Rest {
    pub(super) fn start(
        self,
        exchange: Arc<Exchange>,
        identity: Option<Identity>,
    ) -> Pending<Outcome> {
        let server = self.server.clone();
        if let Some(middleware) = server.0.middleware.get(self.position) {
            return middleware(exchange, identity, Self { position: self.position + 1, ..self });
        }
        let started = (self.route.handler)(exchange, identity, &self.arguments, &self.route.types);
        Box::pin(async move { Ok(Outcome(started?.await?.0)) })
    }
}

/// What comes after a middleware: any later ones, and the handler. Clone it to try a call again.
pub struct Next<Caller = ()>(pub(super) Rest, pub(super) PhantomData<fn(Caller)>);

impl<Caller: Send + 'static> Next<Caller> {
    /// The call's arguments as JSON. They are valid.
    pub fn arguments(&self) -> &[u8] {
        &self.0.arguments
    }

    /// Goes on with the call.
    ///
    /// # Errors
    ///
    /// Gives the error of the handler, or of a later middleware.
    pub async fn run(self, call: Call<Option<Caller>>) -> Result<Outcome, HandlerError> {
        let identity = call.caller.map(|it| Box::new(it) as Identity);
        self.0.start(call.exchange, identity).await
    }
}

impl<Caller> Clone for Next<Caller> {
    fn clone(&self) -> Self {
        Self(self.0.clone(), PhantomData)
    }
}

impl<Caller> fmt::Debug for Next<Caller> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Next").finish_non_exhaustive()
    }
}
