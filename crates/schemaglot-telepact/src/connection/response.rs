//! What a server has answered.

use std::fmt;
use std::sync::OnceLock;

use super::{CallError, StandardError};
use crate::server::envelope::{Arguments, Envelope};
use crate::value::tree::Json;
use crate::{Limits, Value};

/// A server's answer: headers, and a result with its tag. In both, bytes are Base64 text.
#[derive(Clone)]
pub struct Response {
    headers: Value,
    tag: String,
    /// The result. A typed call reads this, and never needs it as a value.
    json: Vec<u8>,
    result: OnceLock<Value>,
}

fn not_a_message() -> CallError {
    CallError::Malformed("it is not an array of headers and one result".to_owned())
}

fn parse(json: &[u8]) -> Result<Value, CallError> {
    let tree =
        Json::parse(json, &Limits::new()).map_err(|it| CallError::Malformed(it.to_string()))?;
    Ok(tree.to_value())
}

impl Response {
    /// Reads a message in JSON as far as its tag.
    ///
    /// # Errors
    ///
    /// Fails unless it is headers and a result. A fault inside the result shows when that is read.
    pub fn from_json(json: &[u8]) -> Result<Self, CallError> {
        let Some(Envelope { headers, function: tag, arguments: Arguments::Json(fields) }) =
            Envelope::of_json(json, usize::MAX, &Limits::new())
        else {
            return Err(parse(json).err().unwrap_or_else(not_a_message));
        };
        let json = [b"{", Value::from(&*tag).to_string().as_bytes(), b":", fields, b"}"].concat();
        Ok(Self { headers, tag: tag.into_owned(), json, result: OnceLock::new() })
    }

    /// The same response, once its result is known to be one well-formed value with a tag.
    ///
    /// # Errors
    ///
    /// Fails if it is not.
    pub fn checked(self) -> Result<Self, CallError> {
        Ok(Self { result: self.parse()?.into(), ..self })
    }

    /// The headers, as an object.
    pub fn headers(&self) -> &Value {
        &self.headers
    }

    /// The result with its tag, such as `{"Ok_": {"id": 1}}`. A malformed one is null.
    pub fn result(&self) -> &Value {
        self.result.get_or_init(|| self.parse().unwrap_or_default())
    }

    /// The tag, such as `Ok_`.
    pub fn tag(&self) -> &str {
        &self.tag
    }

    /// The error, if the tag is one that Telepact supplies and not the API.
    pub fn standard_error(&self) -> Option<StandardError> {
        let tag = Some(self.tag()).filter(|it| it.starts_with("Error") && it.ends_with('_'))?;
        StandardError::of(tag, &self.result()[tag], &self.headers)
    }

    pub(super) fn json(&self) -> &[u8] {
        &self.json
    }

    pub(super) fn parse(&self) -> Result<Value, CallError> {
        let has_one_tag = |it: &Value| it.as_object().is_some_and(|it| it.len() == 1);
        Some(parse(&self.json)?).filter(has_one_tag).ok_or_else(not_a_message)
    }
}

impl PartialEq for Response {
    fn eq(&self, other: &Self) -> bool {
        (&self.headers, self.result()) == (&other.headers, other.result())
    }
}

impl Eq for Response {}

/// It leaves out the headers, which may hold credentials.
impl fmt::Debug for Response {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Response")
            .field("result", &format_args!("{}", self.result()))
            .finish_non_exhaustive()
    }
}
