//! A document as far as it has been typed: a tree with holes, which every text has.
//!
//! The real readers stop at the first fault, and decide every finding. A sketch only has to tell where
//! the cursor is and what stands around it, so its parsers guess and never fail.

mod cursor;
mod flow;
mod toml;
mod values;
mod yaml;

use std::ops::Range;

use schemaglot::value::{Kind, Pointer, Step};

pub(crate) use cursor::{Cursor, Role};

use crate::syntax::Syntax;

/// What nests deeper is a hole.
const MAX_DEPTH: usize = 128;

/// The index of a node. The root has the first, and each node comes after its parent.
pub(crate) type Id = usize;

pub(crate) struct Node {
    pub(crate) parent: Option<Id>,
    pub(crate) key: Option<Key>,
    pub(crate) span: Range<usize>,
    pub(crate) content: Content,
    pub(crate) children: Vec<Id>,
    depth: usize,
}

pub(crate) struct Key {
    pub(crate) text: Box<str>,
    pub(crate) span: Range<usize>,
    /// Whether a colon, or whatever the notation has, follows it.
    pub(crate) is_finished: bool,
    /// The later places that name the same TOML table.
    pub(crate) repeats: Vec<Range<usize>>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Content {
    /// A value that is missing or is not followed here, such as an alias.
    Hole,
    Scalar,
    /// In YAML: a word on a line of its own, which becomes a key if a colon is typed next.
    ScalarOrKey,
    Array,
    Object(Frame),
}

/// How an object is written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Frame {
    Braces,
    Indented,
    /// A TOML table. Its span is its header.
    Table,
    /// One that the header of a table inside it implies. Its span is the start of that header.
    Implied,
    /// One that a dotted key implies. Its span is the start of that key.
    Dotted,
}

pub(crate) struct Sketch<'t> {
    pub(crate) text: &'t str,
    pub(crate) syntax: Syntax,
    pub(crate) nodes: Vec<Node>,
}

/// Where a new node goes.
struct Slot {
    parent: Option<Id>,
    key: Option<Key>,
}

struct Parser<'t> {
    /// It ends where the document does.
    text: &'t str,
    at: usize,
    syntax: Syntax,
    nodes: Vec<Node>,
    /// The TOML tables that later keys may go back to.
    tables: foldhash::HashMap<(Id, Box<str>), Id>,
}

impl<'t> Sketch<'t> {
    pub(crate) const ROOT: Id = 0;

    /// The document that has `offset`, of the several that a text may hold.
    pub(crate) fn new(text: &'t str, syntax: Syntax, offset: usize) -> Self {
        let Range { start, end } = document_around(text, syntax, offset);
        let (nodes, tables) = Default::default();
        let mut parser = Parser { text: &text[..end], at: start, syntax, nodes, tables };
        if parser.rest().starts_with('\u{FEFF}') {
            parser.step();
        }
        let root = Slot { parent: None, key: None };
        match syntax {
            Syntax::Json | Syntax::JsonLines => parser.flow_value(root),
            Syntax::Yaml => parser.block_value(root, None),
            Syntax::Toml => parser.statements(),
        }
        Self { text, syntax, nodes: parser.nodes }
    }

    /// The node whose key has `offset`, with the span of that key, or else the same for a scalar.
    pub(crate) fn token_at(&self, offset: usize) -> Option<(Id, Range<usize>, bool)> {
        self.nodes.iter().enumerate().find_map(|(id, node)| match &node.key {
            Some(key) if key.span.contains(&offset) => Some((id, key.span.clone(), true)),
            _ => (node.is_scalar() && node.span.contains(&offset))
                .then(|| (id, node.span.clone(), false)),
        })
    }

    /// The nodes from the root down to `id`.
    pub(crate) fn way_to(&self, id: Id) -> Vec<Id> {
        let mut way = Vec::from_iter(std::iter::successors(Some(id), |&it| self.nodes[it].parent));
        way.reverse();
        way
    }

    /// The step from its parent to a node.
    pub(crate) fn step_to(&self, id: Id) -> Option<Step> {
        let node = &self.nodes[id];
        match &node.key {
            Some(key) => Some((*key.text).into()),
            None => Some(self.nodes[node.parent?].children.binary_search(&id).ok()?.into()),
        }
    }

