//! TOML 1.1.
//!
//! The library splits the text and decodes keys and scalars. Its own parser is not used, since that
//! holds every token at once and so takes from 50 to 100 times the size of the text.

mod scalars;
mod tables;

use std::ops::Range;

use schemaglot_value::{Limits, with_stack};
use toml_parser::lexer::{Lexer, TokenKind};
use toml_parser::{Raw, Span};

use crate::graph::{Form, NodeId};
use crate::text::Text;
use crate::{Document, NotationError, Problem, ProblemKind};
use tables::{Key, Origin, Place, Tables};

type Fault = (ProblemKind, Range<usize>);

fn invalid(reason: &str, span: Range<usize>) -> Fault {
    (NotationError::InvalidToml(reason.to_owned()).into(), span)
}

pub(crate) fn read<'t>(text: Text<'t>, limits: &Limits) -> Result<Document<'t>, Problem> {
    // The lexer passes over a byte-order mark itself, so its offsets are those of the whole text.
    let whole = str::from_utf8(text.bytes()).expect("a text is UTF-8");
    let mut reader = Reader {
        text: whole,
        lexer: toml_parser::Source::new(whole).lex(),
        kind: TokenKind::Newline,
        span: text.start()..text.start(),
        tables: Tables::new(limits.max_depth()),
    };
    let root = reader.document().map_err(|(kind, span)| text.problem(kind, span))?;
    Ok(Document::of(text, reader.tables.graph, root, Vec::new()))
}

struct Reader<'t> {
    text: &'t str,
    lexer: Lexer<'t>,
    /// The token that is next, which is never white space within a line.
    kind: TokenKind,
    span: Range<usize>,
    tables: Tables,
}

impl<'t> Reader<'t> {
    /// Takes the next token, and gives its place.
    fn advance(&mut self) -> Range<usize> {
        let taken = self.span.clone();
        if let Some(token) = self.lexer.find(|token| token.kind() != TokenKind::Whitespace) {
            (self.kind, self.span) = (token.kind(), token.span().start()..token.span().end());
        }
        taken
    }

    fn eat(&mut self, kind: TokenKind) -> Option<Range<usize>> {
        (self.kind == kind).then(|| self.advance())
    }

    fn expect(&mut self, kind: TokenKind, expected: &str) -> Result<Range<usize>, Fault> {
        self.eat(kind).ok_or_else(|| self.unexpected(expected))
    }

    fn unexpected(&self, expected: &str) -> Fault {
        let is_at_end = matches!(self.kind, TokenKind::Newline | TokenKind::Comment);
        let end = if is_at_end { self.span.start } else { self.span.end };
        invalid(&format!("expected {expected}"), self.span.start..end)
    }

