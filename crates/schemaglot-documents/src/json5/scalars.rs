//! The keys, strings, numbers and words of JSON5.

use schemaglot_value::{SyntaxError, Value};
use unicode_ident::{is_xid_continue, is_xid_start};

use super::{Outcome, Reader, is_line_end};
use crate::number::{self, NOT_FINITE};

impl Reader<'_, '_> {
    pub(super) fn scalar(&mut self) -> Outcome<Value> {
        if self.rest.starts_with(['"', '\'']) {
            return self.string().map(Value::from);
        }
        let (start, before) = (self.offset(), self.rest);
        let word = self.take_while(|it| it.is_ascii_alphanumeric() || "+-.".contains(it));
        let unsigned = word.strip_prefix(['+', '-']).unwrap_or(word);
        let number = match (word, unsigned.as_bytes()) {
            ("null", _) => return Ok(Value::Null),
            ("true" | "false", _) => return Ok((word == "true").into()),
            (_, b"Infinity" | b"NaN") => return Err(self.fault(NOT_FINITE, start)),
            (_, [b'0', b'x' | b'X', ..]) => {
                let magnitude = number::in_radix(&unsigned[2..], 16)
                    .transpose()
                    .map_err(|it| self.fault(it, start))?;
                let sign = &word[..word.len() - unsigned.len()];
                magnitude.and_then(|it| number::decimal(&format!("{sign}{it}")))
            }
            (_, [b'0', b'0'..=b'9', ..]) => None,
            _ if word.starts_with(|it: char| !it.is_ascii_alphabetic()) => number::decimal(word),
            _ => {
                self.rest = before;
                return Err(self.unexpected("a value"));
            }
        };
        number.map(Value::from).ok_or_else(|| self.fault(SyntaxError::InvalidNumber, start))
    }

    pub(super) fn key(&mut self) -> Outcome<String> {
        if self.rest.starts_with(['"', '\'']) {
            return self.string();
        }
        let mut name = String::new();
        loop {
            let (start, before) = (self.offset(), self.rest);
            let next =
                if self.eat(r"\u") { Some(self.unicode_escape(start)?) } else { self.next() };
            let is_inner = |it: char| is_xid_continue(it) || matches!(it, '\u{200C}' | '\u{200D}');
            match next {
                Some(it)
                    if is_xid_start(it)
                        || "$_".contains(it)
                        || !name.is_empty() && is_inner(it) =>
                {
                    name.push(it)
                }
                _ => {
                    self.rest = before;
                    return if name.is_empty() { Err(self.unexpected("a key")) } else { Ok(name) };
                }
            }
        }
    }

    fn next(&mut self) -> Option<char> {
        self.rest.chars().next().inspect(|it| self.rest = &self.rest[it.len_utf8()..])
    }

    fn string(&mut self) -> Outcome<String> {
        let (quote, mut text) = (self.next(), String::new());
        loop {
            text += self.take_while(|it| Some(it) != quote && !matches!(it, '\\' | '\n' | '\r'));
            let start = self.offset();
            match self.next() {
                None => return Err(self.fault(SyntaxError::UnexpectedEnd, start)),
                Some('\\') => text.extend(self.escape(start)?),
                Some(end @ ('\n' | '\r')) => {
                    return Err(self.fault(SyntaxError::ControlCharacter(end), start));
                }
                Some(_) => return Ok(text),
            }
        }
    }

    /// What follows the backslash at `start`. Before the end of a line it stands for nothing.
    fn escape(&mut self, start: usize) -> Outcome<Option<char>> {
        if self.eat("\r\n") {
            return Ok(None);
        }
        Ok(Some(
            match self.next().ok_or_else(|| self.fault(SyntaxError::UnexpectedEnd, start))? {
                end if is_line_end(end) => return Ok(None),
                'b' => '\u{8}',
                'f' => '\u{C}',
                'n' => '\n',
                'r' => '\r',
                't' => '\t',
                'v' => '\u{B}',
                '0' if !self.rest.starts_with(|it: char| it.is_ascii_digit()) => '\0',
                '0'..='9' => return Err(self.fault(SyntaxError::InvalidEscape, start)),
                'x' => char::from(self.hex(2, start)? as u8),
                'u' => self.unicode_escape(start)?,
                other => other,
            },
        ))
    }

    fn unicode_escape(&mut self, start: usize) -> Outcome<char> {
        let mut units = vec![self.hex(4, start)?];
        if (0xD800..0xDC00).contains(&units[0]) && self.eat(r"\u") {
            units.push(self.hex(4, start)?);
        }
        let character = char::decode_utf16(units).next().and_then(Result::ok);
        character.ok_or_else(|| self.fault(SyntaxError::LoneSurrogate, start))
    }

    fn hex(&mut self, count: usize, start: usize) -> Outcome<u16> {
        let digits =
            self.rest.get(..count).filter(|it| it.bytes().all(|it| it.is_ascii_hexdigit()));
        let value = digits.and_then(|it| u16::from_str_radix(it, 16).ok());
        let value = value.ok_or_else(|| self.fault(SyntaxError::InvalidEscape, start))?;
        self.rest = &self.rest[count..];
        Ok(value)
    }
}
