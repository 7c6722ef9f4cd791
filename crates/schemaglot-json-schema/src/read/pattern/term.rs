//! A pattern as a tree. Its flags have been applied, so each part says all that it means.

use std::ops::Range;

use regex_syntax::hir::{self, Class, ClassUnicode, Hir};

pub(super) enum Term {
    /// One character of these.
    Class(ClassUnicode),
    Concatenation(Vec<Term>),
    Alternatives(Vec<Term>),
    /// A capturing group, by its index from 0.
    Group(usize, Box<Term>),
    Repetition(Box<Repetition>),
    Anchor(Anchor),
    LookAround {
        is_behind: bool,
        is_negative: bool,
        inner: Box<Term>,
    },
    /// Several groups may share a name, if no two of them can match together.
    BackReference {
        groups: Vec<usize>,
        ignores_case: bool,
    },
}

pub(super) struct Repetition {
    pub(super) inner: Term,
    pub(super) min: u32,
    pub(super) max: Option<u32>,
    pub(super) is_greedy: bool,
    /// The groups inside it, which forget their text at the start of each round.
    pub(super) groups: Range<usize>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Anchor {
    Start,
    End,
    LineStart,
    LineEnd,
    /// Where case is ignored, the two letters that fold to `s` and `k` are word characters too.
    WordBoundary {
        is_negative: bool,
        ignores_case: bool,
    },
}

impl Term {
    pub(super) fn parts(&self) -> &[Term] {
        match self {
            Self::Concatenation(all) | Self::Alternatives(all) => all,
            Self::Group(_, inner) | Self::LookAround { inner, .. } => std::slice::from_ref(inner),
            Self::Repetition(repetition) => std::slice::from_ref(&repetition.inner),
            Self::Class(_) | Self::Anchor(_) | Self::BackReference { .. } => &[],
        }
    }

    /// Whether it or any part of it passes `test`.
    pub(super) fn has(&self, test: &impl Fn(&Term) -> bool) -> bool {
        test(self) || self.parts().iter().any(|part| part.has(test))
    }

    /// Whether [`to_hir`](Self::to_hir) says all that it does.
    pub(super) fn is_regular(&self) -> bool {
        !self.has(&|term| match term {
            Self::LookAround { .. } | Self::BackReference { .. } => true,
            Self::Anchor(anchor) => anchor.to_look().is_none(),
            _ => false,
        })
    }

    /// The pattern for the linear engine, without the parts that the engine lacks.
    pub(super) fn to_hir(&self) -> Hir {
        match self {
            Self::Class(class) => Hir::class(Class::Unicode(class.clone())),
            Self::Concatenation(all) => Hir::concat(all.iter().map(Self::to_hir).collect()),
            Self::Alternatives(all) => Hir::alternation(all.iter().map(Self::to_hir).collect()),
            Self::Group(_, inner) => inner.to_hir(),
            Self::Repetition(repetition) => Hir::repetition(hir::Repetition {
                min: repetition.min,
                max: repetition.max,
                greedy: repetition.is_greedy,
                sub: Box::new(repetition.inner.to_hir()),
            }),
            Self::Anchor(anchor) => anchor.to_look().map_or_else(Hir::empty, Hir::look),
            Self::LookAround { .. } | Self::BackReference { .. } => Hir::empty(),
        }
    }
}

impl Anchor {
    fn to_look(self) -> Option<hir::Look> {
        match self {
            Self::Start => Some(hir::Look::Start),
            Self::End => Some(hir::Look::End),
            Self::WordBoundary { is_negative: false, ignores_case: false } => {
                Some(hir::Look::WordAscii)
            }
            Self::WordBoundary { is_negative: true, ignores_case: false } => {
                Some(hir::Look::WordAsciiNegate)
            }
            _ => None,
        }
    }
}
