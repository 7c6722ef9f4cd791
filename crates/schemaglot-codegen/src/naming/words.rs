//! Identifiers that say what a text says.

use heck::{ToSnakeCase, ToUpperCamelCase};

/// A longer identifier is cut.
const MAX_BYTES: usize = 96;

fn sign_name(sign: char) -> &'static str {
    match sign {
        ' ' => "space",
        '!' => "not",
        '"' => "quote",
        '#' => "sharp",
        '$' => "dollar",
        '%' => "percent",
        '&' => "and",
        '\'' => "apostrophe",
        '(' => "open",
        ')' => "close",
        '*' => "star",
        '+' => "plus",
        ',' => "comma",
        '-' => "minus",
        '.' => "dot",
        '/' => "slash",
        ':' => "colon",
        ';' => "semicolon",
        '<' => "less",
        '=' => "equal",
        '>' => "greater",
        '?' => "question",
        '@' => "at",
        '[' => "open bracket",
        '\\' => "backslash",
        ']' => "close bracket",
        '^' => "caret",
        '_' => "underscore",
        '`' => "backtick",
        '{' => "open brace",
        '|' => "bar",
        '}' => "close brace",
        '~' => "tilde",
        '\t' => "tab",
        '\n' => "newline",
        '\r' => "return",
        _ => "sign",
    }
}

/// Whether the sign between `before` and `after` is part of the meaning, and does not just part words.
fn has_meaning(before: &str, sign: char, after: &str) -> bool {
    let follows_word = before.ends_with(|last: char| last.is_ascii_alphanumeric());
    match sign {
        '+' | '*' | '<' | '>' | '=' | '%' | '&' | '~' | '^' => true,
        '#' => follows_word,
        '!' => !follows_word,
        // In `utf-8` it parts words. In `-1` and in an offset such as `GMT-1`, it is a sign.
        '-' if after.starts_with(|next: char| next.is_ascii_digit()) => {
            let before = before.to_ascii_uppercase();
            !follows_word || before.ends_with("GMT") || before.ends_with("UTC")
        }
        _ => false,
    }
}

/// ASCII words with spaces between them.
fn words(text: &str, spells_every_sign: bool) -> String {
    let ascii: String = match text.is_ascii() {
        true => text.to_owned(),
        false => deunicode::deunicode(text),
    };
    let spells_every_sign =
        spells_every_sign || !ascii.contains(|it: char| it.is_ascii_alphanumeric());
    let mut words = String::new();
    for (at, character) in ascii.char_indices().take(4 * MAX_BYTES) {
        if character.is_ascii_alphanumeric() {
            words.push(character);
        } else if spells_every_sign || has_meaning(&ascii[..at], character, &ascii[at + 1..]) {
            words += &format!(" {} ", sign_name(character));
        } else {
            words.push(' ');
        }
    }
    if words.is_empty() { "empty".to_owned() } else { words }
}

fn camel_words(words: &str) -> String {
    words
        .to_snake_case()
        .split('_')
        .fold(String::new(), |name, word| join(&name, &word.to_upper_camel_case()))
}

/// A name without the sort of definition that Telepact puts before it.
pub(crate) fn without_prefix(name: &str) -> &str {
    let sorts = ["struct.", "union.", "fn.", "_ext."];
    sorts.iter().find_map(|it| name.strip_prefix(it)).unwrap_or(name)
}

/// Two parts of a name. Digits stay apart, so that `1.2` is not `12`.
pub(crate) fn join(first: &str, second: &str) -> String {
    let is_digit = |character: char| character.is_ascii_digit();
    let gap = if first.ends_with(is_digit) && second.starts_with(is_digit) { "_" } else { "" };
    format!("{first}{gap}{second}")
}

/// A text in upper camel case, as a part of a name. It may start with a digit.
pub(crate) fn part(text: &str) -> String {
    camel_words(&words(text, false))
}

/// A legal name for a type or a variant, from parts in upper camel case.
pub(crate) fn camel_identifier(name: &str) -> String {
    let mut name = name[..name.len().min(MAX_BYTES)].trim_end_matches('_').to_owned();
    if name.starts_with(|first: char| first.is_ascii_digit()) {
        name.insert(0, 'V');
    } else if name.bytes().all(|byte| byte.is_ascii_uppercase()) && !name.is_empty() {
        // Clippy would take it for an acronym.
        name[1..].make_ascii_lowercase();
    }
    if name == "Self" { "Itself".to_owned() } else { name }
}

/// How the letters of a text are written, as a word.
fn case_name(text: &str) -> &'static str {
    let mut letters = text.chars().filter(|character| character.is_alphabetic());
    match (letters.next().is_some_and(char::is_uppercase), letters.clone().any(char::is_uppercase))
    {
        (true, _) if !letters.any(char::is_lowercase) => "upper",
        (true, _) => "capitalized",
        (false, true) => "camel",
        (false, false) => "lower",
    }
}

/// The words for a text, and then longer ones for when another text has the same.
fn spellings(text: &str) -> [String; 3] {
    let (plain, spelt) = (words(text, false), words(text, true));
    let with_case = format!("{spelt} {}", case_name(text));
    [plain, spelt, with_case]
}

/// The names that a type or a variant for `text` may have, the best first.
pub(crate) fn camel_names(text: &str) -> Vec<String> {
    spellings(text).iter().map(|words| camel_identifier(&camel_words(words))).collect()
}

/// The names that a field for `key` may have, the best first. One may be a keyword.
pub(crate) fn snake_names(key: &str) -> Vec<String> {
    let legal = |words: &String| {
        let mut name = words.to_snake_case();
        name.truncate(MAX_BYTES);
        if name.starts_with(|first: char| first.is_ascii_digit()) {
            name.insert(0, 'n');
        } else if matches!(&*name, "crate" | "self" | "super") {
            name.push('_');
        }
        name
    };
    spellings(key).iter().map(legal).collect()
}

#[test]
fn a_name_says_its_value() {
    for (text, name) in [
        ("Etc/GMT-1", "EtcGmtMinus1"),
        ("Etc/GMT+1", "EtcGmtPlus1"),
        ("Etc/GMT-13", "EtcGmtMinus13"),
        ("C#", "CSharp"),
        ("C++", "CPlusPlus"),
        ("utf-8", "Utf8"),
        ("1.2", "V1_2"),
        ("-1", "Minus1"),
        (">=", "GreaterEqual"),
        ("", "Empty"),
        ("self", "Itself"),
    ] {
        assert_eq!(camel_names(text)[0], name);
    }
    assert_eq!(
        ["+1", "-1", "$ref", "year!"].map(|key| snake_names(key).remove(0)),
        ["plus_1", "minus_1", "ref", "year"]
    );
}
