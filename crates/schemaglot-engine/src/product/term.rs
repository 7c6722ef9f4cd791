//! Formulas over [`Atom`]s. Equal formulas are stored once, so comparing two compares numbers.

use foldhash::{HashMap, HashSet};
use schemaglot_value::with_stack;

use super::atom::Atom;

/// What it costs to keep one formula, in steps, besides its operands.
const STEPS_PER_FORM: usize = 32;

/// A formula in [`Terms`].
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Term(u32);

impl Term {
    pub(super) const FALSE: Self = Self(0);
    pub(super) const TRUE: Self = Self(1);

    pub(super) fn constant(truth: bool) -> Self {
        Self(truth.into())
    }
}

#[derive(Clone, PartialEq, Eq, Hash)]
enum Form {
    Constant,
    Atom(Atom),
    Not(Term),
    All(Vec<Term>),
    Any(Vec<Term>),
    ExactlyOne(Vec<Term>),
    /// The condition, and the formula for each outcome.
    If([Term; 3]),
}

impl Form {
    fn operands(&self) -> &[Term] {
        match self {
            Self::Constant | Self::Atom(_) => &[],
            Self::Not(inner) => std::slice::from_ref(inner),
            Self::All(operands) | Self::Any(operands) | Self::ExactlyOne(operands) => operands,
            Self::If(operands) => operands,
        }
    }
}

/// Every formula so far. Each is simplified as it is made, so no constant is ever an operand of a
/// list, and an operand that can no longer matter is dropped.
pub(super) struct Terms {
    forms: Vec<Form>,
    by_form: HashMap<Form, Term>,
    /// The work that has been done on them.
    pub(super) steps: usize,
}

impl Terms {
    pub(super) fn new() -> Self {
        Self { forms: vec![Form::Constant; 2], by_form: HashMap::default(), steps: 0 }
    }

    fn add(&mut self, form: Form) -> Term {
        if let Some(&known) = self.by_form.get(&form) {
            return known;
        }
        let term = Term(self.forms.len() as u32);
        self.steps += STEPS_PER_FORM + 2 * form.operands().len();
        self.forms.push(form.clone());
        self.by_form.insert(form, term);
        term
    }

    pub(super) fn atom(&mut self, atom: Atom) -> Term {
        self.add(Form::Atom(atom))
    }

    pub(super) fn not(&mut self, inner: Term) -> Term {
        match inner {
            Term::TRUE => Term::FALSE,
            Term::FALSE => Term::TRUE,
            _ => self.add(Form::Not(inner)),
        }
    }

    pub(super) fn all(&mut self, operands: Vec<Term>) -> Term {
        self.join(operands, Term::TRUE, Form::All)
    }

    pub(super) fn any(&mut self, operands: Vec<Term>) -> Term {
        self.join(operands, Term::FALSE, Form::Any)
    }

    /// The constant `neutral` changes nothing, and the other constant decides.
    fn join(
        &mut self,
        mut operands: Vec<Term>,
        neutral: Term,
        form: fn(Vec<Term>) -> Form,
    ) -> Term {
        let decisive = self.not(neutral);
        if operands.contains(&decisive) {
            return decisive;
        }
        operands.retain(|&operand| operand != neutral);
        match operands[..] {
            [] => neutral,
            [only] => only,
            _ => self.add(form(operands)),
        }
    }

    pub(super) fn exactly_one(&mut self, mut operands: Vec<Term>) -> Term {
        let true_count = operands.iter().filter(|&&operand| operand == Term::TRUE).count();
        operands.retain(|&operand| operand != Term::TRUE && operand != Term::FALSE);
        match (true_count, &operands[..]) {
            (0, []) | (2.., _) => Term::FALSE,
            (0, &[only]) => only,
            (0, _) => self.add(Form::ExactlyOne(operands)),
            (1, _) => {
                let another = self.any(operands);
                self.not(another)
            }
        }
    }

    pub(super) fn conditional(&mut self, [condition, then, otherwise]: [Term; 3]) -> Term {
        match condition {
            Term::TRUE => then,
            Term::FALSE => otherwise,
            _ if then == otherwise => then,
            _ => self.add(Form::If([condition, then, otherwise])),
        }
    }

    /// The atoms of some formulas, each once, from left to right.
    pub(super) fn atoms(&mut self, goals: &[Term]) -> Vec<Atom> {
        let (mut atoms, mut visited) = (Vec::new(), HashSet::default());
        let mut pending: Vec<Term> = goals.iter().rev().copied().collect();
        while let Some(term) = pending.pop() {
            self.steps += 1;
            if visited.insert(term) {
                match &self.forms[term.0 as usize] {
                    Form::Atom(atom) => atoms.push(atom.clone()),
                    form => pending.extend(form.operands().iter().rev()),
                }
            }
        }
        atoms
    }

    /// The same formulas, with each atom for which `replacement` has something replaced by that.
    pub(super) fn replace(
        &mut self,
        goals: &[Term],
        mut replacement: impl FnMut(&mut Self, &Atom) -> Option<Term>,
    ) -> Vec<Term> {
        let mut done = HashMap::default();
        goals.iter().map(|&goal| self.replace_in(goal, &mut replacement, &mut done)).collect()
    }

    fn replace_in(
        &mut self,
        term: Term,
        replacement: &mut dyn FnMut(&mut Self, &Atom) -> Option<Term>,
        done: &mut HashMap<Term, Term>,
    ) -> Term {
        self.steps += 1;
        if let Some(&replaced) = done.get(&term) {
            return replaced;
        }
        let form = self.forms[term.0 as usize].clone();
        let mut operands = Vec::new();
        for &operand in form.operands() {
            operands.push(with_stack(|| self.replace_in(operand, replacement, done)));
        }
        let replaced = match form {
            Form::Constant => term,
            Form::Atom(atom) => replacement(self, &atom).unwrap_or(term),
            Form::Not(_) => self.not(operands[0]),
            Form::All(_) => self.all(operands),
            Form::Any(_) => self.any(operands),
            Form::ExactlyOne(_) => self.exactly_one(operands),
            Form::If(_) => self.conditional([operands[0], operands[1], operands[2]]),
        };
        done.insert(term, replaced);
        replaced
    }
}
