//! The settings, and the phases: compile, plan the types, and emit them.

use std::path::Path;

use schemaglot::ir::{Sources, coded_errors};
use schemaglot::value::text::Quoted;
use schemaglot::{Diagnostic, Loader, Schema, SchemaError};

use crate::{embed, emit, names, plan};

coded_errors! {
    /// Why no code was generated.
    pub enum GenerateError {
        /// The root's name is an ASCII identifier in upper camel case, such as `Order`, and not one
        /// that the generated code uses for something else, such as `Value`.
        #[code = "invalid-root-name"]
        #[error("{0} cannot be the name of the root type")]
        InvalidRootName(Quoted),
        /// Generated code compiles its schema again when it runs. A dialect or a custom type of
        /// your own must be there too: name a function that gives a `Loader` with them, with
        /// `Generator::with_runtime_loader`.
        #[code = "not-embeddable"]
        #[error("the generated code could not compile this schema: {0}")]
        NotEmbeddable(String),
        /// The output could not be written.
        #[code = "write-failed"]
        #[error("cannot be written: {0}")]
        WriteFailed(String),
    }
}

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
pub struct Generator {
    loader: Loader,
    root: Option<String>,
    runtime_loader: Option<String>,
}

impl Generator {
    /// It detects the dialect, and names the root as the schema does, or else `Root`.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets the dialect, the entry and the other settings that the schema is loaded with.
    #[must_use]
    pub fn with_loader(self, loader: Loader) -> Self {
        Self { loader, ..self }
    }

    /// Names the type of the whole document.
    #[must_use]
    pub fn with_root_name(self, name: &str) -> Self {
        Self { root: Some(name.to_owned()), ..self }
    }

    /// Makes the generated code get its [`Loader`] from the function at `path`, such as
    /// `crate::loader`. A dialect or a custom type of your own needs that.
    #[must_use]
    pub fn with_runtime_loader(self, path: &str) -> Self {
        Self { runtime_loader: Some(path.to_owned()), ..self }
    }

    /// The module for a schema.
    ///
    /// # Errors
    ///
    /// Lists what is wrong with the schema, or gives a [`GenerateError`].
    pub fn generate(&self, sources: &Sources) -> Result<String, SchemaError> {
        self.generate_compiled(&self.loader.compile(sources)?)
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
        if let Some(name) = self.root.as_deref().filter(|it| !names::can_name_a_type(it)) {
            return Err(Diagnostic::error(GenerateError::InvalidRootName(name.into())).into());
        }
        let refusal = |reason| {
            let error = Diagnostic::error(GenerateError::NotEmbeddable(reason));
            schema
                .provenance()
                .into_iter()
                .fold(error, |error, it| error.in_file(it.sources().name(), None))
        };
        let compiling = embed::expression(&self.loader, schema, self.runtime_loader.as_deref())
            .map_err(refusal)?;
        Ok(emit::module(&plan::plan(schema, self.root.as_deref()), &compiling))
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
        let schema = self.loader.load(schema)?;
        for path in embed::references(&schema).iter().filter_map(|it| it.1.path()) {
            println!("cargo::rerun-if-changed={}", path.display());
        }
        schema.warnings().iter().for_each(|warning| println!("cargo::warning={warning}"));
        let output = Path::new(&std::env::var_os("OUT_DIR").unwrap_or_default()).join(output);
        std::fs::write(&output, self.generate_compiled(&schema)?).map_err(|error| {
            Diagnostic::error(GenerateError::WriteFailed(error.to_string()))
                .in_file(&output.to_string_lossy(), None)
                .into()
        })
    }
}
