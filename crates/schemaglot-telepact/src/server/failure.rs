//! What the error hook is told.

use std::error::Error;
use std::fmt;
use std::hash::{BuildHasher, RandomState};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::pin::Pin;
use std::task::Poll;

/// Any error. Only the [error hook](crate::ServerBuilder::with_error_hook) ever sees it, unless it is a [`Denial`].
pub type HandlerError = Box<dyn Error + Send + Sync>;

/// The error with which an auth hook refuses credentials. The client gets its message in `ErrorUnauthenticated_`.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct Denial(String);

impl Denial {
    /// A denial with a message for the client.
    pub fn new(message: impl Into<String>) -> Self {
        Self(message.into())
    }
}

pub(super) type Pending<T> = Pin<Box<dyn Future<Output = Result<T, HandlerError>> + Send>>;

/// Where a [`Failure`] arose, and so what the client was told.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum FailureKind {
    /// The auth hook has given a [`Denial`]. The client got `ErrorUnauthenticated_`, if it needed credentials.
    Authentication,
    /// In a handler or the auth hook, or in reading its arguments or writing its result. The client got
    /// `ErrorUnknown_`, unless its call could go on without a caller.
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

/// Runs the user's code, and makes an error of a panic in it.
pub(super) fn catching<T>(run: impl FnOnce() -> T) -> Result<T, HandlerError> {
    catch_unwind(AssertUnwindSafe(run)).map_err(|panic| {
        let message = panic
            .downcast_ref::<String>()
            .map(String::as_str)
            .or(panic.downcast_ref::<&str>().copied());
        format!("it panicked: {}", message.unwrap_or("no message")).into()
    })
}

/// The same for a future.
pub(super) async fn awaiting<T>(mut pending: Pending<T>) -> Result<T, HandlerError> {
    std::future::poll_fn(|context| {
        catching(|| pending.as_mut().poll(context)).unwrap_or_else(|error| Poll::Ready(Err(error)))
    })
    .await
}
