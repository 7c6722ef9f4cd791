//! A matcher that follows ECMA-262 step by step, for the patterns that the linear engine cannot run.
//!
//! It is our own because the crates that have ECMA-262's rules for groups in repetitions have no
//! step limit, and those with a limit have Perl's rules.
//!
//! A pattern becomes a list of [`Step`]s, which a machine runs with a stack of the ways that it has
//! not tried yet. Without back-references, whether a way leads to a match depends only on the step and
//! the position, so the machine marks each such *junction* and never tries one twice.

mod machine;

use std::ops::Range;

use regex_syntax::hir::ClassUnicode;

use super::term::{Anchor, Repetition, Term};

#[derive(Clone, Copy, PartialEq, Eq)]
enum Direction {
    Forward,
    /// Inside a look-behind.
    Backward,
}

/// Steps go by their index, and so do registers. A group has three registers: where its text starts
/// and ends, and where it was entered. A loop has two: its count, and where its round began.
enum Step {
    Take(ClassUnicode, Direction),
    /// A greedy repetition of one class. It needs one entry on the stack, however much it takes.
    Run {
        class: ClassUnicode,
        min: u32,
        max: Option<u32>,
        direction: Direction,
        junction: Option<usize>,
    },
    Check(Anchor),
    /// Goes on, and to `otherwise` if that fails.
    Fork {
        otherwise: usize,
        junction: Option<usize>,
    },
    Jump(usize),
    EnterGroup(usize),
    LeaveGroup(usize),
    TakeAgain {
        groups: Vec<usize>,
        ignores_case: bool,
        direction: Direction,
    },
    /// Its own steps follow, and end with `Done`.
    Look {
        is_negative: bool,
        after: usize,
    },
    EnterLoop(usize),
    /// Chooses between the round that follows and the step `after`.
    Loop {
        counter: usize,
        min: u32,
        max: Option<u32>,
        is_greedy: bool,
        after: usize,
        junction: Option<usize>,
    },
    EnterRound {
        counter: usize,
        groups: Range<usize>,
    },
    LeaveRound {
        counter: usize,
        min: u32,
        head: usize,
    },
    Done,
}

const REGISTERS_PER_GROUP: usize = 3;

pub(super) struct Program {
    steps: Vec<Step>,
    registers: usize,
    junctions: usize,
    /// Only a back-reference reads what a group has taken.
    has_captures: bool,
    /// How many loops around the steps that are being added count their rounds.
    counted_loops: usize,
}

impl Program {
    pub(super) fn new(term: &Term, groups: usize) -> Self {
        let has_captures = term.has(&|term| matches!(term, Term::BackReference { .. }));
        let registers = if has_captures { REGISTERS_PER_GROUP * groups } else { 0 };
        let mut program =
            Self { steps: Vec::new(), registers, junctions: 0, has_captures, counted_loops: 0 };
        program.add(term, Direction::Forward);
        program.steps.push(Step::Done);
        program
    }

    /// Whether `text` has a match, unless finding out takes too many steps.
    pub(super) fn matches(&self, text: &str) -> Option<bool> {
        machine::search(self, text)
    }

    /// A new junction, unless more than the position decides what can follow here.
    fn junction(&mut self) -> Option<usize> {
        (!self.has_captures && self.counted_loops == 0).then(|| {
            self.junctions += 1;
            self.junctions - 1
        })
    }

    /// Holds the place of a step that must know where its part ends.
    fn reserve(&mut self) -> usize {
        self.steps.push(Step::Done);
        self.steps.len() - 1
    }

    fn add(&mut self, term: &Term, direction: Direction) {
        match term {
            Term::Class(class) => self.steps.push(Step::Take(class.clone(), direction)),
            Term::Anchor(anchor) => self.steps.push(Step::Check(*anchor)),
            Term::Concatenation(all) if direction == Direction::Forward => {
                all.iter().for_each(|part| self.add(part, direction))
            }
            Term::Concatenation(all) => all.iter().rev().for_each(|part| self.add(part, direction)),
            Term::Alternatives(all) => self.add_alternatives(all, direction),
            Term::Group(_, inner) if !self.has_captures => self.add(inner, direction),
            Term::Group(group, inner) => {
                self.steps.push(Step::EnterGroup(*group));
                self.add(inner, direction);
                self.steps.push(Step::LeaveGroup(*group));
            }
            Term::Repetition(repetition) => self.add_repetition(repetition, direction),
            &Term::LookAround { is_behind, is_negative, ref inner } => {
                // What follows a step in here ends at `Done`, whatever the loops outside have counted.
                let (look, outside) = (self.reserve(), std::mem::take(&mut self.counted_loops));
                self.add(inner, if is_behind { Direction::Backward } else { Direction::Forward });
                self.steps.push(Step::Done);
                self.counted_loops = outside;
                self.steps[look] = Step::Look { is_negative, after: self.steps.len() };
            }
            &Term::BackReference { ref groups, ignores_case } => {
                self.steps.push(Step::TakeAgain {
                    groups: groups.clone(),
                    ignores_case,
                    direction,
                });
            }
        }
    }

    fn add_alternatives(&mut self, all: &[Term], direction: Direction) {
        let Some((last, earlier)) = all.split_last() else { return };
        let mut exits = Vec::new();
        for alternative in earlier {
            let fork = self.reserve();
            // The later forks are reached through the first alone.
            let junction = if exits.is_empty() { self.junction() } else { None };
            self.add(alternative, direction);
            exits.push(self.reserve());
            self.steps[fork] = Step::Fork { otherwise: self.steps.len(), junction };
        }
        self.add(last, direction);
        for exit in exits {
            self.steps[exit] = Step::Jump(self.steps.len());
        }
    }

    fn add_repetition(&mut self, repetition: &Repetition, direction: Direction) {
        let &Repetition { ref inner, min, max, is_greedy, ref groups } = repetition;
        if let (Term::Class(class), true) = (inner, is_greedy) {
            let junction = self.junction();
            return self.steps.push(Step::Run {
                class: class.clone(),
                min,
                max,
                direction,
                junction,
            });
        }
        let counter = self.registers;
        self.registers += 2;
        // Within a round of `*`, `+` or `?`, the count makes no difference to what can follow.
        let is_counted = usize::from(min > 1 || max.is_some_and(|max| max > 1));
        self.steps.push(Step::EnterLoop(counter));
        self.counted_loops += is_counted;
        let (head, junction) = (self.reserve(), self.junction());
        let groups = if self.has_captures { groups.clone() } else { 0..0 };
        self.steps.push(Step::EnterRound { counter, groups });
        self.add(inner, direction);
        self.steps.push(Step::LeaveRound { counter, min, head });
        self.counted_loops -= is_counted;
        self.steps[head] =
            Step::Loop { counter, min, max, is_greedy, after: self.steps.len(), junction };
    }
}
