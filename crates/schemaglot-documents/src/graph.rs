//! The values of a document, with their places.
//!
//! A dense text has a value for every two bytes, so a node is kept small. The parts of a container
//! are a ring, which TOML can add to at any time. An alias is a node that shares its anchor's ring,
//! so a document is measured without being written out.

use std::collections::{HashMap, HashSet};
use std::fmt::Write;
use std::ops::Range;

use schemaglot_value::tree::{Data, Json, Member};
use schemaglot_value::{Limits, Value, with_stack};

/// The nodes and the scalars of a text up to this size can be counted in 32 bits.
pub(crate) const MAX_TEXT_BYTES: usize = 1 << 30;
/// What a node takes.
pub(crate) const NODE_BYTES: usize = size_of::<Node>() + size_of::<Form>();

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct NodeId(u32);

impl NodeId {
    pub(crate) fn index(self) -> usize {
        self.0 as usize
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Form {
    Scalar,
    Array,
    /// Its parts are keys and values in turn.
    Object,
}

/// The content of a container that has no parts.
const EMPTY: u32 = u32::MAX;

#[derive(Clone, Copy)]
struct Node {
    start: u32,
    end: u32,
    /// A scalar's offset in `scalars`, or a container's last part.
    content: u32,
    /// The next part of its container. After the last comes the first.
    next: NodeId,
}

/// What a value comes to as JSON.
#[derive(Clone, Copy)]
pub(crate) struct Size {
    pub(crate) bytes: usize,
    /// How many levels of containers it has.
    pub(crate) height: usize,
}

#[derive(Clone, Default)]
pub(crate) struct Graph {
    nodes: Vec<Node>,
    forms: Vec<Form>,
    /// The JSON of every scalar, each on a line.
    scalars: String,
    /// The containers that have copies, by their last parts.
    shared: HashMap<NodeId, Size>,
    /// The values that stand for something else, which only their own tool knows.
    pub(crate) unknown: HashSet<NodeId>,
}

impl Graph {
    pub(crate) fn form(&self, id: NodeId) -> Form {
        self.forms[id.index()]
    }

    pub(crate) fn span(&self, id: NodeId) -> Range<usize> {
        let node = &self.nodes[id.index()];
        node.start as usize..node.end as usize
    }

    pub(crate) fn set_span(&mut self, id: NodeId, span: Range<usize>) {
        let node = &mut self.nodes[id.index()];
        (node.start, node.end) = (span.start as u32, span.end as u32);
    }

    pub(crate) fn last_part(&self, id: NodeId) -> Option<NodeId> {
        let content = self.nodes[id.index()].content;
        (self.form(id) != Form::Scalar && content != EMPTY).then_some(NodeId(content))
    }

    /// The part after this one, which for a key is its value.
    pub(crate) fn next(&self, part: NodeId) -> NodeId {
        self.nodes[part.index()].next
    }

    pub(crate) fn parts(&self, id: NodeId) -> impl Iterator<Item = NodeId> {
        let last = self.last_part(id);
        let after = move |&part: &NodeId| (Some(part) != last).then(|| self.next(part));
        std::iter::successors(last.map(|last| self.next(last)), after)
    }

    pub(crate) fn keys(&self, object: NodeId) -> impl Iterator<Item = NodeId> {
        self.parts(object).step_by(2)
    }

    /// What a container has in common with its copies, if it has any.
    pub(crate) fn shared_ring(&self, id: NodeId) -> Option<NodeId> {
        self.last_part(id).filter(|last| !self.shared.is_empty() && self.shared.contains_key(last))
    }

    pub(crate) fn scalar_json(&self, id: NodeId) -> &str {
        let rest = &self.scalars[self.nodes[id.index()].content as usize..];
        &rest[..rest.bytes().position(|byte| byte == b'\n').unwrap_or(rest.len())]
    }

    pub(crate) fn add_scalar(&mut self, value: &Value, span: Range<usize>) -> NodeId {
        let start = self.scalars.len() as u32;
        writeln!(self.scalars, "{value}").expect("a string can grow");
        self.add(Form::Scalar, start, span)
    }

    /// No part may be in another container. A [copy](Self::copy) of it may.
    pub(crate) fn add_container(
        &mut self,
        form: Form,
        parts: &[NodeId],
        span: Range<usize>,
    ) -> NodeId {
        let container = self.add(form, EMPTY, span);
        parts.iter().for_each(|&part| self.append(container, part));
        container
    }

    pub(crate) fn append(&mut self, container: NodeId, part: NodeId) {
        self.nodes[part.index()].next = match self.last_part(container) {
            Some(last) => std::mem::replace(&mut self.nodes[last.index()].next, part),
            None => part,
        };
        self.nodes[container.index()].content = part.0;
    }

    /// The same value at the same place, for another container.
    pub(crate) fn copy(&mut self, id: NodeId) -> NodeId {
        if let Some(last) = self.last_part(id) {
            self.shared.insert(last, self.size(id));
        }
        let copy = self.add(self.form(id), self.nodes[id.index()].content, self.span(id));
        if self.unknown.contains(&id) {
            self.unknown.insert(copy);
        }
        copy
    }

    fn add(&mut self, form: Form, content: u32, span: Range<usize>) -> NodeId {
        let id = NodeId(self.nodes.len() as u32);
        self.nodes.push(Node { start: span.start as u32, end: span.end as u32, content, next: id });
        self.forms.push(form);
        id
    }

    pub(crate) fn size(&self, id: NodeId) -> Size {
        if self.form(id) == Form::Scalar {
            return Size { bytes: self.scalar_json(id).len(), height: 0 };
        } else if let Some(&known) = self.last_part(id).and_then(|last| self.shared.get(&last)) {
            return known;
        }
        let (mut bytes, mut height) = (1_usize, 0);
        for part in self.parts(id) {
            let size = with_stack(|| self.size(part));
            // One byte follows each part: a colon, a comma or the closing bracket.
            bytes = bytes.saturating_add(size.bytes).saturating_add(1);
            height = height.max(size.height);
        }
        Size { bytes: bytes.max(2), height: height + 1 }
    }

    pub(crate) fn tree(&self, id: NodeId) -> Json {
        let data = with_stack(|| match self.form(id) {
            Form::Scalar => {
                let json = Json::parse(self.scalar_json(id).as_bytes(), &Limits::new());
                std::mem::replace(&mut json.expect("it was written as JSON").data, Data::Null)
            }
            Form::Array => Data::Array(self.parts(id).map(|part| self.tree(part)).collect()),
            Form::Object => {
                let member = |key| Member {
                    key: self.key(key),
                    span: self.span(key),
                    value: self.tree(self.next(key)),
                };
                Data::Object(self.keys(id).map(member).collect())
            }
        });
        Json { data, span: self.span(id) }
    }

    pub(crate) fn key(&self, id: NodeId) -> String {
        self.tree(id).as_str().unwrap_or_default().to_owned()
    }
}
