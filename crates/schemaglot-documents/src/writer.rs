//! A graph as JSON, and the way back from an offset in that JSON.

use std::collections::HashMap;
use std::ops::Range;

use schemaglot_value::with_stack;

use crate::graph::{Form, Graph, NodeId};

/// What to write.
#[derive(Clone, Copy)]
pub(crate) struct Rendition<'g> {
    pub(crate) graph: &'g Graph,
    pub(crate) root: NodeId,
    /// Whether each unknown value is written as a null.
    pub(crate) masks: bool,
}

impl<'g> Rendition<'g> {
    /// The JSON, and the offsets of the nulls that mask values.
    pub(crate) fn json(self) -> (Vec<u8>, Vec<u64>) {
        let writer = self.written(false);
        (writer.json, writer.masked)
    }

    pub(crate) fn map(self) -> Map {
        self.written(true).map
    }

    fn written(self, marks_all: bool) -> Writer<'g> {
        let (json, masked, map) = Default::default();
        let mut writer =
            Writer { graph: self.graph, masks: self.masks, json, masked, marks_all, map };
        writer.write(self.root);
        writer
    }
}

/// Which node stands where in the JSON. Only a document with a finding needs one.
#[derive(Clone, Default)]
pub(crate) struct Map {
    /// Where each node starts and each container closes, in order. What is inside a repeat has no marks.
    marks: Vec<(u32, NodeId)>,
    /// Where each shared ring is first written.
    originals: HashMap<NodeId, Range<usize>>,
}

impl Map {
    /// The innermost key or value whose JSON has `offset`.
    pub(crate) fn node_at(&self, graph: &Graph, mut offset: usize) -> NodeId {
        loop {
            let passed = self.marks.partition_point(|&(start, _)| start as usize <= offset);
            let (start, node) = self.marks[passed - 1];
            let inside = offset - start as usize;
            match graph.shared_ring(node).and_then(|ring| self.originals.get(&ring)) {
                Some(original)
                    if original.end <= start as usize && (1..original.len()).contains(&inside) =>
                {
                    offset = original.start + inside;
                }
                _ => return node,
            }
        }
    }
}

struct Writer<'g> {
    graph: &'g Graph,
    masks: bool,
    json: Vec<u8>,
    masked: Vec<u64>,
    marks_all: bool,
    map: Map,
}

impl Writer<'_> {
    fn mark(&mut self, id: NodeId) {
        if self.marks_all {
            self.map.marks.push((u32::try_from(self.json.len()).unwrap_or(u32::MAX), id));
        }
    }

    fn write(&mut self, id: NodeId) {
        let (graph, start) = (self.graph, self.json.len());
        self.mark(id);
        if self.masks && graph.unknown.contains(&id) {
            self.masked.push(start as u64);
            return self.json.extend_from_slice(b"null");
        }
        let [opener, after_even, closer] = match graph.form(id) {
            Form::Scalar => return self.json.extend_from_slice(graph.scalar_json(id).as_bytes()),
            Form::Array => *b"[,]",
            Form::Object => *b"{:}",
        };
        let ring = graph.shared_ring(id);
        if let Some(original) = ring.and_then(|ring| self.map.originals.get(&ring)) {
            let [first, end] = [original.start, original.end]
                .map(|at| self.masked.partition_point(|&it| it < at as u64));
            for index in first..end {
                self.masked.push(self.masked[index] + (start - original.start) as u64);
            }
            return self.json.extend_from_within(original.clone());
        }
        self.json.push(opener);
        with_stack(|| {
            for (index, part) in graph.parts(id).enumerate() {
                let separator = if index % 2 == 1 { after_even } else { b',' };
                self.json.extend((index > 0).then_some(separator));
                self.write(part);
            }
        });
        self.mark(id);
        self.json.push(closer);
        self.map.originals.extend(ring.map(|ring| (ring, start..self.json.len())));
    }
}
