//! Which parts of an API description are schemas. Read as one, any other part would accept everything.

use std::collections::VecDeque;

use schemaglot_ir::value::Pointer;
use schemaglot_ir::value::tree::Json;

use crate::read::keywords::{Holds, Keyword};

/// The keys whose values are schemas.
const HOLDERS: [&str; 3] = ["schema", "itemSchema", "openAPIV3Schema"];

/// Whether a fragment leads to a schema, which is `target`.
pub(in crate::read) fn is_schema(fragment: &str, target: &Json) -> bool {
    let steps = Vec::from_iter(fragment.split('/').skip(1));
    match steps[..] {
        ["components", "schemas", _, ref inside @ ..] | ["definitions", _, ref inside @ ..] => {
            is_subschema(inside, target)
        }
        // Swagger describes a parameter or a header with the keywords of a schema.
        [.., "parameters" | "headers", _] if target.get("type").is_some() => true,
        _ => steps.iter().enumerate().any(|(at, step)| {
            // Nothing is known of what a vendor keeps under its own key.
            step.starts_with("x-")
                || HOLDERS.contains(step) && is_subschema(&steps[at + 1..], target)
        }),
    }
}

/// Whether these steps lead from a schema to one of its subschemas.
fn is_subschema(mut steps: &[&str], target: &Json) -> bool {
    while let [key, rest @ ..] = steps {
        steps = match (Keyword::named(key).map_or(Holds::No, Keyword::holds), rest) {
            (Holds::ByName, [_, rest @ ..]) => rest,
            (Holds::Directly, [index, rest @ ..]) if index.parse::<usize>().is_ok() => rest,
            (Holds::Directly, _) => rest,
            _ => return key.starts_with("x-"),
        };
    }
    target.as_array().is_none()
}

/// The way from a part of the file to the nearest schema in it.
pub(in crate::read) fn nearest_schema(part: &Json) -> Option<Pointer> {
    let mut pending = VecDeque::from([(part, Pointer::root())]);
    while let Some((json, pointer)) = pending.pop_front() {
        for member in json.as_object().unwrap_or_default() {
            let inner = pointer.join(member.key.as_str());
            if HOLDERS.contains(&member.key.as_str()) {
                return Some(inner);
            }
            pending.push_back((&member.value, inner));
        }
    }
    None
}
