//! Brackets and braces: all of JSON, YAML's flow style, and TOML's values. Commas may be missing.

use std::ops::Range;

use super::{Content, Frame, Id, Parser, Slot};
use crate::syntax::Syntax;

impl Parser<'_> {
    pub(super) fn flow_value(&mut self, slot: Slot) {
        self.skip_space();
        match self.peek() {
            Some(b'{' | b'[') if self.is_too_deep(&slot) => {
                self.add_hole(slot);
                self.at = self.text.len();
            }
            Some(b'{') => self.container(slot, Content::Object(Frame::Braces)),
            Some(b'[') => self.container(slot, Content::Array),
            None | Some(b'}' | b']' | b',') => self.add_hole(slot),
            // The value is missing, and this is the next member.
            Some(_) if slot.parent.is_some() && self.is_at_key() => self.add_hole(slot),
            Some(_) => {
                let span = self.word(false);
                self.add(slot, Content::Scalar, span);
            }
        }
    }

    fn container(&mut self, slot: Slot, content: Content) {
        let id = self.add(slot, content, self.at..self.at + 1);
        let is_array = content == Content::Array;
        self.at += 1;
        loop {
            self.skip_space();
            let before = self.at;
            match self.peek() {
                Some(closer @ (b'}' | b']')) if is_array == (closer == b']') => {
                    self.at += 1;
                    self.nodes[id].span.end = self.at;
                    return;
                }
                // Its own closer is missing.
                None | Some(b'}' | b']') => return,
                Some(b',') => self.at += 1,
                Some(_) if is_array && self.syntax != Syntax::Yaml && self.is_at_key() => return,
                Some(_) if is_array => self.flow_value(Slot { parent: Some(id), key: None }),
                Some(_) => self.member(id),
            }
            if self.at == before {
                self.word(true);
            }
            self.nodes[id].span.end = self.at;
        }
    }

    pub(super) fn member(&mut self, object: Id) {
        let (object, span) = match self.syntax {
            _ if matches!(self.peek(), Some(b'{' | b'[')) => (object, self.at..self.at),
            Syntax::Toml => self.dotted_key(object, self.at, Frame::Dotted),
            _ => (object, self.word(true)),
        };
        self.skip_blanks();
        let is_finished = self.eat(self.separator());
        let slot = Slot { parent: Some(object), key: Some(self.key(span.clone(), is_finished)) };
        self.skip_blanks();
        // In TOML a value is on the line of its key.
        let is_cut =
            self.syntax == Syntax::Toml && matches!(self.peek(), Some(b'\r' | b'\n' | b'#'));
        if (is_finished || span.is_empty()) && !is_cut {
            self.flow_value(slot);
        } else {
            self.add_hole(slot);
        }
    }

    fn separator(&self) -> u8 {
        if self.syntax == Syntax::Toml { b'=' } else { b':' }
    }

    fn is_at_key(&mut self) -> bool {
        if matches!(self.peek(), Some(b'{' | b'[')) {
            return false;
        }
        let start = self.at;
        self.word(false);
        self.skip_blanks();
        let is_key = self.peek() == Some(self.separator());
        self.at = start;
        is_key
    }

    /// Passes a string or a bare word, which is at least one character unless the text has ended.
    pub(super) fn word(&mut self, is_key: bool) -> Range<usize> {
        let start = self.at;
        if matches!(self.peek(), Some(b'"' | b'\'')) {
            return self.string();
        }
        self.step();
        let rest = self.rest().as_bytes();
        let ends_it = |&at: &usize| match (self.syntax, &rest[at..]) {
            (_, [b',' | b'[' | b']' | b'{' | b'}' | b'\r' | b'\n', ..]) => true,
            (Syntax::Yaml, [b':'] | [b':', b' ' | b'\r' | b'\n', ..] | [b' ', b'#', ..]) => true,
            (Syntax::Yaml, _) => false,
            (_, [b' ' | b'\t' | b'"', ..]) => true,
            (Syntax::Toml, [byte, ..]) => b"=#".contains(byte) || is_key && *byte == b'.',
            (_, after) => matches!(after, [b':' | b'/', ..]),
        };
        let length = (0..rest.len()).find(ends_it).unwrap_or(rest.len());
        self.at += self.rest()[..length].trim_end().len();
        start..self.at
    }

    /// A string that is not closed ends with its first word.
    pub(super) fn string(&mut self) -> Range<usize> {
        let (start, rest) = (self.at, self.rest());
        let triple = ["\"\"\"", "'''"].into_iter().find(|it| rest.starts_with(it));
        let length = match triple.filter(|_| self.syntax == Syntax::Toml) {
            Some(quotes) => rest[3..].find(quotes).map(|it| it + 6),
            None => self.length_of_closed_string(),
        };
        let first_word =
            || 1 + rest[1..].find([',', ':', ']', '}', ' ', '\r', '\n']).unwrap_or(rest.len() - 1);
        self.at += length.unwrap_or_else(first_word);
        start..self.at
    }

    fn length_of_closed_string(&self) -> Option<usize> {
        let (rest, mut at) = (self.rest().as_bytes(), 1);
        let has_escapes = rest[0] == b'"' || self.syntax == Syntax::Json;
        loop {
            match rest.get(at..)? {
                [] | [b'\r' | b'\n', ..] => return None,
                [b'\\', ..] if has_escapes => at += 2,
                [b'\'', b'\'', ..] if self.syntax == Syntax::Yaml => at += 2,
                // This one opens the next string.
                [quote, next, ..]
                    if *quote == rest[0] && (next.is_ascii_alphanumeric() || *next == b'$') =>
                {
                    return None;
                }
                [quote, ..] if *quote == rest[0] => return Some(at + 1),
                _ => at += 1,
            }
        }
    }
}
