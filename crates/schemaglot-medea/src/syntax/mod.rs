//! The syntax tree of a file, and the parser that makes it.

pub(crate) mod keywords;
mod layout;
mod line;
mod parser;
mod token;

use std::ops::Range;

pub(crate) use layout::mend;
pub(crate) use parser::parse;
pub(crate) use token::{MAX_IDENTIFIER_BYTES, is_forbidden};

use crate::ir::{Source, Span};
use crate::value::Kind;

pub(crate) const START: &str = "$start";

pub(crate) const PRIMITIVES: [(&str, Kind); 6] = [
    ("$null", Kind::Null),
    ("$boolean", Kind::Boolean),
    ("$number", Kind::Number),
    ("$string", Kind::String),
    ("$array", Kind::Array),
    ("$object", Kind::Object),
];

/// A piece of a file.
#[derive(Clone, Copy)]
pub(crate) struct Token<'a> {
    pub(crate) text: &'a str,
    start: usize,
    source: &'a Source,
}

impl Token<'_> {
    pub(crate) fn span(&self) -> Span {
        self.source.span(self.start..self.start + self.text.len())
    }

    /// The kind, if this is the identifier of a primitive type.
    pub(crate) fn primitive(&self) -> Option<Kind> {
        PRIMITIVES.iter().find(|(name, _)| *name == self.text).map(|&(_, kind)| kind)
    }

    fn part(&self, bytes: Range<usize>) -> Self {
        Self { start: self.start + bytes.start, text: &self.text[bytes], source: self.source }
    }
}

/// One schema of a file.
pub(crate) struct Definition<'a> {
    pub(crate) name: Token<'a>,
    pub(crate) types: Option<Listing<'a>>,
    pub(crate) list: Option<ListSpecification<'a>>,
    pub(crate) tuple: Option<Listing<'a>>,
    pub(crate) properties: Option<Properties<'a>>,
    /// Its strings are without their quotation marks.
    pub(crate) strings: Option<Listing<'a>>,
}

/// A keyword and the lines under it.
pub(crate) struct Listing<'a> {
    pub(crate) keyword: Token<'a>,
    pub(crate) items: Vec<Token<'a>>,
}

pub(crate) struct ListSpecification<'a> {
    /// The first of its keywords.
    pub(crate) keyword: Token<'a>,
    pub(crate) element: Option<Token<'a>>,
    pub(crate) min: Option<Token<'a>>,
    pub(crate) max: Option<Token<'a>>,
}

pub(crate) struct Properties<'a> {
    pub(crate) keyword: Token<'a>,
    pub(crate) sections: Vec<Property<'a>>,
    pub(crate) allows_additional: bool,
    pub(crate) additional: Option<Token<'a>>,
}

pub(crate) struct Property<'a> {
    pub(crate) name: Token<'a>,
    pub(crate) schema: Option<Token<'a>>,
    pub(crate) is_optional: bool,
}

impl<'a> Definition<'a> {
    /// The lines of `$type`.
    pub(crate) fn alternatives(&self) -> &[Token<'a>] {
        self.types.as_ref().map_or(&[], |types| &types.items)
    }

    /// The keyword of each specification but `$type`, with the kind of value that it binds.
    pub(crate) fn specifications(&self) -> impl Iterator<Item = (Kind, Token<'a>)> + use<'a> {
        let all = [
            self.list.as_ref().map(|list| (Kind::Array, list.keyword)),
            self.tuple.as_ref().map(|tuple| (Kind::Array, tuple.keyword)),
            self.properties.as_ref().map(|properties| (Kind::Object, properties.keyword)),
            self.strings.as_ref().map(|strings| (Kind::String, strings.keyword)),
        ];
        all.into_iter().flatten()
    }
}
