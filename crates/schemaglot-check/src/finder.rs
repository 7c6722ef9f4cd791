//! Choosing the files to check.

use std::collections::HashSet;
use std::ffi::OsString;
use std::path::{Path, PathBuf};

use schemaglot::{Diagnostic, Schema};

use crate::error::unreadable;
use crate::{CheckError, Input, Layout, files_of, walk};

/// Turns files, folders and globs into a list of [`Files`].
///
/// Of a folder it takes the files whose names stand for a [`Layout`], in the order of their names.
/// It passes over hidden files and editors' backups. A file that is named is always taken.
#[derive(Clone, Debug)]
pub struct Finder {
    layout: Option<Layout>,
    only: Option<Layout>,
    sniffs: bool,
    excluded: FileSet,
}

impl Default for Finder {
    fn default() -> Self {
        Self { layout: None, only: None, sniffs: true, excluded: FileSet::default() }
    }
}

impl Finder {
    /// Each file is read as its name says, or else as JSON.
    pub fn new() -> Self {
        Self::default()
    }

    /// Reads every file in this layout, whatever its name says.
    #[must_use]
    pub fn with_layout(self, layout: impl Into<Option<Layout>>) -> Self {
        Self { layout: layout.into(), ..self }
    }

    /// Of a folder, takes only the files whose names stand for this layout.
    #[must_use]
    pub fn only(self, layout: Layout) -> Self {
        Self { only: Some(layout), ..self }
    }

    /// Sets whether a file's first bytes are searched for gzip and UTF-16. By default they are.
    #[must_use]
    pub fn with_sniffing(self, sniffs: bool) -> Self {
        Self { sniffs, ..self }
    }

    /// Passes over the [files of a schema](files_of), which may lie among its documents.
    #[must_use]
    pub fn without_files_of(mut self, schema: &Schema) -> Self {
        files_of(schema).iter().for_each(|path| self.excluded.insert(path));
        self
    }

    /// The files that these paths and globs stand for. `-` is standard input.
    ///
    /// A folder that cannot be listed, or a glob that matches nothing, keeps its place in the
    /// list as an input that fails to open.
    pub fn find(&self, patterns: impl IntoIterator<Item = impl AsRef<Path>>) -> Files {
        let is_wanted = |path: &Path| {
            Layout::of_file(path).is_some_and(|layout| self.only.is_none_or(|it| it == layout))
                && !self.excluded.contains(path)
        };
        let mut files = Files { inputs: Vec::new(), first_pattern: None };
        for pattern in patterns {
            let pattern = pattern.as_ref();
            files.first_pattern.get_or_insert_with(|| pattern.to_owned());
            match walk::expand(pattern, &is_wanted) {
                Ok(found) => files.inputs.extend(found.into_iter().map(|(path, error)| {
                    let failure = error.map(|it| unreadable(&path.to_string_lossy(), &it));
                    self.input(path, failure)
                })),
                Err(error) => {
                    files
                        .inputs
                        .push(self.input(pattern.to_owned(), error.diagnostics().first().cloned()));
                }
            }
        }
        files
    }

    fn input(&self, path: PathBuf, failure: Option<Diagnostic>) -> Input {
        let layout = self.layout.or(Layout::of_file(&path)).unwrap_or(Layout::Json);
        Input::new(path, layout, self.sniffs, failure)
    }
}

/// What a [`Finder`] has found.
#[derive(Clone, Debug)]
pub struct Files {
    inputs: Vec<Input>,
    first_pattern: Option<PathBuf>,
}

impl Files {
    /// The inputs, in order.
    pub fn inputs(&self) -> &[Input] {
        &self.inputs
    }

    /// Their size together in bytes, unless one is a pipe.
    pub fn size(&self) -> Option<u64> {
        self.inputs.iter().map(Input::size).sum()
    }

    /// The error to show if they turn out to hold no document.
    pub fn no_documents(&self) -> Diagnostic {
        let file = self.first_pattern.as_deref().unwrap_or(Path::new(".")).to_string_lossy();
        Diagnostic::error(CheckError::NoDocuments).in_file(&file, None)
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
