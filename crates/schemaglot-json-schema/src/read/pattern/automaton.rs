//! A pattern as an automaton, for tools that reason about all its strings.

use foldhash::HashMap;
use regex_automata::hybrid::LazyStateID;
use regex_automata::hybrid::dfa::{Cache, DFA};
use regex_automata::nfa::thompson;
use regex_automata::util::start;
use regex_automata::{Anchored, MatchKind};
use regex_syntax::hir::{self, Class, Dot, Hir, HirKind};
use schemaglot_ir::Automaton;

use super::term::{Anchor, Term};

const MAX_NFA_BYTES: usize = 1 << 22;
const MAX_CACHE_BYTES: usize = 1 << 24;
/// Where the characters of words start and end, which `\b` tells apart.
const WORD_BOUNDARIES: &str = "0:A[_`a{";

/// An expression that a whole string must match, or must not.
struct Condition {
    dfa: DFA,
    cache: Cache,
    is_negative: bool,
}

/// A pattern is one condition, and one more for each look-ahead at its start.
pub(super) struct Conditions {
    all: Vec<Condition>,
    boundaries: Vec<char>,
    /// Each state is one of every condition.
    states: Vec<Vec<LazyStateID>>,
    numbers: HashMap<Vec<LazyStateID>, usize>,
}

fn anything() -> Hir {
    let sub = Box::new(Hir::dot(Dot::AnyChar));
    Hir::repetition(hir::Repetition { min: 0, max: None, greedy: true, sub })
}

/// The expressions of the conditions, and whether each is negative.
fn expressions(term: &Term) -> Option<Vec<(Hir, bool)>> {
    if term.is_regular() {
        return Some(vec![(Hir::concat(vec![anything(), term.to_hir(), anything()]), false)]);
    }
    let Term::Concatenation(parts) = term else { return None };
    let is_empty_width = |part: &&Term| {
        matches!(part, Term::Anchor(Anchor::Start) | Term::LookAround { is_behind: false, .. })
    };
    let (leading, rest) = parts.split_at(parts.iter().take_while(is_empty_width).count());
    let is_anchored = leading.iter().any(|part| matches!(part, Term::Anchor(_)));
    if !is_anchored || !rest.iter().all(Term::is_regular) {
        return None;
    }

    let main = rest.iter().map(Term::to_hir).chain([anything()]);
    let mut all = vec![(Hir::concat(main.collect()), false)];
    for part in leading {
        if let Term::LookAround { is_negative, inner, .. } = part {
            if !inner.is_regular() {
                return None;
            }
            all.push((Hir::concat(vec![inner.to_hir(), anything()]), *is_negative));
        }
    }
    Some(all)
}

fn add_boundaries(hir: &Hir, boundaries: &mut Vec<char>) {
    let mut add = |first: char, last: char| {
        boundaries.push(first);
        boundaries.extend((last..=char::MAX).nth(1));
    };
    match hir.kind() {
        HirKind::Literal(literal) => {
            String::from_utf8_lossy(&literal.0).chars().for_each(|only| add(only, only));
        }
        HirKind::Class(Class::Unicode(class)) => {
            class.ranges().iter().for_each(|range| add(range.start(), range.end()));
        }
        HirKind::Look(_) => boundaries.extend(WORD_BOUNDARIES.chars()),
        kind => kind.subs().iter().for_each(|part| add_boundaries(part, boundaries)),
    }
}

impl Conditions {
    /// There is none for a pattern that refers back, or that looks around anywhere but at its start.
    pub(super) fn of(term: &Term) -> Option<Self> {
        let (mut all, mut boundaries) = (Vec::new(), Vec::new());
        for (hir, is_negative) in expressions(term)? {
            add_boundaries(&hir, &mut boundaries);
            let settings = thompson::Config::new()
                .nfa_size_limit(Some(MAX_NFA_BYTES))
                .which_captures(thompson::WhichCaptures::None);
            let nfa = thompson::Compiler::new().configure(settings).build_from_hir(&hir).ok()?;
            // Clearing the cache would change the meaning of the states that have been handed out.
            let settings = DFA::config()
                .match_kind(MatchKind::All)
                .cache_capacity(MAX_CACHE_BYTES)
                .minimum_cache_clear_count(Some(0));
            let dfa = DFA::builder().configure(settings).build_from_nfa(nfa).ok()?;
            all.push(Condition { cache: dfa.create_cache(), dfa, is_negative });
        }
        Some(Self { all, boundaries, states: Vec::new(), numbers: HashMap::default() })
    }

    fn number(&mut self, state: Vec<LazyStateID>) -> usize {
        *self.numbers.entry(state).or_insert_with_key(|state| {
            self.states.push(state.clone());
            self.states.len() - 1
        })
    }
}

impl Automaton for Conditions {
    fn boundaries(&self) -> Vec<char> {
        self.boundaries.clone()
    }

    fn start(&mut self) -> Option<usize> {
        let at_start = start::Config::new().anchored(Anchored::Yes);
        let each =
            self.all.iter_mut().map(|part| part.dfa.start_state(&mut part.cache, &at_start).ok());
        let state = each.collect::<Option<_>>()?;
        Some(self.number(state))
    }

    fn next(&mut self, state: usize, character: char) -> Option<usize> {
        let mut state = self.states[state].clone();
        for (Condition { dfa, cache, .. }, own) in self.all.iter_mut().zip(&mut state) {
            for byte in character.encode_utf8(&mut [0; 4]).bytes() {
                *own = dfa.next_state(cache, *own, byte).ok()?;
            }
        }
        Some(self.number(state))
    }

    fn accepts(&mut self, state: usize) -> Option<bool> {
        for (condition, &own) in self.all.iter_mut().zip(&self.states[state]) {
            let end = condition.dfa.next_eoi_state(&mut condition.cache, own).ok()?;
            if end.is_match() == condition.is_negative {
                return Some(false);
            }
        }
        Some(true)
    }

    fn is_dead(&self, state: usize) -> bool {
        let mut each = self.all.iter().zip(&self.states[state]);
        each.any(|(condition, own)| own.is_dead() && !condition.is_negative)
    }
}

#[test]
fn an_automaton_agrees_with_its_pattern() {
    use schemaglot_ir::Matcher;
    let texts = ["", "a", "ab", "ba", "aB1", "é", "a é", "a\n", "abc", "1", "foo", "xfoo"];
    for source in ["", "^a", "b$", "^[a-z]+$", r"\bé", r"a\b", "^(?=.*B)(?!b).{2,3}$", "(?!foo)^.+"]
    {
        let regex = super::Regex::new(source).unwrap();
        let mut automaton = regex.automaton().unwrap();
        for text in texts {
            let start = automaton.start().unwrap();
            let end = text
                .chars()
                .fold(start, |state, character| automaton.next(state, character).unwrap());
            assert_eq!(automaton.accepts(end), regex.matches(text), "{source} on {text:?}");
        }
    }
    assert!(super::Regex::new(r"(a)\1").unwrap().automaton().is_none());
}
