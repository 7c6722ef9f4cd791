//! From directories and globs to files, in the order of their names.
//!
//! Globs are matched here, since not every shell does it.

use std::error::Error;
use std::io;
use std::path::{Component, Path, PathBuf};
use std::sync::mpsc;

use globset::GlobBuilder;
use ignore::WalkBuilder;
use schemaglot::ir::Sources;
use schemaglot::{Diagnostic, SchemaError};

use crate::repository::{self, VERSION_CONTROL};
use crate::{CheckError, Skipped};

/// A file, or a place that could not be looked into.
pub(crate) type Found = (PathBuf, Option<io::Error>);

/// What becomes of a file that is come upon, and was not named.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Uptake {
    Take,
    Skip,
    /// Nobody would expect it among the documents, so it is not even counted.
    Ignore,
}

/// Which files a folder has.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Listing {
    All,
    /// Those that Git tracks, and those that no `.gitignore` excludes.
    Unignored,
    Tracked,
}

pub(crate) struct Walker<'a> {
    pub(crate) choose: &'a dyn Fn(&Path) -> Uptake,
    pub(crate) takes_hidden: bool,
    pub(crate) listing: Listing,
    pub(crate) skipped: Skipped,
}

fn has_wildcard(text: &str) -> bool {
    text.contains(['*', '?', '[', '{'])
}

/// A name that exists is never a glob.
pub(crate) fn is_glob(path: &Path) -> bool {
    path.to_str().is_some_and(has_wildcard) && path.symlink_metadata().is_err()
}

impl Walker<'_> {
    /// The files that a path or a glob stands for.
    pub(crate) fn expand(&mut self, pattern: &Path) -> Result<Vec<Found>, SchemaError> {
        if !is_glob(pattern) {
            let is_directory = pattern.is_dir() && pattern != Path::new("-");
            return Ok(if is_directory {
                self.inside(pattern)
            } else {
                vec![(pattern.to_owned(), None)]
            });
        }
        // A glob such as `*.conf` says for itself which files it means.
        let names_ending = !pattern.to_string_lossy().ends_with('*');
        let mut files = Vec::new();
        for (path, error) in self.matches(pattern)? {
            if error.is_none() && path.is_dir() {
                files.extend(self.inside(&path));
            } else if error.is_some() || names_ending || self.takes(&path) {
                files.push((path, error));
            }
        }
        if files.is_empty() { Err(unmatched(pattern, None)) } else { Ok(files) }
    }

    fn takes(&mut self, file: &Path) -> bool {
        let choice = (self.choose)(file);
        self.skipped.others += u64::from(choice == Uptake::Skip);
        choice == Uptake::Take
    }

    pub(crate) fn inside(&mut self, directory: &Path) -> Vec<Found> {
        let mut found = match self.listing {
            Listing::Unignored | Listing::Tracked => as_git_would(directory, self.listing),
            Listing::All => self.walk(directory, usize::MAX, false, |_| true),
        };
        found.retain(|(path, error)| match error {
            None => path.is_file() && self.takes(path),
            // A link that leads nowhere matters only if it would have been read.
            Some(error) => error.kind() != io::ErrorKind::NotFound || self.takes(path),
        });
        found
    }

    /// The files and directories that a glob matches. Of a directory, nothing inside is listed.
    pub(crate) fn matches(&mut self, glob: &Path) -> Result<Vec<Found>, SchemaError> {
        let text = |part: Component<'_>| part.as_os_str().to_string_lossy().into_owned();
        let base: PathBuf = glob.components().take_while(|&it| !has_wildcard(&text(it))).collect();
        let parts: Vec<String> =
            glob.components().skip(base.components().count()).map(text).collect();
        let matcher = GlobBuilder::new(&parts.join("/")).literal_separator(true).build();
        let matcher = matcher
            .map_err(|error| unmatched(glob, Some(error.kind().to_string())))?
            .compile_matcher();

        let depth = if parts.iter().any(|it| it.contains("**")) { usize::MAX } else { parts.len() };
        let asks_for_hidden = parts.iter().any(|it| it.starts_with('.'));
        let root = if base.as_os_str().is_empty() { Path::new(".") } else { &base };
        let relative = |path: &Path| path.strip_prefix(root).unwrap_or(path).to_owned();
        // What lies in a directory that matches is counted when that is walked.
        let would_match = |path: &Path| {
            let inner = relative(path);
            let is_inside_match =
                inner.ancestors().skip(1).any(|it| it != Path::new("") && matcher.is_match(it));
            !is_inside_match
                && (matcher.is_match(&inner) || path.is_dir() && inner.components().count() < depth)
        };
        let mut found: Vec<Found> = Vec::new();
        for (path, error) in self.walk(root, depth, asks_for_hidden, would_match) {
            let may_hide_matches =
                error.as_ref().is_some_and(|it| it.kind() != io::ErrorKind::NotFound);
            let (is_match, path) = (matcher.is_match(relative(&path)), base.join(relative(&path)));
            let is_new = found.last().is_none_or(|(last, _)| !path.starts_with(last));
            if is_new && (may_hide_matches || is_match) {
                found.push((path, error));
            }
        }
        if found.is_empty() { Err(unmatched(glob, None)) } else { Ok(found) }
    }

    /// Of the hidden entries and backups that it passes over, it counts those that `would_count`.
    fn walk(
        &mut self,
        root: &Path,
        depth: usize,
        sees_all: bool,
        would_count: impl Fn(&Path) -> bool,
    ) -> Vec<Found> {
        let takes_hidden = self.takes_hidden;
        let exclusion = move |path: &Path| Exclusion::of(path, takes_hidden).filter(|_| !sees_all);
        let (sender, passed_over) = mpsc::channel();
        let mut walk = walk_of(root);
        walk.follow_links(true).max_depth(Some(depth)).filter_entry(move |entry| {
            let Some(reason) = exclusion(entry.path()) else { return true };
            let _ = sender.send((entry.path().to_owned(), reason));
            false
        });
        let (mut found, mut excluded) = (Vec::new(), Vec::new());
        for (path, error) in entries(&walk, root) {
            // The filter does not see an entry that cannot be read.
            match exclusion(&path).filter(|_| path != root) {
                Some(reason) => excluded.push((path, reason)),
                None if path == root && error.is_none() => {}
                None => found.push((path, error)),
            }
        }
        for (path, reason) in passed_over.try_iter().chain(excluded) {
            match reason {
                Exclusion::VersionControl => {}
                Exclusion::Incidental => self.skipped.others += u64::from(would_count(&path)),
                Exclusion::Hidden => self.skipped.hidden += u64::from(would_count(&path)),
            }
        }
        found
    }
}

