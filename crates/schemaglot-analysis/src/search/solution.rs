//! From proofs to counterexamples that the engine has confirmed.

use std::cell::OnceCell;
use std::collections::VecDeque;
use std::collections::hash_map::Entry;

use fastrand::Rng;
use foldhash::{HashMap, HashSet};
use schemaglot_engine::ir::solver::{self, Proof, Term};
use schemaglot_engine::ir::{NodeId, Span};
use schemaglot_engine::value::text::{one_of, quote};
use schemaglot_engine::value::tree::{Data, Json};
use schemaglot_engine::value::{Pointer, Step, with_stack};
use schemaglot_engine::{Limits, Mismatch, Value, Violation};

use super::witness::Witness;
use super::{Fault, OUT_OF_WORK, Plan, Search};

use crate::sample::{Fitter, mutate};

const UNCONFIRMED: &str = "no example was found that passes every check, pattern and rule of logic";

/// The search for a goal ends once the engine has turned down this many of its plans.
const MAX_FAILED_PLANS: usize = 256;
/// How often one plan's draft is fitted to its type.
const FITTINGS: usize = 24;
/// And how many small changes are then tried on each result.
const NEARBY_TRIES: usize = 8;

pub(crate) struct Counterexample {
    /// It is missing if it is sure to exist and too large to build.
    pub(crate) text: Option<String>,
    pub(crate) pointer: Pointer,
    pub(crate) cause: String,
    pub(crate) refused_at: Option<Span>,
    pub(crate) accepted_at: Option<Span>,
}

/// Why there is no answer, and for which type.
pub(crate) type Doubt = (&'static str, Option<Span>);

pub(crate) struct Solution<'a> {
    search: Search<'a>,
    proofs: Vec<Option<Proof>>,
    /// The proofs that have no doubtful step.
    sure: OnceCell<Vec<Option<Proof>>>,
}

/// For each term, whether it leads to a fault that is wanted.
pub(crate) struct Trails(Vec<bool>);

/// The types at the root of one question.
#[derive(Clone, Copy)]
struct Question {
    own: NodeId,
    rival: Option<NodeId>,
}

impl<'a> Solution<'a> {
    pub(super) fn new(proofs: Vec<Option<Proof>>, search: Search<'a>) -> Self {
        Self { search, proofs, sure: OnceCell::new() }
    }

    pub(crate) fn is_ruled_out(&self, goal: usize) -> bool {
        self.proofs[goal].is_none()
    }

    /// A value that may meet a goal, unless it is proved that none does.
    pub(super) fn draft(&self, goal: usize) -> Option<Value> {
        self.proofs[goal]?;
        let text = Witness::new(&self.search, &self.proofs, false).text(&[goal]);
        Some(text.and_then(|text| text.parse().ok()).unwrap_or_default())
    }

    pub(crate) fn trails(&self, is_wanted: impl Fn(&Fault) -> bool) -> Trails {
        let proved = || (0..self.proofs.len()).filter(|&term| self.proofs[term].is_some());
        let mut edges: Vec<(usize, usize)> =
            proved().flat_map(|term| self.leads(term).map(move |next| (next, term))).collect();
        edges.sort_unstable();
        // What has not been explored may hide a fault of any sort.
        let is_end = |&term: &usize| match &self.search.entries[term].fault {
            _ if self.is_unexplored(term) => true,
            fault => fault.as_ref().is_some_and(&is_wanted),
        };
        let mut pending: Vec<usize> = proved().filter(is_end).collect();
        let mut trails = vec![false; self.proofs.len()];
        while let Some(term) = pending.pop() {
            if !std::mem::replace(&mut trails[term], true) {
                let from = &edges[edges.partition_point(|edge| edge.0 < term)..];
                pending.extend(from.iter().take_while(|edge| edge.0 == term).map(|edge| edge.1));
            }
        }
        Trails(trails)
    }

    fn is_unexplored(&self, term: usize) -> bool {
        let entry = &self.search.entries[term];
        matches!(entry.plan, Plan::Doubtful(_)) && entry.goal.is_some() && entry.fault.is_none()
    }

