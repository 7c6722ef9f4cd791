//! Trees of tests. Each test settles an atom, until every goal is a constant.

use std::sync::OnceLock;

use foldhash::HashSet;
use schemaglot_value::Kind;

use super::Builder;
use crate::product::EarlyEnd;
use crate::product::atom::Atom;
use crate::product::lower::{Lowering, Role};
use crate::product::tables::{Branch, Fork, ForkId, Question, Test};
use crate::product::term::Term;
use crate::program::Names;

/// A number meets its tests in turn. The walk looks a tag up, which is faster where there are more.
const MAX_NUMBER_TESTS: usize = 16;

impl Builder<'_> {
    /// The root of the tree for the scalars of one kind.
    pub(in crate::product) fn scalar(
        &mut self,
        question: &Question,
        kind: Kind,
    ) -> Result<Branch, EarlyEnd> {
        let mut lowering = Lowering::new(self.program, &mut self.known.terms, kind);
        let goals = lowering.each(&question.asked.slots, Role::Goal)?;
        if kind == Kind::Number && self.known.terms.atoms(&goals).len() > MAX_NUMBER_TESTS {
            return Err(EarlyEnd::Unsupported);
        }
        Ok(self.branch(goals))
    }

    /// What follows one outcome of a test.
    pub(in crate::product) fn after(&mut self, fork: &Fork, outcome: usize) -> Branch {
        let goals = self.known.terms.replace(&fork.goals, |_, atom| match &fork.test {
            Test::Listed(names) => {
                let Atom::String(rule) = atom else { return None };
                let list = rule.as_listed()?;
                Some(Term::constant(names.get(outcome).is_some_and(|text| list.contains(text))))
            }
            _ => (*atom == fork.atom).then(|| Term::constant(outcome == 1)),
        });
        self.branch(goals)
    }

    /// The answer of some goals, or else the next test.
    pub(super) fn branch(&mut self, goals: Vec<Term>) -> Branch {
        let atoms = self.known.terms.atoms(&goals);
        let Some(first) = atoms.first() else { return Branch::Answer(self.answer(&goals)) };
        let test = match (listed_strings(&atoms), first) {
            (Some(names), _) => Test::Listed(names),
            (_, Atom::True) => Test::True,
            (_, Atom::Number(rule)) => Test::Number(rule.0.clone()),
            (_, Atom::String(rule)) => Test::String(rule.0.clone()),
            (_, &Atom::HasBits(bits)) => Test::HasBits(bits),
            (_, &Atom::Count { min, max }) => Test::Count { min, max },
            _ => unreachable!("the other atoms are settled by the end of their container"),
        };
        let outcomes = if let Test::Listed(names) = &test { names.len() + 1 } else { 2 };
        let names_bytes = if let Test::Listed(names) = &test { names.bytes() } else { 0 };
        self.pay_for(
            size_of::<Fork>()
                + size_of_val(&*goals)
                + outcomes * size_of::<OnceLock<Branch>>()
                + names_bytes,
        );
        let branches = (0..outcomes).map(|_| OnceLock::new()).collect();
        let fork = Fork { test, branches, atom: first.clone(), goals: goals.into() };
        Branch::Fork(self.product.forks.push(fork) as ForkId)
    }
}

/// The strings of all the lists among `atoms`, if there is a list and it may be asked out of turn.
fn listed_strings(atoms: &[Atom]) -> Option<Names> {
    let mut lists = Vec::new();
    for atom in atoms {
        match atom {
            Atom::String(rule) if rule.may_give_up() => return None,
            Atom::String(rule) => lists.extend(rule.as_listed()),
            _ => {}
        }
    }
    let mut seen = HashSet::default();
    let strings = lists.iter().flat_map(|list| list.iter()).filter(|&text| seen.insert(text));
    (!lists.is_empty()).then(|| Names::new(strings))
}
