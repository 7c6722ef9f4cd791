//! Cutting a result down to what `@select_` asks for, and finding its bytes for `@base64_`.

use crate::ir::NodeId;
use crate::model::RESULT;
use crate::value::{Object, with_stack};
use crate::{Schema, Value};

/// Applies `selection` to a result of the schema's root. That also drops what the schema does not have.
pub(crate) fn select(schema: &Schema, result: &mut Value, selection: &Value) {
    Selector { schema, selection }.cut(schema.root(), result, selection.get(RESULT));
}

struct Selector<'a> {
    schema: &'a Schema,
    selection: &'a Value,
}

impl Selector<'_> {
    /// `chosen` is what the selection says of this value, if that does not go by its type's name.
    fn cut(&self, id: NodeId, value: &mut Value, chosen: Option<&Value>) {
        let Some(node) = self.schema.sole_alternative(id).map(|it| &self.schema[it]) else {
            return;
        };
        let chosen = chosen.or_else(|| self.selection.get(node.name()?));
        let visit = |id: Option<NodeId>, part: &mut Value, chosen| {
            id.into_iter().for_each(|id| with_stack(|| self.cut(id, part, chosen)));
        };
        match value {
            Value::Array(elements) if let Some(list) = node.shape().as_list() => {
                elements.iter_mut().for_each(|it| visit(list.element(), it, None));
            }
            Value::Object(members) if let Some(union) = node.shape().as_union() => {
                members.truncate(1);
                for (tag, fields) in members.iter_mut() {
                    visit(
                        union.tag(tag).map(|it| it.node()),
                        fields,
                        chosen.and_then(|it| it.get(tag)),
                    );
                }
            }
            Value::Object(members) if let Some(record) = node.shape().as_record() => {
                members.retain(|key, _| record.node_for(key).is_some());
                if let Some(names) = chosen.and_then(Value::as_array) {
                    members.retain(|key, _| names.iter().any(|it| it.as_str() == Some(key)));
                }
                members.iter_mut().for_each(|(key, it)| visit(record.node_for(key), it, None));
            }
            _ => {}
        }
    }
}

/// The paths to the bytes in a result of the schema's root, if there are any.
pub(super) fn paths_to_bytes(schema: &Schema, result: &Value) -> Option<Value> {
    paths(schema, schema.root(), &[result])
}

/// `values` are all that stand at one path, which may have a `*` in it. Other clients follow a path in
/// every one of them and fail where it ends early, so one that any of them lacks is not listed.
fn paths(schema: &Schema, id: NodeId, values: &[&Value]) -> Option<Value> {
    let shape = schema[schema.sole_alternative(id)?].shape();
    if shape.is_bytes() {
        let fits = |it: &&Value| it.as_str().is_some() || **it == Value::Null;
        return (values.iter().all(fits) && values.iter().any(|it| it.as_str().is_some()))
            .then(|| true.into());
    }
    let below = |key: &str, id, parts: Vec<&Value>| {
        Some((key.to_owned(), with_stack(|| paths(schema, id, &parts))?))
    };
    let first = values.first()?;
    let found: Object = if let Some(list) = shape.as_list() {
        let lists: Vec<_> = values.iter().map(|it| it.as_array()).collect::<Option<_>>()?;
        below("*", list.element()?, lists.into_iter().flatten().collect()).into_iter().collect()
    } else if let Some(others) = shape.as_record().and_then(|it| it.others()) {
        let maps: Vec<_> = values.iter().map(|it| it.as_object()).collect::<Option<_>>()?;
        below("*", others, maps.into_iter().flatten().map(|it| &it.1).collect())
            .into_iter()
            .collect()
    } else {
        let field = |(key, _): &(String, Value)| {
            let id = shape.node_for(key)?;
            below(key, id, values.iter().map(|it| it.get(key)).collect::<Option<_>>()?)
        };
        first.as_object()?.iter().filter_map(field).collect()
    };
    (!found.is_empty()).then(|| found.into())
}
