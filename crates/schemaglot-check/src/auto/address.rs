//! Where a schema or a catalog is.

use std::fmt;
use std::path::{Component, Path, PathBuf};

use percent_encoding::percent_decode_str;
use url::Url;

use crate::library::is_uri;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Address {
    File(PathBuf),
    /// It has no fragment.
    Uri(String),
    /// The schema of `schemaglot.toml`.
    BuiltIn,
    /// The custom resource definitions that lie anywhere in this folder.
    Definitions(PathBuf),
}

impl Address {
    /// Where `reference` leads from a file in `folder`, and its fragment.
    pub(crate) fn resolve(reference: &str, folder: &Path) -> (Self, Option<String>) {
        let (place, fragment) = split_fragment(reference);
        let url = Url::parse(place).ok().filter(|_| is_uri(place));
        let address = match url {
            // The `url` crate has no paths where there is no file system, as in a browser.
            #[cfg(any(unix, windows, target_os = "wasi"))]
            Some(url) if url.scheme() == "file" => {
                url.to_file_path().map_or(Self::Uri(url.into()), Self::File)
            }
            Some(url) => Self::Uri(url.into()),
            None => {
                let spellings = [place.into(), percent_decode_str(place).decode_utf8_lossy()];
                let [plain, decoded] = spellings.map(|path| tidy(&folder.join(&*path)));
                Self::File(if !plain.exists() && decoded.exists() { decoded } else { plain })
            }
        };
        (address, fragment)
    }

    /// Where `reference` leads from the text at this address. From the web, it never leads to a file.
    pub(crate) fn join(&self, reference: &str) -> (Self, Option<String>) {
        let (place, fragment) = split_fragment(reference);
        match self {
            Self::Uri(base) => {
                let joined = Url::parse(base).and_then(|base| base.join(place));
                (Self::Uri(joined.map_or(place.to_owned(), String::from)), fragment)
            }
            Self::File(path) => Self::resolve(reference, path.parent().unwrap_or(Path::new(""))),
            Self::BuiltIn | Self::Definitions(_) => Self::resolve(reference, Path::new("")),
        }
    }

    /// What all the ways to one file have in common.
    pub(crate) fn identity(&self) -> Self {
        match self {
            Self::File(path) => Self::File(path.canonicalize().unwrap_or_else(|_| path.clone())),
            other => other.clone(),
        }
    }
}

fn split_fragment(reference: &str) -> (&str, Option<String>) {
    match reference.split_once('#') {
        Some((place, fragment)) => (place, (!fragment.is_empty()).then(|| format!("#{fragment}"))),
        None => (reference, None),
    }
}

/// Without `.`, and with `..` taken as an editor takes it: as the end of the folder before it.
pub(crate) fn tidy(path: &Path) -> PathBuf {
    let mut tidied = PathBuf::new();
    for part in path.components() {
        match part {
            Component::CurDir => {}
            Component::ParentDir if tidied.file_name().is_some() => drop(tidied.pop()),
            _ => tidied.push(part),
        }
    }
    tidied
}

/// The path from the root, with `/` between its parts.
pub(crate) fn absolute(path: &Path) -> PathBuf {
    let path = if path.as_os_str().is_empty() { Path::new(".") } else { path };
    tidy(&std::path::absolute(path).unwrap_or_else(|_| path.to_owned()))
}

impl fmt::Display for Address {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::File(path) => path.display().fmt(f),
            Self::Uri(uri) => uri.fmt(f),
            Self::Definitions(_) => f.write_str("the repository's definitions"),
            Self::BuiltIn => f.write_str("schemaglot.schema.json"),
        }
    }
}
