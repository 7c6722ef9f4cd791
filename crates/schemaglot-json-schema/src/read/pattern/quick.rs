//! Faster ways to run the patterns that most schemas have, on strings as short as most are.

use std::ops::RangeInclusive;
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

pub(super) struct Quick {
    form: Option<Form>,
    /// For what `form` cannot tell. It is built when the first such string comes.
    table: OnceLock<Option<Table>>,
}

enum Form {
    /// `^` and a literal, which is empty if every string matches.
    Prefix(Box<[u8]>),
    /// `^`, so many characters of one class, and `$`.
    Whole { class: AsciiClass, counts: RangeInclusive<usize> },
    /// `^` and a class.
    First(AsciiClass),
    /// A class, anywhere in the string.
    Some(AsciiClass),
}

/// Whether each byte is an ASCII character of a class.
struct AsciiClass(Box<[bool; 256]>);

impl AsciiClass {
    fn of(hir: &Hir) -> Option<Self> {
        let bits = ascii_bits(hir)?;
        Some(Self(Box::new(std::array::from_fn(|byte| byte < 128 && bits >> byte & 1 == 1))))
    }

    #[inline]
    fn has(&self, byte: u8) -> bool {
        self.0[usize::from(byte)]
    }
}

/// A bit for each ASCII character that `hir` matches, if it matches one character.
fn ascii_bits(hir: &Hir) -> Option<u128> {
    match hir.kind() {
        HirKind::Class(Class::Unicode(class)) => {
            let members = class.ranges().iter().flat_map(|range| range.start()..=range.end());
            Some(
                members.take_while(char::is_ascii).fold(0, |bits, member| bits | 1 << member as u8),
            )
        }
        HirKind::Literal(literal) => match *literal.0 {
            [byte] if byte.is_ascii() => Some(1 << byte),
            _ => None,
        },
        _ => None,
    }
}

impl Form {
    fn of(hir: &Hir) -> Option<Self> {
        let is_look = |part: &Hir, look| *part.kind() == HirKind::Look(look);
        let mut parts = match hir.kind() {
            HirKind::Concat(parts) => &parts[..],
            _ => std::slice::from_ref(hir),
        };
        let has_start = parts.first().is_some_and(|first| is_look(first, Look::Start));
        parts = &parts[usize::from(has_start)..];
        let has_end = parts.last().is_some_and(|last| is_look(last, Look::End));
        parts = &parts[..parts.len() - usize::from(has_end)];
        // With no `$`, what may be left out at the end makes no difference.
        while let [before @ .., last] = parts
            && !has_end
            && matches!(last.kind(), HirKind::Repetition(repeated) if repeated.min == 0)
        {
            parts = before;
        }
        let (only, counts) = match parts {
            [] if !has_end => return Some(Self::Prefix(Box::default())),
            [only] => match only.kind() {
                HirKind::Literal(text) if has_start && !has_end => {
                    return Some(Self::Prefix(text.0.clone()));
                }
                HirKind::Repetition(repeated) => {
                    let max = repeated.max.map_or(usize::MAX, |max| max as usize);
                    (&*repeated.sub, repeated.min as usize..=max)
                }
                _ => (only, 1..=1),
            },
            _ => return None,
        };
        let class = AsciiClass::of(only)?;
        match (has_start, has_end, counts.start()) {
            (true, true, _) => Some(Self::Whole { class, counts }),
            (true, false, 1) => Some(Self::First(class)),
            (false, false, 1) => Some(Self::Some(class)),
            _ => None,
        }
    }

    /// Whether `text` matches, unless that depends on a character that is not ASCII.
    #[inline]
    fn matches(&self, text: &[u8]) -> Option<bool> {
        let matches = match self {
            Self::Prefix(prefix) => return Some(text.starts_with(prefix)),
            Self::Whole { class, counts } => {
                // With no early end, the loop has no branch that depends on the text.
                counts.contains(&text.len())
                    && text.iter().fold(true, |all, &byte| all & class.has(byte))
            }
            Self::First(class) => text.first().is_some_and(|&byte| class.has(byte)),
            Self::Some(class) => text.iter().any(|&byte| class.has(byte)),
        };
        (matches || text.is_ascii()).then_some(matches)
    }
}

impl Quick {
    pub(super) fn of(hir: &Hir) -> Self {
        Self { form: Form::of(hir), table: OnceLock::new() }
    }

    /// Whether `text`, which is UTF-8, matches `hir`, unless that is left to the general engine.
    #[inline]
    pub(super) fn matches(&self, hir: &Hir, text: &[u8]) -> Option<bool> {
        if let Some(verdict) = self.form.as_ref().and_then(|form| form.matches(text)) {
            return Some(verdict);
        } else if text.len() > MAX_SEARCHED_BYTES && !is_anchored(hir) {
            return None;
        }
        Some(self.table.get_or_init(|| Table::new(hir)).as_ref()?.matches(text))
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
