//! What can be wrong with a definition.

use crate::ir::coded_errors;
use crate::value::Kind;
use crate::value::text::Quoted;

coded_errors! {
    /// What is wrong with a Teleport definition.
    pub enum TeleportError {
        /// The name is not a built-in type of this edition, and nothing is registered under it.
        /// `Decimal` and `Struct` come from the Python library, so `teleport-2016` lacks them.
        #[code = "teleport-unknown-type"]
        #[error("unknown type {0}")]
        UnknownType(Quoted),

        /// A name such as `tweeter.Twit` refers to a model defined elsewhere. Supply it with
        /// `--define NAME=FILE`, or through a `Registry` or its resolver. Nothing is fetched.
        #[code = "teleport-unresolved-model"]
        #[error("the model {0} is not defined")]
        UnresolvedModel(Quoted),

        /// A generic type is an object whose one key is its name: `{"Array": "String"}`.
        #[code = "teleport-missing-parameter"]
        #[error("the generic type {0} needs a parameter")]
        MissingParameter(Quoted),

        /// A concrete type is written as a string alone: `"Integer"`.
        #[code = "teleport-unexpected-parameter"]
        #[error("the type {0} takes no parameter")]
        UnexpectedParameter(Quoted),

        /// A registered generic type has refused its parameter, for the reason given.
        #[code = "teleport-invalid-parameter"]
        #[error("{name} cannot take this parameter: {reason}")]
        InvalidParameter {
            /// The generic type.
            name: Quoted,
            /// Its reason.
            reason: String,
        },

        /// A part of the definition is the wrong kind of JSON value. The editions cannot be mixed:
        /// inside `{"type": ...}`, every definition has that form.
        #[code = "teleport-malformed-definition"]
        #[error("expected {expected}, found {found}")]
        Malformed {
            /// What belongs here.
            expected: &'static str,
            /// What is here.
            found: Kind,
        },

        /// An instance of a generic type has exactly one key, the name of that type.
        #[code = "teleport-wrong-key-count"]
        #[error("a generic type is an object with one key, but this has {0}")]
        WrongKeyCount(usize),

        /// The definition lacks a key that it needs. `Struct` needs both `required` and
        /// `optional`. In the 2013 edition, an array needs `items`, an object needs `properties`,
        /// and a property needs `name` and `schema`.
        #[code = "teleport-missing-key"]
        #[error("the key {0} is missing")]
        MissingKey(Quoted),

        /// A definition of the 2013 edition has no keys but those that its type calls for.
        #[code = "teleport-unknown-key"]
        #[error("the key {0} does not belong here")]
        UnknownKey(Quoted),

        /// An `Object` declares its fields under `required` and `optional`, and ignores its other keys.
        /// This one seems to be meant as a rule, so no document is checked against the schema. If the
        /// dialect is named, this is only a warning.
        #[code = "teleport-ignored-key"]
        #[error("an `Object` ignores the key {0}, so it checks less than it seems to")]
        IgnoredKey(Quoted),

        /// A property is listed twice, or is both required and optional.
        #[code = "teleport-duplicate-property"]
        #[error("the property {0} is defined twice")]
        DuplicateProperty(Quoted),

        /// A registered type, or one given with `--define`, has the name of a built-in type.
        #[code = "teleport-redefined-built-in"]
        #[error("{0} is a built-in type and cannot be defined again")]
        RedefinedBuiltIn(Quoted),

        /// Version 0.2 of the Python library wrote `{"type": "Array", "param": ...}`, which no
        /// edition reads. Write `{"Array": ...}`, and a simple type as its name alone.
        #[code = "teleport-old-form"]
        #[error("this is Teleport 0.2's form of a definition; today it is written `{0}`")]
        OldForm(String),
    }
}
