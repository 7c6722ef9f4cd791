//! What a handler is told, and what the error hook is told.

use std::error::Error;
use std::fmt;
use std::hash::{BuildHasher, RandomState};
use std::sync::{Arc, Mutex, PoisonError};

use crate::Value;
use crate::value::Object;

/// Any error. Only the [error hook](crate::ServerBuilder::with_error_hook) ever sees it.
pub type HandlerError = Box<dyn Error + Send + Sync>;

pub(super) struct Exchange {
    pub(super) function: String,
    pub(super) headers: Value,
    pub(super) response_headers: Mutex<Object>,
}

/// One call, as its handler sees it. `Caller` is what the auth hook makes of credentials.
pub struct Call<Caller = ()> {
    pub(super) exchange: Arc<Exchange>,
    pub(super) caller: Option<Caller>,
}

impl<Caller> Call<Caller> {
    /// The name of the function, such as `fn.getUser`.
    pub fn function(&self) -> &str {
        &self.exchange.function
    }

    /// The request's headers, as an object.
    pub fn headers(&self) -> &Value {
        &self.exchange.headers
    }

    /// Who is calling. It is missing if credentials are not checked: the function needs none, or the
    /// server has no auth hook.
    pub fn caller(&self) -> Option<&Caller> {
        self.caller.as_ref()
    }

    /// Sets a header of the response.
    pub fn set_header(&self, name: &str, value: impl Into<Value>) {
        self.exchange
            .response_headers
            .lock()
            .unwrap_or_else(PoisonError::into_inner)
            .set(name, value);
    }
}

/// It leaves out the headers, which may hold credentials.
impl<Caller> fmt::Debug for Call<Caller> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Call").field("function", &self.function()).finish_non_exhaustive()
    }
}

/// Where a [`Failure`] arose, and so what the client was told.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum FailureKind {
    /// In the auth hook. The client got `ErrorUnauthenticated_`.
    Authentication,
    /// In a handler, or in reading its arguments or writing its result. The client got
    /// `ErrorUnknown_`.
    Handler,
    /// A handler's result or headers break the schema. The client was told how.
    Response,
}

/// A handler's or the auth hook's error or panic, or a response that breaks the schema.
#[derive(Debug, thiserror::Error)]
pub struct Failure {
    kind: FailureKind,
    function: String,
    case_id: String,
    cause: HandlerError,
}

impl fmt::Display for Failure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { function, case_id, cause, .. } = self;
        match self.kind {
            FailureKind::Authentication => write!(f, "{function} was not authenticated: {cause}"),
            FailureKind::Handler => write!(f, "{function} failed, as case {case_id}: {cause}"),
            FailureKind::Response => write!(f, "{function} gave an invalid response: {cause}"),
        }
    }
}

impl Failure {
    pub(super) fn new(kind: FailureKind, function: &str, cause: HandlerError) -> Self {
        // Each `RandomState` has new keys, so an id tells nothing of the others.
        let [high, low] = [(); 2].map(|()| RandomState::new().hash_one(()));
        Self {
            kind,
            function: function.to_owned(),
            case_id: format!("{high:016x}{low:016x}"),
            cause,
        }
    }

    /// Where it arose.
    pub fn kind(&self) -> FailureKind {
        self.kind
    }

    /// The name of the function that was called.
    pub fn function(&self) -> &str {
        &self.function
    }

    /// A random id. For a handler's failure it is the `caseId` of the client's `ErrorUnknown_`.
    pub fn case_id(&self) -> &str {
        &self.case_id
    }

    /// The error itself, a panic's message, or the [`Refusal`](crate::Refusal) of a response.
    pub fn cause(&self) -> &(dyn Error + Send + Sync + 'static) {
        &*self.cause
    }
}
