//! Choices, and telling that their alternatives exclude each other.

use std::ops::Bound::Included;

use foldhash::{HashMap, HashSet};
use schemaglot_ir::{
    Choice, ChoiceTag, Choices, Constant, Field, Leftovers, NodeId, Nodes, NumberForm, Shape,
    Strings, TagValues,
};
use schemaglot_value::{Kind, Kinds};

use super::{Folder, Part, distinct};

/// Up to this many alternatives are compared two by two.
const MAX_PAIRED: usize = 40;
/// A step of a [`Choice`] only looks at a node, so it costs this much less than one of folding.
const CHOICE_STEPS_PER_STEP: usize = 4;

/// Whether each alternative has strings or one number for its tag. Only such a choice takes in the
/// record beside it: generated types follow the simplified schema, and must not change.
fn is_plain(tag: &ChoiceTag<'_>) -> bool {
    tag.values().iter().flatten().map(TagValues::constants).all(|constants| {
        matches!(constants, [Constant::Number(_)])
            || constants.iter().all(|constant| constant.kind() == Kind::String)
    })
}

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
        let lists: Option<Vec<&Choices>> = alternatives.iter().map(|&id| self.list(id)).collect();
        let truths =
            [true, false].map(|truth| alternatives.iter().any(|&id| self.truth(id) == Some(truth)));
        let shape = match (&alternatives[..], lists) {
            ([], _) => return Part::None(id),
            ([only], _) => return Part::As(*only),
            _ if truths == [true, true] => return Part::All,
            (_, Some(lists)) if self.budget > 0 => {
                Strings::OneOf(lists.into_iter().flat_map(Choices::iter).collect()).into()
            }
            _ => Shape::AnyOf(alternatives),
        };
        if let Some(merged) = shape.as_listed() {
            self.spend(merged.iter().len() / 4);
        }
        Part::As(self.add_at(shape, id))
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

    fn list(&self, id: NodeId) -> Option<&Choices> {
        self.shape(id).as_listed()
    }

    /// Asks a question of a choice, and pays for the answer.
    fn ask<T>(
        &mut self,
        alternatives: &[NodeId],
        question: impl FnOnce(&Choice<'_, Self>) -> T,
    ) -> T {
        let allowed = self.budget * CHOICE_STEPS_PER_STEP;
        let choice = Choice::new(&*self, alternatives).with_steps(allowed);
        let answer = question(&choice);
        self.spend((allowed - choice.steps_left()) / CHOICE_STEPS_PER_STEP);
        answer
    }

    fn constants(&mut self, id: NodeId) -> Option<Vec<Constant>> {
        self.ask(&[], |choice| choice.constants(id))
    }

    /// Whether the type `id` has none of these values, for a plain reason.
    fn lacks(&mut self, id: NodeId, constants: &[Constant]) -> bool {
        if let Some(own) = self.constants(id) {
            let own = HashSet::from_iter(&own);
            return !constants.iter().any(|constant| own.contains(constant));
        }
        let Part::As(only) = self.part(id, Kind::String) else { return false };
        self.negated(only).and_then(|inner| self.list(inner)).is_some_and(|refused| {
            constants
                .iter()
                .all(|constant| constant.as_str().is_some_and(|text| refused.contains(text)))
        })
    }

    /// The record that an alternative's objects all fit.
    pub(super) fn main_record(&self, id: NodeId) -> Option<NodeId> {
        let first = if let Some(all) = self.shape(id).as_all_of() { *all.first()? } else { id };
        self.shape(first).declared().map(|_| first)
    }

    fn exclude_each_other(&mut self, alternatives: &[NodeId], kind: Kind) -> bool {
        if alternatives.len() < 2 || kind == Kind::String {
            return alternatives.len() < 2 || self.share_no_string(alternatives);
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
            if leaves.len() + pending.len() > MAX_PAIRED || !self.spend(1) {
                return false;
            }
        }
        leaves.iter().enumerate().all(|(at, &(left, place))| {
            leaves[..at].iter().all(|&(right, other)| {
                place == other || self.excludes(left, right) || self.excludes(right, left)
            })
        })
    }

    fn share_no_string(&self, lists: &[NodeId]) -> bool {
        let mut seen = HashSet::default();
        lists
            .iter()
            .all(|&id| self.list(id).is_some_and(|list| list.iter().all(|text| seen.insert(text))))
    }

    /// Whether the values of one field tell the alternatives apart, and that tag `will_do`.
    fn have_tag(
        &mut self,
        alternatives: &[NodeId],
        will_do: impl Fn(&ChoiceTag<'_>) -> bool,
    ) -> bool {
        let records: Option<Vec<NodeId>> =
            alternatives.iter().map(|&id| self.main_record(id)).collect();
        records.is_some_and(|records| {
            self.ask(&records, |choice| choice.exclusive_tags().any(|tag| will_do(&tag)))
        })
    }

    /// Whether `right` refuses all of `left`, for a plain reason.
    fn excludes(&mut self, left: NodeId, right: NodeId) -> bool {
        if let (Some(left), Some(right)) = (self.truth(left), self.truth(right)) {
            return left != right;
        }
        if let (Some(left), Some(right)) =
            (self.shape(left).as_interval(), self.shape(right).as_interval())
        {
            let (Included(min), Included(max)) = (left.min(), left.max()) else { return false };
            return min == max
                && min.is_whole() == min.is_integer_literal()
                && right.form() == NumberForm::Any
                && !right.contains(min);
        }
        let object = |id| self.shape(self.main_record(id)?).as_object();
        let (Some(ours), Some(theirs)) = (object(left), object(right)) else { return false };
        let is_closed = theirs.is_closed();
        let pairs: Vec<(NodeId, Option<NodeId>)> = ours
            .required()
            .map(|field| (field.node(), theirs.field(field.name()).map(Field::node)))
            .collect();
        self.spend(pairs.len() / 4)
            && pairs.into_iter().any(|(ours, theirs)| match theirs {
                None => is_closed,
                Some(theirs)
                    if self.kinds[ours.index()] & self.kinds[theirs.index()] == Kinds::NONE =>
                {
                    true
                }
                Some(theirs) => {
                    self.constants(ours).is_some_and(|values| self.lacks(theirs, &values))
                }
            })
    }

    /// Moves a record and its leftovers into each alternative of a tagged choice beside them, so
    /// that the tag leads to one record. Only one choice is treated so, or they would multiply.
    pub(super) fn distribute(&mut self, operands: &mut Vec<NodeId>, id: NodeId) {
        let record = operands.first().copied().filter(|&id| self.shape(id).declared().is_some());
        let leftovers: Vec<(NodeId, Leftovers)> =
            operands.iter().filter_map(|&id| Some((id, self.as_leftovers(id)?.clone()))).collect();
        if record.is_none() && leftovers.is_empty() {
            return;
        }
        // The alternatives need not require the tag if the record does.
        let beside = record.and_then(|id| self.shape(id).as_object());
        let required: Vec<Field> =
            beside.into_iter().flat_map(|object| object.required()).cloned().collect();
        let will_do = |tag: &ChoiceTag<'_>| {
            is_plain(tag)
                && (tag.is_required() || required.iter().any(|field| field.name() == tag.key()))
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
