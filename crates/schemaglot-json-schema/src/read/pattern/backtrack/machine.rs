//! Running a [`Program`] on a text.

use regex_syntax::hir::ClassUnicode;

use super::super::classes::{LINE_ENDS, are_alike_but_for_case, contains};
use super::super::term::Anchor;
use super::{Direction, Program, REGISTERS_PER_GROUP, Step};

/// The step limit is this many, and some more for each byte of the text.
const FREE_STEPS: usize = 20_000_000;
const STEPS_PER_BYTE: usize = 32;
const MAX_STACK: usize = 1 << 22;
/// Most searches end before marking junctions could pay for its memory. Tests have short
/// texts, so a debug build starts early.
const STEPS_BEFORE_MARKING: usize = if cfg!(debug_assertions) { 8 } else { 500 };
const MAX_MARKS: usize = 1 << 30;
const UNSET: usize = usize::MAX;

/// An entry on the stack.
#[derive(Clone, Copy)]
enum Pending {
    Way {
        step: usize,
        at: usize,
    },
    /// The run at `step` has taken the text up to `at`, and may give it back as far as `least`.
    Shorter {
        step: usize,
        at: usize,
        least: usize,
    },
    Restore {
        register: usize,
        value: usize,
    },
}

/// What comes of one step.
enum Next {
    Go { step: usize, at: usize },
    Fail,
    Match,
}

struct Machine<'a> {
    program: &'a Program,
    text: &'a str,
    registers: Vec<usize>,
    stack: Vec<Pending>,
    steps: usize,
    /// One bit for each junction at each position, once marking has begun.
    marks: Vec<u64>,
    /// The marks of the look-arounds that are running. They stand only if the look-around fails.
    fresh_marks: Vec<usize>,
    /// How many look-arounds are running.
    open_look_arounds: usize,
}

/// It gives `None` at the step limit, as every function here does that gives an `Option<bool>`.
pub(super) fn search(program: &Program, text: &str) -> Option<bool> {
    let (registers, (stack, marks, fresh_marks)) =
        (vec![UNSET; program.registers], Default::default());
    let mut machine = Machine {
        program,
        text,
        registers,
        stack,
        steps: 0,
        marks,
        fresh_marks,
        open_look_arounds: 0,
    };
    let last_start =
        if matches!(program.steps[0], Step::Check(Anchor::Start)) { 0 } else { text.len() };
    for start in (0..=last_start).filter(|&at| text.is_char_boundary(at)) {
        if machine.run(0, start)? {
            return Some(true);
        }
    }
    Some(false)
}

