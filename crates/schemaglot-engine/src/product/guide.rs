//! The steps through the product that both passes take. Each reads a cell, and fills it if need be.

use std::sync::atomic::Ordering;
use std::sync::{Mutex, OnceLock, PoisonError};

use schemaglot_value::Kind;
use schemaglot_value::scan::KeyDigest;

use super::build::{Builder, Known};
use super::tables::{
    Answer, Asked, Branch, Edge, KeyTest, Move, Place, Question, QuestionId, State, Test, Watch,
};
use super::{EarlyEnd, Product};
use crate::program::Slot;

#[derive(Clone, Copy)]
pub(super) struct Guide<'p>(pub(super) &'p Product);

impl<'p> Guide<'p> {
    /// Runs `pass` with the question whether a value fits `slot`, and succeeds if it does.
    #[inline(always)]
    pub(super) fn start(
        self,
        slot: Slot,
        pass: impl FnOnce(QuestionId) -> Result<Answer, EarlyEnd>,
    ) -> Result<(), EarlyEnd> {
        let entry = &self.0.entries[slot.index()];
        let question = match entry.load(Ordering::Acquire) {
            Product::CLOSED => return Err(EarlyEnd::Unsupported),
            Product::UNBUILT if self.0.is_warming_up() => return Err(EarlyEnd::Unsure),
            Product::UNBUILT => self.build(|builder| {
                let asked = Asked { slots: [slot].into(), focus: Watch::Syntax, is_vital: true };
                let question = builder.question(asked);
                entry.store(question, Ordering::Release);
                Ok(question)
            }),
            question => Ok(question),
        };
        match question.and_then(pass) {
            Ok(Answer::ALL) => Ok(()),
            Ok(_) => Err(EarlyEnd::Invalid),
            Err(EarlyEnd::Unsupported) => {
                entry.store(Product::CLOSED, Ordering::Release);
                Err(EarlyEnd::Unsupported)
            }
            Err(stop) => Err(stop),
        }
    }

    #[cold]
    #[inline(never)]
    fn build<T>(
        self,
        work: impl FnOnce(&mut Builder<'_>) -> Result<T, EarlyEnd>,
    ) -> Result<T, EarlyEnd> {
        let known = self.0.known.get_or_init(|| Mutex::new(Known::new()));
        let mut known = known.lock().unwrap_or_else(PoisonError::into_inner);
        work(&mut Builder::new(self.0, &mut known)?)
    }

    #[inline(always)]
    fn filled<T>(
        self,
        cell: &'p OnceLock<T>,
        make: impl FnOnce(&mut Builder<'_>) -> Result<T, EarlyEnd>,
    ) -> Result<&'p T, EarlyEnd> {
        match cell.get() {
            Some(content) => Ok(content),
            None => self.build(|builder| make(builder).map(|made| cell.get_or_init(|| made))),
        }
    }

    #[inline(always)]
    fn question(self, id: QuestionId) -> &'p Question {
        &self.0.questions[id as usize]
    }

