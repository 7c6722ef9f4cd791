//! The logic that simplifying has left, and the checks that look at a container as a whole.
//!
//! A rival all-of is split exactly. All else gives a condition that is only necessary: enough to
//! prove that there is no counterexample, or to draft one that is then fitted to its type.

use schemaglot_engine::ir::solver::Term;
use schemaglot_engine::ir::{NodeId, Shape};

use super::{DOUBT, Fault, LOGIC, Own, Plan, Search};

pub(super) fn is_logic(shape: &Shape) -> bool {
    matches!(
        shape,
        Shape::AllOf(_)
            | Shape::ExactlyOne(_)
            | Shape::Not(_)
            | Shape::Conditional(_)
            | Shape::Distinct
            | Shape::Contains(_)
            | Shape::Keys(_)
            | Shape::Leftovers(_)
    )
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
            (ours, theirs) => match self.parts_that_decide(ours, theirs) {
                Some(pairs) => pairs
                    .into_iter()
                    .map(|(own_part, their_part)| {
                        let goals =
                            [self.goal(own_part, [their_part]), self.goal(own, beside(&[]))];
                        let main = match theirs {
                            Shape::Keys(_) => {
                                self.add(Term::all([goals[0]]), Plan::Key, Some(Fault::Value))
                            }
                            _ => goals[1],
                        };
                        self.necessary(main, goals)
                    })
                    .collect(),
                None => {
                    let possible = self.goal(own, beside(&[]));
                    vec![self.doubtful(possible, LOGIC)]
                }
            },
        })
    }

    fn has_own_parts(&self, own: Own) -> bool {
        matches!(self.shape(own), Shape::AllOf(_) | Shape::ExactlyOne(_) | Shape::Conditional(_))
    }

    /// Pairs of types such that `theirs` takes all of `ours` if each second type takes the first.
    fn parts_that_decide(&self, ours: &Shape, theirs: &Shape) -> Option<Vec<(Own, NodeId)>> {
        let is_within = |ours: (u64, Option<u64>), theirs: (u64, Option<u64>)| {
            ours.0 >= theirs.0 && theirs.1.is_none_or(|most| ours.1.is_some_and(|it| it <= most))
        };
        match (ours, theirs) {
            (Shape::Keys(ours), Shape::Keys(theirs))
                if is_within(
                    (ours.min_count(), ours.max_count()),
                    (theirs.min_count(), theirs.max_count()),
                ) =>
            {
                Some(Vec::from_iter(theirs.names().map(|it| (ours.names(), it))))
            }
            (Shape::Record(ours), Shape::Keys(theirs)) if theirs.names().is_none() => {
                let required = ours.fields().iter().filter(|it| it.is_required()).count() as u64;
                let most = ours.others().is_none().then_some(ours.fields().len() as u64);
                is_within((required, most), (theirs.min_count(), theirs.max_count())).then(Vec::new)
            }
            (Shape::Union(_), Shape::Keys(theirs)) if theirs.names().is_none() => {
                is_within((1, Some(1)), (theirs.min_count(), theirs.max_count())).then(Vec::new)
            }
            (Shape::Contains(ours), Shape::Contains(theirs))
                if is_within(
                    (ours.min_count(), None),
                    (theirs.min_count(), theirs.max_count()),
                ) =>
            {
                Some(vec![(Some(ours.node()), theirs.node())])
            }
            (Shape::List(ours), Shape::Distinct) => {
                ours.max_length().is_some_and(|it| it < 2).then(Vec::new)
            }
            _ => None,
        }
    }

    fn own_logic(&mut self, own: Own, rivals: &[NodeId]) -> Option<Vec<usize>> {
        let wider: Vec<Own> = match self.shape(own) {
            Shape::AllOf(all) => return Some(vec![self.own_all_of(all, rivals)]),
            Shape::ExactlyOne(all) => all.iter().copied().map(Some).collect(),
            Shape::Conditional(it) => vec![Some(it.then()), Some(it.otherwise())],
            Shape::Not(_) => vec![None],
            // What follows takes these for any array or any object.
            Shape::Distinct | Shape::Contains(_) | Shape::Keys(_) | Shape::Leftovers(_) => {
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
