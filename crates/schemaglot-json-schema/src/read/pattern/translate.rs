//! From ECMA-262's syntax to that of the regex crates.
//!
//! It reads by code point, as with the `u` flag. Like a browser it takes a brace or a bracket that
//! opens nothing, and an escaped sign, for the character itself. An unknown escaped letter is an
//! error, since it means something else in other languages.

use std::fmt::Write;

const MAX_NESTING: usize = 100;
const NOTHING: &str = r"[^\x{0}-\x{10FFFF}]";
const DIGIT: &str = "0-9";
const WORD: &str = "0-9A-Za-z_";
const SPACE: &str =
    r"\t-\r \x{A0}\x{1680}\x{2000}-\x{200A}\x{2028}\x{2029}\x{202F}\x{205F}\x{3000}\x{FEFF}";

/// A pattern for each engine.
#[derive(Default)]
pub(super) struct Translation {
    /// Without the look-arounds and back-references, so it may match more.
    pub(super) linear: String,
    pub(super) full: String,
    pub(super) needs_backtracking: bool,
}

enum Atom {
    /// A code point, which may be a lone surrogate.
    Point(u32),
    Class(String),
}

struct Translator<'a> {
    rest: &'a str,
    output: Translation,
    /// Each group's name, or nothing for one that has none.
    groups: Vec<&'a str>,
    /// For each open group, where it starts in the linear pattern if it is a look-around.
    open: Vec<Option<usize>>,
    can_repeat: bool,
}

pub(super) fn translate(source: &str) -> Result<Translation, String> {
    let run = |groups| {
        let mut translator = Translator {
            rest: source,
            output: Translation::default(),
            groups,
            open: Vec::new(),
            can_repeat: false,
        };
        let mut found = Vec::new();
        while !translator.rest.is_empty() {
            translator.term(&mut found)?;
        }
        if translator.open.is_empty() {
            Ok((translator.output, found))
        } else {
            Err("a group is not closed".to_owned())
        }
    };
    // A reference may come before its group, so a first pass finds the groups.
    let (first, groups) = run(Vec::new())?;
    if first.needs_backtracking {
        Ok(run([""].into_iter().chain(groups).collect())?.0)
    } else {
        Ok(first)
    }
}

impl<'a> Translator<'a> {
    fn eat(&mut self, start: &str) -> bool {
        self.rest.strip_prefix(start).map(|rest| self.rest = rest).is_some()
    }

    fn next(&mut self) -> Result<char, String> {
        let next = self.rest.chars().next().ok_or("it ends too early")?;
        self.rest = &self.rest[next.len_utf8()..];
        Ok(next)
    }

