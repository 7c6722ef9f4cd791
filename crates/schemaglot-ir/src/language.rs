//! What an editor needs to know of a schema's own text, which the IR does not keep.

use std::ops::Range;

use schemaglot_value::Step;
use schemaglot_value::tree::Json;

use crate::{SchemaError, Source};

/// A place where a schema defines a name, or uses one.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Mention {
    /// The name.
    pub name: String,
    /// The token that has it, which may also have quotation marks around it.
    pub bytes: Range<usize>,
    /// If it is defined here: all of its definition.
    pub definition: Option<Range<usize>>,
}

/// Where a word is being typed.
#[derive(Clone, Copy, Debug)]
pub struct Spot<'a> {
    /// The text up to that word.
    pub before: &'a str,
    /// In JSON or YAML: the whole tree.
    pub json: &'a Json,
    /// The way to the value that is being typed, or to the object whose key is.
    pub path: &'a [Step],
    /// Whether it is a key.
    pub is_key: bool,
}

/// What can be typed at a [`Spot`].
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Words {
    /// The language's own. A key that ends with a dot is the start of a name.
    pub keywords: Vec<String>,
    /// Whether a name that the schema defines can stand there too.
    pub takes_names: bool,
}

impl Words {
    /// These keywords, and perhaps the schema's names.
    pub fn new<'a>(keywords: impl IntoIterator<Item = &'a str>, takes_names: bool) -> Self {
        Self { keywords: keywords.into_iter().map(str::to_owned).collect(), takes_names }
    }
}

/// The help that a [`Dialect`](crate::Dialect) gives to someone who writes a schema.
///
/// Each method must take half-typed text. The tree of such a text has null for each value that is missing.
pub trait Language {
    /// Whether schemas are written in JSON or YAML. If not, each tree that it is given is null.
    fn is_data(&self) -> bool {
        true
    }

    /// What can be typed at a spot.
    fn words_at(&self, spot: &Spot<'_>) -> Words {
        let _ = spot;
        Words::default()
    }

    /// The definitions and the uses of names in one file, in order.
    fn mentions(&self, text: &str, json: &Json) -> Vec<Mention> {
        let _ = (text, json);
        Vec::new()
    }

    /// Whether a name that is defined can stand for a type.
    fn is_type(&self, name: &str) -> bool {
        let _ = name;
        true
    }

    /// Why a definition cannot be renamed so, if there is a reason.
    fn refuses_renaming(&self, old: &str, new: &str) -> Option<String> {
        let _ = (old, new);
        None
    }

    /// The text with its layout mended, if the language has rules for that. The meaning stays the same.
    fn format(&self, source: &Source) -> Option<Result<String, SchemaError>> {
        let _ = source;
        None
    }
}
