//! The tokens of a pattern: counts, names and escapes.

use regex_syntax::hir::ClassUnicode;

use super::classes;

/// The error says what is wrong with the pattern.
pub(super) type Outcome<T> = Result<T, String>;

pub(super) enum Atom {
    /// A code point, which may be a lone surrogate.
    Point(u32),
    Class(ClassUnicode),
}

impl Atom {
    pub(super) fn into_class(self) -> ClassUnicode {
        match self {
            Self::Point(point) => classes::range(point, point),
            Self::Class(class) => class,
        }
    }
}

pub(super) struct Quantifier<'a> {
    pub(super) text: &'a str,
    pub(super) min: u32,
    pub(super) max: Option<u32>,
    pub(super) is_greedy: bool,
}

/// What is left of a pattern.
#[derive(Clone, Copy)]
pub(super) struct Reader<'a> {
    rest: &'a str,
}

impl<'a> Reader<'a> {
    pub(super) fn new(source: &'a str) -> Self {
        Self { rest: source }
    }

    pub(super) fn rest(&self) -> &'a str {
        self.rest
    }

    pub(super) fn eat(&mut self, start: &str) -> bool {
        let Some(rest) = self.rest.strip_prefix(start) else { return false };
        self.rest = rest;
        true
    }

    pub(super) fn next(&mut self) -> Outcome<char> {
        let next = self.rest.chars().next().ok_or("it ends too early")?;
        self.rest = &self.rest[next.len_utf8()..];
        Ok(next)
    }

    pub(super) fn up_to(&mut self, end: char) -> Outcome<&'a str> {
        let (inside, rest) =
            self.rest.split_once(end).ok_or_else(|| format!("a `{end}` is missing"))?;
        self.rest = rest;
        Ok(inside)
    }

    /// A number that is too large for 32 bits is more than any text or pattern has of anything.
    pub(super) fn number(&mut self) -> Option<u32> {
        let rest = self.rest.trim_start_matches(|character: char| character.is_ascii_digit());
        let digits = &self.rest[..self.rest.len() - rest.len()];
        self.rest = rest;
        (!digits.is_empty()).then(|| digits.parse().unwrap_or(u32::MAX))
    }

    pub(super) fn quantifier(&mut self) -> Outcome<Option<Quantifier<'a>>> {
        let mut after = *self;
        let Some((min, max)) = after.counts() else { return Ok(None) };
        let is_greedy = !after.eat("?");
        let text = &self.rest[..self.rest.len() - after.rest.len()];
        if max.is_some_and(|max| max < min) {
            return Err(format!("the counts of `{text}` run backwards"));
        }
        *self = after;
        Ok(Some(Quantifier { text, min, max, is_greedy }))
    }

    fn counts(&mut self) -> Option<(u32, Option<u32>)> {
        match self.next().ok()? {
            '*' => Some((0, None)),
            '+' => Some((1, None)),
            '?' => Some((0, Some(1))),
            '{' => {
                let min = self.number()?;
                let max = if self.eat(",") { self.number() } else { Some(min) };
                self.eat("}").then_some((min, max))
            }
            _ => None,
        }
    }

    /// A group's name, with the `>` after it.
    pub(super) fn name(&mut self) -> Outcome<String> {
        let (mut inside, mut name) = (Self::new(self.up_to('>')?), String::new());
        while !inside.rest.is_empty() {
            let point =
                if inside.eat(r"\u") { inside.unicode_escape()? } else { inside.next()?.into() };
            name.push(char::from_u32(point).unwrap_or(char::REPLACEMENT_CHARACTER));
        }
        let fits = |character: char| {
            character.is_alphanumeric()
                || unicode_ident::is_xid_continue(character)
                || "$\u{200C}\u{200D}".contains(character)
        };
        let is_identifier = name.starts_with(|character: char| !character.is_ascii_digit())
            && name.chars().all(fits);
        if is_identifier { Ok(name) } else { Err("a group's name is not an identifier".to_owned()) }
    }

    /// What follows a backslash.
    pub(super) fn escape(&mut self, ignores_case: bool) -> Outcome<Atom> {
        let letter = self.next()?;
        let class = match letter {
            'd' | 'D' => classes::digits(),
            's' | 'S' => classes::space(),
            'p' | 'P' if self.eat("{") => classes::property(self.up_to('}')?)?,
            'w' | 'W' => {
                let mut word = classes::word();
                ignores_case.then(|| word.case_fold_simple());
                word
            }
            _ => return self.character_escape(letter).map(Atom::Point),
        };
        Ok(Atom::Class(if letter.is_ascii_uppercase() { classes::negated(class) } else { class }))
    }

    fn character_escape(&mut self, letter: char) -> Outcome<u32> {
        Ok(match letter {
            '0' if !self.rest.starts_with(|character: char| character.is_ascii_digit()) => 0,
            't' | 'n' | 'v' | 'f' | 'r' => 9 + "tnvfr".find(letter).unwrap_or_default() as u32,
            'c' if self.rest.starts_with(|character: char| character.is_ascii_alphabetic()) => {
                u32::from(self.next()?) % 32
            }
            'x' => self.hex(2)?,
            'u' => self.unicode_escape()?,
            _ if letter.is_ascii_alphanumeric() => {
                return Err(format!(r"ECMA-262 has no `\{letter}`"));
            }
            sign => sign.into(),
        })
    }

    fn unicode_escape(&mut self) -> Outcome<u32> {
        if self.eat("{") {
            let point = hex(self.up_to('}')?).filter(|&point| point <= char::MAX.into());
            return Ok(point.ok_or("an escape is not a code point")?);
        }
        let first = self.hex(4)?;
        let second = self.rest.strip_prefix(r"\u").and_then(|digits| hex(digits.get(..4)?));
        Ok(match (first, second) {
            (0xD800..0xDC00, Some(second @ 0xDC00..0xE000)) => {
                self.rest = &self.rest[6..];
                0x1_0000 + ((first - 0xD800) << 10) + (second - 0xDC00)
            }
            _ => first,
        })
    }

    fn hex(&mut self, digits: usize) -> Outcome<u32> {
        let value = self.rest.get(..digits).and_then(hex);
        let value = value.ok_or_else(|| format!("an escape needs {digits} hexadecimal digits"))?;
        self.rest = &self.rest[digits..];
        Ok(value)
    }
}

fn hex(digits: &str) -> Option<u32> {
    u32::from_str_radix(digits, 16).ok().filter(|_| !digits.starts_with('+'))
}
