//! Giving each line of a chunk its verdict.

use std::mem;
use std::ops::Range;

use schemaglot_value::Encoding;
use schemaglot_value::scan::{SliceFeed, as_text};

use super::chunks::Chunk;
use super::line;
use crate::Validator;

/// A line of a chunk that is not blank.
pub(super) struct Checked {
    pub(super) bytes: Range<usize>,
    pub(super) lines_before: u64,
    pub(super) is_valid: bool,
    /// Its length without the line end, and the first byte of that end.
    json_length: usize,
    terminator: Option<u8>,
}

#[derive(Default)]
pub(super) struct Batch {
    pub(super) chunk: Chunk,
    pub(super) checked: Vec<Checked>,
    pub(super) line_count: u64,
}

impl Batch {
    /// Meanwhile each line ends with a NUL byte, so that it can be scanned where it lies, with the
    /// later lines as its padding.
    pub(super) fn check(&mut self, validator: &Validator) {
        let limit = validator.limits().max_held_bytes();
        self.split(limit);
        let text = self.chunk.text();
        // One check of UTF-8 is cheaper than one for each line.
        let characters = as_text(text);
        for line in &mut self.checked {
            let (start, length) = (line.bytes.start, line.json_length);
            let accepts = || match characters {
                Some(all) => validator.check(SliceFeed::prefix(&all[start..], length)).is_some(),
                None => validator.is_valid(&text[start..][..length]),
            };
            line.is_valid = length <= limit && !self.chunk.is_broken_off && accepts();
        }
        let text = self.chunk.text_mut();
        for line in &self.checked {
            if let Some(byte) = line.terminator {
                text[line.bytes.start + line.json_length] = byte;
            }
        }
    }

    /// Finds and counts the lines, and puts a NUL byte in the place of each one's end.
    fn split(&mut self, limit: usize) {
        let text = self.chunk.text_mut();
        let (mut start, mut lines_before) = (0, 0);
        self.checked.clear();
        while start < text.len() {
            // Files that have been joined bring their marks with them.
            if text[start..].starts_with(Encoding::UTF8_MARK) {
                start += Encoding::UTF8_MARK.len();
            }
            let end = memchr::memchr(b'\n', &text[start..]).map_or(text.len(), |at| start + at + 1);
            let json = line::content(&text[start..end]);
            let json_length = json.len();
            if json_length > limit || !json.iter().all(|byte| matches!(byte, b' ' | b'\t' | b'\r'))
            {
                let terminator = text.get_mut(start + json_length).map(mem::take);
                let bytes = start..end;
                self.checked.push(Checked {
                    bytes,
                    lines_before,
                    is_valid: false,
                    json_length,
                    terminator,
                });
            }
            (start, lines_before) = (end, lines_before + 1);
        }
        self.line_count = lines_before;
    }
}
