//! Choosing a notation, and reading a text in it.

use std::path::Path;
use std::{fmt, iter};

use schemaglot_value::Limits;

use crate::text::Text;
use crate::{Document, Problem};

/// A way to write JSON's values that is not JSON.
///
/// ```
/// # #[cfg(feature = "toml")] {
/// use schemaglot_documents::{Limits, Notation};
///
/// let notation = Notation::of_file("server.toml").unwrap();
/// let document = notation.read(b"port = 8_080", &Limits::new()).next().unwrap()?;
/// assert_eq!(document.json(), br#"{"port":8080}"#);
/// # }
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Notation {
    /// JSON with comments and trailing commas.
    #[cfg(feature = "jsonc")]
    Jsonc,
    /// TOML 1.1. Dates and times become RFC 3339 strings.
    #[cfg(feature = "toml")]
    Toml,
    /// YAML 1.2 with its core schema, and `<<` merges.
    #[cfg(feature = "yaml")]
    Yaml,
    /// YAML 1.1 as Go reads it, and so as Kubernetes does: `no` is a boolean, and `0644` is octal.
    #[cfg(feature = "yaml")]
    Yaml11,
    /// JSON5 1.0. A hexadecimal number is its value.
    #[cfg(feature = "json5")]
    Json5,
}

impl Notation {
    /// The notation that a file's extension names, in either case. A `.json` file whose own tool
    /// documents comments, such as `tsconfig.json`, is JSONC.
    pub fn of_file(path: impl AsRef<Path>) -> Option<Self> {
        match path.as_ref().extension()?.to_str()?.to_ascii_lowercase().as_str() {
            #[cfg(feature = "json5")]
            "json5" => Some(Self::Json5),
            #[cfg(feature = "jsonc")]
            "json" if crate::jsonc::is_known_to_have_comments(path.as_ref()) => Some(Self::Jsonc),
            #[cfg(feature = "jsonc")]
            "jsonc" => Some(Self::Jsonc),
            #[cfg(feature = "toml")]
            "toml" => Some(Self::Toml),
            #[cfg(feature = "yaml")]
            "yaml" | "yml" | "cff" => Some(Self::Yaml),
            _ => None,
        }
    }

    /// The documents of a UTF-8 text. There is at least one, and only YAML can have more.
    ///
    /// The text may be as large as [`Limits::max_held_bytes`], and so may all that its aliases
    /// stand for.
    pub fn read<'t>(self, text: &'t [u8], limits: &Limits) -> Documents<'t> {
        let once = |document| Documents(Box::new(iter::once(document)));
        let text = match Text::new(text, limits.max_held_bytes()) {
            Ok(text) => text,
            Err(problem) => return once(Err(problem)),
        };
        match self {
            #[cfg(feature = "json5")]
            Self::Json5 => once(crate::json5::read(text, limits)),
            #[cfg(feature = "jsonc")]
            Self::Jsonc => once(crate::jsonc::read(text)),
            #[cfg(feature = "toml")]
            Self::Toml => once(crate::toml::read(text, limits)),
            #[cfg(feature = "yaml")]
            Self::Yaml | Self::Yaml11 => {
                Documents(Box::new(crate::yaml::documents(text, limits, self == Self::Yaml11)))
            }
        }
    }
}

/// The documents of a text, one at a time. Malformed text ends them.
#[must_use]
pub struct Documents<'t>(Box<dyn Iterator<Item = Result<Document<'t>, Problem>> + 't>);

impl<'t> Iterator for Documents<'t> {
    type Item = Result<Document<'t>, Problem>;

    fn next(&mut self) -> Option<Self::Item> {
        self.0.next()
    }
}

impl fmt::Debug for Documents<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Documents").finish_non_exhaustive()
    }
}
