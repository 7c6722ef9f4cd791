//! Passing whole values, which may follow one another with or without the separators of RFC 7464.

use super::kernel::Kernel;
use super::{Failure, Feed, Scanner, Stop};
use crate::{Encoding, Kind};

const RECORD_SEPARATOR: u8 = 0x1E;

impl<F: Feed, K: Kernel> Scanner<F, K> {
    /// Moves to the next value of a sequence, and tells whether there is one.
    pub fn next_in_sequence(&mut self) -> Result<bool, Stop> {
        loop {
            match self.skip_space()? {
                Some(RECORD_SEPARATOR) => self.position += 1,
                // Files that have been joined bring their marks with them.
                Some(_) if self.rest().starts_with(Encoding::UTF8_MARK) => {
                    let is_first = self.offset() == 0;
                    self.position += Encoding::UTF8_MARK.len();
                    if is_first {
                        self.cursor.offset = self.offset();
                    }
                }
                byte => return Ok(byte.is_some()),
            }
        }
    }

    /// After a failure has been taken, passes everything up to the next separator or the end. If it
    /// was at a token that is inside `depth` containers, it passes only the rest of those.
    pub fn resynchronize(&mut self, depth: Option<usize>) -> std::io::Result<()> {
        (self.held, self.bookmarks, self.located) = (u64::MAX, Vec::new(), Vec::new());
        match depth.map(|depth| self.leave(depth).map_err(|Stop| self.take_failure())) {
            Some(Ok(())) => return Ok(()),
            Some(Err(Failure::Io(error))) => return Err(error),
            Some(Err(Failure::Syntax(_))) | None => {}
        }
        loop {
            if let Some(count) = memchr::memchr(RECORD_SEPARATOR, self.rest()) {
                self.position += count;
                return Ok(());
            }
            self.position = self.feed.window().len();
            match self.pull().map_err(|Stop| self.take_failure()) {
                Ok(Some(_)) => {}
                Ok(None) => return Ok(()),
                Err(Failure::Io(error)) => return Err(error),
                Err(Failure::Syntax(_)) => self.feed.mend(),
            }
        }
    }

    /// Passes the next value. Inside an array or an object it only looks for the end, and checks little else.
    pub fn skip_loosely(&mut self) -> Result<(), Stop> {
        let (opener, closer) = match self.kind()? {
            Kind::Null => return self.null(),
            Kind::Boolean => return self.boolean().map(drop),
            Kind::Number => return self.number().map(drop),
            Kind::String => return self.skip_string().map(drop),
            Kind::Array => (b'[', b']'),
            Kind::Object => (b'{', b'}'),
        };
        // Only brackets of the container's own sort are counted, since the others balance.
        let mut depth = 0_usize;
        loop {
            let Some(count) = memchr::memchr3(b'"', opener, closer, self.rest()) else {
                self.position = self.feed.window().len();
                self.peek()?;
                continue;
            };
            self.position += count;
            match self.rest()[0] {
                b'"' => _ = self.skip_string()?,
                bracket => {
                    self.position += 1;
                    depth = if bracket == opener { depth + 1 } else { depth - 1 };
                }
            }
            if depth == 0 {
                return Ok(());
            }
        }
    }

    /// Passes one token, and then more until `depth` containers have been closed. It counts only.
    fn leave(&mut self, mut depth: usize) -> Result<(), Stop> {
        while let Some(byte) = self.pull()?.filter(|&byte| byte != RECORD_SEPARATOR) {
            if byte == b'"' {
                self.skip_string()?;
            } else {
                self.position += 1;
                depth += usize::from(matches!(byte, b'[' | b'{'));
                depth = depth.saturating_sub(usize::from(matches!(byte, b']' | b'}')));
            }
            if depth == 0 {
                break;
            }
        }
        Ok(())
    }
}
