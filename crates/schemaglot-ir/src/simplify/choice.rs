//! Choices, and telling that their alternatives exclude each other.

use foldhash::{HashMap, HashSet};
use schemaglot_value::{Kind, Kinds, Value};

use super::{Folder, Part, distinct};
use crate::choice::Nodes;
use crate::{Choice, ChoiceTag, Constants, Field, Leftovers, NodeId, Shape};

/// Up to this many alternatives are compared two by two.
const MAX_PAIRED: usize = 40;

impl Folder {
    pub(super) fn any_of(&mut self, parts: &[Part], id: NodeId) -> Part {
        if parts.contains(&Part::All) {
            return Part::All;
        }
        let alternatives = distinct(
            parts
                .iter()
                .filter_map(|part| if let Part::As(id) = part { Some(*id) } else { None })
                .collect(),
        );
        match (&alternatives[..], self.lists(&alternatives)) {
            ([], _) => Part::None(id),
            ([only], _) => Part::As(*only),
            (_, Some(lists))
                if self
                    .budget
                    .spend(lists.iter().map(|it| it.values().len()).sum::<usize>() / 4) =>
            {
                self.listing(lists.into_iter().flat_map(Constants::values).cloned().collect(), id)
            }
            _ => Part::As(self.add_at(Shape::AnyOf(alternatives), id)),
        }
    }

    pub(super) fn exactly_one(&mut self, parts: &[Part], kind: Kind, id: NodeId) -> Part {
        let (sure, open): (Vec<Part>, Vec<Part>) = parts
            .iter()
            .filter(|part| !matches!(part, Part::None(_)))
            .partition(|&&part| part == Part::All);
        let alternatives: Vec<NodeId> = open.iter().map(|&part| self.as_node(part)).collect();
        match sure.len() {
            0 if self.exclude_each_other(&alternatives, kind) => self.any_of(&open, id),
            0 => Part::As(self.add_at(Shape::ExactlyOne(alternatives), id)),
            1 if open.is_empty() => Part::All,
            // The walk can then say that several fit, where a negation would only puzzle.
            _ => {
                let every = vec![self.every[kind as usize]; sure.len().min(2)];
                Part::As(self.add_at(Shape::ExactlyOne([every, alternatives].concat()), id))
            }
        }
    }

    /// The constants of each node, if all have some.
    fn lists(&self, ids: &[NodeId]) -> Option<Vec<&Constants>> {
        ids.iter().map(|&id| self.shape(id).as_constants()).collect()
    }

    fn choice<'a>(&'a self, alternatives: &'a [NodeId]) -> Choice<'a> {
        Choice { nodes: self, alternatives, budget: &self.budget }
    }

    /// Whether the type `id` has none of these values, for a plain reason.
    fn lacks(&mut self, id: NodeId, constants: &[Value]) -> bool {
        if let Some(own) = self.choice(&[]).constants(id) {
            let own = HashSet::from_iter(&own);
            return !constants.iter().any(|constant| own.contains(constant));
        }
        let Part::As(only) = self.part(id, Kind::String) else { return false };
        let refused = self.negated(only).and_then(|inner| self.shape(inner).as_constants());
        refused.is_some_and(|refused| constants.iter().all(|it| refused.contains(it)))
    }

    /// The record that an alternative's objects all fit.
    pub(super) fn main_record(&self, id: NodeId) -> Option<NodeId> {
        let first = if let Some(all) = self.shape(id).as_all_of() { *all.first()? } else { id };
        self.shape(first).as_record().map(|_| first)
    }

    fn exclude_each_other(&mut self, alternatives: &[NodeId], kind: Kind) -> bool {
        if alternatives.len() < 2 {
            return true;
        } else if let Some(lists) = self.lists(alternatives) {
            let mut seen = HashSet::default();
            return lists.into_iter().flat_map(Constants::values).all(|value| seen.insert(value));
        }
        if kind == Kind::Object && self.have_tag(alternatives, |tag| tag.is_required()) {
            return true;
        }
        // Each alternative, or its own alternatives, after its place.
        let (mut pending, mut leaves) =
            (Vec::from_iter(alternatives.iter().copied().zip(0..)), Vec::new());
        while let Some((id, place)) = pending.pop() {
            match self.shape(id).as_choice() {
                Some(all) => pending.extend(all.iter().map(|&inner| (inner, place))),
                None => leaves.push((id, place)),
            }
            if leaves.len() + pending.len() > MAX_PAIRED || !self.budget.spend(1) {
                return false;
            }
        }
        leaves.iter().enumerate().all(|(at, &(left, place))| {
            leaves[..at].iter().all(|&(right, other)| {
                place == other || self.excludes(left, right) || self.excludes(right, left)
            })
        })
    }

