//! What can be wrong with a schema.

use crate::value::Kind;
use crate::value::text::Quoted;

crate::ir::coded_errors! {
    /// What is wrong with a JSON Type Definition schema.
    pub enum JtdError {
        /// A schema is an object, and each keyword takes one kind of value.
        #[code = "jtd-wrong-kind"]
        #[error("expected {expected}, found {found}")]
        WrongKind {
            /// The kind that belongs here.
            expected: Kind,
            /// The kind that is here.
            found: Kind,
        },
        /// A schema has no keys but its keywords. Put anything else under `metadata`.
        #[code = "jtd-unknown-keyword"]
        #[error("unknown keyword {0}")]
        UnknownKeyword(Quoted),
        /// A schema has one form: `ref`, `type`, `enum`, `elements`, `properties`, `values` or
        /// `discriminator`. `properties` alone says that the value is an object.
        #[code = "jtd-mixed-forms"]
        #[error("{0} cannot stand beside {1}")]
        MixedForms(Quoted, Quoted),
        /// `discriminator` and `mapping` need each other, and `additionalProperties` needs
        /// `properties` or `optionalProperties`.
        #[code = "jtd-missing-keyword"]
        #[error("{0} needs {1} beside it")]
        MissingKeyword(Quoted, Quoted),
        /// The types are `boolean`, `string`, `timestamp`, `float32`, `float64`, and `int8` to
        /// `uint32`. There is none for 64-bit integers.
        #[code = "jtd-unknown-type"]
        #[error("unknown type {0}")]
        UnknownType(Quoted),
        /// A `ref` is the bare name of one of the root's `definitions`.
        #[code = "jtd-unknown-definition"]
        #[error("there is no definition called {0}")]
        UnknownDefinition(Quoted),
        /// Only the root has `definitions`. Move these there.
        #[code = "jtd-nested-definitions"]
        #[error("only the root can have `definitions`")]
        NestedDefinitions,
        /// An `enum` lists at least one string.
        #[code = "jtd-empty-enum"]
        #[error("the `enum` lists no string")]
        EmptyEnum,
        /// An `enum` lists each string once. A property is required or optional, not both, and a
        /// variant does not declare its `discriminator`.
        #[code = "jtd-repeated-name"]
        #[error("{0} is declared twice")]
        RepeatedName(Quoted),
        /// Each schema of a `mapping` has `properties` or `optionalProperties`, and is not
        /// nullable. It cannot be a `ref`.
        #[code = "jtd-invalid-variant"]
        #[error("the variant {0} must have `properties` or `optionalProperties`, and not be nullable")]
        InvalidVariant(Quoted),
    }
}
