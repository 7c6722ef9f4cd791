//! Many lists of globs, matched against a path at once.
//!
//! One automaton for a thousand globs is slow to build and to run. So each glob is filed under a piece
//! of text that its paths must have, and is compiled only when a path has that piece.

use std::cmp::Reverse;
use std::collections::HashMap;
use std::path::Path;
use std::sync::OnceLock;

use aho_corasick::AhoCorasick;
use globset::{Candidate, Glob, GlobBuilder, GlobSet};

use super::extglob;

/// A longer glob may be too much for the regex engine, so it is compiled at once.
const MAX_LAZY_BYTES: usize = 1024;

/// Where a glob that has a `/` starts.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Anchor {
    /// At the start of the path.
    Start,
    /// In any folder of the path. These are a catalog's, which may have groups such as `!(a|b)`.
    Anywhere,
}

#[derive(Clone, Debug)]
struct Pattern {
    list: usize,
    excludes: bool,
    /// How many of its characters are no wildcards.
    specificity: usize,
    glob: Glob,
    /// It takes no path that this matches.
    unless: Option<Glob>,
    compiled: OnceLock<GlobSet>,
}

pub(crate) struct PatternsBuilder {
    patterns: Vec<Pattern>,
    anchor: Anchor,
}

#[derive(Clone, Debug)]
pub(crate) struct Patterns {
    patterns: Vec<Pattern>,
    pieces: AhoCorasick,
    /// For each piece, the patterns that are filed under it. Those with no text have the empty piece.
    by_piece: Vec<Vec<usize>>,
}

impl PatternsBuilder {
    pub(crate) fn new(anchor: Anchor) -> Self {
        Self { patterns: Vec::new(), anchor }
    }

    /// Adds a glob to a list. The error says what is wrong with it.
    pub(crate) fn add(&mut self, list: usize, glob: &str) -> Result<(), String> {
        let has_groups = self.anchor == Anchor::Anywhere;
        let excluded = glob.strip_prefix('!').filter(|rest| !(has_groups && rest.starts_with('(')));
        let (excludes, glob) = (excluded.is_some(), excluded.unwrap_or(glob));
        let start = if self.anchor == Anchor::Start && glob.contains('/') { "" } else { "**/" };
        let glob = glob.trim_start_matches("./").trim_start_matches('/');
        let glob = if start.is_empty() { glob } else { glob.trim_start_matches("**/") };
        let (glob, unless) =
            if has_groups { extglob::translate(glob)? } else { (glob.to_owned(), None) };
        self.patterns.push(Pattern {
            list,
            excludes,
            specificity: specificity(glob.trim_start_matches("**/")),
            glob: parse(&format!("{start}{glob}"))?,
            unless: unless.map(|it| parse(&format!("{start}{it}"))).transpose()?,
            compiled: OnceLock::new(),
        });
        Ok(())
    }

    /// Adds a glob for [`Patterns::cover`], to which a `/` at its end makes no difference.
    pub(crate) fn add_cover(&mut self, glob: &str) -> Result<(), String> {
        self.add(0, glob.trim_end_matches('/'))
    }

    pub(crate) fn finish(self) -> Result<Patterns, String> {
        let all_pieces = Vec::from_iter(self.patterns.iter().map(|it| pieces(it.glob.glob())));
        let mut uses = HashMap::<&str, usize>::new();
        all_pieces.iter().flatten().for_each(|piece| *uses.entry(piece).or_default() += 1);
        let mut filed = HashMap::<&str, Vec<usize>>::new();
        for (index, own) in all_pieces.iter().enumerate() {
            // A short piece is in many paths, however few globs have it.
            let rarest = own.iter().min_by_key(|it| (it.len() < 3, uses[*it], Reverse(it.len())));
            filed.entry(rarest.unwrap_or(&"")).or_default().push(index);
        }
        let (pieces, by_piece): (Vec<&str>, _) = filed.into_iter().unzip();
        let pieces = AhoCorasick::new(pieces).map_err(|error| error.to_string())?;
        Ok(Patterns { patterns: self.patterns, pieces, by_piece })
    }
}

fn parse(text: &str) -> Result<Glob, String> {
    let reason = |error: globset::Error| error.kind().to_string();
    let mut builder = GlobBuilder::new(text);
    builder.literal_separator(true).backslash_escape(true).empty_alternates(true);
    let glob = builder.build().map_err(reason)?;
    if text.len() > MAX_LAZY_BYTES {
        GlobSet::new([&glob]).map_err(reason)?;
    }
    Ok(glob)
}

/// Some texts that every path of a glob has. A `/` beside `**` may be absent.
fn pieces(glob: &str) -> Vec<&str> {
    let plain_ends = match (glob.find(['{', '[', '\\']), glob.rfind(['}', ']', '\\'])) {
        (Some(first), Some(last)) => [&glob[..first], &glob[last + 1..]],
        _ => [glob, ""],
    };
    let between_levels = plain_ends.into_iter().flat_map(|end| end.split("**"));
    let pieces = between_levels.flat_map(|it| it.trim_matches('/').split(['*', '?']));
    pieces.filter(|piece| !piece.is_empty()).collect()
}

/// Of `{a,b}` and `[ab]` only a part is matched, so each counts as one character.
fn specificity(glob: &str) -> usize {
    let (mut count, mut depth) = (0, 0_usize);
    for character in glob.chars() {
        count += usize::from(depth == 0 && !matches!(character, '*' | '?'));
        match character {
            '{' | '[' => depth += 1,
            '}' | ']' => depth = depth.saturating_sub(1),
            _ => {}
        }
    }
    count
}

impl Pattern {
    fn matches(&self, path: &Candidate<'_>) -> bool {
        let compile = || {
            GlobSet::new([&self.glob].into_iter().chain(&self.unless))
                .expect("it is short, or has compiled before")
        };
        self.compiled.get_or_init(compile).matches_candidate(path) == [0]
    }
}

impl Patterns {
    /// Whether a glob matches `path` or a folder that it is in, and none that starts with `!` does.
    pub(crate) fn cover(&self, path: &Path) -> bool {
        let ways =
            path.ancestors().filter(|it| !self.patterns.is_empty() && !it.as_os_str().is_empty());
        let matched = Vec::from_iter(ways.flat_map(|it| self.matched(it)));
        !matched.is_empty() && matched.iter().all(|it| !it.excludes)
    }

    fn matched(&self, path: &Path) -> Vec<&Pattern> {
        let text = path.to_string_lossy().replace(std::path::MAIN_SEPARATOR, "/");
        let mut found =
            Vec::from_iter(self.pieces.find_overlapping_iter(&text).map(|it| it.pattern()));
        found.sort_unstable();
        found.dedup();
        let (path, filed) =
            (Candidate::new(path), found.into_iter().flat_map(|it| &self.by_piece[it]));
        Vec::from_iter(filed.map(|&it| &self.patterns[it]).filter(|it| it.matches(&path)))
    }

    /// The lists that take `path`, each with the specificity of a glob that matches.
    pub(crate) fn matching(&self, path: &Path) -> Vec<(usize, usize)> {
        let matched = self.matched(path);
        let is_excluded =
            |list| matched.iter().any(|pattern| pattern.excludes && pattern.list == list);
        let taking = matched.iter().filter(|pattern| !is_excluded(pattern.list));
        taking.map(|pattern| (pattern.list, pattern.specificity)).collect()
    }
}
