//! Looking for a string that keeps one rule and breaks others, by running their automata side by side.
//!
//! A pattern with no automaton is taken to pass for the rule to keep, and to fail for a rule to break.
//! So if nothing is found there is no such string, and one that is found must still be tested.

use std::collections::VecDeque;

use fastrand::Rng;
use foldhash::{HashMap, HashSet};
use schemaglot_engine::ir::{Automaton, Pattern, Shape, Text, TextForm};

use schemaglot_engine::ir::Budget;

/// One search leaves the rest of the budget to others.
const MAX_STEPS: usize = 200_000;
/// What building an automaton costs.
const SETUP_STEPS: usize = 50;

pub(crate) enum Finding {
    Candidate(String),
    /// It is proved that there is no such string.
    Nothing,
    GaveUp,
}

/// Bounds on the length, and the indexes of the automata that must all accept.
struct Rule {
    min: u64,
    max: u64,
    automata: Vec<usize>,
}

#[derive(Clone, PartialEq, Eq, Hash)]
struct State {
    /// It stops growing where no rule minds any more.
    length: u64,
    automata: Vec<usize>,
}

struct Product<'a> {
    automata: Vec<Box<dyn Automaton>>,
    by_pattern: Vec<(&'a Pattern, Option<usize>)>,
    budget: &'a Budget,
}

/// A shortest string that `own` takes and that no rival does.
pub(crate) fn find(own: &Text, rivals: &[&Shape], random: &mut Rng, budget: &Budget) -> Finding {
    let mut product = Product { automata: Vec::new(), by_pattern: Vec::new(), budget };
    let automata = own.patterns().iter().filter_map(|it| product.automaton(it)).collect();
    let kept = Rule { min: own.min_length(), max: own.max_length().unwrap_or(u64::MAX), automata };
    let broken: Vec<Rule> = rivals.iter().filter_map(|it| product.rival(it, own, &kept)).collect();
    let alphabet = product.alphabet(random);

    // Counting characters multiplies the states, and most proofs do without.
    let any_length = Rule { min: 0, max: u64::MAX, automata: kept.automata.clone() };
    match product.search(&any_length, &broken, &alphabet) {
        Some(Finding::Candidate(text)) if !own.admits_length(&text) => {
            product.search(&kept, &broken, &alphabet)
        }
        finding => finding,
    }
    .unwrap_or(Finding::GaveUp)
}

impl<'a> Product<'a> {
    fn automaton(&mut self, pattern: &'a Pattern) -> Option<usize> {
        if let Some(&(_, known)) = self.by_pattern.iter().find(|(known, _)| *known == pattern) {
            return known;
        }
        let made = self.budget.spend(SETUP_STEPS).then(|| pattern.matcher().automaton()).flatten();
        let index = made.is_some().then_some(self.automata.len());
        self.automata.extend(made);
        self.by_pattern.push((pattern, index));
        index
    }

    /// What a rival asks beyond what `own` does, if all of that can be followed.
    fn rival(&mut self, rival: &'a Shape, own: &Text, kept: &Rule) -> Option<Rule> {
        if let Some(choices) = rival.as_constants().map(|it| it.strings()) {
            self.automata.push(Box::new(Listed::new(choices.iter())));
            return Some(Rule { min: 0, max: u64::MAX, automata: vec![self.automata.len() - 1] });
        }
        let text = rival.as_text().filter(|it| [TextForm::Any, own.form()].contains(&it.form()))?;
        let further = text.patterns().iter().filter(|it| !own.patterns().contains(it));
        Some(Rule {
            min: if text.min_length() > kept.min { text.min_length() } else { 0 },
            max: text.max_length().filter(|&max| max < kept.max).unwrap_or(u64::MAX),
            automata: further.map(|it| self.automaton(it)).collect::<Option<_>>()?,
        })
    }

    /// One character of each class that the automata tell apart, the most readable first.
    fn alphabet(&self, random: &mut Rng) -> Vec<char> {
        let mut starts: Vec<char> = self.automata.iter().flat_map(|it| it.boundaries()).collect();
        starts.extend(['\0', ' ', '0', ':', 'A', '[', 'a', '{', '\x7F']);
        starts.sort_unstable();
        starts.dedup();
        let mut alphabet = Vec::new();
        for (index, &start) in starts.iter().enumerate() {
            let end = starts.get(index + 1).filter(|_| start.is_ascii_alphanumeric());
            alphabet.push(end.map_or(start, |&end| random.char(start..end)));
        }
        random.shuffle(&mut alphabet);
        alphabet.sort_by_key(|it| {
            (!it.is_ascii_alphanumeric(), !it.is_ascii_graphic(), it.is_control())
        });
        alphabet
    }

