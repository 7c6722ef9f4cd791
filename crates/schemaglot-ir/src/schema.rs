//! The frozen type graph.

use std::any::Any;
use std::collections::HashSet;
use std::fmt;
use std::ops::Index;
use std::sync::Arc;

use schemaglot_value::Kinds;
use schemaglot_value::text::did_you_mean;

use crate::{CommonError, Diagnostic, Node, NodeId, Operation, SchemaError, Shape};

/// A compiled schema: a graph of types, and the one among them that documents must have.
///
/// It is immutable, and cheap to clone and to share between threads. Index it with a [`NodeId`].
#[derive(Clone)]
pub struct Schema {
    graph: Arc<Graph>,
    root: NodeId,
}

#[derive(Clone)]
pub(crate) struct Graph {
    pub(crate) nodes: Vec<Node>,
    pub(crate) kinds: Vec<Kinds>,
    pub(crate) order: Vec<NodeId>,
    pub(crate) entries: Vec<(Box<str>, NodeId)>,
    pub(crate) operations: Option<Vec<Operation>>,
    pub(crate) warnings: Vec<Diagnostic>,
    pub(crate) origin: Option<Arc<dyn Any + Send + Sync>>,
}

impl Schema {
    pub(crate) fn new(graph: Graph, root: NodeId) -> Self {
        Self { graph: Arc::new(graph), root }
    }

    /// The type that documents must have.
    pub fn root(&self) -> NodeId {
        self.root
    }

    /// The same graph with another of its nodes as the root.
    ///
    /// # Panics
    ///
    /// May panic if `root` is from another schema.
    #[must_use]
    pub fn with_root(&self, root: NodeId) -> Self {
        assert!(root.index() < self.graph.nodes.len(), "the root is from another schema");
        Self { graph: Arc::clone(&self.graph), root }
    }

    /// The same graph with the entry called `name` as the root.
    ///
    /// # Errors
    ///
    /// Fails if there is no such entry.
    pub fn entry(&self, name: &str) -> Result<Self, SchemaError> {
        match self.entries().find(|&(entry, _)| entry == name) {
            Some((_, id)) => Ok(self.with_root(id)),
            None => {
                let help = did_you_mean(name, self.entries().map(|(entry, _)| entry));
                Err(Diagnostic::error(CommonError::UnknownEntry(name.into()))
                    .with_help(help)
                    .into())
            }
        }
    }

    /// The names that [`entry`](Self::entry) knows, with their nodes.
    pub fn entries(&self) -> impl ExactSizeIterator<Item = (&str, NodeId)> {
        self.graph.entries.iter().map(|(name, id)| (&**name, *id))
    }

    /// The operations, if the schema describes an API.
    pub fn operations(&self) -> Option<&[Operation]> {
        self.graph.operations.as_deref()
    }

    /// The warnings that compiling it gave.
    pub fn warnings(&self) -> &[Diagnostic] {
        &self.graph.warnings
    }

    /// Sets the warnings, which a dialect may know only once it has examined the finished graph.
    #[must_use]
    pub fn with_warnings(mut self, warnings: Vec<Diagnostic>) -> Self {
        Arc::make_mut(&mut self.graph).warnings = warnings;
        self
    }

    /// What its dialect attached to it, if that is a `T`.
    pub fn origin<T: Any + Send + Sync>(&self) -> Option<Arc<T>> {
        Arc::clone(self.graph.origin.as_ref()?).downcast().ok()
    }

    /// Every node's id. An any-of comes after its alternatives, and a refinement after its base.
    pub fn ids(&self) -> impl ExactSizeIterator<Item = NodeId> + Clone {
        self.graph.order.iter().copied()
    }

    /// The kinds that a value of a type can have.
    pub fn kinds(&self, id: NodeId) -> Kinds {
        self.graph.kinds[id.index()]
    }

    /// The distinct nodes that a type stands for once every any-of is opened, in order.
    pub fn alternatives(&self, id: NodeId) -> impl Iterator<Item = NodeId> {
        let mut seen = HashSet::new();
        let mut first = Some(id);
        let mut open: Vec<std::slice::Iter<'_, NodeId>> = Vec::new();
        std::iter::from_fn(move || {
            loop {
                let id = match first.take() {
                    Some(id) => id,
                    None => match open.last_mut()?.find(|&&id| seen.insert(id)) {
                        Some(&id) => id,
                        None => {
                            open.pop();
                            continue;
                        }
                    },
                };
                match self[id].shape() {
                    Shape::AnyOf(alternatives) => open.push(alternatives.iter()),
                    _ => return Some(id),
                }
            }
        })
    }

    /// The nodes that can be reached from the root, each once, depth first in declared order.
    pub fn reachable(&self) -> Vec<NodeId> {
        let mut seen = vec![false; self.graph.nodes.len()];
        let mut order = Vec::new();
        let mut pending = vec![self.root];
        while let Some(id) = pending.pop() {
            if !std::mem::replace(&mut seen[id.index()], true) {
                order.push(id);
                pending.extend(self[id].shape().children().into_iter().rev());
            }
        }
        order
    }
}

impl Index<NodeId> for Schema {
    type Output = Node;

    #[inline]
    fn index(&self, id: NodeId) -> &Node {
        &self.graph.nodes[id.index()]
    }
}

impl fmt::Debug for Schema {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = f.debug_struct("Schema");
        fields
            .field("root", &self[self.root])
            .field("nodes", &self.graph.nodes.len())
            .finish_non_exhaustive()
    }
}
