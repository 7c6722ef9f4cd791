//! The dialect and its settings.

use std::collections::BTreeMap;
use std::fmt;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use schemaglot_ir::value::Value;
use schemaglot_ir::{
    Code, CommonError, Conversion, Diagnostic, Dialect, Findings, Limits, Pattern, Refinement,
    Rejection, Schema, SchemaError, Source, Sources,
};

use super::draft::Vocabulary;
use super::keywords::{Holds, Keyword, is_known_annotation};
use super::openapi::crd::ManifestKind;
use super::{Draft, JsonSchemaError, fetch, formats, lower, openapi};

type Resolver = dyn Fn(&str) -> Result<Source, String> + Send + Sync;
type OwnKeyword = dyn Fn(&Value) -> Result<Arc<dyn Refinement>, Rejection> + Send + Sync;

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
    pub(super) own_formats: BTreeMap<String, Pattern>,
    pub(super) own_keywords: BTreeMap<String, Arc<OwnKeyword>>,
    pub(super) entries: Vec<String>,
    pub(super) is_openapi: bool,
}

/// What a schema was compiled from.
pub(super) struct Origin {
    /// Its own comes first.
    pub(super) documents: Vec<(String, Source)>,
    pub(super) limits: Limits,
    pub(super) dialect: JsonSchema,
    pub(super) entry: String,
    /// The kinds of manifest that its root checks, if it is a custom resource's.
    pub(super) manifest_kinds: Vec<ManifestKind>,
}

impl JsonSchema {
    /// A schema with no `$schema` is 2020-12, and `format` only annotates.
    pub fn new() -> Self {
        Self::default()
    }

    /// Makes it the dialect `openapi`, which reads the schemas in OpenAPI 3, in Swagger 2 and in
    /// Kubernetes' custom resource definitions.
    ///
    /// An entry is the name of a schema, a fragment, or a definition's version. The entry `*` has all
    /// the named schemas, and accepts what any of them does. An API description needs an entry.
    ///
    /// ```
    /// use schemaglot_json_schema::ir::{Limits, Source};
    /// use schemaglot_json_schema::{Dialect, JsonSchema, Validator};
    ///
    /// let text = "openapi: 3.0.3\ncomponents: {schemas: {Name: {type: string, nullable: true}}}";
    /// let sources = Source::new("api.yaml", text).into();
    /// let schema = JsonSchema::new().for_openapi().compile_entry(&sources, &Limits::new(), "Name")?;
    /// assert!(Validator::new(&schema)?.is_valid(b"null"));
    /// # Ok::<(), schemaglot_json_schema::SchemaError>(())
    /// ```
    #[cfg(feature = "openapi")]
    #[must_use]
    pub fn for_openapi(self) -> Self {
        Self { is_openapi: true, draft: None, ..self }
    }

