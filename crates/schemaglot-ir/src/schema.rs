//! The frozen type graph.

use std::any::Any;
use std::collections::HashSet;
use std::fmt;
use std::ops::Index;
use std::sync::{Arc, OnceLock};

use schemaglot_value::text::did_you_mean;
use schemaglot_value::{Kind, Kinds};

use crate::remark::Remark;
use crate::{
    CommonError, Declaration, Diagnostic, Dialect, Node, NodeId, Operation, Provenance, SchemaError,
};

/// A compiled schema: a graph of types, and the one among them that documents must have.
///
/// It is immutable, and cheap to clone and to share between threads. Index it with a [`NodeId`].
///
/// ```
/// use schemaglot_ir::{Builder, List, Shape};
///
/// let mut builder = Builder::new();
/// let flag = builder.add(Shape::BOOLEAN);
/// let flags = builder.add(List::new(flag));
/// builder.add_entry("Flag", flag);
/// let schema = builder.finish(flags)?;
///
/// // An entry is the same graph with another root.
/// assert_eq!(schema.root(), flags);
/// assert_eq!(schema.entry("Flag")?.root(), flag);
/// assert!(schema.entry("Banner").is_err());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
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
    pub(crate) soles: OnceLock<Vec<Sole>>,
    pub(crate) whole_kinds: OnceLock<Vec<Kinds>>,
    pub(crate) has_secrets: OnceLock<bool>,
    pub(crate) entries: Vec<(Box<str>, NodeId)>,
    pub(crate) operations: Option<Vec<Operation>>,
    pub(crate) declarations: Vec<Declaration>,
    pub(crate) warnings: Vec<Diagnostic>,
    pub(crate) remarks: Vec<Remark>,
    pub(crate) origin: Option<Arc<dyn Any + Send + Sync>>,
    pub(crate) provenance: Option<Provenance>,
    pub(crate) dialect: Option<Arc<dyn Dialect>>,
    /// The root that it was built with.
    pub(crate) first_root: NodeId,
    pub(crate) gate: Option<NodeId>,
    /// If that root only stands for a collection of definitions: why no document is checked against it.
    pub(crate) lack_of_root: Option<Diagnostic>,
}

/// How many alternatives other than null a type has.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Sole {
    None,
    One(NodeId),
    Several,
}

impl Schema {
    pub(crate) fn new(graph: Graph, root: NodeId) -> Self {
        Self { graph: Arc::new(graph), root }
    }

    pub(crate) fn graph(&self) -> &Graph {
        &self.graph
    }

    pub(crate) fn graph_mut(&mut self) -> &mut Graph {
        Arc::make_mut(&mut self.graph)
    }

    /// The type that documents must have.
    pub fn root(&self) -> NodeId {
        self.root
    }

    /// The node that judges documents in place of the root, if its dialect changes a document before it checks it.
    /// Kubernetes fills in defaults, for example. The root then describes the documents after that change.
    pub fn gate(&self) -> Option<NodeId> {
        self.graph.gate.filter(|_| self.root == self.graph.first_root)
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

    /// The operations that its author wrote, if the schema describes an API.
    pub fn operations(&self) -> Option<&[Operation]> {
        let all = self.graph.operations.as_deref()?;
        Some(&all[..all.len() - self.built_in_operations().len()])
    }

    /// Whether it stands for a whole API, and not for one of its types or messages.
    pub fn is_api(&self) -> bool {
        self.graph.operations.is_some()
            && self.root == self.graph.first_root
            && self.graph.provenance.as_ref().is_none_or(|it| it.entry().is_none())
    }

    /// The operations that its dialect supplies.
    pub fn built_in_operations(&self) -> &[Operation] {
        let all = self.graph.operations.as_deref().unwrap_or_default();
        &all[all.partition_point(|operation| !operation.is_built_in)..]
    }

    /// The named types of an API.
    pub fn declarations(&self) -> &[Declaration] {
        &self.graph.declarations
    }

    /// The warnings that compiling it gave.
    pub fn warnings(&self) -> &[Diagnostic] {
        &self.graph.warnings
    }

    /// Sets the warnings, which a dialect may know only once it has examined the finished graph.
    #[must_use]
    pub fn with_warnings(mut self, warnings: Vec<Diagnostic>) -> Self {
        self.graph_mut().warnings = warnings;
        self
    }

    /// What its dialect attached to it, if that is a `T`.
    pub fn origin<T: Any + Send + Sync>(&self) -> Option<Arc<T>> {
        Arc::clone(self.graph.origin.as_ref()?).downcast().ok()
    }

    /// Every node's id. A node comes after those that it asks about the same value: an any-of
    /// after its alternatives, and a refinement after its base.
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
                match self[id].shape().as_any_of() {
                    Some(alternatives) => open.push(alternatives.iter()),
                    None => return Some(id),
                }
            }
        })
    }

    /// The only one of a type's [`alternatives`](Self::alternatives) that is not null, if there is
    /// just one. It takes constant time, however long the chain of aliases.
    pub fn sole_alternative(&self, id: NodeId) -> Option<NodeId> {
        let join = |so_far, next| match (so_far, next) {
            (Sole::None, only) | (only, Sole::None) => only,
            _ if so_far == next => next,
            _ => Sole::Several,
        };
        let soles = self.graph.soles.get_or_init(|| {
            let mut soles = vec![Sole::None; self.ids().len()];
            for id in self.ids() {
                let shape = self[id].shape();
                soles[id.index()] = match shape.as_any_of() {
                    Some(ids) => ids.iter().map(|it| soles[it.index()]).fold(Sole::None, join),
                    None if shape.kind() == Some(Kind::Null) => Sole::None,
                    None => Sole::One(id),
                };
            }
            soles
        });
        if let Sole::One(only) = soles[id.index()] { Some(only) } else { None }
    }

    /// The nodes that can be reached from the root, each once, depth first in declared order.
    pub fn reachable(&self) -> Vec<NodeId> {
        self.reachable_from([self.root])
    }

    /// As [`reachable`](Self::reachable), from any of `roots`.
    pub fn reachable_from(&self, roots: impl IntoIterator<Item = NodeId>) -> Vec<NodeId> {
        let mut seen = vec![false; self.graph.nodes.len()];
        let mut order = Vec::new();
        let mut pending = Vec::from_iter(roots);
        pending.reverse();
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
