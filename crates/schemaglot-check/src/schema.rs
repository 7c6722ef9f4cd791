//! The schema of a run.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use schemaglot::{Loader, Schema, SchemaError};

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
