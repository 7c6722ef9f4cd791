//! The way to an error that is being weighed.

use std::hash::{BuildHasher, Hash, Hasher};

use foldhash::fast::FixedState;
use schemaglot_value::{Pointer, Step};

/// A pointer that grows at its outer end. An error may be passed up through hundreds of choices, and
/// each would have to copy an ordinary one.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Trail {
    digest: u32,
    depth: u32,
    inside_out: Pointer,
}

impl Trail {
    /// The same trail, from where `outer` starts.
    pub(crate) fn below(mut self, outer: &Pointer) -> Self {
        for step in outer.steps().into_iter().rev() {
            self.digest = FixedState::default().hash_one((self.digest, step)) as u32;
            self.depth += 1;
            self.inside_out = self.inside_out.join(step.clone());
        }
        self
    }

    pub(crate) fn depth(&self) -> usize {
        self.depth as usize
    }

    pub(crate) fn first_step(&self) -> Option<&Step> {
        self.inside_out.last()
    }

    pub(crate) fn to_pointer(&self) -> Pointer {
        self.inside_out.steps().into_iter().rev().cloned().collect()
    }
}

impl Hash for Trail {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.digest.hash(state);
    }
}
