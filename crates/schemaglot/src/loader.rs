//! Choosing a dialect, and loading and converting through it.

use std::collections::HashSet;
use std::path::Path;
use std::sync::Arc;

use crate::analysis::{Advice, ChangeKind, Forms, Inferrer, Integers, SampleError};
use crate::detect::{self, Detected};
use crate::ir::{Bundle, Code, CommonError, Conversion, Source, Sources, TextForm, Threshold};
use crate::value::SyntaxError;
use crate::value::text::{did_you_mean, quote};
use crate::{Diagnostic, Dialect, Limits, LoadError, Mismatch, Schema, SchemaError};

/// The one target that can be written without its dialect.
const JSON_SCHEMA: &str = "json-schema";

/// Compiles a file, or a Telepact directory. The dialect comes from the name, or else the content.
///
/// ```
/// # #[cfg(feature = "jtd")] {
/// let folder = tempfile::tempdir()?;
/// let path = folder.path().join("age.jtd.json");
/// std::fs::write(&path, r#"{"type": "uint8"}"#)?;
///
/// let validator = schemaglot::Validator::new(&schemaglot::load(&path)?)?;
/// assert!(validator.is_valid(b"42") && !validator.is_valid(b"-1"));
/// # }
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
///
/// Says why the file cannot be read, or lists what is wrong with the schema.
pub fn load(path: impl AsRef<Path>) -> Result<Schema, SchemaError> {
    Loader::new().load(path)
}

/// Compiles a text. The dialect comes from its content.
///
/// ```
/// # #[cfg(feature = "teleport")] {
/// let schema = schemaglot::compile(r#"{"Array": "String"}"#)?;
/// assert_eq!(schema.provenance().unwrap().dialect(), "teleport");
///
/// let error = schemaglot::compile(r#"{"Array": "Strnig"}"#).unwrap_err();
/// assert_eq!(error.diagnostics()[0].help(), Some("did you mean `String`?"));
/// # }
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
///
/// Lists what is wrong with the schema.
pub fn compile(text: &str) -> Result<Schema, SchemaError> {
    Loader::new().compile(&Source::new("<schema>", text).into())
}

/// Compiles a schema that is a value in memory, such as a `serde_json::Value` or what `schemars` derives.
///
/// # Errors
///
/// Lists what is wrong with the schema, or says why the value is not JSON.
pub fn compile_value(schema: &(impl serde::Serialize + ?Sized)) -> Result<Schema, SchemaError> {
    let unfit = |error| crate::Report::from(error).violations()[0].to_diagnostic("<schema>");
    compile(&format!("{:#}", crate::Value::from_serde(schema).map_err(unfit)?))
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
    /// The ids that the user has given a dialect for.
    registered: Vec<String>,
    dialect: Option<String>,
    entry: Option<String>,
    limits: Limits,
    threshold: Threshold,
}

impl Default for Loader {
    fn default() -> Self {
        let built_in: Vec<Arc<dyn Dialect>> = vec![
            #[cfg(feature = "json-schema")]
            Arc::new(crate::json_schema::JsonSchema::new()),
            #[cfg(feature = "teleport")]
            Arc::new(crate::teleport::Teleport::new()),
            #[cfg(feature = "telepact")]
            Arc::new(crate::telepact::Telepact::new()),
            #[cfg(feature = "medea")]
            Arc::new(crate::medea::Medea::new()),
            #[cfg(feature = "jtd")]
            Arc::new(crate::jtd::Jtd::new()),
            #[cfg(feature = "kubernetes")]
            Arc::new(crate::kubernetes::Kubernetes::new()),
        ];
        let with_variants =
            |it: Arc<dyn Dialect>| [Arc::clone(&it)].into_iter().chain(it.variants());
        let dialects = built_in.into_iter().flat_map(with_variants).collect();
        Self {
            dialects,
            registered: Vec::new(),
            dialect: None,
            entry: None,
            limits: Limits::new(),
            threshold: Threshold::default(),
        }
    }
}

