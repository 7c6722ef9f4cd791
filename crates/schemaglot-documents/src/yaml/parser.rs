//! The parser, with places as offsets in bytes, on a text that may be mended first.

use std::ops::Range;
use std::rc::Rc;

use saphyr_parser::{Event, Marker, ScanError, Span};

/// Some bytes of a text, and what the parser sees in their place.
#[derive(Clone)]
pub(super) struct Patch {
    pub(super) span: Range<usize>,
    pub(super) with: String,
}

pub(super) struct Fault {
    pub(super) reason: String,
    pub(super) at: usize,
}

type Inner<'t> = Box<dyn Iterator<Item = Result<(Event<'t>, Span), ScanError>> + 't>;

/// It ends at its first fault. Its offsets are in the text as it was given.
pub(super) struct Parser<'t> {
    inner: Option<Inner<'t>>,
    content: &'t str,
    /// The text with its patches, if it has any.
    mended: Option<Rc<str>>,
    /// Where each patch ends in the mended text, and in the given one.
    ends: Vec<(usize, usize)>,
    /// The parser counts characters. This is the last such count, and its offset in what it reads.
    known: (usize, usize),
}

impl<'t> Parser<'t> {
    pub(super) fn new(content: &'t str, patches: &[Patch]) -> Self {
        let mut parser =
            Self { inner: None, content, mended: None, ends: Vec::new(), known: (0, 0) };
        if patches.is_empty() {
            parser.inner = Some(Box::new(saphyr_parser::Parser::new_from_str(content)));
            return parser;
        }
        let (mut mended, mut copied) = (String::new(), 0);
        for Patch { span, with } in patches {
            mended.extend([&content[copied..span.start], with]);
            copied = span.end;
            parser.ends.push((mended.len(), copied));
        }
        let (mended, mut at) = (Rc::<str>::from(mended + &content[copied..]), 0);
        parser.mended = Some(Rc::clone(&mended));
        let characters = std::iter::from_fn(move || {
            mended[at..].chars().next().inspect(|it| at += it.len_utf8())
        });
        parser.inner = Some(Box::new(saphyr_parser::Parser::new_from_iter(characters)));
        parser
    }

    fn offset(&mut self, marker: &Marker) -> usize {
        let (read, (index, offset)) =
            (self.mended.as_deref().unwrap_or(self.content), &mut self.known);
        while *index < marker.index() && *offset < read.len() {
            (*index, *offset) = (*index + 1, read.ceil_char_boundary(*offset + 1));
        }
        while *index > marker.index() {
            (*index, *offset) = (*index - 1, read.floor_char_boundary(*offset - 1));
        }
        let passed = &self.ends[..self.ends.partition_point(|it| it.0 <= *offset)];
        passed.last().map_or(*offset, |(mended, given)| given + (*offset - mended))
    }
}

impl<'t> Iterator for Parser<'t> {
    type Item = Result<(Event<'t>, Range<usize>), Fault>;

    fn next(&mut self) -> Option<Self::Item> {
        Some(match self.inner.as_mut()?.next()? {
            Ok((event, span)) => Ok((event, self.offset(&span.start)..self.offset(&span.end))),
            Err(error) => {
                self.inner = None;
                Err(Fault { reason: error.info().to_owned(), at: self.offset(error.marker()) })
            }
        })
    }
}
