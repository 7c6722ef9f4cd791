//! Types that depend on which other types a value has.

use schemaglot_value::Kind;

use super::{Pattern, StringSet};
use crate::NodeId;

/// Values that have one type if they meet a condition, and another if they do not.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Conditional(pub(super) [NodeId; 3]);

impl Conditional {
    /// A value of the type `condition` must have the type `then`, and any other `otherwise`.
    pub fn new(condition: NodeId, then: NodeId, otherwise: NodeId) -> Self {
        Self([condition, then, otherwise])
    }

    /// The condition.
    pub fn condition(&self) -> NodeId {
        self.0[0]
    }

    /// The type of the values that meet it.
    pub fn then(&self) -> NodeId {
        self.0[1]
    }

    /// The type of the others.
    pub fn otherwise(&self) -> NodeId {
        self.0[2]
    }
}

/// Some parts of a container, which [`Leftovers`] leaves alone.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Claim {
    /// Every part.
    Everything,
    /// The members with these keys.
    Keys(StringSet),
    /// The members whose keys pass a pattern.
    Matching(Pattern),
    /// This many elements at the start.
    First(usize),
    /// The elements that have a type.
    Fitting(NodeId),
}

/// Arrays or objects whose unclaimed parts share a type. A claim may count only if the whole
/// container has some other type, which is its guard.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Leftovers {
    kind: Kind,
    rest: NodeId,
    claims: Vec<(Option<NodeId>, Claim)>,
    pub(super) guards: Vec<NodeId>,
}

impl Leftovers {
    /// Arrays whose unclaimed elements have the type `rest`.
    pub fn of_array(rest: NodeId) -> Self {
        Self { kind: Kind::Array, rest, claims: Vec::new(), guards: Vec::new() }
    }

    /// Objects whose unclaimed members have values of the type `rest`.
    pub fn of_object(rest: NodeId) -> Self {
        Self { kind: Kind::Object, ..Self::of_array(rest) }
    }

    /// Adds a claim, with its guard if it has one.
    #[must_use]
    pub fn with_claim(mut self, guard: Option<NodeId>, claim: Claim) -> Self {
        self.guards.extend(guard);
        self.claims.push((guard, claim));
        self
    }

    /// The kind of the containers.
    pub fn kind(&self) -> Kind {
        self.kind
    }

    /// The type of the unclaimed parts.
    pub fn rest(&self) -> NodeId {
        self.rest
    }

    /// Each claim, after its guard.
    pub fn claims(&self) -> &[(Option<NodeId>, Claim)] {
        &self.claims
    }

    pub(super) fn children(&self) -> Vec<NodeId> {
        let fitting = self.claims.iter().filter_map(|(_, claim)| match claim {
            Claim::Fitting(node) => Some(*node),
            _ => None,
        });
        [self.rest].into_iter().chain(self.guards.iter().copied()).chain(fitting).collect()
    }
}
