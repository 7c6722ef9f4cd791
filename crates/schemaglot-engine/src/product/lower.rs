//! The check of a rule for one kind of value, as a formula.

use std::sync::Arc;

use foldhash::HashMap;
use schemaglot_ir::NodeId;
use schemaglot_value::{Kind, with_stack};

use super::EarlyEnd;
use super::atom::Atom;
use super::tables::Watch;
use super::term::{Term, Terms};
use crate::program::{ArrayRule, Check, Logic, ObjectRule, Presence, Program, Slot};

/// Makes the formulas of one question.
pub(super) struct Lowering<'a> {
    program: &'a Program,
    terms: &'a mut Terms,
    kind: Kind,
    done: HashMap<(Slot, Role), Term>,
    /// What must be watched in a container, for the formulas so far to mean what the rules do.
    pub(super) focus: Watch,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Role {
    Goal,
    /// The `if` of a conditional, or a part of it.
    Condition,
}

impl<'a> Lowering<'a> {
    pub(super) fn new(program: &'a Program, terms: &'a mut Terms, kind: Kind) -> Self {
        let done = HashMap::default();
        Self { program, terms, kind, done, focus: Watch::Syntax }
    }

    pub(super) fn each(&mut self, slots: &[Slot], role: Role) -> Result<Vec<Term>, EarlyEnd> {
        slots.iter().map(|&slot| self.slot(slot, role)).collect()
    }

    fn slot(&mut self, slot: Slot, role: Role) -> Result<Term, EarlyEnd> {
        self.terms.steps += 1;
        if let Some(&term) = self.done.get(&(slot, role)) {
            return Ok(term);
        }
        let term = with_stack(|| self.check(self.program.rule(slot).check(self.kind), role))?;
        self.done.insert((slot, role), term);
        Ok(term)
    }

    fn check(&mut self, check: &Check, role: Role) -> Result<Term, EarlyEnd> {
        // Where the walk tries one rule after another, it may refuse a repeated key.
        if matches!(check, Check::Choice(..) | Check::Tagged(_) | Check::Logic(..)) {
            self.focus = self.focus.max(Watch::Keys);
        }
        Ok(match check {
            Check::Reject => Term::FALSE,
            Check::Accept => Term::TRUE,
            Check::Truth(_, wanted) => {
                let is_true = self.terms.atom(Atom::True);
                if *wanted { is_true } else { self.terms.not(is_true) }
            }
            Check::Number(_, rule) => self.terms.atom(Atom::Number(rule.into())),
            Check::String(_, rule) => self.terms.atom(Atom::String(rule.into())),
            Check::Array(rule) => self.array(rule),
            Check::Object(rule) => self.object(rule, role),
            Check::Choice(node, slots) => self.choice(*node, slots, role, Terms::any)?,
            Check::Tagged(rule) => self.choice(rule.node, &rule.alternatives, role, Terms::any)?,
            Check::Logic(node, logic) => self.logic(*node, logic, role)?,
            Check::Refined(..) => return Err(EarlyEnd::Unsupported),
        })
    }

    fn choice(
        &mut self,
        node: NodeId,
        alternatives: &[Slot],
        role: Role,
        join: fn(&mut Terms, Vec<Term>) -> Term,
    ) -> Result<Term, EarlyEnd> {
        // A long choice among constants must not cost more as it grows, so it needs a table.
        match (self.program.constants.get(&(node, self.kind)), self.kind) {
            (Some(_), Kind::Number) => {
                self.terms.steps += alternatives.len();
                let rule = self.program.listed_numbers(node).ok_or(EarlyEnd::Unsupported)?;
                Ok(self.terms.atom(Atom::Number((&Arc::new(rule)).into())))
            }
            (Some(_), Kind::Array | Kind::Object) => Err(EarlyEnd::Unsupported),
            _ => {
                self.refuse_costly_patterns(alternatives)?;
                let operands = self.each(alternatives, role)?;
                Ok(join(self.terms, operands))
            }
        }
    }