    /// It gives `None` if the budget or an automaton gives up.
    fn search(&mut self, kept: &Rule, broken: &[Rule], alphabet: &[char]) -> Option<Finding> {
        let bounds = broken.iter().chain([kept]).flat_map(|it| [it.min, it.max.wrapping_add(1)]);
        let longest = bounds.max().unwrap_or(0);
        let reserve = self.budget.steps_left().saturating_sub(MAX_STEPS);
        let automata = self.automata.iter_mut().map(|it| it.start()).collect::<Option<_>>()?;
        let start = State { length: 0, automata };
        let mut seen = HashSet::from_iter([start.clone()]);
        // For each state after the first: the one before it, and the character between them.
        let mut ways: Vec<(usize, char)> = vec![(0, '\0')];
        let mut queue = VecDeque::from([(0, start)]);
        while let Some((number, state)) = queue.pop_front() {
            if self.separates(&state, kept, broken)? {
                let back = std::iter::successors(Some(number), |&it| Some(ways[it].0));
                let reversed: Vec<char> =
                    back.take_while(|&it| it > 0).map(|it| ways[it].1).collect();
                return Some(Finding::Candidate(reversed.into_iter().rev().collect()));
            }
            self.budget.spend_on_items(16 + alphabet.len() * (1 + self.automata.len()));
            (self.budget.steps_left() > reserve).then_some(())?;
            for &character in alphabet.iter().filter(|_| state.length < kept.max) {
                let each = self.automata.iter_mut().zip(&state.automata);
                let automata =
                    each.map(|(it, &own)| it.next(own, character)).collect::<Option<_>>()?;
                let next = State { length: (state.length + 1).min(longest), automata };
                let is_dead = |&index: &usize| self.automata[index].is_dead(next.automata[index]);
                if !kept.automata.iter().any(is_dead) && seen.insert(next.clone()) {
                    queue.push_back((ways.len(), next));
                    ways.push((number, character));
                }
            }
        }
        Some(Finding::Nothing)
    }

    fn separates(&mut self, state: &State, kept: &Rule, broken: &[Rule]) -> Option<bool> {
        let mut passes = |rule: &Rule| {
            let mut passes = (rule.min..=rule.max).contains(&state.length);
            for &index in &rule.automata {
                passes = passes && self.automata[index].accepts(state.automata[index])?;
            }
            Some(passes)
        };
        let mut separates = passes(kept)?;
        for rule in broken {
            separates = separates && !passes(rule)?;
        }
        Some(separates)
    }
}

/// Some listed strings, as a tree of their characters.
struct Listed {
    edges: HashMap<(usize, char), usize>,
    ends: HashSet<usize>,
}

impl Listed {
    const DEAD: usize = 0;
    const START: usize = 1;

    fn new<'s>(strings: impl Iterator<Item = &'s str>) -> Self {
        let mut listed = Self { edges: HashMap::default(), ends: HashSet::default() };
        for string in strings {
            let mut state = Self::START;
            for character in string.chars() {
                let new = Self::START + 1 + listed.edges.len();
                state = *listed.edges.entry((state, character)).or_insert(new);
            }
            listed.ends.insert(state);
        }
        listed
    }
}

impl Automaton for Listed {
    fn boundaries(&self) -> Vec<char> {
        self.edges.keys().flat_map(|&(_, character)| (character..=char::MAX).take(2)).collect()
    }

    fn start(&mut self) -> Option<usize> {
        Some(Self::START)
    }

    fn next(&mut self, state: usize, character: char) -> Option<usize> {
        Some(self.edges.get(&(state, character)).copied().unwrap_or(Self::DEAD))
    }

    fn accepts(&mut self, state: usize) -> Option<bool> {
        Some(self.ends.contains(&state))
    }

    fn is_dead(&self, state: usize) -> bool {
        state == Self::DEAD
    }
}
