//! What a handler is told.

use std::any::Any;
use std::fmt;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::value::Object;
use crate::{SerdeError, Value};

/// What the auth hook has made of credentials.
pub(super) type Identity = Box<dyn Any + Send>;

/// What a transport knows of a request.
pub(super) type Context = Option<Arc<dyn Any + Send + Sync>>;

pub(super) struct Exchange {
    pub(super) function: Arc<str>,
    pub(super) headers: Value,
    context: Context,
    deadline: Option<Instant>,
    response_headers: Mutex<Object>,
    /// The exchange that this one was copied from, which has the response's headers for both.
    original: Option<Arc<Exchange>>,
}

impl Exchange {
    pub(super) fn new(function: Arc<str>, headers: Value, context: Context) -> Arc<Self> {
        // WebAssembly may have no clock.
        let time = headers["@time_"].as_u64().filter(|_| !cfg!(target_family = "wasm"));
        let deadline = time.and_then(|it| Instant::now().checked_add(Duration::from_millis(it)));
        let (response_headers, original) = Default::default();
        Arc::new(Self { function, headers, context, deadline, response_headers, original })
    }

    /// A copy to change.
    fn copy(self: &Arc<Self>) -> Self {
        Self {
            function: Arc::clone(&self.function),
            headers: self.headers.clone(),
            context: self.context.clone(),
            deadline: self.deadline,
            response_headers: Mutex::default(),
            original: Some(Arc::clone(self.original.as_ref().unwrap_or(self))),
        }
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

/// One call, as its handler sees it. `Caller` is what the auth hook makes of credentials. For a function
/// that needs none, it is an `Option` of that.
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
    pub(super) caller: Caller,
}

impl Call {
    /// A call of a function such as `fn.getUser`, with no headers and no caller.
    pub fn new(function: &str) -> Self {
        Self { exchange: Exchange::new(function.into(), Object::new().into(), None), caller: () }
    }
}

impl<Caller> Call<Caller> {
    /// Sets a header of the request, as a test or a middleware may.
    #[must_use]
    pub fn with_header(self, name: &str, value: impl Into<Value>) -> Self {
        let mut exchange = self.exchange.copy();
        exchange.headers.as_object_mut().map(|headers| headers.insert(name, value));
        Self { exchange: Arc::new(exchange), ..self }
    }

    /// Sets who is calling.
    #[must_use]
    pub fn with_caller<Other>(self, caller: Other) -> Call<Other> {
        Call { exchange: self.exchange, caller }
    }

    /// Sets the [context](Self::context), as a test or a middleware may.
    #[must_use]
    pub fn with_context(self, context: impl Any + Send + Sync) -> Self {
        let exchange = Exchange { context: Some(Arc::new(context)), ..self.exchange.copy() };
        Self { exchange: Arc::new(exchange), ..self }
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

    /// Who is calling.
    pub fn caller(&self) -> &Caller {
        &self.caller
    }

    /// What the transport knows of the request, if that is a `T`. Over `tower` it is an `http::request::Parts`.
    pub fn context<T: Any>(&self) -> Option<&T> {
        self.exchange.context.as_ref()?.downcast_ref()
    }

    /// When the client stops waiting, if it has said so in the header `@time_`.
    pub fn deadline(&self) -> Option<Instant> {
        self.exchange.deadline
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

    /// Sets a header of the response for each field of a type such as the generated `ResponseHeaders`.
    ///
    /// # Errors
    ///
    /// Fails if the value has no JSON form.
    pub fn set_headers(&self, headers: &impl Serialize) -> Result<(), SerdeError> {
        for (name, value) in Value::from_serde(headers)?.as_object().into_iter().flatten() {
            self.set_header(name, value.clone());
        }
        Ok(())
    }

    /// The headers of the response so far, as an object.
    pub fn response_headers(&self) -> Value {
        self.exchange.response_headers().clone().into()
    }
}

impl<Caller: Send + 'static> Call<Option<Caller>> {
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
