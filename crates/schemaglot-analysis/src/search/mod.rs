//! The search for a value that one type accepts and its rivals all refuse.
//!
//! Each such goal becomes a term of ands and ors over smaller goals. Documents are finite, so the
//! least solution of the terms tells which goals can be met, recursion included, and the proof of
//! a goal is a plan for building its value.
//!
//! Where the search cannot be exact, it errs towards meeting a goal. So a goal with no proof has
//! no value, and a goal with one still needs the engine's word.

mod arrays;
mod constants;
mod counterparts;
mod dictionaries;
mod logic;
mod objects;
mod scalars;
mod solution;
mod strings;
mod witness;

use std::cell::OnceCell;
use std::collections::VecDeque;
use std::sync::Arc;

use foldhash::{HashMap, HashSet};
use schemaglot_engine::ir::solver::{self, Proof, Term};
use schemaglot_engine::ir::{NodeId, Refined, Shape};
use schemaglot_engine::value::{Kind, Kinds, Step};
use schemaglot_engine::{Limits, Schema, Validator, Value};

use crate::Sampler;
use crate::sameness::Classes;
use schemaglot_engine::ir::Budget;
pub(crate) use solution::{Counterexample, Solution, Trails};

/// Added to the cost of a plan that may not work, so that sure ones come first.
const DOUBT: u64 = 1 << 32;
/// How many samples are tried where reasoning fails.
const SAMPLES: usize = 512;

/// Of a counterexample's errors, the one to show is looked for among this many.
const MAX_JUDGED_ERRORS: usize = 1000;
/// No node of the other schema has this class.
const NO_CLASS: usize = usize::MAX;

static ANY: Shape = Shape::ANY;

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
    /// The value of its first part, for what that is worth. Faults are looked for in its last.
    Doubtful(&'static str),
    /// The value of its last part, with any members that only its first has.
    Merged,
    /// An object whose one key is the string that its only part gives.
    Key,
}

/// Why the rivals refuse a value, if the reason lies in the term itself and not in a part.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Fault {
    Value,
    MissingKey(Arc<str>),
    ExtraKey {
        is_optional_field: bool,
    },
    /// A tag that the rival lacks, of a union that shares others with it.
    ExtraTag,
}

/// A validator for counterexamples, which no limit may get in the way of.
pub(crate) fn confirming(schema: &Schema) -> Validator {
    let limits = Limits::new().with_max_depth(usize::MAX).with_max_errors(MAX_JUDGED_ERRORS);
    Validator::unsimplified(schema).with_limits(limits)
}

/// One of the two schemas, with what has been worked out about it.
pub(crate) struct Party {
    schema: Schema,
    /// Most comparisons find nothing to confirm, and so need none.
    validator: OnceCell<Validator>,
    /// The entries of its schema.
    pub(crate) names: Vec<(String, NodeId)>,
    classes: Classes,
    /// For some nodes, a narrower one with only the keys that they declare.
    twins: HashMap<NodeId, NodeId>,
    all_classes: HashSet<usize>,
    /// Whether some rule tells apart two texts of one value: by how a number is spelt, or by a repeated key.
    minds_spelling: bool,
    smallest: OnceCell<Vec<Option<Proof>>>,
}

impl Party {
    pub(crate) fn new(schema: Schema, names: Vec<(String, NodeId)>, classes: Classes) -> Self {
        let all_classes = schema.ids().map(|id| classes[id.index()]).collect();
        let mut shapes = schema.ids().map(|id| schema[id].shape());
        let minds_spelling = shapes.any(|it| {
            it.as_union().is_some() || it.as_interval().is_some_and(|it| it.minds_spelling())
        });
        drop(shapes);
        let (validator, twins, smallest) = Default::default();
        Self { schema, validator, names, classes, twins, all_classes, minds_spelling, smallest }
    }

    /// The same with a larger schema. A twin gets the class of its node, since what takes that takes the twin,
    /// and a twin is never a rival.
    pub(crate) fn with_twins(mut self, schema: Schema, twins: HashMap<NodeId, NodeId>) -> Self {
        self.classes.resize(schema.ids().len(), NO_CLASS);
        twins
            .iter()
            .for_each(|(node, twin)| self.classes[twin.index()] = self.classes[node.index()]);
        Self { schema, twins, validator: OnceCell::new(), smallest: OnceCell::new(), ..self }
    }

