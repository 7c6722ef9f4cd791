//! Recognizing, compiling and writing a schema.

use std::path::Path;
use std::sync::Arc;

use schemaglot_ir::{
    Code, CommonError, Conversion, Diagnostic, Dialect, Findings, Limits, Schema, SchemaError,
    Source, Sources,
};

use super::draft::Vocabulary;
use super::keywords::{Holds, Keyword, is_known_annotation};
use super::origin::Origin;
use super::{Draft, JsonSchema, JsonSchemaError, fetch, lower, openapi};

impl JsonSchema {
    /// Whether a text is an object with a keyword that only a schema would have. That is too little
    /// to [recognize](Dialect::recognizes) it by.
    pub fn has_keyword(text: &[u8]) -> bool {
        let counts = |keyword: Keyword| {
            keyword.vocabulary() != Vocabulary::Core
                || keyword.holds() == Holds::ByName
                || keyword == Keyword::Ref
        };
        keys(text).into_iter().flatten().any(|key| Keyword::named(&key).is_some_and(counts))
    }
}

/// The keys at the top of a text, if it is well formed.
fn keys(text: &[u8]) -> Option<Vec<String>> {
    let limits = Limits::new().with_max_schema_bytes(usize::MAX);
    let json = fetch::parse(&Source::new("", text), &limits, &mut Findings::new(&limits))?;
    Some(json.as_object().unwrap_or_default().iter().map(|member| member.key.clone()).collect())
}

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

    /// It has `$schema` at its top level, or `$ref` with nothing but annotations and definitions.
    fn recognizes(&self, text: &[u8]) -> bool {
        let mentions =
            |text: &[u8], key: &str| text.windows(key.len()).any(|window| window == key.as_bytes());
        if self.is_openapi {
            return openapi::recognizes(text);
        }
        if self.draft.is_some() || !mentions(text, "$schema") && !mentions(text, "$ref") {
            return false;
        }
        if cfg!(feature = "openapi") && openapi::recognizes(text) {
            return false;
        }
        let Some(keys) = keys(text) else {
            return text.starts_with(b"$schema:")
                || text.starts_with(b"{") && mentions(&text[..text.len().min(256)], "$schema");
        };
        let has_no_rule = |key: &String| {
            Keyword::named(key).map_or_else(
                || is_known_annotation(key),
                |keyword| keyword.vocabulary() == Vocabulary::Core,
            )
        };
        keys.iter().any(|key| key == "$schema")
            || keys.iter().any(|key| key == "$ref") && keys.iter().all(has_no_rule)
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
