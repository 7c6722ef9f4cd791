//! Choices, and telling that their alternatives exclude each other.

use std::ops::Bound::Included;

use foldhash::{HashMap, HashSet};
use schemaglot_ir::{Choices, NodeId, Shape, Strings};
use schemaglot_value::scan::Digits;
use schemaglot_value::{Kind, Kinds};

use super::{Folder, Part, distinct};

/// Up to this many alternatives are compared two by two.
const MAX_PAIRED: usize = 40;

#[derive(PartialEq, Eq, Hash)]
enum Constant {
    String(Box<str>),
    Number(Vec<u8>),
}

fn are_distinct<'a>(lists: impl IntoIterator<Item = &'a [Constant]>) -> bool {
    let mut seen = HashSet::default();
    lists.into_iter().flatten().all(|it| seen.insert(it))
}

impl Folder {
    pub(super) fn any_of(&mut self, parts: &[Part], id: NodeId) -> Part {
        if parts.contains(&Part::All) {
            return Part::All;
        }
        let alternatives = distinct(
            parts
                .iter()
                .filter_map(|it| if let Part::As(id) = it { Some(*id) } else { None })
                .collect(),
        );
        let lists: Option<Vec<&Choices>> = alternatives.iter().map(|&it| self.list(it)).collect();
        let truths = [true, false].map(|truth| {
            alternatives
                .iter()
                .any(|&it| matches!(*self.shape(it), Shape::Truth(own) if own == truth))
        });
        let shape = match (&alternatives[..], lists) {
            ([], _) => return Part::None(id),
            ([only], _) => return Part::As(*only),
            _ if truths == [true, true] => return Part::All,
            (_, Some(lists)) if self.budget > 0 => {
                Strings::OneOf(lists.into_iter().flat_map(Choices::iter).collect()).into()
            }
            _ => Shape::AnyOf(alternatives),
        };
        if let Shape::String(Strings::OneOf(merged)) = &shape {
            self.spend(merged.iter().len() / 4);
        }
        Part::As(self.add_at(shape, id))
    }

    pub(super) fn exactly_one(&mut self, parts: &[Part], kind: Kind, id: NodeId) -> Part {
        let (sure, open): (Vec<Part>, Vec<Part>) = parts
            .iter()
            .filter(|it| !matches!(it, Part::None(_)))
            .partition(|&&it| it == Part::All);
        let alternatives: Vec<NodeId> = open.iter().map(|&it| self.as_node(it)).collect();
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
        if let Shape::String(Strings::OneOf(choices)) = self.shape(id) {
            Some(choices)
        } else {
            None
        }
    }

    /// All the values of a type, if they are a few strings or one number, each in one spelling.
    fn constants(&mut self, id: NodeId) -> Option<Vec<Constant>> {
        let kind = [Kind::String, Kind::Number]
            .into_iter()
            .find(|&kind| self.kinds[id.index()] == kind.into())?;
        let Part::As(only) = self.part(id, kind) else { return None };
        let constants = match self.shape(only) {
            Shape::Interval(it) => match (it.min(), it.max()) {
                (Included(min), Included(max)) if min == max => {
                    let mut spelling = Vec::new();
                    Digits(min.as_str().as_bytes()).write_canonical(&mut spelling);
                    vec![Constant::Number(spelling)]
                }
                _ => return None,
            },
            _ => self.list(only)?.iter().map(|it| Constant::String(it.into())).collect(),
        };
        self.spend(constants.len() / 4).then_some(constants)
    }

    /// Whether the type `id` has no such value, for a plain reason.
    fn lacks(&mut self, id: NodeId, constants: &[Constant]) -> bool {
        if let Some(own) = self.constants(id) {
            return are_distinct([&own[..], constants]);
        }
        let Part::As(only) = self.part(id, Kind::String) else { return false };
        let Shape::Not(inner) = *self.shape(only) else { return false };
        self.list(inner).is_some_and(|refused| {
            constants.iter().all(|it| matches!(it, Constant::String(it) if refused.contains(it)))
        })
    }

    /// The record that an alternative's objects all fit.
    pub(super) fn main_record(&self, id: NodeId) -> Option<NodeId> {
        let first = if let Shape::AllOf(all) = self.shape(id) { *all.first()? } else { id };
        self.shape(first).declared().map(|_| first)
    }

