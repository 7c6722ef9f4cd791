//! What a schema language implements.

use std::fmt::Debug;
use std::path::Path;
use std::sync::Arc;

use schemaglot_value::tree::Json;
use schemaglot_value::{Code, Limits, Setting};

use crate::{
    Bundle, CommonError, Conversion, Diagnostic, Language, Schema, SchemaError, Source, Sources,
    Span,
};

/// How surely a text in JSON or YAML is a schema of some dialect. A later one is surer.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Evidence {
    /// It could be, but other dialects are likelier.
    Possible,
    /// People who write such a text usually mean this dialect.
    Usual,
    /// It has a form that only this dialect has.
    Form,
    /// It says so itself, as with `$schema`.
    Marker,
}

/// The parts of a document that are none of a schema's business, such as Kubernetes manifests of other kinds.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct PassedOver {
    /// The kind of each. It is empty for one that names none.
    pub kinds: Vec<String>,
    /// Whether nothing is left to check.
    pub is_whole: bool,
}

impl Schema {
    /// What it passes over in a JSON document. A validator refuses a document that is passed over whole,
    /// so a program that checks many asks this first.
    ///
    /// # Errors
    ///
    /// Fails if the schema is [deferred](Self::is_deferred), and what the document needs of it is faulty.
    pub fn passes_over(&self, json: &[u8]) -> Result<PassedOver, SchemaError> {
        let dialect = self.dialect().filter(|_| self.gate().is_some());
        dialect.map_or(Ok(PassedOver::default()), |it| it.passes_over(self, json))
    }
}

/// A schema language. Only [`id`](Self::id) and [`compile`](Self::compile) are required.
///
/// ```
/// use schemaglot_ir::{Builder, Dialect, Limits, Schema, SchemaError, Shape, Sources};
///
/// /// A language in which every schema means "anything".
/// #[derive(Debug)]
/// struct Anything;
///
/// impl Dialect for Anything {
///     fn id(&self) -> &str {
///         "anything"
///     }
///
///     fn compile(&self, _: &Sources, _: &Limits) -> Result<Schema, SchemaError> {
///         let mut builder = Builder::new();
///         let root = builder.add(Shape::ANY);
///         builder.finish(root)
///     }
/// }
///
/// let schema = Anything.compile_str("")?;
/// assert_eq!(schema.describe(schema.root()), "any value");
/// # Ok::<(), SchemaError>(())
/// ```
pub trait Dialect: Debug + Send + Sync {
    /// The name that `--dialect` and `--to` know it by.
    fn id(&self) -> &str;

    /// Compiles a schema, with its default entry as the root.
    ///
    /// # Errors
    ///
    /// Lists what is wrong with the schema.
    fn compile(&self, sources: &Sources, limits: &Limits) -> Result<Schema, SchemaError>;

    /// Compiles a schema from a string, within the default limits.
    ///
    /// # Errors
    ///
    /// Lists what is wrong with the schema.
    fn compile_str(&self, text: &str) -> Result<Schema, SchemaError> {
        let sources = Source::new("<schema>", text).into();
        Ok(self.compile(&sources, &Limits::new())?.with_provenance(self.id(), &sources, None))
    }

    /// Compiles the schema in a file or a directory, within the default limits.
    ///
    /// # Errors
    ///
    /// Says why it cannot be read, or lists what is wrong with the schema.
    fn compile_path(&self, path: &Path) -> Result<Schema, SchemaError> {
        let sources = Sources::read(path, &Limits::new())?;
        Ok(self.compile(&sources, &Limits::new())?.with_provenance(self.id(), &sources, None))
    }

    /// Makes the type called `name` the root of a schema that this dialect compiled.
    ///
    /// # Errors
    ///
    /// Fails if there is no such type.
    fn entry(&self, schema: &Schema, name: &str) -> Result<Schema, SchemaError> {
        schema.entry(name)
    }

    /// Compiles a schema with the type called `name` as its root. By default that is
    /// [`compile`](Self::compile) and then [`entry`](Self::entry).
    ///
    /// # Errors
    ///
    /// Fails as either of those does.
    fn compile_entry(
        &self,
        sources: &Sources,
        limits: &Limits,
        name: &str,
    ) -> Result<Schema, SchemaError> {
        self.entry(&self.compile(sources, limits)?, name)
    }

