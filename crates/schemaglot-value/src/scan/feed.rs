//! Where the scanner's text comes from. A feed checks UTF-8 once, ahead of the scanner.

use std::io::{self, ErrorKind, Read};

use super::sealed::Sealed;

/// How much is read and checked at a time: little enough to stay in cache until it is scanned.
const STRIDE: usize = 64 << 10;

/// Up to this length, a text is so largely its last blocks that padding it pays.
const SHORT_TEXT: usize = 8 << 10;
const VERY_SHORT_TEXT: usize = 1 << 10;
const PADDING: usize = 128;

/// Space for a copy of a short text with zeros after it, so that a kernel can read its last tokens too.
pub type PaddingBuffer = [u8; SHORT_TEXT + PADDING];

/// A source of text. It is sealed: there are [`SliceFeed`] and [`ReaderFeed`].
pub trait Feed: Sealed {
    /// Whether text that has been passed must be dropped to make space.
    const STREAMS: bool;

    /// The text at hand that is known to be UTF-8. It ends between characters.
    fn window(&self) -> &[u8];

    /// The window, and perhaps zeros after it. Those let the last tokens be read as whole blocks.
    #[inline(always)]
    fn padded(&self) -> &[u8] {
        self.window()
    }

    /// The window, and any bytes at hand after it.
    fn buffered(&self) -> &[u8];

    /// Lengthens the window. If it cannot, the text has ended, or is not UTF-8, or failed to read.
    fn extend(&mut self) -> bool;

    /// Whether the window is known to reach the end of the text.
    fn is_exhausted(&self) -> bool;

    /// Drops the first `count` bytes of the window.
    fn discard(&mut self, _count: usize) {}

    /// Lengthens the window over bytes that are not UTF-8, by putting `?` in their place.
    fn mend(&mut self) {}

    /// The most that the scanner may hold.
    fn max_held_bytes(&self) -> usize {
        usize::MAX
    }

    /// Why the last read failed, if it did.
    fn take_error(&mut self) -> Option<io::Error> {
        None
    }
}

/// The bytes as text, if they are UTF-8.
#[inline]
pub fn as_text(bytes: &[u8]) -> Option<&str> {
    simdutf8::basic::from_utf8(bytes).ok()
}

/// How many bytes at the start of `bytes` are whole UTF-8 characters.
#[inline]
fn utf8_prefix(bytes: &[u8]) -> usize {
    if simdutf8::basic::from_utf8(bytes).is_ok() {
        return bytes.len();
    }
    simdutf8::compat::from_utf8(bytes).map_or_else(|error| error.valid_up_to(), str::len)
}

/// Like [`utf8_prefix`], for bytes that may well stop inside a character.
fn utf8_prefix_of_part(bytes: &[u8]) -> usize {
    let last_start = bytes.iter().rev().take(4).position(|byte| byte & 0xC0 != 0x80);
    let (body, last) = bytes.split_at(bytes.len() - last_start.map_or(0, |back| back + 1));
    match utf8_prefix(body) {
        valid if valid == body.len() => valid + utf8_prefix(last),
        valid => valid,
    }
}

/// A text in memory.
#[derive(Debug)]
pub struct SliceFeed<'a> {
    window: &'a [u8],
    padded: &'a [u8],
    text: &'a [u8],
}

impl<'a> SliceFeed<'a> {
    /// A feed that checks `text` a stride at a time.
    #[inline(always)]
    pub fn new(text: &'a [u8]) -> Self {
        let valid = if text.len() <= STRIDE { utf8_prefix(text) } else { 0 };
        Self { window: &text[..valid], padded: &text[..valid], text }
    }

    /// A feed whose window is all of `text`, so that the scanner can seek to any offset.
    pub fn whole(text: &'a str) -> Self {
        let text = text.as_bytes();
        Self { window: text, padded: text, text }
    }

    /// A feed of the first `length` bytes of `padded`. The zeros after those let a kernel read the
    /// last tokens too.
    ///
    /// # Panics
    ///
    /// Panics if anything but zeros follows.
    pub fn before_zeros(padded: &'a str, length: usize) -> Self {
        let (text, zeros) = padded.as_bytes().split_at(length);
        assert!(zeros.iter().all(|&byte| byte == 0), "the padding must be zeros");
        Self { window: text, padded: padded.as_bytes(), text }
    }

    /// As [`new`](Self::new), but a short text is copied to `buffer`, where it has padding.
    #[inline(always)]
    pub fn with_padding(text: &'a [u8], buffer: Option<&'a mut PaddingBuffer>) -> Self {
        // Whole blocks spare the check a copy of its own.
        let is_utf8 =
            |padded: &[u8]| as_text(&padded[..(text.len() + 1).next_multiple_of(64)]).is_some();
        if let Some((padded, is_ascii)) = pad(text, buffer)
            && (is_ascii || is_utf8(padded))
        {
            return Self { window: &padded[..text.len()], padded, text };
        }
        Self::new(text)
    }

    /// As [`with_padding`](Self::with_padding), for a text that needs no check.
    #[inline(always)]
    pub fn text_with_padding(text: &'a str, buffer: Option<&'a mut PaddingBuffer>) -> Self {
        match pad(text.as_bytes(), buffer) {
            Some((padded, _)) => {
                Self { window: &padded[..text.len()], padded, text: text.as_bytes() }
            }
            None => Self::whole(text),
        }
    }
}

/// The padded copy, and whether it has been seen to be ASCII.
#[inline(always)]
fn pad<'a>(text: &[u8], buffer: Option<&'a mut PaddingBuffer>) -> Option<(&'a [u8], bool)> {
    let padded = &mut buffer.filter(|_| text.len() <= SHORT_TEXT)?[..text.len() + PADDING];
    let (copy, zeros) = padded.split_at_mut(text.len());
    let is_ascii = copy_watching_for_ascii(text, copy);
    zeros.fill(0);
    Some((padded, is_ascii))
}

