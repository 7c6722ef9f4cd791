//! What the hooks on requests and responses are told.

use std::fmt;

use crate::Value;
use crate::connection::tag_of;
use crate::value::Object;

/// A request whose headers and function have been read. Nothing has been checked yet.
#[derive(Clone, Copy)]
pub struct Incoming<'a> {
    pub(super) function: &'a str,
    pub(super) headers: &'a Value,
    pub(super) size: usize,
}

impl<'a> Incoming<'a> {
    /// The name of the function, which the API may not have.
    pub fn function(&self) -> &'a str {
        self.function
    }

    /// The headers, as an object. They may hold credentials.
    pub fn headers(&self) -> &'a Value {
        self.headers
    }

    /// The size of the whole request in bytes.
    pub fn size(&self) -> usize {
        self.size
    }
}

/// It leaves out the headers, which may hold credentials.
impl fmt::Debug for Incoming<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Incoming").field("function", &self.function).finish_non_exhaustive()
    }
}

/// A response that is about to be sent, whether a handler gave it or the server itself.
#[derive(Clone, Copy, Debug)]
pub struct Outgoing<'a> {
    pub(super) function: Option<&'a str>,
    pub(super) headers: &'a Object,
    pub(super) result: &'a str,
}

impl<'a> Outgoing<'a> {
    /// The function that was asked for, unless the request was too malformed to tell.
    pub fn function(&self) -> Option<&'a str> {
        self.function
    }

    /// The headers, without those that the encoding adds.
    pub fn headers(&self) -> &'a Object {
        self.headers
    }

    /// The tag of the result, such as `Ok_` or `ErrorUnknown_`.
    pub fn tag(&self) -> &'a str {
        tag_of(self.result)
    }

    /// The result as JSON.
    pub fn json(&self) -> &'a str {
        self.result
    }
}
