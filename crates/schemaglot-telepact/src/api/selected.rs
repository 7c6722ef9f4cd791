//! A response type under a selection.

use std::collections::{HashMap, HashSet};

use crate::ir::{Builder, Field, Node, NodeId, Shape};
use crate::model::RESULT;
use crate::{Schema, SchemaError, Value};

/// A copy of the response at the root of `schema`, in which only selected fields stay required.
pub(super) fn response(schema: &Schema, selection: &Value) -> Result<Schema, SchemaError> {
    let reachable = schema.reachable();
    let body = schema[schema.root()].shape().children().pop();
    let mut chosen: HashMap<NodeId, &Value> = HashMap::new();
    for &id in &reachable {
        let key = if Some(id) == body { Some(RESULT) } else { schema[id].name() };
        match (key.and_then(|key| selection.get(key)), schema[id].shape()) {
            (Some(tags), Shape::Union(union)) => {
                chosen.extend(
                    union.tags().iter().filter_map(|tag| Some((tag.node(), tags.get(tag.name())?))),
                );
            }
            (Some(fields), _) => drop(chosen.insert(id, fields)),
            (None, _) => {}
        }
    }

    let mut builder = Builder::new();
    let copies: HashMap<NodeId, NodeId> =
        reachable.iter().map(|&id| (id, builder.reserve())).collect();
    for id in reachable {
        let names = chosen.get(&id).and_then(|fields| fields.as_array());
        let names: Option<HashSet<&str>> =
            names.map(|it| it.iter().filter_map(Value::as_str).collect());
        let is_selected = |name: &str| names.as_ref().is_none_or(|names| names.contains(name));
        let shape = copy(schema[id].shape(), |id| copies[&id], is_selected);
        builder.define(copies[&id], Node::new(shape).with_span(schema[id].span().cloned()));
    }
    builder.finish(copies[&schema.root()])
}

fn copy(
    shape: &Shape,
    copy_of: impl Fn(NodeId) -> NodeId,
    is_selected: impl Fn(&str) -> bool,
) -> Shape {
    match shape.clone().with_parts(&copy_of) {
        Shape::AnyOf(alternatives) => Shape::AnyOf(alternatives.into_iter().map(copy_of).collect()),
        Shape::Record(record) => {
            let select =
                |it: &Field| it.clone().with_required(it.is_required() && is_selected(it.name()));
            let fields = Vec::from_iter(record.fields().iter().map(select));
            record.with_fields(fields).into()
        }
        other => other,
    }
}
