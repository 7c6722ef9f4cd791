//! Finding a mistyped glob in a rule whose other globs do match files.

use std::path::Path;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;

use schemaglot::Diagnostic;

use super::patterns::{Anchor, Patterns, PatternsBuilder};

/// A glob with more commas and braces than this is looked at only as a whole.
const MAX_SIGNS: usize = 256;

/// A glob with one choice left in a pair of its braces.
pub(super) struct Narrowed {
    /// The braces stay, since `**`, `./` and `!` mean something else outside them.
    pub(super) glob: String,
    pub(super) without_braces: String,
}

/// Globs of one rule that differ only in their extension, as `*.yml` and `*.yaml` do. It is enough
/// if one of them matches a file.
#[derive(Debug)]
struct Family {
    rule: usize,
    stem: String,
    advice: Diagnostic,
    has_matched: AtomicBool,
}

pub(super) struct UnmatchedBuilder {
    families: Vec<Family>,
    patterns: PatternsBuilder,
}

/// Which of the rules' globs have matched no file so far.
#[derive(Debug)]
pub(super) struct Unmatched {
    families: Vec<Family>,
    patterns: Patterns,
}

impl UnmatchedBuilder {
    pub(super) fn new() -> Self {
        Self { families: Vec::new(), patterns: PatternsBuilder::new(Anchor::Start) }
    }

    /// Adds a glob of the rule with this index. `advise` gives the advice on one of its choices.
    pub(super) fn add(
        &mut self,
        rule: usize,
        glob: &str,
        advise: impl Fn(&Narrowed) -> Diagnostic,
    ) {
        // An exclusion that matches nothing leaves no file unchecked.
        if glob.starts_with('!') {
            return;
        }
        for choice in choices(glob) {
            let (stem, _) = split_extension(&choice.without_braces);
            let first = self.families.partition_point(|family| family.rule < rule);
            let known = (first..self.families.len()).find(|&it| self.families[it].stem == stem);
            // A `/` anywhere in the glob ties each of its choices to the project's folder.
            let anchor = if glob.contains('/') && !choice.glob.contains('/') { "/" } else { "" };
            let index = known.unwrap_or(self.families.len());
            let is_a_glob = self.patterns.add(index, &format!("{anchor}{}", choice.glob)).is_ok();
            if is_a_glob && known.is_none() {
                let (stem, advice) = (stem.to_owned(), advise(&choice));
                self.families.push(Family { rule, stem, advice, has_matched: false.into() });
            }
        }
    }

    /// The error says what is wrong with the globs.
    pub(super) fn finish(self) -> Result<Unmatched, String> {
        Ok(Unmatched { families: self.families, patterns: self.patterns.finish()? })
    }
}

impl Unmatched {
    /// Notes a file, by its path from the project's folder.
    pub(super) fn note(&self, file: &Path) {
        for (index, _) in self.patterns.matching(file) {
            self.families[index].has_matched.store(true, Relaxed);
        }
    }

    pub(super) fn advice(&self, rule: usize) -> impl Iterator<Item = &Diagnostic> {
        let first = self.families.partition_point(|family| family.rule < rule);
        let own = self.families[first..].iter().take_while(move |family| family.rule == rule);
        own.filter(|family| !family.has_matched.load(Relaxed)).map(|family| &family.advice)
    }
}

/// A glob's stem, and its extension if it has one, such as `.json` or `.{yml,yaml}`.
fn split_extension(glob: &str) -> (&str, &str) {
    let is_word = |text: &str| text.chars().all(char::is_alphanumeric);
    let is_extension = |text: &str| match text.strip_prefix('{') {
        Some(list) => list.strip_suffix('}').is_some_and(|list| list.split(',').all(is_word)),
        None => is_word(text),
    };
    match glob.rsplit_once('.') {
        Some((stem, end)) if !stem.is_empty() && !stem.ends_with('/') && is_extension(end) => {
            glob.split_at(stem.len())
        }
        _ => (glob, ""),
    }
}

/// The glob once for each choice in its braces, apart from those of its extension.
fn choices(glob: &str) -> Vec<Narrowed> {
    let is_huge = glob.matches([',', '{']).count() > MAX_SIGNS;
    let (stem, extension) = if is_huge { ("", glob) } else { split_extension(glob) };
    let mut found = narrowed(stem);
    for choice in &mut found {
        choice.glob += extension;
        choice.without_braces += extension;
    }
    found
}

/// Only one pair of braces is narrowed at a time, so `{a,b}/{c,d}` does not ask that all four exist.
fn narrowed(glob: &str) -> Vec<Narrowed> {
    let mut found = Vec::new();
    for marks in braces(glob) {
        let (before, after) = (&glob[..marks[0]], &glob[marks[marks.len() - 1] + 1..]);
        for inner in marks.windows(2).flat_map(|ends| narrowed(&glob[ends[0] + 1..ends[1]])) {
            found.push(Narrowed {
                glob: format!("{before}{{{}}}{after}", inner.glob),
                without_braces: format!("{before}{}{after}", inner.without_braces),
            });
        }
    }
    if found.is_empty() {
        found.push(Narrowed { glob: glob.to_owned(), without_braces: glob.to_owned() });
    }
    found
}

/// For each outermost pair of braces: the offsets of its `{`, its commas and its `}`.
fn braces(glob: &str) -> Vec<Vec<usize>> {
    let (mut groups, mut marks, mut depth) = (Vec::new(), Vec::new(), 0);
    let mut characters = glob.char_indices().peekable();
    while let Some((at, character)) = characters.next() {
        match character {
            '\\' => {
                characters.next();
            }
            '[' => {
                // The first character of a class may be a `]`.
                characters.next_if(|&(_, sign)| matches!(sign, '!' | '^'));
                characters.next();
                characters.find(|&(_, inner)| inner == ']');
            }
            '{' if depth == 0 => (depth, marks) = (1, vec![at]),
            '{' => depth += 1,
            ',' if depth == 1 => marks.push(at),
            '}' if depth == 1 => {
                depth = 0;
                marks.push(at);
                groups.push(std::mem::take(&mut marks));
            }
            '}' if depth > 1 => depth -= 1,
            _ => {}
        }
    }
    groups
}

#[test]
fn each_choice_in_braces_is_a_glob_of_its_own() {
    for (glob, expected) in [
        ("*.{yml,yaml}", &["*.{yml,yaml}"][..]),
        ("{a,b/{c,d}}/*", &["{a}/*", "{b/{c}}/*", "{b/{d}}/*"]),
        ("{é,}/{c,d}", &["{é}/{c,d}", "{}/{c,d}", "{é,}/{c}", "{é,}/{d}"]),
        ("a.{b,c}*", &["a.{b}*", "a.{c}*"]),
        ("{[],],[!],]}", &["{[],]}", "{[!],]}"]),
        (r"\{a,b\}/[{]c,d[}]", &[r"\{a,b\}/[{]c,d[}]"]),
    ] {
        let found: Vec<String> = choices(glob).into_iter().map(|choice| choice.glob).collect();
        assert_eq!(found, expected, "{glob}");
    }
    assert_eq!(choices(&"{a,b}".repeat(1000)).len(), 1);
}
