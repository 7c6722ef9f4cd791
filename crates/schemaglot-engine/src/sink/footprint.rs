//! A hash of which rules a document breaks and where, apart from indexes and values.
//!
//! In a data set, most failures repeat. Those with a known footprint need no errors built for them.

use std::hash::{Hash, Hasher};

use foldhash::quality::{FixedState, FoldHasher};
use schemaglot_ir::NodeId;
use schemaglot_value::Step;

use super::Sink;
use crate::outcome::Halt;
use crate::{Mismatch, Violation};

pub(crate) struct Footprint {
    hasher: FoldHasher<'static>,
    count: usize,
    limit: usize,
    /// A hash of the last key at each depth.
    keys: smallvec::SmallVec<[u64; 8]>,
}

impl Footprint {
    pub(crate) fn new(limit: usize) -> Self {
        let hasher = std::hash::BuildHasher::build_hasher(&FixedState::default());
        Self { hasher, count: 0, limit, keys: smallvec::SmallVec::new() }
    }

    pub(crate) fn finish(&self) -> u64 {
        self.hasher.finish()
    }
}

impl Sink for Footprint {
    const REPORTS: bool = true;
    const DESCRIBES: bool = false;

    #[inline]
    fn key(&mut self, depth: usize, key: &[u8]) {
        self.keys.resize(self.keys.len().max(depth + 1), 0);
        self.keys[depth] = std::hash::BuildHasher::hash_one(&FixedState::default(), key);
    }

    fn note(&mut self, depth: usize, node: Option<NodeId>, case: usize) -> Halt {
        (depth, node, case).hash(&mut self.hasher);
        self.count += 1;
        if self.count > self.limit { Halt::Stopped } else { Halt::Invalid }
    }

    fn report(&mut self, depth: usize, violation: Violation) -> Halt {
        violation.code().hash(&mut self.hasher);
        if let Some(Mismatch::MissingField(key)) = violation.mismatch() {
            (**key).hash(&mut self.hasher);
        }
        for step in violation.pointer().steps() {
            if let Step::Key(key) = step { Some(&**key) } else { None }.hash(&mut self.hasher);
        }
        let offset = violation.schema_span().map_or(0, |span| span.bytes().start);
        self.note(depth, violation.node(), offset)
    }

    fn unwind(&mut self, depth: usize, _: Halt, step: Option<Step>) {
        match step {
            None => self.keys[depth].hash(&mut self.hasher),
            Some(Step::Key(key)) => (*key).hash(&mut self.hasher),
            Some(Step::Index(_)) => depth.hash(&mut self.hasher),
        }
    }

    fn count(&self) -> usize {
        self.count
    }

    fn limit(&self) -> usize {
        self.limit
    }
}
