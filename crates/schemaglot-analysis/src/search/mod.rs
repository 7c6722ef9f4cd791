//! The search for a value that one type accepts and its rivals all refuse.
//!
//! Each such goal becomes a term of ands and ors over smaller goals. Documents are finite, so the
//! least solution of the terms tells which goals can be met, recursion included, and the proof of
//! a goal is a plan for building its value.
//!
//! Where the search cannot be exact, it errs towards meeting a goal. So a goal with no proof has
//! no value, and a goal with one still needs the engine's word.

mod arrays;
mod objects;
mod scalars;
mod solution;
mod witness;

use std::sync::Arc;

use foldhash::HashMap;
use schemaglot_engine::ir::solver::{self, Term};
use schemaglot_engine::ir::{NodeId, Refined, Shape};
use schemaglot_engine::value::{Kind, Kinds, Step};
use schemaglot_engine::{Schema, Validator, Value};

use crate::Sampler;
pub(crate) use solution::{Counterexample, Solution};

/// Added to the cost of a plan that may not work, so that sure ones come first.
const DOUBT: u64 = 1 << 32;
/// How many samples are tried where reasoning fails.
const SAMPLES: usize = 64;

/// A node of the accepting schema, or `None` for any value.
type Own = Option<NodeId>;

/// What a term's proof builds.
enum Plan {
    /// The value of one of its options.
    Either,
    Literal(Value),
    /// One element or member: the value of its only part.
    Place(Step),
    /// The elements that no `Place` gives.
    Filler,
    /// Places that go together.
    Group,
    /// The first part has the places that every value needs. The others override them.
    Array(u64),
    Object {
        must_avoid_one_member: bool,
    },
    /// The value of its only part, for what that is worth.
    Doubtful(&'static str),
}

/// Why the rivals refuse a value, if the reason lies in the term itself and not in a part.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Fault {
    Value,
    MissingKey(Arc<str>),
    ExtraKey { is_optional_field: bool },
}

struct Entry {
    plan: Plan,
    fault: Option<Fault>,
    /// For a goal: its own type and its rivals.
    goal: Option<(Own, Arc<[NodeId]>)>,
}

pub(crate) struct Search<'a> {
    accepting: &'a Schema,
    refusing: &'a Schema,
    /// The engine, for the accepting schema and for the refusing one.
    validators: [&'a Validator; 2],
    terms: Vec<Term>,
    entries: Vec<Entry>,
    goals: HashMap<(Own, Arc<[NodeId]>), usize>,
    pending: Vec<usize>,
    work_left: u64,
}

impl<'a> Search<'a> {
    /// A search for what the first validator accepts and the second refuses.
    pub(crate) fn new(validators: [&'a Validator; 2], max_work: u64) -> Self {
        let [accepting, refusing] = validators.map(Validator::schema);
        Self {
            accepting,
            refusing,
            validators,
            terms: Vec::new(),
            entries: Vec::new(),
            goals: HashMap::default(),
            pending: Vec::new(),
            work_left: max_work,
        }
    }

    /// The term for a value of `own` that every rival refuses.
    pub(crate) fn goal(&mut self, own: Own, rivals: impl IntoIterator<Item = NodeId>) -> usize {
        let mut rivals: Vec<NodeId> = rivals.into_iter().collect();
        rivals.sort_unstable();
        rivals.dedup();
        let key = (own, Arc::from(rivals));
        if let Some(&term) = self.goals.get(&key) {
            return term;
        }
        let term = self.either(Vec::new());
        self.entries[term].fault = key.1.is_empty().then_some(Fault::Value);
        self.entries[term].goal = Some(key.clone());
        self.goals.insert(key, term);
        self.pending.push(term);
        term
    }

    pub(crate) fn solve(mut self) -> Solution<'a> {
        while let Some(term) = self.pending.pop() {
            if let Some((own, rivals)) = self.entries[term].goal.clone() {
                self.terms[term] = Term::Or(self.options(own, &rivals));
            }
        }
        Solution::new(solver::solve(&self.terms), self)
    }

    fn options(&mut self, own: Own, rivals: &[NodeId]) -> Vec<usize> {
        let refusing = self.refusing;
        let kinds = own.map_or(Kinds::ALL, |id| self.accepting.kinds(id));
        let mut rivals: Vec<NodeId> =
            rivals.iter().flat_map(|&id| refusing.alternatives(id)).collect();
        let width = rivals.len();
        rivals.retain(|&id| kinds.iter().any(|kind| refusing.kinds(id).contains(kind)));
        match (own, self.shape(own)) {
            (Some(id), Shape::AnyOf(_)) => return self.own_alternatives(id, &rivals),
            _ if width > Kind::ALL.len() && !self.spend(width as u64) => {
                return vec![self.out_of_work(own)];
            }
            (Some(id), Shape::Refined(refined)) => return self.own_refined(id, refined, &rivals),
            _ => {}
        }
        if rivals.iter().any(|&id| matches!(refusing[id].shape(), Shape::Refined(_))) {
            return self.rivals_refined(own, &rivals);
        }
        let mut options = Vec::new();
        let mut has_unrivalled_kind = false;
        for kind in kinds.iter() {
            let rivals: Vec<NodeId> =
                rivals.iter().copied().filter(|&id| refusing.kinds(id).contains(kind)).collect();
            let shapes: Vec<&Shape> = rivals.iter().map(|&id| refusing[id].shape()).collect();
            // Only `Any` and `NonNull` have several kinds, and one example of those is enough.
            if shapes.iter().any(|shape| matches!(shape, Shape::Any | Shape::NonNull))
                || (shapes.is_empty() && std::mem::replace(&mut has_unrivalled_kind, true))
            {
                continue;
            }
            options.extend(match kind {
                Kind::Array => self.arrays(own, &shapes),
                Kind::Object => self.objects(own, &shapes),
                _ => scalars::values(kind, self.shape(own), &shapes)
                    .into_iter()
                    .map(|it| self.literal(it))
                    .collect(),
            });
        }
        options
    }

