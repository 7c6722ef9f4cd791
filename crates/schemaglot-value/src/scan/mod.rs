//! The JSON scanner, which its caller drives a token at a time.
//!
//! It is what the engine is built on. To read a schema, [`tree`](crate::tree) is far easier.
//!
//! The scanner sees a window of text that its [`Feed`] has already checked as UTF-8. It can cross
//! the window's end and name what is wrong. [`Lookahead`] can do neither, and is faster for it.
//! [`Tokens`] is for a second pass, over text that the scanner has accepted.

#![allow(clippy::missing_errors_doc, reason = "every `Stop` means the same: see `take_failure`")]

mod diagnose;
mod feed;
pub mod kernel;
mod key;
mod lookahead;
mod number;
mod rows;
mod sequence;
mod string;
mod tokens;
mod window;

mod sealed {
    pub trait Sealed {}
}

pub use crate::number::Digits;
pub use feed::{Feed, PaddingBuffer, ReaderFeed, SliceFeed, as_text};
pub use key::{KeyDigest, KeyPattern};
pub use lookahead::{Lookahead, Mark, NumberShape};
pub use rows::RowShape;
pub use tokens::{RawString, Tokens};
pub use window::Hold;

use crate::{Cursor, Encoding, Kind, ParseError, SyntaxError};
use kernel::{BLOCK, Block, Class, Kernel};

/// The scanner cannot go on. [`Scanner::take_failure`] says why.
#[derive(Clone, Copy, Debug)]
pub struct Stop;

/// Why a scanner has stopped.
#[derive(Debug)]
pub enum Failure {
    /// The text is not JSON, or is past a limit.
    Syntax(ParseError),
    /// The reader has failed.
    Io(std::io::Error),
}

/// Checks the syntax of a text as its caller asks for one token after another.
///
/// The caller [begins](Self::begin), asks for each value's [`kind`](Self::kind), passes it with the
/// method for that kind, and [ends](Self::end). It counts the depth itself.
#[derive(Debug)]
pub struct Scanner<F, K> {
    feed: F,
    kernel: K,
    /// The next byte, as an index into the window.
    position: usize,
    /// The offset of the window in the text.
    base: u64,
    /// The earliest offset that the caller may return to, or `u64::MAX`.
    held: u64,
    /// Lines are counted only on demand, up to here.
    cursor: Cursor,
    /// Offsets to locate later, in rising order. The first `located.len()` are behind the cursor.
    bookmarks: Vec<u64>,
    located: Vec<window::Passed>,
    unescaped: Vec<u8>,
    indents: lookahead::Indents,
    failure: Option<Box<Failure>>,
}

impl<F: Feed, K: Kernel> Scanner<F, K> {
    /// A scanner at the start of a text.
    #[inline(always)]
    pub fn new(feed: F, kernel: K) -> Self {
        Self {
            feed,
            kernel,
            position: 0,
            base: 0,
            held: u64::MAX,
            cursor: Cursor::START,
            bookmarks: Vec::new(),
            located: Vec::new(),
            unescaped: Vec::new(),
            indents: Default::default(),
            failure: None,
        }
    }

    /// Its kernel.
    #[inline(always)]
    pub fn kernel(&self) -> K {
        self.kernel
    }

    /// Counts from `cursor`, for a text that is a part of a larger one.
    pub fn start_at(&mut self, cursor: Cursor) {
        self.base = cursor.offset;
        self.cursor = cursor;
    }

    /// Names the encoding of a text that is not UTF-8. Such a text would fail without this too.
    pub fn refuse_other_encodings(&mut self) -> Result<(), Stop> {
        self.look_ahead(4);
        match Encoding::detect(self.feed.buffered()) {
            Encoding::Utf8 => Ok(()),
            other => Err(self.fail(SyntaxError::UnsupportedEncoding(other))),
        }
    }

    /// Moves to the first value, past any byte-order mark.
    #[inline(always)]
    pub fn begin(&mut self) -> Result<(), Stop> {
        match self.byte() {
            Some(b'!'..=b'~') => Ok(()),
            _ => self.begin_slowly(),
        }
    }

    #[inline(never)]
    fn begin_slowly(&mut self) -> Result<(), Stop> {
        if self.pull()?.is_some() && self.rest().starts_with(Encoding::UTF8_MARK) {
            self.position += Encoding::UTF8_MARK.len();
            self.cursor.offset = self.offset();
        }
        match self.skip_space()? {
            Some(_) => Ok(()),
            None => Err(self.fail_after_last_token(SyntaxError::Empty)),
        }
    }

    /// Checks that only white space is left.
    #[inline(always)]
    pub fn end(&mut self) -> Result<(), Stop> {
        if self.byte().is_none() && self.feed.is_exhausted() {
            return Ok(());
        }
        match self.skip_space()? {
            None => Ok(()),
            Some(_) => Err(self.trailing_content()),
        }
    }

    /// Moves to the next value and tells its kind.
    #[inline(always)]
    pub fn kind(&mut self) -> Result<Kind, Stop> {
        Ok(match self.peek()? {
            b'"' => Kind::String,
            b'-' | b'0'..=b'9' => Kind::Number,
            b'{' => Kind::Object,
            b'[' => Kind::Array,
            b'n' => Kind::Null,
            b't' | b'f' => Kind::Boolean,
            _ => return Err(self.unexpected("a value")),
        })
    }

    /// Passes `null`.
    #[inline(always)]
    pub fn null(&mut self) -> Result<(), Stop> {
        self.word(b"null")
    }

