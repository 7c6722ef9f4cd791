//! From proofs to counterexamples that the engine has confirmed.

use std::collections::VecDeque;
use std::collections::hash_map::Entry;

use foldhash::{HashMap, HashSet};
use schemaglot_engine::ir::solver::{Proof, Term};
use schemaglot_engine::ir::{NodeId, Span};
use schemaglot_engine::value::Pointer;
use schemaglot_engine::{Mismatch, Violation};

use super::witness::Witness;
use super::{CUSTOM_CHECK, Fault, Plan, Search};

/// The search for a goal ends once the engine has turned down this many of its plans.
const MAX_FAILED_PLANS: usize = 256;
const TOO_LARGE: &str = "the smallest counterexample has more than a million values";

pub(crate) struct Counterexample {
    pub(crate) text: String,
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
    /// The faults of the terms that are proved.
    faults: HashSet<Fault>,
}

/// The types at the root of one question.
#[derive(Clone, Copy)]
struct Question {
    own: NodeId,
    rival: Option<NodeId>,
}

impl<'a> Solution<'a> {
    pub(super) fn new(proofs: Vec<Option<Proof>>, search: Search<'a>) -> Self {
        let faults = search
            .entries
            .iter()
            .zip(&proofs)
            .filter_map(|(entry, proof)| proof.and(entry.fault.clone()))
            .collect();
        Self { search, proofs, faults }
    }

    /// One counterexample for each wanted fault that `goal` leads to, nearest first. An empty list
    /// is a proof that there is none.
    pub(crate) fn counterexamples(
        &self,
        goal: usize,
        limit: usize,
        is_wanted: impl Fn(&Fault) -> bool,
    ) -> Result<Vec<Counterexample>, Doubt> {
        if self.proofs[goal].is_none() || !self.faults.iter().any(&is_wanted) {
            return Ok(Vec::new());
        }
        let Some((Some(own), rivals)) = &self.search.entries[goal].goal else {
            return Ok(Vec::new());
        };
        let question = Question { own: *own, rival: rivals.first().copied() };
        let (mut found, mut doubts, mut seen) = (Vec::new(), Vec::new(), HashSet::default());
        let mut parents = HashMap::from_iter([(goal, goal)]);
        let mut queue = VecDeque::from([goal]);
        while let Some(term) = queue.pop_front()
            && found.len() < limit
            && doubts.len() < MAX_FAILED_PLANS
        {
            for next in self.leads(term) {
                if let Entry::Vacant(vacant) = parents.entry(next) {
                    vacant.insert(term);
                    queue.push_back(next);
                }
            }
            let Some(fault) = self.search.entries[term].fault.as_ref().filter(|it| is_wanted(it))
            else {
                continue;
            };
            let mut route: Vec<usize> =
                std::iter::successors(Some(term), |&it| (it != goal).then(|| parents[&it]))
                    .collect();
            route.reverse();
            match self.confirm(question, &route, fault) {
                Ok(it) if seen.insert((it.pointer.clone(), it.cause.clone())) => found.push(it),
                Ok(_) => {}
                Err(reason) => doubts.push((reason, self.own_span(&route))),
            }
        }
        match doubts.into_iter().next().filter(|_| found.is_empty()) {
            Some(doubt) => self.by_sampling(question).map(|it| vec![it]).ok_or(doubt),
            None => Ok(found),
        }
    }

    /// The proved terms in which a further fault may lie.
    fn leads(&self, term: usize) -> Vec<usize> {
        let mut next = match &self.search.terms[term] {
            _ if self.search.entries[term].fault.is_some() => Vec::new(),
            Term::Or(options) => options.clone(),
            Term::And { parts, .. } => parts.last().map(|&(part, _)| part).into_iter().collect(),
        };
        next.retain(|&it| self.proofs[it].is_some());
        next
    }

    fn confirm(
        &self,
        question: Question,
        route: &[usize],
        fault: &Fault,
    ) -> Result<Counterexample, &'static str> {
        let plans = || route.iter().map(|&term| &self.search.entries[term].plan);
        let path: Pointer = plans()
            .filter_map(|it| if let Plan::Place(step) = it { Some(step.clone()) } else { None })
            .collect();
        for repeats_members in [false, true] {
            let mut witness = Witness::new(&self.search, &self.proofs, repeats_members);
            let text = witness.value(route[0], &route[1..]).ok_or(TOO_LARGE)?.to_string();
            if let Some(found) = self.judge(question, text, &path, fault) {
                return Ok(Counterexample { accepted_at: self.own_span(route), ..found });
            }
        }
        Err(plans()
            .find_map(|it| if let Plan::Doubtful(reason) = it { Some(*reason) } else { None })
            .unwrap_or(CUSTOM_CHECK))
    }

    /// Asks the engine. Of several errors, it takes the one that `path` and `fault` describe.
    fn judge(
        &self,
        question: Question,
        text: String,
        path: &Pointer,
        fault: &Fault,
    ) -> Option<Counterexample> {
        let [accepting, refusing] = &self.search.validators;
        accepting.with_root(question.own).is_valid(text.as_bytes()).then_some(())?;
        let mut found = Counterexample {
            text,
            pointer: Pointer::root(),
            cause: String::new(),
            refused_at: None,
            accepted_at: None,
        };
        let Some(rival) = question.rival else { return Some(found) };
        let report = refusing.with_root(rival).validate(found.text.as_bytes()).err()?;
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

    fn by_sampling(&self, question: Question) -> Option<Counterexample> {
        let text = self.search.sample(question.own, question.rival.as_slice())?;
        self.judge(question, text, &Pointer::root(), &Fault::Value)
    }

    /// Where the accepting schema has the innermost type of a route.
    fn own_span(&self, route: &[usize]) -> Option<Span> {
        let mut types =
            route.iter().rev().filter_map(|&term| self.search.entries[term].goal.as_ref()?.0);
        types.find_map(|id| self.search.accepting[id].span()).cloned()
    }
}
