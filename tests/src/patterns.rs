//! Random ECMA-262 patterns, and what must hold for any text as a pattern.

use fastrand::Rng;
use schemaglot::{Validator, Value};

use crate::schemas::pick;

/// Letters with unusual cases, a line end and a character outside the basic plane.
const CHARACTERS: [&str; 16] =
    ["a", "a", "a", "a", "b", "b", "b", "c", "A", "k", "\u{212A}", "é", "É", "\n", " ", "😀"];
const CLASSES: [&str; 14] = [
    ".",
    "[ab]",
    "[^a]",
    "[a-k]",
    "[^]",
    "[]",
    r"\w",
    r"\W",
    r"\s",
    r"\S",
    r"\p{L}",
    r"\P{Ll}",
    r"[^\W\d]",
    r"\u{1F600}",
];
const COUNTS: [&str; 14] = [
    "*",
    "*",
    "+",
    "+",
    "?",
    "?",
    "{2}",
    "{0}",
    "{2,}",
    "{0,2}",
    "{1,3}",
    "{1,800}",
    "{0,70000}",
    "{30}",
];

/// A pattern that is well formed under the `u` flag. Only with `has_modifiers` has it groups such as `(?i:`.
pub fn pattern(random: &mut Rng, has_modifiers: bool) -> String {
    let mut writer = Writer { random, has_modifiers, groups: 0 };
    let body = writer.alternatives(3);
    // Only now is it known which groups a back-reference can name.
    let (groups, mut text) = (writer.groups, String::new());
    for character in body.chars() {
        match character {
            REFERENCE if groups == 0 => text += "a",
            REFERENCE if random.bool() => text += &format!(r"\{}", random.usize(1..=groups)),
            REFERENCE => text += &format!(r"\k<g{}>", random.usize(1..=groups)),
            other => text.push(other),
        }
    }
    if random.bool() { format!("^(?:{text})$") } else { text }
}

/// A short text of the characters that the patterns speak of.
pub fn text(random: &mut Rng) -> String {
    let characters = &CHARACTERS[..if random.bool() { 7 } else { CHARACTERS.len() }];
    let longest = if random.bool() { 4 } else { 9 };
    (0..random.usize(..=longest)).map(|_| pick(random, characters)).collect()
}

const REFERENCE: char = '\0';

struct Writer<'r> {
    random: &'r mut Rng,
    has_modifiers: bool,
    groups: usize,
}

impl Writer<'_> {
    fn alternatives(&mut self, depth: usize) -> String {
        let count = pick(self.random, &[1, 1, 1, 2, 3]);
        let mut sequence =
            |_| (0..pick(self.random, &[0, 1, 1, 2, 2, 3])).map(|_| self.term(depth)).collect();
        (0..count).map(&mut sequence).collect::<Vec<String>>().join("|")
    }

    fn term(&mut self, depth: usize) -> String {
        let atom = match self.random.u8(..if depth == 0 { 9 } else { 16 }) {
            0 => return pick(self.random, &["^", "$", r"\b", r"\B"]).to_owned(),
            1 => REFERENCE.to_string(),
            2..4 => pick(self.random, &CLASSES).to_owned(),
            4..9 => pick(self.random, &CHARACTERS).to_owned(),
            9..11 => {
                let opener = pick(self.random, &["(?=", "(?!", "(?<=", "(?<!"]);
                return format!("{opener}{})", self.alternatives(depth - 1));
            }
            11..14 => {
                self.groups += 1;
                format!("(?<g{}>{})", { self.groups }, self.alternatives(depth - 1))
            }
            14 if self.has_modifiers => {
                let modifiers = pick(self.random, &["i", "s", "m", "-i", "is-m"]);
                format!("(?{modifiers}:{})", self.alternatives(depth - 1))
            }
            _ => format!("(?:{})", self.alternatives(depth - 1)),
        };
        match self.random.u8(..5) {
            0 | 1 => {
                format!("{atom}{}{}", pick(self.random, &COUNTS), pick(self.random, &["", "", "?"]))
            }
            _ => atom,
        }
    }
}

/// A validator for the strings that have a match, if the pattern is well formed.
pub fn validator(pattern: &str) -> Option<Validator> {
    let schema =
        schemaglot::json_schema::compile(&Value::object([("pattern", pattern)]).to_string());
    Validator::new(&schema.ok()?).ok()
}

/// Whether `text` has a match, unless the step limit is reached.
pub fn verdict(validator: &Validator, text: &str) -> Option<bool> {
    match validator.validate(Value::from(text).to_string().as_bytes()) {
        Err(report) if report.violations()[0].code() == "pattern-too-costly" => None,
        outcome => Some(outcome.is_ok()),
    }
}

/// Any text is refused as a pattern, or gets one verdict from both engines: an empty look-ahead
/// changes no verdict, but takes the pattern from the linear engine.
pub fn engines_agree(pattern: &str, text: &str) {
    let Some(plain) = validator(pattern) else { return };
    let Some(looking) = validator(&format!("{pattern}(?=)")) else { return };
    if let (Some(first), Some(second)) = (verdict(&plain, text), verdict(&looking, text)) {
        assert_eq!(first, second, "{pattern:?} on {text:?}");
    }
}