    /// The values of a type that this party sends.
    pub(crate) fn sent(&self, id: NodeId) -> NodeId {
        self.twins.get(&id).copied().unwrap_or(id)
    }

    fn smallest(&self) -> &[Option<Proof>] {
        self.smallest.get_or_init(|| solver::smallest_values(self.schema()))
    }

    pub(crate) fn schema(&self) -> &Schema {
        &self.schema
    }

    fn validator(&self) -> &Validator {
        self.validator.get_or_init(|| confirming(&self.schema))
    }

    pub(crate) fn class(&self, id: NodeId) -> usize {
        self.classes[id.index()]
    }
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
    /// The accepting schema and the refusing one.
    parties: [&'a Party; 2],
    terms: Vec<Term>,
    entries: Vec<Entry>,
    goals: HashMap<(Own, Arc<[NodeId]>), usize>,
    /// Nearest first, so that a search that is cut short has seen the smallest counterexamples.
    pending: VecDeque<usize>,
    budget: &'a Budget,
    /// The part of the budget that is left for what comes after the search.
    reserve: usize,
    /// How many searches the other way round have led to this one, and what its own have found.
    reversals: usize,
    reversed: HashMap<(NodeId, NodeId), Option<Value>>,
}

impl<'a> Search<'a> {
    /// A search for what the first schema accepts and the second refuses.
    pub(crate) fn new(parties: [&'a Party; 2], budget: &'a Budget) -> Self {
        let [accepting, refusing] = parties.map(Party::schema);
        Self {
            accepting,
            refusing,
            parties,
            terms: Vec::new(),
            entries: Vec::new(),
            goals: HashMap::default(),
            pending: VecDeque::new(),
            budget,
            reserve: budget.steps_left() / 2,
            reversals: 0,
            reversed: HashMap::default(),
        }
    }

    /// The term for a value of `own` that every rival refuses.
    pub(crate) fn goal(&mut self, own: Own, rivals: impl IntoIterator<Item = NodeId>) -> usize {
        let mut rivals: Vec<NodeId> = rivals.into_iter().collect();
        self.budget.spend_on_items(1 + rivals.len());
        rivals.sort_unstable();
        rivals.dedup();
        let key = (own, Arc::from(rivals));
        if let Some(&term) = self.goals.get(&key) {
            return term;
        }
        let term = self.either(Vec::new());
        self.entries[term].fault = key.1.is_empty().then_some(Fault::Value);
        self.entries[term].goal = Some(key.clone());
        // Goals without rivals are few, and every example is built from them.
        if key.1.is_empty() {
            self.pending.push_front(term)
        } else {
            self.pending.push_back(term)
        }
        self.goals.insert(key, term);
        term
    }

    pub(crate) fn solve(mut self) -> Solution<'a> {
        while let Some(term) = self.pending.pop_front() {
            let Some((own, rivals)) = self.entries[term].goal.clone() else { continue };
            if self.is_among(own, &rivals) {
                continue;
            }
            if self.can_afford(0) {
                self.terms[term] = Term::Or(self.options(own, &rivals));
            } else {
                self.terms[term] = Term::And { cost: DOUBT, parts: Vec::new() };
                self.entries[term].plan = Plan::Doubtful(OUT_OF_WORK);
            }
        }
        Solution::new(solver::solve(&self.terms), self)
    }

    /// Whether a rival has the very structure of `own`.
    fn is_among(&self, own: Own, rivals: &[NodeId]) -> bool {
        let [ours, theirs] = self.parties;
        own.is_some_and(|own| rivals.iter().any(|&rival| theirs.class(rival) == ours.class(own)))
    }

