//! The cheapest finite proofs in an and-or graph that may have cycles.
//!
//! Whether a type has a finite value, whether two types share one, and whether one has a value
//! that another lacks are all this problem.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use crate::{List, NodeId, Schema, Shape};

/// A vertex of the graph. Terms name each other by their indices.
#[derive(Clone, Debug)]
pub enum Term {
    /// Holds if one of these terms does. With none, it is false.
    Or(Vec<usize>),
    /// Holds if all of these do. It costs `cost`, and each part's cost as many times as it counts.
    And {
        /// Its own cost.
        cost: u64,
        /// Each term, and how many times its cost counts.
        parts: Vec<(usize, u64)>,
    },
}

impl Term {
    /// It never holds.
    pub const FALSE: Self = Self::Or(Vec::new());
    /// It always holds.
    pub const TRUE: Self = Self::And { cost: 1, parts: Vec::new() };

    /// Holds if all of `parts` do.
    pub fn all(parts: impl IntoIterator<Item = usize>) -> Self {
        Self::And { cost: 1, parts: parts.into_iter().map(|part| (part, 1)).collect() }
    }
}

/// Why a term holds.
#[non_exhaustive]
#[derive(Clone, Copy, Debug)]
pub struct Proof {
    /// The total cost of the cheapest proof.
    pub cost: u64,
    /// For an `Or`, the term that it holds by. Following these never loops.
    pub by: usize,
}

/// The cheapest proof of each term, by Knuth's generalisation of Dijkstra's algorithm.
pub fn solve(terms: &[Term]) -> Vec<Option<Proof>> {
    let mut users: Vec<Vec<(usize, u64)>> = vec![Vec::new(); terms.len()];
    // For an `And`: how many parts are unproved, and the cost so far.
    let mut waiting = vec![(0, 0); terms.len()];
    let mut ready = BinaryHeap::new();
    for (index, term) in terms.iter().enumerate() {
        match term {
            Term::Or(options) => options.iter().for_each(|&option| users[option].push((index, 1))),
            Term::And { cost, parts } if parts.is_empty() => {
                ready.push(Reverse((*cost, index, index)));
            }
            Term::And { cost, parts } => {
                parts.iter().for_each(|&(part, times)| users[part].push((index, times)));
                waiting[index] = (parts.len(), *cost);
            }
        }
    }
    let mut proofs = vec![None; terms.len()];
    while let Some(Reverse((cost, index, by))) = ready.pop() {
        if proofs[index].is_some() {
            continue;
        }
        proofs[index] = Some(Proof { cost, by });
        for &(user, times) in &users[index] {
            let (unproved, sum) = &mut waiting[user];
            if *unproved == 0 {
                ready.push(Reverse((cost, user, index)));
                continue;
            }
            *unproved -= 1;
            *sum = sum.saturating_add(cost.saturating_mul(times));
            if *unproved == 0 {
                ready.push(Reverse((*sum, user, user)));
            }
        }
    }
    proofs
}

/// For each node by index, the size in values of its smallest value, if it has a finite one.
/// Refinements, patterns and logic are assumed to accept something.
pub fn smallest_values(schema: &Schema) -> Vec<Option<Proof>> {
    let mut terms = vec![Term::FALSE; schema.ids().len()];
    for id in schema.ids() {
        let shape = schema[id].shape();
        let children = || shape.children().into_iter().map(NodeId::index);
        terms[id.index()] = match shape {
            Shape::List(list) => smallest_array(list),
            Shape::Record(record) => Term::all(record.required().map(|it| it.node().index())),
            Shape::AllOf(_) => Term::all(children()),
            Shape::Conditional(_) => Term::Or(children().skip(1).collect()),
            Shape::Union(_)
            | Shape::Tagged(_)
            | Shape::AnyOf(_)
            | Shape::ExactlyOne(_)
            | Shape::Refined(_) => Term::Or(children().collect()),
            _ => Term::TRUE,
        };
    }
    solve(&terms)
}

fn smallest_array(array: &List) -> Term {
    let length = array.min_length();
    if !array.allows_length(length) {
        return Term::FALSE;
    }
    let first = array.first().iter().zip(0..length).map(|(id, _)| (id.index(), 1));
    let later = length.saturating_sub(array.first().len() as u64);
    let rest = array.rest().filter(|_| later > 0).map(|id| (id.index(), later));
    let contained = array.contains().iter().filter(|it| it.min_count() > 0);
    let contained = contained.map(|it| (it.node().index(), it.min_count()));
    Term::And { cost: 1, parts: first.chain(rest).chain(contained).collect() }
}
