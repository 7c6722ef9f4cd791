//! The crate's one entry point.

use std::path::Path;

use schemaglot::ir::Sources;
use schemaglot::{Diagnostic, Loader, Schema, SchemaError};

use crate::options::Options;
use crate::{GenerateError, Generated, Style, features, phases};

/// Generates one Rust module from one schema.
///
/// ```
/// use schemaglot::ir::Source;
///
/// let schema = Source::new("point.jtd.json", r#"{"properties": {"x": {"type": "uint8"}}}"#);
/// let code = schemaglot_codegen::Generator::new().with_root_name("Point").generate(&schema.into())?;
/// assert!(code.contains("pub struct Point {\n    pub x: u8,\n}"));
/// # Ok::<(), schemaglot::SchemaError>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Generator(Options);

impl Generator {
    /// It detects the dialect, and names the root as the schema does, or else `Root`.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets the dialect, the entry and the other settings that the schema is loaded with.
    #[must_use]
    pub fn with_loader(self, loader: Loader) -> Self {
        Self(Options { loader, ..self.0 })
    }

    /// Names the type of the whole document.
    #[must_use]
    pub fn with_root_name(self, name: &str) -> Self {
        Self(Options { root: Some(name.to_owned()), ..self.0 })
    }

    /// Makes the generated code get its [`Loader`] from the function at `path`, such as
    /// `crate::loader`. A dialect or a custom type of your own needs that.
    #[must_use]
    pub fn with_runtime_loader(self, path: &str) -> Self {
        Self(Options { runtime_loader: Some(path.to_owned()), ..self.0 })
    }

    /// Sets what the types promise.
    ///
    /// ```
    /// use schemaglot_codegen::{Generator, Style};
    ///
    /// let schema = schemaglot::json_schema::compile(
    ///     r#"{"title": "Pet", "type": "object", "required": ["age"], "properties": {"age": {"type": "integer"}}}"#,
    /// )?;
    /// assert!(Generator::new().generate_compiled(&schema)?.contains("pub age: i64"));
    /// assert!(Generator::new().with_style(Style::Exact).generate_compiled(&schema)?.contains("pub age: Number"));
    /// # Ok::<(), schemaglot::SchemaError>(())
    /// ```
    #[must_use]
    pub fn with_style(self, style: Style) -> Self {
        Self(Options { style, ..self.0 })
    }

    /// Makes a number a `Number`, which keeps every digit, unless its bounds fit one of Rust's integers.
    #[must_use]
    pub fn with_exact_numbers(mut self, are_exact: bool) -> Self {
        self.0.asks_for_exact_numbers = are_exact;
        self
    }

    /// Takes a schema that has `properties` but no `type` for an object, and likewise for the other
    /// kinds, and takes `patternProperties` for all other keys. The types are then plainer, and a valid
    /// document that has anything else there does not fit.
    #[must_use]
    pub fn with_implied_types(mut self, are_implied: bool) -> Self {
        self.0.implies_types = are_implied;
        self
    }

    /// Derives one more trait, such as `PartialOrd`, for every struct and enum.
    #[must_use]
    pub fn with_derive(mut self, path: &str) -> Self {
        self.0.derives.push(path.to_owned());
        self
    }

    /// Gives the type that would be called `generated` another name.
    #[must_use]
    pub fn with_rename(mut self, generated: &str, name: &str) -> Self {
        self.0.renames.insert(generated.to_owned(), name.to_owned());
        self
    }

    /// Makes the type called `generated` an alias of yours, such as `crate::Money`. That must have
    /// `Clone`, `Debug`, `PartialEq`, `Serialize` and `Deserialize`.
    #[must_use]
    pub fn with_replacement(mut self, generated: &str, path: &str) -> Self {
        self.0.replacements.insert(generated.to_owned(), path.to_owned());
        self
    }

    /// Uses a type of yours for the strings or numbers with a `format`, such as `uuid::Uuid` for `uuid`.
    /// It needs the traits that a [replacement](Self::with_replacement) does.
    #[must_use]
    pub fn with_format_type(mut self, format: &str, path: &str) -> Self {
        self.0.format_types.insert(format.to_owned(), path.to_owned());
        self
    }

    /// Generates and embeds only this definition and what it reaches. Call it again to add another.
    #[must_use]
    pub fn with_only(mut self, definition: &str) -> Self {
        self.0.only.push(definition.to_owned());
        self
    }

    /// The module for a schema.
    ///
    /// # Errors
    ///
    /// Lists what is wrong with the schema, or gives a [`GenerateError`].
    pub fn generate(&self, sources: &Sources) -> Result<String, SchemaError> {
        self.generate_compiled(&self.compile(sources)?)
    }

    fn compile(&self, sources: &Sources) -> Result<Schema, SchemaError> {
        features::with_stand_ins(self.0.loader.clone())
            .compile(sources)
            .map_err(features::with_hint)
    }

    /// The module for a schema that is compiled already. Its dialect and its entry are those that
    /// it was compiled with.
    ///
    /// ```
    /// let schema = schemaglot::compile(r#"{"Array": "String"}"#)?;
    /// let code = schemaglot_codegen::Generator::new().with_root_name("Names").generate_compiled(&schema)?;
    /// assert!(code.contains("pub struct Names"));
    /// # Ok::<(), schemaglot::SchemaError>(())
    /// ```
    ///
    /// # Errors
    ///
    /// Gives a [`GenerateError`]. The module carries the schema's text, so the schema must have its
    /// [`provenance`](Schema::provenance).
    pub fn generate_compiled(&self, schema: &Schema) -> Result<String, SchemaError> {
        Ok(self.generate_with_warnings(schema)?.code)
    }

    /// As [`generate_compiled`](Self::generate_compiled), with the warnings about the module.
    ///
    /// # Errors
    ///
    /// Gives a [`GenerateError`].
    pub fn generate_with_warnings(&self, schema: &Schema) -> Result<Generated, SchemaError> {
        self.0.check().map_err(Diagnostic::error)?;
        features::check(schema)?;
        // A file of definitions has no root to be in doubt about.
        if !schema.is_collection() {
            schema.check_doubts()?;
        }
        if schema.is_deferred() {
            return phases::generate(&self.0, &schema.with_definitions()?);
        }
        phases::generate(&self.0, schema)
    }

    /// For `build.rs`: writes the module for the file or directory `schema` to the file `output`
    /// in `OUT_DIR`. It passes warnings on to Cargo, and tells it which files to watch.
    ///
    /// # Errors
    ///
    /// Fails as [`generate`](Self::generate) does, or if a file cannot be read or written.
    pub fn build(
        &self,
        schema: impl AsRef<Path>,
        output: impl AsRef<Path>,
    ) -> Result<(), SchemaError> {
        println!("cargo::rerun-if-changed={}", schema.as_ref().display());
        let schema = self.compile(&Sources::read(schema, self.0.loader.limits())?)?;
        let generated = self.generate_with_warnings(&schema)?;
        for path in &generated.files {
            println!("cargo::rerun-if-changed={}", path.display());
        }
        for warning in schema.warnings().iter().chain(&generated.warnings) {
            println!("cargo::warning={warning}");
        }
        let output = Path::new(&std::env::var_os("OUT_DIR").unwrap_or_default()).join(output);
        std::fs::write(&output, generated.code).map_err(|error| {
            Diagnostic::error(GenerateError::WriteFailed(error.to_string()))
                .in_file(&output.to_string_lossy(), None)
                .into()
        })
    }
}
