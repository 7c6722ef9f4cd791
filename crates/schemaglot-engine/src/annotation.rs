//! Which named type each part of a valid document matched.

use std::fmt;

use schemaglot_ir::{NodeId, Schema};
use schemaglot_value::{Kind, Pointer};
use smallvec::SmallVec;

use crate::sink::Sink;

/// One value of a document, and the named types that it matched.
#[derive(Clone)]
pub struct Annotation {
    schema: Schema,
    pointer: Pointer,
    kind: Kind,
    /// The value's type, then each alternative that had to be found by trial, and each base.
    visited: SmallVec<[NodeId; 2]>,
}

impl Annotation {
    /// Where the value is.
    pub fn pointer(&self) -> &Pointer {
        &self.pointer
    }

    /// The most specific of the [`names`](Self::names).
    pub fn name(&self) -> &str {
        self.names().last().unwrap_or_default()
    }

    /// The names that it matched, from the type that was asked for to the alternative that fitted.
    /// Where several fit, that is the first.
    pub fn names(&self) -> impl Iterator<Item = &str> {
        let chain = |&start| std::iter::successors(Some(start), |&id| self.only_alternative(id));
        self.visited.iter().flat_map(chain).filter_map(|id| self.schema[id].name())
    }

    fn only_alternative(&self, id: NodeId) -> Option<NodeId> {
        let alternatives = self.schema[id].shape().as_any_of()?;
        let mut fitting =
            alternatives.iter().filter(|&&id| self.schema.kinds(id).contains(self.kind));
        fitting.next().copied().filter(|_| fitting.next().is_none())
    }
}

/// By pointer and names.
impl PartialEq for Annotation {
    fn eq(&self, other: &Self) -> bool {
        self.pointer == other.pointer && self.names().eq(other.names())
    }
}

impl Eq for Annotation {}

impl fmt::Debug for Annotation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let names: Vec<&str> = self.names().collect();
        f.debug_struct("Annotation").field("pointer", &self.pointer).field("names", &names).finish()
    }
}

pub(crate) struct Annotations<'a> {
    schema: &'a Schema,
    found: Vec<Annotation>,
    containers: Vec<Pointer>,
    /// The pointer of the current value, until it has an annotation.
    next: Option<Pointer>,
    current: Pointer,
}

impl<'a> Annotations<'a> {
    pub(crate) fn new(schema: &'a Schema) -> Self {
        let (next, current) = (Some(Pointer::root()), Pointer::root());
        Self { schema, found: Vec::new(), containers: Vec::new(), next, current }
    }

    pub(crate) fn finish(mut self) -> Vec<Annotation> {
        self.found.retain(|annotation| annotation.names().next().is_some());
        self.found
    }
}

impl Sink for Annotations<'_> {
    const OBSERVES: bool = true;

    fn visit(&mut self, node: NodeId, kind: Kind) {
        if let Some(pointer) = self.next.take() {
            self.current = pointer.clone();
            let schema = self.schema.clone();
            self.found.push(Annotation { schema, pointer, kind, visited: SmallVec::new() });
        }
        if let Some(annotation) = self.found.last_mut() {
            annotation.visited.push(node);
        }
    }

    fn open(&mut self) {
        self.containers.push(self.next.take().unwrap_or_else(|| self.current.clone()));
    }

    fn element(&mut self, index: usize) {
        self.next = self.containers.last().map(|container| container.join(index));
    }

    fn key(&mut self, _: usize, key: &[u8]) {
        let key = String::from_utf8_lossy(key);
        self.next = self.containers.last().map(|container| container.join(key.as_ref()));
    }

    fn close(&mut self, _: Kind) {
        self.containers.pop();
    }
}
