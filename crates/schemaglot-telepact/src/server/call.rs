//! What a handler is told.

use std::any::Any;
use std::fmt;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::value::Object;
use crate::{SerdeError, Value};

/// What the auth hook has made of credentials.
pub(super) type Identity = Box<dyn Any + Send>;

pub(super) struct Exchange {
    pub(super) function: Arc<str>,
    pub(super) headers: Value,
    response_headers: Mutex<Object>,
    /// The exchange that this one was copied from, which has the response's headers for both.
    original: Option<Arc<Exchange>>,
}

impl Exchange {
    pub(super) fn new(function: Arc<str>, headers: Value) -> Arc<Self> {
        Arc::new(Self { function, headers, response_headers: Mutex::default(), original: None })
    }

    pub(super) fn response_headers(&self) -> MutexGuard<'_, Object> {
        self.original
            .as_deref()
            .unwrap_or(self)
            .response_headers
            .lock()
            .unwrap_or_else(PoisonError::into_inner)
    }
}

/// One call, as its handler sees it. `Caller` is what the auth hook makes of credentials.
///
/// A test can make one, and keep a clone to see which headers the handler has set.
///
/// ```
/// use schemaglot_telepact::Call;
///
/// let call = Call::new("fn.add").with_header("@trace", 7).with_caller("Ada");
/// assert_eq!(call.header::<u32>("@trace")?, Some(7));
/// call.clone().set_header("@cost", 2);
/// assert_eq!(call.response_headers().to_string(), r#"{"@cost":2}"#);
/// # Ok::<(), schemaglot_telepact::SerdeError>(())
/// ```
#[derive(Clone)]
pub struct Call<Caller = ()> {
    pub(super) exchange: Arc<Exchange>,
    pub(super) caller: Option<Caller>,
}

impl<Caller> Call<Caller> {
    /// A call of a function such as `fn.getUser`, with no headers and no caller.
    pub fn new(function: &str) -> Self {
        Self { exchange: Exchange::new(function.into(), Object::new().into()), caller: None }
    }

    /// Sets a header of the request, as a test or a middleware may.
    #[must_use]
    pub fn with_header(self, name: &str, value: impl Into<Value>) -> Self {
        let mut headers = self.headers().as_object().cloned().unwrap_or_default();
        headers.insert(name, value);
        let exchange = Arc::new(Exchange {
            function: Arc::clone(&self.exchange.function),
            headers: headers.into(),
            response_headers: Mutex::default(),
            original: Some(Arc::clone(self.exchange.original.as_ref().unwrap_or(&self.exchange))),
        });
        Self { exchange, ..self }
    }

    /// Sets who is calling.
    #[must_use]
    pub fn with_caller(self, caller: Caller) -> Self {
        Self { caller: Some(caller), ..self }
    }

    /// The name of the function, such as `fn.getUser`.
    pub fn function(&self) -> &str {
        &self.exchange.function
    }

    /// The request's headers, as an object.
    pub fn headers(&self) -> &Value {
        &self.exchange.headers
    }

    /// One of the request's headers as a type of yours, if the request has it.
    ///
    /// # Errors
    ///
    /// Fails if it does not fit the type.
    pub fn header<T: DeserializeOwned>(&self, name: &str) -> Result<Option<T>, SerdeError> {
        self.headers().get(name).map(Value::to_serde).transpose()
    }

    /// All of the request's headers as a type of yours, such as the generated `RequestHeaders`.
    ///
    /// # Errors
    ///
    /// Fails if they do not fit the type.
    pub fn headers_as<T: DeserializeOwned>(&self) -> Result<T, SerdeError> {
        self.headers().to_serde()
    }

    /// Who is calling. It is missing if credentials are not checked: the function needs none, or the
    /// server has no auth hook.
    pub fn caller(&self) -> Option<&Caller> {
        self.caller.as_ref()
    }

    /// Sets a header of the response.
    pub fn set_header(&self, name: &str, value: impl Into<Value>) {
        self.exchange.response_headers().insert(name, value);
    }

    /// Sets a header of the response from a type of yours.
    ///
    /// # Errors
    ///
    /// Fails if the value has no JSON form.
    pub fn set_typed_header(&self, name: &str, value: &impl Serialize) -> Result<(), SerdeError> {
        Value::from_serde(value).map(|value| self.set_header(name, value))
    }

    /// The headers of the response so far, as an object.
    pub fn response_headers(&self) -> Value {
        self.exchange.response_headers().clone().into()
    }
}

impl<Caller: Send + 'static> Call<Caller> {
    pub(super) fn of(exchange: Arc<Exchange>, identity: Option<Identity>) -> Self {
        Self { exchange, caller: identity.and_then(|it| it.downcast().ok()).map(|it| *it) }
    }
}

/// It leaves out the headers, which may hold credentials.
impl<Caller> fmt::Debug for Call<Caller> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Call").field("function", &self.function()).finish_non_exhaustive()
    }
}
