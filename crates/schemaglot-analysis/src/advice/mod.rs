//! What is valid, and still probably a mistake.

mod documents;
mod schemas;

use schemaglot_engine::ir::coded_errors;
use schemaglot_engine::value::text::Quoted;

pub use documents::Adviser;
pub use schemas::lint;

coded_errors! {
    /// Something that changes no verdict, but that its author would want to know.
    pub enum Advice {
        /// Advice. The object takes any other key, so this one is valid and nothing checks its value.
        /// It is very near a declared key that is absent, and a program will probably ignore it.
        #[code = "misspelt-key"]
        #[error("{found} is allowed, but nothing declares it; did you mean {meant}?")]
        MisspeltKey {
            /// The key in the document.
            found: Quoted,
            /// The declared one.
            meant: Quoted,
        },
        /// Advice. The schema marks this field with `deprecated` or `deprecationMessage`.
        #[code = "deprecated-field"]
        #[error("the field {0} is deprecated")]
        DeprecatedField(Quoted),
        /// Advice. An editor or a generator that fills in this `default` would make an invalid document.
        #[code = "invalid-default"]
        #[error("the schema refuses its own default: {0}")]
        InvalidDefault(String),
        /// Advice. A value under `examples` does not fit the schema that it stands in.
        #[code = "invalid-example"]
        #[error("the schema refuses its own example: {0}")]
        InvalidExample(String),
        /// Advice. The object must have a key that it may not have, so no object fits. Declare the key
        /// under `properties` beside each `additionalProperties: false` that applies.
        #[code = "required-but-forbidden"]
        #[error("the key {0} is required and also forbidden")]
        RequiredButForbidden(Quoted),
    }
}
