//! The states of arrays and objects, and what a part or the end does to their goals.

use std::sync::OnceLock;

use foldhash::{HashMap, HashSet};
use schemaglot_ir::Pattern;
use schemaglot_value::Kind;

use super::Builder;
use crate::product::EarlyEnd;
use crate::product::atom::Atom;
use crate::product::lower::{Lowering, Role};
use crate::product::memo::Memo;
use crate::product::tables::{
    Answer, Asked, Branch, Container, Edge, KeyTest, Move, Place, Question, State, StateId, Watch,
};
use crate::product::term::{Term, Terms};
use crate::program::{Names, ObjectRule, PlainValues, Program, Slot};

/// All that is known of a key.
struct Key<'a> {
    /// It has none if no rule names it.
    name: Option<&'a str>,
    tests: &'a [KeyTest],
    /// A bit for each of the tests that it has passed.
    passed: u64,
}

impl Key<'_> {
    fn passes(&self, is_the_test: impl Fn(&KeyTest) -> bool) -> bool {
        self.tests.iter().position(is_the_test).is_some_and(|place| self.passed >> place & 1 == 1)
    }

    /// The rules for its value, unless `rule` has no place for it.
    fn slots_in(&self, rule: &ObjectRule) -> Option<Vec<Slot>> {
        if let Some(field) = self.name.and_then(|name| rule.by_name(name.as_bytes()).first()) {
            return Some(vec![field.slot]);
        }
        let has_prefix = rule.key_prefix.is_empty()
            || self.passes(|test| matches!(test, KeyTest::Prefix(own) if *own == rule.key_prefix));
        let applying =
            rule.key_rules.iter().filter(|(it, _)| self.passes(|test| is_test_of(test, it)));
        let slots = Vec::from_iter(applying.map(|(_, slot)| *slot));
        if slots.is_empty() { Some(vec![rule.others.filter(|_| has_prefix)?]) } else { Some(slots) }
    }
}

fn is_test_of(test: &KeyTest, pattern: &Pattern) -> bool {
    matches!(test, KeyTest::Pattern(own) if std::ptr::addr_eq(own.matcher(), pattern.matcher()))
}