    /// Passes `take` one counterexample for each fault on the trails from `goal`, nearest first,
    /// for as long as it asks for more. If it gets none and there is no doubt, there is none.
    pub(crate) fn counterexamples(
        &self,
        goal: usize,
        Trails(trails): &Trails,
        mut take: impl FnMut(Counterexample) -> bool,
    ) -> Result<(), Doubt> {
        let (true, Some((Some(own), rivals))) = (trails[goal], &self.search.entries[goal].goal)
        else {
            return Ok(());
        };
        let question = Question { own: *own, rival: rivals.first().copied() };
        let (mut doubts, mut seen) = (Vec::new(), HashSet::default());
        let mut parents = HashMap::from_iter([(goal, goal)]);
        let mut queue = VecDeque::from([goal]);
        while let Some(term) = queue.pop_front().filter(|_| doubts.len() < MAX_FAILED_PLANS) {
            if !self.search.budget.spend_on_items(2) && term != goal {
                return Err((OUT_OF_WORK, self.own_span(&[goal, term])));
            }
            for next in self.leads(term).filter(|&next| trails[next]) {
                if let Entry::Vacant(vacant) = parents.entry(next) {
                    vacant.insert(term);
                    queue.push_back(next);
                }
            }
            if self.is_unexplored(term) {
                doubts.push((OUT_OF_WORK, self.own_span(&[goal, term])));
            }
            let Some(fault) = &self.search.entries[term].fault else { continue };
            let mut route: Vec<usize> =
                std::iter::successors(Some(term), |&it| (it != goal).then(|| parents[&it]))
                    .collect();
            route.reverse();
            match self.confirm(question, &route, fault) {
                Ok(it) if !seen.insert((it.pointer.clone(), it.cause.clone())) => {}
                Ok(it) => {
                    if !take(it) {
                        return Ok(());
                    }
                }
                Err(reason) => doubts.push((reason, self.own_span(&route))),
            }
        }
        doubts.into_iter().next().filter(|_| seen.is_empty()).map_or(Ok(()), Err)
    }

    /// The proved terms in which a further fault may lie.
    fn leads(&self, term: usize) -> impl Iterator<Item = usize> {
        let next = match &self.search.terms[term] {
            _ if self.search.entries[term].fault.is_some() => &[][..],
            Term::Or(options) => options,
            Term::And { parts, .. } => {
                parts.last().map_or(&[][..], |it| std::slice::from_ref(&it.0))
            }
        };
        next.iter().copied().filter(|&it| self.proofs[it].is_some())
    }

