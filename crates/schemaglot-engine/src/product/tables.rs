//! What a pass reads. Each empty cell is filled when the first document needs it.

use std::sync::{Arc, OnceLock};

use schemaglot_ir::Pattern;
use schemaglot_value::Kind;

use super::atom::Atom;
use super::memo::Memo;
use super::term::Term;
use crate::program::{Names, NumberRule, PlainValues, Slot, StringRule};

/// Indexes into the lists of a [`Product`](super::Product).
pub(super) type QuestionId = u32;
pub(super) type StateId = u32;
pub(super) type ForkId = u32;

/// What a pass must watch in a container and in all that is inside it.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum Watch {
    Syntax,
    /// Also that no key repeats.
    Keys,
    /// Also a hash of each value, which equal values share.
    Values,
}

/// Which rules of a question a value fits. The [`Builder`](super::build::Builder) has the list.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Answer(pub(super) usize);

impl Answer {
    /// The value fits them all, as it does if there are none.
    pub(super) const ALL: Self = Self(0);
}

/// Some rules that one value is checked against together.
pub(super) struct Question {
    pub(super) id: QuestionId,
    pub(super) asked: Asked,
    /// For null, booleans, numbers and strings.
    pub(super) scalars: [OnceLock<Branch>; 4],
    pub(super) array: OnceLock<Container>,
    pub(super) object: OnceLock<Container>,
}

/// What tells one question from another.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Asked {
    pub(super) slots: Box<[Slot]>,
    pub(super) focus: Watch,
    /// Whether the document is invalid if the value fits none of them.
    pub(super) is_vital: bool,
}

/// How the arrays or the objects of a question are read.
pub(super) struct Container {
    pub(super) kind: Kind,
    pub(super) focus: Watch,
    /// Whether the pass must give up if two elements may be equal.
    pub(super) compares_elements: bool,
    /// Every key that a rule names. Those whose presence matters come first, and have a bit each.
    pub(super) keys: Names,
    pub(super) keys_with_bits: usize,
    pub(super) start: State,
}

/// What is left to find out about a container, part of the way through it.
pub(super) struct State {
    /// A formula for each rule of the question.
    pub(super) goals: Box<[Term]>,
    /// One for each of the container's keys, and then one for any other key, or for an element.
    pub(super) edges: Box<[OnceLock<Edge>]>,
    /// If there are any, the edge of another key depends on which of them it passes.
    pub(super) key_tests: Box<[KeyTest]>,
    pub(super) edges_by_tests: Memo<Edge>,

    /// A container that ends here with these keys, and a count within these bounds, gets this answer.
    pub(super) wanted_bits: u64,
    pub(super) min: u64,
    pub(super) max: u64,
    pub(super) usual_answer: Answer,
    /// For any other container that ends here.
    pub(super) end: OnceLock<Branch>,
}

/// Where a pass stands inside a container.
#[derive(Clone, Copy)]
pub(super) struct Place<'p> {
    pub(super) question: &'p Question,
    pub(super) container: &'p Container,
    pub(super) state: &'p State,
}

pub(super) enum KeyTest {
    Pattern(Pattern),
    Prefix(Box<str>),
    /// The key fits this rule, which is all that the question asks.
    Fits(Slot, QuestionId),
}

/// How one part of a container is read, and where each answer about it leads.
pub(super) struct Edge {
    /// The values whose answer is [`Answer::ALL`].
    pub(super) plain: PlainValues,
    /// Whether that answer leaves the state as it is.
    pub(super) usually_stays: bool,
    pub(super) question: QuestionId,
    /// The bit of its key, if that has one.
    pub(super) bit: u64,
    /// The goals of the state, in terms of [`Atom::PartFits`].
    pub(super) goals: Box<[Term]>,
    pub(super) moves: Memo<Move>,
}

#[derive(Clone, Copy)]
pub(super) enum Move {
    Stay,
    To(StateId),
    /// The document is invalid.
    Fail,
}

/// A place in a tree of tests, whose leaves are answers.
#[derive(Clone, Copy)]
pub(super) enum Branch {
    Answer(Answer),
    Fork(ForkId),
}

/// A test of a scalar, or of a container that has ended, and what follows each of its outcomes.
pub(super) struct Fork {
    pub(super) test: Test,
    pub(super) branches: Box<[OnceLock<Branch>]>,
    /// The atom that it settles. A [`Test::Listed`] settles every list at once.
    pub(super) atom: Atom,
    pub(super) goals: Box<[Term]>,
}

/// Its outcome is 0 or 1, except for a list.
pub(super) enum Test {
    True,
    Number(Arc<NumberRule>),
    String(Arc<StringRule>),
    /// The outcome is the place of the string, or the length of the list if it has none.
    Listed(Names),
    HasBits(u64),
    Count {
        min: u64,
        max: u64,
    },
}
