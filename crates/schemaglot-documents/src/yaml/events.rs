//! The parser's events, with spans in bytes.

use std::ops::Range;

use saphyr_parser::{Event, Marker, Parser, StrInput};
use schemaglot_value::SyntaxError;

use crate::text::Text;
use crate::{NotationError, Problem, ProblemKind};

pub(super) struct Events<'t> {
    text: Text<'t>,
    /// Gone once the text has proved malformed.
    parser: Option<Parser<'t, StrInput<'t>>>,
    /// The parser would take a NUL for the end of the text.
    nul: Option<usize>,
    /// The parser counts characters. This is the last such count, and its offset in the content.
    known: (usize, usize),
}

impl<'t> Events<'t> {
    pub(super) fn new(text: Text<'t>) -> Self {
        let (parser, nul) = (Some(Parser::new_from_str(text.content)), text.content.find('\0'));
        Self { text, parser, nul, known: (0, 0) }
    }

    fn offset(&mut self, marker: &Marker) -> usize {
        let (content, (index, offset)) = (self.text.content, &mut self.known);
        while *index < marker.index() && *offset < content.len() {
            (*index, *offset) = (*index + 1, content.ceil_char_boundary(*offset + 1));
        }
        while *index > marker.index() {
            (*index, *offset) = (*index - 1, content.floor_char_boundary(*offset - 1));
        }
        self.text.start() + *offset
    }
}

impl<'t> Iterator for Events<'t> {
    type Item = Result<(Event<'t>, Range<usize>), Problem>;

    fn next(&mut self) -> Option<Self::Item> {
        let (kind, at) = match (self.nul.take(), self.parser.as_mut()?.next()?) {
            (Some(at), _) => {
                (ProblemKind::from(SyntaxError::ControlCharacter('\0')), self.text.start() + at)
            }
            (_, Err(error)) => (
                NotationError::InvalidYaml(error.info().to_owned()).into(),
                self.offset(error.marker()),
            ),
            (_, Ok((event, span))) => {
                return Some(Ok((event, self.offset(&span.start)..self.offset(&span.end))));
            }
        };
        self.parser = None;
        Some(Err(self.text.problem(kind, at..at)))
    }
}
