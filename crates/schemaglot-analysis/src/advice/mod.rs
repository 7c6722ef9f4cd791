//! What is valid, and still probably a mistake.

mod documents;
mod outlook;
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
        /// Advice. To tell which alternative a value belongs to, the search for misspelt and deprecated keys
        /// must hold it whole. Raise the limit with `--max-held-bytes` or `Limits::with_max_held_bytes`.
        #[code = "advice-cut-short"]
        #[error("the search for misspelt keys must hold more than the limit of {0} bytes; raise it with {limit}")]
        #[settings(limit = MaxHeldBytes)]
        TooLarge(usize),
        /// Advice. The search for misspelt and deprecated keys may read a document 64 times over. This
        /// one would take more, since many alternatives must be tried on its values.
        #[code = "advice-cut-short"]
        #[error("the search for misspelt keys has stopped at its limit of 64 readings of the document")]
        TooCostly,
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
