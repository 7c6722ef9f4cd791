//! The dialect.

use std::path::Path;

use crate::ir::{Code, Conversion, Sources};
use crate::{Dialect, JtdError, Limits, Schema, SchemaError, read, write};

/// The JSON Type Definition dialect. Its entries are the names of the definitions.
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
        Ok(schemaglot_engine::write_basic(schema, write::knows, write::write))
    }

    fn suffixes(&self) -> &[&str] {
        &[".jtd.json"]
    }

    fn codes(&self) -> &[Code] {
        JtdError::CODES
    }
}

/// Compiles a schema.
///
/// # Errors
///
/// Lists what is wrong with it.
pub fn compile(text: &str) -> Result<Schema, SchemaError> {
    Jtd::new().compile_str(text)
}

/// Compiles the schema in a file.
///
/// # Errors
///
/// Says why the file cannot be read, or lists what is wrong with the schema.
pub fn load(path: impl AsRef<Path>) -> Result<Schema, SchemaError> {
    Jtd::new().compile_path(path.as_ref())
}