    /// Passes `true` or `false`.
    #[inline(always)]
    pub fn boolean(&mut self) -> Result<bool, Stop> {
        if self.byte() == Some(b't') {
            self.word(b"true").map(|()| true)
        } else {
            self.word(b"false").map(|()| false)
        }
    }

    #[inline(always)]
    fn word<const N: usize>(&mut self, word: &[u8; N]) -> Result<(), Stop> {
        let Some(after) = self.lookahead(0).word(word) else { return self.word_slowly(word) };
        self.catch_up(after.mark());
        Ok(())
    }

    #[cold]
    fn word_slowly(&mut self, word: &[u8]) -> Result<(), Stop> {
        self.look_ahead(word.len());
        if self.rest().starts_with(word) {
            self.position += word.len();
            Ok(())
        } else if word.starts_with(self.rest()) {
            self.position = self.feed.window().len();
            self.pull()?;
            Err(self.fail(SyntaxError::UnexpectedEnd))
        } else {
            Err(self.unexpected("a value"))
        }
    }

    /// Enters an array or object that is inside `depth` others, and tells whether anything comes
    /// before its `closer`.
    #[inline(always)]
    pub fn open(&mut self, closer: u8, depth: usize) -> Result<bool, Stop> {
        self.position += 1;
        self.pass_space(depth, 1);
        let is_empty = self.peek()? == closer;
        if is_empty {
            self.position += 1;
        }
        Ok(!is_empty)
    }

    /// Passes a comma and returns `true`, or passes the `closer`.
    #[inline(always)]
    pub fn next(&mut self, closer: u8, depth: usize) -> Result<bool, Stop> {
        if self.byte() == Some(b',') {
            self.position += 1;
            self.pass_space(depth, 1);
            return Ok(true);
        }
        self.pass_space(depth, 0);
        let byte = self.peek()?;
        if byte != closer && byte != b',' {
            return Err(self.unexpected(if closer == b']' { "`,` or `]`" } else { "`,` or `}`" }));
        }
        self.position += 1;
        Ok(byte == b',')
    }

    /// Moves to the opening quote of a key.
    #[inline(always)]
    pub fn expect_key(&mut self) -> Result<(), Stop> {
        if self.peek()? == b'"' { Ok(()) } else { Err(self.unexpected("a key in double quotes")) }
    }

    /// Passes the colon after a key.
    #[inline(always)]
    pub fn colon(&mut self) -> Result<(), Stop> {
        if self.peek()? != b':' {
            return Err(self.unexpected("`:`"));
        }
        self.position += 1;
        self.catch_up(self.lookahead(0).blanks().mark());
        Ok(())
    }

    /// Passes what white space it can without looking at the window's end.
    #[inline(always)]
    fn pass_space(&mut self, depth: usize, level: usize) {
        if let Some(..=b' ') = self.byte() {
            self.catch_up(self.lookahead(depth).space(level).mark());
        }
    }

    /// Moves to the next byte that is not white space. The text must have one.
    #[inline(always)]
    fn peek(&mut self) -> Result<u8, Stop> {
        match self.byte() {
            Some(byte @ b'!'..) => Ok(byte),
            _ => self.peek_slowly(),
        }
    }

    #[cold]
    fn peek_slowly(&mut self) -> Result<u8, Stop> {
        match self.skip_space()? {
            Some(byte) => Ok(byte),
            None => Err(self.fail_after_last_token(SyntaxError::UnexpectedEnd)),
        }
    }

    fn skip_space(&mut self) -> Result<Option<u8>, Stop> {
        self.kernel.call(
            self,
            &mut (),
            (),
            #[inline(always)]
            |scanner, (), ()| loop {
                scanner.position += scanner.classify(Class::Spaces).trailing_ones() as usize;
                match scanner.pull()? {
                    Some(b' ' | b'\n' | b'\r' | b'\t') => {}
                    other => return Ok(other),
                }
            },
        )
    }

    /// The next byte, if the window has it.
    #[inline(always)]
    pub fn byte(&self) -> Option<u8> {
        self.feed.window().get(self.position).copied()
    }

    /// The next byte, if the text has it.
    #[inline(always)]
    fn pull(&mut self) -> Result<Option<u8>, Stop> {
        match self.byte() {
            Some(byte) => Ok(Some(byte)),
            None => self.refill().map(|()| self.byte()),
        }
    }

    #[inline(always)]
    fn rest(&self) -> &[u8] {
        &self.feed.window()[self.position..]
    }

    #[inline(always)]
    fn chunk<const N: usize>(&self, at: usize) -> Option<&[u8; N]> {
        self.feed.window().get(at..)?.first_chunk()
    }

    /// The bit mask of a class of the next [`BLOCK`] bytes. Bits past the window's end are clear.
    #[inline(always)]
    fn classify(&self, class: Class) -> u32 {
        if let Some(block) = self.chunk(self.position) {
            return class.mask(self.kernel, block);
        }
        let window = self.feed.window();
        let padded;
        let last = match window.last_chunk() {
            Some(last) => last,
            None => {
                padded = pad_front(window);
                &padded
            }
        };
        (u64::from(class.mask(self.kernel, last)) >> (self.position + BLOCK - window.len())) as u32
    }
}

#[inline(never)]
fn pad_front(short: &[u8]) -> Block {
    let mut block = [0; BLOCK];
    block[BLOCK - short.len()..].copy_from_slice(short);
    block
}