/// Copies `text`, and tells whether it is both very short and ASCII. For such a text, one loop costs
/// less than a call to copy it and another to check its UTF-8.
#[inline(always)]
fn copy_watching_for_ascii(text: &[u8], copy: &mut [u8]) -> bool {
    const STEP: usize = 64;
    let (Some(&(mut bits)), Some(end), ..=VERY_SHORT_TEXT) =
        (text.last_chunk::<STEP>(), copy.last_chunk_mut(), text.len())
    else {
        copy.copy_from_slice(text);
        return text.len() < STEP && text.is_ascii();
    };
    *end = bits;
    for (to, from) in copy.as_chunks_mut::<STEP>().0.iter_mut().zip(text.as_chunks().0) {
        *to = *from;
        bits = std::array::from_fn(|at| bits[at] | from[at]);
    }
    bits.iter().fold(0, |all, byte| all | byte).is_ascii()
}

impl Sealed for SliceFeed<'_> {}
impl Sealed for ReaderFeed<'_> {}

impl Feed for SliceFeed<'_> {
    const STREAMS: bool = false;

    #[inline(always)]
    fn window(&self) -> &[u8] {
        self.window
    }

    #[inline(always)]
    fn padded(&self) -> &[u8] {
        self.padded
    }

    fn buffered(&self) -> &[u8] {
        self.text
    }

    fn extend(&mut self) -> bool {
        let start = self.window.len();
        let added = utf8_prefix_of_part(&self.text[start..self.text.len().min(start + STRIDE)]);
        if added > 0 {
            self.window = &self.text[..start + added];
            self.padded = self.window;
        }
        added > 0
    }

    #[inline(always)]
    fn is_exhausted(&self) -> bool {
        self.window.len() == self.text.len()
    }
}

/// A text of any length, through a buffer that grows only for what is held.
pub struct ReaderFeed<'a> {
    reader: &'a mut dyn Read,
    /// It is held by value, which saves a load at every token, and goes back to `home` at the end.
    buffer: Vec<u8>,
    home: &'a mut Vec<u8>,
    valid: usize,
    filled: usize,
    ended: bool,
    error: Option<io::Error>,
    max_held_bytes: usize,
}

impl<'a> ReaderFeed<'a> {
    /// A feed whose text begins with the first `filled` bytes of the buffer in `home`.
    pub fn new(
        reader: &'a mut dyn Read,
        home: &'a mut Vec<u8>,
        filled: usize,
        max_held_bytes: usize,
    ) -> Self {
        let buffer = std::mem::take(home);
        let valid = utf8_prefix_of_part(&buffer[..filled]);
        Self { reader, buffer, home, valid, filled, ended: false, error: None, max_held_bytes }
    }

    fn read(&mut self) {
        if self.buffer.len() < self.filled + STRIDE {
            self.buffer.resize(self.filled + STRIDE, 0);
        }
        match self.reader.read(&mut self.buffer[self.filled..][..STRIDE]) {
            Ok(0) => self.ended = true,
            Ok(count) => self.filled += count,
            Err(error) if error.kind() == ErrorKind::Interrupted => {}
            Err(error) => (self.ended, self.error) = (true, Some(error)),
        }
    }
}

impl Feed for ReaderFeed<'_> {
    const STREAMS: bool = true;

    #[inline(always)]
    fn window(&self) -> &[u8] {
        &self.buffer[..self.valid]
    }

    fn buffered(&self) -> &[u8] {
        &self.buffer[..self.filled]
    }

    fn extend(&mut self) -> bool {
        // After invalid bytes, read on far enough to show them as a slice would.
        while !self.ended && self.filled - self.valid <= crate::location::CONTEXT {
            self.read();
            let added = utf8_prefix_of_part(&self.buffer[self.valid..self.filled]);
            if added > 0 {
                self.valid += added;
                return true;
            }
        }
        false
    }

    fn is_exhausted(&self) -> bool {
        self.ended && self.valid == self.filled && self.error.is_none()
    }

    fn discard(&mut self, count: usize) {
        self.buffer.copy_within(count..self.filled, 0);
        self.valid -= count;
        self.filled -= count;
    }

    fn mend(&mut self) {
        let rest = &mut self.buffer[self.valid..self.filled];
        rest.iter_mut().filter(|byte| !byte.is_ascii()).take(1).for_each(|byte| *byte = b'?');
        self.valid += utf8_prefix_of_part(rest);
    }

    fn max_held_bytes(&self) -> usize {
        self.max_held_bytes
    }

    fn take_error(&mut self) -> Option<io::Error> {
        self.error.take()
    }
}

impl Drop for ReaderFeed<'_> {
    fn drop(&mut self) {
        std::mem::swap(self.home, &mut self.buffer);
    }
}

impl std::fmt::Debug for ReaderFeed<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("ReaderFeed").field("filled", &self.filled).finish_non_exhaustive()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_padded_window_ends_at_a_stray_byte_wherever_that_is() {
        let mut buffer = [b'x'; _];
        for length in (0..200).chain(VERY_SHORT_TEXT - 1..VERY_SHORT_TEXT + 2) {
            for stray in 0..=length {
                let text = Vec::from_iter(
                    (0..length).map(|at| if at == stray { 0x80 } else { b'0' + (at % 61) as u8 }),
                );
                let feed = SliceFeed::with_padding(&text, Some(&mut buffer));
                assert_eq!(feed.window(), &text[..stray]);
                assert!(feed.padded()[stray..].iter().all(|&byte| byte == 0));
            }
        }
    }
}
