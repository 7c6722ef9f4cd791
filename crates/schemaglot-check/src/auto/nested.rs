//! Projects inside a project, as a monorepo has them.
//!
//! A file that no rule of the outer project matches is left to the chooser of the inner one.

use std::path::Path;
use std::sync::Arc;

use schemaglot::SchemaError;

use super::compiled::shortest_path;
use super::{Chooser, Project};

/// The chooser of an inner project, or why its `schemaglot.toml` cannot be used.
pub(crate) type Inner = Result<Arc<Chooser>, SchemaError>;

impl Chooser {
    /// The outermost other project that has the file at `path`, if there is one.
    pub(crate) fn inner_for(&self, path: &Path) -> Option<Inner> {
        let path = self.project.as_ref().map_or_else(|| self.absolute(path), |it| it.locate(path));
        self.inner_around(path.parent()?)
    }

    fn inner_around(&self, folder: &Path) -> Option<Inner> {
        if self.project.as_ref().is_some_and(|own| own.folder().starts_with(folder)) {
            return None;
        }
        self.inner.get(folder.to_owned(), || {
            let file = folder.join(Project::FILE_NAME);
            let outer = folder.parent().and_then(|parent| self.inner_around(parent));
            outer.or_else(|| file.is_file().then(|| self.for_project(&shortest_path(&file))))
        })
    }

    /// One with the same settings, whose own catalogs come before these.
    fn for_project(&self, file: &Path) -> Inner {
        let (loader, library) = (self.cache.loader.clone(), self.cache.library.clone());
        let mut inner = Self::new(loader, library, Some(Project::read(file)?))?;
        inner.catalogs.extend(self.catalogs.iter().cloned());
        Ok(Arc::new(
            inner.with_formats(self.checks_formats).with_additions_of(&self.cache.additions),
        ))
    }

    /// The choosers of the projects just inside this one that a file has led to, in the order of their folders.
    pub(super) fn inner_choosers(&self) -> Vec<Arc<Self>> {
        let mut all = Vec::from_iter(self.inner.values().into_iter().flatten().flatten());
        all.sort_by_key(|it| it.project.as_ref().map(|project| project.folder().to_owned()));
        all.dedup_by(|one, other| Arc::ptr_eq(one, other));
        all
    }
}