impl Builder<'_> {
    pub(in crate::product) fn container(
        &mut self,
        question: &Question,
        kind: Kind,
    ) -> Result<Container, EarlyEnd> {
        let mut lowering = Lowering::new(self.program, &mut self.known.terms, kind);
        let goals = lowering.each(&question.asked.slots, Role::Goal)?;
        let focus = lowering.focus.max(question.asked.focus);

        let atoms = self.known.terms.atoms(&goals);
        let (mut names, mut places) = (Vec::new(), HashMap::default());
        let mut add = |name| {
            places.entry(name).or_insert_with(|| {
                names.push(name);
                names.len() - 1
            });
            names.len()
        };
        let mut keys_with_bits = 0;
        for atom in &atoms {
            if let Atom::HasKeys(keys) = atom {
                keys.iter().for_each(|key| keys_with_bits = add(&**key));
            }
        }
        if keys_with_bits > u64::BITS as usize {
            return Err(EarlyEnd::Unsupported);
        }
        for atom in &atoms {
            match atom {
                Atom::Members(rule) => rule.fields.iter().for_each(|field| _ = add(&field.name)),
                Atom::Member { key, .. } => _ = add(key),
                _ => {}
            }
        }
        let goals = self.known.terms.replace(&goals, |terms, atom| {
            let Atom::HasKeys(keys) = atom else { return None };
            let bits = keys.iter().fold(0, |bits, key| bits | 1 << places[&**key]);
            Some(terms.atom(Atom::HasBits(bits)))
        });
        let start = self.state(goals.into(), names.len())?;
        let (keys, compares_elements) = (Names::new(names), atoms.contains(&Atom::Distinct));
        self.pay_for(keys.bytes());
        Ok(Container { kind, focus, compares_elements, keys, keys_with_bits, start })
    }

    fn state(&mut self, goals: Box<[Term]>, key_count: usize) -> Result<State, EarlyEnd> {
        let atoms = self.known.terms.atoms(&goals);
        let key_tests = self.key_tests(&atoms)?;

        let (mut wanted_bits, mut least, mut most) = (0, 0, u64::MAX);
        let usual = self.known.terms.replace(&goals, |_, atom| {
            match *atom {
                Atom::HasBits(bits) => wanted_bits |= bits,
                Atom::Count { min, max } => (least, most) = (least.max(min), most.min(max)),
                _ => return at_the_end(atom),
            }
            Some(Term::TRUE)
        });
        let edges: Box<[OnceLock<Edge>]> = (0..=key_count).map(|_| OnceLock::new()).collect();
        self.pay_for(size_of::<State>() + size_of_val(&*edges) + 2 * size_of_val(&*goals));
        Ok(State {
            goals,
            edges,
            key_tests: key_tests.into(),
            edges_by_tests: Memo::default(),
            wanted_bits,
            min: least,
            max: most,
            usual_answer: self.answer(&usual),
            end: OnceLock::new(),
        })
    }

    /// What some atoms need to know of a key, besides its name.
    fn key_tests(&mut self, atoms: &[Atom]) -> Result<Vec<KeyTest>, EarlyEnd> {
        let mut tests = Vec::new();
        let mut add = |test| {
            let is_known = |pattern| tests.iter().any(|known| is_test_of(known, pattern));
            if !matches!(&test, KeyTest::Pattern(pattern) if is_known(pattern)) {
                tests.push(test);
            }
            if tests.len() <= u64::BITS as usize { Ok(()) } else { Err(EarlyEnd::Unsupported) }
        };
        for atom in atoms {
            match atom {
                Atom::Members(rule) => {
                    if !rule.key_prefix.is_empty() {
                        add(KeyTest::Prefix(rule.key_prefix.clone()))?;
                    }
                    for (pattern, _) in &rule.key_rules {
                        add(KeyTest::Pattern(pattern.clone()))?;
                    }
                }
                &Atom::Keys(slot) => {
                    let asked =
                        Asked { slots: [slot].into(), focus: Watch::Syntax, is_vital: false };
                    add(KeyTest::Fits(slot, self.question(asked)))?;
                }
                _ => {}
            }
        }
        Ok(tests)
    }

    /// The edge with this index in a state. Its key has `passed` these of the state's tests.
    pub(in crate::product) fn edge(&mut self, place: Place<'_>, index: usize, passed: u64) -> Edge {
        let Place { question, container, state } = place;
        let key = Key { name: container.keys.get(index), tests: &state.key_tests, passed };
        let (program, terms) = (self.program, &mut self.known.terms);
        let goals =
            terms.replace(&state.goals, |terms, atom| at_a_part(program, terms, atom, &key));

        let mut slots = Vec::new();
        for atom in terms.atoms(&goals) {
            if let Atom::PartFits(slot) = atom {
                slots.push(slot);
            }
        }
        let is_vital = question.asked.is_vital && is_hopeless(&settled(terms, &goals, |_| false));
        let usually_stays = settled(terms, &goals, |_| true) == *state.goals
            && !(question.asked.is_vital && is_hopeless(&state.goals));
        self.pay_for(Memo::<Edge>::ENTRY_BYTES + size_of_val(&*goals));
        Edge {
            plain: slots.iter().fold(PlainValues::ALL, |all, slot| all.common(slot.plain)),
            usually_stays,
            question: self.question(Asked {
                slots: slots.into(),
                focus: container.focus,
                is_vital,
            }),
            bit: if index < container.keys_with_bits { 1 << index } else { 0 },
            goals: goals.into(),
            moves: Memo::default(),
        }
    }

    /// Where an answer about a part leads.
    pub(in crate::product) fn next_move(
        &mut self,
        place: Place<'_>,
        edge: &Edge,
        answer: Answer,
    ) -> Result<Move, EarlyEnd> {
        let asked = &self.product.questions[edge.question as usize].asked;
        let places = &self.known.answers[answer.0];
        let fitting: HashSet<Slot> = places.iter().map(|&place| asked.slots[place]).collect();
        let fits = |slot| answer == Answer::ALL || fitting.contains(&slot);
        let goals: Box<[Term]> = settled(&mut self.known.terms, &edge.goals, fits).into();
        self.pay_for(Memo::<Move>::ENTRY_BYTES);

        if place.question.asked.is_vital && is_hopeless(&goals) {
            return Ok(Move::Fail);
        } else if goals == place.state.goals {
            return Ok(Move::Stay);
        }
        let key = (place.question.id, place.container.kind, goals.clone());
        if let Some(&id) = self.known.states.get(&key) {
            return Ok(Move::To(id));
        }
        let state = self.state(goals, place.container.keys.len())?;
        let id = self.product.states.push(state) as StateId;
        self.known.states.insert(key, id);
        Ok(Move::To(id))
    }

    /// The tests for a container that ends in this state.
    pub(in crate::product) fn end(&mut self, state: &State) -> Branch {
        let goals = self.known.terms.replace(&state.goals, |_, atom| at_the_end(atom));
        self.branch(goals)
    }
}

