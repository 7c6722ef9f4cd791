//! Faster ways to run the patterns that most schemas have, on strings as short as most are.

use std::sync::OnceLock;

use regex_automata::Anchored;
use regex_automata::dfa::{Automaton, StartKind, dense};
use regex_automata::nfa::thompson;
use regex_automata::util::start;
use regex_syntax::hir::{self, Class, Dot, Hir, HirKind, Look};

/// A larger automaton takes longer to build than it is likely to save.
const MAX_TABLE_BYTES: usize = 64 << 10;
/// In a longer text, the general engine finds the start of a match sooner.
const MAX_SEARCHED_BYTES: usize = 128;

pub(super) enum Quick {
    /// `^` and a literal.
    Prefix(Box<[u8]>),
    /// `^`, some ASCII characters of one class, and `$`.
    Class { has: Box<[bool; 256]>, min: usize, max: usize },
    /// It is built when the first string comes.
    Table(OnceLock<Option<Table>>),
}

impl Quick {
    pub(super) fn of(hir: &Hir) -> Self {
        let parts: Vec<&HirKind> = match hir.kind() {
            HirKind::Concat(parts) => parts.iter().map(Hir::kind).collect(),
            _ => Vec::new(),
        };
        match parts[..] {
            [HirKind::Look(Look::Start), HirKind::Literal(text)] => Self::Prefix(text.0.clone()),
            [HirKind::Look(Look::Start), HirKind::Repetition(it), HirKind::Look(Look::End)]
                if let HirKind::Class(Class::Unicode(class)) = it.sub.kind()
                    && class.is_ascii() =>
            {
                let mut has = Box::new([false; 256]);
                let members = class.ranges().iter().flat_map(|range| range.start()..=range.end());
                members.for_each(|member| has[member as usize] = true);
                let max = it.max.map_or(usize::MAX, |max| max as usize);
                Self::Class { has, min: it.min as usize, max }
            }
            _ => Self::Table(OnceLock::new()),
        }
    }

    /// Whether `text` matches `hir`, unless that is left to the general engine.
    #[inline]
    pub(super) fn matches(&self, hir: &Hir, text: &str) -> Option<bool> {
        let bytes = text.as_bytes();
        Some(match self {
            Self::Prefix(prefix) => bytes.starts_with(prefix),
            Self::Class { has, min, max } => {
                (*min..=*max).contains(&bytes.len()) && bytes.iter().all(|&it| has[usize::from(it)])
            }
            Self::Table(_) if bytes.len() > MAX_SEARCHED_BYTES && !is_anchored(hir) => return None,
            Self::Table(table) => table.get_or_init(|| Table::new(hir)).as_ref()?.matches(bytes),
        })
    }
}

fn is_anchored(hir: &Hir) -> bool {
    hir.properties().look_set_prefix().contains(Look::Start)
}

/// An automaton that is run with no set-up for each string.
pub(super) struct Table {
    dfa: Box<dense::DFA<Vec<u32>>>,
    start: regex_automata::util::primitives::StateID,
}

impl Table {
    fn new(hir: &Hir) -> Option<Self> {
        // Whole characters, so that no match starts inside one.
        let sub = Box::new(Hir::dot(Dot::AnyChar));
        let skipped = Hir::repetition(hir::Repetition { min: 0, max: None, greedy: false, sub });
        let hir =
            if is_anchored(hir) { hir.clone() } else { Hir::concat(vec![skipped, hir.clone()]) };
        let settings = thompson::Config::new()
            .nfa_size_limit(Some(MAX_TABLE_BYTES))
            .which_captures(thompson::WhichCaptures::None);
        let nfa = thompson::Compiler::new().configure(settings).build_from_hir(&hir).ok()?;
        let settings = dense::Config::new()
            .start_kind(StartKind::Anchored)
            .accelerate(false)
            .dfa_size_limit(Some(MAX_TABLE_BYTES))
            .determinize_size_limit(Some(MAX_TABLE_BYTES));
        let dfa = Box::new(dense::Builder::new().configure(settings).build_from_nfa(&nfa).ok()?);
        let start = dfa.start_state(&start::Config::new().anchored(Anchored::Yes)).ok()?;
        Some(Self { dfa, start })
    }

    #[inline]
    fn matches(&self, text: &[u8]) -> bool {
        let (dfa, mut state) = (&*self.dfa, self.start);
        for &byte in text {
            state = dfa.next_state(state, byte);
            if dfa.is_special_state(state) {
                return dfa.is_match_state(state);
            }
        }
        dfa.is_match_state(dfa.next_eoi_state(state))
    }
}
