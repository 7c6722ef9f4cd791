//! Why a call gave none of its function's own results.

use std::fmt;
use std::time::Duration;

use crate::value::text::Escaped;
use crate::value::{Pointer, Step};
use crate::{Error, HandlerError, Value};

/// Why a call gave none of the results that its function declares.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum CallError {
    /// The input breaks the schema, so nothing was sent.
    #[error("the input is invalid: {0}")]
    InvalidInput(Error),
    /// The request or its response got lost. The server may have acted on it.
    #[error("the transport failed: {0}")]
    Transport(HandlerError),
    /// No response came within this time. The server may have acted on the request.
    #[error("no response came within {0:?}")]
    TimedOut(Duration),
    /// What came back is no Telepact message.
    #[error("the response is no Telepact message: {0}")]
    Malformed(String),
    /// The server answered with one of Telepact's own errors.
    #[error(transparent)]
    Standard(StandardError),
    /// The result breaks the schema, or does not fit its type.
    #[error("the result is invalid: {0}")]
    InvalidResult(Error),
    /// A mock has refused a stub, or a verification has failed. It holds the mock's answer.
    #[error("the mock says {}", Escaped(&.0.to_string()))]
    Mock(Value),
}

/// An error that any function can give. The two errors of authentication are not among them, since
/// an API declares those by having `union.Auth_`.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum StandardError {
    /// `ErrorUnknown_`, with the id that the server's log has for it.
    #[error("the server failed, as case {}", Escaped(.0))]
    Unknown(String),
    /// `ErrorInvalidRequestHeaders_`.
    #[error("the server refused the request's headers: {}", list(.0))]
    InvalidRequestHeaders(Vec<Case>),
    /// `ErrorInvalidRequestBody_`.
    #[error("the server refused the request: {}", list(.0))]
    InvalidRequestBody(Vec<Case>),
    /// `ErrorInvalidResponseHeaders_`.
    #[error("the server's own headers break its schema: {}", list(.0))]
    InvalidResponseHeaders(Vec<Case>),
    /// `ErrorInvalidResponseBody_`.
    #[error("the server's own result breaks its schema: {}", list(.0))]
    InvalidResponseBody(Vec<Case>),
    /// `ErrorParseFailure_`.
    #[error("the server could not parse the request: {}", Escaped(&[&reasons[..], warnings].concat().join("; ")))]
    #[non_exhaustive]
    ParseFailure {
        /// The tags of its reasons.
        reasons: Vec<String>,
        /// The texts in the header `@warn_`, which name any limit that the request is over.
        warnings: Vec<String>,
    },
    /// `ErrorNoMatchingStub_`, from a mock.
    #[error("the mock has no stub for this call")]
    NoMatchingStub,
}

/// One fault that a server has found in a message.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Case {
    path: Pointer,
    reason: Value,
}

impl Case {
    /// Where it is, from the headers or the body down.
    pub fn path(&self) -> &Pointer {
        &self.path
    }

    /// What is wrong, such as `{"RequiredObjectKeyMissing": {"key": "id"}}`.
    pub fn reason(&self) -> &Value {
        &self.reason
    }

    fn of(case: &Value) -> Self {
        let step = |it: &Value| match it.as_number().and_then(|it| it.to_u64()) {
            Some(index) => Step::Index(index as usize),
            None => Step::from(it.as_str().unwrap_or_default()),
        };
        Self { path: elements(&case["path"]).map(step).collect(), reason: case["reason"].clone() }
    }
}

impl fmt::Display for Case {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        Escaped(&format!("{} at {}", self.reason, self.path)).fmt(f)
    }
}

impl StandardError {
    pub(super) fn of(tag: &str, fields: &Value, headers: &Value) -> Option<Self> {
        let cases = || elements(&fields["cases"]).map(Case::of).collect();
        Some(match tag {
            "ErrorUnknown_" => {
                Self::Unknown(fields["caseId"].as_str().unwrap_or_default().to_owned())
            }
            "ErrorInvalidRequestHeaders_" => Self::InvalidRequestHeaders(cases()),
            "ErrorInvalidRequestBody_" => Self::InvalidRequestBody(cases()),
            "ErrorInvalidResponseHeaders_" => Self::InvalidResponseHeaders(cases()),
            "ErrorInvalidResponseBody_" => Self::InvalidResponseBody(cases()),
            "ErrorParseFailure_" => {
                let reasons = elements(&fields["reasons"])
                    .filter_map(|it| Some(it.as_object()?.first()?.0.clone()));
                let warnings =
                    elements(&headers["@warn_"]).filter_map(|it| it.as_str().map(str::to_owned));
                Self::ParseFailure { reasons: reasons.collect(), warnings: warnings.collect() }
            }
            "ErrorNoMatchingStub_" => Self::NoMatchingStub,
            _ => return None,
        })
    }
}

fn elements(list: &Value) -> impl Iterator<Item = &Value> {
    list.as_array().into_iter().flatten()
}

fn list(cases: &[Case]) -> String {
    Vec::from_iter(cases.iter().map(Case::to_string)).join("; ")
}
