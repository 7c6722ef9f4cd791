//! Calling a service.

#[cfg(feature = "http")]
mod http;
#[cfg(feature = "binary")]
mod negotiation;
#[cfg(feature = "reqwest")]
mod reqwest;
mod transport;

use std::fmt;
use std::pin::{Pin, pin};
use std::sync::Arc;
use std::task::Poll;
use std::time::{Duration, Instant};

use futures_timer::Delay;
use schemaglot_telepact::value::Object;
use schemaglot_telepact::{CallError, Connection, Function, Response, Schema, SendsHeaders, Value};

#[cfg(feature = "http")]
pub use http::HttpTransport;
#[cfg(feature = "reqwest")]
pub use reqwest::AsyncHttpTransport;
pub use transport::{AnyTransport, Transport};

const DEFAULT_TIMEOUT: Duration = Duration::from_secs(5);
/// A longer time cannot be added to every clock.
const MAX_TIMEOUT: Duration = Duration::from_secs(365 * 24 * 60 * 60);

/// A test that passed over a refusal of these would prove nothing.
const MOCK_CHECKS: [&str; 3] = ["fn.createStub_", "fn.verify_", "fn.verifyNoMoreInteractions_"];

/// Calls a Telepact service over a [`Transport`], on any async runtime or on none.
///
/// It is cheap to clone, so a clone with another header serves for one call. It is a [`Connection`],
/// which is what a generated client and [`Function::call`] take.
///
/// ```
/// use schemaglot_telepact_sdk::telepact::{Api, Server, Value, compile};
/// use schemaglot_telepact_sdk::{Client, block_on};
///
/// let schema = compile(r#"[{"fn.echo": {"x": "any"}, "->": [{"Ok_": {"x": "any"}}]}]"#)?;
/// let server = Server::builder(Api::new(&schema)?)
///     .with_handler("fn.echo", async |_, arguments: Value| Ok(Value::object([("Ok_", arguments)])))
///     .build()?;
///
/// // A server in the same process is a transport too.
/// let client = Client::new(server);
/// let response = block_on(client.call("fn.echo", &Value::object([("x", 1)])))?;
/// assert_eq!(response.result()["Ok_"]["x"].as_i64(), Some(1));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct Client<T = AnyTransport> {
    transport: Arc<T>,
    headers: Object,
    timeout: Duration,
    on_response: Option<Arc<ResponseHook>>,
    #[cfg(feature = "binary")]
    negotiation: negotiation::Negotiation,
}

type ResponseHook = dyn Fn(&Response) + Send + Sync;

struct Request<'a> {
    function: &'a str,
    /// As JSON.
    arguments: &'a str,
    /// That of the arguments, if it is known. It tells their bytes from their strings.
    #[cfg_attr(not(feature = "binary"), expect(dead_code, reason = "in JSON both are text"))]
    schema: Option<&'a Schema>,
}

impl Request<'_> {
    fn to_json(&self, headers: &str) -> Vec<u8> {
        format!("[{headers},{{{}:{}}}]", Value::from(self.function), self.arguments).into_bytes()
    }
}

impl<T> Client<T> {
    /// Sets how long a response may take, which is 5 seconds by default. The server is told in `@time_`.
    #[must_use]
    pub fn with_timeout(self, timeout: Duration) -> Self {
        Self { timeout: timeout.min(MAX_TIMEOUT), ..self }
    }

    /// Adds a header to every request, such as `@auth_`.
    #[must_use]
    pub fn with_header(mut self, name: &str, value: impl Into<Value>) -> Self {
        self.headers.insert(name, value);
        self
    }

    /// Asks for some fields only, with the header `@select_`. The result may then lack fields that
    /// its generated type needs, so read it as a [`Value`], or into a type of your own.
    #[must_use]
    pub fn with_selection(self, selection: impl Into<Value>) -> Self {
        self.with_header("@select_", selection)
    }

    /// Sets what is told of each response.
    #[must_use]
    pub fn with_response_hook(self, hook: impl Fn(&Response) + Send + Sync + 'static) -> Self {
        Self { on_response: Some(Arc::new(hook)), ..self }
    }

