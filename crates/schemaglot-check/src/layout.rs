//! How a file holds its documents, and what its name says of that.

use std::path::Path;

use schemaglot::documents::Notation;

/// How a file holds its documents.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Layout {
    /// One JSON value.
    Json,
    /// One JSON value a line.
    Lines,
    /// JSON values one after another.
    Stream,
    /// Another notation than JSON, such as YAML.
    Notation(Notation),
}

impl Layout {
    /// The layout that `schemaglot.toml` calls so.
    pub(crate) fn named(name: &str) -> Option<Self> {
        Some(match name {
            "json" => Self::Json,
            "lines" => Self::Lines,
            "stream" => Self::Stream,
            "jsonc" => Self::Notation(Notation::Jsonc),
            "json5" => Self::Notation(Notation::Json5),
            "yaml" => Self::Notation(Notation::Yaml),
            "toml" => Self::Notation(Notation::Toml),
            _ => return None,
        })
    }

    /// The layout that a file's name stands for, with or without `.gz` after it.
    pub fn of_file(path: impl AsRef<Path>) -> Option<Self> {
        let name = path.as_ref().to_string_lossy().to_ascii_lowercase();
        let path = Path::new(name.trim_end_matches(".gz"));
        Notation::of_file(path).map(Self::Notation).or(match path.extension()?.to_str()? {
            "json" => Some(Self::Json),
            "jsonl" | "ndjson" => Some(Self::Lines),
            "json-seq" => Some(Self::Stream),
            _ => None,
        })
    }
}