    /// The place before the first part of an array or an object.
    #[inline(always)]
    pub(super) fn enter(self, question: QuestionId, kind: Kind) -> Result<Place<'p>, EarlyEnd> {
        let question = self.question(question);
        let cell = if kind == Kind::Array { &question.array } else { &question.object };
        let container = self.filled(cell, move |builder| builder.container(question, kind))?;
        Ok(Place { question, container, state: &container.start })
    }

    #[inline(always)]
    pub(super) fn element(self, place: Place<'p>) -> Result<&'p Edge, EarlyEnd> {
        self.filled(&place.state.edges[0], move |builder| Ok(builder.edge(place, 0, 0)))
    }

    /// The edge of a key, whose index among the container's keys is past the end if it has none.
    #[inline(always)]
    pub(super) fn member(
        self,
        place: Place<'p>,
        index: usize,
        key: &[u8],
    ) -> Result<&'p Edge, EarlyEnd> {
        match place.state.edges[index].get() {
            Some(edge) => Ok(edge),
            None => self.member_by_tests(place, index, key),
        }
    }

    #[inline(never)]
    fn member_by_tests(
        self,
        place: Place<'p>,
        index: usize,
        key: &[u8],
    ) -> Result<&'p Edge, EarlyEnd> {
        let (state, mut passed) = (place.state, 0);
        for (number, test) in state.key_tests.iter().enumerate() {
            passed |= u64::from(self.key_passes(test, key)?) << number;
        }
        if index < place.container.keys.len() || state.key_tests.is_empty() {
            return self
                .filled(&state.edges[index], |builder| Ok(builder.edge(place, index, passed)));
        }
        match state.edges_by_tests.get(passed) {
            Some(edge) => Ok(edge),
            None => self.build(|builder| {
                Ok(state.edges_by_tests.insert(passed, builder.edge(place, index, passed)))
            }),
        }
    }

    #[inline(always)]
    fn key_passes(self, test: &KeyTest, key: &[u8]) -> Result<bool, EarlyEnd> {
        match test {
            KeyTest::Pattern(pattern) => {
                pattern.matcher().matches_bytes(key).ok_or(EarlyEnd::Unsure)
            }
            KeyTest::Prefix(prefix) => Ok(key.starts_with(prefix.as_bytes())),
            &KeyTest::Fits(_, question) => {
                Ok(self.string(question, key, KeyDigest::of(key))? == Answer::ALL)
            }
        }
    }

    /// The state after a part.
    #[inline(always)]
    pub(super) fn advance(
        self,
        place: Place<'p>,
        edge: &'p Edge,
        answer: Answer,
    ) -> Result<&'p State, EarlyEnd> {
        if answer == Answer::ALL && edge.usually_stays {
            return Ok(place.state);
        }
        let next = match edge.moves.get(answer.0 as u64) {
            Some(&next) => next,
            None => self.build(move |builder| {
                let next = builder.next_move(place, edge, answer)?;
                Ok(*edge.moves.insert(answer.0 as u64, next))
            })?,
        };
        match next {
            Move::Stay => Ok(place.state),
            Move::To(state) => Ok(&self.0.states[state as usize]),
            Move::Fail => Err(EarlyEnd::Invalid),
        }
    }

    /// The answer for a container that has ended, with the keys of the bits `seen` and `count` parts.
    #[inline(always)]
    pub(super) fn leave(self, state: &'p State, seen: u64, count: u64) -> Result<Answer, EarlyEnd> {
        if seen & state.wanted_bits == state.wanted_bits && (state.min..=state.max).contains(&count)
        {
            return Ok(state.usual_answer);
        }
        self.leave_by_tests(state, seen, count)
    }

    #[inline(never)]
    fn leave_by_tests(self, state: &'p State, seen: u64, count: u64) -> Result<Answer, EarlyEnd> {
        let root = *self.filled(&state.end, |builder| Ok(builder.end(state)))?;
        self.decide(root, |test| match *test {
            Test::HasBits(bits) => Some((seen & bits == bits).into()),
            Test::Count { min, max } => Some((min..=max).contains(&count).into()),
            _ => None,
        })
    }

    #[inline(never)]
    pub(super) fn null(self, question: QuestionId) -> Result<Answer, EarlyEnd> {
        self.scalar(question, Kind::Null, |_| None)
    }

    #[inline(never)]
    pub(super) fn boolean(self, question: QuestionId, truth: bool) -> Result<Answer, EarlyEnd> {
        self.scalar(question, Kind::Boolean, |_| Some(truth.into()))
    }

    #[inline(never)]
    pub(super) fn number(self, question: QuestionId, token: &[u8]) -> Result<Answer, EarlyEnd> {
        self.scalar(question, Kind::Number, |test| match test {
            Test::Number(rule) => Some(rule.admits(token).into()),
            _ => None,
        })
    }

    #[inline(never)]
    pub(super) fn string(
        self,
        question: QuestionId,
        content: &[u8],
        digest: KeyDigest,
    ) -> Result<Answer, EarlyEnd> {
        self.scalar(question, Kind::String, |test| match test {
            Test::Listed(names) => Some(names.find(content, digest).unwrap_or(names.len())),
            Test::String(rule) => rule.admits(content).map(usize::from),
            _ => None,
        })
    }

    #[inline(always)]
    fn scalar(
        self,
        question: QuestionId,
        kind: Kind,
        outcome_of: impl Fn(&Test) -> Option<usize>,
    ) -> Result<Answer, EarlyEnd> {
        let question = self.question(question);
        let cell = &question.scalars[kind as usize];
        self.decide(*self.filled(cell, move |builder| builder.scalar(question, kind))?, outcome_of)
    }

    /// Goes down a tree of tests. A test with no outcome is a pattern that has given up.
    #[inline(always)]
    fn decide(
        self,
        mut branch: Branch,
        outcome_of: impl Fn(&Test) -> Option<usize>,
    ) -> Result<Answer, EarlyEnd> {
        loop {
            let fork = match branch {
                Branch::Answer(answer) => return Ok(answer),
                Branch::Fork(id) => &self.0.forks[id as usize],
            };
            let outcome = outcome_of(&fork.test).ok_or(EarlyEnd::Unsure)?;
            let cell = &fork.branches[outcome];
            branch = *self.filled(cell, move |builder| Ok(builder.after(fork, outcome)))?;
        }
    }
}
