//! Writing a schema: from its own definitions if it is Telepact, and otherwise from the IR.

mod foreign;
mod own;

pub(crate) use own::printed;

use crate::ir::{Conversion, Shape};
use crate::lower::Origin;
use crate::model::{Container, DOC, Expression};
use crate::{Edition, Schema, Value};

pub(crate) fn write(schema: &Schema, edition: Edition) -> Conversion {
    let own = schema.origin::<Origin>().and_then(|origin| own::write(schema, &origin, edition));
    let knows = |shape: &Shape| shape.as_interval().is_some();
    own.unwrap_or_else(|| {
        crate::ir::write_basic(schema, knows, |basic| foreign::write(basic, edition))
    })
}

impl Expression {
    fn named(name: &str, is_nullable: bool) -> Self {
        Self { name: name.to_owned(), is_nullable, ..Self::default() }
    }

    /// Replaces the first nullable container and all inside it by `any?`, if `edition` has no such
    /// containers, and tells whether it did.
    fn fit(&mut self, edition: Edition) -> bool {
        let first = self.layers.iter().position(|layer| layer.is_nullable);
        let Some(first) = first.filter(|_| edition != Edition::V2025) else { return false };
        self.layers.truncate(first);
        (self.name, self.is_nullable) = ("any".to_owned(), true);
        true
    }

    fn spell(&self, edition: Edition) -> Value {
        let mark = |name: &str, is_nullable| {
            Value::from(format!("{name}{}", if is_nullable { "?" } else { "" }))
        };
        let name = mark(&self.name, self.is_nullable);
        let leaf = if edition == Edition::V2025 { Value::array([name]) } else { name };
        self.layers.iter().rev().fold(leaf, |inner, layer| match (edition, layer.container) {
            (Edition::V2025, Container::List) => {
                Value::array([mark("array", layer.is_nullable), inner])
            }
            (Edition::V2025, Container::Map) => {
                Value::array([mark("object", layer.is_nullable), inner])
            }
            (_, Container::List) => Value::array([inner]),
            (_, Container::Map) => Value::object([("string", inner)]),
        })
    }

    /// What to pass as `--type`.
    fn entry(&self, edition: Edition) -> String {
        if self.layers.is_empty() && !self.is_nullable {
            self.name.clone()
        } else {
            self.spell(edition).to_string()
        }
    }
}

const NULLABLE_CONTAINER: &str =
    "the 2026 edition has no nullable lists or maps, so `any?` stands in";

/// A definition or a tag, after its docstring.
fn documented(doc: Option<&str>, members: impl IntoIterator<Item = (String, Value)>) -> Value {
    Value::object(doc.map(|doc| (DOC.to_owned(), doc.into())).into_iter().chain(members))
}

fn text(definitions: Vec<Value>) -> String {
    format!("{:#}\n", Value::array(definitions))
}
