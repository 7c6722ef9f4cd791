//! JSON5 1.0. The reader is our own, since each value needs its place and each number every digit.

mod scalars;

use std::ops::Range;

use schemaglot_value::{Limits, SyntaxError, with_stack};

use crate::graph::{Form, Graph, NodeId};
use crate::text::Text;
use crate::{Document, NotationError, Problem, ProblemKind};

type Outcome<T> = Result<T, Problem>;

pub(crate) fn read<'t>(text: Text<'t>, limits: &Limits) -> Outcome<Document<'t>> {
    let mut reader = Reader {
        text: &text,
        rest: text.content,
        graph: Graph::default(),
        max_depth: limits.max_depth(),
    };
    reader.skip_space()?;
    if reader.rest.is_empty() {
        return Err(text.problem(SyntaxError::Empty, 0..0));
    }
    let root = reader.value(0)?;
    reader.skip_space()?;
    if !reader.rest.is_empty() {
        return Err(reader.unexpected("the end of the text"));
    }
    let graph = reader.graph;
    Ok(Document::of(text, graph, root, Vec::new()))
}

struct Reader<'a, 't> {
    text: &'a Text<'t>,
    rest: &'t str,
    graph: Graph,
    max_depth: usize,
}

fn is_line_end(character: char) -> bool {
    matches!(character, '\n' | '\r' | '\u{2028}' | '\u{2029}')
}

impl<'t> Reader<'_, 't> {
    fn offset(&self) -> usize {
        self.text.bytes().len() - self.rest.len()
    }

    fn since(&self, start: usize) -> Range<usize> {
        start..self.offset()
    }

    fn eat(&mut self, start: &str) -> bool {
        self.rest.strip_prefix(start).map(|rest| self.rest = rest).is_some()
    }

    fn take_while(&mut self, test: impl Fn(char) -> bool) -> &'t str {
        let taken;
        (taken, self.rest) =
            self.rest.split_at(self.rest.find(|it| !test(it)).unwrap_or(self.rest.len()));
        taken
    }

    fn fault(&self, kind: impl Into<ProblemKind>, start: usize) -> Problem {
        self.text.problem(kind, self.since(start))
    }

    fn unexpected(&self, expected: &'static str) -> Problem {
        let at = self.offset();
        match self.rest.chars().next() {
            None => self.fault(SyntaxError::UnexpectedEnd, at),
            Some(found) => {
                self.text.problem(NotationError::InvalidJson5(expected), at..at + found.len_utf8())
            }
        }
    }

    fn skip_space(&mut self) -> Outcome<()> {
        loop {
            self.take_while(|it| it == '\u{FEFF}' || it.is_whitespace() && it != '\u{85}');
            let start = self.offset();
            if self.eat("//") {
                self.take_while(|it| !is_line_end(it));
            } else if self.eat("/*") {
                let end = self.rest.split_once("*/");
                self.rest = end.ok_or_else(|| self.fault(NotationError::UnclosedComment, start))?.1;
            } else {
                return Ok(());
            }
        }
    }

    /// `depth` is how many arrays and objects are open.
    fn value(&mut self, depth: usize) -> Outcome<NodeId> {
        let start = self.offset();
        let form = if self.eat("[") {
            Form::Array
        } else if self.eat("{") {
            Form::Object
        } else {
            let scalar = self.scalar()?;
            return Ok(self.graph.add_scalar(&scalar, self.since(start)));
        };
        if depth == self.max_depth {
            return Err(self.fault(SyntaxError::TooDeep(self.max_depth), start));
        }
        let parts = with_stack(|| self.parts(form, depth + 1))?;
        Ok(self.graph.add_container(form, &parts, self.since(start)))
    }

    /// The inside of an array or an object, and its closer.
    fn parts(&mut self, form: Form, depth: usize) -> Outcome<Vec<NodeId>> {
        let (closer, expected) =
            if form == Form::Array { ("]", "`,` or `]`") } else { ("}", "`,` or `}`") };
        let mut parts = Vec::new();
        loop {
            self.skip_space()?;
            if self.eat(closer) {
                return Ok(parts);
            } else if form == Form::Object {
                parts.push(self.key_and_colon()?);
            }
            parts.push(self.value(depth)?);
            self.skip_space()?;
            if !self.eat(",") && !self.rest.starts_with(closer) {
                return Err(self.unexpected(expected));
            }
        }
    }

    fn key_and_colon(&mut self) -> Outcome<NodeId> {
        let start = self.offset();
        let key = self.key()?;
        let key = self.graph.add_scalar(&key.into(), self.since(start));
        self.skip_space()?;
        if !self.eat(":") {
            return Err(self.unexpected("`:`"));
        }
        self.skip_space().map(|()| key)
    }
}
