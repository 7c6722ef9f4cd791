//! Naming the cause when text is not JSON.

use super::kernel::Kernel;
use super::{Failure, Feed, Scanner, Stop};
use crate::location::CONTEXT;
use crate::{ParseError, SyntaxError};

impl<F: Feed, K: Kernel> Scanner<F, K> {
    /// Why the scanner stopped. Call it once, after a [`Stop`].
    pub fn take_failure(&mut self) -> Failure {
        let failure = self.failure.take().expect("a `Stop` comes with a failure");
        // What looks like bad syntax may only be where the reader broke off.
        self.feed.take_error().map_or(*failure, Failure::Io)
    }

    /// Stops here, for a reason that the caller has found.
    #[cold]
    pub fn fail(&mut self, kind: SyntaxError) -> Stop {
        self.fail_at(self.offset(), kind)
    }

    #[cold]
    pub(super) fn fail_at(&mut self, offset: u64, kind: SyntaxError) -> Stop {
        let location = self.locate(offset);
        self.failure = Some(Box::new(Failure::Syntax(ParseError { kind, location })));
        Stop
    }

    #[cold]
    pub(super) fn fail_after_last_token(&mut self, kind: SyntaxError) -> Stop {
        self.fail_at(self.offset() - self.space_before().len() as u64, kind)
    }

    /// Stops at a byte that is not what the grammar expects.
    #[cold]
    pub(super) fn unexpected(&mut self, expected: &'static str) -> Stop {
        self.look_along_line();
        let space = self.space_before().len();
        let after_comma = self.feed.window()[..self.position - space].ends_with(b",");
        let kind = match self.rest() {
            [b']' | b'}', ..] if after_comma => {
                return self.fail_at(self.offset() - space as u64 - 1, SyntaxError::TrailingComma);
            }
            [b'+' | b'.', b'0'..=b'9', ..] if expected == "a value" => SyntaxError::InvalidNumber,
            rest => habit(rest).unwrap_or_else(|| {
                let word = &rest[..token_length(&rest[..rest.len().min(CONTEXT / 2)])];
                let found = String::from_utf8_lossy(word).as_ref().into();
                SyntaxError::UnexpectedCharacter { expected, found }
            }),
        };
        self.fail(kind)
    }

    /// Stops at a byte after the end of the document.
    #[cold]
    pub(super) fn trailing_content(&mut self) -> Stop {
        self.look_along_line();
        let kind = match self.rest() {
            [b'{' | b'[' | b'"' | b'-' | b'0'..=b'9' | b't' | b'f' | b'n', ..]
                if self.space_before().contains(&b'\n') =>
            {
                SyntaxError::MultipleDocuments
            }
            rest => habit(rest).unwrap_or(SyntaxError::TrailingContent),
        };
        self.fail(kind)
    }

    /// The white space just passed, up to a bound that a stream's window always covers.
    fn space_before(&self) -> &[u8] {
        let recent = &self.feed.window()[self.position.saturating_sub(CONTEXT / 2)..self.position];
        &recent[recent.trim_ascii_end().len()..]
    }
}

/// Recognises what other languages allow and JSON does not.
pub(super) fn habit(text: &[u8]) -> Option<SyntaxError> {
    let unsigned = text.strip_prefix(b"-").or_else(|| text.strip_prefix(b"+")).unwrap_or(text);
    let word = &unsigned[..token_length(unsigned)];
    match text {
        [b'/', b'/' | b'*', ..] | [b'#', ..] => Some(SyntaxError::Comment),
        [b'\'', ..] => Some(SyntaxError::SingleQuotes),
        _ => [&b"nan"[..], b"inf", b"infinity"]
            .iter()
            .any(|name| word.eq_ignore_ascii_case(name))
            .then_some(SyntaxError::NonFiniteNumber),
    }
}

/// How much of `text` to underline: a string, a word or number, or one character.
pub(super) fn token_length(text: &[u8]) -> usize {
    let in_word = |byte: &&u8| byte.is_ascii_alphanumeric() || b"+-._".contains(byte);
    match text {
        [] => 0,
        [b'"', ..] => {
            let mut end = 1;
            while let Some(&byte) = text.get(end) {
                end += if byte == b'\\' { 2 } else { 1 };
                if byte == b'"' {
                    break;
                }
            }
            memchr::memchr(b'\n', text).unwrap_or(text.len()).min(end)
        }
        [first, ..] if in_word(&first) => text.iter().take_while(in_word).count(),
        [_, rest @ ..] => 1 + rest.iter().take(3).take_while(|&byte| byte & 0xC0 == 0x80).count(),
    }
}