/// Why a walk passes over an entry.
enum Exclusion {
    VersionControl,
    /// A backup or the like.
    Incidental,
    Hidden,
}

impl Exclusion {
    fn of(path: &Path, takes_hidden: bool) -> Option<Self> {
        let name = path.file_name().unwrap_or_default().to_string_lossy();
        let visible_name = name.trim_start_matches('.');
        if VERSION_CONTROL.contains(&&*name) {
            Some(Self::VersionControl)
        } else if Sources::is_incidental(Path::new(visible_name)) {
            Some(Self::Incidental)
        } else {
            (visible_name != name && !takes_hidden).then_some(Self::Hidden)
        }
    }
}

/// A walk of all that is in a folder, in the order of the names.
pub(crate) fn walk_of(root: &Path) -> WalkBuilder {
    let mut walk = WalkBuilder::new(root);
    walk.standard_filters(false).sort_by_file_name(Ord::cmp);
    walk
}

/// A link to a directory further up is left out. It has no error of its own, and nothing new in it.
fn entries(walk: &WalkBuilder, root: &Path) -> impl Iterator<Item = Found> {
    walk.build().filter_map(|entry| match entry {
        Ok(entry) => Some((entry.into_path(), None)),
        Err(ignore::Error::WithPath { path, err }) => Some((path, Some(cause(*err)?))),
        Err(error) => Some((root.to_owned(), Some(cause(error)?))),
    })
}

/// The system's own error. The walker's repeats the path, which the finding has already.
fn cause(error: ignore::Error) -> Option<io::Error> {
    let error = error.into_io_error()?;
    let inner = error.source().and_then(|it| it.downcast_ref::<io::Error>()?.raw_os_error());
    Some(inner.map_or(error, io::Error::from_raw_os_error))
}

fn as_git_would(root: &Path, listing: Listing) -> Vec<Found> {
    let tracked = match repository::tracked_in(root) {
        Ok(None) if listing == Listing::Tracked => {
            Err(io::Error::other("it is in no Git repository"))
        }
        other => other.map(Option::unwrap_or_default),
    };
    let tracked = match tracked {
        Ok(tracked) => tracked,
        Err(error) => return vec![(root.to_owned(), Some(error))],
    };
    let mut found = if listing == Listing::Tracked { Vec::new() } else { unignored(root) };
    found.extend(tracked.into_iter().map(|path| (plain(root.join(path)), None)));
    // The sort is stable, so of two entries the walk's stays, with any error.
    found.sort_by(|(one, _), (other, _)| one.cmp(other));
    found.dedup_by(|(one, _), (other, _)| one == other);
    found
}

fn plain(path: PathBuf) -> PathBuf {
    match path.strip_prefix(".") {
        Ok(inner) if inner != Path::new("") => inner.to_owned(),
        _ => path,
    }
}

/// What is in a folder and no `.gitignore` excludes. The user's own global rules do not count, so that
/// every machine checks the same files.
fn unignored(root: &Path) -> Vec<Found> {
    // Outside a repository, a `.gitignore` further up belongs to something else.
    let is_in_repository = std::path::absolute(root)
        .is_ok_and(|root| root.ancestors().any(|it| it.join(".git").exists()));
    let mut walk = walk_of(root);
    walk.git_ignore(true).require_git(is_in_repository).parents(is_in_repository);
    walk.filter_entry(|entry| !VERSION_CONTROL.iter().any(|name| entry.file_name() == *name));
    entries(&walk, root).map(|(path, error)| (plain(path), error)).collect()
}

fn unmatched(glob: &Path, reason: Option<String>) -> SchemaError {
    Diagnostic::error(CheckError::NoMatch)
        .in_file(&glob.to_string_lossy(), None)
        .with_help(reason)
        .into()
}