impl Loader {
    /// The built-in dialects, detection, and the default entry and limits.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds a dialect, which detection then asks first. If one has the same id, it takes that
    /// one's place: that is how to give Teleport a registry. Its [variants](Dialect::variants)
    /// do likewise, unless you have registered one of them yourself.
    #[must_use]
    pub fn register(mut self, dialect: impl Dialect + 'static) -> Self {
        let mut added = dialect.variants();
        added.retain(|variant| !self.registered.iter().any(|it| it == variant.id()));
        self.registered.push(dialect.id().to_owned());
        added.push(Arc::new(dialect));
        for dialect in added {
            match self.dialects.iter_mut().find(|known| known.id() == dialect.id()) {
                Some(known) => *known = dialect,
                None => self.dialects.insert(0, dialect),
            }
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
        Self { threshold: Threshold { is_strict, ..self.threshold }, ..self }
    }

    /// As [`with_strict`](Self::with_strict), and makes advice an error too.
    #[must_use]
    pub fn with_pedantic(self, is_pedantic: bool) -> Self {
        Self { threshold: Threshold { is_pedantic, ..self.threshold }, ..self }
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
        let chosen = self.choose(sources)?;
        let schema =
            self.compile_with(chosen.dialect, sources).map_err(|error| chosen.explain(error))?;
        self.threshold.check(schema.warnings())?;
        Ok(if self.dialect.is_none() { schema.with_detected_dialect() } else { schema })
    }

    /// Compiles a schema again from its [bundle](Schema::bundle), which has the dialect and the entry. It reads no
    /// file, and has no limits, since the texts have been accepted before.
    ///
    /// # Errors
    ///
    /// Fails if this loader lacks the dialect, or a custom type that the schema uses.
    pub fn compile_bundle(&self, bundle: &Bundle) -> Result<Schema, SchemaError> {
        let limits = Limits::new().with_max_schema_bytes(usize::MAX).with_max_depth(usize::MAX);
        let sources = bundle.files.iter().map(|(name, source)| source.renamed(name)).collect();
        let claimant = self
            .dialects
            .iter()
            .find(|it| it.claims(&sources, &limits, Some(&bundle.dialect), true));
        let own = claimant.map_or_else(|| self.find(&bundle.dialect, None), Ok)?;
        let dialect = own.for_bundle(bundle).unwrap_or_else(|| Arc::clone(own));
        Self { entry: bundle.entry.clone(), limits, ..self.clone() }
            .compile_with(&dialect, &sources)
    }

    fn compile_with(
        &self,
        dialect: &Arc<dyn Dialect>,
        sources: &Sources,
    ) -> Result<Schema, SchemaError> {
        let schema = match &self.entry {
            Some(name) => dialect.compile_entry(sources, &self.limits, name),
            None => dialect.compile(sources, &self.limits),
        }?;
        Ok(schema
            .with_provenance(dialect.id(), sources, self.entry())
            .with_dialect(Arc::clone(dialect)))
    }

    /// The dialect that [`compile`](Self::compile) would use.
    ///
    /// # Errors
    ///
    /// Fails if the dialect that was set does not exist, or if none claims the sources.
    pub fn detect(&self, sources: &Sources) -> Result<&dyn Dialect, SchemaError> {
        Ok(&**self.choose(sources)?.dialect)
    }

    /// The dialect whose suffix a file's name has, as `order.medea` has Medea's.
    pub fn dialect_by_name(&self, path: &Path) -> Option<&dyn Dialect> {
        self.dialects().find(|&it| detect::has_suffix(it, &path.to_string_lossy()))
    }

    fn choose(&self, sources: &Sources) -> Result<Detected<'_>, SchemaError> {
        sources.check_size(&self.limits)?;
        let (named, has_entry) = (self.dialect.as_deref(), self.entry.is_some());
        if let Some(it) =
            self.dialects.iter().find(|it| it.claims(sources, &self.limits, named, has_entry))
        {
            return Ok(it.into());
        }
        match &self.dialect {
            Some(id) => self.find(id, None).map(Detected::from),
            None => detect::dialect(&self.dialects, sources, &self.limits),
        }
    }

