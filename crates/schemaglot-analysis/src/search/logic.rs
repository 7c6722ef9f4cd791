//! The logic that simplifying has left, and the checks that look at a container as a whole.
//!
//! A rival all-of is split exactly. All else gives a condition that is only necessary: enough to
//! prove that there is no counterexample, or to draft one that is then fitted to its type.

use schemaglot_engine::ir::solver::Term;
use schemaglot_engine::ir::{Contains, List, NodeId, Shape};

use super::{DOUBT, Fault, LOGIC, Own, Plan, Search};

pub(super) fn is_logic(shape: &Shape) -> bool {
    is_combination(shape) || matches!(shape, Shape::Leftovers(_)) || shape.has_whole_rules()
}

fn is_combination(shape: &Shape) -> bool {
    matches!(shape, Shape::AllOf(_) | Shape::ExactlyOne(_) | Shape::Not(_) | Shape::Conditional(_))
}

/// Whether each count that `ours` allows is one that `theirs` does.
fn is_within(ours: (u64, Option<u64>), theirs: (u64, Option<u64>)) -> bool {
    ours.0 >= theirs.0 && theirs.1.is_none_or(|most| ours.1.is_some_and(|it| it <= most))
}

impl Search<'_> {
    /// The options of a goal, if it has any logic.
    pub(super) fn logic(&mut self, own: Own, rivals: &[NodeId]) -> Option<Vec<usize>> {
        let refusing = self.refusing;
        let (logic, plain): (Vec<NodeId>, Vec<NodeId>) =
            rivals.iter().partition(|&&it| is_logic(refusing[it].shape()));
        let beside = |more: &[NodeId]| [&plain, more].concat();
        let rival = match logic[..] {
            [] => return self.own_logic(own, rivals),
            [only] => only,
            _ => {
                let alone = self.each_alone(own, rivals);
                let by_own_parts =
                    self.has_own_parts(own).then(|| self.own_logic(own, rivals)).flatten();
                let by_own_parts = by_own_parts.map(|options| self.either(options));
                return Some(vec![self.necessary(alone, by_own_parts)]);
            }
        };
        if let Some(options) = plain.is_empty().then(|| self.counterparts(own, rival)).flatten() {
            return Some(options);
        }
        Some(match (self.shape(own), refusing[rival].shape()) {
            (_, Shape::AllOf(all)) => all.iter().map(|&it| self.goal(own, beside(&[it]))).collect(),
            (Shape::AllOf(_), _) => return self.own_logic(own, rivals),
            (Shape::Conditional(ours), Shape::Conditional(theirs))
                if self.is_among(Some(ours.condition()), &[theirs.condition()]) =>
            {
                let then = [
                    self.goal(Some(ours.condition()), None),
                    self.goal(Some(ours.then()), beside(&[theirs.then()])),
                ];
                let then = self.add(Term::all(then), Plan::Merged, None);
                let otherwise = self.goal(Some(ours.otherwise()), beside(&[theirs.otherwise()]));
                vec![self.doubtful(then, LOGIC), self.doubtful(otherwise, LOGIC)]
            }
            (_, Shape::Conditional(theirs)) => {
                let branches =
                    [theirs.then(), theirs.otherwise()].map(|it| self.goal(own, beside(&[it])));
                branches.map(|it| self.doubtful(it, LOGIC)).into()
            }
            (_, Shape::ExactlyOne(all)) => {
                let [fits_none, may_fit_two] =
                    [beside(all), beside(&[])].map(|it| self.goal(own, it));
                vec![fits_none, self.doubtful(may_fit_two, LOGIC)]
            }
            (ours, theirs) if theirs.has_whole_rules() => {
                let mut options = self
                    .own_logic(own, rivals)
                    .unwrap_or_else(|| self.options_by_kind(own, rivals));
                if !is_combination(ours) {
                    options.extend(self.whole_rules(own, theirs, &plain));
                }
                options
            }
            _ => {
                let possible = self.goal(own, plain);
                vec![self.doubtful(possible, LOGIC)]
            }
        })
    }

    /// The ways for a value of `own` to break the whole rules of `theirs`, while the `others` refuse it too.
    fn whole_rules(&mut self, own: Own, theirs: &Shape, others: &[NodeId]) -> Vec<usize> {
        let possible = self.goal(own, others.iter().copied());
        let Some(pairs) = self.parts_that_decide(self.shape(own), theirs) else {
            return vec![self.doubtful(possible, LOGIC)];
        };
        let option = |(own_part, their_part)| {
            let part = self.goal(own_part, [their_part]);
            let main = match theirs {
                Shape::Record(_) => self.add(Term::all([part]), Plan::Key, Some(Fault::Value)),
                _ => possible,
            };
            self.necessary(main, [part, possible])
        };
        pairs.into_iter().map(option).collect()
    }

    fn has_own_parts(&self, own: Own) -> bool {
        matches!(self.shape(own), Shape::AllOf(_) | Shape::ExactlyOne(_) | Shape::Conditional(_))
    }

    /// Pairs of types such that `ours` keeps the whole rules of `theirs` if each second type takes the first.
    fn parts_that_decide(&self, ours: &Shape, theirs: &Shape) -> Option<Vec<(Own, NodeId)>> {
        match (ours, theirs) {
            (Shape::Record(ours), Shape::Record(theirs)) => {
                let (min, max) = ours.count();
                let fields = ours.is_closed().then_some(ours.fields().len() as u64);
                let count =
                    (min.max(ours.required().count() as u64), max.into_iter().chain(fields).min());
                is_within(count, theirs.count())
                    .then(|| Vec::from_iter(theirs.names().map(|it| (ours.names(), it))))
            }
            (Shape::Union(_), Shape::Record(theirs)) if theirs.names().is_none() => {
                is_within((1, Some(1)), theirs.count()).then(Vec::new)
            }
            (Shape::List(ours), Shape::List(theirs)) => {
                let is_distinct = ours.is_distinct() || ours.max_length().is_some_and(|it| it < 2);
                (is_distinct || !theirs.is_distinct()).then_some(())?;
                theirs
                    .contains()
                    .iter()
                    .map(|it| Some((Some(self.counterpart(ours, it)?), it.node())))
                    .collect()
            }
            _ => None,
        }
    }

    /// The type of some elements that `ours` has enough of for `theirs`, and never too many.
    fn counterpart(&self, ours: &List, theirs: &Contains) -> Option<NodeId> {
        let is_same = |it: &Contains| self.is_among(Some(it.node()), &[theirs.node()]);
        let has_the_count = |it: &&Contains| {
            let count = (it.min_count(), it.max_count().filter(|_| is_same(it)));
            is_within(count, (theirs.min_count(), theirs.max_count()))
        };
        ours.contains()
            .iter()
            .filter(has_the_count)
            .max_by_key(|it| is_same(it))
            .map(Contains::node)
    }

    fn own_logic(&mut self, own: Own, rivals: &[NodeId]) -> Option<Vec<usize>> {
        let wider: Vec<Own> = match self.shape(own) {
            Shape::AllOf(all) => return Some(vec![self.own_all_of(all, rivals)]),
            Shape::ExactlyOne(all) => all.iter().copied().map(Some).collect(),
            Shape::Conditional(it) => vec![Some(it.then()), Some(it.otherwise())],
            Shape::Not(_) => vec![None],
            // What follows does not look at whole rules or at leftovers.
            shape if is_logic(shape) => {
                let options = self.options_by_kind(own, rivals);
                return Some(options.into_iter().map(|it| self.doubtful(it, LOGIC)).collect());
            }
            _ => return None,
        };
        let goals: Vec<usize> =
            wider.into_iter().map(|it| self.goal(it, rivals.iter().copied())).collect();
        Some(goals.into_iter().map(|it| self.doubtful(it, LOGIC)).collect())
    }

    /// Each operand must have a value that the rivals refuse. The one most like them leads.
    fn own_all_of(&mut self, all: &[NodeId], rivals: &[NodeId]) -> usize {
        let [ours, theirs] = self.parties;
        let likeness = |&&id: &&NodeId| {
            let is_like =
                |&rival: &NodeId| match (ours.schema()[id].shape(), theirs.schema()[rival].shape())
                {
                    (Shape::Conditional(a), Shape::Conditional(b)) => {
                        ours.class(a.condition()) == theirs.class(b.condition())
                    }
                    (a, b) => std::mem::discriminant(a) == std::mem::discriminant(b),
                };
            let is_like = rivals.iter().any(is_like);
            (is_like, is_like && !theirs.all_classes.contains(&ours.class(id)))
        };
        let main =
            self.goal(all.iter().rev().max_by_key(likeness).copied(), rivals.iter().copied());
        let goals: Vec<usize> =
            all.iter().map(|&it| self.goal(Some(it), rivals.iter().copied())).collect();
        self.necessary(main, goals)
    }

    /// Each rival must refuse some value. The one that the accepting schema lacks leads.
    pub(super) fn each_alone(&mut self, own: Own, rivals: &[NodeId]) -> usize {
        let [ours, theirs] = self.parties;
        let changed = rivals.iter().find(|&&it| !ours.all_classes.contains(&theirs.class(it)));
        let main = self.goal(own, changed.or(rivals.first()).copied());
        let goals: Vec<usize> = rivals.iter().map(|&it| self.goal(own, [it])).collect();
        self.necessary(main, goals)
    }

    fn necessary(&mut self, main: usize, others: impl IntoIterator<Item = usize>) -> usize {
        let parts =
            [(main, 1)].into_iter().chain(others.into_iter().chain([main]).map(|it| (it, 0)));
        self.add(Term::And { cost: DOUBT, parts: parts.collect() }, Plan::Doubtful(LOGIC), None)
    }
}
