//! What can go wrong, and what deserves a warning.

use schemaglot::ir::coded_errors;
use schemaglot::value::text::Quoted;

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
        /// A type is renamed or replaced by the name that it has in the generated module. Generate the
        /// module without that setting to see the names.
        #[code = "unknown-generated-type"]
        #[error("the module has no type {0}")]
        UnknownType(Quoted),
        /// A new name is an ASCII identifier in upper camel case that nothing else has. A derive is a
        /// path, and a replacement is a type. These settings belong to the native style.
        #[code = "invalid-generator-setting"]
        #[error("{0}")]
        InvalidSetting(String),
        /// Advice. The exact style drops the signs of a value from its variant's name, and numbers the
        /// variants that then clash, in the order of the schema. It keeps those names for the programs
        /// that use them. The native style spells the signs out.
        #[code = "misleading-name"]
        #[error("`{name}` stands for {value}")]
        MisleadingName {
            /// The enum and the variant.
            name: String,
            /// What documents call it.
            value: Quoted,
        },
        /// A warning. The native style makes a type of every definition, but one that the root does not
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
