//! Which options of a schema the samples have yet to show, and the way to each.

use std::collections::VecDeque;

use schemaglot_engine::Schema;
use schemaglot_engine::ir::solver::{self, Proof};
use schemaglot_engine::ir::{NodeId, Shape, Strings};

use crate::MAX_VALUES;

/// A node and one of its options: the index of a child, or of a listed string.
pub(super) type Turn = (NodeId, usize);

#[derive(Clone, Default)]
struct Place {
    /// The last turn of a shortest way from the root.
    way_in: Option<Turn>,
    depth: usize,
    /// Whether each option is yet to be shown.
    is_new: Vec<bool>,
    /// No option before this one is new.
    first_new: usize,
}

#[derive(Clone)]
pub(super) struct Coverage {
    smallest: Vec<Option<Proof>>,
    places: Vec<Place>,
    /// The options, nearest first. Those at the front are dropped once they have been shown.
    targets: VecDeque<Turn>,
    /// What the current sample has shown.
    shown: Vec<Turn>,
}

impl Coverage {
    pub(super) fn new(schema: &Schema) -> Self {
        let smallest = solver::smallest_values(schema);
        let mut this = Self {
            places: vec![Place::default(); smallest.len()],
            smallest,
            targets: VecDeque::new(),
            shown: Vec::new(),
        };
        let mut queue = VecDeque::from([schema.root()]);
        while let Some(id) = queue.pop_front() {
            let shape = schema[id].shape();
            let children = shape.children();
            let is_new: Vec<bool> = match shape {
                Shape::String(Strings::OneOf(choices)) => vec![true; choices.iter().len()],
                Shape::List(list) if list.max_length() == Some(0) => Vec::new(),
                _ => children.iter().map(|&child| this.cost(child) <= MAX_VALUES).collect(),
            };
            let nests = !matches!(shape, Shape::AnyOf(_) | Shape::Refined(_));
            let depth = this.places[id.index()].depth + usize::from(nests);
            for option in (0..is_new.len()).filter(|&option| is_new[option]) {
                this.targets.push_back((id, option));
                if let Some(&child) = children.get(option).filter(|&&child| child != schema.root())
                    && this.places[child.index()].way_in.is_none()
                {
                    this.places[child.index()] =
                        Place { way_in: Some((id, option)), depth, ..Place::default() };
                    queue.push_back(child);
                }
            }
            this.places[id.index()].is_new = is_new;
        }
        this
    }

    pub(super) fn smallest(&self, id: NodeId) -> Option<Proof> {
        self.smallest[id.index()]
    }

    /// How many values the smallest document of a type has.
    pub(super) fn cost(&self, id: NodeId) -> u64 {
        self.smallest(id).map_or(u64::MAX, |proof| proof.cost)
    }

    pub(super) fn is_complete(&self) -> bool {
        self.targets.is_empty()
    }

    pub(super) fn is_new(&self, (id, option): Turn) -> bool {
        self.places[id.index()].is_new.get(option) == Some(&true)
    }

    pub(super) fn first_new(&mut self, id: NodeId) -> Option<usize> {
        let place = &mut self.places[id.index()];
        place.first_new +=
            place.is_new[place.first_new..].iter().take_while(|&&is_new| !is_new).count();
        (place.first_new < place.is_new.len()).then_some(place.first_new)
    }

    pub(super) fn show(&mut self, turn @ (id, option): Turn) {
        if self.is_new(turn) {
            self.places[id.index()].is_new[option] = false;
            self.shown.push(turn);
        }
    }

    /// The turns from the root to the next option that is new. It is not offered again.
    pub(super) fn take_target(&mut self, max_depth: usize) -> Vec<Turn> {
        while self
            .targets
            .pop_front_if(|(id, _)| self.places[id.index()].depth > max_depth)
            .is_some()
        {}
        let way_in = |&(id, _): &Turn| self.places[id.index()].way_in;
        let mut route: Vec<Turn> =
            std::iter::successors(self.targets.pop_front(), way_in).collect();
        route.reverse();
        route
    }

    pub(super) fn mark(&self) -> usize {
        self.shown.len()
    }

    /// Forgets what has been shown since `mark`, because that value was thrown away.
    pub(super) fn undo(&mut self, mark: usize) {
        for (id, option) in self.shown.drain(mark..) {
            let place = &mut self.places[id.index()];
            place.is_new[option] = true;
            place.first_new = place.first_new.min(option);
        }
    }

    /// Ends a sample. Its target counts as shown even if a check has refused it.
    pub(super) fn settle(&mut self, route: &[Turn]) {
        route.last().into_iter().for_each(|&target| self.show(target));
        self.shown.clear();
        while self.targets.front().is_some_and(|&turn| !self.is_new(turn)) {
            self.targets.pop_front();
        }
    }
}
