//! The three families of notation, and how each spells a key and a value.

use std::path::Path;

use schemaglot::Value;
use schemaglot::documents::Notation;
use schemaglot::value::with_stack;
use schemaglot_check::Layout;

/// The words that some version of YAML reads as no string.
const YAML_WORDS: [&str; 9] = ["true", "false", "null", "yes", "no", "on", "off", "y", "n"];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Syntax {
    /// Also JSONC and JSON5.
    Json,
    JsonLines,
    Yaml,
    Toml,
}

impl Syntax {
    /// By the file's name, or else by the look of its first line. The text may be malformed.
    pub(crate) fn of(path: &Path, text: &str) -> Self {
        let mut lines =
            text.lines().map(str::trim).filter(|it| !it.is_empty() && !it.starts_with('#'));
        match Layout::of_file(path) {
            Some(Layout::Notation(Notation::Yaml)) => Self::Yaml,
            Some(Layout::Notation(Notation::Toml)) => Self::Toml,
            Some(Layout::Lines) => Self::JsonLines,
            Some(_) => Self::Json,
            None => match lines.next().unwrap_or_default() {
                line if line.starts_with(['{', '/']) || line == "[" => Self::Json,
                line if line.starts_with('[') => Self::Toml,
                line if line.split(':').next().is_some_and(|it| it.contains('=')) => Self::Toml,
                _ => Self::Yaml,
            },
        }
    }

    /// What stands between a key and its value.
    pub(crate) fn separator(self) -> &'static str {
        if self == Self::Toml { " = " } else { ": " }
    }

    pub(crate) fn key(self, key: &str) -> String {
        let is_bare = |it: char| it.is_ascii_alphanumeric() || "_-".contains(it);
        match self {
            Self::Toml if !key.is_empty() && key.chars().all(is_bare) => key.to_owned(),
            _ => self.string(key),
        }
    }

    pub(crate) fn string(self, text: &str) -> String {
        let is_plain = self == Self::Yaml
            && text.starts_with(|it: char| it.is_alphabetic() || "_$/".contains(it))
            && text.chars().all(|it| it.is_alphanumeric() || "_-./$+ ".contains(it))
            && !text.ends_with(' ')
            && !YAML_WORDS.iter().any(|word| word.eq_ignore_ascii_case(text));
        if is_plain { text.to_owned() } else { Value::from(text).to_string() }
    }

    /// A value on one line. TOML has no null.
    pub(crate) fn value(self, value: &Value) -> Option<String> {
        let joined = |parts: Option<Vec<String>>| Some(parts?.join(", "));
        with_stack(|| match value {
            Value::Null if self == Self::Toml => None,
            Value::String(text) => Some(self.string(text)),
            Value::Array(all) => {
                Some(format!("[{}]", joined(all.iter().map(|it| self.value(it)).collect())?))
            }
            Value::Object(all) => {
                let members = all.iter().map(|(key, it)| self.member(key, it));
                Some(format!("{{{}}}", joined(members.collect())?))
            }
            other => Some(other.to_string()),
        })
    }

    pub(crate) fn member(self, key: &str, value: &Value) -> Option<String> {
        Some([&self.key(key), self.separator(), &self.value(value)?].concat())
    }
}
