//! The values of a document, with their places.
//!
//! An alias is one more edge to its anchor's node, and each node knows the length of its JSON. So a
//! document is measured without being written out, and an offset in its JSON leads down to a node.

use std::fmt::Write;
use std::ops::Range;

use schemaglot_value::tree::{Data, Json, Member};
use schemaglot_value::{Limits, Value, with_stack};

#[derive(Clone, Copy)]
pub(crate) struct NodeId(usize);

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Form {
    Scalar,
    Array,
    /// Its parts are keys and values in turn.
    Object,
}

#[derive(Clone)]
pub(crate) struct Node {
    pub(crate) form: Form,
    /// How many levels of containers it has.
    pub(crate) height: u32,
    /// Of its JSON.
    pub(crate) length: usize,
    pub(crate) span: Range<usize>,
    /// In `scalars` or in `parts`.
    content: Range<usize>,
}

#[derive(Clone, Copy)]
struct Part {
    node: NodeId,
    /// In the JSON of its container.
    offset: usize,
}

#[derive(Clone, Default)]
pub(crate) struct Graph {
    nodes: Vec<Node>,
    parts: Vec<Part>,
    /// The JSON of every scalar.
    scalars: String,
}

impl Graph {
    pub(crate) fn node(&self, id: NodeId) -> &Node {
        &self.nodes[id.0]
    }

    pub(crate) fn parts(&self, id: NodeId) -> impl Iterator<Item = NodeId> {
        self.parts_of(self.node(id)).iter().map(|part| part.node)
    }

    fn parts_of(&self, node: &Node) -> &[Part] {
        if node.form == Form::Scalar { &[] } else { &self.parts[node.content.clone()] }
    }

    pub(crate) fn scalar_json(&self, id: NodeId) -> &str {
        &self.scalars[self.node(id).content.clone()]
    }

    pub(crate) fn add_scalar(&mut self, value: &Value, span: Range<usize>) -> NodeId {
        let start = self.scalars.len();
        write!(self.scalars, "{value}").expect("a string can grow");
        let content = start..self.scalars.len();
        self.add(Node { form: Form::Scalar, height: 0, length: content.len(), span, content })
    }

    pub(crate) fn add_container(
        &mut self,
        form: Form,
        parts: &[NodeId],
        span: Range<usize>,
    ) -> NodeId {
        let (start, mut offset, mut height) = (self.parts.len(), 1_usize, 0);
        for &node in parts {
            self.parts.push(Part { node, offset });
            // One byte follows each part: a colon, a comma or the closing bracket.
            offset = offset.saturating_add(self.node(node).length).saturating_add(1);
            height = height.max(self.node(node).height);
        }
        let content = start..self.parts.len();
        self.add(Node { form, height: height + 1, length: offset.max(2), span, content })
    }

    fn add(&mut self, node: Node) -> NodeId {
        self.nodes.push(node);
        NodeId(self.nodes.len() - 1)
    }

    pub(crate) fn json(&self, root: NodeId) -> Vec<u8> {
        let mut json = Vec::with_capacity(self.node(root).length);
        self.write(root, &mut json);
        json
    }

    fn write(&self, id: NodeId, json: &mut Vec<u8>) {
        let [opener, after_even, closer] = match self.node(id).form {
            Form::Scalar => return json.extend_from_slice(self.scalar_json(id).as_bytes()),
            Form::Array => *b"[,]",
            Form::Object => *b"{:}",
        };
        json.push(opener);
        with_stack(|| {
            for (index, part) in self.parts(id).enumerate() {
                json.extend((index > 0).then_some(if index % 2 == 1 { after_even } else { b',' }));
                self.write(part, json);
            }
        });
        json.push(closer);
    }

    /// The place in the text of the innermost key or value whose JSON has `offset`.
    pub(crate) fn span_at(&self, root: NodeId, mut offset: usize) -> Range<usize> {
        let mut node = self.node(root);
        loop {
            let parts = self.parts_of(node);
            match parts[..parts.partition_point(|part| part.offset <= offset)].last() {
                Some(part) if offset - part.offset < self.node(part.node).length => {
                    (node, offset) = (self.node(part.node), offset - part.offset);
                }
                _ => return node.span.clone(),
            }
        }
    }

    pub(crate) fn tree(&self, id: NodeId) -> Json {
        let data = with_stack(|| match self.node(id).form {
            Form::Scalar => {
                let json = Json::parse(self.scalar_json(id).as_bytes(), &Limits::new());
                std::mem::replace(&mut json.expect("it was written as JSON").data, Data::Null)
            }
            Form::Array => Data::Array(self.parts(id).map(|part| self.tree(part)).collect()),
            Form::Object => {
                let member = |[key, value]: &[Part; 2]| Member {
                    key: self.key(key.node),
                    span: self.node(key.node).span.clone(),
                    value: self.tree(value.node),
                };
                Data::Object(
                    self.parts_of(self.node(id)).as_chunks().0.iter().map(member).collect(),
                )
            }
        });
        Json { data, span: self.node(id).span.clone() }
    }

    pub(crate) fn key(&self, id: NodeId) -> String {
        self.tree(id).as_str().unwrap_or_default().to_owned()
    }
}