    /// Sets the draft of a schema that has no `$schema`.
    #[must_use]
    pub fn with_draft(self, draft: Draft) -> Self {
        Self { draft: Some(draft), is_openapi: false, ..self }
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

    /// The file that [`with_resources`](Self::with_resources) has for `uri`, or why that cannot be read.
    /// It gives `None` if no prefix fits.
    pub fn resource(&self, uri: &str, limits: &Limits) -> Option<Result<Source, String>> {
        Some(fetch::from_folder(self, uri, limits)?.map_err(|unresolved| unresolved.reason))
    }

    /// Adds a format, or replaces a standard one. It is checked even if the other formats are not.
    ///
    /// ```
    /// # use schemaglot_json_schema::{Dialect, JsonSchema, Validator};
    /// let dialect = JsonSchema::new().with_format("sku", |text| text.starts_with("SKU-"));
    /// let validator = Validator::new(&dialect.compile_str(r#"{"format": "sku"}"#)?)?;
    /// assert!(validator.is_valid(br#""SKU-1""#) && !validator.is_valid(br#""1""#));
    /// # Ok::<(), schemaglot_json_schema::SchemaError>(())
    /// ```
    #[must_use]
    pub fn with_format(
        mut self,
        name: &str,
        test: impl Fn(&str) -> bool + Send + Sync + 'static,
    ) -> Self {
        self.own_formats.insert(name.to_owned(), formats::own(name, test));
        self
    }

    /// Adds a keyword. `make_check` gets the keyword's value in a schema, and gives the check of the
    /// documents' values there, or says what is wrong with it. The check sees values of every kind.
    ///
    /// ```
    /// use schemaglot_json_schema::ir::Rejection;
    /// use schemaglot_json_schema::{Dialect, JsonSchema, Validator, Value};
    ///
    /// let dialect = JsonSchema::new().with_keyword("x-max-words", |limit| {
    ///     let limit = limit.as_u64().ok_or("it takes a count")?;
    ///     Ok(move |value: &Value| match value.as_str().map(|text| text.split(' ').count() as u64) {
    ///         Some(words) if words > limit => Err(Rejection::from(format!("it has {words} words"))),
    ///         _ => Ok(()),
    ///     })
    /// });
    /// let validator = Validator::new(&dialect.compile_str(r#"{"x-max-words": 2}"#)?)?;
    /// assert!(validator.is_valid(br#""a b""#) && !validator.is_valid(br#""a b c""#));
    /// assert!(dialect.compile_str(r#"{"x-max-words": "two"}"#).is_err());
    /// # Ok::<(), schemaglot_json_schema::SchemaError>(())
    /// ```
    #[must_use]
    pub fn with_keyword<Check: Refinement>(
        mut self,
        name: &str,
        make_check: impl Fn(&Value) -> Result<Check, Rejection> + Send + Sync + 'static,
    ) -> Self {
        let boxed = move |value: &Value| Ok(Arc::new(make_check(value)?) as Arc<dyn Refinement>);
        self.own_keywords.insert(name.to_owned(), Arc::new(boxed));
        self
    }

    /// Takes the formats and the keywords that have been added to `other`.
    #[must_use]
    pub fn with_additions_of(mut self, other: &Self) -> Self {
        self.own_formats.extend(other.own_formats.clone());
        self.own_keywords.extend(other.own_keywords.clone());
        self
    }

    /// Compiles these entries too, so that [`Schema::entry`] finds them though the root does not
    /// reach them. [`definitions`](super::definitions) lists those that a file has.
    #[must_use]
    pub fn with_entries(self, names: impl IntoIterator<Item = impl Into<String>>) -> Self {
        Self { entries: names.into_iter().map(Into::into).collect(), ..self }
    }

    /// The settings that `schema` was compiled with, if it is a JSON Schema.
    pub fn of(schema: &Schema) -> Option<Self> {
        Some(schema.origin::<Origin>()?.dialect.clone())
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
        let plain = if self.is_openapi { openapi::ID } else { "json-schema" };
        self.draft.map_or(plain, |it| ids[it as usize])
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
        if self.is_openapi || self.draft.is_some_and(|it| it != Draft::V2020) {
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
            Keyword::named(key)
                .map_or_else(|| is_known_annotation(key), |it| it.vocabulary() == Vocabulary::Core)
        };
        keys.iter().any(|it| it == "$schema")
            || keys.iter().any(|it| it == "$ref") && keys.iter().all(has_no_rule)
    }

    fn variants(&self) -> Vec<Arc<dyn Dialect>> {
        let drafts = [None].into_iter().chain(Draft::ALL.iter().copied().map(Some));
        let openapi = cfg!(feature = "openapi").then_some((None, true));
        (drafts.map(|draft| (draft, false)).chain(openapi))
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
    schema.origin::<Origin>().map(|it| it.documents.clone()).unwrap_or_default()
}

/// The names under `$defs` and `definitions` in the file of a JSON Schema, whether or not its root
/// reaches them, or the named schemas of an API description. A schema of another dialect has none.
pub fn definitions(schema: &Schema) -> Vec<String> {
    let Some(origin) = schema.origin::<Origin>() else { return Vec::new() };
    let (source, limits) = (&origin.documents[0].1, &origin.limits);
    let findings = &mut Findings::new(limits);
    if origin.dialect.is_openapi {
        return fetch::parse_all(source, limits, findings)
            .iter()
            .flat_map(openapi::names)
            .collect();
    }
    let top = fetch::parse(source, limits, findings);
    top.iter().flat_map(lower::definitions).map(|member| member.key.clone()).collect()
}

/// Whether `schema` comes from Kubernetes' custom resource definitions, and a manifest with this
/// `apiVersion` and `kind` is none of their business. A version that they lack, or a slip in the group
/// or the kind, is their business. Without a manifest, it tells whether there can be such a one.
pub fn is_other_kind(schema: &Schema, manifest: Option<(&str, &str)>) -> bool {
    let Some(origin) = schema.origin::<Origin>() else { return false };
    let kinds = &origin.manifest_kinds;
    let is_own = |(api_version, kind)| kinds.iter().any(|own| own.may_be(api_version, kind));
    !kinds.is_empty() && !manifest.is_some_and(is_own)
}
