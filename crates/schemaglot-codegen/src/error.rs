//! What can go wrong, and what deserves a warning.

use schemaglot::ir::coded_errors;
use schemaglot::value::text::Quoted;

coded_errors! {
    /// Why no code was generated.
    pub enum GenerateError {
        /// The root's name is an ASCII identifier in upper camel case, such as `Order`, and not one
        /// that Rust needs for something else, such as `Self` or `None`.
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
        /// A type is renamed or replaced by the name that it has in the generated module. Generate the
        /// module without that setting to see the names.
        #[code = "unknown-generated-type"]
        #[error("the module has no type {0}")]
        UnknownType(Quoted),
        /// A new name is an ASCII identifier in upper camel case that nothing else has. A derive is a
        /// path, and a replacement is a type. The exact style refuses a setting that
        /// could keep a valid document from fitting.
        #[code = "invalid-generator-setting"]
        #[error("{0}")]
        InvalidSetting(String),
        /// A warning. Every definition gets a type, but one that the root does not
        /// reach need not compile. Mend it, or name the definitions that you need.
        #[code = "skipped-definition"]
        #[error("{name} gets no type: {reason}")]
        SkippedDefinition {
            /// The definition.
            name: Quoted,
            /// Why it does not compile.
            reason: String,
        },
    }
}
