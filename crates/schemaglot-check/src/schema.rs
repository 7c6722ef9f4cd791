//! The schema of a run.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use schemaglot::{Dialect, Loader, Schema, SchemaError};

/// Loads a schema to check files against.
///
/// # Errors
///
/// Fails as [`Loader::load`] does, or if the schema almost surely [checks less than was meant](Schema::check_doubts).
pub fn load(loader: &Loader, path: impl AsRef<Path>) -> Result<Schema, SchemaError> {
    let schema = loader.load(path)?;
    schema.check_doubts().map(|()| schema)
}

/// Every file that was read for a schema: its own, and those that it refers to.
pub fn files_of(schema: &Schema) -> BTreeSet<PathBuf> {
    schema.bundle().unwrap_or_default().paths().map(Path::to_owned).collect()
}

/// The directory of a Telepact file that has others beside it.
pub fn directory_of_part(loader: &Loader, path: &Path) -> Option<PathBuf> {
    let is_part =
        |path: &Path| loader.dialect_by_name(path).is_some_and(Dialect::reads_directories);
    is_part(path).then_some(())?;
    let directory = path.parent().filter(|it| *it != Path::new("")).unwrap_or(Path::new("."));
    let parts = directory.read_dir().ok()?.flatten().filter(|entry| is_part(&entry.path())).count();
    (parts > 1).then(|| directory.to_owned())
}
