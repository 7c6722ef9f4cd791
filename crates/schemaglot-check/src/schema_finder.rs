//! Choosing the schemas to check.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use schemaglot::documents::Notation;
use schemaglot::ir::Sources;
use schemaglot::{Dialect, Loader, SchemaError};

use crate::walk::{self, Choice, Found, Walker};
use crate::{Finder, Layout, Skipped, to_utf8};

impl Finder {
    /// The schemas that a path or a glob stands for, and what was passed over. A path that is no
    /// folder is given back as it is, whether or not it exists.
    ///
    /// A folder is one schema if its files are of a dialect that reads folders, as Telepact does. Any other
    /// stands for the schemas below it: the files with a dialect's suffix, and those in JSON or YAML.
    ///
    /// # Errors
    ///
    /// Fails if a glob matches nothing.
    pub fn find_schemas(
        &self,
        loader: &Loader,
        pattern: impl AsRef<Path>,
    ) -> Result<(Vec<PathBuf>, Skipped), SchemaError> {
        let pattern = pattern.as_ref();
        let has_suffix = |path: &Path, dialect: &dyn Dialect| {
            let name = path.to_string_lossy().to_ascii_lowercase();
            dialect.suffixes().iter().any(|it| name.ends_with(it))
        };
        let choose = |path: &Path| match Layout::of_file(path) {
            Some(Layout::Json | Layout::Notation(Notation::Yaml)) => Choice::Take,
            _ if loader.dialects().any(|it| has_suffix(path, it)) => Choice::Take,
            _ => Choice::Skip,
        };
        let is_part = |path: &Path| {
            loader.dialects().any(|it| it.reads_directories() && has_suffix(path, it))
        };
        let stands_alone = |(file, _): &Found| {
            let sources = Sources::read(file, loader.limits()).map(|it| it.map(to_utf8));
            sources.and_then(|it| loader.detect(&it)).is_ok_and(|it| !it.reads_directories())
        };
        let mut walker = Walker {
            choose: &choose,
            takes_hidden: self.takes_hidden,
            as_git_would: false,
            skipped: Skipped::default(),
        };
        let named = if walk::is_glob(pattern) {
            walker.matches(pattern)?
        } else {
            vec![(pattern.to_owned(), None)]
        };

        let mut schemas = Vec::new();
        for (path, _) in named {
            let before = walker.skipped;
            let inside = if path.is_dir() { walker.inside(&path) } else { Vec::new() };
            let parts = inside.iter().filter(|(file, _)| is_part(file));
            let wholes: BTreeSet<&Path> = parts.filter_map(|(file, _)| file.parent()).collect();
            let schema_of = |(file, _): &Found| {
                file.ancestors().filter(|it| wholes.contains(it)).last().unwrap_or(file).to_owned()
            };
            let below: BTreeSet<PathBuf> = inside.iter().map(schema_of).collect();
            if wholes.contains(&*path) || !inside.iter().any(stands_alone) {
                // Its own dialect says what becomes of its other files.
                walker.skipped = before;
                schemas.push(path);
            } else {
                schemas.extend(below);
            }
        }
        Ok((schemas, walker.skipped))
    }
}
