//! Arrays. A rival refuses one for its length, or for one of its elements.

use std::collections::BTreeSet;

use schemaglot_engine::ir::solver::Term;
use schemaglot_engine::ir::{NodeId, Shape};

use super::{OUT_OF_WORK, Own, Plan, Search};

/// The most ways of sharing rivals among elements that are worth listing for one length.
const MAX_SHARINGS: u64 = 1 << 12;

// In these four, a shape that says nothing of arrays takes them all.

fn lengths(shape: &Shape) -> (u64, Option<u64>) {
    shape.as_list().map_or((0, None), |array| (array.min_length(), array.max_length()))
}

fn allows(shape: &Shape, length: u64) -> bool {
    shape.as_list().is_none_or(|array| array.allows_length(length))
}

fn element(shape: &Shape, index: usize) -> Option<NodeId> {
    shape.as_list()?.node_at(index)
}

/// How many elements have a type of their own.
fn width(shape: &Shape) -> usize {
    shape.as_list().map_or(0, |array| array.first().len())
}

impl Search<'_> {
    /// Gives nothing if that would take too much work.
    pub(super) fn arrays(&mut self, own: Own, rivals: &[&Shape]) -> Option<Vec<usize>> {
        let shape = self.shape(own);
        // Between two bounds the same rivals apply, and each needs at most one element.
        let bounds = rivals.iter().chain([&shape]).map(|it| lengths(it));
        let starts =
            bounds.flat_map(|(min, max)| [Some(min), max.and_then(|max| max.checked_add(1))]);
        // Only a tuple has a single length. Any other list may need to grow up to its last typed element.
        let sequences = rivals
            .iter()
            .chain([&shape])
            .filter(|it| it.as_list().is_some_and(|array| !array.is_tuple()));
        let candidates: BTreeSet<u64> = starts
            .flatten()
            .chain(1..=(rivals.len() + sequences.map(|it| width(it)).max().unwrap_or(0)) as u64)
            .filter(|&it| allows(shape, it))
            .collect();
        let widest = rivals.iter().chain([&shape]).map(|it| width(it)).max().unwrap_or(0).max(1);
        if candidates.len() > 2 * rivals.len() + 2 && !self.can_afford(candidates.len() * widest) {
            return None;
        }
        if rivals.len() > 1 && !self.can_afford((candidates.len() + widest) * rivals.len()) {
            return None;
        }
        let of_length = |length| {
            let rivals: Vec<&Shape> =
                rivals.iter().copied().filter(|it| allows(it, length)).collect();
            self.arrays_of_length(shape, length, &rivals)
        };
        Some(candidates.into_iter().flat_map(of_length).collect())
    }

    fn arrays_of_length(&mut self, own: &Shape, length: u64, rivals: &[&Shape]) -> Vec<usize> {
        let base = self.smallest_elements(own, length);
        let array = |search: &mut Self, edits| search.container(Plan::Array(length), base, edits);
        let spoil = |search: &mut Self, index: usize, rivals: &[&Shape]| {
            search.place(
                index,
                element(own, index),
                rivals.iter().filter_map(|it| element(it, index)),
            )
        };
        let has_tuple = rivals
            .iter()
            .chain([&own])
            .any(|it| it.as_list().is_some_and(|array| array.element().is_none()));
        if !has_tuple && length >= rivals.len() as u64 {
            let edits = rivals
                .iter()
                .enumerate()
                .map(|(index, rival)| spoil(self, index, &[rival]))
                .collect();
            return vec![array(self, edits)];
        }

        // Later elements are all alike.
        let widest = rivals.iter().chain([&own]).map(|it| width(it)).max().unwrap_or(0);
        let length = length.min((widest + rivals.len()) as u64);
        let count = length as usize;
        let sharings = length.checked_pow(rivals.len() as u32).filter(|&it| it <= MAX_SHARINGS);
        match sharings.filter(|&it| {
            rivals.len() > 1 && self.can_afford(it as usize * (count + 1) * rivals.len())
        }) {
            // Each digit of a sharing, in base `count`, is the element that one rival refuses.
            Some(sharings) => (0..sharings as usize)
                .map(|mut sharing| {
                    let mut groups = vec![Vec::new(); count];
                    for &rival in rivals {
                        groups[sharing % count].push(rival);
                        sharing /= count;
                    }
                    let used = groups.iter().enumerate().filter(|(_, group)| !group.is_empty());
                    let edits = used.map(|(index, group)| spoil(self, index, group)).collect();
                    array(self, edits)
                })
                .collect(),
            // With several rivals this is only necessary: two may need the same element.
            None => {
                let edit = |&rival| {
                    let places = (0..count).map(|index| spoil(self, index, &[rival])).collect();
                    self.either(places)
                };
                let edits = rivals.iter().map(edit).collect();
                let term = array(self, edits);
                vec![if rivals.len() > 1 { self.doubtful(term, OUT_OF_WORK) } else { term }]
            }
        }
    }

    fn smallest_elements(&mut self, own: &Shape, length: u64) -> usize {
        let own_types = width(own).min(usize::try_from(length).unwrap_or(usize::MAX));
        let mut places: Vec<usize> =
            (0..own_types).map(|index| self.place(index, element(own, index), None)).collect();
        if let others @ 1.. = length - own_types as u64 {
            let parts = vec![(self.goal(element(own, own_types), None), others)];
            places.push(self.add(Term::And { cost: 1, parts }, Plan::Filler, None));
        }
        match places[..] {
            [filler] if own_types == 0 => filler,
            _ => self.add(Term::all(places), Plan::Group, None),
        }
    }
}
