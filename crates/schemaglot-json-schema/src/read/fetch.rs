//! Getting the text of a document. Nothing here opens a network connection.

use std::path::{Component, Path, PathBuf};

use percent_encoding::percent_decode_str;
use schemaglot_ir::{Limits, Source};
use url::Url;

use super::JsonSchema;
use super::unresolved::Unresolved;

/// What the name of a schema that has no file is relative to.
pub(super) const NOWHERE: &str = "json-schema:///";

/// Resolves a reference by RFC 3986, which unlike a browser also does so under a base such as `urn:a:b`.
pub(super) fn join(base: &Url, reference: &str) -> Result<Url, url::ParseError> {
    base.join(reference).or_else(|error| {
        if error != url::ParseError::RelativeUrlWithCannotBeABaseBase {
            return Err(error);
        }
        let folder = base.path().rfind('/').filter(|_| !reference.starts_with('/'));
        let folder = folder.map_or("", |last| &base.path()[..=last]);
        Url::parse(&format!("{}:{folder}{}", base.scheme(), reference.trim_start_matches("./")))
    })
}

pub(super) fn exists(uri: &Url) -> bool {
    path_of(uri).is_file()
}

/// The URI of a file. It is only ever turned back by [`path_of`], so drives need no care.
pub(super) fn file_uri(path: &Path) -> Option<Url> {
    let (mut uri, path) = (Url::parse("file:///").ok()?, std::path::absolute(path).ok()?);
    for part in path.components().filter(|part| *part != Component::RootDir) {
        let mut segments = uri.path_segments_mut().ok()?;
        match part {
            Component::ParentDir => segments.pop(),
            _ => segments.pop_if_empty().push(part.as_os_str().to_str()?),
        };
    }
    Some(uri)
}

/// Relative to the working directory, if it is inside that.
fn path_of(uri: &Url) -> PathBuf {
    let path = percent_decode_str(uri.path()).decode_utf8_lossy();
    let path = Path::new(if cfg!(windows) { path.trim_start_matches('/') } else { &path });
    std::env::current_dir()
        .ok()
        .and_then(|here| path.strip_prefix(here).ok())
        .unwrap_or(path)
        .to_owned()
}

pub(super) fn file(dialect: &JsonSchema, uri: &Url, limits: &Limits) -> Result<Source, Unresolved> {
    read(dialect, &path_of(uri), limits)
}

fn read(dialect: &JsonSchema, path: &Path, limits: &Limits) -> Result<Source, Unresolved> {
    // A pipe or a device might never end.
    if !path.is_file() {
        return Err(Unresolved::new(format!("there is no file {}", path.display())));
    }
    Ok(dialect
        .shelf
        .as_ref()
        .map_or_else(|| Source::read(path, limits), |it| it.read(path, limits))?)
}

/// The file for `uri` under the folder with the longest prefix of it, if any folder has one.
pub(super) fn from_folder(
    dialect: &JsonSchema,
    uri: &str,
    limits: &Limits,
) -> Option<Result<Source, Unresolved>> {
    let under = dialect
        .folders
        .iter()
        .filter_map(|(prefix, folder)| Some((uri.strip_prefix(prefix)?, folder)));
    let (rest, folder) = under.min_by_key(|(rest, _)| rest.len())?;
    let rest = percent_decode_str(rest).decode_utf8_lossy();
    let path =
        if rest.is_empty() { folder.clone() } else { folder.join(rest.trim_start_matches('/')) };
    // Many addresses have no ending, and their files do.
    let with_ending =
        Some(path.with_added_extension("json")).filter(|it| !path.is_file() && it.is_file());
    let path = with_ending.filter(|_| !rest.is_empty()).unwrap_or(path);
    Some(match (path.canonicalize(), folder.canonicalize()) {
        (Ok(path), Ok(folder)) if !path.starts_with(&folder) => {
            Err(Unresolved::new("it leads out of its folder"))
        }
        _ => read(dialect, &path, limits),
    })
}
