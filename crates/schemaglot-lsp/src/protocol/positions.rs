//! Byte offsets as the lines and characters of the protocol.

use std::ops::Range;

use line_index::{LineCol, LineIndex, WideEncoding, WideLineCol};
use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, Default, Deserialize, Serialize)]
pub(super) struct Position {
    line: u32,
    character: u32,
}

#[derive(Clone, Copy, Debug, Default, Deserialize, Serialize)]
pub(super) struct Extent {
    start: Position,
    end: Position,
}

pub(super) struct Lines<'t> {
    text: &'t str,
    index: LineIndex,
    /// There is none if characters are counted in UTF-8.
    wide: Option<WideEncoding>,
}

impl<'t> Lines<'t> {
    pub(super) fn new(text: &'t str, is_utf8: bool) -> Self {
        Self { text, index: LineIndex::new(text), wide: (!is_utf8).then_some(WideEncoding::Utf16) }
    }

    /// A position past the end of its line is that end, as the protocol says.
    pub(super) fn offset(&self, Position { line, character }: Position) -> usize {
        let Some(bytes) = self.index.line(line) else { return self.text.len() };
        let (start, content) =
            (usize::from(bytes.start()), self.text[bytes].trim_end_matches(['\r', '\n']));
        let col = character.min(content.len() as u32);
        let narrow = self.wide.and_then(|wide| self.index.to_utf8(wide, WideLineCol { line, col }));
        start + content.floor_char_boundary(narrow.map_or(col, |it| it.col) as usize)
    }

    pub(super) fn bytes(&self, Extent { start, end }: Extent) -> Range<usize> {
        let start = self.offset(start);
        start..self.offset(end).max(start)
    }

    fn position(&self, offset: usize) -> Position {
        let narrow @ LineCol { line, col } =
            self.index.line_col((self.text.floor_char_boundary(offset) as u32).into());
        let wide = self.wide.and_then(|wide| self.index.to_wide(wide, narrow));
        Position { line, character: wide.map_or(col, |it| it.col) }
    }

    pub(super) fn extent(&self, bytes: &Range<usize>) -> Extent {
        Extent { start: self.position(bytes.start), end: self.position(bytes.end) }
    }
}
