//! Cutting a stream into runs of whole lines.

use std::io::{self, ErrorKind, Read, Write};

use super::line::Rest;

/// Large enough to make locking rare, and small enough to stay in a core's cache.
const CHUNK: usize = 256 << 10;
/// A byte-order mark and a carriage return do not count towards a line's length.
const UNCOUNTED: usize = 4;

/// Whole lines, or the start of one that is too long to hold.
#[derive(Default)]
pub(super) struct Chunk {
    buffer: Vec<u8>,
    length: usize,
    is_unfinished: bool,
    /// Whether it is what a failing reader gave of a line, which is not the line that was written.
    pub(super) is_broken_off: bool,
}

impl Chunk {
    pub(super) fn text(&self) -> &[u8] {
        &self.buffer[..self.length]
    }

    /// Whether the reader had about as much as was asked for.
    pub(super) fn is_full(&self) -> bool {
        self.length > CHUNK / 2
    }

    /// Whether it has no very long line.
    pub(super) fn is_small(&self) -> bool {
        self.buffer.len() <= 2 * CHUNK
    }

    pub(super) fn is_unfinished(&self) -> bool {
        self.is_unfinished
    }
}

pub(super) struct Chunks<'a> {
    reader: &'a mut (dyn Read + Send),
    max_line: usize,
    /// What was read past the end of the last chunk.
    carried: Vec<u8>,
    count: u64,
    /// Whether the reader stands inside an overlong line, and how much of that has been passed.
    in_long_line: bool,
    passed: u64,
    ended: bool,
    error: Option<io::Error>,
}

impl<'a> Chunks<'a> {
    pub(super) fn new(reader: &'a mut (dyn Read + Send), max_line: usize) -> Self {
        let carried = Vec::new();
        Self {
            reader,
            max_line,
            carried,
            count: 0,
            in_long_line: false,
            passed: 0,
            ended: false,
            error: None,
        }
    }

    /// Fills `chunk` and gives its number. It returns as soon as it has a line, so that a slow
    /// stream is answered as it comes.
    pub(super) fn next(&mut self, chunk: &mut Chunk) -> Option<u64> {
        chunk.is_broken_off = false;
        let buffer = &mut chunk.buffer;
        if buffer.len() > 4 * CHUNK {
            *buffer = Vec::new();
        }
        let (mut searched, mut filled) = (0, self.carried.len());
        buffer.resize(buffer.len().max(filled), 0);
        buffer[..filled].copy_from_slice(&self.carried);

        chunk.length = loop {
            if let Some(newline) = memchr::memrchr(b'\n', &buffer[searched..filled]) {
                break searched + newline + 1;
            }
            self.in_long_line = filled > self.max_line.saturating_add(UNCOUNTED);
            if self.in_long_line || self.ended {
                chunk.is_broken_off = self.error.is_some();
                break filled;
            }
            // The first reads are small, so that a small file does not pay for a large buffer.
            let space = CHUNK >> 4_u64.saturating_sub(self.count / 2);
            buffer.resize(buffer.len().max(filled + space), 0);
            searched = filled;
            filled += self.read(&mut buffer[filled..][..space]);
        };

        chunk.is_unfinished = self.in_long_line;
        buffer[chunk.length..filled].clone_into(&mut self.carried);
        (chunk.length > 0).then(|| {
            self.count += 1;
            self.count - 1
        })
    }

    fn read(&mut self, into: &mut [u8]) -> usize {
        match self.reader.read(into) {
            Ok(count) => {
                self.ended = count == 0;
                return count;
            }
            Err(error) if error.kind() == ErrorKind::Interrupted => {}
            Err(error) => (self.ended, self.error) = (true, Some(error)),
        }
        0
    }

    /// Moves past an overlong line, and tells how much of it came after its chunk.
    pub(super) fn skip_rest_of_line(&mut self) -> u64 {
        self.copy_to(&mut io::sink()).expect("a sink takes everything");
        std::mem::take(&mut self.passed)
    }

    pub(super) fn finish(&mut self) -> io::Result<()> {
        self.error.take().map_or(Ok(()), Err)
    }
}

impl Rest for Chunks<'_> {
    fn copy_to(&mut self, out: &mut dyn Write) -> io::Result<bool> {
        let mut buffer = vec![0; CHUNK];
        while self.in_long_line && !self.ended {
            let count = self.read(&mut buffer);
            let newline = memchr::memchr(b'\n', &buffer[..count]);
            let (line, after) = buffer[..count].split_at(newline.map_or(count, |at| at + 1));
            self.in_long_line = newline.is_none();
            self.passed += line.len() as u64;
            after.clone_into(&mut self.carried);
            out.write_all(line)?;
        }
        Ok(!self.in_long_line)
    }
}