    /// Writes a schema of any dialect in this one. The result must accept every document that
    /// `schema` does, and must warn wherever it accepts more.
    ///
    /// # Errors
    ///
    /// Fails if the dialect has no writer.
    fn write(&self, schema: &Schema) -> Result<Conversion, SchemaError> {
        let _ = schema;
        Err(Diagnostic::error(CommonError::UnwritableDialect(self.id().into())).into())
    }

    /// The endings of the names of its files, such as `.medea`.
    fn suffixes(&self) -> &[&str] {
        &[]
    }

    /// Whether a file that no dialect's suffix fits looks like one of its own. The text comes
    /// without any byte-order mark or leading white space, and should not be parsed here.
    fn recognizes(&self, text: &[u8]) -> bool {
        let _ = text;
        false
    }

    /// How surely a text that no dialect [recognizes](Self::recognizes) is one of its own, now that it has been
    /// parsed as JSON or YAML.
    fn evidence(&self, json: &Json) -> Option<Evidence> {
        let _ = json;
        None
    }

    /// Whether it reads these sources, whatever detection would say. `named` is the id that the user has given.
    /// This is asked of every schema that is loaded, so it should rarely parse.
    fn claims(
        &self,
        sources: &Sources,
        limits: &Limits,
        named: Option<&str>,
        has_entry: bool,
    ) -> bool {
        let _ = (sources, limits, named, has_entry);
        false
    }

    /// What [`Schema::passes_over`] gives for one of its schemas that has a [gate](Schema::gate).
    ///
    /// # Errors
    ///
    /// Fails as that does.
    fn passes_over(&self, schema: &Schema, json: &[u8]) -> Result<PassedOver, SchemaError> {
        let _ = (schema, json);
        Ok(PassedOver::default())
    }

    /// Whether a text of documents, which may be malformed, seems to have secrets whatever its schema says.
    fn sees_secrets_in(&self, text: &[u8]) -> bool {
        let _ = text;
        false
    }

    /// Whether its documents in YAML are in version 1.1, where `no` is a boolean.
    fn reads_yaml_1_1(&self) -> bool {
        false
    }

    /// The changes that leave the documents of `old` valid and yet out of their users' reach, each with its
    /// place in `new`.
    fn out_of_reach(&self, old: &Schema, new: &Schema) -> Vec<(String, Span)> {
        let _ = (old, new);
        Vec::new()
    }

    /// Whether a schema may be a directory of files.
    fn reads_directories(&self) -> bool {
        false
    }

    /// Whether a setting that only some dialects have, such as [`Setting::Formats`], has an effect on it.
    fn heeds(&self, setting: Setting) -> bool {
        let _ = setting;
        false
    }

    /// Compiles every definition of a [collection](Schema::is_collection) or a [deferred](Schema::is_deferred) schema,
    /// unless that has been done.
    ///
    /// # Errors
    ///
    /// Lists what is wrong with them.
    fn compile_definitions(&self, collection: &Schema) -> Result<Schema, SchemaError> {
        Ok(collection.clone())
    }

    /// If nothing in `schema` decides its edition and something in `other` does: `schema` in that edition.
    fn in_edition_of(&self, schema: &Schema, other: &Schema) -> Option<Schema> {
        let _ = (schema, other);
        None
    }

    /// Adds to the [bundle](Schema::bundle) of one of its schemas what that has needed besides its own files.
    fn complete_bundle(&self, schema: &Schema, bundle: &mut Bundle) {
        let _ = (schema, bundle);
    }

    /// Itself with the references and the settings of `bundle`, if it has any use for those.
    fn for_bundle(&self, bundle: &Bundle) -> Option<Arc<dyn Dialect>> {
        let _ = bundle;
        None
    }

    /// Itself under each of its other ids, such as those of its editions, with the same settings.
    /// A loader that is given this dialect uses those too, so that no id escapes the settings.
    fn variants(&self) -> Vec<Arc<dyn Dialect>> {
        Vec::new()
    }

    /// What it offers to an editor in a schema's own text. Documents need nothing of it.
    fn language(&self) -> Option<&dyn Language> {
        None
    }

    /// The codes of its own errors and warnings.
    fn codes(&self) -> &[Code] {
        &[]
    }
}