    fn logic(&mut self, node: NodeId, logic: &Logic, role: Role) -> Result<Term, EarlyEnd> {
        Ok(match *logic {
            Logic::All(ref slots, _) => {
                let operands = self.each(slots, role)?;
                self.terms.all(operands)
            }
            Logic::ExactlyOne(ref slots) => self.choice(node, slots, role, Terms::exactly_one)?,
            Logic::Not(slot) => {
                self.refuse_costly_patterns(&[slot])?;
                let inner = self.slot(slot, role)?;
                self.terms.not(inner)
            }
            Logic::If([condition, then, otherwise]) => {
                self.refuse_costly_patterns(&[condition])?;
                let condition = self.slot(condition, Role::Condition)?;
                let (then, otherwise) = (self.slot(then, role)?, self.slot(otherwise, role)?);
                self.terms.conditional([condition, then, otherwise])
            }
            Logic::Elements { parts, is_distinct, ref contains } => {
                let mut operands = vec![self.slot(parts, role)?];
                if is_distinct {
                    self.focus = Watch::Values;
                    operands.push(self.terms.atom(Atom::Distinct));
                }
                for &(slot, ref rule) in contains {
                    self.refuse_costly_patterns(&[slot])?;
                    let (min, max) = (rule.min_count(), rule.max_count().unwrap_or(u64::MAX));
                    operands.push(self.terms.atom(Atom::Contains { slot, min, max }));
                }
                self.terms.all(operands)
            }
            Logic::Keys { parts, names, min, max } => {
                let mut operands = vec![self.slot(parts, role)?, self.count(min, max)];
                if !self.program.has_no_checks(names) {
                    operands.push(self.terms.atom(Atom::Keys(names)));
                }
                self.terms.all(operands)
            }
            Logic::Listed(_) | Logic::Leftovers(..) => return Err(EarlyEnd::Unsupported),
        })
    }

    /// A valid container need not fit these rules, so a pass may drop them half read. The walk would
    /// read on, and must stop if a pattern then gives up. A string meets its tests in the walk's order.
    fn refuse_costly_patterns(&self, slots: &[Slot]) -> Result<(), EarlyEnd> {
        let is_costly = |&slot: &Slot| self.program.rule(slot).reaches.costly_patterns;
        if matches!(self.kind, Kind::Array | Kind::Object) && slots.iter().any(is_costly) {
            return Err(EarlyEnd::Unsupported);
        }
        Ok(())
    }

    fn count(&mut self, min: u64, max: u64) -> Term {
        if (min, max) == (0, u64::MAX) {
            return Term::TRUE;
        }
        self.terms.atom(Atom::Count { min, max })
    }

    fn array(&mut self, rule: &Arc<ArrayRule>) -> Term {
        let mut operands = vec![self.count(rule.min, rule.max)];
        if !rule.first.is_empty() || !self.program.has_no_checks(rule.rest) {
            operands.push(self.terms.atom(Atom::Elements(rule.into(), 0)));
        }
        self.terms.all(operands)
    }

    fn object(&mut self, rule: &Arc<ObjectRule>, role: Role) -> Term {
        let settles_early = role == Role::Condition && rule.is_small_and_open;
        let (mut operands, mut required) = (Vec::new(), Vec::new());
        for field in &rule.fields {
            let (key, slot, is_required) = (field.name.clone(), field.slot, rule.requires(field));
            if settles_early && !self.program.has_no_checks(slot) {
                operands.push(self.terms.atom(Atom::Member { key, slot, is_required }));
            } else if is_required {
                required.push(key);
            }
        }
        self.terms.steps += rule.fields.len();
        if !settles_early && !rule.is_free {
            operands.push(self.terms.atom(Atom::Members(rule.into())));
        }
        if !required.is_empty() {
            operands.push(self.terms.atom(Atom::HasKeys(required.into())));
        }
        if rule.is_union {
            operands.push(self.count(1, 1));
        }
        for (_, condition) in &rule.conditions {
            operands.push(self.presence(condition));
        }
        self.terms.all(operands)
    }

    fn presence(&mut self, presence: &Presence) -> Term {
        let mut each = |all: &[Presence]| -> Vec<Term> {
            all.iter().map(|operand| with_stack(|| self.presence(operand))).collect()
        };
        match presence {
            Presence::Has(key, _) => self.terms.atom(Atom::HasKeys([key.clone()].into())),
            Presence::Not(inner) => {
                let operands = each(std::slice::from_ref(inner));
                self.terms.not(operands[0])
            }
            Presence::All(all) => {
                let operands = each(all);
                self.terms.all(operands)
            }
            Presence::Any(all) => {
                let operands = each(all);
                self.terms.any(operands)
            }
            Presence::ExactlyOne(all) => {
                let operands = each(all);
                self.terms.exactly_one(operands)
            }
            Presence::If(all) => {
                let operands = each(&all[..]);
                self.terms.conditional([operands[0], operands[1], operands[2]])
            }
        }
    }
}