fn is_hopeless(goals: &[Term]) -> bool {
    goals.iter().all(|&goal| goal == Term::FALSE)
}

/// The goals of an edge, once it is known which rules its part fits.
fn settled(terms: &mut Terms, goals: &[Term], fits: impl Fn(Slot) -> bool) -> Vec<Term> {
    terms.replace(goals, |_, atom| match *atom {
        Atom::PartFits(slot) => Some(Term::constant(fits(slot))),
        _ => None,
    })
}

/// What an atom says of the next part and of those after it, unless that is all the same to it.
fn at_a_part(program: &Program, terms: &mut Terms, atom: &Atom, key: &Key<'_>) -> Option<Term> {
    let part_fits = |terms: &mut Terms, slot| match program.has_no_checks(slot) {
        true => Term::TRUE,
        false => terms.atom(Atom::PartFits(slot)),
    };
    Some(match *atom {
        Atom::Members(ref rule) => {
            let Some(slots) = key.slots_in(rule) else { return Some(Term::FALSE) };
            let mut operands = vec![terms.atom(atom.clone())];
            operands.extend(slots.into_iter().map(|slot| part_fits(terms, slot)));
            terms.all(operands)
        }
        Atom::Member { key: ref own, slot, .. } if key.name == Some(own) => part_fits(terms, slot),
        Atom::Keys(slot)
            if !key.passes(|test| matches!(*test, KeyTest::Fits(own, _) if own == slot)) =>
        {
            Term::FALSE
        }
        Atom::Elements(ref rule, index) => {
            let later = terms.atom(Atom::Elements(rule.clone(), rule.first.len().min(index + 1)));
            let operands = vec![later, part_fits(terms, *rule.slot(index))];
            terms.all(operands)
        }
        Atom::Contains { slot, min, max } => {
            let with_one_more = match (min.saturating_sub(1), max) {
                (_, 0) => Term::FALSE,
                (0, u64::MAX) => Term::TRUE,
                (min, u64::MAX) => terms.atom(Atom::Contains { slot, min, max }),
                (min, max) => terms.atom(Atom::Contains { slot, min, max: max - 1 }),
            };
            let operands = [part_fits(terms, slot), with_one_more, terms.atom(atom.clone())];
            terms.conditional(operands)
        }
        _ => return None,
    })
}

/// Whether an atom holds where no part is left, unless that takes a test.
fn at_the_end(atom: &Atom) -> Option<Term> {
    match *atom {
        Atom::Members(_) | Atom::Keys(_) | Atom::Elements(..) | Atom::Distinct => Some(Term::TRUE),
        Atom::Member { is_required, .. } => Some(Term::constant(!is_required)),
        Atom::Contains { min, .. } => Some(Term::constant(min == 0)),
        _ => None,
    }
}
