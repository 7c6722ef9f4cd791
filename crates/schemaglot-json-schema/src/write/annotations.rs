//! Which annotations JSON Schema can hold, and putting them beside a type's keywords.

use schemaglot_ir::Node;
use schemaglot_ir::value::{Kind, Object, Value};

use super::compose::object;

/// The keywords that validators act on. An annotation of such a name would change verdicts.
pub(crate) const ACTIVE: &str = "additionalItems additionalProperties allOf anyOf const contains \
    contentSchema definitions dependencies dependentRequired dependentSchemas else enum exclusiveMaximum \
    exclusiveMinimum id if items maxContains maxItems maxLength maxProperties maximum minContains minItems \
    minLength minProperties minimum multipleOf not oneOf pattern patternProperties prefixItems properties \
    propertyNames required then type unevaluatedItems unevaluatedProperties uniqueItems";

/// Whether 2020-12 lets a schema have this annotation, with no effect on any other part.
fn fits(name: &str, value: &Value, is_root: bool) -> bool {
    match name {
        "default" => true,
        "examples" => value.as_array().is_some(),
        "deprecated" | "readOnly" | "writeOnly" => value.kind() == Kind::Boolean,
        "$comment" | "contentEncoding" | "contentMediaType" | "description" | "format"
        | "title" => value.as_str().is_some(),
        // Anywhere else it would be the base of the references inside.
        "$id" => {
            is_root
                && value
                    .as_str()
                    .is_some_and(|it| !it.strip_suffix('#').unwrap_or(it).contains('#'))
        }
        _ => {
            !name.contains('$') && !ACTIVE.split(' ').any(|it| it == name) && !has_addresses(value)
        }
    }
}

/// Whether a value speaks of places in the original, which the output lays out anew.
fn has_addresses(value: &Value) -> bool {
    let mut pending = vec![value];
    while let Some(value) = pending.pop() {
        for (key, member) in value.as_object().into_iter().flatten() {
            if matches!(key.as_str(), "$ref" | "$id" | "$anchor" | "$dynamicAnchor") {
                return true;
            }
            pending.push(member);
        }
        pending.extend(value.as_array().into_iter().flatten());
    }
    false
}

/// The annotations of `node` that can stand beside its `keywords`.
pub(super) fn kept<'a>(
    node: &'a Node,
    is_root: bool,
    keywords: &Object,
) -> Vec<(&'a str, &'a Value)> {
    // A list such as `enumDescriptions` goes by position, so the `enum` must have stayed as it was.
    let listed = keywords.get("enum").and_then(Value::as_array).map(|it| it.len());
    let is_out_of_step = |name: &str, value: &Value| {
        name.to_ascii_lowercase().contains("enum")
            && value.as_array().is_some_and(|it| Some(it.len()) != listed)
    };
    node.annotations()
        .filter(|(name, value)| fits(name, value, is_root) && !is_out_of_step(name, value))
        .collect()
}

/// The annotations, and then `keywords`. Those may have annotations of their own, from a part of the type.
pub(super) fn annotated(annotations: &[(&str, &Value)], mut keywords: Object) -> Object {
    let mut all: Object =
        annotations.iter().map(|&(name, value)| (name.to_owned(), value.clone())).collect();
    if keywords.iter().any(|(name, value)| all.get(name).is_some_and(|own| own != value)) {
        keywords = object([("allOf", Value::array([keywords]))]);
    }
    keywords.retain(|name, _| all.get(name).is_none());
    all.extend(keywords);
    all
}
