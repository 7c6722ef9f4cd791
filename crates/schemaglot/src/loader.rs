//! Choosing a dialect, and loading and converting through it.

use std::collections::HashSet;
use std::path::Path;
use std::sync::Arc;

use crate::analysis::{ChangeKind, SampleError};
use crate::ir::{Code, CommonError, Conversion, Source, Sources};
use crate::value::text::{did_you_mean, quote};
use crate::value::{Encoding, SyntaxError};
use crate::{Diagnostic, Dialect, Limits, LoadError, Mismatch, Schema, SchemaError};

const JSON_SCHEMA: &str = "json-schema";

/// Compiles a file, or a Telepact directory. The dialect comes from the name, or else the content.
///
/// # Errors
///
/// Says why the file cannot be read, or lists what is wrong with the schema.
pub fn load(path: impl AsRef<Path>) -> Result<Schema, SchemaError> {
    Loader::new().load(path)
}

/// Compiles a text. The dialect comes from its content.
///
/// # Errors
///
/// Lists what is wrong with the schema.
pub fn compile(text: &str) -> Result<Schema, SchemaError> {
    Loader::new().compile(&Source::new("<schema>", text).into())
}

fn is_json_schema(text: &[u8]) -> bool {
    let start = String::from_utf8_lossy(&text[..text.len().min(512)]);
    start.starts_with('{') && start.contains("\"$schema\"") && start.contains("json-schema.org")
}

/// A set of dialects, and the settings for loading a schema.
///
/// ```
/// # #[cfg(feature = "telepact")] {
/// use schemaglot::Loader;
/// use schemaglot::ir::Source;
///
/// let source = Source::new("points", r#"[{"struct.Point": {"x": "integer"}}]"#);
/// let loader = Loader::new().with_dialect("telepact-2026").with_entry("struct.Point");
/// let point = loader.compile(&source.into())?;
/// assert!(loader.convert(&point, "json-schema")?.text().contains("minimum"));
/// # }
/// # Ok::<(), schemaglot::SchemaError>(())
/// ```
#[derive(Clone, Debug)]
pub struct Loader {
    /// Detection asks them in this order.
    dialects: Vec<Arc<dyn Dialect>>,
    dialect: Option<String>,
    entry: Option<String>,
    limits: Limits,
    is_strict: bool,
}

impl Default for Loader {
    fn default() -> Self {
        let dialects: Vec<Arc<dyn Dialect>> = vec![
            #[cfg(feature = "teleport")]
            Arc::new(crate::teleport::Teleport::new()),
            #[cfg(feature = "teleport")]
            Arc::new(
                crate::teleport::Teleport::new().with_edition(crate::teleport::Edition::V2013),
            ),
            #[cfg(feature = "teleport")]
            Arc::new(
                crate::teleport::Teleport::new().with_edition(crate::teleport::Edition::V2016),
            ),
            #[cfg(feature = "telepact")]
            Arc::new(crate::telepact::Telepact::new()),
            #[cfg(feature = "telepact")]
            Arc::new(
                crate::telepact::Telepact::new().with_edition(crate::telepact::Edition::V2025),
            ),
            #[cfg(feature = "telepact")]
            Arc::new(
                crate::telepact::Telepact::new().with_edition(crate::telepact::Edition::V2026),
            ),
            #[cfg(feature = "medea")]
            Arc::new(crate::medea::Medea::new()),
            #[cfg(feature = "jtd")]
            Arc::new(crate::jtd::Jtd::new()),
        ];
        Self { dialects, dialect: None, entry: None, limits: Limits::new(), is_strict: false }
    }
}

impl Loader {
    /// The built-in dialects, detection, and the default entry and limits.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds a dialect, which detection then asks first. If one has the same id, it takes that
    /// one's place: that is how to give Teleport a registry.
    #[must_use]
    pub fn register(mut self, dialect: impl Dialect + 'static) -> Self {
        match self.dialects.iter_mut().find(|known| known.id() == dialect.id()) {
            Some(known) => *known = Arc::new(dialect),
            None => self.dialects.insert(0, Arc::new(dialect)),
        }
        self
    }

    /// Reads every schema in the dialect with this id, such as `telepact-2026`.
    #[must_use]
    pub fn with_dialect(self, id: &str) -> Self {
        Self { dialect: Some(id.to_owned()), ..self }
    }

    /// Makes this entry the root. What can be named depends on the dialect.
    #[must_use]
    pub fn with_entry(self, name: &str) -> Self {
        Self { entry: Some(name.to_owned()), ..self }
    }

    /// Sets the limits for schemas. A [`Validator`](crate::Validator) has its own for documents.
    #[must_use]
    pub fn with_limits(self, limits: Limits) -> Self {
        Self { limits, ..self }
    }

    /// Makes warnings errors, in loading and in converting.
    #[must_use]
    pub fn with_strict(self, is_strict: bool) -> Self {
        Self { is_strict, ..self }
    }

