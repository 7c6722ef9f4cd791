//! Cutting a result down to what `@select_` asks for, and finding its bytes for `@base64_`.

use crate::ir::{NodeId, Strings};
use crate::model::RESULT;
use crate::value::{Kind, Object, with_stack};
use crate::{Schema, Value};

/// Applies `selection` to a result of the type `id`, and gives the paths to its bytes, if any.
pub(super) fn finish(
    schema: &Schema,
    id: NodeId,
    result: &mut Value,
    selection: &Value,
) -> Option<Value> {
    Walk { schema, selection }.value(id, result, selection.get(RESULT))
}

struct Walk<'a> {
    schema: &'a Schema,
    selection: &'a Value,
}

impl Walk<'_> {
    /// A selection also drops what the schema does not have, which only `@unsafe_` lets through.
    fn selects(&self) -> bool {
        self.selection.kind() == Kind::Object
    }

    /// `chosen` is what the selection says of this value, if that does not go by its type's name.
    fn value(&self, id: NodeId, value: &mut Value, chosen: Option<&Value>) -> Option<Value> {
        let node = &self.schema[self.schema.sole_alternative(id)?];
        let chosen = chosen.or_else(|| self.selection.get(node.name()?));
        let mut paths = Object::new();
        let mut visit = |key: &str, id: Option<NodeId>, part: &mut Value, chosen| {
            id.and_then(|id| with_stack(|| self.value(id, part, chosen)))
                .into_iter()
                .for_each(|found| merge(&mut paths, key, found));
        };
        let shape = node.shape();
        match value {
            Value::String(_) | Value::Bytes(_) if shape.as_strings() == Some(&Strings::Base64) => {
                return Some(true.into());
            }
            Value::Array(elements) if let Some(list) = shape.as_array() => {
                elements.iter_mut().for_each(|it| visit("*", list.element(), it, None))
            }
            Value::Object(members) if let Some(union) = shape.as_union() => {
                let mut count = 0;
                members.retain(|_| !self.selects() || std::mem::replace(&mut count, 1) == 0);
                members.iter_mut().for_each(|(tag, it)| {
                    visit(
                        tag,
                        union.tag(tag).map(|it| it.node()),
                        it,
                        chosen.and_then(|it| it.get(tag)),
                    )
                });
            }
            Value::Object(members) if let Some(record) = shape.as_record() => {
                members.retain(|(key, _)| !self.selects() || record.node_for(key).is_some());
                if let Some(names) = chosen.and_then(Value::as_array) {
                    members.retain(|(key, _)| names.iter().any(|it| it.as_str() == Some(key)));
                }
                members.iter_mut().for_each(|(key, it)| {
                    visit(
                        if record.others().is_some() { "*" } else { key },
                        record.node_for(key),
                        it,
                        None,
                    )
                });
            }
            _ => {}
        }
        (!paths.is_empty()).then(|| paths.into())
    }
}

fn merge(paths: &mut Object, key: &str, more: Value) {
    match (paths.iter_mut().find(|it| it.0 == key), more) {
        (Some((_, Value::Object(known))), Value::Object(more)) => {
            more.into_iter().for_each(|(key, it)| with_stack(|| merge(known, &key, it)))
        }
        (Some(_), _) => {}
        (None, more) => paths.push((key.to_owned(), more)),
    }
}