    /// Writes the root of `schema` in the dialect with the id `target`, or as `json-schema`.
    ///
    /// ```
    /// # #[cfg(all(feature = "jtd", feature = "teleport"))] {
    /// let schema = schemaglot::compile(r#"{"Array": "Boolean"}"#)?;
    /// let conversion = schemaglot::Loader::new().convert(&schema, "jtd")?;
    /// assert!(conversion.text().contains("elements") && conversion.warnings().is_empty());
    /// # }
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    ///
    /// Fails if the target is unknown or has no writer, if the schema is [in doubt](Schema::check_doubts),
    /// or if something is lost when strict.
    pub fn convert(&self, schema: &Schema, target: &str) -> Result<Conversion, SchemaError> {
        schema.check_doubts()?;
        let schema = &schema.with_definitions()?;
        let conversion = match target {
            JSON_SCHEMA => crate::json_schema::write(schema),
            id => self.find(id, Some(JSON_SCHEMA))?.write(schema)?,
        };
        self.threshold.check(conversion.findings()).map(|()| conversion)
    }

    /// As [`convert`](Self::convert), for a JSON Schema that `schemars` has made from Rust types. The
    /// output is for what serde writes, which is less than that schema allows: a struct has no other
    /// keys, and an integer has no fraction. A warning says where serde must write in a certain way.
    ///
    /// # Errors
    ///
    /// Fails as `convert` does.
    pub fn convert_from_serde(
        &self,
        schema: &Schema,
        target: &str,
    ) -> Result<Conversion, SchemaError> {
        schema.check_doubts()?;
        let (narrowed, warnings) = crate::from_serde::narrow(schema, target);
        self.threshold.check(&warnings)?;
        Ok(self.convert(&narrowed, target)?.with_first_warnings(warnings))
    }

    /// Writes the schema of the documents that `inferrer` has seen, in the forms that `target` has.
    ///
    /// ```
    /// let mut inferrer = schemaglot::analysis::Inferrer::new();
    /// inferrer.add(br#"{"id": 7}"#)?;
    /// let conversion = schemaglot::Loader::new().infer(&inferrer, "json-schema")?;
    /// assert!(conversion.text().contains(r#""type": "integer""#));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    ///
    /// Fails as [`convert`](Self::convert) does.
    pub fn infer(&self, inferrer: &Inferrer, target: &str) -> Result<Conversion, SchemaError> {
        let (all, plain) = (Forms::new(), Forms::new().with_alternatives(false));
        let forms = match target.split('-').next() {
            Some("teleport") => plain.with_integers(Integers::Literal),
            Some("telepact") => plain.with_integers(Integers::Literal64).with_timestamps(None),
            Some("medea") => all.with_integers(Integers::None).with_timestamps(None),
            Some("jtd") => all
                .with_integers(Integers::Whole32)
                .with_timestamps(Some(TextForm::UpperCaseTimestamp)),
            _ => all,
        };
        self.convert(&inferrer.schema_with(&forms), target)
    }

    /// The entry that it makes the root, if one was set.
    pub fn entry(&self) -> Option<&str> {
        self.entry.as_deref()
    }

    /// The limits for schemas.
    pub fn limits(&self) -> &Limits {
        &self.limits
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
            Advice::CODES,
            schemaglot_documents::NotationError::CODES,
        ];
        let mut seen = HashSet::new();
        shared
            .into_iter()
            .chain(self.dialects().map(Dialect::codes))
            .flatten()
            .filter(move |code| seen.insert(code.name()))
    }

    fn find(&self, id: &str, also: Option<&str>) -> Result<&Arc<dyn Dialect>, SchemaError> {
        self.dialects.iter().find(|dialect| dialect.id() == id).ok_or_else(|| {
            let ids =
                || self.dialects().map(Dialect::id).filter(|&it| Some(it) != also).chain(also);
            let list =
                || format!("choose from {}", ids().map(quote).collect::<Vec<_>>().join(", "));
            let help = did_you_mean(id, ids()).unwrap_or_else(list);
            Diagnostic::error(LoadError::UnknownDialect(id.into())).with_help(help).into()
        })
    }
}
