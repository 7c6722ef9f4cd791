//! What the parts of a sketch stand for.

use std::borrow::Cow;

use schemaglot::Value;
use schemaglot::value::tree::{Data, Json, Member};

use super::{Content, Id, Sketch};

/// The text of a key or a string, whether or not it is in quotation marks.
pub(super) fn unquoted(token: &str) -> Cow<'_, str> {
    match token.chars().next() {
        Some('"')
            if token.contains('\\')
                && let Ok(Value::String(text)) = token.parse() =>
        {
            text.into()
        }
        Some(quote @ ('"' | '\'')) => token[1..].strip_suffix(quote).unwrap_or(&token[1..]).into(),
        _ => token.into(),
    }
}

impl Sketch<'_> {
    pub(crate) fn scalar(&self, id: Id) -> Value {
        match &self.text[self.nodes[id].span.clone()] {
            "true" | "True" => true.into(),
            "false" | "False" => false.into(),
            "null" | "~" => Value::Null,
            token if token.starts_with(|it: char| it == '-' || it.is_ascii_digit()) => {
                token.parse().unwrap_or_else(|_| token.into())
            }
            token => Value::from(&*unquoted(token)),
        }
    }

    /// A node as JSON, with the offsets of the nulls that stand for its holes. The node `typed` is one
    /// of those, unless it is its key that is being typed.
    pub(crate) fn with_holes(&self, id: Id, typed: Option<(Id, bool)>) -> (String, Vec<u64>) {
        let mut written = Default::default();
        self.write(id, typed, &mut written);
        written
    }

    fn write(&self, id: Id, typed: Option<(Id, bool)>, out: &mut (String, Vec<u64>)) {
        let node = &self.nodes[id];
        let brackets = match node.content {
            Content::Array => ['[', ']'],
            Content::Object(_) => ['{', '}'],
            // It is about to be the first key of an object.
            Content::ScalarOrKey if typed == Some((id, true)) => return out.0 += "{}",
            Content::Scalar | Content::ScalarOrKey if typed != Some((id, false)) => {
                return out.0 += &self.scalar(id).to_string();
            }
            _ => {
                out.1.push(out.0.len() as u64);
                return out.0 += "null";
            }
        };
        out.0.push(brackets[0]);
        let is_there = |&&child: &&Id| match &self.nodes[child].key {
            Some(key) => {
                let is_typed = typed == Some((child, true))
                    && self.nodes[child].content != Content::ScalarOrKey;
                key.is_finished && !is_typed && &*key.text != "<<"
            }
            None => true,
        };
        for (index, &child) in node.children.iter().filter(is_there).enumerate() {
            out.0.extend((index > 0).then_some(','));
            out.0.extend(self.nodes[child].name().map(|key| format!("{}:", Value::from(key))));
            self.write(child, typed, out);
        }
        out.0.push(brackets[1]);
    }

    /// A node as a tree with spans, in which a hole is null.
    pub(crate) fn tree(&self, id: Id) -> Json {
        let node = &self.nodes[id];
        let member = |&child: &Id| {
            let key = self.nodes[child].key.as_ref()?;
            Some(Member {
                key: (*key.text).into(),
                span: key.span.clone(),
                value: self.tree(child),
            })
        };
        let data = match node.content {
            Content::Hole => Data::Null,
            Content::Array => Data::Array(node.children.iter().map(|&it| self.tree(it)).collect()),
            Content::Object(_) => Data::Object(node.children.iter().filter_map(member).collect()),
            Content::Scalar | Content::ScalarOrKey => match self.scalar(id) {
                Value::Boolean(truth) => Data::Boolean(truth),
                Value::Number(number) => Data::Number(number),
                Value::String(text) => Data::String(text),
                _ => Data::Null,
            },
        };
        Json { data, span: node.span.clone() }
    }
}
