//! The dialect: the phases of the compiler, put together.

use std::path::Path;

use crate::ir::{Code, Conversion, Findings, Language, Sources};
use crate::{
    Dialect, Limits, MedeaError, Schema, SchemaError, check, lower, overlap, syntax, write,
};

/// The Medea dialect.
///
/// It also writes a schema of any other dialect:
///
/// ```
/// use schemaglot_medea::ir::{Builder, List, Shape};
/// use schemaglot_medea::{Dialect, Medea, Validator};
///
/// let mut builder = Builder::new();
/// let flag = builder.add(Shape::BOOLEAN);
/// let flags = builder.add(List::new(flag));
/// let conversion = Medea::new().write(&builder.finish(flags)?)?;
/// assert!(conversion.text().contains("$element-type"));
///
/// let again = Medea::new().compile_str(conversion.text())?;
/// assert!(Validator::new(&again)?.is_valid(b"[true]"));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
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
        Ok(crate::ir::write_basic(schema, |_| false, write::write))
    }

    fn suffixes(&self) -> &[&str] {
        &[".medea"]
    }

    fn recognizes(&self, text: &[u8]) -> bool {
        // With a colon, it is a key of YAML.
        text.strip_prefix(b"$schema").is_some_and(|rest| !rest.trim_ascii_start().starts_with(b":"))
    }

    fn language(&self) -> Option<&dyn Language> {
        Some(self)
    }

    fn codes(&self) -> &[Code] {
        MedeaError::CODES
    }
}

/// Compiles a schema graph. Its root is `$start`, and every schema in it is an entry.
///
/// ```
/// use schemaglot_medea::{Validator, compile};
///
/// let validator = Validator::new(&compile("$schema $start\n    $type\n        $number\n")?)?;
/// assert!(validator.is_valid(b"1.5") && !validator.is_valid(b"null"));
/// assert!(compile("$schema other\n").is_err());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
///
/// Lists what is wrong with it.
pub fn compile(text: &str) -> Result<Schema, SchemaError> {
    Medea::new().compile_str(text)
}

/// Compiles a schema graph file.
///
/// ```
/// let folder = tempfile::tempdir()?;
/// let path = folder.path().join("number.medea");
/// std::fs::write(&path, "$schema $start\n    $type\n        $number\n")?;
///
/// let schema = schemaglot_medea::load(&path)?;
/// assert!(schemaglot_medea::Validator::new(&schema)?.is_valid(b"1.5"));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
///
/// Says why the file cannot be read, or lists what is wrong with it.
pub fn load(path: impl AsRef<Path>) -> Result<Schema, SchemaError> {
    Medea::new().compile_path(path.as_ref())
}
