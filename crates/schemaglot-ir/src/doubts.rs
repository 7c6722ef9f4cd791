//! Schemas that are legal, and that no document should be checked against.

use crate::{Diagnostic, Schema, SchemaError};

impl Schema {
    /// Makes it a *collection*: its file has named definitions and no rule for a document.
    ///
    /// `refusal` says how to choose one of them. If that is a [doubt](Diagnostic::doubt), a user who
    /// names the dialect may still check documents against the root.
    #[must_use]
    pub fn into_collection(mut self, refusal: Diagnostic) -> Self {
        self.graph_mut().lack_of_root = Some(refusal);
        self
    }

    fn lack_of_root(&self) -> Option<&Diagnostic> {
        self.graph().lack_of_root.as_ref().filter(|_| self.root() == self.graph().first_root)
    }

    /// Whether it stands for a file of definitions, as an API description does until one is chosen.
    pub fn is_collection(&self) -> bool {
        self.lack_of_root().is_some()
    }

    /// Whether it is only a [gate](Self::gate), which compiles types as documents need them. A tool that reads the
    /// graph asks for [`with_definitions`](Self::with_definitions) first.
    pub fn is_deferred(&self) -> bool {
        self.gate() == Some(self.root())
    }

    /// Each definition of a collection as an [entry](Self::entries). Any other schema stays as it is.
    ///
    /// # Errors
    ///
    /// Lists what is wrong with the definitions, which a collection need not have compiled yet.
    pub fn with_definitions(&self) -> Result<Self, SchemaError> {
        match self.dialect().filter(|_| self.is_collection() || self.is_deferred()) {
            Some(dialect) => dialect.compile_definitions(self),
            None => Ok(self.clone()),
        }
    }

    /// Refuses a schema that almost surely checks less than was meant, such as a file of definitions
    /// or one with a mistyped keyword. To name its dialect is to take it at its word.
    ///
    /// # Errors
    ///
    /// Says what was probably meant.
    pub fn check_doubts(&self) -> Result<(), SchemaError> {
        let is_detected = self.provenance().is_some_and(|it| it.is_detected());
        let doubts = self.warnings().iter().filter(|it| it.is_doubt()).chain(self.lack_of_root());
        let refusals = doubts.filter(|it| is_detected || !it.is_doubt());
        SchemaError::deny(&Vec::from_iter(refusals.cloned()))
    }

    /// The same schema taken at its word, for a tool that checks values against its parts.
    #[must_use]
    pub fn as_written(&self) -> Self {
        let mut trusted = self.clone();
        if self.check_doubts().is_err() {
            let graph = trusted.graph_mut();
            graph.lack_of_root = None;
            graph.warnings.retain(|it| !it.is_doubt());
        }
        trusted
    }
}