    fn confirm(
        &self,
        question: Question,
        route: &[usize],
        fault: &Fault,
    ) -> Result<Counterexample, &'static str> {
        self.search.budget.spend_on_items(4 * route.len());
        let plans = || route.iter().map(|&term| &self.search.entries[term].plan);
        let path: Pointer = plans()
            .filter_map(|it| if let Plan::Place(step) = it { Some(step.clone()) } else { None })
            .collect();
        let doubt = plans()
            .find_map(|it| if let Plan::Doubtful(reason) = it { Some(*reason) } else { None });
        let mut draft = None;
        for repeats_members in [false, true] {
            let Some(text) = Witness::new(&self.search, &self.proofs, repeats_members).text(route)
            else {
                return self
                    .without_example(route, path, fault)
                    .ok_or(doubt.unwrap_or(OUT_OF_WORK));
            };
            draft = draft.or_else(|| text.parse().ok());
            // Few documents repeat a key, so an example that does is the last resort.
            let plainer = without_repeats(&text).filter(|plainer| plainer.len() < text.len());
            let mut texts = plainer.into_iter().chain([text]);
            if let Some(found) = texts.find_map(|text| self.judge(question, text, &path, fault)) {
                return Ok(Counterexample { accepted_at: self.own_span(route), ..found });
            }
        }
        let found = draft.and_then(|draft| self.by_fitting(question, &draft, &path, fault));
        let found = found.ok_or(doubt.unwrap_or(UNCONFIRMED))?;
        Ok(Counterexample { accepted_at: self.own_span(route), ..found })
    }

    /// A counterexample from a draft that its own type refuses, or that the rival takes.
    fn by_fitting(
        &self,
        question: Question,
        draft: &Value,
        path: &Pointer,
        fault: &Fault,
    ) -> Option<Counterexample> {
        let (party, mut random) = (self.search.parties[0], Rng::with_seed(0));
        (0..FITTINGS).find_map(|attempt| {
            let mut draft = draft.clone();
            if attempt >= FITTINGS / 4 {
                // A change to the object around the fault may lead into another branch of its logic.
                let steps = path.steps();
                mutate::at(
                    &mut draft,
                    &steps[..steps.len().saturating_sub(attempt % 2)],
                    &mut random,
                );
            }
            let mut fitter =
                Fitter::new(party.validator(), party.smallest(), &mut random, self.search.budget);
            let fitted = fitter.fit(&[question.own], Some(&draft))?;
            // Fitting may have mended the fault, and one more change near it may bring it back.
            let nearby = (0..NEARBY_TRIES).map(|_| {
                let (mut changed, steps) = (fitted.clone(), path.steps());
                let depth = steps.len().saturating_sub(random.usize(..3));
                mutate::at(&mut changed, &steps[..depth], &mut random);
                changed
            });
            [fitted.clone()].into_iter().chain(nearby).find_map(|value| {
                let text = value.to_string();
                self.search.budget.spend_on_items(16 + text.len() / 4).then_some(())?;
                self.judge(question, text, path, fault)
            })
        })
    }

    /// A route with no doubtful step needs no word from the engine.
    fn without_example(
        &self,
        route: &[usize],
        pointer: Pointer,
        fault: &Fault,
    ) -> Option<Counterexample> {
        let Search { terms, entries, accepting, refusing, .. } = &self.search;
        let sure = self.sure.get_or_init(|| {
            let term = |(term, entry): (&Term, &super::Entry)| match entry.plan {
                Plan::Doubtful(_) => Term::FALSE,
                _ => term.clone(),
            };
            solver::solve(&terms.iter().zip(entries).map(term).collect::<Vec<_>>())
        });
        route.iter().all(|&term| sure[term].is_some()).then_some(())?;
        let mut goals = route.iter().rev().filter_map(|&term| entries[term].goal.as_ref());
        let own = goals.clone().find_map(|goal| goal.0)?;
        let rivals = goals.find(|goal| !goal.1.is_empty()).map_or(&[][..], |goal| &goal.1);
        let cause = match (fault, pointer.steps().last()) {
            (Fault::MissingKey(key), _) => Mismatch::MissingField((**key).into()).to_string(),
            (Fault::ExtraKey { .. } | Fault::ExtraTag, Some(Step::Key(key))) => {
                format!("unknown key {}", quote(key))
            }
            _ => {
                let expected = one_of(rivals.iter().map(|&rival| refusing.describe(rival)));
                format!("expected {expected}, found {} that does not fit", accepting.describe(own))
            }
        };
        let refused_at = rivals.iter().find_map(|&rival| refusing[rival].span()).cloned();
        Some(Counterexample {
            text: None,
            pointer,
            cause,
            refused_at,
            accepted_at: self.own_span(route),
        })
    }

    /// Asks the engine. Of several errors, it takes the one that `path` and `fault` describe.
    fn judge(
        &self,
        question: Question,
        text: String,
        path: &Pointer,
        fault: &Fault,
    ) -> Option<Counterexample> {
        let [accepting, refusing] = self.search.parties.map(|party| party.validator());
        let (budget, json) = (self.search.budget, text.as_bytes());
        accepting.with_root(question.own).charging(budget, |it| it.is_valid(json)).then_some(())?;
        let report = question
            .rival
            .map(|rival| refusing.with_root(rival).charging(budget, |it| it.validate(json)));
        let mut found = Counterexample {
            text: Some(text),
            pointer: Pointer::root(),
            cause: String::new(),
            refused_at: None,
            accepted_at: None,
        };
        let Some(report) = report else { return Some(found) };
        let report = report.err()?;
        self.search.budget.spend(2 * report.violations().len());
        let path = path.steps();
        let closeness = |violation: &&Violation| {
            let steps = violation.pointer().steps();
            let shared = steps.iter().zip(&path).take_while(|(a, b)| a == b).count();
            let is_that_key = matches!((fault, violation.mismatch()), (Fault::MissingKey(a), Some(Mismatch::MissingField(b))) if **a == **b);
            (shared, steps.len() == path.len(), is_that_key)
        };
        let violation = report.violations().iter().rev().max_by_key(closeness)?;
        (found.pointer, found.cause) = (violation.pointer().clone(), violation.message());
        found.refused_at = violation.schema_span().cloned();
        Some(found)
    }

    /// A counterexample from random documents, for where reasoning has left a doubt.
    pub(crate) fn by_sampling(&self, goal: usize) -> Option<Counterexample> {
        let (own, rivals) = self.search.entries[goal].goal.as_ref()?;
        let question = Question { own: (*own)?, rival: rivals.first().copied() };
        let text = self.search.sample(question.own, rivals)?;
        self.judge(question, text, &Pointer::root(), &Fault::Value)
    }

    /// Where the accepting schema has the innermost type of a route.
    fn own_span(&self, route: &[usize]) -> Option<Span> {
        let mut types =
            route.iter().rev().filter_map(|&term| self.search.entries[term].goal.as_ref()?.0);
        types.find_map(|id| self.search.accepting[id].span()).cloned()
    }
}

/// The same text with only the first member for each key.
fn without_repeats(text: &str) -> Option<String> {
    fn plain(json: &Json) -> Value {
        with_stack(|| match &json.data {
            Data::Array(elements) => elements.iter().map(plain).collect(),
            Data::Object(members) => {
                let mut seen = HashSet::default();
                members
                    .iter()
                    .filter(|it| seen.insert(&it.key))
                    .map(|it| (&it.key, plain(&it.value)))
                    .collect()
            }
            _ => json.to_value(),
        })
    }
    Some(plain(&Json::parse(text.as_bytes(), &Limits::new()).ok()?).to_string())
}
