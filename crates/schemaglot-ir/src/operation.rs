//! The calls of a schema that describes an API.

use std::fmt;
use std::sync::Arc;

use crate::{NodeId, Refinement};

/// One call of an API: what a client sends and what it gets back.
#[derive(Clone)]
pub struct Operation {
    name: Box<str>,
    request: NodeId,
    response: NodeId,
    check: Option<(Box<str>, Arc<dyn Refinement>)>,
}

impl Operation {
    /// The operation called `name`.
    pub fn new(name: &str, request: NodeId, response: NodeId) -> Self {
        Self { name: name.into(), request, response, check: None }
    }

    /// Adds a named check on requests that few clients depend on. A comparison only warns if the
    /// old one does not [imply](Refinement::implies) the new.
    #[must_use]
    pub fn with_check(self, name: &str, check: Arc<dyn Refinement>) -> Self {
        Self { check: Some((name.into(), check)), ..self }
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
