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

    /// Who is calling. It is missing only if the function needs no credentials, or nothing checks them.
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

/// A handler's or the auth hook's error or panic, or a response that breaks the schema.
#[derive(Debug, thiserror::Error)]
#[error("{function} failed, as case {case_id}: {cause}")]
pub struct Failure {
    function: String,
    case_id: String,
    cause: HandlerError,
}

impl Failure {
    pub(super) fn new(function: &str, cause: HandlerError) -> Self {
        // Each `RandomState` has new keys, so an id tells nothing of the others.
        let [high, low] = [(); 2].map(|()| RandomState::new().hash_one(()));
        Self { function: function.to_owned(), case_id: format!("{high:016x}{low:016x}"), cause }
    }

    /// The name of the function that was called.
    pub fn function(&self) -> &str {
        &self.function
    }

    /// The `caseId` of the client's `ErrorUnknown_`, if it got one. Log it to match the two.
    pub fn case_id(&self) -> &str {
        &self.case_id
    }

    /// The error itself, a panic's message, or the [`Refusal`](crate::Refusal) of a response.
    pub fn cause(&self) -> &(dyn Error + Send + Sync + 'static) {
        &*self.cause
    }
}
