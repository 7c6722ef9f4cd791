//! The checks that need the finished graph: contradictions, and schemata with no finite value.

use std::collections::HashMap;

use crate::ir::solver::{self, Proof, Term};
use crate::ir::{Budget, Findings, List, NodeId, Record};
use crate::syntax::Token;
use crate::value::{Kind, Kinds};
use crate::{MedeaError, Schema};

/// Past this many steps, types are taken to overlap: only a proven contradiction is an error.
const MAX_STEPS: usize = 1_000_000;

/// If the alternative named on `line` has values of `kind`, one of them meets the specification.
pub(crate) struct Claim<'a> {
    pub(crate) line: Token<'a>,
    pub(crate) keyword: Token<'a>,
    pub(crate) kind: Kind,
    pub(crate) alternative: NodeId,
    pub(crate) of_kind: NodeId,
    pub(crate) specified: NodeId,
}

pub(crate) fn check(schema: &Schema, claims: &[Claim<'_>], findings: &mut Findings) {
    let smallest = solver::smallest_values(schema);
    let mut overlaps = Overlaps {
        schema,
        smallest: &smallest,
        indexes: HashMap::new(),
        pairs: Vec::new(),
        budget: Budget::new(MAX_STEPS),
    };
    let questions: Vec<[usize; 2]> = claims
        .iter()
        .map(|claim| {
            [claim.of_kind, claim.specified].map(|id| overlaps.pair(claim.alternative, id))
        })
        .collect();
    let proofs = overlaps.solve();
    for (claim, [has_kind, meets]) in claims.iter().zip(questions) {
        if proofs[has_kind].is_some() && proofs[meets].is_none() {
            let error =
                MedeaError::Contradiction { kind: claim.kind, other: claim.line.text.into() };
            findings
                .error(error, &claim.keyword.span())
                .note("it is named here", &claim.line.span());
        }
    }
    for (name, id) in schema.entries() {
        if let Some(span) = schema[id].span().filter(|_| smallest[id.index()].is_none()) {
            findings.warning(MedeaError::Unsatisfiable(name.into()), span);
        }
    }
}

/// For pairs of nodes, the question of whether they share a finite value.
struct Overlaps<'a> {
    schema: &'a Schema,
    smallest: &'a [Option<Proof>],
    indexes: HashMap<(NodeId, NodeId), usize>,
    pairs: Vec<(NodeId, NodeId)>,
    budget: Budget,
}

impl Overlaps<'_> {
    fn pair(&mut self, a: NodeId, b: NodeId) -> usize {
        self.budget.spend(1);
        *self.indexes.entry((a, b)).or_insert_with(|| {
            self.pairs.push((a, b));
            self.pairs.len() - 1
        })
    }

    fn solve(mut self) -> Vec<Option<Proof>> {
        let mut terms = Vec::new();
        while let Some(&(a, b)) = self.pairs.get(terms.len()) {
            terms.push(self.term(a, b).unwrap_or(Term::FALSE));
        }
        solver::solve(&terms)
    }

    /// `None` if the two plainly share nothing.
    fn term(&mut self, a: NodeId, b: NodeId) -> Option<Term> {
        let schema = self.schema;
        self.smallest[a.index()].and(self.smallest[b.index()])?;
        if schema.kinds(a) & schema.kinds(b) == Kinds::NONE {
            return None;
        }
        let (left, right) = (schema[a].shape(), schema[b].shape());
        let parts: Vec<(NodeId, NodeId)> = if self.budget.is_spent() || a == b {
            Vec::new()
        } else if let Some(options) = left.as_any_of() {
            return Some(Term::Or(options.iter().map(|&option| self.pair(option, b)).collect()));
        } else if right.as_any_of().is_some() {
            vec![(b, a)]
        } else if let Some(listed) = left.as_constants() {
            self.budget.spend(listed.values().len());
            listed.values().iter().any(|value| right.admits(value) != Some(false)).then(Vec::new)?
        } else if let (Some(left), Some(right)) = (left.as_list(), right.as_list()) {
            element_pairs(left, right)?
        } else if let (Some(left), Some(right)) = (left.as_record(), right.as_record()) {
            self.budget.spend(left.fields().len() + right.fields().len());
            required_pairs(left, right)?
        } else {
            Vec::new()
        };
        Some(Term::all(parts.into_iter().map(|(a, b)| self.pair(a, b))))
    }
}

/// What each wants of the elements of the shortest array that both allow, if there is such a length.
fn element_pairs(a: &List, b: &List) -> Option<Vec<(NodeId, NodeId)>> {
    let length = a.min_length().max(b.min_length());
    (a.allows_length(length) && b.allows_length(length)).then_some(())?;
    // Later elements are all alike.
    let distinct = length.min(1 + a.first().len().max(b.first().len()) as u64) as usize;
    (0..distinct).map(|index| a.node_at(index).zip(b.node_at(index))).collect()
}

/// What each record wants under every key that either requires, unless one of them forbids it.
fn required_pairs(a: &Record, b: &Record) -> Option<Vec<(NodeId, NodeId)>> {
    let required = a.fields().iter().chain(b.fields()).filter(|field| field.is_required());
    required.map(|field| a.node_for(field.name()).zip(b.node_for(field.name()))).collect()
}