    /// Compiles a file or a directory.
    ///
    /// # Errors
    ///
    /// Says why it cannot be read, or fails as [`compile`](Self::compile) does.
    pub fn load(&self, path: impl AsRef<Path>) -> Result<Schema, SchemaError> {
        self.compile(&Sources::read(path, &self.limits)?)
    }

    /// Compiles texts that are in memory.
    ///
    /// # Errors
    ///
    /// Lists what is wrong with the schema, or says that the dialect or the entry is unknown.
    pub fn compile(&self, sources: &Sources) -> Result<Schema, SchemaError> {
        let dialect = self.detect(sources)?;
        let schema = match &self.entry {
            Some(name) => dialect.compile_entry(sources, &self.limits, name)?,
            None => dialect.compile(sources, &self.limits)?,
        };
        self.deny_if_strict(schema.warnings()).map(|()| schema)
    }

    /// The dialect that [`compile`](Self::compile) would use.
    ///
    /// # Errors
    ///
    /// Fails if the dialect that was set does not exist, or if none claims the sources.
    pub fn detect(&self, sources: &Sources) -> Result<&dyn Dialect, SchemaError> {
        if let Some(id) = &self.dialect {
            return self.find(id, None);
        }
        let first = sources.files().first();
        let name = first.map_or("", Source::name).to_ascii_lowercase();
        let text = first.map_or(&[][..], |it| it.bytes()[it.text_start()..].trim_ascii_start());
        let candidates =
            || self.dialects().filter(|it| it.reads_directories() || !sources.is_directory());
        let by_name =
            candidates().find(|it| it.suffixes().iter().any(|suffix| name.ends_with(suffix)));
        let by_content = || candidates().find(|it| sources.is_directory() || it.recognizes(text));
        if by_name.is_none() && is_json_schema(text) {
            let error =
                Diagnostic::error(LoadError::UndetectedDialect).in_file(sources.name(), None);
            return Err(error
                .with_help("this is JSON Schema, which can be written but not read".to_owned())
                .into());
        }
        by_name.or_else(by_content).ok_or_else(|| {
            let error = match Encoding::detect(text) {
                Encoding::Utf8 if matches!(text, [b'/', b'/' | b'*', ..]) => {
                    Diagnostic::error(SyntaxError::Comment)
                }
                Encoding::Utf8 if text.is_empty() => Diagnostic::error(SyntaxError::Empty),
                Encoding::Utf8 => Diagnostic::error(LoadError::UndetectedDialect),
                other => Diagnostic::error(SyntaxError::UnsupportedEncoding(other)),
            };
            error.in_file(sources.name(), None).into()
        })
    }

    /// Writes the root of `schema` in the dialect with the id `target`, or as `json-schema`.
    ///
    /// # Errors
    ///
    /// Fails if the target is unknown or has no writer, or if something is lost when strict.
    pub fn convert(&self, schema: &Schema, target: &str) -> Result<Conversion, SchemaError> {
        let conversion = match target {
            JSON_SCHEMA => crate::json_schema::write(schema),
            id => self.find(id, Some(JSON_SCHEMA))?.write(schema)?,
        };
        self.deny_if_strict(conversion.warnings()).map(|()| conversion)
    }

    /// The dialects that it knows.
    pub fn dialects(&self) -> impl Iterator<Item = &dyn Dialect> {
        self.dialects.iter().map(|dialect| &**dialect)
    }

    /// Every error code of the library and of these dialects.
    pub fn codes(&self) -> impl Iterator<Item = &Code> {
        let shared = [
            Mismatch::CODES,
            SyntaxError::CODES,
            CommonError::CODES,
            LoadError::CODES,
            ChangeKind::CODES,
            SampleError::CODES,
            #[cfg(any(feature = "jsonc", feature = "toml", feature = "yaml"))]
            crate::documents::NotationError::CODES,
        ];
        let mut seen = HashSet::new();
        shared
            .into_iter()
            .chain(self.dialects().map(Dialect::codes))
            .flatten()
            .filter(move |code| seen.insert(code.name()))
    }

    fn find(&self, id: &str, also: Option<&str>) -> Result<&dyn Dialect, SchemaError> {
        self.dialects().find(|dialect| dialect.id() == id).ok_or_else(|| {
            let ids = || self.dialects().map(Dialect::id).chain(also);
            let list =
                || format!("choose from {}", ids().map(quote).collect::<Vec<_>>().join(", "));
            let help = did_you_mean(id, ids()).unwrap_or_else(list);
            Diagnostic::error(LoadError::UnknownDialect(id.into())).with_help(help).into()
        })
    }

    fn deny_if_strict(&self, warnings: &[Diagnostic]) -> Result<(), SchemaError> {
        if self.is_strict { SchemaError::deny(warnings) } else { Ok(()) }
    }
}