    pub(crate) fn find(&self, pointer: &Pointer) -> Option<Id> {
        pointer.steps().into_iter().try_fold(Self::ROOT, |id, step| {
            let children = &self.nodes[id].children;
            match step {
                Step::Index(index) => children.get(*index).copied(),
                Step::Key(key) => {
                    children.iter().copied().find(|&it| self.nodes[it].name() == Some(key))
                }
            }
        })
    }
}

impl Node {
    pub(crate) fn name(&self) -> Option<&str> {
        self.key.as_ref().map(|key| &*key.text)
    }

    pub(crate) fn is_scalar(&self) -> bool {
        matches!(self.content, Content::Scalar | Content::ScalarOrKey)
    }

    pub(crate) fn container_kind(&self) -> Option<Kind> {
        match self.content {
            Content::Array => Some(Kind::Array),
            Content::Object(_) => Some(Kind::Object),
            _ => None,
        }
    }
}

pub(crate) fn line_start(text: &str, offset: usize) -> usize {
    text[..offset].rfind('\n').map_or(0, |at| at + 1)
}

/// The end of the line's content, before any carriage return.
pub(crate) fn line_end(text: &str, offset: usize) -> usize {
    text[offset..].find(['\r', '\n']).map_or(text.len(), |length| offset + length)
}

pub(crate) fn document_around(text: &str, syntax: Syntax, offset: usize) -> Range<usize> {
    match syntax {
        Syntax::JsonLines => line_start(text, offset)..line_end(text, offset),
        Syntax::Yaml => {
            let is_marker = |&at: &usize| {
                (at == 0 || text[..at].ends_with('\n'))
                    && !text[at + 3..].starts_with(|it: char| !it.is_whitespace())
            };
            let markers = text.match_indices("---").map(|it| it.0).filter(is_marker);
            let (before, after): (Vec<usize>, Vec<usize>) = markers.partition(|&at| at <= offset);
            before.last().map_or(0, |at| at + 3)..after.first().copied().unwrap_or(text.len())
        }
        Syntax::Json | Syntax::Toml => 0..text.len(),
    }
}

impl<'t> Parser<'t> {
    fn rest(&self) -> &'t str {
        &self.text[self.at..]
    }

    fn peek(&self) -> Option<u8> {
        self.text.as_bytes().get(self.at).copied()
    }

    /// Passes one character.
    fn step(&mut self) {
        self.at += self.rest().chars().next().map_or(0, char::len_utf8);
    }

    fn eat(&mut self, byte: u8) -> bool {
        let is_there = self.peek() == Some(byte);
        self.at += usize::from(is_there);
        is_there
    }

    fn skip_blanks(&mut self) {
        while self.eat(b' ') || self.eat(b'\t') {}
    }

    fn skip_line(&mut self) {
        self.at = line_end(self.text, self.at);
    }

    /// Passes white space and comments.
    fn skip_space(&mut self) {
        let is_json = matches!(self.syntax, Syntax::Json | Syntax::JsonLines);
        loop {
            match self.rest().as_bytes() {
                [b' ' | b'\t' | b'\r' | b'\n', ..] => self.at += 1,
                [b'#', ..] if !is_json => self.skip_line(),
                [b'/', b'/', ..] if is_json => self.skip_line(),
                [b'/', b'*', ..] if is_json => {
                    self.at =
                        self.rest()[2..].find("*/").map_or(self.text.len(), |it| self.at + it + 4);
                }
                _ => return,
            }
        }
    }

    fn add(&mut self, Slot { parent, key }: Slot, content: Content, span: Range<usize>) -> Id {
        let id = self.nodes.len();
        let depth = parent.map_or(0, |it| self.nodes[it].depth + 1);
        self.nodes.push(Node { parent, key, span, content, children: Vec::new(), depth });
        parent.inspect(|&it| self.nodes[it].children.push(id));
        id
    }

    fn add_hole(&mut self, slot: Slot) {
        self.add(slot, Content::Hole, self.at..self.at);
    }

    fn is_too_deep(&self, slot: &Slot) -> bool {
        slot.parent.is_some_and(|it| self.nodes[it].depth >= MAX_DEPTH)
    }

    fn key(&self, span: Range<usize>, is_finished: bool) -> Key {
        let text = values::unquoted(&self.text[span.clone()]).into();
        Key { text, span, is_finished, repeats: Vec::new() }
    }
}
