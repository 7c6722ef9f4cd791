//! Two things that the common parsers take and ours does not: a bracket that closes at its key's
//! indentation, and a surrogate pair written as two escapes.
//!
//! Each has a patch that the parser does take. Only the parser knows whether such a place is inside a
//! scalar, where it is mere text. So all are patched, and those that prove to be text are taken back.
//!
//! `granit-parser` 3.1 takes both, but the bracket only in a mode that also takes some invalid YAML.
//! It also refuses U+007F to U+009F between quotes, which YAML allows and stored schemas may have.

use saphyr_parser::{Event, ScalarStyle};

use super::parser::{Parser, Patch};

/// A wrong patch can hide those after it, but only at the very start of a block scalar.
const MAX_TRIALS: usize = 8;
const ESCAPE_BYTES: usize = r"\uD83D".len();

/// The patches that a text needs, in order. One that the parser takes as it is has none.
pub(super) fn patches(content: &str) -> Vec<Patch> {
    let mut patches = Vec::from_iter(closing_brackets(content).chain(surrogate_pairs(content)));
    if patches.is_empty() || Parser::new(content, &[]).all(|it| it.is_ok()) {
        return Vec::new();
    }
    patches.sort_by_key(|it| it.span.start);
    for _ in 0..MAX_TRIALS {
        let kept = without_those_in_text(content, &patches);
        if kept.len() == patches.len() {
            return kept;
        }
        patches = kept;
    }
    Vec::new()
}

/// Each bracket that starts a line, moved one column to the right.
fn closing_brackets(content: &str) -> impl Iterator<Item = Patch> {
    let starts_line =
        |&(at, _): &(usize, &str)| content[..at].trim_end_matches(' ').ends_with(['\n', '\r']);
    let brackets = content.match_indices([']', '}']).filter(starts_line);
    brackets.map(|(at, _)| Patch { span: at..at, with: " ".to_owned() })
}

/// Each pair as one escape.
fn surrogate_pairs(content: &str) -> impl Iterator<Item = Patch> {
    let unit = |at: usize| {
        u16::from_str_radix(content.get(at..at + ESCAPE_BYTES)?.strip_prefix(r"\u")?, 16).ok()
    };
    content.match_indices(r"\u").filter_map(move |(at, _)| {
        let character = char::decode_utf16([unit(at)?, unit(at + ESCAPE_BYTES)?]).next()?.ok()?;
        let is_escaped = (at - content[..at].trim_end_matches('\\').len()) % 2 == 1;
        let patch = || Patch {
            span: at..at + 2 * ESCAPE_BYTES,
            with: format!(r"\U{:08X}", u32::from(character)),
        };
        (character.len_utf16() == 2 && !is_escaped).then(patch)
    })
}

fn without_those_in_text(content: &str, patches: &[Patch]) -> Vec<Patch> {
    let (mut kept, mut waiting) = (Vec::new(), patches.iter().cloned().peekable());
    for (event, span) in Parser::new(content, patches).flatten() {
        let Event::Scalar(_, style, ..) = event else { continue };
        while let Some(patch) = waiting.next_if(|it| it.span.start < span.end) {
            let is_escape = style == ScalarStyle::DoubleQuoted && !patch.span.is_empty();
            kept.extend((patch.span.start < span.start || is_escape).then_some(patch));
        }
    }
    kept.into_iter().chain(waiting).collect()
}