    fn own_alternatives(&mut self, id: NodeId, rivals: &[NodeId]) -> Vec<usize> {
        let alternatives: Vec<NodeId> = self.accepting.alternatives(id).collect();
        if rivals.len() <= Kind::ALL.len()
            || (alternatives.len() * rivals.len()) as u64 <= self.work_left / 2
        {
            return alternatives
                .into_iter()
                .map(|it| self.goal(Some(it), rivals.iter().copied()))
                .collect();
        }
        // Too many pairs. Most likely each is still covered by the rival of its name or its place.
        let (accepting, refusing) = (self.accepting, self.refusing);
        let by_name: HashMap<&str, NodeId> =
            rivals.iter().filter_map(|&it| Some((refusing[it].name()?, it))).collect();
        let against_twin = |(index, own): (usize, NodeId)| {
            let twin =
                accepting[own].name().and_then(|name| by_name.get(name)).or(rivals.get(index));
            let goal = self.goal(Some(own), twin.copied());
            self.doubtful(goal, OUT_OF_WORK)
        };
        alternatives.into_iter().enumerate().map(against_twin).collect()
    }

    /// A check only narrows its base, so what holds for the base holds for the refined type.
    fn own_refined(&mut self, id: NodeId, refined: &Refined, rivals: &[NodeId]) -> Vec<usize> {
        let check = refined.refinement();
        let without_implied = rivals.iter().map(|&rival| match self.refusing[rival].shape() {
            Shape::Refined(other)
                if Arc::ptr_eq(check, other.refinement())
                    || check.implies(&**other.refinement()) =>
            {
                other.base()
            }
            _ => rival,
        });
        let without_implied: Vec<NodeId> = without_implied.collect();
        // Where the checks agree, the bases are all that can differ.
        let needs_sample = without_implied == rivals;
        let base = self.goal(Some(refined.base()), without_implied);
        let mut options = vec![self.doubtful(base, CUSTOM_CHECK)];
        let sample = needs_sample.then(|| self.sample(id, rivals)?.parse().ok()).flatten();
        options.extend(sample.map(|value| self.literal(value)));
        options
    }

    /// A refined rival surely refuses what its base does, and may refuse anything.
    fn rivals_refined(&mut self, own: Own, rivals: &[NodeId]) -> Vec<usize> {
        let refusing = self.refusing;
        let base = |id: NodeId| {
            if let Shape::Refined(it) = refusing[id].shape() { Some(it.base()) } else { None }
        };
        let sure = self.goal(own, rivals.iter().map(|&id| base(id).unwrap_or(id)));
        let possible = self.goal(own, rivals.iter().copied().filter(|&id| base(id).is_none()));
        vec![sure, self.doubtful(possible, CUSTOM_CHECK)]
    }

    /// A random document of `own` that every rival refuses.
    fn sample(&self, own: NodeId, rivals: &[NodeId]) -> Option<String> {
        let mut sampler = Sampler::for_validator(self.validators[0].with_root(own)).ok()?;
        let rivals: Vec<Validator> =
            rivals.iter().map(|&id| self.validators[1].with_root(id)).collect();
        let mut samples = std::iter::from_fn(|| sampler.next_valid().ok()).take(SAMPLES);
        samples.find(|text| !rivals.iter().any(|rival| rival.is_valid(text.as_bytes())))
    }

    fn shape(&self, own: Own) -> &'a Shape {
        own.map_or(&Shape::Any, |id| self.accepting[id].shape())
    }

    /// Takes `work` from what is left, if there is that much.
    fn spend(&mut self, work: u64) -> bool {
        self.work_left.checked_sub(work).map(|left| self.work_left = left).is_some()
    }

    fn out_of_work(&mut self, own: Own) -> usize {
        let any_value = self.goal(own, None);
        self.doubtful(any_value, OUT_OF_WORK)
    }

    fn add(&mut self, term: Term, plan: Plan, fault: Option<Fault>) -> usize {
        self.terms.push(term);
        self.entries.push(Entry { plan, fault, goal: None });
        self.terms.len() - 1
    }

    fn either(&mut self, options: Vec<usize>) -> usize {
        self.add(Term::Or(options), Plan::Either, None)
    }

    fn literal(&mut self, value: Value) -> usize {
        self.add(Term::TRUE, Plan::Literal(value), Some(Fault::Value))
    }

    fn doubtful(&mut self, term: usize, reason: &'static str) -> usize {
        self.add(Term::And { cost: DOUBT, parts: vec![(term, 1)] }, Plan::Doubtful(reason), None)
    }

    /// An element or a member of type `own` that every rival refuses.
    fn place(
        &mut self,
        step: impl Into<Step>,
        own: Own,
        rivals: impl IntoIterator<Item = NodeId>,
    ) -> usize {
        let value = self.goal(own, rivals);
        self.add(Term::all([value]), Plan::Place(step.into()), None)
    }

    /// An array or an object from its `base` places and the `edits` that make the rivals refuse it.
    fn container(&mut self, plan: Plan, base: usize, edits: Vec<usize>) -> usize {
        let fault = (edits.len() != 1).then_some(Fault::Value);
        self.add(Term::all([base].into_iter().chain(edits)), plan, fault)
    }
}

const CUSTOM_CHECK: &str = "the answer depends on a custom check";
const OUT_OF_WORK: &str =
    "overlapping alternatives exceed the work limit; raise it with `Comparer::with_max_work`";
