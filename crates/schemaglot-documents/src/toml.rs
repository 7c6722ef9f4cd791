//! TOML.

use std::ops::Range;

use schemaglot_value::{Limits, SyntaxError, Value};
use toml::Spanned;
use toml::de::{DeTable, DeValue};

use crate::graph::{Form, Graph, NodeId};
use crate::number::{self, NOT_FINITE};
use crate::text::Text;
use crate::{Document, NotationError, Problem};

/// The parser allows this many parts in a key, and this many brackets and braces inside each other.
const PARSER_LIMIT: usize = 80;
/// The parser's tree is dropped by recursion, and so is ours built.
const STACK_PER_LEVEL: usize = 4 << 10;

pub(crate) fn read<'t>(text: Text<'t>, limits: &Limits) -> Result<Document<'t>, Problem> {
    // Each level of nesting is written with a sign of its own.
    let signs = text.bytes().iter().filter(|it| b".[{".contains(it)).count();
    let stack = STACK_PER_LEVEL * (PARSER_LIMIT + signs.min(PARSER_LIMIT * (PARSER_LIMIT + 3)));
    let mut reader = Reader { text: &text, graph: Graph::default(), max_depth: limits.max_depth() };
    let root = stacker::maybe_grow(stack, stack, || reader.document())?;
    let graph = reader.graph;
    Ok(Document::of(text, graph, root, Vec::new()))
}

struct Reader<'a, 't> {
    text: &'a Text<'t>,
    graph: Graph,
    max_depth: usize,
}

impl Reader<'_, '_> {
    fn shifted(&self, span: Range<usize>) -> Range<usize> {
        self.text.start() + span.start..self.text.start() + span.end
    }

    fn document(&mut self) -> Result<NodeId, Problem> {
        let table = DeTable::parse(self.text.content).map_err(|error| {
            let reason = match error.message() {
                message if message.contains("recurs") => {
                    format!("a key has {PARSER_LIMIT} parts, or brackets and braces nest more than {PARSER_LIMIT} deep")
                }
                message => message.to_owned(),
            };
            self.text.problem(NotationError::InvalidToml(reason), self.shifted(error.span().unwrap_or_default()))
        })?;
        self.table(table.get_ref(), self.shifted(table.span()), 1)
    }

    fn check_depth(&self, depth: usize, span: &Range<usize>) -> Result<(), Problem> {
        if depth > self.max_depth {
            return Err(self.text.problem(SyntaxError::TooDeep(self.max_depth), span.clone()));
        }
        Ok(())
    }

    fn table(
        &mut self,
        table: &DeTable<'_>,
        span: Range<usize>,
        depth: usize,
    ) -> Result<NodeId, Problem> {
        self.check_depth(depth, &span)?;
        // The parser's own feature for order would change it for the rest of a user's program.
        let mut members: Vec<_> = table.iter().collect();
        members.sort_by_key(|(key, _)| key.span().start);
        let mut parts = Vec::with_capacity(2 * members.len());
        for (key, value) in members {
            let name = Value::from(&**key.get_ref());
            parts.push(self.graph.add_scalar(&name, self.shifted(key.span())));
            parts.push(self.value(value, depth + 1)?);
        }
        Ok(self.graph.add_container(Form::Object, &parts, span))
    }

    fn value(&mut self, value: &Spanned<DeValue<'_>>, depth: usize) -> Result<NodeId, Problem> {
        let span = self.shifted(value.span());
        let malformed = || NotationError::InvalidToml("malformed number".to_owned());
        let scalar = match value.get_ref() {
            DeValue::Table(table) => return self.table(table, span, depth),
            DeValue::Array(elements) => {
                self.check_depth(depth, &span)?;
                let parts: Result<Vec<_>, _> =
                    elements.iter().map(|it| self.value(it, depth + 1)).collect();
                return Ok(self.graph.add_container(Form::Array, &parts?, span));
            }
            DeValue::String(text) => Ok(with_line_feeds(&self.text.content[value.span()])
                .unwrap_or_else(|| Value::from(&**text))),
            DeValue::Boolean(truth) => Ok(Value::from(*truth)),
            DeValue::Datetime(_) => Ok(rfc_3339(&self.text.content[value.span()]).into()),
            DeValue::Float(it) => number::decimal(it.as_str()).map(Value::from).ok_or(NOT_FINITE),
            DeValue::Integer(it) => match it.radix() {
                10 => number::decimal(it.as_str()).map(Ok),
                radix => number::in_radix(it.as_str(), radix),
            }
            .unwrap_or_else(|| Err(malformed()))
            .map(Value::from),
        };
        match scalar {
            Ok(scalar) => Ok(self.graph.add_scalar(&scalar, span)),
            Err(error) => Err(self.text.problem(error, span)),
        }
    }
}

/// A string that is written over lines which end with CRLF, as it reads with LF alone. An escaped `\r` stays.
fn with_line_feeds(written: &str) -> Option<Value> {
    let changed = written.contains("\r\n").then(|| written.replace("\r\n", "\n"))?;
    DeValue::parse(&changed).ok()?.get_ref().as_str().map(Value::from)
}

/// From the text, since the parser drops digits of a second.
fn rfc_3339(written: &str) -> String {
    let mut text = written.to_ascii_uppercase().replace(' ', "T");
    if let Some(after_minutes) = text.find(':').map(|colon| colon + 3)
        && text.get(after_minutes..).is_some_and(|rest| !rest.starts_with(':'))
    {
        text.insert_str(after_minutes, ":00");
    }
    text
}
