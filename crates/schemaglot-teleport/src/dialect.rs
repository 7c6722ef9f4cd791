//! The dialect and its settings.

use std::path::Path;
use std::sync::Arc;

use crate::ir::{Bundle, Code, Conversion, Evidence, Language, Setting, Sources, Spot, Words};
use crate::lower::{self, Definitions, Settings};
use crate::value::tree::Json;
use crate::{Dialect, Edition, Limits, Registry, Schema, SchemaError, TeleportError, Value, write};

/// The Teleport dialect. By default it reads both editions and the Python library's names.
///
/// ```
/// use schemaglot_teleport::{Dialect, Edition, Teleport};
///
/// assert!(Teleport::new().compile_str(r#""Decimal""#).is_ok());
/// assert!(Teleport::new().with_edition(Edition::V2016).compile_str(r#""Decimal""#).is_err());
/// ```
///
/// It also writes a schema of any other dialect:
///
/// ```
/// use schemaglot_teleport::ir::{Builder, List, Shape};
/// use schemaglot_teleport::{Dialect, Teleport, Validator};
///
/// let mut builder = Builder::new();
/// let flag = builder.add(Shape::BOOLEAN);
/// let flags = builder.add(List::new(flag));
/// let conversion = Teleport::new().write(&builder.finish(flags)?)?;
/// assert!(conversion.text().contains("Array"));
///
/// let again = Teleport::new().compile_str(conversion.text())?;
/// assert!(Validator::new(&again)?.is_valid(b"[true]"));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Teleport {
    settings: Settings,
}

impl Teleport {
    /// Every edition, and no types but the built-in ones.
    pub fn new() -> Self {
        Self::default()
    }

    /// Reads and writes one edition only.
    #[must_use]
    pub fn with_edition(self, edition: Edition) -> Self {
        Self { settings: Settings { edition: Some(edition), ..self.settings } }
    }

    /// Lets schemas use the types of `registry`.
    #[must_use]
    pub fn with_registry(self, registry: Registry) -> Self {
        Self { settings: Settings { registry: Arc::new(registry), ..self.settings } }
    }
}

impl Dialect for Teleport {
    fn id(&self) -> &str {
        match self.settings.edition {
            None => "teleport",
            Some(Edition::V2013) => "teleport-2013",
            Some(Edition::V2016) => "teleport-2016",
        }
    }

    fn compile(&self, sources: &Sources, limits: &Limits) -> Result<Schema, SchemaError> {
        sources.check_size(limits)?;
        let schema = lower::schema(&self.settings, sources.single()?, limits)?;
        Ok(schema.with_dialect(Arc::new(self.clone())))
    }

    fn write(&self, schema: &Schema) -> Result<Conversion, SchemaError> {
        Ok(crate::ir::write_basic(schema, |_| false, |basic| write::write(&self.settings, basic)))
    }

    fn suffixes(&self) -> &[&str] {
        &[".teleport.json", ".teleport.yaml", ".teleport.yml"]
    }

    fn evidence(&self, json: &Json) -> Option<Evidence> {
        self.settings.evidence(json)
    }

    fn heeds(&self, setting: Setting) -> bool {
        setting == Setting::NamedTypes
    }

    fn complete_bundle(&self, schema: &Schema, bundle: &mut Bundle) {
        let text = |(name, id)| Some((String::from(name), schema[id].span()?.source().clone()));
        bundle.references.extend(schema.entries().filter_map(text));
    }

    fn for_bundle(&self, bundle: &Bundle) -> Option<Arc<dyn Dialect>> {
        let mut registry = Registry::clone(&self.settings.registry);
        for (name, source) in &bundle.references {
            registry = registry.with_definition(name, source.renamed(name));
        }
        Some(Arc::new(self.clone().with_registry(registry)))
    }

    fn variants(&self) -> Vec<Arc<dyn Dialect>> {
        let editions = [None, Some(Edition::V2013), Some(Edition::V2016)].into_iter();
        let variant = |edition| {
            Arc::new(Self { settings: Settings { edition, ..self.settings.clone() } }) as _
        };
        editions.filter(|&it| it != self.settings.edition).map(variant).collect()
    }

    fn language(&self) -> Option<&dyn Language> {
        Some(self)
    }

    fn codes(&self) -> &[Code] {
        TeleportError::CODES
    }
}

impl Language for Teleport {
    fn words_at(&self, spot: &Spot<'_>) -> Words {
        self.settings.words_at(spot)
    }
}

/// Compiles a definition in any edition.
///
/// ```
/// use schemaglot_teleport::{Validator, compile};
///
/// let validator = Validator::new(&compile(r#"{"Map": "Integer"}"#)?)?;
/// assert!(validator.is_valid(br#"{"a": 1}"#) && !validator.is_valid(br#"{"a": 1.5}"#));
/// assert!(compile(r#"{"Map": "Byte"}"#).is_err());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
///
/// Lists what is wrong with it.
pub fn compile(text: &str) -> Result<Schema, SchemaError> {
    Teleport::new().compile_str(text)
}

/// Compiles the definition in a file, in any edition.
///
/// ```
/// let folder = tempfile::tempdir()?;
/// let path = folder.path().join("counts.teleport.json");
/// std::fs::write(&path, r#"{"Map": "Integer"}"#)?;
///
/// let schema = schemaglot_teleport::load(&path)?;
/// assert!(schemaglot_teleport::Validator::new(&schema)?.is_valid(br#"{"a": 1}"#));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
///
/// Says why the file cannot be read, or lists what is wrong with the definition.
pub fn load(path: impl AsRef<Path>) -> Result<Schema, SchemaError> {
    Teleport::new().compile_path(path.as_ref())
}

/// The definition that a Teleport schema was compiled from. It is what to put in a value for the
/// `Schema` type. A schema of another dialect has none: [`Dialect::write`] converts that.
///
/// ```
/// let schema = schemaglot_teleport::compile(r#"{ "Array": "Integer" }"#)?;
/// let definition = schemaglot_teleport::definition(&schema).unwrap();
/// assert_eq!(definition.to_string(), r#"{"Array":"Integer"}"#);
/// # Ok::<(), schemaglot_teleport::SchemaError>(())
/// ```
pub fn definition(schema: &Schema) -> Option<Value> {
    let definitions = schema.origin::<Definitions>()?;
    let (_, json) = definitions.0.iter().find(|(id, _)| *id == schema.root())?;
    Some(json.to_value())
}