    fn headers(&self) -> Object {
        let mut headers = self.headers.clone();
        headers.insert("@time_", self.timeout.as_millis() as u64);
        headers
    }
}

impl<T: Transport> Client<T> {
    /// A client that speaks JSON.
    pub fn new(transport: T) -> Self {
        Self {
            transport: Arc::new(transport),
            headers: Object::new(),
            timeout: DEFAULT_TIMEOUT,
            on_response: None,
            #[cfg(feature = "binary")]
            negotiation: negotiation::Negotiation::default(),
        }
    }

    /// The same client as a plain `Client`, so that the state of an application need not name its transport.
    pub fn boxed(self) -> Client
    where
        T: 'static,
    {
        Client {
            transport: Arc::new(AnyTransport(self.transport)),
            headers: self.headers,
            timeout: self.timeout,
            on_response: self.on_response,
            #[cfg(feature = "binary")]
            negotiation: self.negotiation,
        }
    }

    /// Calls a function such as `fn.getUser`, with no schema and so with no checks.
    ///
    /// # Errors
    ///
    /// Fails if no response comes. An error that the server answers with is a response like any other, unless
    /// a mock has refused a stub or a verification.
    pub async fn call(&self, function: &str, arguments: &Value) -> Result<Response, CallError> {
        let request = Request { function, arguments: &arguments.to_string(), schema: None };
        let response = self.perform(&request).await?.checked()?;
        if MOCK_CHECKS.contains(&function) && response.tag() != "Ok_" {
            return Err(CallError::Mock(response.result().clone()));
        }
        Ok(response)
    }

    async fn perform(&self, request: &Request<'_>) -> Result<Response, CallError> {
        let response = self.round_trip(request).await?;
        self.on_response.iter().for_each(|hook| hook(&response));
        Ok(response)
    }

    async fn round_trip(&self, request: &Request<'_>) -> Result<Response, CallError> {
        #[cfg(feature = "binary")]
        if self.wants_binary() {
            return self.negotiate(request).await;
        }
        Response::from_json(
            &self.send(request.to_json(&Value::from(self.headers()).to_string())).await?,
        )
    }

    async fn send(&self, request: Vec<u8>) -> Result<Vec<u8>, CallError> {
        let (start, mut timer) = (Instant::now(), None);
        let mut response = pin!(self.transport.send(request, self.timeout));
        std::future::poll_fn(|context| match response.as_mut().poll(context) {
            Poll::Ready(Err(_)) if start.elapsed() >= self.timeout => {
                Poll::Ready(Err(CallError::TimedOut(self.timeout)))
            }
            Poll::Ready(outcome) => Poll::Ready(outcome.map_err(CallError::Transport)),
            // A transport that never waits needs no timer, and so no thread for one.
            Poll::Pending => {
                let timer = timer.get_or_insert_with(|| {
                    Delay::new(self.timeout.saturating_sub(start.elapsed()))
                });
                Pin::new(timer).poll(context).map(|()| Err(CallError::TimedOut(self.timeout)))
            }
        })
        .await
    }
}

impl<T: Transport> Connection for Client<T> {
    async fn exchange(
        &self,
        function: Function<'_>,
        arguments: String,
    ) -> Result<Response, CallError> {
        let types = function.arguments();
        self.perform(&Request {
            function: function.name(),
            arguments: &arguments,
            schema: Some(types.schema()),
        })
        .await
    }
}

impl<T> SendsHeaders for Client<T> {
    fn sending(self, name: &str, value: Value) -> Self {
        self.with_header(name, value)
    }
}

impl<T> Clone for Client<T> {
    fn clone(&self) -> Self {
        Self {
            transport: Arc::clone(&self.transport),
            headers: self.headers.clone(),
            timeout: self.timeout,
            on_response: self.on_response.clone(),
            #[cfg(feature = "binary")]
            negotiation: self.negotiation.clone(),
        }
    }
}

/// It leaves out the headers, which may hold credentials.
impl<T> fmt::Debug for Client<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Client").field("timeout", &self.timeout).finish_non_exhaustive()
    }
}

/// Waits for a call on this thread, in a program or a test that has no async runtime.
pub fn block_on<T>(future: impl Future<Output = T>) -> T {
    pollster::block_on(future)
}
