//! The dialect: the phases of the compiler, put together.

use std::path::Path;

use crate::ir::{Code, Conversion, Findings, Sources};
use crate::{
    Dialect, Limits, MedeaError, Schema, SchemaError, check, lower, overlap, syntax, write,
};

/// The Medea dialect.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Medea {}

impl Medea {
    /// The dialect, which has no settings.
    pub fn new() -> Self {
        Self::default()
    }
}

impl Dialect for Medea {
    fn id(&self) -> &str {
        "medea"
    }

    fn compile(&self, sources: &Sources, limits: &Limits) -> Result<Schema, SchemaError> {
        sources.check_size(limits)?;
        let mut findings = Findings::new(limits);
        let schemata = syntax::parse(sources.single()?, &mut findings);
        findings.check()?;
        let names = check::check(&schemata, &mut findings);
        findings.check()?;
        let (schema, claims) = lower::lower(&schemata, &names)?;
        overlap::check(&schema, &claims, &mut findings);
        Ok(schema.with_warnings(findings.finish()?))
    }

    fn write(&self, schema: &Schema) -> Result<Conversion, SchemaError> {
        Ok(schemaglot_engine::write_basic(schema, |_| false, write::write))
    }

    fn suffixes(&self) -> &[&str] {
        &[".medea"]
    }

    fn recognizes(&self, text: &[u8]) -> bool {
        text.starts_with(b"$schema")
    }

    fn requires_utf8(&self) -> bool {
        true
    }

    fn codes(&self) -> &[Code] {
        MedeaError::CODES
    }
}

/// Compiles a schema graph. Its root is `$start`, and every schema in it is an entry.
///
/// # Errors
///
/// Lists what is wrong with it.
pub fn compile(text: &str) -> Result<Schema, SchemaError> {
    Medea::new().compile_str(text)
}

/// Compiles a schema graph file.
///
/// # Errors
///
/// Says why the file cannot be read, or lists what is wrong with it.
pub fn load(path: impl AsRef<Path>) -> Result<Schema, SchemaError> {
    Medea::new().compile_path(path.as_ref())
}
