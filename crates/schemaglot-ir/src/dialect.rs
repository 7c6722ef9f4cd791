//! What a schema language implements.

use std::fmt::Debug;
use std::path::Path;
use std::sync::Arc;

use schemaglot_value::{Code, Limits};

use crate::{CommonError, Conversion, Diagnostic, Schema, SchemaError, Source, Sources};

/// A schema language. Only [`id`](Self::id) and [`compile`](Self::compile) are required.
///
/// ```
/// use schemaglot_ir::{Builder, Dialect, Limits, Schema, SchemaError, Shape, Sources};
///
/// /// A language in which every schema means "anything".
/// #[derive(Debug)]
/// struct Anything;
///
/// impl Dialect for Anything {
///     fn id(&self) -> &str {
///         "anything"
///     }
///
///     fn compile(&self, _: &Sources, _: &Limits) -> Result<Schema, SchemaError> {
///         let mut builder = Builder::new();
///         let root = builder.add(Shape::Any);
///         builder.finish(root)
///     }
/// }
///
/// let schema = Anything.compile_str("")?;
/// assert_eq!(schema.describe(schema.root()), "any value");
/// # Ok::<(), SchemaError>(())
/// ```
pub trait Dialect: Debug + Send + Sync {
    /// The name that `--dialect` and `--to` know it by.
    fn id(&self) -> &str;

    /// Compiles a schema, with its default entry as the root.
    ///
    /// # Errors
    ///
    /// Lists what is wrong with the schema.
    fn compile(&self, sources: &Sources, limits: &Limits) -> Result<Schema, SchemaError>;

    /// Compiles a schema from a string, within the default limits.
    ///
    /// # Errors
    ///
    /// Lists what is wrong with the schema.
    fn compile_str(&self, text: &str) -> Result<Schema, SchemaError> {
        let sources = Source::new("<schema>", text).into();
        Ok(self.compile(&sources, &Limits::new())?.with_provenance(self.id(), &sources, None))
    }

    /// Compiles the schema in a file or a directory, within the default limits.
    ///
    /// # Errors
    ///
    /// Says why it cannot be read, or lists what is wrong with the schema.
    fn compile_path(&self, path: &Path) -> Result<Schema, SchemaError> {
        let sources = Sources::read(path, &Limits::new())?;
        Ok(self.compile(&sources, &Limits::new())?.with_provenance(self.id(), &sources, None))
    }

    /// Makes the type called `name` the root of a schema that this dialect compiled.
    ///
    /// # Errors
    ///
    /// Fails if there is no such type.
    fn entry(&self, schema: &Schema, name: &str) -> Result<Schema, SchemaError> {
        schema.entry(name)
    }

    /// Compiles a schema with the type called `name` as its root. By default that is
    /// [`compile`](Self::compile) and then [`entry`](Self::entry).
    ///
    /// # Errors
    ///
    /// Fails as either of those does.
    fn compile_entry(
        &self,
        sources: &Sources,
        limits: &Limits,
        name: &str,
    ) -> Result<Schema, SchemaError> {
        self.entry(&self.compile(sources, limits)?, name)
    }

    /// Writes a schema of any dialect in this one. The result must accept every document that
    /// `schema` does, and must warn wherever it accepts more.
    ///
    /// # Errors
    ///
    /// Fails if the dialect has no writer.
    fn write(&self, schema: &Schema) -> Result<Conversion, SchemaError> {
        let _ = schema;
        Err(Diagnostic::error(CommonError::UnwritableDialect(self.id().into())).into())
    }

    /// The endings of the names of its files, such as `.medea`.
    fn suffixes(&self) -> &[&str] {
        &[]
    }

    /// Whether a file that no dialect's suffix fits looks like one of its own. The text comes
    /// without any byte-order mark or leading white space.
    fn recognizes(&self, text: &[u8]) -> bool {
        let _ = text;
        false
    }

    /// Whether a schema may be a directory of files.
    fn reads_directories(&self) -> bool {
        false
    }

    /// Whether its specification insists on UTF-8, so that no tool may transcode a file for it.
    fn requires_utf8(&self) -> bool {
        false
    }

    /// Itself under each of its other ids, such as those of its editions, with the same settings.
    /// A loader that is given this dialect uses those too, so that no id escapes the settings.
    fn variants(&self) -> Vec<Arc<dyn Dialect>> {
        Vec::new()
    }

    /// The codes of its own errors and warnings.
    fn codes(&self) -> &[Code] {
        &[]
    }
}
