//! Passing over strings, and unescaping the few whose content matters.

use std::ops::Range;

use super::kernel::{BLOCK, Class, Kernel};
use super::{Feed, Scanner, Stop};
use crate::SyntaxError;

/// A surrogate pair: two escapes of six bytes.
const LONGEST_ESCAPE: usize = 12;

impl<F: Feed, K: Kernel> Scanner<F, K> {
    /// Passes a string without holding it, and tells whether it has escapes.
    #[inline(always)]
    pub fn skip_string(&mut self) -> Result<bool, Stop> {
        self.position += 1;
        let mut has_escapes = false;
        loop {
            let stops = self.classify(Class::StringStops);
            if stops == 0 {
                self.position += BLOCK;
                if self.position >= self.feed.window().len() {
                    self.continue_string()?;
                }
                continue;
            }
            self.position += stops.trailing_zeros() as usize;
            if self.byte() == Some(b'"') {
                self.position += 1;
                return Ok(has_escapes);
            }
            has_escapes = true;
            match self.chunk(self.position) {
                Some(&[b'\\', letter]) if is_simple_escape(letter) => self.position += 2,
                _ => self.skip_escape()?,
            }
        }
    }

    /// Passes a string and gives its content, unescaped.
    #[inline(always)]
    pub fn string(&mut self) -> Result<&[u8], Stop> {
        let start = self.offset();
        let hold = self.hold();
        let has_escapes = self.skip_string()?;
        self.release(hold);
        let raw = &self.feed.window()[(start - self.base) as usize + 1..self.position - 1];
        if !has_escapes {
            return Ok(raw);
        }
        unescape(raw, &mut self.unescaped);
        Ok(&self.unescaped)
    }

    #[cold]
    fn continue_string(&mut self) -> Result<(), Stop> {
        self.position = self.feed.window().len();
        match self.pull()? {
            Some(_) => Ok(()),
            None => Err(self.fail(SyntaxError::UnexpectedEnd)),
        }
    }

    /// Passes the escape that stands here, or fails on the control character that does.
    #[inline(never)]
    fn skip_escape(&mut self) -> Result<(), Stop> {
        if self.rest().len() < LONGEST_ESCAPE {
            self.look_ahead(LONGEST_ESCAPE);
            self.check_held()?;
        }
        match read_escape(self.rest()) {
            Ok((_, length)) => {
                self.position += length;
                Ok(())
            }
            Err(SyntaxError::UnexpectedEnd) => self.continue_string(),
            Err(kind) => Err(self.fail(kind)),
        }
    }
}

#[inline(always)]
pub(super) fn is_simple_escape(letter: u8) -> bool {
    // A `match` would become a jump table.
    const TABLE: [bool; 256] = {
        let (mut table, mut letter) = ([false; 256], 0);
        while letter < table.len() {
            table[letter] = simple_escape(letter as u8).is_some();
            letter += 1;
        }
        table
    };
    TABLE[usize::from(letter)]
}

/// The length of the escape that `text` starts with, if that is whole and valid.
#[cold]
pub(super) fn escape_length(text: &[u8]) -> Option<usize> {
    read_escape(text).ok().map(|(_, length)| length)
}

const fn simple_escape(letter: u8) -> Option<char> {
    match letter {
        b'"' | b'\\' | b'/' => Some(letter as char),
        b'b' => Some('\u{8}'),
        b'f' => Some('\u{C}'),
        b'n' => Some('\n'),
        b'r' => Some('\r'),
        b't' => Some('\t'),
        _ => None,
    }
}

/// The character that `text` starts by escaping, and the length of the escape.
#[inline]
fn read_escape(text: &[u8]) -> Result<(char, usize), SyntaxError> {
    match *text {
        [] | [b'\\'] => Err(SyntaxError::UnexpectedEnd),
        [b'\\', b'u', ref rest @ ..] => {
            let first = code_unit(rest)?;
            if let Some(character) = char::from_u32(first.into()) {
                return Ok((character, 6));
            }
            let second = match &rest[4..] {
                [] | [b'\\'] => return Err(SyntaxError::UnexpectedEnd),
                [b'\\', b'u', rest @ ..] => code_unit(rest)?,
                _ => return Err(SyntaxError::LoneSurrogate),
            };
            let paired = char::decode_utf16([first, second]).next().and_then(Result::ok);
            paired.map(|character| (character, LONGEST_ESCAPE)).ok_or(SyntaxError::LoneSurrogate)
        }
        [b'\\', letter, ..] => {
            simple_escape(letter).map(|character| (character, 2)).ok_or(SyntaxError::InvalidEscape)
        }
        [control, ..] => Err(SyntaxError::ControlCharacter(control.into())),
    }
}

#[inline]
fn code_unit(text: &[u8]) -> Result<u16, SyntaxError> {
    (0..4).try_fold(0, |unit, place| match text.get(place) {
        None => Err(SyntaxError::UnexpectedEnd),
        Some(&byte) => match char::from(byte).to_digit(16) {
            Some(digit) => Ok(unit << 4 | digit as u16),
            None => Err(SyntaxError::InvalidEscape),
        },
    })
}

/// Unescapes the content of a string that has been scanned.
fn unescape(raw: &[u8], out: &mut Vec<u8>) {
    out.clear();
    let rest = each_escape(raw, |plain, character| {
        out.extend_from_slice(&raw[plain]);
        out.extend_from_slice(character.encode_utf8(&mut [0; 4]).as_bytes());
    });
    out.extend_from_slice(&raw[rest..]);
}

/// As [`unescape`], for content that is known to be UTF-8.
pub(super) fn unescape_text(raw: &str, out: &mut String) {
    out.clear();
    out.reserve(raw.len());
    let rest = each_escape(raw.as_bytes(), |plain, character| {
        out.push_str(&raw[plain]);
        out.push(character);
    });
    out.push_str(&raw[rest..]);
}

/// Hands over each escaped character with the plain text before it, and gives the end of the last.
#[inline(always)]
fn each_escape(raw: &[u8], mut take: impl FnMut(Range<usize>, char)) -> usize {
    let mut start = 0;
    while let Some(count) = memchr::memchr(b'\\', &raw[start..])
        && let Ok((character, length)) = read_escape(&raw[start + count..])
    {
        take(start..start + count, character);
        start += count + length;
    }
    start
}