    fn raw(&self, kind: TokenKind, span: &Range<usize>) -> Raw<'t> {
        let place = Span::new_unchecked(span.start, span.end);
        Raw::new_unchecked(&self.text[span.clone()], kind.encoding(), place)
    }

    /// Passes over comments and line ends.
    fn skip_lines(&mut self) -> Result<(), Fault> {
        loop {
            let raw = self.raw(self.kind, &self.span);
            match self.kind {
                TokenKind::Comment => scalars::checked(&self.span, |it| raw.decode_comment(it))?,
                TokenKind::Newline => scalars::checked(&self.span, |it| raw.decode_newline(it))?,
                _ => return Ok(()),
            }
            self.advance();
        }
    }

    fn document(&mut self) -> Result<NodeId, Fault> {
        let start = self.advance();
        let root = self.tables.open(Form::Object, Origin::Header, 0, start)?;
        let mut section = root;
        loop {
            self.skip_lines()?;
            match self.kind {
                TokenKind::Eof => return Ok(root.node),
                TokenKind::LeftSquareBracket => section = self.header(root)?,
                _ => self.member(section)?,
            }
            if !matches!(self.kind, TokenKind::Newline | TokenKind::Comment | TokenKind::Eof) {
                return Err(self.unexpected("the end of the line"));
            }
        }
    }

    fn header(&mut self, root: Place) -> Result<Place, Fault> {
        let opener = self.advance();
        let is_array =
            self.span.start == opener.end && self.eat(TokenKind::LeftSquareBracket).is_some();
        let (table, key) = self.dotted_key(root, Origin::Path)?;
        let closer =
            self.expect(TokenKind::RightSquareBracket, if is_array { "`]]`" } else { "`]`" })?;
        if !is_array {
            return self.tables.header(table, &key, opener.start..closer.end);
        } else if self.span.start != closer.end {
            return Err(invalid("expected `]]`", closer));
        }
        let closer = self.expect(TokenKind::RightSquareBracket, "`]]`")?;
        self.tables.array_header(table, &key, opener.start..closer.end)
    }

    /// The last part of a key, and the table that the others lead to.
    fn dotted_key(&mut self, mut table: Place, way: Origin) -> Result<(Place, Key), Fault> {
        loop {
            if self.kind != TokenKind::Atom && self.kind.encoding().is_none() {
                return Err(self.unexpected("a key"));
            }
            let name = scalars::key(self.raw(self.kind, &self.span), &self.span)?;
            let key = Key { name, span: self.advance() };
            if self.eat(TokenKind::Dot).is_none() {
                return Ok((table, key));
            }
            table = self.tables.enter(table, &key, way)?;
        }
    }

    fn member(&mut self, table: Place) -> Result<(), Fault> {
        let (table, key) = self.dotted_key(table, Origin::DottedKey)?;
        self.expect(TokenKind::Equals, "`=` after the key")?;
        self.tables.check_new(table, &key)?;
        let value = self.value(table.depth)?;
        self.tables.insert(table, &key, value);
        Ok(())
    }

    /// `depth` is how many containers hold it.
    fn value(&mut self, depth: usize) -> Result<NodeId, Fault> {
        let kind = self.kind;
        let span = match kind {
            TokenKind::LeftSquareBracket => return self.container(Form::Array, depth),
            TokenKind::LeftCurlyBracket => return self.container(Form::Object, depth),
            // A number or a time is several tokens, and so is a string that lacks its quotes.
            TokenKind::Atom | TokenKind::Dot => {
                let mut span = self.advance();
                while matches!(self.kind, TokenKind::Atom | TokenKind::Dot) {
                    span.end = self.advance().end;
                }
                span
            }
            _ if kind.encoding().is_some() => self.advance(),
            _ => return Err(self.unexpected("a value")),
        };
        let value = scalars::value(self.raw(kind, &span), &span)?;
        Ok(self.tables.graph.add_scalar(&value, span))
    }

    /// An array or an inline table.
    fn container(&mut self, form: Form, depth: usize) -> Result<NodeId, Fault> {
        let (closer, expected) = match form {
            Form::Array => (TokenKind::RightSquareBracket, "`,` or `]`"),
            _ => (TokenKind::RightCurlyBracket, "`,` or `}`"),
        };
        let opener = self.advance();
        let place = self.tables.open(form, Origin::Value, depth, opener.clone())?;
        self.skip_lines()?;
        while self.kind != closer && self.kind != TokenKind::Eof {
            with_stack(|| match form {
                Form::Array => {
                    self.value(place.depth).map(|part| self.tables.graph.append(place.node, part))
                }
                _ => self.member(place),
            })?;
            self.skip_lines()?;
            if self.eat(TokenKind::Comma).is_none() {
                break;
            }
            self.skip_lines()?;
        }
        if self.kind == TokenKind::Eof {
            return Err(invalid("this bracket is never closed", opener));
        }
        let closer = self.expect(closer, expected)?;
        self.tables.graph.set_span(place.node, opener.start..closer.end);
        Ok(place.node)
    }
}
