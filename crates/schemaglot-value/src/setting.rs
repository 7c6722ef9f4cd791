//! The settings that a message can tell its reader to change.

use std::fmt;

/// Something that a user can set, and that each front end has its own name for.
///
/// It displays as the Rust library names it. A command spells it as a flag, and a binding as a keyword.
///
/// ```
/// use schemaglot_value::{Coded, Setting, SyntaxError};
///
/// assert_eq!(SyntaxError::TooDeep(3).settings(), [Setting::MaxDepth]);
/// assert_eq!(Setting::MaxDepth.to_string(), "`Limits::with_max_depth`");
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Setting {
    /// The deepest nesting.
    MaxDepth,
    /// The most bytes that are held at once.
    MaxHeldBytes,
    /// The largest schema.
    MaxSchemaBytes,
    /// The work that a comparison may take.
    MaxComparisonWork,
    /// The work that a sample may take.
    MaxSampleWork,
    /// The dialect of a schema.
    Dialect,
    /// The edition of a Telepact schema.
    Edition,
    /// The type in a schema that documents must have.
    Entry,
    /// Where a JSON Schema's references are found.
    Resources,
    /// Reading one document a line.
    Lines,
    /// Reading values one after another.
    Stream,
    /// Reading JSON with comments and trailing commas.
    Jsonc,
    /// Checking each file against the schema that it names.
    OwnSchema,
    /// Taking the hidden files of a folder.
    Hidden,
    /// Getting schemas from the web.
    Download,
    /// Taking it that documents use only the keys that their schema declares.
    ClosedObjects,
    /// Whether JSON Schema's `format` is checked.
    Formats,
    /// Teleport's types that are defined elsewhere.
    NamedTypes,
    /// The dialect of the old schema of a comparison.
    OldDialect,
    /// The dialect of the new schema of a comparison.
    NewDialect,
    /// Reading a document as YAML or TOML.
    Notation,
    /// The files that are not checked.
    Exclude,
}

impl fmt::Display for Setting {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::MaxDepth => "`Limits::with_max_depth`",
            Self::MaxHeldBytes => "`Limits::with_max_held_bytes`",
            Self::MaxSchemaBytes => "`Limits::with_max_schema_bytes`",
            Self::MaxComparisonWork => "`Comparer::with_max_work`",
            Self::MaxSampleWork => "`Sampler::with_max_work`",
            Self::Dialect => "`Loader::with_dialect`",
            Self::Edition => "`Telepact::with_edition`",
            Self::Entry => "`Loader::with_entry`",
            Self::Resources => "`JsonSchema::with_resources`",
            Self::Lines => "`Validator::lines`",
            Self::Stream => "`Validator::validate_each`",
            Self::Jsonc => "`Notation::Jsonc`",
            Self::OwnSchema => "`schemaglot validate --auto`",
            Self::Hidden => "`Finder::with_hidden`",
            Self::ClosedObjects => "`Comparer::with_closed_objects`",
            Self::Formats => "`JsonSchema::with_formats`",
            Self::NamedTypes => "`Registry::with_definition`",
            Self::OldDialect => "`Loader::with_dialect` for the old schema",
            Self::NewDialect => "`Loader::with_dialect` for the new schema",
            Self::Notation => "`Notation::Yaml` or `Notation::Toml`",
            Self::Exclude => "`Finder::without`",
            Self::Download => "`JsonSchema::with_resolver`",
        })
    }
}
