//! What a schema was compiled from.

use crate::{NodeId, Schema, Sources};

/// The dialect, the texts and the entry that gave a [`Schema`]. The dialect's settings, and any files
/// that the texts refer to, are not among them.
#[derive(Clone, Debug)]
pub struct Provenance {
    dialect: Box<str>,
    sources: Sources,
    entry: Option<Box<str>>,
    /// The root that the entry gave.
    root: NodeId,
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
        let provenance = Provenance { dialect, sources, entry, root: self.root() };
        self.graph_mut().provenance = Some(provenance);
        self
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
