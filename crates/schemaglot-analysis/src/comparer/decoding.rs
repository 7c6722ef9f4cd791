//! Finding where a sender has bytes and the reader takes their Base64 for text.
//!
//! No document shows this, since the text fits both. So the two types are walked side by side.

use std::collections::VecDeque;

use foldhash::HashSet;
use schemaglot_engine::ir::{NodeId, Shape, Span, Strings};
use schemaglot_engine::value::{Pointer, Step};

use crate::budget::Budget;
use crate::search::Party;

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
        let has_bytes =
            sender.ids().any(|id| matches!(sender[id].shape(), Shape::String(Strings::Base64)));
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
            let pairs = match (sender.schema()[sent].shape(), reader.schema()[read].shape()) {
                (
                    Shape::String(Strings::Base64),
                    Shape::String(Strings::Any) | Shape::Any | Shape::NonNull,
                ) => {
                    found.push((pointer, sender.schema()[sent].span()));
                    continue;
                }
                (ours @ (Shape::AnyOf(_) | Shape::Refined(_)), _) => {
                    ours.children().into_iter().map(|it| (it, read, pointer.clone())).collect()
                }
                (_, theirs @ (Shape::AnyOf(_) | Shape::Refined(_))) => {
                    theirs.children().into_iter().map(|it| (sent, it, pointer.clone())).collect()
                }
                (ours, theirs) => {
                    let paired = |(step, part): (Step, NodeId)| {
                        Some((part, part_at(theirs, read, &step)?, pointer.join(step)))
                    };
                    Vec::from_iter(parts(ours, theirs).into_iter().filter_map(paired))
                }
            };
            self.budget.spend(1 + pairs.len() as u64).then_some(())?;
            pending.extend(pairs);
        }
        Some(found)
    }
}

/// The parts of a container. A map's values stand under each key that `other` declares, and `*`.
fn parts(shape: &Shape, other: &Shape) -> Vec<(Step, NodeId)> {
    match shape {
        Shape::List(list) => vec![(0.into(), list.element())],
        Shape::Tuple(elements) => {
            elements.iter().enumerate().map(|(at, &it)| (at.into(), it)).collect()
        }
        Shape::Union(union) => {
            union.tags().iter().map(|it| (it.name().into(), it.node())).collect()
        }
        Shape::Record(record) => {
            let theirs = if let Shape::Record(it) = other { it.fields() } else { &[] };
            let keys = record.fields().iter().chain(theirs).map(|it| it.name()).chain(["*"]);
            keys.filter_map(|key| Some((key.into(), record.node_for(key)?))).collect()
        }
        _ => Vec::new(),
    }
}

fn part_at(shape: &Shape, id: NodeId, step: &Step) -> Option<NodeId> {
    match (shape, step) {
        (Shape::Any | Shape::NonNull, _) => Some(id),
        (Shape::List(list), Step::Index(_)) => Some(list.element()),
        (Shape::Tuple(elements), &Step::Index(index)) => elements.get(index).copied(),
        (Shape::Union(union), Step::Key(key)) => union.tag(key).map(|tag| tag.node()),
        (Shape::Record(record), Step::Key(key)) => record.node_for(key),
        _ => None,
    }
}
