//! The caller's own types.

use std::collections::BTreeMap;
use std::fmt;
use std::sync::Arc;

use crate::Context;
use crate::ir::{Refinement, Rejection, Shape, Source};
use crate::value::tree::Json;

type Generic = dyn Fn(&mut Context<'_>, &Json) -> Result<Shape, Rejection> + Send + Sync;
type Resolver = dyn Fn(&str) -> Option<Source> + Send + Sync;

#[derive(Clone)]
pub(crate) enum Type {
    Named(Source),
    Concrete(Source, Arc<dyn Refinement>),
    Generic(Arc<Generic>),
}

/// Types beyond the built-in ones. A later type replaces an earlier one of the same name.
///
/// ```
/// use schemaglot_teleport::ir::Source;
/// use schemaglot_teleport::{Dialect, Registry, Teleport, Validator};
///
/// let registry = Registry::new().with_definition("Tree", Source::new("tree", r#"{"Array": "Tree"}"#));
/// let schema = Teleport::new().with_registry(registry).compile_str(r#""Tree""#)?;
/// assert!(Validator::new(&schema)?.is_valid(b"[[], [[]]]"));
/// # Ok::<(), schemaglot_teleport::SchemaError>(())
/// ```
#[derive(Clone, Default)]
pub struct Registry {
    pub(crate) types: BTreeMap<String, Type>,
    pub(crate) resolver: Option<Arc<Resolver>>,
}

impl Registry {
    /// No types yet.
    pub fn new() -> Self {
        Self::default()
    }

    /// Names a definition, which may refer to itself. The name is also an entry of the schema.
    #[must_use]
    pub fn with_definition(self, name: &str, definition: Source) -> Self {
        self.with(name, Type::Named(definition))
    }

    /// Adds a concrete type: the values of the definition `base` that pass `refinement`, which
    /// may also give them a native form. `base` may be in any edition.
    #[must_use]
    pub fn with_concrete(self, name: &str, base: &str, refinement: impl Refinement) -> Self {
        self.with(name, Type::Concrete(Source::new(name, base), Arc::new(refinement)))
    }

    /// Adds a generic type. `instance` gets the parameter and says what the instance means.
    #[must_use]
    pub fn with_generic(
        self,
        name: &str,
        instance: impl Fn(&mut Context<'_>, &Json) -> Result<Shape, Rejection> + Send + Sync + 'static,
    ) -> Self {
        self.with(name, Type::Generic(Arc::new(instance)))
    }

    /// Asks `resolver` for the definition of any `api.Model` name that is not registered. Where
    /// a schema uses the `Schema` type, those names can come from documents.
    #[must_use]
    pub fn with_resolver(
        self,
        resolver: impl Fn(&str) -> Option<Source> + Send + Sync + 'static,
    ) -> Self {
        Self { resolver: Some(Arc::new(resolver)), ..self }
    }

    fn with(mut self, name: &str, definition: Type) -> Self {
        self.types.insert(name.to_owned(), definition);
        self
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.types.is_empty() && self.resolver.is_none()
    }
}

impl fmt::Debug for Registry {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Registry").field("types", &self.types.keys()).finish_non_exhaustive()
    }
}
