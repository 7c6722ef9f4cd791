//! What a schema was compiled from.

use std::path::Path;
use std::sync::Arc;

use crate::{Dialect, NodeId, Schema, Source, Sources};

/// The dialect, the texts and the entry that gave a [`Schema`]. The dialect's settings, and any files
/// that the texts refer to, are not among them.
#[derive(Clone, Debug)]
pub struct Provenance {
    dialect: Box<str>,
    sources: Sources,
    entry: Option<Box<str>>,
    /// The root that the entry gave.
    root: NodeId,
    is_detected: bool,
}

/// All that it takes to compile a schema again with no file, as a pickle or generated code does.
///
/// Each text comes after the name that it is asked for by, which does not tell where its file lay.
#[derive(Clone, Debug, Default)]
pub struct Bundle {
    /// The id of the dialect.
    pub dialect: String,
    /// The name of the root, unless it is the dialect's default.
    pub entry: Option<String>,
    /// The schema's own files.
    pub files: Vec<(String, Source)>,
    /// The texts that those refer to.
    pub references: Vec<(String, Source)>,
    /// The definitions that are compiled though the root does not reach them.
    pub definitions: Vec<String>,
    /// Whether formats are checked, unless that is left to the schema.
    pub formats: Option<bool>,
}

impl Bundle {
    /// The files on disk that its texts were read from.
    pub fn paths(&self) -> impl Iterator<Item = &Path> {
        self.files.iter().chain(&self.references).filter_map(|(_, source)| source.path())
    }
}

impl Provenance {
    /// The id of the dialect.
    pub fn dialect(&self) -> &str {
        &self.dialect
    }

    /// The texts that were given, without any that they refer to.
    pub fn sources(&self) -> &Sources {
        &self.sources
    }

    /// The name of the entry, unless it is the dialect's default.
    pub fn entry(&self) -> Option<&str> {
        self.entry.as_deref()
    }

    /// Whether the dialect was told from the name or the content, and not named by the user.
    pub(crate) fn is_detected(&self) -> bool {
        self.is_detected
    }
}

impl Schema {
    /// Records that `dialect` compiled it from `sources`, with `entry` as its root.
    #[must_use]
    pub fn with_provenance(
        mut self,
        dialect: &str,
        sources: &Sources,
        entry: Option<&str>,
    ) -> Self {
        let (dialect, sources, entry) = (dialect.into(), sources.clone(), entry.map(Box::from));
        let provenance =
            Provenance { dialect, sources, entry, root: self.root(), is_detected: false };
        self.graph_mut().provenance = Some(provenance);
        self
    }

    /// Records that the dialect of its provenance was detected.
    #[must_use]
    pub fn with_detected_dialect(mut self) -> Self {
        self.graph_mut().provenance.iter_mut().for_each(|it| it.is_detected = true);
        self
    }

    /// Lets tools ask `dialect`, which has compiled it, what only that can know. A loader does this too.
    #[must_use]
    pub fn with_dialect(mut self, dialect: Arc<dyn Dialect>) -> Self {
        self.graph_mut().dialect = Some(dialect);
        self
    }

    /// The dialect that has compiled it, with its settings.
    pub fn dialect(&self) -> Option<&dyn Dialect> {
        self.graph().dialect.as_deref()
    }

    /// Its texts and settings. There are none without a [provenance](Self::provenance).
    pub fn bundle(&self) -> Option<Bundle> {
        let Provenance { dialect, sources, entry, .. } = self.provenance()?;
        let by_file_name = |source: &Source| {
            let name = Path::new(source.name()).file_name().unwrap_or_default();
            (name.to_string_lossy().into_owned(), source.clone())
        };
        let mut bundle = Bundle {
            dialect: dialect.into(),
            entry: entry.map(String::from),
            files: sources.files().iter().map(by_file_name).collect(),
            ..Bundle::default()
        };
        if let Some(dialect) = self.dialect() {
            dialect.complete_bundle(self, &mut bundle);
        }
        Some(bundle)
    }

    /// What it was compiled from. A loader records that, and so do
    /// [`compile_str`](crate::Dialect::compile_str) and [`compile_path`](crate::Dialect::compile_path).
    ///
    /// There is none for a schema that a [`Builder`](crate::Builder) has made or changed, or whose
    /// root has moved to a node that is no entry.
    pub fn provenance(&self) -> Option<Provenance> {
        let recorded = self.graph().provenance.clone()?;
        if recorded.root == self.root() {
            return Some(recorded);
        }
        let (name, root) = self.entries().find(|&(_, id)| id == self.root())?;
        Some(Provenance { entry: Some(name.into()), root, ..recorded })
    }
}
