//! TOML's headers and dotted keys.

use std::ops::Range;

use super::{Content, Frame, Id, MAX_DEPTH, Parser, Slot};

impl Parser<'_> {
    pub(super) fn statements(&mut self) {
        let root = self.add(Slot { parent: None, key: None }, Content::Object(Frame::Table), 0..0);
        let mut table = root;
        loop {
            self.skip_space();
            match self.peek() {
                None => return,
                Some(b'[') => table = self.header(root),
                Some(_) => self.member(table),
            }
            // An array that is not closed has ended at the next key.
            if !self.text[..self.at].ends_with('\n') {
                self.skip_line();
            }
        }
    }

    fn header(&mut self, root: Id) -> Id {
        let start = self.at;
        self.at += 1;
        let is_list = self.eat(b'[');
        self.skip_blanks();
        let (parent, name) = self.dotted_key(root, start, Frame::Implied);
        self.skip_line();
        let (table, span) = (Content::Object(Frame::Table), start..self.at);
        let id =
            self.table(parent, name, if is_list { Content::Array } else { table }, span.clone());
        if self.nodes[id].content == Content::Array {
            return self.add(Slot { parent: Some(id), key: None }, table, span);
        }
        (self.nodes[id].content, self.nodes[id].span) = (table, span);
        id
    }

    /// Passes a key whose statement begins at `start`. It gives its last part, and the table that has that.
    pub(super) fn dotted_key(
        &mut self,
        mut table: Id,
        start: usize,
        frame: Frame,
    ) -> (Id, Range<usize>) {
        loop {
            let is_missing = matches!(self.peek(), None | Some(b'\r' | b'\n' | b']' | b'}'));
            let part = if is_missing { self.at..self.at } else { self.word(true) };
            self.skip_blanks();
            if self.nodes[table].depth >= MAX_DEPTH || !self.eat(b'.') {
                return (table, part);
            }
            self.skip_blanks();
            table = self.table(table, part.clone(), Content::Object(frame), start..part.end);
            if self.nodes[table].content == Content::Array {
                table = self.nodes[table].children.last().copied().unwrap_or(table);
            }
        }
    }

    /// The table or the list of tables with this name, which is made if it is new.
    fn table(
        &mut self,
        parent: Id,
        name: Range<usize>,
        content: Content,
        span: Range<usize>,
    ) -> Id {
        let key = self.key(name, true);
        let next = self.nodes.len();
        let id = *self.tables.entry((parent, key.text.clone())).or_insert(next);
        if id == next {
            self.add(Slot { parent: Some(parent), key: Some(key) }, content, span);
        } else if let Some(first) = &mut self.nodes[id].key {
            first.repeats.push(key.span);
        }
        id
    }
}
