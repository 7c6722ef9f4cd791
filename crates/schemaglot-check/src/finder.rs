//! Choosing the files to check.

use std::collections::{HashMap, HashSet};
use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use schemaglot::value::Setting;
use schemaglot::{Diagnostic, Schema, SchemaError};

use crate::auto::address::{absolute, tidy};
use crate::auto::patterns::{Anchor, Patterns, PatternsBuilder};
use crate::error::unreadable;
use crate::walk::{Listing, Uptake, Walker};
use crate::{CheckError, Input, Layout, Skipped, files_of};

/// Turns files, folders and globs into a list of [`Files`].
///
/// Of a folder it takes the files whose names stand for a [`Layout`], in the order of their names.
/// It [counts](Skipped) the others, with hidden files and editors' backups. A file that is named is always taken.
///
/// ```
/// let folder = tempfile::tempdir()?;
/// for name in ["order.json", "notes.txt", ".hidden.json"] {
///     std::fs::write(folder.path().join(name), "{}")?;
/// }
///
/// let files = schemaglot_check::Finder::new().find([folder.path()]);
/// assert_eq!(files.inputs().len(), 1);
/// assert!(files.inputs()[0].name().ends_with("order.json"));
///
/// // Folders may overlap.
/// assert_eq!(schemaglot_check::Finder::new().find([folder.path(); 2]).inputs().len(), 1);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct Finder {
    layout: Option<Layout>,
    wants_lines: bool,
    pub(crate) takes_hidden: bool,
    listing: Listing,
    sniffs: bool,
    schema_files: FileSet,
    excluded: Option<Patterns>,
}

impl Default for Finder {
    fn default() -> Self {
        Self {
            layout: None,
            wants_lines: false,
            takes_hidden: false,
            listing: Listing::All,
            sniffs: true,
            schema_files: FileSet::default(),
            excluded: None,
        }
    }
}

impl Finder {
    /// Each file is read as its name says, or else as JSON.
    pub fn new() -> Self {
        Self::default()
    }

    /// Reads each file that it takes in this layout, whatever its name says. Of a folder it still takes
    /// only the files whose names stand for some layout; a glob such as `*.log` takes others.
    #[must_use]
    pub fn with_layout(self, layout: impl Into<Option<Layout>>) -> Self {
        Self { layout: layout.into(), ..self }
    }

    /// Of a folder, takes JSON Lines alone: the files named so, and those named as Spark names its parts,
    /// such as `part-00000.json`. If the layout is set to lines, it takes every `.json` file too.
    #[must_use]
    pub fn with_lines_only(self, wants_lines: bool) -> Self {
        Self { wants_lines, ..self }
    }

    /// Takes hidden files and folders too, but never `.git`, `.hg` or `.svn`.
    #[must_use]
    pub fn with_hidden(self, takes_hidden: bool) -> Self {
        Self { takes_hidden, ..self }
    }

    /// Takes of a folder every file that Git would, hidden or not and whatever its name, for a
    /// [`Chooser`](crate::Chooser) to choose from. Links to folders are not followed.
    #[must_use]
    pub fn with_repository(self, is_for_repository: bool) -> Self {
        Self { listing: if is_for_repository { Listing::Unignored } else { Listing::All }, ..self }
    }

    /// As [`with_repository`](Self::with_repository), but it takes only the files that Git tracks.
    #[must_use]
    pub fn with_tracked_files(self) -> Self {
        Self { listing: Listing::Tracked, ..self }
    }

    /// Passes over the files and folders that these globs match, even if they are named. A glob with a `/`
    /// starts at the working directory, and one that starts with `!` takes some back.
    ///
    /// # Errors
    ///
    /// Fails if one is no glob.
    pub fn without(
        self,
        globs: impl IntoIterator<Item = impl AsRef<str>>,
    ) -> Result<Self, SchemaError> {
        let invalid = |reason| Diagnostic::error(CheckError::InvalidGlob(reason));
        let mut patterns = PatternsBuilder::new(Anchor::Start);
        for glob in globs {
            patterns
                .add_cover(glob.as_ref())
                .map_err(|it| invalid(it).in_file(glob.as_ref(), None))?;
        }
        Ok(Self { excluded: Some(patterns.finish().map_err(invalid)?), ..self })
    }

    /// Sets whether a file's first bytes are searched for gzip and UTF-16. By default they are.
    #[must_use]
    pub fn with_sniffing(self, sniffs: bool) -> Self {
        Self { sniffs, ..self }
    }

    /// Passes over the [files of a schema](files_of), which may lie among its documents.
    #[must_use]
    pub fn without_files_of(mut self, schema: &Schema) -> Self {
        files_of(schema).iter().for_each(|path| self.schema_files.insert(path));
        self
    }

