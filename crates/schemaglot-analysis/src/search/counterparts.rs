//! Logic against the same kind of logic, as when one part of a schema has been edited.
//!
//! Under a negation, in a condition and among exclusive alternatives, a wider type makes the whole
//! narrower. So these also ask the other way round, with a search of their own.

use schemaglot_engine::ir::solver::Term;
use schemaglot_engine::ir::{Conditional, NodeId, Record, Shape};
use schemaglot_engine::value::{Kinds, Value, with_stack};

use super::{LOGIC, Own, Plan, Search};

/// How deep searches the other way round may nest.
const MAX_REVERSALS: usize = 2;

impl Search<'_> {
    /// The options of a goal whose one rival is the same kind of logic as its own type.
    pub(super) fn counterparts(&mut self, own: Own, rival: NodeId) -> Option<Vec<usize>> {
        match (self.shape(own), self.refusing[rival].shape()) {
            (&Shape::Not(ours), &Shape::Not(theirs)) => {
                let growth = self.growth(ours, theirs);
                Some(Vec::from_iter(growth.map(|example| self.beside_example(example, own, None))))
            }
            (Shape::Conditional(ours), Shape::Conditional(theirs)) => {
                Some(self.conditionals(ours, theirs))
            }
            (Shape::ExactlyOne(ours), Shape::ExactlyOne(theirs)) => {
                self.exclusive_choices(ours, theirs)
            }
            _ => None,
        }
    }

    fn conditionals(&mut self, ours: &Conditional, theirs: &Conditional) -> Vec<usize> {
        let both_hold = [
            self.goal(Some(ours.condition()), None),
            self.goal(Some(ours.then()), [theirs.then()]),
        ];
        let only_ours_holds = [
            self.goal(Some(ours.condition()), [theirs.condition()]),
            self.goal(Some(ours.then()), [theirs.otherwise()]),
        ];
        let mut options = Vec::from(
            [both_hold, only_ours_holds]
                .map(|parts| self.add(Term::all(parts), Plan::Merged, None)),
        );
        options.push(self.goal(Some(ours.otherwise()), [theirs.otherwise()]));
        if let Some(example) = self.growth(ours.condition(), theirs.condition()) {
            options.push(self.beside_example(example, Some(ours.otherwise()), Some(theirs.then())));
        }
        options.into_iter().map(|it| self.doubtful(it, LOGIC)).collect()
    }

    /// A value of one of ours is refused if its counterpart does not take it, or if another of theirs
    /// has grown to take it too.
    fn exclusive_choices(&mut self, ours: &[NodeId], theirs: &[NodeId]) -> Option<Vec<usize>> {
        self.budget.spend_on_items(ours.len() * theirs.len()).then_some(())?;
        let pairs = self.paired(ours, theirs);
        // Those of theirs that have a value which their counterpart has not, with an example.
        let mut grown: Vec<(NodeId, Value)> = Vec::new();
        let mut unpaired = theirs.to_vec();
        for &(own, counterpart) in &pairs {
            let Some(at) = unpaired.iter().position(|&it| Some(it) == counterpart) else {
                continue;
            };
            let counterpart = unpaired.remove(at);
            grown.extend(self.growth(own, counterpart).map(|example| (counterpart, example)));
        }
        grown.extend(unpaired.into_iter().map(|added| (added, Value::Null)));
        let mut options = Vec::new();
        for (own, counterpart) in pairs {
            options.push(self.goal(Some(own), counterpart));
            let is_listed_twice = |id| theirs.iter().filter(|&&other| other == id).count() > 1;
            for (other, example) in &grown {
                let is_another = Some(*other) != counterpart || is_listed_twice(*other);
                if is_another && !self.are_disjoint(own, *other) {
                    options.push(self.beside_example(example.clone(), Some(own), None));
                }
            }
        }
        Some(options.into_iter().map(|it| self.doubtful(it, LOGIC)).collect())
    }

    /// A goal whose draft is `example`, with the further members that a value of the goal has.
    fn beside_example(&mut self, example: Value, own: Own, rival: Option<NodeId>) -> usize {
        let parts = [self.goal(own, rival), self.literal(example)];
        let merged = self.add(Term::all(parts), Plan::Merged, None);
        self.doubtful(merged, LOGIC)
    }

    /// Each of ours with one of theirs: an equal one, or else the next of those that are left.
    fn paired(&self, ours: &[NodeId], theirs: &[NodeId]) -> Vec<(NodeId, Option<NodeId>)> {
        let mut left = theirs.to_vec();
        let mut take_equal = |own: NodeId| {
            let at = left.iter().position(|&it| self.is_among(Some(own), &[it]))?;
            Some(left.remove(at))
        };
        let pairs: Vec<_> = ours.iter().map(|&own| (own, take_equal(own))).collect();
        let mut left = left.into_iter();
        pairs.into_iter().map(|(own, equal)| (own, equal.or_else(|| left.next()))).collect()
    }

    /// A draft of a value that their type has and ours lacks, unless it is proved that there is none.
    fn growth(&mut self, ours: NodeId, theirs: NodeId) -> Option<Value> {
        if self.is_among(Some(ours), &[theirs]) {
            return None;
        } else if let Some(known) = self.reversed.get(&(ours, theirs)) {
            return known.clone();
        } else if self.reversals == MAX_REVERSALS || !self.can_afford(0) {
            return Some(Value::Null);
        }
        let mut search = Search::new([self.parties[1], self.parties[0]], self.budget);
        // Most of what is left stays for the search that asks.
        search.reserve = self.budget.steps_left() / 8 * 7;
        search.reversals = self.reversals + 1;
        let goal = search.goal(Some(theirs), [ours]);
        let draft = search.solve().draft(goal);
        self.reversed.insert((ours, theirs), draft.clone());
        draft
    }

    /// Whether the two share no value, for their kinds, their keys or a tag.
    pub(super) fn are_disjoint(&self, ours: NodeId, theirs: NodeId) -> bool {
        let (accepting, refusing) = (self.accepting, self.refusing);
        self.budget.spend_on_items(8);
        match (accepting[ours].shape(), refusing[theirs].shape()) {
            _ if accepting.kinds(ours) & refusing.kinds(theirs) == Kinds::NONE => true,
            _ if self.budget.is_spent() => false,
            (Shape::AllOf(all), _) => all.iter().any(|&it| self.are_disjoint_deep(it, theirs)),
            (_, Shape::AllOf(all)) => all.iter().any(|&it| self.are_disjoint_deep(ours, it)),
            (shape, _) if let Some(all) = shape.as_choice() => {
                all.iter().all(|&it| self.are_disjoint_deep(it, theirs))
            }
            (_, shape) if let Some(all) = shape.as_choice() => {
                all.iter().all(|&it| self.are_disjoint_deep(ours, it))
            }
            (Shape::Record(own), Shape::Record(other)) => {
                own.required().any(|it| other.has_no_place_for(it.name()))
                    || other.required().any(|it| own.has_no_place_for(it.name()))
                    || self.differ_in_a_tag((own, other))
            }
            _ => false,
        }
    }

    fn are_disjoint_deep(&self, ours: NodeId, theirs: NodeId) -> bool {
        with_stack(|| self.are_disjoint(ours, theirs))
    }

    fn differ_in_a_tag(&self, (ours, theirs): (&Record, &Record)) -> bool {
        let judge = self.parties[1].validator();
        ours.required().chain(theirs.required()).any(|field| {
            let both = ours.field(field.name()).zip(theirs.field(field.name()));
            both.is_some_and(|(own, other)| {
                let is_refused = |text: &str| {
                    let json = Value::from(text).to_string();
                    self.budget.spend_on_items(8)
                        && !judge.with_root(other.node()).is_valid(json.as_bytes())
                };
                self.accepting.kinds(own.node()) & self.refusing.kinds(other.node()) == Kinds::NONE
                    || self.accepting.alternatives(own.node()).all(|id| {
                        self.accepting[id]
                            .shape()
                            .as_listed()
                            .is_some_and(|it| it.iter().all(is_refused))
                    })
            })
        })
    }
}
