//! Calling a function with types of your own, over any client.

mod error;
mod response;

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

pub use error::{CallError, Case, StandardError};
pub use response::Response;

use crate::server::result;
use crate::value::Object;
use crate::value::text::Escaped;
use crate::{Error, Function, Mismatch, Validator, Value};

/// The generated input of one function. It tells a client or a mock which function is meant.
pub trait Arguments: Serialize {
    /// The results of that function.
    type Output: Serialize + DeserializeOwned;

    /// The function.
    fn function() -> Function<'static>;
}

/// A [`Connection`] that can add a header to all its requests.
pub trait SendsHeaders {
    /// The same connection, with this header.
    #[must_use]
    fn sending(self, name: &str, value: Value) -> Self;
}

/// A value of a union, or an error, whose tag a newer server has added. It cannot be sent back.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[non_exhaustive]
pub struct UnknownTag {
    /// The tag.
    pub tag: String,
    /// Its fields, as an object.
    pub fields: Value,
}

impl std::fmt::Display for UnknownTag {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        Escaped(&format!("{} {}", self.tag, self.fields)).fmt(f)
    }
}

impl UnknownTag {
    /// What serde calls the variant of a generated enum that holds one. No real tag is spelt so.
    pub const VARIANT: &str = "?";
}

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
        let response = self.send(connection, input);
        async move { self.read_response(&response.await?) }
    }

    /// As [`call`](Self::call), but it leaves the response to be read.
    ///
    /// # Errors
    ///
    /// Fails as the connection does, or if the input is invalid.
    pub fn send<'c, C: Connection, Input: Serialize>(
        self,
        connection: &'c C,
        input: &Input,
    ) -> impl Future<Output = Result<Response, CallError>> + Send + use<'a, 'c, C, Input> {
        let arguments = self.arguments().serialize(input).map_err(CallError::InvalidInput);
        async move { connection.exchange(self, arguments?).await }
    }

    /// Reads the result of a response into a type of yours. A newer server may send more than the
    /// schema has. Its new fields are dropped, and a new tag is read as an [`UnknownTag`].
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
        let validator = self.result();
        match validator.deserialize(response.json()) {
            Err(Error::Invalid(_)) => {
                read_newer(&validator, response.parse()?).map_err(CallError::InvalidResult)
            }
            outcome => outcome.map_err(CallError::InvalidResult),
        }
    }

    /// As [`read_response`](Self::read_response), for its headers.
    ///
    /// # Errors
    ///
    /// Fails if they break the schema, or do not fit the type.
    pub fn read_headers<Headers: DeserializeOwned>(
        &self,
        response: &Response,
    ) -> Result<Headers, CallError> {
        read_newer(&self.response_headers(), response.headers().clone())
            .map_err(CallError::InvalidResult)
    }
}

fn read_newer<Output: DeserializeOwned>(
    validator: &Validator,
    mut result: Value,
) -> Result<Output, Error> {
    result::select(validator.schema(), &mut result, &Object::new().into());
    let validator = validator.clone().with_limits(validator.limits().with_max_errors(usize::MAX));
    let report = match validator.deserialize(result.to_string().as_bytes()) {
        Err(Error::Invalid(report)) => report,
        outcome => return outcome,
    };
    for violation in &report {
        let pointer = violation.pointer().to_string();
        let union = pointer.rsplit_once('/').and_then(|it| result.pointer_mut(it.0));
        let (Some(Mismatch::UnknownTag { found, .. }), Some(union)) = (violation.mismatch(), union)
        else {
            return Err(report.into());
        };
        let fields = union.get_mut(found).map(Value::take).unwrap_or_default();
        let unknown = Value::object([("tag", Value::from(&**found)), ("fields", fields)]);
        *union = Value::object([(UnknownTag::VARIANT, unknown)]);
    }
    // A type with no variant for it is told what the schema says.
    result.to_serde().map_err(|_| report.into())
}

/// The first key of a compact JSON object, as it is written.
pub(crate) fn tag_of(json: &str) -> &str {
    json.strip_prefix("{\"").and_then(|it| it.split('"').next()).unwrap_or_default()
}