    fn up_to(&mut self, end: char) -> Result<&'a str, String> {
        let (inside, rest) =
            self.rest.split_once(end).ok_or_else(|| format!("a `{end}` is missing"))?;
        self.rest = rest;
        Ok(inside)
    }

    fn emit(&mut self, text: &str, can_repeat: bool) {
        self.output.linear += text;
        self.output.full += text;
        self.can_repeat = can_repeat;
    }

    fn term(&mut self, found: &mut Vec<&'a str>) -> Result<(), String> {
        if let Some(length) = self.quantifier_length() {
            let (quantifier, rest) =
                self.rest.split_at(length + usize::from(self.rest[length..].starts_with('?')));
            self.can_repeat
                .then_some(())
                .ok_or_else(|| format!("`{quantifier}` has nothing to repeat"))?;
            self.rest = rest;
            self.emit(quantifier, false);
            return Ok(());
        }
        match self.next()? {
            sign @ ('^' | '$' | '|') => self.emit(sign.encode_utf8(&mut [0; 4]), false),
            '.' => self.emit(r"[^\n\r\x{2028}\x{2029}]", true),
            '(' => self.group(found)?,
            ')' => {
                let look_around = self.open.pop().ok_or("a `)` closes no group")?;
                self.emit(")", look_around.is_none());
                look_around.inspect(|&start| self.output.linear.truncate(start));
            }
            '[' => self.class()?,
            '\\' if self.rest.starts_with(['b', 'B']) => {
                let is_boundary = self.next()? == 'b';
                let (after_word, after_other) = if is_boundary { ('!', '=') } else { ('=', '!') };
                self.output.linear += if is_boundary { r"(?-u:\b)" } else { r"(?-u:\B)" };
                let _ = write!(
                    self.output.full,
                    "(?:(?<=[{WORD}])(?{after_word}[{WORD}])|(?<![{WORD}])(?{after_other}[{WORD}]))"
                );
                self.can_repeat = false;
            }
            '\\' if self.rest.starts_with(|it| matches!(it, '1'..='9' | 'k')) => {
                self.back_reference()?
            }
            next => match if next == '\\' { self.escape()? } else { Atom::Point(next.into()) } {
                Atom::Class(class) => self.emit(&class, true),
                Atom::Point(point) => match char::from_u32(point) {
                    Some(letter) if letter.is_ascii_alphanumeric() => {
                        self.emit(letter.encode_utf8(&mut [0; 4]), true)
                    }
                    Some(_) => self.emit(&format!(r"\x{{{point:X}}}"), true),
                    None => self.emit(NOTHING, true),
                },
            },
        }
        Ok(())
    }

    fn quantifier_length(&self) -> Option<usize> {
        let Some(rest) = self.rest.strip_prefix('{') else {
            return self.rest.starts_with(['*', '+', '?']).then_some(1);
        };
        let inside = &rest[..rest.find(|it: char| !it.is_ascii_digit() && it != ',')?];
        let is_counts =
            inside.starts_with(|it: char| it.is_ascii_digit()) && inside.matches(',').count() < 2;
        (is_counts && rest[inside.len()..].starts_with('}')).then_some(inside.len() + 2)
    }

    fn group(&mut self, found: &mut Vec<&'a str>) -> Result<(), String> {
        (self.open.len() < MAX_NESTING).then_some(()).ok_or("its groups nest too deep")?;
        if let Some(opener) = ["?=", "?!", "?<=", "?<!"].into_iter().find(|it| self.eat(it)) {
            self.open.push(Some(self.output.linear.len()));
            self.output.needs_backtracking = true;
            self.emit(&format!("({opener}"), false);
            return Ok(());
        }
        self.open.push(None);
        if let Some(opener) = ["?:", "?i:", "?-i:"].into_iter().find(|it| self.eat(it)) {
            self.emit(&format!("({opener}"), false);
            return Ok(());
        } else if self.eat("?<") {
            let is_name = |it: &&str| {
                it.starts_with(|it: char| !it.is_ascii_digit())
                    && it.chars().all(|it| it.is_alphanumeric() || "_$".contains(it))
            };
            found.push(
                Some(self.up_to('>')?)
                    .filter(is_name)
                    .ok_or("a group's name is not an identifier")?,
            );
        } else if self.rest.starts_with('?') {
            return Err(format!(
                "ECMA-262 has no `({}`; it has `(?:`, `(?i:`, `(?<name>` and look-arounds",
                self.rest.chars().take(3).collect::<String>()
            ));
        } else {
            found.push("");
        }
        self.output.linear += "(?:";
        self.output.full += "(";
        self.can_repeat = false;
        Ok(())
    }

    fn back_reference(&mut self) -> Result<(), String> {
        let number = if self.eat("k<") {
            let name = self.up_to('>')?;
            self.groups.iter().position(|it| *it == name)
        } else {
            let (digits, rest) = self.rest.split_at(
                self.rest.find(|it: char| !it.is_ascii_digit()).unwrap_or(self.rest.len()),
            );
            self.rest = rest;
            digits.parse().ok().filter(|&it| it < self.groups.len())
        };
        let number = number
            .filter(|&it| it > 0)
            .or(self.groups.is_empty().then_some(1))
            .ok_or("a back-reference names no group")?;
        // A group that has not matched counts as empty.
        let _ = write!(self.output.full, r"(?:(?({number})\k<{number}>|))");
        self.output.linear += "(?:)";
        (self.output.needs_backtracking, self.can_repeat) = (true, true);
        Ok(())
    }

    fn class(&mut self) -> Result<(), String> {
        let (is_negated, mut items) = (self.eat("^"), String::new());
        while !self.eat("]") {
            let first = self.class_atom()?;
            let is_range =
                self.rest.starts_with('-') && !self.rest.starts_with("-]") && self.eat("-");
            let atoms = match (first, is_range.then(|| self.class_atom()).transpose()?) {
                (Atom::Point(start), Some(Atom::Point(end))) if start > end => {
                    return Err("a range in a class runs backwards".to_owned());
                }
                (Atom::Point(start), Some(Atom::Point(end))) => {
                    vec![Atom::Class(range(start, end))]
                }
                (first, Some(second)) => vec![first, Atom::Point('-'.into()), second],
                (only, None) => vec![only],
            };
            items.extend(atoms.into_iter().map(|it| match it {
                Atom::Point(point) => range(point, point),
                Atom::Class(class) => class,
            }));
        }
        let class = match (is_negated, items.is_empty()) {
            (false, true) => NOTHING.to_owned(),
            (true, true) => NOTHING.replace('^', ""),
            _ => format!("[{}{items}]", if is_negated { "^" } else { "" }),
        };
        self.emit(&class, true);
        Ok(())
    }

    fn class_atom(&mut self) -> Result<Atom, String> {
        match self.next().map_err(|_| "a class is not closed")? {
            '\\' if self.eat("b") => Ok(Atom::Point(8)),
            '\\' => self.escape(),
            other => Ok(Atom::Point(other.into())),
        }
    }

    fn escape(&mut self) -> Result<Atom, String> {
        let letter = self.next()?;
        let class = |items: &str| {
            Ok(Atom::Class(format!(
                "[{}{items}]",
                if letter.is_ascii_uppercase() { "^" } else { "" }
            )))
        };
        Ok(Atom::Point(match letter {
            'd' | 'D' => return class(DIGIT),
            'w' | 'W' => return class(WORD),
            's' | 'S' => return class(SPACE),
            'p' | 'P' if self.eat("{") => {
                let name = Some(self.up_to('}')?).filter(|it| {
                    it.chars().all(|it| it.is_ascii_alphanumeric() || "_=".contains(it))
                });
                return class(&format!(
                    r"\p{{{}}}",
                    name.ok_or("a Unicode property's name is malformed")?
                ));
            }
            '0' if !self.rest.starts_with(|it: char| it.is_ascii_digit()) => 0,
            't' | 'n' | 'v' | 'f' | 'r' => 9 + "tnvfr".find(letter).unwrap_or_default() as u32,
            'c' if self.rest.starts_with(|it: char| it.is_ascii_alphabetic()) => {
                u32::from(self.next()?) % 32
            }
            'x' => self.hex(2)?,
            'u' if self.eat("{") => hex(self.up_to('}')?)
                .filter(|&it| it <= 0x10_FFFF)
                .ok_or("an escape is not a code point")?,
            'u' => {
                let first = self.hex(4)?;
                let second = self.rest.strip_prefix(r"\u").and_then(|it| hex(it.get(..4)?));
                match (first, second) {
                    (0xD800..0xDC00, Some(second @ 0xDC00..0xE000)) => {
                        self.rest = &self.rest[6..];
                        0x1_0000 + ((first - 0xD800) << 10) + (second - 0xDC00)
                    }
                    _ => first,
                }
            }
            _ if letter.is_ascii_alphanumeric() => {
                return Err(format!(r"ECMA-262 has no `\{letter}`"));
            }
            sign => sign.into(),
        }))
    }

    fn hex(&mut self, digits: usize) -> Result<u32, String> {
        let value = self
            .rest
            .get(..digits)
            .and_then(hex)
            .ok_or_else(|| format!("an escape needs {digits} hexadecimal digits"))?;
        self.rest = &self.rest[digits..];
        Ok(value)
    }
}

fn hex(digits: &str) -> Option<u32> {
    u32::from_str_radix(digits, 16).ok().filter(|_| !digits.starts_with('+'))
}

/// The items of a class for some code points. No text has a surrogate.
fn range(start: u32, end: u32) -> String {
    let parts =
        [(start, end.min(0xD7FF)), (start.max(0xE000), end)].into_iter().filter(|it| it.0 <= it.1);
    parts.map(|(start, end)| format!(r"\x{{{start:X}}}-\x{{{end:X}}}")).collect()
}
