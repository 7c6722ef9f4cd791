//! Choosing the schemas to check.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use schemaglot::documents::Notation;
use schemaglot::ir::Source;
use schemaglot::{Dialect, Loader, SchemaError};

use crate::walk::{self, Found, Listing, Uptake, Walker};
use crate::{Finder, Layout, Skipped};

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
        let choose = |path: &Path| match Layout::of_file(path) {
            Some(Layout::Json | Layout::Notation(Notation::Yaml)) => Uptake::Take,
            _ if loader.dialect_by_name(path).is_some() => Uptake::Take,
            _ => Uptake::Skip,
        };
        let is_part =
            |path: &Path| loader.dialect_by_name(path).is_some_and(Dialect::reads_directories);
        let stands_alone = |(file, _): &Found| {
            // The look of the text is enough, so no file is parsed before it is checked.
            let looks_like_a_part = |source: Source| {
                let text = source.bytes()[source.text_start()..].trim_ascii_start();
                loader.dialects().any(|it| it.reads_directories() && it.recognizes(text))
            };
            !is_part(file)
                && Source::read(file, loader.limits()).is_ok_and(|it| !looks_like_a_part(it))
        };
        let mut walker = Walker {
            choose: &choose,
            takes_hidden: self.takes_hidden,
            listing: Listing::All,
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
