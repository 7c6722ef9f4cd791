//! Moving the window along the text, and finding lines and columns before they leave it.

use super::kernel::Kernel;
use super::{Failure, Feed, Scanner, Stop};
use crate::location::CONTEXT;
use crate::{Cursor, Location, SyntaxError};

/// To count this many bytes again for each error is quicker than to note the bookmarks among them.
const MAX_RECOUNTED_BYTES: u64 = 4096;

/// A promise that the text from some offset on stays in the window.
#[derive(Debug)]
#[must_use]
pub struct Hold {
    outer: u64,
}

/// A place that has left the window, with the text around it. Few are ever asked for, so the
/// excerpt is not made yet.
#[derive(Debug)]
pub(super) struct Passed {
    cursor: Cursor,
    text: Vec<u8>,
    start: usize,
}

fn locate_token(cursor: Cursor, text: &[u8], start: usize) -> Location {
    let nearby = &text[start..text.len().min(start + CONTEXT)];
    cursor.locate(text, start..start + super::diagnose::token_length(nearby))
}

impl<F: Feed, K: Kernel> Scanner<F, K> {
    /// The offset of the next byte in the text.
    #[inline(always)]
    pub fn offset(&self) -> u64 {
        self.base + self.position as u64
    }

    /// Keeps the text from here on until [`release`](Self::release). Holds nest.
    #[inline(always)]
    pub fn hold(&mut self) -> Hold {
        let hold = Hold { outer: self.held };
        if F::STREAMS {
            self.held = self.held.min(self.offset());
        }
        hold
    }

    /// Ends the latest hold.
    #[inline(always)]
    pub fn release(&mut self, hold: Hold) {
        if F::STREAMS {
            self.held = hold.outer;
        }
    }

    /// Returns to an offset that is held, or goes forward to one that has been reached before.
    #[inline(always)]
    pub fn seek(&mut self, offset: u64) {
        self.position = self.index(offset);
    }

    /// The text from a held offset up to here.
    #[inline(always)]
    pub fn text_since(&self, offset: u64) -> &[u8] {
        &self.feed.window()[self.index(offset)..self.position]
    }

    #[inline(always)]
    fn index(&self, offset: u64) -> usize {
        (offset - self.base) as usize
    }

    /// Lengthens a window that has been read to its end, unless the text ends there.
    #[cold]
    pub(super) fn refill(&mut self) -> Result<(), Stop> {
        if F::STREAMS {
            self.check_held()?;
            self.discard_passed();
        }
        if self.feed.extend() {
            return Ok(());
        }
        if let Some(error) = self.feed.take_error() {
            self.failure = Some(Box::new(Failure::Io(error)));
            return Err(Stop);
        }
        let rest = &self.feed.buffered()[self.position..];
        match str::from_utf8(&rest[..rest.len().min(4)]).map_err(|error| error.error_len()) {
            Ok(_) => Ok(()),
            Err(None) => Err(self.fail(SyntaxError::UnexpectedEnd)),
            Err(Some(_)) => Err(self.fail(SyntaxError::InvalidUtf8(rest[0]))),
        }
    }

    pub(super) fn check_held(&mut self) -> Result<(), Stop> {
        let limit = self.feed.max_held_bytes();
        if self.offset().saturating_sub(self.held) > limit as u64 {
            return Err(self.fail_at(self.held, SyntaxError::TooLarge(limit)));
        }
        Ok(())
    }

    /// Makes space, but leaves what is held, and the context that an excerpt shows.
    fn discard_passed(&mut self) {
        let needed = self.index(self.held.min(self.offset()));
        // Whole cache lines, so that reads keep their alignment.
        if let count @ 1.. = needed.saturating_sub(2 * CONTEXT) / 64 * 64 {
            self.count_lines_to(self.base + (count + CONTEXT) as u64);
            self.feed.discard(count);
            self.base += count as u64;
            self.position -= count;
        }
    }

    /// Lengthens the window to `count` bytes past here, as far as the text allows.
    pub(super) fn look_ahead(&mut self, count: usize) {
        if F::STREAMS && self.rest().len() < count {
            self.discard_passed();
        }
        while self.rest().len() < count && self.feed.extend() {}
    }

    /// Lengthens the window as far as an excerpt shows. It does not wait for a later line.
    pub(super) fn look_along_line(&mut self) {
        while self.rest().len() < CONTEXT && !self.rest().contains(&b'\n') {
            let known = self.rest().len();
            self.look_ahead(known + 1);
            if self.rest().len() == known {
                break;
            }
        }
    }

    /// Remembers this place for [`locate_bookmark`](Self::locate_bookmark), without holding it.
    #[inline(always)]
    pub fn push_bookmark(&mut self) {
        self.bookmarks.push(self.offset());
    }

    /// Forgets the latest bookmark.
    #[inline(always)]
    pub fn pop_bookmark(&mut self) {
        self.bookmarks.pop();
        if self.located.len() > self.bookmarks.len() {
            self.located.pop();
        }
    }

    /// The location of the latest bookmark.
    pub fn locate_bookmark(&mut self) -> Option<Location> {
        let latest = self.bookmarks.len().checked_sub(1)?;
        Some(match self.located.get(latest) {
            Some(Passed { cursor, text, start }) => locate_token(*cursor, text, *start),
            None => self.locate(self.bookmarks[latest]),
        })
    }

    /// The location of the token at `offset`, which is in the window and not before one that has
    /// already been located.
    pub fn locate(&mut self, offset: u64) -> Location {
        if !self.feed.is_exhausted() {
            let (here, hold) = (self.offset(), self.hold());
            self.held = self.held.min(offset);
            self.seek(here.max(offset));
            self.look_along_line();
            self.seek(here);
            self.held = hold.outer;
        }
        if offset > self.cursor.offset + MAX_RECOUNTED_BYTES {
            self.count_lines_to(offset);
        }
        let cursor = self.cursor_at(offset);
        locate_token(cursor, self.feed.buffered(), self.index(cursor.offset))
    }

    fn count_lines_to(&mut self, offset: u64) {
        while let Some(&bookmark) = self.bookmarks.get(self.located.len())
            && bookmark < offset
        {
            self.cursor = self.cursor_at(bookmark);
            let (text, start) = (self.feed.buffered(), self.index(self.cursor.offset));
            let from = start.saturating_sub(CONTEXT);
            let text = text[from..text.len().min(start + CONTEXT)].to_vec();
            self.located.push(Passed { cursor: self.cursor, text, start: start - from });
        }
        self.cursor = self.cursor_at(offset);
    }

    /// It never goes back, so an offset that has been passed gets the scanner's own cursor.
    fn cursor_at(&self, offset: u64) -> Cursor {
        let mut cursor = self.cursor;
        if offset > cursor.offset {
            cursor.advance(&self.feed.window()[self.index(cursor.offset)..self.index(offset)]);
        }
        cursor
    }
}
