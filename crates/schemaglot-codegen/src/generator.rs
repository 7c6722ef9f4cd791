//! The settings, and the phases: compile, plan the types, and emit them.

use std::path::{Path, PathBuf};

use schemaglot::ir::Sources;
use schemaglot::value::text::quote;
use schemaglot::{Diagnostic, Loader, Schema, SchemaError};

use crate::embed;
use crate::{GenerateError, emit, features, misleading, names, native, plan};

/// Which types a schema becomes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Style {
    /// Every valid document fits: each number keeps its digits, and what is hard to type stays a `Value`.
    #[default]
    Exact,
    /// The types that a person would write: Rust's numbers, enums, constructors and defaults.
    Native,
}

/// The source of a module, and what its user should know about it.
#[derive(Clone, Debug)]
pub struct Generated {
    pub(crate) code: String,
    pub(crate) warnings: Vec<Diagnostic>,
    pub(crate) advice: Vec<Diagnostic>,
    /// Those that the schema refers to.
    pub(crate) files: Vec<PathBuf>,
}

impl Generated {
    /// The Rust source.
    pub fn code(&self) -> &str {
        &self.code
    }

    /// The definitions that got no type.
    pub fn warnings(&self) -> &[Diagnostic] {
        &self.warnings
    }

    /// The names that mislead.
    pub fn advice(&self) -> &[Diagnostic] {
        &self.advice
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
    pub(crate) loader: Loader,
    pub(crate) root: Option<String>,
    pub(crate) runtime_loader: Option<String>,
    style: Style,
    pub(crate) native: native::Options,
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

    /// Sets the style. The settings below are for [`Style::Native`], and an error with the other.
    ///
    /// ```
    /// use schemaglot_codegen::{Generator, Style};
    ///
    /// let schema = schemaglot::json_schema::compile(
    ///     r#"{"title": "Pet", "type": "object", "required": ["age"], "properties": {"age": {"type": "integer"}}}"#,
    /// )?;
    /// let code = Generator::new().with_style(Style::Native).generate_compiled(&schema)?;
    /// assert!(code.contains("pub fn new(age: i64) -> Self"));
    /// # Ok::<(), schemaglot::SchemaError>(())
    /// ```
    #[must_use]
    pub fn with_style(self, style: Style) -> Self {
        Self { style, ..self }
    }

    /// Makes a number a `Number`, which keeps every digit, unless its bounds fit one of Rust's integers.
    #[must_use]
    pub fn with_exact_numbers(mut self, are_exact: bool) -> Self {
        self.native.has_exact_numbers = are_exact;
        self
    }

    /// Takes a schema that has `properties` but no `type` for an object, and likewise for the other
    /// kinds, and takes `patternProperties` for all other keys. The types are then plainer, and a valid
    /// document that has anything else there does not fit.
    #[must_use]
    pub fn with_implied_types(mut self, are_implied: bool) -> Self {
        self.native.implies_types = are_implied;
        self
    }

    /// Derives one more trait, such as `PartialOrd`, for every struct and enum.
    #[must_use]
    pub fn with_derive(mut self, path: &str) -> Self {
        self.native.derives.push(path.to_owned());
        self
    }

    /// Gives the type that would be called `generated` another name.
    #[must_use]
    pub fn with_rename(mut self, generated: &str, name: &str) -> Self {
        self.native.renames.insert(generated.to_owned(), name.to_owned());
        self
    }

    /// Makes the type called `generated` an alias of yours, such as `crate::Money`. That must have
    /// `Clone`, `Debug`, `PartialEq`, `Serialize` and `Deserialize`.
    #[must_use]
    pub fn with_replacement(mut self, generated: &str, path: &str) -> Self {
        self.native.replacements.insert(generated.to_owned(), path.to_owned());
        self
    }

    /// Uses a type of yours for the strings or numbers with a `format`, such as `uuid::Uuid` for `uuid`.
    /// It needs the traits that a [replacement](Self::with_replacement) does.
    #[must_use]
    pub fn with_format_type(mut self, format: &str, path: &str) -> Self {
        self.native.format_types.insert(format.to_owned(), path.to_owned());
        self
    }

    /// Generates and embeds only this definition and what it reaches. Call it again to add another.
    #[must_use]
    pub fn with_only(mut self, definition: &str) -> Self {
        self.native.only.push(definition.to_owned());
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
        features::with_stand_ins(self.loader.clone()).compile(sources).map_err(features::with_hint)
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
        self.check_settings().map_err(Diagnostic::error)?;
        features::check(schema)?;
        // A file of definitions is what the native style is for.
        if self.style == Style::Exact || !schema.is_collection() {
            schema.check_doubts()?;
        }
        if self.style == Style::Native {
            return native::generate(self, schema);
        }
        let compiling = embed::bundle(schema, Vec::new(), self)
            .and_then(|bundle| embed::expression(&bundle, self))
            .map_err(|reason| embed::refusal(schema, &reason))?;
        let module = plan::plan(schema, self.root.as_deref());
        Ok(Generated {
            code: emit::module(&module, &compiling),
            warnings: Vec::new(),
            advice: misleading::warnings(&module),
            files: embed::referenced_files(schema),
        })
    }

    fn check_settings(&self) -> Result<(), GenerateError> {
        let native = &self.native;
        let can_name_a_type = |name: &str| match self.style {
            Style::Exact => names::can_name_a_type(name),
            Style::Native => {
                names::is_upper_camel(name) && name != "Self" && !native::RESERVED.contains(&name)
            }
        };
        if let Some(name) = self.root.as_deref().filter(|name| !can_name_a_type(name)) {
            return Err(GenerateError::InvalidRootName(name.into()));
        }
        let mut types = native.replacements.values().chain(native.format_types.values());
        let problem = if self.style == Style::Exact && *native != native::Options::default() {
            "this setting needs the native style: `--style native`, or `Style::Native`".to_owned()
        } else if let Some(name) = native.renames.values().find(|name| !can_name_a_type(name)) {
            format!("{} cannot be the name of a type", quote(name))
        } else if let Some(path) =
            native.derives.iter().find(|path| syn::parse_str::<syn::Path>(path).is_err())
        {
            format!("{} is not the path of a derive macro", quote(path))
        } else if let Some(path) = types.find(|path| syn::parse_str::<syn::Type>(path).is_err()) {
            format!("{} is not a Rust type", quote(path))
        } else {
            return Ok(());
        };
        Err(GenerateError::InvalidSetting(problem))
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
        let schema = self.compile(&Sources::read(schema, self.loader.limits())?)?;
        let generated = self.generate_with_warnings(&schema)?;
        for path in &generated.files {
            println!("cargo::rerun-if-changed={}", path.display());
        }
        for warning in schema.warnings().iter().chain(&generated.warnings).chain(&generated.advice)
        {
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
