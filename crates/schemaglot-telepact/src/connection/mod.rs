//! Calling a function with types of your own, over any client.

mod error;

use std::fmt;

use serde::Serialize;
use serde::de::DeserializeOwned;

pub use error::{CallError, Case, StandardError};

use crate::server::result;
use crate::value::Object;
use crate::value::tree::Json;
use crate::{Function, Limits, Value};

/// What carries calls to a server. `Client` of the crate `schemaglot-telepact-sdk` is one, and a
/// generated client takes any.
pub trait Connection: Sync {
    /// Sends valid arguments, given as JSON, and gives whatever the server answers.
    fn exchange(
        &self,
        function: Function<'_>,
        arguments: String,
    ) -> impl Future<Output = Result<Response, CallError>> + Send;
}

impl<C: Connection> Connection for &C {
    fn exchange(
        &self,
        function: Function<'_>,
        arguments: String,
    ) -> impl Future<Output = Result<Response, CallError>> + Send {
        C::exchange(self, function, arguments)
    }
}

/// A server's answer: headers, and a result with its tag. In both, bytes are Base64 text.
#[derive(Clone, PartialEq, Eq)]
pub struct Response {
    headers: Value,
    result: Value,
}

impl Response {
    /// Reads a message in JSON.
    ///
    /// # Errors
    ///
    /// Fails unless it is headers and one result.
    pub fn from_json(json: &[u8]) -> Result<Self, CallError> {
        let message =
            Json::parse(json, &Limits::new()).map_err(|it| CallError::Malformed(it.to_string()))?;
        match message.as_array() {
            Some([headers, result])
                if headers.as_object().is_some()
                    && result.as_object().is_some_and(|it| it.len() == 1) =>
            {
                Ok(Self { headers: headers.to_value(), result: result.to_value() })
            }
            _ => {
                Err(CallError::Malformed("it is not an array of headers and one result".to_owned()))
            }
        }
    }

    /// The headers, as an object.
    pub fn headers(&self) -> &Value {
        &self.headers
    }

    /// The result with its tag, such as `{"Ok_": {"id": 1}}`.
    pub fn result(&self) -> &Value {
        &self.result
    }

    /// The tag, such as `Ok_`.
    pub fn tag(&self) -> &str {
        self.result.as_object().and_then(|it| it.first()).map_or("", |it| &it.0)
    }

    /// The error, if the tag is one that Telepact supplies and not the API.
    pub fn standard_error(&self) -> Option<StandardError> {
        StandardError::of(self.tag(), &self.result[self.tag()], &self.headers)
    }
}

/// It leaves out the headers, which may hold credentials.
impl fmt::Debug for Response {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Response")
            .field("result", &format_args!("{}", self.result))
            .finish_non_exhaustive()
    }
}

impl<'a> Function<'a> {
    /// Calls it. The input is checked before it is sent, and the result before it is read.
    ///
    /// # Errors
    ///
    /// Fails as the connection does, as [`read_response`](Self::read_response) does, or if the input is invalid.
    pub fn call<'c, Output: DeserializeOwned, C: Connection, Input: Serialize>(
        self,
        connection: &'c C,
        input: &Input,
    ) -> impl Future<Output = Result<Output, CallError>> + Send + use<'a, 'c, Output, C, Input>
    {
        let arguments = self.arguments().serialize(input).map_err(CallError::InvalidInput);
        async move { self.read_response(&connection.exchange(self, arguments?).await?) }
    }

    /// Reads the result of a response into a type of yours. Fields that the schema lacks are dropped,
    /// since a newer server may add some.
    ///
    /// # Errors
    ///
    /// Fails on a [`StandardError`], and on a result that breaks the schema or does not fit the type.
    pub fn read_response<Output: DeserializeOwned>(
        &self,
        response: &Response,
    ) -> Result<Output, CallError> {
        if let Some(error) = response.standard_error() {
            return Err(CallError::Standard(error));
        }
        let (validator, mut known) = (self.result(), response.result.clone());
        result::select(validator.schema(), &mut known, &Object::new().into());
        validator.deserialize(known.to_string().as_bytes()).map_err(CallError::InvalidResult)
    }
}

/// The first key of a compact JSON object, as it is written.
pub(crate) fn tag_of(json: &str) -> &str {
    json.strip_prefix("{\"").and_then(|it| it.split('"').next()).unwrap_or_default()
}
