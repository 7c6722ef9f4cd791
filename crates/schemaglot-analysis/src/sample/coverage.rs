//! Which options of a schema the samples have yet to show, and the way to each.

use std::collections::VecDeque;

use schemaglot_engine::Schema;
use schemaglot_engine::ir::solver::{self, Proof};
use schemaglot_engine::ir::{Field, NodeId, Record, Shape};

use crate::{MAX_VALUES, boundaries};

/// A node and one of its options: the index of a child, of a listed value, or of an interval's end.
pub(super) type Turn = (NodeId, usize);

/// Built-in fields are noise in a sample, and so are undeclared keys beside them.
pub(super) fn is_left_out(record: &Record, option: usize) -> bool {
    match record.fields().get(option) {
        Some(field) => field.is_built_in() && !field.is_required(),
        None => record.fields().iter().any(Field::is_built_in),
    }
}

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
    pub(super) smallest: Vec<Option<Proof>>,
    places: Vec<Place>,
    /// The options, nearest first. Those at the front are dropped once they have been shown.
    targets: VecDeque<Turn>,
    /// What the current sample has shown.
    shown: Vec<Turn>,
    /// The tags that the dialect supplies, which wait until the author's own have been shown.
    deferred: Vec<Turn>,
}

impl Coverage {
    pub(super) fn new(schema: &Schema) -> Self {
        let smallest = solver::smallest_values(schema);
        let mut this = Self {
            places: vec![Place::default(); smallest.len()],
            smallest,
            targets: VecDeque::new(),
            shown: Vec::new(),
            deferred: Vec::new(),
        };
        this.explore(schema, VecDeque::from([schema.root()]));
        this
    }

    fn explore(&mut self, schema: &Schema, mut queue: VecDeque<NodeId>) {
        while let Some(id) = queue.pop_front() {
            let shape = schema[id].shape();
            let children = shape.children();
            let count = match shape {
                Shape::Constants(constants) => constants.values().len(),
                Shape::Interval(interval) => {
                    2 * usize::from(boundaries::ends(interval).next().is_some())
                }
                Shape::List(list) => children.len() - list.contains().len(),
                Shape::Record(record) => children.len() - usize::from(record.names().is_some()),
                Shape::AllOf(_) => 1,
                Shape::Not(_) | Shape::Conditional(_) | Shape::Leftovers(_) => 0,
                _ => children.len(),
            };
            self.places[id.index()].is_new = vec![false; count];
            for option in 0..count {
                let child = children.get(option).copied();
                match shape {
                    _ if child.is_some_and(|child| self.cost(child) > MAX_VALUES) => {}
                    Shape::Record(record) if is_left_out(record, option) => {}
                    Shape::Union(union) if union.tags()[option].is_built_in() => {
                        self.deferred.push((id, option))
                    }
                    _ => self.offer(schema, (id, option), child, &mut queue),
                }
            }
        }
    }

    fn offer(
        &mut self,
        schema: &Schema,
        turn @ (id, option): Turn,
        child: Option<NodeId>,
        queue: &mut VecDeque<NodeId>,
    ) {
        let place = &mut self.places[id.index()];
        (place.is_new[option], place.first_new) = (true, place.first_new.min(option));
        let nests =
            matches!(schema[id].shape(), Shape::List(_) | Shape::Record(_) | Shape::Union(_));
        let depth = place.depth + usize::from(nests);
        self.targets.push_back(turn);
        if let Some(child) = child.filter(|&child| child != schema.root())
            && self.places[child.index()].way_in.is_none()
        {
            self.places[child.index()] = Place { way_in: Some(turn), depth, ..Place::default() };
            queue.push_back(child);
        }
    }

    /// Offers the built-in tags, if all else has been shown.
    pub(super) fn offer_deferred(&mut self, schema: &Schema) {
        if !self.targets.is_empty() {
            return;
        }
        let mut queue = VecDeque::new();
        for (id, option) in std::mem::take(&mut self.deferred) {
            if let Shape::Union(union) = schema[id].shape() {
                self.offer(schema, (id, option), Some(union.tags()[option].node()), &mut queue);
            }
        }
        self.explore(schema, queue);
    }

    pub(super) fn smallest(&self, id: NodeId) -> Option<Proof> {
        self.smallest[id.index()]
    }

    /// How many values the smallest document of a type has.
    pub(super) fn cost(&self, id: NodeId) -> u64 {
        self.smallest(id).map_or(u64::MAX, |proof| proof.cost)
    }

    pub(super) fn is_complete(&self) -> bool {
        self.targets.is_empty() && self.deferred.is_empty()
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