    fn options(&mut self, own: Own, rivals: &[NodeId]) -> Vec<usize> {
        let refusing = self.refusing;
        let kinds = own.map_or(Kinds::ALL, |id| self.accepting.kinds(id));
        let mut rivals = self.opened(refusing, rivals);
        rivals.retain(|&id| kinds.iter().any(|kind| refusing.kinds(id).contains(kind)));
        // Several rivals with logic can only be tried one by one, so the fewer the better.
        let has_logic = |id: NodeId| logic::is_logic(refusing[id].shape());
        if let Some(own) =
            own.filter(|_| rivals.len() > 1 && rivals.iter().any(|&id| has_logic(id)))
        {
            rivals.retain(|&rival| !self.are_disjoint(own, rival));
        }
        match (own, self.shape(own)) {
            _ if self.is_among(own, &rivals) => return Vec::new(),
            (Some(id), shape) if shape.as_any_of().is_some() => {
                return self.own_alternatives(id, &rivals);
            }
            (Some(id), Shape::Constants(constants)) => {
                return self.own_constants(id, constants, &rivals);
            }
            (Some(id), shape) if let Some(refined) = shape.as_refined() => {
                return self.own_refined(id, refined, &rivals);
            }
            _ => {}
        }
        if rivals.iter().any(|&id| refusing[id].shape().as_refined().is_some()) {
            return self.rivals_refined(own, &rivals);
        }
        self.logic(own, &rivals).unwrap_or_else(|| self.options_by_kind(own, &rivals))
    }

    fn options_by_kind(&mut self, own: Own, rivals: &[NodeId]) -> Vec<usize> {
        let refusing = self.refusing;
        let kinds = own.map_or(Kinds::ALL, |id| self.accepting.kinds(id));
        let mut options = Vec::new();
        let mut has_unrivalled_kind = false;
        for kind in kinds.iter() {
            let rivals: Vec<NodeId> =
                rivals.iter().copied().filter(|&id| refusing.kinds(id).contains(kind)).collect();
            // Nothing below can steer clear of a listed array or object.
            let (listing, rivals): (Vec<NodeId>, Vec<NodeId>) =
                rivals.into_iter().partition(|&id| {
                    Kinds::CONTAINERS.contains(kind)
                        && refusing[id].shape().as_constants().is_some()
                });
            let shapes: Vec<&Shape> = rivals.iter().map(|&id| refusing[id].shape()).collect();
            // One example of a kind that no rival has is enough.
            if rivals.iter().any(|&id| refusing.whole_kinds(id).contains(kind))
                || (shapes.is_empty()
                    && listing.is_empty()
                    && std::mem::replace(&mut has_unrivalled_kind, true))
            {
                continue;
            }
            let found = match kind {
                Kind::Array => self.arrays(own, &shapes),
                Kind::Object
                    if shapes
                        .iter()
                        .chain([&self.shape(own)])
                        .any(|it| it.as_record().is_some_and(|it| !it.key_rules().is_empty())) =>
                {
                    Some(self.dictionaries(own, &rivals))
                }
                Kind::Object => self.objects(own, &shapes),
                _ => self.scalars(kind, own, &shapes),
            };
            for option in found.unwrap_or_else(|| vec![self.out_of_work(own, &rivals)]) {
                options.push(if listing.is_empty() {
                    option
                } else {
                    self.doubtful(option, LOGIC)
                });
            }
        }
        options
    }

    /// The distinct alternatives of some types, in order.
    fn opened(&self, schema: &Schema, types: &[NodeId]) -> Vec<NodeId> {
        let (mut found, mut seen) = (Vec::new(), HashSet::default());
        let mut pending: Vec<NodeId> = types.iter().rev().copied().collect();
        while let Some(id) = pending.pop() {
            self.budget.spend_on_items(2);
            match schema[id].shape().as_any_of() {
                _ if !seen.insert(id) => {}
                Some(alternatives) => pending.extend(alternatives.iter().rev()),
                _ => found.push(id),
            }
        }
        found
    }

