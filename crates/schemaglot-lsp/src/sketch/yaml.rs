//! YAML's block style, by indentation alone.

use std::ops::Range;

use super::{Content, Frame, Parser, Slot, line_end, line_start};

impl Parser<'_> {
    /// The value after a key or a dash in the column `outer`.
    pub(super) fn block_value(&mut self, slot: Slot, outer: Option<usize>) {
        self.skip_properties();
        let (start, is_member) = (self.at, slot.key.is_some());
        let is_below = matches!(self.peek(), None | Some(b'#' | b'\r' | b'\n'));
        let may_be_a_block = is_below || !is_member;
        let column = if may_be_a_block { self.next_column() } else { Some(usize::MAX) };
        // A list may stand in the column of its key.
        let is_inside =
            |&it: &usize| Some(it) > outer || Some(it) == outer && is_member && self.is_at_dash();
        let Some(column) = column.filter(is_inside).filter(|_| !self.is_too_deep(&slot)) else {
            self.at = start;
            return self.add_hole(slot);
        };
        match self.peek() {
            Some(b'{' | b'[') => self.flow_value(slot),
            _ if may_be_a_block && self.is_at_dash() => self.block(slot, Content::Array, column),
            _ if may_be_a_block && self.starts_a_mapping(column) => {
                self.block(slot, Content::Object(Frame::Indented), column);
            }
            Some(b'*' | b'|' | b'>') => self.add_hole(slot),
            _ => {
                let span = self.line_word(false);
                self.add(
                    slot,
                    if may_be_a_block { Content::ScalarOrKey } else { Content::Scalar },
                    span,
                );
            }
        }
    }

    fn block(&mut self, slot: Slot, content: Content, column: usize) {
        let id = self.add(slot, content, self.at..self.at);
        let mut next = Some(column);
        while let Some(found) = next.filter(|&it| it >= column) {
            match (content, self.is_at_dash()) {
                // The rest of a long scalar, or something that is out of place.
                _ if found > column => self.skip_line(),
                (Content::Array, true) => {
                    self.at += 1;
                    self.block_value(Slot { parent: Some(id), key: None }, Some(column));
                }
                (Content::Array, false) => break,
                (_, true) => self.skip_line(),
                (_, false) => {
                    let (span, is_finished) = self.block_key();
                    let key = Some(self.key(span, is_finished));
                    self.block_value(Slot { parent: Some(id), key }, Some(column));
                }
            }
            let last = self.nodes.last().map_or(0, |it| it.span.end);
            self.nodes[id].span.end = last.max(self.nodes[id].span.start);
            next = self.next_column();
        }
    }

    /// Moves to the next token, and gives its column.
    fn next_column(&mut self) -> Option<usize> {
        self.skip_space();
        let line = &self.text[line_start(self.text, self.at)..self.at];
        self.peek().map(|_| line.trim_start_matches('\u{FEFF}').len())
    }

    fn is_at_dash(&self) -> bool {
        matches!(self.rest().as_bytes(), [b'-'] | [b'-', b' ' | b'\t' | b'\r' | b'\n', ..])
    }

    /// Passes anchors and tags.
    fn skip_properties(&mut self) {
        self.skip_blanks();
        while matches!(self.peek(), Some(b'&' | b'!')) {
            self.at += self.rest().find(char::is_whitespace).unwrap_or(self.rest().len());
            self.skip_blanks();
        }
    }

    /// Whether a key is here, or a word that must be one since a key stands right below it.
    fn starts_a_mapping(&mut self, column: usize) -> bool {
        let start = self.at;
        let is_mapping =
            self.block_key().1 || self.next_column() == Some(column) && self.block_key().1;
        self.at = start;
        is_mapping
    }

    /// Passes a key, and tells whether it has its colon.
    fn block_key(&mut self) -> (Range<usize>, bool) {
        let span = self.line_word(true);
        self.skip_blanks();
        (span, self.eat(b':'))
    }

    /// Passes a scalar, as far as it is on this line.
    fn line_word(&mut self, is_key: bool) -> Range<usize> {
        if matches!(self.peek(), Some(b'"' | b'\'')) {
            return self.string();
        }
        let start = self.at;
        let line = &self.text.as_bytes()[start..line_end(self.text, start)];
        let ends_it = |&at: &usize| match &line[at..] {
            [b':'] | [b':', b' ' | b'\t', ..] => is_key,
            after => matches!(after, [b' ' | b'\t', b'#', ..]),
        };
        let length = (0..line.len()).find(ends_it).unwrap_or(line.len());
        self.at += self.rest()[..length].trim_end_matches([' ', '\t']).len();
        start..self.at
    }
}
