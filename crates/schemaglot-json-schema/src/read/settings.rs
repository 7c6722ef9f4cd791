//! The settings that a schema is read with.

use std::collections::BTreeMap;
use std::fmt;
use std::path::PathBuf;
use std::sync::Arc;

use schemaglot_ir::value::Value;
use schemaglot_ir::{Limits, Pattern, Refinement, Rejection, Source};

use super::shelf::Shelf;
use super::{Draft, fetch, formats};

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
    pub(super) checks_formats: Option<bool>,
    pub(super) folders: Vec<(String, PathBuf)>,
    pub(super) resolver: Option<Arc<Resolver>>,
    pub(super) own_formats: BTreeMap<String, Pattern>,
    pub(super) own_keywords: BTreeMap<String, Arc<OwnKeyword>>,
    pub(super) entries: Vec<String>,
    pub(super) is_openapi: bool,
    pub(super) shelf: Option<Arc<Shelf>>,
}

impl JsonSchema {
    /// A schema with no `$schema` is 2020-12, and the draft decides whether `format` is checked.
    pub fn new() -> Self {
        Self::default()
    }

    /// Makes it the dialect `openapi`, which reads the schemas in OpenAPI 3 and in Swagger 2.
    ///
    /// An entry is the name of a schema, or a fragment. Without one, an API
    /// description is a [collection](crate::Schema::is_collection) of its named schemas.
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

    /// Sets whether `format` is checked. With `None` it is checked in drafts 4, 6 and 7, and in a later
    /// draft only if the meta-schema asks for that.
    #[must_use]
    pub fn with_formats(self, checks_formats: impl Into<Option<bool>>) -> Self {
        Self { checks_formats: checks_formats.into(), ..self }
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

    /// Makes it and its clones read and check each file only once, however many schemas refer to it.
    /// They then miss any later change to the file.
    #[must_use]
    pub fn with_shared_files(self) -> Self {
        Self { shelf: Some(Arc::default()), ..self }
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

    /// Compiles these entries too, so that [`Schema::entry`](crate::Schema::entry) finds them though the root does not
    /// reach them. [`definitions`](super::definitions) lists those that a file has.
    #[must_use]
    pub fn with_entries(self, names: impl IntoIterator<Item = impl Into<String>>) -> Self {
        Self { entries: names.into_iter().map(Into::into).collect(), ..self }
    }
}

impl fmt::Debug for JsonSchema {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = f.debug_struct("JsonSchema");
        fields.field("draft", &self.draft).field("checks_formats", &self.checks_formats);
        fields.field("folders", &self.folders).finish_non_exhaustive()
    }
}
