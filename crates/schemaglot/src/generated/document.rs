//! The validators of a generated module's types and alternatives.

use std::collections::HashMap;
use std::sync::OnceLock;

use crate::Validator;
use schemaglot_engine::value::typed::Ahead;

/// The annotation under which an embedded JSON Schema names a subschema that has no entry.
pub const PART: &str = "x-schemaglot-part";

/// Implements `from_json` and `to_json` for a generated type, with the validator that the expression gives.
#[macro_export]
macro_rules! impl_document {
    ($name:ident, $validator:expr) => {
        #[allow(dead_code)]
        impl $name {
            /// Reads a document, if it is valid.
            ///
            /// # Errors
            ///
            /// Lists what is wrong with it, or points at a number that does not fit its type.
            #[inline]
            pub fn from_json(json: &[u8]) -> ::std::result::Result<Self, $crate::Error> {
                $validator.deserialize_unrounded(json)
            }

            /// Writes a document, if it is valid.
            ///
            /// # Errors
            ///
            /// Lists what is wrong with it.
            #[inline]
            pub fn to_json(&self) -> ::std::result::Result<::std::string::String, $crate::Error> {
                $validator.serialize(self)
            }
        }
    };
}

/// The named parts of one embedded schema.
#[derive(Debug)]
pub struct Parts {
    whole: fn() -> &'static Validator,
    by_name: OnceLock<HashMap<String, Validator>>,
}

impl Parts {
    /// The parts of the schema of the validator that `whole` gives.
    pub const fn new(whole: fn() -> &'static Validator) -> Self {
        Self { whole, by_name: OnceLock::new() }
    }

    /// The validator of an entry, or of the subschema that has this name as its [`PART`].
    ///
    /// # Panics
    ///
    /// Panics if the schema has neither. Generated code asks only for those that it has.
    pub fn get(&self, name: &str) -> &Validator {
        let by_name = self.by_name.get_or_init(|| {
            let (whole, mut by_name) = ((self.whole)(), HashMap::new());
            let schema = whole.schema();
            let marked = schema.ids().filter_map(|id| {
                let (_, name) = schema[id].annotations().find(|&(key, _)| key == PART)?;
                Some((name.as_str()?, id))
            });
            for (name, id) in schema.entries().chain(marked) {
                by_name.entry(name.to_owned()).or_insert_with(|| whole.with_root(id));
            }
            by_name
        });
        &by_name[name]
    }

    /// Whether the value ahead is valid for the part called `name`.
    pub fn accepts(&self, name: &str, ahead: &Ahead<'_>) -> bool {
        self.get(name).is_valid(ahead.json().as_bytes())
    }
}
