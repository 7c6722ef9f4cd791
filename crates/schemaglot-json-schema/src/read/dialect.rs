//! The dialect and its settings.

use std::fmt;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use schemaglot_ir::{
    Code, CommonError, Conversion, Diagnostic, Dialect, Findings, Limits, Schema, SchemaError,
    Source, Sources,
};

use super::draft::Vocabulary;
use super::keywords::{Holds, Keyword, is_known_annotation};
use super::{Draft, JsonSchemaError, fetch, lower};

type Resolver = dyn Fn(&str) -> Result<Source, String> + Send + Sync;

/// The JSON Schema dialect, for schemas in JSON or YAML.
///
/// An entry is a name under `$defs` or `definitions`, or a fragment such as
/// `#/components/schemas/Pet`. Only what it reaches is compiled.
///
/// ```
/// use schemaglot_json_schema::ir::Source;
/// use schemaglot_json_schema::{Dialect, JsonSchema, Validator};
///
/// let dialect = JsonSchema::new().with_formats(true).with_resolver(|uri| match uri {
///     "urn:host" => Ok(Source::new("host", r#"{"format": "ipv4"}"#)),
///     _ => Err("it is not one of ours".to_owned()),
/// });
/// let validator = Validator::new(&dialect.compile_str(r#"{"$ref": "urn:host"}"#)?)?;
/// assert!(validator.is_valid(br#""10.0.0.1""#) && !validator.is_valid(br#""10.0.1""#));
/// # Ok::<(), schemaglot_json_schema::SchemaError>(())
/// ```
#[derive(Clone, Default)]
pub struct JsonSchema {
    pub(super) draft: Option<Draft>,
    pub(super) checks_formats: bool,
    pub(super) folders: Vec<(String, PathBuf)>,
    pub(super) resolver: Option<Arc<Resolver>>,
}

/// What a schema was compiled from: its documents, its own first, and the limits.
pub(super) struct Origin(pub(super) Vec<(String, Source)>, pub(super) Limits);

impl JsonSchema {
    /// A schema with no `$schema` is 2020-12, and `format` only annotates.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets the draft of a schema that has no `$schema`.
    #[must_use]
    pub fn with_draft(self, draft: Draft) -> Self {
        Self { draft: Some(draft), ..self }
    }

    /// Sets whether `format` is checked.
    #[must_use]
    pub fn with_formats(self, checks_formats: bool) -> Self {
        Self { checks_formats, ..self }
    }

    /// Makes the references that start with `prefix` files under `folder`. None can lead out of it.
    #[must_use]
    pub fn with_resources(mut self, prefix: &str, folder: impl Into<PathBuf>) -> Self {
        self.folders.push((prefix.to_owned(), folder.into()));
        self
    }

    /// Asks `resolver` for each absolute URI that nothing else has. Its error says why it has none.
    #[must_use]
    pub fn with_resolver(
        self,
        resolver: impl Fn(&str) -> Result<Source, String> + Send + Sync + 'static,
    ) -> Self {
        Self { resolver: Some(Arc::new(resolver)), ..self }
    }

    /// Whether a text is an object with a keyword that only a schema would have. That is too little
    /// to [recognize](Dialect::recognizes) it by.
    pub fn has_keyword(text: &[u8]) -> bool {
        let counts = |it: Keyword| {
            it.vocabulary() != Vocabulary::Core || it.holds() == Holds::ByName || it == Keyword::Ref
        };
        keys(text).into_iter().flatten().any(|key| Keyword::named(&key).is_some_and(counts))
    }
}

/// The keys at the top of a text, if it is well formed.
fn keys(text: &[u8]) -> Option<Vec<String>> {
    let limits = Limits::new().with_max_schema_bytes(usize::MAX);
    let json = fetch::parse(&Source::new("", text), &limits, &mut Findings::new(&limits))?;
    Some(json.as_object().unwrap_or_default().iter().map(|it| it.key.clone()).collect())
}

impl fmt::Debug for JsonSchema {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = f.debug_struct("JsonSchema");
        fields.field("draft", &self.draft).field("checks_formats", &self.checks_formats);
        fields.field("folders", &self.folders).finish_non_exhaustive()
    }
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
        self.draft.map_or("json-schema", |it| ids[it as usize])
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
            Some(origin) => lower::schema(self, &origin.0[0].1, name, &origin.1, 0),
            None => schema.entry(name),
        }
    }

    fn write(&self, schema: &Schema) -> Result<Conversion, SchemaError> {
        if self.draft.is_some_and(|it| it != Draft::V2020) {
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
            |text: &[u8], key: &str| text.windows(key.len()).any(|it| it == key.as_bytes());
        if self.draft.is_some() || !mentions(text, "$schema") && !mentions(text, "$ref") {
            return false;
        }
        let Some(keys) = keys(text) else {
            return text.starts_with(b"$schema:")
                || text.starts_with(b"{") && mentions(&text[..text.len().min(256)], "$schema");
        };
        let has_no_rule = |key: &String| {
            Keyword::named(key)
                .map_or_else(|| is_known_annotation(key), |it| it.vocabulary() == Vocabulary::Core)
        };
        keys.iter().any(|it| it == "$schema")
            || keys.iter().any(|it| it == "$ref") && keys.iter().all(has_no_rule)
    }

    fn variants(&self) -> Vec<Arc<dyn Dialect>> {
        let drafts = [None].into_iter().chain(Draft::ALL.iter().copied().map(Some));
        drafts
            .filter(|&it| it != self.draft)
            .map(|draft| Arc::new(Self { draft, ..self.clone() }) as _)
            .collect()
    }

    fn codes(&self) -> &[Code] {
        JsonSchemaError::CODES
    }
}

/// Compiles a schema. It reads no file.
///
/// # Errors
///
/// Lists what is wrong with it.
pub fn compile(text: &str) -> Result<Schema, SchemaError> {
    JsonSchema::new().compile_str(text)
}

/// Compiles the schema in a file, and the files that it refers to by relative paths.
///
/// # Errors
///
/// Says why a file cannot be read, or lists what is wrong with the schema.
pub fn load(path: impl AsRef<Path>) -> Result<Schema, SchemaError> {
    JsonSchema::new().compile_path(path.as_ref())
}

/// The documents that a JSON Schema was compiled from, its own first. To compile it again without
/// any file, give the first its name here, and let a [resolver](JsonSchema::with_resolver) find the
/// others by theirs. A schema of another dialect has none.
pub fn documents(schema: &Schema) -> Vec<(String, Source)> {
    schema.origin::<Origin>().map(|it| it.0.clone()).unwrap_or_default()
}