    fn own_alternatives(&mut self, id: NodeId, rivals: &[NodeId]) -> Vec<usize> {
        let [ours, theirs] = self.parties;
        let covered: HashSet<usize> = rivals.iter().map(|&it| theirs.class(it)).collect();
        let alternatives = self.opened(self.accepting, &[id]).into_iter().enumerate();
        let alternatives: Vec<(usize, NodeId)> =
            alternatives.filter(|&(_, it)| !covered.contains(&ours.class(it))).collect();
        if rivals.len() <= Kind::ALL.len() || self.can_afford(2 * alternatives.len() * rivals.len())
        {
            let against_all = |(_, own)| self.goal(Some(own), rivals.iter().copied());
            return alternatives.into_iter().map(against_all).collect();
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
        alternatives.into_iter().map(against_twin).collect()
    }

    /// A check only narrows its base, so what holds for the base holds for the refined type.
    fn own_refined(&mut self, id: NodeId, refined: &Refined, rivals: &[NodeId]) -> Vec<usize> {
        let check = refined.refinement();
        let without_implied =
            rivals.iter().map(|&rival| match self.refusing[rival].shape().as_refined() {
                Some(other)
                    if Arc::ptr_eq(check, other.refinement())
                        || check
                            .description()
                            .is_some_and(|it| Some(it) == other.refinement().description())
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
        let base = |id: NodeId| refusing[id].shape().as_refined().map(Refined::base);
        let sure = self.goal(own, rivals.iter().map(|&id| base(id).unwrap_or(id)));
        let possible = self.goal(own, rivals.iter().copied().filter(|&id| base(id).is_none()));
        vec![sure, self.doubtful(possible, CUSTOM_CHECK)]
    }

    /// A random document of `own` that every rival refuses.
    fn sample(&self, own: NodeId, rivals: &[NodeId]) -> Option<String> {
        let [ours, theirs] = self.parties.map(|party| party.validator());
        self.budget.spend_on_items(4 * self.accepting.ids().len()).then_some(())?;
        let mut sampler = Sampler::for_validator(ours.with_root(own)).ok()?;
        let rivals: Vec<Validator> = rivals.iter().map(|&id| theirs.with_root(id)).collect();
        let mut samples =
            std::iter::from_fn(|| sampler.valid_within(self.budget).ok()).take(SAMPLES);
        samples.find(|text| {
            self.budget.spend_on_items(text.len() * rivals.len());
            !rivals
                .iter()
                .any(|rival| rival.charging(self.budget, |it| it.is_valid(text.as_bytes())))
        })
    }

    fn shape(&self, own: Own) -> &'a Shape {
        own.map_or(&ANY, |id| self.accepting[id].shape())
    }

    /// Whether the search can take this many more steps.
    fn can_afford(&self, steps: usize) -> bool {
        self.budget.steps_left() > self.reserve.saturating_add(steps)
    }

    /// What all the rivals refuse, each of them refuses. So this is necessary, and no more.
    fn out_of_work(&mut self, own: Own, rivals: &[NodeId]) -> usize {
        let mut goals = vec![self.goal(own, None)];
        if rivals.len() > 1 {
            goals.extend(rivals.iter().map(|&rival| self.goal(own, [rival])));
        }
        let term = Term::And { cost: DOUBT, parts: goals.into_iter().map(|it| (it, 1)).collect() };
        self.add(term, Plan::Doubtful(OUT_OF_WORK), Some(Fault::Value))
    }

    fn add(&mut self, term: Term, plan: Plan, fault: Option<Fault>) -> usize {
        self.budget.spend(1);
        self.terms.push(term);
        self.entries.push(Entry { plan, fault, goal: None });
        self.terms.len() - 1
    }

    fn either(&mut self, options: Vec<usize>) -> usize {
        self.add(Term::Or(options), Plan::Either, None)
    }

    fn literal(&mut self, value: Value) -> usize {
        self.budget.spend_on_items(value.as_str().map_or(0, str::len));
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
        let (step, value) = (step.into(), self.goal(own, rivals));
        if let Step::Key(key) = &step {
            self.budget.spend_on_items(key.len() / 8);
        }
        self.add(Term::all([value]), Plan::Place(step), None)
    }

    /// An array or an object from its `base` places and the `edits` that make the rivals refuse it.
    fn container(&mut self, plan: Plan, base: usize, edits: Vec<usize>) -> usize {
        let fault = (edits.len() != 1).then_some(Fault::Value);
        self.add(Term::all([base].into_iter().chain(edits)), plan, fault)
    }
}

const LOGIC: &str = "the answer depends on a pattern, or on logic that cannot be taken apart";
const CUSTOM_CHECK: &str = "the answer depends on a custom check";
pub(crate) const OUT_OF_WORK: &str = "the comparison exceeds the work limit";
