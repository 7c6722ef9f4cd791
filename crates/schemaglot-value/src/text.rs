//! Putting users' text into messages, safely and briefly.

use std::fmt;

pub use crate::credentials::without_credentials;
use crate::{Pointer, Step};

const MAX_CHARACTERS: usize = 60;
/// A URL or a path is of no use without its end.
const MAX_ADDRESS_CHARACTERS: usize = 300;
const MAX_LISTED: usize = 8;

/// Whether a character shows as nothing or as a mere space, or could steer a terminal.
pub(crate) fn is_invisible(character: char) -> bool {
    character.is_control()
        || (character.is_whitespace() && character != ' ')
        || matches!(
            character,
            '\u{AD}' | '\u{34F}' | '\u{61C}' | '\u{115F}' | '\u{1160}' | '\u{180E}' | '\u{2800}'
            | '\u{3164}' | '\u{FEFF}' | '\u{FFA0}' | '\u{200B}'..='\u{200F}' | '\u{202A}'..='\u{202E}'
            | '\u{2060}'..='\u{206F}' | '\u{FE00}'..='\u{FE0F}' | '\u{E0000}'..='\u{E01EF}'
        )
}

/// Displays text [without credentials](without_credentials), and with anything escaped that cannot be seen
/// or could steer a terminal.
#[derive(Clone, Copy, Debug)]
pub struct Escaped<'a>(pub &'a str);

impl fmt::Display for Escaped<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write_escaped(&without_credentials(self.0), f)
    }
}

pub(crate) fn write_escaped(text: &str, out: &mut impl fmt::Write) -> fmt::Result {
    let mut written = 0;
    for (at, character) in text.char_indices().filter(|&(_, found)| is_invisible(found)) {
        write!(out, "{}{}", &text[written..at], character.escape_default())?;
        written = at + character.len_utf8();
    }
    out.write_str(&text[written..])
}

/// A user's text in an error. It dereferences to the whole text, and displays as [`quote`] does.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Quoted(Box<str>);

impl std::ops::Deref for Quoted {
    type Target = str;
    fn deref(&self) -> &str {
        &self.0
    }
}

impl From<&str> for Quoted {
    fn from(text: &str) -> Self {
        Self(text.into())
    }
}

impl From<&String> for Quoted {
    fn from(text: &String) -> Self {
        text.as_str().into()
    }
}

impl fmt::Display for Quoted {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&quote(self))
    }
}

/// `text`, escaped and cut to a readable length.
pub fn shorten(text: &str) -> String {
    // Before it is cut, which could take off the `@` that marks them.
    let text = &*without_credentials(text);
    let start = &text[..text.floor_char_boundary(MAX_ADDRESS_CHARACTERS)];
    // An operation has its method before its path, as `GET /orders` has.
    let is_method = |word: &str| word.bytes().all(|byte| byte.is_ascii_uppercase());
    let is_address = start.contains('/')
        && start
            .split_once(char::is_whitespace)
            .is_none_or(|(first, _)| first.len() > 2 && is_method(first));
    match text.char_indices().nth(if is_address { MAX_ADDRESS_CHARACTERS } else { MAX_CHARACTERS })
    {
        Some((end, _)) => format!("{}...", Escaped(&text[..end])),
        None => Escaped(text).to_string(),
    }
}

/// A value as a message shows it: as JSON, cut to a readable length.
pub fn show(value: &crate::Value) -> String {
    match value.as_str() {
        Some(text) => format!("\"{}\"", shorten(text)),
        None => shorten(&value.to_string()),
    }
}

/// `text` in backticks, escaped and cut to a readable length.
///
/// ```
/// assert_eq!(schemaglot_value::text::quote("a\nb"), r"`a\nb`");
/// ```
pub fn quote(text: &str) -> String {
    format!("`{}`", shorten(text))
}

/// A pointer for a message: escaped, with long keys and the middle of a long path left out.
pub fn shorten_pointer(pointer: &Pointer) -> String {
    let show = |steps: &[&Step]| -> String {
        let short = steps.iter().map(|&step| match step {
            Step::Key(key) => Step::from(shorten(key).as_str()),
            Step::Index(_) => step.clone(),
        });
        short.collect::<Pointer>().to_string()
    };
    let steps = pointer.steps();
    if steps.len() <= 2 * MAX_LISTED {
        return show(&steps);
    }
    format!("{}/...{}", show(&steps[..MAX_LISTED]), show(&steps[steps.len() - MAX_LISTED..]))
}