impl Machine<'_> {
    /// Whether the steps from `step` on match at `at`. If they do, their entries stay on the stack.
    fn run(&mut self, step: usize, at: usize) -> Option<bool> {
        let limit = self.text.len().saturating_mul(STEPS_PER_BYTE).saturating_add(FREE_STEPS);
        let (floor, mut next) = (self.stack.len(), Next::Go { step, at });
        loop {
            self.steps += 1;
            if self.steps > limit || self.stack.len() > MAX_STACK {
                return None;
            }
            next = match next {
                Next::Go { step, at } => self.step(step, at)?,
                Next::Fail if self.stack.len() > floor => self.go_back(),
                Next::Fail => return Some(false),
                Next::Match => return Some(true),
            };
        }
    }

    fn go_back(&mut self) -> Next {
        match self.stack.pop() {
            Some(Pending::Way { step, at }) => return Next::Go { step, at },
            Some(Pending::Shorter { step, at, least }) => {
                let at = if least < at {
                    self.text.floor_char_boundary(at - 1)
                } else {
                    self.text.ceil_char_boundary(at + 1)
                };
                return self.end_run(step, at, least);
            }
            Some(Pending::Restore { register, value }) => self.registers[register] = value,
            None => {}
        }
        Next::Fail
    }

    fn step(&mut self, step: usize, at: usize) -> Option<Next> {
        let go_on = |at: Option<usize>| at.map_or(Next::Fail, |at| Next::Go { step: step + 1, at });
        match self.program.steps[step] {
            Step::Take(ref class, direction) => {
                return Some(go_on(self.take(class, at, direction)));
            }
            Step::Run { ref class, min, max, direction, junction } => {
                let taken = self.take_run(class, (min, max), (at, direction), junction);
                return Some(
                    taken.map_or(Next::Fail, |(least, most)| self.end_run(step, most, least)),
                );
            }
            Step::Check(anchor) => return Some(go_on(self.holds(anchor, at).then_some(at))),
            Step::Fork { junction, .. } if self.has_passed(junction, at) => {
                return Some(Next::Fail);
            }
            Step::Fork { otherwise, .. } => self.stack.push(Pending::Way { step: otherwise, at }),
            Step::Jump(step) => return Some(Next::Go { step, at }),
            Step::EnterGroup(group) => self.set(REGISTERS_PER_GROUP * group + 2, at),
            Step::LeaveGroup(group) => {
                let (first, entered) =
                    (REGISTERS_PER_GROUP * group, self.registers[REGISTERS_PER_GROUP * group + 2]);
                self.set(first, entered.min(at));
                self.set(first + 1, entered.max(at));
            }
            Step::TakeAgain { ref groups, ignores_case, direction } => {
                return Some(go_on(self.take_again(groups, ignores_case, at, direction)));
            }
            Step::Look { is_negative, after } => {
                let holds = self.look(step + 1, at)? != is_negative;
                return Some(if holds { Next::Go { step: after, at } } else { Next::Fail });
            }
            Step::EnterLoop(counter) => self.set(counter, 0),
            Step::Loop { counter, min, max, is_greedy, after, junction } => {
                let count = self.registers[counter];
                if max.is_some_and(|max| count >= max as usize) {
                    return Some(Next::Go { step: after, at });
                } else if count >= min as usize {
                    if self.has_passed(junction, at) {
                        return Some(Next::Fail);
                    }
                    let (first, second) =
                        if is_greedy { (step + 1, after) } else { (after, step + 1) };
                    self.stack.push(Pending::Way { step: second, at });
                    return Some(Next::Go { step: first, at });
                }
            }
            Step::EnterRound { counter, ref groups } => {
                self.set(counter + 1, at);
                self.steps += groups.len();
                groups.clone().for_each(|group| self.set(REGISTERS_PER_GROUP * group, UNSET));
            }
            Step::LeaveRound { counter, min, head } => {
                let count = self.registers[counter];
                // A round that is not needed must take some text.
                if count >= min as usize && self.registers[counter + 1] == at {
                    return Some(Next::Fail);
                }
                self.set(counter, count + 1);
                return Some(Next::Go { step: head, at });
            }
            Step::Done => return Some(Next::Match),
        }
        Some(go_on(Some(at)))
    }

    fn set(&mut self, register: usize, value: usize) {
        let earlier = std::mem::replace(&mut self.registers[register], value);
        if earlier != value {
            self.stack.push(Pending::Restore { register, value: earlier });
        }
    }

    /// The character next to `at`, and the position on its other side.
    fn beside(&self, at: usize, direction: Direction) -> Option<(char, usize)> {
        match direction {
            Direction::Forward => {
                let next = self.text[at..].chars().next()?;
                Some((next, at + next.len_utf8()))
            }
            Direction::Backward => {
                let previous = self.text[..at].chars().next_back()?;
                Some((previous, at - previous.len_utf8()))
            }
        }
    }

    fn take(&self, class: &ClassUnicode, at: usize, direction: Direction) -> Option<usize> {
        let (character, past) = self.beside(at, direction)?;
        contains(class, character).then_some(past)
    }

    /// The nearest and the furthest position at which a run may end and that has not been tried.
    fn take_run(
        &mut self,
        class: &ClassUnicode,
        (min, max): (u32, Option<u32>),
        (mut at, direction): (usize, Direction),
        junction: Option<usize>,
    ) -> Option<(usize, usize)> {
        for _ in 0..min {
            self.steps += 1;
            at = self.take(class, at, direction)?;
        }
        let least = (!self.has_passed(junction, at)).then_some(at)?;
        // Without a bound, an earlier run that came by here has tried all that this one could.
        let along_the_way = junction.filter(|_| max.is_none());
        let mut rounds_left = max.map_or(usize::MAX, |max| (max - min) as usize);
        while rounds_left > 0
            && let Some(past) = self.take(class, at, direction)
            && !self.has_passed(along_the_way, past)
        {
            (at, rounds_left, self.steps) = (past, rounds_left - 1, self.steps + 1);
        }
        Some((least, at))
    }

    fn end_run(&mut self, step: usize, at: usize, least: usize) -> Next {
        if at != least {
            self.stack.push(Pending::Shorter { step, at, least });
        }
        Next::Go { step: step + 1, at }
    }

    /// A group that has taken no part counts as empty.
    fn take_again(
        &mut self,
        groups: &[usize],
        ignores_case: bool,
        mut at: usize,
        direction: Direction,
    ) -> Option<usize> {
        let mut registers =
            groups.iter().map(|group| &self.registers[REGISTERS_PER_GROUP * group..]);
        let mut taken = registers
            .find(|ends| ends[0] != UNSET)
            .map_or("", |ends| &self.text[ends[0]..ends[1]])
            .chars();
        self.steps += groups.len();
        while let Some(wanted) =
            if direction == Direction::Forward { taken.next() } else { taken.next_back() }
        {
            self.steps += 1;
            let (found, past) = self.beside(at, direction)?;
            at = (found == wanted || ignores_case && are_alike_but_for_case(found, wanted))
                .then_some(past)?;
        }
        Some(at)
    }

    fn holds(&self, anchor: Anchor, at: usize) -> bool {
        let [before, after] = [Direction::Backward, Direction::Forward]
            .map(|side| self.beside(at, side).map(|(character, _)| character));
        match anchor {
            Anchor::Start => before.is_none(),
            Anchor::End => after.is_none(),
            Anchor::LineStart => before.is_none_or(|character| LINE_ENDS.contains(&character)),
            Anchor::LineEnd => after.is_none_or(|character| LINE_ENDS.contains(&character)),
            Anchor::WordBoundary { is_negative, ignores_case } => {
                let is_word = |character: char| {
                    character.is_ascii_alphanumeric()
                        || character == '_'
                        || ignores_case && matches!(character, '\u{17F}' | '\u{212A}')
                };
                (before.is_some_and(is_word) != after.is_some_and(is_word)) != is_negative
            }
        }
    }

    /// Runs a look-around. Once it has matched, its groups keep their text and no other way is tried.
    fn look(&mut self, step: usize, at: usize) -> Option<bool> {
        let (floor, first_mark) = (self.stack.len(), self.fresh_marks.len());
        self.open_look_arounds += 1;
        let has_matched = self.run(step, at)?;
        self.open_look_arounds -= 1;
        let has_captures = self.program.has_captures;
        let is_dropped =
            |pending: &mut Pending| !has_captures || !matches!(pending, Pending::Restore { .. });
        self.stack.extract_if(floor.., is_dropped).for_each(drop);
        for mark in self.fresh_marks.drain(first_mark..).filter(|_| has_matched) {
            self.marks[mark / 64] &= !(1 << (mark % 64));
        }
        Some(has_matched)
    }

    /// Marks a junction at a position, and tells whether it was marked already.
    fn has_passed(&mut self, junction: Option<usize>, at: usize) -> bool {
        let Some(junction) = junction.filter(|_| self.steps > STEPS_BEFORE_MARKING) else {
            return false;
        };
        let count = self.program.junctions.saturating_mul(self.text.len() + 1);
        if count > MAX_MARKS || self.fresh_marks.len() == MAX_STACK {
            return false;
        } else if self.marks.is_empty() {
            self.marks = vec![0; count.div_ceil(64)];
        }
        let mark = at * self.program.junctions + junction;
        let (word, bit) = (&mut self.marks[mark / 64], 1 << (mark % 64));
        let is_marked = *word & bit != 0;
        *word |= bit;
        self.fresh_marks.extend((self.open_look_arounds > 0 && !is_marked).then_some(mark));
        is_marked
    }
}
