//! From directories and globs to files, in the order of their names.
//!
//! Globs are matched here, since not every shell does it.

use std::io;
use std::path::{Component, Path, PathBuf};

use globset::GlobBuilder;
use schemaglot::ir::Sources;
use schemaglot::{Diagnostic, SchemaError};
use walkdir::{DirEntry, WalkDir};

use crate::CheckError;

/// A file, or a place that could not be looked into.
pub(crate) type Found = (PathBuf, Option<io::Error>);

fn has_wildcard(text: &str) -> bool {
    text.contains(['*', '?', '[', '{'])
}

/// A name that exists is never a glob.
pub(crate) fn is_glob(path: &Path) -> bool {
    path.to_str().is_some_and(has_wildcard) && path.symlink_metadata().is_err()
}

/// The files that an argument stands for. Those that it does not name must be `is_wanted`.
pub(crate) fn expand(
    argument: &Path,
    is_wanted: &dyn Fn(&Path) -> bool,
) -> Result<Vec<Found>, SchemaError> {
    if !is_glob(argument) {
        let is_directory = argument.is_dir() && argument != Path::new("-");
        return Ok(if is_directory {
            inside(argument, is_wanted)
        } else {
            vec![(argument.to_owned(), None)]
        });
    }
    // A glob such as `*.conf` says for itself which files it means.
    let names_ending = !argument.to_string_lossy().ends_with('*');
    let mut files = Vec::new();
    for (path, error) in matches(argument)? {
        if error.is_none() && path.is_dir() {
            files.extend(inside(&path, is_wanted));
        } else if error.is_some() || names_ending || is_wanted(&path) {
            files.push((path, error));
        }
    }
    if files.is_empty() { Err(unmatched(argument, None)) } else { Ok(files) }
}

fn inside(directory: &Path, is_wanted: &dyn Fn(&Path) -> bool) -> Vec<Found> {
    let mut found = walk(directory, usize::MAX, |entry| !Sources::is_incidental(entry.path()));
    found.retain(|(path, error)| match error {
        None => is_wanted(path) && path.is_file(),
        // A link that leads nowhere matters only if it would have been read.
        Some(error) => error.kind() != io::ErrorKind::NotFound || is_wanted(path),
    });
    found
}

/// The files and directories that a glob matches. Of a directory, nothing inside is listed.
pub(crate) fn matches(glob: &Path) -> Result<Vec<Found>, SchemaError> {
    let text = |part: Component<'_>| part.as_os_str().to_string_lossy().into_owned();
    let base: PathBuf = glob.components().take_while(|&it| !has_wildcard(&text(it))).collect();
    let parts: Vec<String> = glob.components().skip(base.components().count()).map(text).collect();
    let matcher = GlobBuilder::new(&parts.join("/")).literal_separator(true).build();
    let matcher =
        matcher.map_err(|error| unmatched(glob, Some(error.kind().to_string())))?.compile_matcher();

    let depth = if parts.iter().any(|it| it.contains("**")) { usize::MAX } else { parts.len() };
    let asks_for_hidden = parts.iter().any(|it| it.starts_with('.'));
    let root = if base.as_os_str().is_empty() { Path::new(".") } else { &base };
    let mut found: Vec<Found> = Vec::new();
    for (path, error) in
        walk(root, depth, |it| asks_for_hidden || !Sources::is_incidental(it.path()))
    {
        let relative = path.strip_prefix(root).unwrap_or(&path);
        let may_hide_matches =
            error.as_ref().is_some_and(|it| it.kind() != io::ErrorKind::NotFound);
        let path = base.join(relative);
        let is_new = found.last().is_none_or(|(last, _)| !path.starts_with(last));
        if is_new && (may_hide_matches || matcher.is_match(relative)) {
            found.push((path, error));
        }
    }
    if found.is_empty() { Err(unmatched(glob, None)) } else { Ok(found) }
}

fn walk(root: &Path, depth: usize, is_seen: impl Fn(&DirEntry) -> bool) -> Vec<Found> {
    let entries =
        WalkDir::new(root).min_depth(1).max_depth(depth).follow_links(true).sort_by_file_name();
    let found = |entry: walkdir::Result<DirEntry>| match entry {
        Ok(entry) => Some((entry.into_path(), None)),
        // A link to a directory further up has no error of its own, and nothing new in it.
        Err(error) => {
            let path = error.path().unwrap_or(root).to_owned();
            (path == root || !Sources::is_incidental(&path)).then_some(())?;
            Some((path, Some(error.into_io_error()?)))
        }
    };
    entries.into_iter().filter_entry(|entry| is_seen(entry)).filter_map(found).collect()
}

fn unmatched(glob: &Path, reason: Option<String>) -> SchemaError {
    Diagnostic::error(CheckError::NoMatch)
        .in_file(&glob.to_string_lossy(), None)
        .with_help(reason)
        .into()
}
