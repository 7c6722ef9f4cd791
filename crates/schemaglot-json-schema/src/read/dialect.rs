//! Recognizing, compiling and writing a schema.

use std::path::Path;
use std::sync::Arc;

use schemaglot_ir::value::tree::Json;
use schemaglot_ir::{
    Bundle, Code, CommonError, Conversion, Diagnostic, Dialect, Evidence, Limits, Schema,
    SchemaError, Setting, Source, Sources,
};

use super::origin::Origin;
use super::{Draft, JsonSchema, JsonSchemaError, definitions, lower, openapi};

impl Dialect for JsonSchema {
    fn id(&self) -> &str {
        let ids = [
            "json-schema-4",
            "json-schema-6",
            "json-schema-7",
            "json-schema-2019",
            "json-schema-2020",
        ];
        let plain = if self.is_openapi { openapi::ID } else { "json-schema" };
        self.draft.map_or(plain, |draft| ids[draft as usize])
    }

    fn compile(&self, sources: &Sources, limits: &Limits) -> Result<Schema, SchemaError> {
        self.compile_entry(sources, limits, "#")
    }

    fn compile_entry(
        &self,
        sources: &Sources,
        limits: &Limits,
        name: &str,
    ) -> Result<Schema, SchemaError> {
        sources.check_size(limits)?;
        lower::schema(self, sources.single()?, name, limits, 0)
    }

    fn entry(&self, schema: &Schema, name: &str) -> Result<Schema, SchemaError> {
        match schema.origin::<Origin>() {
            Some(origin) => lower::schema(self, &origin.documents[0].1, name, &origin.limits, 0),
            None => schema.entry(name),
        }
    }

    fn write(&self, schema: &Schema) -> Result<Conversion, SchemaError> {
        if self.is_openapi || self.draft.is_some_and(|draft| draft != Draft::V2020) {
            let error = Diagnostic::error(CommonError::UnwritableDialect(self.id().into()));
            return Err(error
                .with_help("only 2020-12 is written, as `json-schema`".to_owned())
                .into());
        }
        Ok(crate::write(schema))
    }

    fn evidence(&self, json: &Json) -> Option<Evidence> {
        if cfg!(feature = "openapi") && openapi::has_marker(json) {
            return self.is_openapi.then_some(Evidence::Marker);
        }
        let is_schema = json.as_object().is_some() || json.as_bool().is_some();
        let evidence =
            if json.get("$schema").is_some() { Evidence::Marker } else { Evidence::Usual };
        (is_schema && !self.is_openapi && self.draft.is_none()).then_some(evidence)
    }

    fn heeds(&self, setting: Setting) -> bool {
        matches!(setting, Setting::Formats | Setting::Resources)
    }

    fn compile_definitions(&self, collection: &Schema) -> Result<Schema, SchemaError> {
        if collection.operations().is_some() || !self.entries.is_empty() {
            return Ok(collection.clone());
        } else if self.is_openapi {
            return self.entry(collection, openapi::WHOLE);
        }
        let names = definitions(collection).into_iter().filter(|name| !name.starts_with('#'));
        self.clone().with_entries(names).entry(collection, "#")
    }

    fn complete_bundle(&self, schema: &Schema, bundle: &mut Bundle) {
        if let Some(origin) = schema.origin::<Origin>() {
            bundle.files = origin.documents.clone();
            bundle.references = bundle.files.split_off(1);
        }
        bundle.formats = self.checks_formats;
    }

    fn for_bundle(&self, bundle: &Bundle) -> Option<Arc<dyn Dialect>> {
        let references = bundle.references.clone();
        let find = move |wanted: &str| -> Result<Source, String> {
            let found = references.iter().find(|(name, _)| name == wanted);
            Ok(found.ok_or("it is not embedded")?.1.renamed(wanted))
        };
        let dialect = Self { folders: Vec::new(), ..self.clone() }.with_resolver(find);
        Some(Arc::new(dialect.with_formats(bundle.formats).with_entries(&bundle.definitions)))
    }

    fn variants(&self) -> Vec<Arc<dyn Dialect>> {
        // Each as its draft, and whether it is OpenAPI.
        let mut variants = vec![(None, false)];
        variants.extend(Draft::ALL.iter().map(|&draft| (Some(draft), false)));
        if cfg!(feature = "openapi") {
            variants.push((None, true));
        }
        variants
            .into_iter()
            .filter(|&variant| variant != (self.draft, self.is_openapi))
            .map(|(draft, is_openapi)| Arc::new(Self { draft, is_openapi, ..self.clone() }) as _)
            .collect()
    }

    fn codes(&self) -> &[Code] {
        JsonSchemaError::CODES
    }
}

/// Compiles a schema. It reads no file.
///
/// ```
/// use schemaglot_json_schema::{Validator, compile};
///
/// let validator = Validator::new(&compile(r#"{"type": "string", "maxLength": 3}"#)?)?;
/// assert!(validator.is_valid(br#""abc""#) && !validator.is_valid(br#""abcd""#));
/// assert!(compile(r#"{"maxLength": "three"}"#).is_err());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
///
/// Lists what is wrong with it.
pub fn compile(text: &str) -> Result<Schema, SchemaError> {
    JsonSchema::new().compile_str(text)
}

/// Compiles the schema in a file, and the files that it refers to by relative paths.
///
/// ```
/// use schemaglot_json_schema::{Validator, load};
///
/// let folder = tempfile::tempdir()?;
/// std::fs::write(folder.path().join("id.json"), r#"{"type": "integer"}"#)?;
/// std::fs::write(folder.path().join("ids.json"), r#"{"items": {"$ref": "id.json"}}"#)?;
///
/// let validator = Validator::new(&load(folder.path().join("ids.json"))?)?;
/// assert!(validator.is_valid(b"[1]") && !validator.is_valid(b"[true]"));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
///
/// Says why a file cannot be read, or lists what is wrong with the schema.
pub fn load(path: impl AsRef<Path>) -> Result<Schema, SchemaError> {
    JsonSchema::new().compile_path(path.as_ref())
}
