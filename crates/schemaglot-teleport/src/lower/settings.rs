//! What decides the meaning of a definition.

use std::sync::Arc;

use super::Registry;
use crate::Edition;

#[derive(Clone, Debug, Default)]
pub(crate) struct Settings {
    pub(crate) edition: Option<Edition>,
    pub(crate) registry: Arc<Registry>,
}

impl Settings {
    /// Whether every definition that compiles here compiles in `other` too.
    pub(crate) fn is_within(&self, other: &Self) -> bool {
        (other.edition.is_none() || other.edition == self.edition)
            && (self.registry.is_empty() || Arc::ptr_eq(&self.registry, &other.registry))
    }
}
