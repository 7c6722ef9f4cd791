//! The custom resource definitions that a repository has, as a source of schemas.

use std::collections::HashSet;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use schemaglot::documents::{Notation, schema};
use schemaglot::ir::Source;
use schemaglot::kubernetes::Kubernetes;
use schemaglot::{Limits, Schema};

use super::address::{Address, tidy};
use super::compiled::shortest_path;
use super::{Chooser, ChosenSchema, Reason};
use crate::{Finder, Layout};

impl Chooser {
    /// The definitions in the repository of a file, if it has any. They are looked for when first wanted.
    pub(crate) fn by_definitions(&self, path: &Path) -> Option<ChosenSchema> {
        let path = self.absolute(path);
        let root = self.root_of(path.parent()?);
        // Outside any repository or project, there is no telling where to look.
        root.parent()?;
        let choice =
            self.choice((Address::Definitions(root.to_path_buf()), None), Reason::Definitions);
        let patches = self.patches.get(root.to_path_buf(), || {
            let (schema, patches) = self.search(&root);
            let found = schema.map(|it| self.cache.get_or(&choice.wanted, || Ok(it)));
            found.map(|_| Arc::new(patches))
        })?;
        (!patches.contains(&path)).then_some(choice)
    }

    /// The definitions in a folder, and the files that are only parts of manifests.
    fn search(&self, root: &Path) -> (Option<Schema>, HashSet<PathBuf>) {
        let (files, limits) =
            (Finder::new().with_repository(true).find([root]), self.cache.loader.limits());
        let is_wanted = |path: &&Path| {
            matches!(Layout::of_file(path), Some(Layout::Json | Layout::Notation(Notation::Yaml)))
                && !self.project.as_ref().is_some_and(|it| it.excludes(&it.locate(path)))
        };
        let paths = files.inputs().iter().filter_map(|input| input.path()).filter(is_wanted);
        let kustomizations =
            paths.clone().filter(|it| it.file_stem().is_some_and(|it| it == "kustomization"));
        let patches = kustomizations.filter_map(|it| patches_of(it, limits)).flatten().collect();
        let sources = paths.filter_map(|path| Source::read(shortest_path(path), limits).ok());
        (Kubernetes::among(sources, limits), patches)
    }
}

fn patches_of(kustomization: &Path, limits: &Limits) -> Option<Vec<PathBuf>> {
    let top = schema::parse(&Source::read(kustomization, limits).ok()?, limits).ok()?.json;
    let lists =
        ["patches", "patchesStrategicMerge"].into_iter().filter_map(|key| top.get(key)?.as_array());
    let names = lists.flatten().filter_map(|it| it.get("path").unwrap_or(it).as_str());
    Some(names.map(|name| tidy(&kustomization.with_file_name(name))).collect())
}