    /// Whether the values of one field tell the alternatives apart, and that tag `will_do`.
    fn have_tag(
        &mut self,
        alternatives: &[NodeId],
        will_do: impl Fn(&ChoiceTag<'_>) -> bool,
    ) -> bool {
        let records: Option<Vec<NodeId>> =
            alternatives.iter().map(|&id| self.main_record(id)).collect();
        records
            .is_some_and(|records| self.choice(&records).exclusive_tags().any(|tag| will_do(&tag)))
    }

    /// Whether `right` refuses all of `left`, for a plain reason.
    fn excludes(&mut self, left: NodeId, right: NodeId) -> bool {
        if let Some(constants) = self.shape(left).as_constants() {
            let is_refused = |value| self.shape(right).admits(value) == Some(false);
            return self.budget.spend(constants.values().len())
                && constants.values().iter().all(is_refused);
        }
        let object = |id| self.shape(self.main_record(id)?).as_record();
        let (Some(ours), Some(theirs)) = (object(left), object(right)) else { return false };
        let is_closed = theirs.is_closed();
        let pairs: Vec<(NodeId, Option<NodeId>)> = ours
            .required()
            .map(|field| (field.node(), theirs.field(field.name()).map(Field::node)))
            .collect();
        self.budget.spend(pairs.len() / 4)
            && pairs.into_iter().any(|(ours, theirs)| match theirs {
                None => is_closed,
                Some(theirs)
                    if self.kinds[ours.index()] & self.kinds[theirs.index()] == Kinds::NONE =>
                {
                    true
                }
                Some(theirs) => self
                    .choice(&[])
                    .constants(ours)
                    .is_some_and(|values| self.lacks(theirs, &values)),
            })
    }

    /// Moves a record and its leftovers into each alternative of a tagged choice beside them, so
    /// that the tag leads to one record. Only one choice is treated so, or they would multiply.
    pub(super) fn distribute(&mut self, operands: &mut Vec<NodeId>, id: NodeId) {
        let record = operands.first().copied().filter(|&id| self.shape(id).as_record().is_some());
        let leftovers: Vec<(NodeId, Leftovers)> =
            operands.iter().filter_map(|&id| Some((id, self.as_leftovers(id)?.clone()))).collect();
        if record.is_none() && leftovers.is_empty() {
            return;
        }
        // The alternatives need not require the tag if the record does.
        let beside = record.and_then(|id| self.shape(id).as_record());
        let required: Vec<Field> =
            beside.into_iter().flat_map(|object| object.required()).cloned().collect();
        let will_do = |tag: &ChoiceTag<'_>| {
            tag.is_required() || required.iter().any(|field| field.name() == tag.key())
        };
        for choice in operands.clone() {
            let alternatives = self.shape(choice).as_choice().unwrap_or_default().to_vec();
            if alternatives.is_empty() || !self.have_tag(&alternatives, will_do) {
                continue;
            }
            let mut holds: HashMap<NodeId, bool> =
                alternatives.iter().map(|&id| (id, false)).collect();
            let mut variant = |own: NodeId| {
                holds.insert(own, true);
                let settled = leftovers.iter().map(|(id, rule)| self.leftovers(*id, rule, &holds));
                let parts: Vec<Part> = [Part::As(own)]
                    .into_iter()
                    .chain(record.map(Part::As))
                    .chain(settled)
                    .collect();
                holds.insert(own, false);
                let merged = self.merged(&parts, Kind::Object);
                merged.map_or_else(|none| none, |operands| self.joined(operands, id))
            };
            let variants: Vec<Part> = alternatives.iter().copied().map(&mut variant).collect();
            operands.retain(|&id| {
                id != choice && Some(id) != record && self.as_leftovers(id).is_none()
            });
            let dispatch = self.any_of(&variants, choice);
            return operands.insert(0, self.as_node(dispatch));
        }
    }
}
