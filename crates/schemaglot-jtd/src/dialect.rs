//! The dialect.

use std::path::Path;

use crate::ir::{Code, Conversion, Language, Sources};
use crate::{Dialect, JtdError, Limits, Schema, SchemaError, read, write};

/// The JSON Type Definition dialect. Its entries are the names of the definitions.
///
/// It also writes a schema of any other dialect:
///
/// ```
/// use schemaglot_jtd::ir::{Builder, List, Shape};
/// use schemaglot_jtd::{Dialect, Jtd, Validator};
///
/// let mut builder = Builder::new();
/// let flag = builder.add(Shape::BOOLEAN);
/// let flags = builder.add(List::new(flag));
/// let conversion = Jtd::new().write(&builder.finish(flags)?)?;
/// assert!(conversion.text().contains("elements"));
///
/// let again = Jtd::new().compile_str(conversion.text())?;
/// assert!(Validator::new(&again)?.is_valid(b"[true]"));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Jtd;

impl Jtd {
    /// The dialect with its default settings.
    pub fn new() -> Self {
        Self
    }
}

impl Dialect for Jtd {
    fn id(&self) -> &str {
        "jtd"
    }

    fn compile(&self, sources: &Sources, limits: &Limits) -> Result<Schema, SchemaError> {
        sources.check_size(limits)?;
        read::schema(sources.single()?, limits)
    }

    fn write(&self, schema: &Schema) -> Result<Conversion, SchemaError> {
        Ok(crate::ir::write_basic(schema, write::knows, write::write))
    }

    fn suffixes(&self) -> &[&str] {
        &[".jtd.json", ".jtd.yaml", ".jtd.yml"]
    }

    fn language(&self) -> Option<&dyn Language> {
        Some(self)
    }

    fn codes(&self) -> &[Code] {
        JtdError::CODES
    }
}

/// Compiles a schema.
///
/// ```
/// use schemaglot_jtd::{Validator, compile};
///
/// let validator = Validator::new(&compile(r#"{"values": {"type": "uint8"}}"#)?)?;
/// assert!(validator.is_valid(br#"{"a": 1}"#) && !validator.is_valid(br#"{"a": 256}"#));
/// assert!(compile(r#"{"type": "byte"}"#).is_err());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
///
/// Lists what is wrong with it.
pub fn compile(text: &str) -> Result<Schema, SchemaError> {
    Jtd::new().compile_str(text)
}

/// Compiles the schema in a file.
///
/// ```
/// let folder = tempfile::tempdir()?;
/// let path = folder.path().join("counts.jtd.json");
/// std::fs::write(&path, r#"{"values": {"type": "uint8"}}"#)?;
///
/// let schema = schemaglot_jtd::load(&path)?;
/// assert!(schemaglot_jtd::Validator::new(&schema)?.is_valid(br#"{"a": 1}"#));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
///
/// Says why the file cannot be read, or lists what is wrong with the schema.
pub fn load(path: impl AsRef<Path>) -> Result<Schema, SchemaError> {
    Jtd::new().compile_path(path.as_ref())
}
