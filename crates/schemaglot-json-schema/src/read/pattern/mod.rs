//! ECMA-262 regular expressions. One runs in linear time unless it looks around or refers back.

mod example;
mod translate;

use std::sync::OnceLock;

use fastrand::Rng;
use regex_automata::meta;
use regex_syntax::hir::{Class, Hir, HirKind};
use schemaglot_ir::Matcher;

use translate::{Translation, translate};

/// About how many states a pattern may have, once its counts are spelt out.
const MAX_SIZE: u64 = 1 << 21;
const MAX_BACKTRACKS: usize = 1_000_000;

/// Most of a schema's patterns never meet a string, so each is compiled at its first use.
pub(super) struct Regex {
    /// Without the look-arounds and back-references.
    hir: Hir,
    linear: OnceLock<Option<meta::Regex>>,
    backtracking: Option<fancy_regex::Regex>,
}

impl Regex {
    /// The error says what is wrong with the pattern.
    pub(super) fn new(source: &str) -> Result<Self, String> {
        let (Translation { full, needs_backtracking, .. }, hir) = parse(source)?;
        (size(&hir) <= MAX_SIZE).then_some(()).ok_or("its counts make it too large to run")?;
        let backtracking = needs_backtracking
            .then(|| fancy_regex::RegexBuilder::new(&full).backtrack_limit(MAX_BACKTRACKS).build());
        Ok(Self {
            hir,
            linear: OnceLock::new(),
            backtracking: backtracking.transpose().map_err(|it| it.to_string())?,
        })
    }

    pub(super) fn is_well_formed(source: &str) -> bool {
        parse(source).is_ok()
    }
}

fn parse(source: &str) -> Result<(Translation, Hir), String> {
    let translation = translate(source)?;
    let hir = regex_syntax::ParserBuilder::new()
        .nest_limit(400)
        .build()
        .parse(&translation.linear)
        .map_err(|error| match error {
            regex_syntax::Error::Parse(error) => error.kind().to_string(),
            regex_syntax::Error::Translate(error) => error.kind().to_string(),
            other => other.to_string(),
        })?;
    Ok((translation, hir))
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
        if let Some(regex) = &self.backtracking {
            return regex.is_match(text).ok();
        }
        let build = || {
            meta::Builder::new()
                .configure(meta::Config::new().nfa_size_limit(None))
                .build_from_hir(&self.hir)
                .ok()
        };
        Some(self.linear.get_or_init(build).as_ref()?.is_match(text))
    }

    fn example(&self, seed: u64) -> Option<String> {
        let mut text = String::new();
        example::write(&self.hir, &mut Rng::with_seed(seed), &mut text);
        Some(text)
    }
}
