//! The calls and the named types of a schema that describes an API.

use std::fmt;
use std::sync::Arc;

use crate::{Exchange, NodeId, Refinement};

/// One call of an API: what a client sends and what it gets back.
#[derive(Clone)]
pub struct Operation {
    name: Box<str>,
    request: NodeId,
    response: NodeId,
    check: Option<(Box<str>, Arc<dyn Refinement>)>,
    needs_credentials: bool,
    exchange: Option<Arc<Exchange>>,
    pub(crate) is_built_in: bool,
}

impl Operation {
    /// The operation called `name`.
    pub fn new(name: &str, request: NodeId, response: NodeId) -> Self {
        Self {
            name: name.into(),
            request,
            response,
            check: None,
            needs_credentials: false,
            exchange: None,
            is_built_in: false,
        }
    }

    /// Adds a named check on requests that few clients depend on. A comparison only warns if the
    /// old one does not [imply](Refinement::implies) the new.
    #[must_use]
    pub fn with_check(self, name: &str, check: Arc<dyn Refinement>) -> Self {
        Self { check: Some((name.into(), check)), ..self }
    }

    /// Sets whether the server refuses a caller who has no credentials.
    #[must_use]
    pub fn with_credentials(self, needs_credentials: bool) -> Self {
        Self { needs_credentials, ..self }
    }

    /// Makes it an operation over HTTP. A comparison then goes by these parts, and not by the two types.
    #[must_use]
    pub fn with_exchange(self, exchange: Exchange) -> Self {
        Self { exchange: Some(exchange.into()), ..self }
    }

    /// Its parts, if it goes over HTTP.
    pub fn exchange(&self) -> Option<&Exchange> {
        self.exchange.as_deref()
    }

    /// Sets whether the dialect supplies it, and not the schema's author.
    #[must_use]
    pub fn with_built_in(self, is_built_in: bool) -> Self {
        Self { is_built_in, ..self }
    }

    /// Whether the server refuses a caller who has no credentials.
    pub fn needs_credentials(&self) -> bool {
        self.needs_credentials
    }

    /// The name.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The type of a whole request.
    pub fn request(&self) -> NodeId {
        self.request
    }

    /// The type of a whole response.
    pub fn response(&self) -> NodeId {
        self.response
    }

    /// The further check on requests, and its name.
    pub fn check(&self) -> Option<(&str, &dyn Refinement)> {
        self.check.as_ref().map(|(name, check)| (&**name, &**check))
    }
}

impl fmt::Debug for Operation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Operation").field("name", &self.name).finish_non_exhaustive()
    }
}

/// A type that an API defines by name. If no operation uses it, it is compared by that name.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Declaration {
    name: Box<str>,
    node: NodeId,
    is_built_in: bool,
}

impl Declaration {
    /// The type called `name`.
    pub fn new(name: &str, node: NodeId) -> Self {
        Self { name: name.into(), node, is_built_in: false }
    }

    /// Sets whether the dialect supplies it, and not the schema's author.
    #[must_use]
    pub fn with_built_in(self, is_built_in: bool) -> Self {
        Self { is_built_in, ..self }
    }

    /// The name.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The type.
    pub fn node(&self) -> NodeId {
        self.node
    }

    /// Whether the dialect supplies it.
    pub fn is_built_in(&self) -> bool {
        self.is_built_in
    }
}