    /// The files that these paths and globs stand for. `-` is standard input.
    ///
    /// A folder that cannot be listed, or a glob that matches nothing, keeps its place in the
    /// list as an input that fails to open.
    pub fn find(&self, patterns: impl IntoIterator<Item = impl AsRef<Path>>) -> Files {
        let choose = |path: &Path| self.choose(path);
        let mut walker = Walker {
            choose: &choose,
            takes_hidden: self.takes_hidden || self.listing != Listing::All,
            listing: self.listing,
            skipped: Skipped::default(),
        };
        let mut files =
            Files { inputs: Vec::new(), patterns: Vec::new(), skipped: Skipped::default() };
        let here = absolute(Path::new(""));
        let patterns = Vec::from_iter(patterns);
        // Whether each file was named when it was first met. Only one that is named twice is checked twice.
        let mut met = HashMap::new();
        for pattern in &patterns {
            let pattern = pattern.as_ref();
            files.patterns.push(pattern.to_owned());
            let found = match walker.expand(pattern) {
                Ok(found) => found,
                Err(error) => {
                    let failure = error.diagnostics().first().cloned();
                    files.inputs.push(Input::new(
                        pattern.to_owned(),
                        self.layout,
                        self.sniffs,
                        failure,
                    ));
                    continue;
                }
            };
            for (path, error) in found {
                let inside = if path.is_absolute() {
                    path.strip_prefix(&here).unwrap_or(&path)
                } else {
                    &path
                };
                if self
                    .excluded
                    .as_ref()
                    .is_some_and(|it| it.cover(inside.strip_prefix(".").unwrap_or(inside)))
                {
                    walker.skipped.excluded += 1;
                    continue;
                }
                let failure = error.map(|error| unreadable(&path.to_string_lossy(), &error));
                let is_named = path == pattern;
                if patterns.len() > 1
                    && let Some(was_named) = met.insert(tidy(&here.join(&path)), is_named)
                    && !(was_named && is_named)
                {
                    continue;
                }
                let mut input = Input::new(path, self.layout, self.sniffs, failure);
                input.is_named = is_named;
                files.inputs.push(input);
            }
        }
        Files { skipped: walker.skipped, ..files }
    }

    fn choose(&self, path: &Path) -> Uptake {
        let is_part =
            || path.file_name().is_some_and(|it| it.as_encoded_bytes().starts_with(b"part-"));
        let is_wanted = match Layout::of_file(path) {
            _ if self.schema_files.contains(path) => return Uptake::Ignore,
            _ if self.listing != Listing::All => true,
            None => false,
            Some(Layout::Json) if self.wants_lines => {
                self.layout == Some(Layout::Lines) || is_part()
            }
            Some(layout) => !self.wants_lines || layout == Layout::Lines,
        };
        if is_wanted { Uptake::Take } else { Uptake::Skip }
    }
}

/// What a [`Finder`] has found.
#[derive(Clone, Debug)]
pub struct Files {
    inputs: Vec<Input>,
    pub(crate) patterns: Vec<PathBuf>,
    skipped: Skipped,
}

impl Files {
    /// One file as an editor has it. It is treated as one that was found in a folder.
    pub fn unsaved(path: &Path, text: Arc<[u8]>) -> Self {
        let inputs = vec![Input::unsaved(path, text)];
        Self { inputs, patterns: Vec::new(), skipped: Skipped::default() }
    }

    /// The inputs, in order.
    pub fn inputs(&self) -> &[Input] {
        &self.inputs
    }

    /// Their size together in bytes, unless one is a pipe.
    pub fn size(&self) -> Option<u64> {
        self.inputs.iter().map(Input::size).sum()
    }

    /// What was passed over in folders and under globs.
    pub fn skipped(&self) -> Skipped {
        self.skipped
    }

    /// The error to show if they turn out to hold no document.
    pub fn no_documents(&self) -> Diagnostic {
        let file = self.patterns.first().map_or(Path::new("."), PathBuf::as_path).to_string_lossy();
        let error = Diagnostic::error(CheckError::NoDocuments).in_file(&file, None);
        if self.skipped.hidden == 0 {
            return error;
        }
        error
            .with_help(format!("hidden files are skipped without {}", Setting::Hidden))
            .with_settings(&[Setting::Hidden])
    }
}

/// Files, by whatever path they are reached.
#[derive(Clone, Debug, Default)]
struct FileSet {
    /// Most paths are ruled out by name, with no call to the system.
    names: HashSet<OsString>,
    real_paths: HashSet<PathBuf>,
}

impl FileSet {
    fn insert(&mut self, path: &Path) {
        let real = path.canonicalize().ok();
        let names = [Some(path), real.as_deref()].into_iter().flatten().filter_map(Path::file_name);
        self.names.extend(names.map(OsString::from));
        self.real_paths.extend(real);
    }

    fn contains(&self, path: &Path) -> bool {
        path.file_name().is_some_and(|name| self.names.contains(name))
            && path.canonicalize().is_ok_and(|real| self.real_paths.contains(&real))
    }
}
