//! The texts that are open, and the schemas that have been compiled for them.
//!
//! Each file that a compilation reads is noted. When one of those changes, in the editor or on disk, all that
//! has been compiled is dropped. That is seldom, and needs no graph of who depends on whom.

use std::fmt;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};
use std::time::SystemTime;

use foldhash::HashMap;
use schemaglot::ir::Source;
use schemaglot::{Loader, SchemaError, Validator};
use schemaglot_check::{Checker, Chooser, Library, Project};

use crate::File;

type MakeChecker = dyn Fn(Option<Project>) -> Result<Checker, SchemaError> + Send + Sync;
type Lazy<T> = Arc<OnceLock<T>>;
/// What tells whether a file on disk has changed. A missing one has none.
type Stamp = Option<(SystemTime, u64)>;

/// All that an editor has open. It is cheap to clone, and can be shared among threads.
#[derive(Clone)]
pub struct Workspace(Arc<Shared>);

struct Shared {
    loader: Loader,
    make_checker: Box<MakeChecker>,
    state: Mutex<State>,
}

#[derive(Default)]
struct State {
    folders: Vec<PathBuf>,
    /// By their real paths.
    texts: HashMap<PathBuf, Arc<str>>,
    compiled: Compiled,
}

#[derive(Default)]
struct Compiled {
    /// One for each folder that the command would be run in.
    checkers: HashMap<PathBuf, Lazy<Result<Checker, SchemaError>>>,
    /// For each schema that compiles its parts only when they are met, one with them all.
    wholes: HashMap<String, Lazy<Option<Validator>>>,
    read: HashMap<PathBuf, Stamp>,
}

pub(crate) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// What all the ways to one file have in common.
pub(crate) fn real_path(path: &Path) -> PathBuf {
    let unsaved = || Some(path.parent()?.canonicalize().ok()?.join(path.file_name()?));
    let found = path.canonicalize().ok().or_else(unsaved);
    found.or_else(|| std::path::absolute(path).ok()).unwrap_or_else(|| path.to_owned())
}

fn stamp(path: &Path) -> Stamp {
    path.metadata().and_then(|it| Ok((it.modified()?, it.len()))).ok()
}

impl Default for Workspace {
    /// One with the defaults of `schemaglot validate --auto`. It opens no connection.
    fn default() -> Self {
        Self::new(Loader::new(), |project| {
            Chooser::new(Loader::new(), Library::new(), project).map(Checker::auto)
        })
    }
}

impl Workspace {
    /// One that checks schemas with `loader`, and documents with what `make_checker` gives for their project.
    pub fn new(
        loader: Loader,
        make_checker: impl Fn(Option<Project>) -> Result<Checker, SchemaError> + Send + Sync + 'static,
    ) -> Self {
        let make_checker = Box::new(make_checker);
        Self(Arc::new(Shared { loader, make_checker, state: Mutex::default() }))
    }

    /// Sets the folders that the editor has open. A file gets the settings that the command finds in its folder.
    pub fn set_folders(&self, folders: Vec<PathBuf>) {
        self.state().folders = folders;
    }

    /// Makes `text` the content of a file, until it is closed.
    pub fn open(&self, path: &Path, text: Arc<str>) -> File {
        self.replace(path, Some(Arc::clone(&text)));
        File::new(self.clone(), path, text)
    }

    /// Goes back to what the disk has.
    pub fn close(&self, path: &Path) {
        self.replace(path, None);
    }

    /// Whether a change to this file may change the findings of others.
    pub fn is_needed(&self, path: &Path) -> bool {
        let path = real_path(path);
        self.state().compiled.read.contains_key(&path)
    }

    /// Drops all that has been compiled, as is right when files have been added or removed.
    pub fn forget(&self) {
        // A large schema is slow to free, so the lock is not held for that.
        let compiled = std::mem::take(&mut self.state().compiled);
        drop(compiled);
    }

    pub(crate) fn replace(&self, path: &Path, text: Option<Arc<str>>) {
        let (path, mut state) = (real_path(path), self.state());
        let is_needed = state.compiled.read.contains_key(&path);
        match text {
            Some(text) => state.texts.insert(path, text),
            None => state.texts.remove(&path),
        };
        let stale =
            (is_needed || state.texts.is_empty()).then(|| std::mem::take(&mut state.compiled));
        drop((state, stale));
    }

    fn state(&self) -> MutexGuard<'_, State> {
        lock(&self.0.state)
    }

    pub(crate) fn loader(&self) -> &Loader {
        &self.0.loader
    }

    /// A file as the editor has it, or else as the disk does.
    pub(crate) fn source(&self, path: &Path) -> Option<Source> {
        let workspace = self.clone();
        let unsaved = move |path: &Path| {
            Some(workspace.state().texts.get(&real_path(path))?.as_bytes().to_vec())
        };
        Source::with_unsaved(unsaved, || Source::read(path, self.loader().limits())).ok()
    }

    /// Runs work that compiles schemas.
    pub(crate) fn compiling<T>(&self, work: impl FnOnce() -> T) -> T {
        let workspace = self.clone();
        Source::with_unsaved(move |path| Some(workspace.note(path)?.as_bytes().to_vec()), work)
    }

    /// Notes that a file is read, and gives its text if it is open.
    fn note(&self, path: &Path) -> Option<Arc<str>> {
        let path = real_path(path);
        let (stamp, mut state) = (stamp(&path), self.state());
        state.compiled.read.entry(path.clone()).or_insert(stamp);
        state.texts.get(&path).cloned()
    }

    /// Call it while [compiling](Self::compiling).
    pub(crate) fn checker_for(&self, path: &Path) -> Result<Checker, SchemaError> {
        let read = self.state().compiled.read.clone();
        if read.iter().any(|(path, known)| stamp(path) != *known) {
            self.forget();
        }
        // Settings that do not exist yet matter too.
        path.ancestors().skip(1).for_each(|it| drop(self.note(&it.join(Project::FILE_NAME))));
        let mut state = self.state();
        let around = state.folders.iter().filter(|it| path.starts_with(it));
        let innermost = around.max_by_key(|it| it.as_os_str().len()).map(PathBuf::as_path);
        let folder = innermost.or(path.parent()).unwrap_or(path).to_owned();
        let checker = Arc::clone(state.compiled.checkers.entry(folder.clone()).or_default());
        drop(state);
        // With one job, all reading is done on this thread.
        let make = || Ok((self.0.make_checker)(Project::find(&folder)?)?.with_jobs(1));
        checker.get_or_init(make).clone()
    }

    /// A validator whose schema has all its rules as nodes.
    pub(crate) fn whole(&self, name: &str, validator: &Validator) -> Option<Validator> {
        if !validator.schema().is_deferred() {
            return Some(validator.clone());
        }
        let whole = Arc::clone(self.state().compiled.wholes.entry(name.to_owned()).or_default());
        whole
            .get_or_init(|| Validator::new(&validator.schema().with_definitions().ok()?).ok())
            .clone()
    }
}

impl fmt::Debug for Workspace {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Workspace").finish_non_exhaustive()
    }
}