/// The first few `choices`, as in `a, b or c`.
pub fn one_of(choices: impl ExactSizeIterator<Item = String>) -> String {
    let count = choices.len();
    let mut shown: Vec<String> = choices.take(MAX_LISTED).collect();
    if count > MAX_LISTED {
        shown.push(format!("{} more", count - MAX_LISTED));
    }
    match shown.split_last() {
        None => "nothing".to_owned(),
        Some((only, [])) => only.clone(),
        Some((last, others)) => format!("{} or {last}", others.join(", ")),
    }
}

/// `count` and `noun`, as in `1 error` or `2 errors`.
pub fn count(count: impl fmt::Display, noun: &str) -> String {
    let count = count.to_string();
    format!("{count} {noun}{}", if count == "1" { "" } else { "s" })
}

/// Whether `found` is so near `declared` that it is surely a slip: it differs only in case and in
/// signs, or by one letter in a word that is not short.
pub fn is_near_miss(found: &str, declared: &str) -> bool {
    if found == declared || found.len().abs_diff(declared.len()) > 4 || found.len() > MAX_CHARACTERS
    {
        return false;
    }
    let letters = |text: &str| text.replace(['-', '_', ' '], "").to_lowercase();
    let digits = |text: &str| String::from_iter(text.chars().filter(|it| !it.is_alphabetic()));
    let (found, declared, is_commented_out) =
        (letters(found), letters(declared), found.starts_with('_'));
    // `port2` is no slip for `port1`, nor `$id` for `id`, and people switch a key off as `_key`.
    let is_one_off = declared.len() >= 5
        && digits(&found) == digits(&declared)
        && strsim::osa_distance(&found, &declared) == 1;
    !is_commented_out && (found == declared || is_one_off)
}

/// How many letters must be added, removed, changed or swapped to make one word the other, in any case.
pub fn distance(word: &str, other: &str) -> usize {
    strsim::osa_distance(&word.to_lowercase(), &other.to_lowercase())
}

/// The candidate nearest to a misspelt `name`, if one is near enough.
///
/// Only the first thousand candidates are tried, so that many errors stay cheap.
pub fn nearest<'a>(name: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    if name.len() > 2 * MAX_CHARACTERS {
        return None;
    }
    let tolerance = (name.chars().count() / 3).min(3);
    let (_, nearest) = candidates
        .into_iter()
        .take(1000)
        .filter(|candidate| *candidate != name && candidate.len().abs_diff(name.len()) <= 4)
        .map(|candidate| (distance(name, candidate), candidate))
        .filter(|&(distance, _)| distance <= tolerance)
        .min_by_key(|&(distance, _)| distance)?;
    Some(nearest)
}

/// Help that proposes the [`nearest`] candidate.
pub fn did_you_mean<'a>(
    name: &str,
    candidates: impl IntoIterator<Item = &'a str>,
) -> Option<String> {
    Some(format!("did you mean {}?", quote(nearest(name, candidates)?)))
}

/// The name that some words suggest with [`did_you_mean`], if they show all of it.
pub fn suggestion_in(words: &str) -> Option<&str> {
    let (name, _) = words.split_once("did you mean `")?.1.split_once("`?")?;
    Some(name).filter(|it| !it.ends_with("..."))
}

/// As [`did_you_mean`], for the name of a type. It also knows what other languages call the usual ones.
pub fn did_you_mean_type<'a>(
    name: &str,
    candidates: impl IntoIterator<Item = &'a str> + Clone,
) -> Option<String> {
    // The first of a group that the language has is the one to suggest.
    const SYNONYMS: [&str; 10] = [
        "number float float64 decimal double real f64 f32 num",
        "integer int32 number int long uint int64 i32 i64 u32 u64",
        "boolean bool",
        "string str text",
        "array list vec",
        "map object dict",
        "any json",
        "bytes binary",
        "datetime timestamp date",
        "null none nil",
    ];
    let is = |name: &str, word: &str| name.trim_start_matches('$').eq_ignore_ascii_case(word);
    let known = |word| candidates.clone().into_iter().take(1000).find(|it| is(it, word));
    let group = SYNONYMS.into_iter().find(|group| group.split(' ').any(|word| is(name, word)));
    let synonym = group.and_then(|group| {
        let own = group.split(' ').filter(|word| is(name, word));
        own.chain(group.split(' ')).find_map(known)
    });
    let meant = synonym.filter(|it| *it != name).or_else(|| nearest(name, candidates))?;
    Some(format!("did you mean {}?", quote(meant)))
}
