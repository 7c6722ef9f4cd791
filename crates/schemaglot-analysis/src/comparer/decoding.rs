//! Finding where a sender has bytes and the reader takes their Base64 for text.
//!
//! No document shows this, since the text fits both. So the two types are walked side by side.

use std::collections::VecDeque;

use foldhash::HashSet;
use schemaglot_engine::ir::{NodeId, Record, Shape, Span};
use schemaglot_engine::value::{Kind, Pointer, Step};

use crate::search::Party;
use schemaglot_engine::ir::Budget;

pub(super) struct Decoding<'a> {
    /// The sender's schema and the reader's.
    parties: [&'a Party; 2],
    budget: &'a Budget,
    has_bytes: bool,
    /// Kept from one message to the next, so that each place is found once.
    seen: HashSet<(NodeId, NodeId)>,
}

impl<'a> Decoding<'a> {
    pub(super) fn new(parties: [&'a Party; 2], budget: &'a Budget) -> Self {
        let sender = parties[0].schema();
        let has_bytes = sender.ids().any(|id| sender[id].shape().is_bytes());
        Self { parties, budget, has_bytes, seen: HashSet::default() }
    }

    /// The places in a message and in the sender's schema, unless the budget runs out.
    pub(super) fn differences(
        &mut self,
        sent: NodeId,
        read: NodeId,
    ) -> Option<Vec<(Pointer, Option<&'a Span>)>> {
        let [sender, reader] = self.parties;
        let mut found = Vec::new();
        let mut pending =
            VecDeque::from_iter(self.has_bytes.then(|| (sent, read, Pointer::root())));
        while let Some((sent, read, pointer)) = pending.pop_front() {
            if sender.class(sent) == reader.class(read) || !self.seen.insert((sent, read)) {
                continue;
            }
            let (ours, theirs) = (sender.schema()[sent].shape(), reader.schema()[read].shape());
            let free_kinds = reader.schema().whole_kinds(read);
            let pairs = if is_wrapper(ours) {
                ours.children().into_iter().map(|it| (it, read, pointer.clone())).collect()
            } else if is_wrapper(theirs) {
                theirs.children().into_iter().map(|it| (sent, it, pointer.clone())).collect()
            } else if ours.is_bytes() && free_kinds.contains(Kind::String) {
                found.push((pointer, sender.schema()[sent].span()));
                continue;
            } else {
                // A type with no kind of its own, which takes containers whole, is its parts' type too.
                let is_free = theirs.kind().is_none() && free_kinds.contains(Kind::Object);
                let paired = |(step, part): (Step, NodeId)| {
                    let read = if is_free { read } else { part_at(theirs, &step)? };
                    Some((part, read, pointer.join(step)))
                };
                Vec::from_iter(parts(ours, theirs).into_iter().filter_map(paired))
            };
            self.budget.take(1 + pairs.len())?;
            pending.extend(pairs);
        }
        Some(found)
    }
}

/// Whether the children of a shape stand for the same value as it does.
fn is_wrapper(shape: &Shape) -> bool {
    shape.as_any_of().is_some() || shape.as_refined().is_some()
}

/// The parts of a container. A map's values stand under each key that `other` declares, and `*`.
fn parts(shape: &Shape, other: &Shape) -> Vec<(Step, NodeId)> {
    if let Some(array) = shape.as_list() {
        let elements = array.first().iter().copied().chain(array.rest());
        elements.enumerate().map(|(index, node)| (index.into(), node)).collect()
    } else if let Some(union) = shape.as_union() {
        union.tags().iter().map(|tag| (tag.name().into(), tag.node())).collect()
    } else if let Some(record) = shape.as_record() {
        let theirs = other.as_record().map_or(&[][..], Record::fields);
        let keys = record.fields().iter().chain(theirs).map(|it| it.name()).chain(["*"]);
        keys.filter_map(|key| Some((key.into(), record.node_for(key)?))).collect()
    } else {
        Vec::new()
    }
}

fn part_at(shape: &Shape, step: &Step) -> Option<NodeId> {
    match step {
        Step::Index(index) => shape.as_list()?.node_at(*index),
        Step::Key(key) => shape.node_for(key),
    }
}