    fn exclude_each_other(&mut self, alternatives: &[NodeId], kind: Kind) -> bool {
        if alternatives.len() < 2 || kind == Kind::String {
            return alternatives.len() < 2 || self.share_no_string(alternatives);
        }
        if kind == Kind::Object && self.have_tag(alternatives, None) {
            return true;
        }
        // Each alternative, or its own alternatives, after its place.
        let (mut pending, mut leaves) =
            (Vec::from_iter(alternatives.iter().copied().zip(0..)), Vec::new());
        while let Some((id, place)) = pending.pop() {
            match self.shape(id) {
                Shape::AnyOf(all) | Shape::ExactlyOne(all) => {
                    pending.extend(all.iter().map(|&it| (it, place)))
                }
                _ => leaves.push((id, place)),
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
            .all(|&id| self.list(id).is_some_and(|list| list.iter().all(|it| seen.insert(it))))
    }

    /// Whether the values of one field tell the alternatives apart. They need not require it if
    /// the record `beside` them does.
    pub(super) fn have_tag(&mut self, alternatives: &[NodeId], beside: Option<NodeId>) -> bool {
        let Some(records) =
            alternatives.iter().map(|&it| self.main_record(it)).collect::<Option<Vec<_>>>()
        else {
            return false;
        };
        let first =
            self.shape(records[0]).declared().map(|it| it.fields().to_vec()).unwrap_or_default();
        first.iter().any(|candidate| {
            let field = |this: &Self, record: NodeId| {
                this.shape(record)
                    .declared()?
                    .field(candidate.name())
                    .map(|it| (it.node(), it.is_required()))
            };
            let is_required = beside.and_then(|it| field(self, it)).is_some_and(|it| it.1);
            let list = |&record: &NodeId| {
                let (node, _) = field(self, record).filter(|it| it.1 || is_required)?;
                self.spend(1).then(|| self.constants(node))?
            };
            records
                .iter()
                .map(list)
                .collect::<Option<Vec<_>>>()
                .is_some_and(|lists| are_distinct(lists.iter().map(Vec::as_slice)))
        })
    }

    /// Whether `right` refuses all of `left`, for a plain reason.
    fn excludes(&mut self, left: NodeId, right: NodeId) -> bool {
        match (self.shape(left), self.shape(right)) {
            (Shape::Truth(left), Shape::Truth(right)) => return left != right,
            (Shape::Interval(left), Shape::Interval(right)) => {
                return matches!((left.min(), left.max()), (Included(min), Included(max)) if min == max && min.is_whole() == min.is_integer_literal()
                    && right.form() == schemaglot_ir::NumberForm::Any && !right.contains(min));
            }
            _ => {}
        }
        let Some((left, right)) = self.main_record(left).zip(self.main_record(right)) else {
            return false;
        };
        let (ours, theirs) = (self.shape(left).declared(), self.shape(right));
        let is_closed = matches!(theirs, Shape::Record(it) if it.others().is_none());
        let required = ours.into_iter().flat_map(|it| it.fields()).filter(|it| it.is_required());
        let pairs: Vec<(NodeId, Option<NodeId>)> = required
            .map(|it| {
                (
                    it.node(),
                    theirs.declared().and_then(|all| all.field(it.name())).map(|it| it.node()),
                )
            })
            .collect();
        self.spend(pairs.len() / 4)
            && pairs.into_iter().any(|(ours, theirs)| match theirs {
                None => is_closed,
                Some(theirs)
                    if self.kinds[ours.index()] & self.kinds[theirs.index()] == Kinds::NONE =>
                {
                    true
                }
                Some(theirs) => self.constants(ours).is_some_and(|it| self.lacks(theirs, &it)),
            })
    }

    /// Moves a record and its leftovers into each alternative of a tagged choice beside them, so
    /// that the tag leads to one record. Only one choice is treated so, or they would multiply.
    pub(super) fn distribute(&mut self, operands: &mut Vec<NodeId>, id: NodeId) {
        let record = operands.first().copied().filter(|&it| self.shape(it).declared().is_some());
        let is_leftovers = |this: &Self, it: NodeId| matches!(this.shape(it), Shape::Leftovers(_));
        let leftovers: Vec<NodeId> =
            operands.iter().copied().filter(|&it| is_leftovers(self, it)).collect();
        if record.is_none() && leftovers.is_empty() {
            return;
        }
        for choice in operands.clone() {
            let (Shape::AnyOf(alternatives) | Shape::ExactlyOne(alternatives)) =
                self.shape(choice).clone()
            else {
                continue;
            };
            if alternatives.is_empty() || !self.have_tag(&alternatives, record) {
                continue;
            }
            let mut holds: HashMap<NodeId, bool> =
                alternatives.iter().map(|&it| (it, false)).collect();
            let mut variant = |own: NodeId| {
                holds.insert(own, true);
                let settled = leftovers.iter().map(|&it| self.leftovers(it, &holds));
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
            operands.retain(|&it| it != choice && Some(it) != record && !is_leftovers(self, it));
            let dispatch = self.any_of(&variants, choice);
            return operands.insert(0, self.as_node(dispatch));
        }
    }
}
