//! TOML.

use std::ops::Range;

use schemaglot_value::Value;
use toml::Spanned;
use toml::de::{DeTable, DeValue};

use crate::graph::{Form, Graph, NodeId};
use crate::number::{self, NOT_FINITE};
use crate::text::Text;
use crate::{Document, NotationError, Problem};

pub(crate) fn read(text: Text<'_>) -> Result<Document<'_>, Problem> {
    let mut reader = Reader { text: &text, graph: Graph::default() };
    let table = DeTable::parse(text.content).map_err(|error| {
        let kind = NotationError::InvalidToml(error.message().to_owned());
        text.problem(kind, reader.shifted(error.span().unwrap_or_default()))
    })?;
    let root = reader.table(table.get_ref(), reader.shifted(table.span()))?;
    let graph = reader.graph;
    Ok(Document::of(text, graph, root, Vec::new()))
}

/// The parser limits nesting, so this may recurse.
struct Reader<'a, 't> {
    text: &'a Text<'t>,
    graph: Graph,
}

impl Reader<'_, '_> {
    fn shifted(&self, span: Range<usize>) -> Range<usize> {
        self.text.start() + span.start..self.text.start() + span.end
    }

    fn table(&mut self, table: &DeTable<'_>, span: Range<usize>) -> Result<NodeId, Problem> {
        // The parser's own feature for order would change it for the rest of a user's program.
        let mut members: Vec<_> = table.iter().collect();
        members.sort_by_key(|(key, _)| key.span().start);
        let mut parts = Vec::with_capacity(2 * members.len());
        for (key, value) in members {
            let name = Value::from(&**key.get_ref());
            parts.push(self.graph.add_scalar(&name, self.shifted(key.span())));
            parts.push(self.value(value)?);
        }
        Ok(self.graph.add_container(Form::Object, &parts, span))
    }

    fn value(&mut self, value: &Spanned<DeValue<'_>>) -> Result<NodeId, Problem> {
        let span = self.shifted(value.span());
        let malformed = || NotationError::InvalidToml("malformed number".to_owned());
        let scalar = match value.get_ref() {
            DeValue::Table(table) => return self.table(table, span),
            DeValue::Array(elements) => {
                let parts: Result<Vec<_>, _> = elements.iter().map(|it| self.value(it)).collect();
                return Ok(self.graph.add_container(Form::Array, &parts?, span));
            }
            DeValue::String(text) => Ok(Value::from(&**text)),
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
