//! ECMA-262 regular expressions. One runs in linear time unless it looks around or refers back.

mod automaton;
mod backtrack;
mod classes;
mod example;
mod parse;
mod quick;
mod reader;
mod term;

use std::sync::{Arc, OnceLock};

use fastrand::Rng;
use regex_automata::meta;
use regex_syntax::hir::{Class, Hir, HirKind};
use schemaglot_ir::{Automaton, Matcher};

use backtrack::Program;
use parse::parse;
use quick::Quick;

/// About how many states the linear engine may get for a pattern, once its counts are spelt out.
const MAX_SIZE: u64 = 1 << 21;
/// Beyond this many, building that engine takes so long that backtracking is tried first.
const MAX_EAGER_SIZE: u64 = 1 << 16;

pub(super) struct Regex {
    source: Box<str>,
    /// Without what the linear engine lacks.
    hir: Hir,
    /// A pattern has one of these two.
    quick: Option<Quick>,
    backtracking: Option<Program>,
    /// Most of a schema's patterns never meet a string, so this is built at its first use.
    linear: Option<OnceLock<Option<meta::Regex>>>,
    has_leading_flags: bool,
}

impl Regex {
    /// The error says what is wrong with the pattern.
    pub(super) fn new(source: &str) -> Result<Self, String> {
        let parsed = parse(source)?;
        let hir = parsed.term.to_hir();
        let size = if parsed.term.is_regular() { size(&hir) } else { u64::MAX };
        Ok(Self {
            source: source.into(),
            quick: (size <= MAX_EAGER_SIZE).then(|| Quick::of(&hir)),
            hir,
            backtracking: (size > MAX_EAGER_SIZE)
                .then(|| Program::new(&parsed.term, parsed.names.len())),
            linear: (size <= MAX_SIZE).then(OnceLock::new),
            has_leading_flags: parsed.has_leading_flags,
        })
    }

    /// Whether ECMA-262 takes a text as a pattern.
    pub(super) fn is_well_formed(source: &str) -> bool {
        parse(source).is_ok_and(|it| it.is_standard())
    }

    /// Whether it starts with flags such as `(?i)`, as patterns in Go and Python may.
    pub(super) fn has_leading_flags(&self) -> bool {
        self.has_leading_flags
    }
}

/// The test for a match of an ECMA-262 pattern, for a dialect that builds on this one.
///
/// # Errors
///
/// Says what is wrong with the pattern.
pub fn matcher(source: &str) -> Result<Arc<dyn Matcher>, String> {
    Ok(Arc::new(Regex::new(source)?))
}

fn size(hir: &Hir) -> u64 {
    match hir.kind() {
        HirKind::Literal(it) => it.0.len() as u64,
        HirKind::Class(Class::Unicode(it)) => {
            it.ranges().iter().map(|it| if it.end().is_ascii() { 1 } else { 4 }).sum()
        }
        HirKind::Repetition(it) => {
            size(&it.sub).saturating_mul(it.max.unwrap_or(it.min).max(1).into())
        }
        kind => kind.subs().iter().map(size).fold(1, u64::saturating_add),
    }
}

impl Matcher for Regex {
    fn matches(&self, text: &str) -> Option<bool> {
        if let Some(verdict) =
            self.quick.as_ref().and_then(|it| it.matches(&self.hir, text.as_bytes()))
        {
            return Some(verdict);
        }
        if let Some(verdict) = self.backtracking.as_ref().and_then(|it| it.matches(text)) {
            return Some(verdict);
        }
        let build = || {
            meta::Builder::new()
                .configure(meta::Config::new().nfa_size_limit(None))
                .build_from_hir(&self.hir)
                .ok()
        };
        Some(self.linear.as_ref()?.get_or_init(build).as_ref()?.is_match(text))
    }

    fn may_give_up(&self) -> bool {
        self.linear.is_none()
    }

    fn matches_bytes(&self, text: &[u8]) -> Option<bool> {
        let verdict = self.quick.as_ref().and_then(|quick| quick.matches(&self.hir, text));
        verdict.or_else(|| self.matches(str::from_utf8(text).ok()?))
    }

    fn example(&self, seed: u64) -> Option<String> {
        Some(example::example(&self.hir, Rng::with_seed(seed)))
    }

    fn automaton(&self) -> Option<Box<dyn Automaton>> {
        Some(Box::new(automaton::Conditions::of(&parse(&self.source).ok()?.term)?))
    }
}
