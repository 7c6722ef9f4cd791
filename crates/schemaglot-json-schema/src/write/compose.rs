//! Small schemas, and joining them into larger ones. Nothing here knows the IR.

use schemaglot_ir::value::{Object, Value};

pub(super) fn object<const N: usize>(keywords: [(&str, Value); N]) -> Object {
    keywords.into_iter().map(|(key, value)| (key.to_owned(), value)).collect()
}

pub(super) fn of_type(name: &str) -> Object {
    object([("type", name.into())])
}

pub(super) fn nothing() -> Object {
    object([("not", Object::new().into())])
}

pub(super) fn described(doc: Option<&str>, mut keywords: Object) -> Object {
    if let Some(doc) = doc {
        keywords.remove("description");
        keywords.splice(..0, object([("description", doc.trim().into())]));
    }
    keywords
}

/// Schemas whose keywords do not affect each other become one.
pub(super) fn all_of(operands: Vec<Object>) -> Object {
    const COUPLED: [&[&str]; 4] = [
        &["properties", "patternProperties", "additionalProperties"],
        &["prefixItems", "items"],
        &["contains", "minContains", "maxContains"],
        &["if", "then", "else"],
    ];
    let (mut merged, mut apart) = (Object::new(), Vec::new());
    for operand in operands {
        let clashes = |(key, value): &(String, Value)| match COUPLED
            .iter()
            .find(|it| it.contains(&key.as_str()))
        {
            Some(group) => group.iter().any(|it| merged.get(it).is_some()),
            None => {
                key == "allOf"
                    || key.starts_with("unevaluated")
                    || merged.get(key).is_some_and(|it| it != value)
            }
        };
        if operand.iter().any(clashes) {
            apart.push(operand);
        } else {
            for (key, value) in operand {
                merged.insert(key, value);
            }
        }
    }
    if !apart.is_empty() {
        merged.insert("allOf", Value::array(apart));
    }
    merged
}

/// A bare `type` and null become a list of types. Ajv's strict mode refuses any other list.
pub(super) fn any_of(mut alternatives: Vec<Object>) -> Object {
    if alternatives.len() <= 1 {
        return alternatives.pop().unwrap_or_else(nothing);
    }
    let mut types = Vec::new();
    for alternative in &alternatives {
        match alternative.get("type").and_then(Value::as_str).filter(|_| alternative.len() == 1) {
            Some(name) if types.contains(&name) => {}
            Some(name) => types.push(name),
            None => return object([("anyOf", Value::array(alternatives))]),
        }
    }
    match types[..] {
        [only] => of_type(only),
        [_, "null"] | ["null", _] => object([("type", Value::array(types))]),
        _ => object([("anyOf", Value::array(types.into_iter().map(of_type)))]),
    }
}

pub(super) fn literal_pattern(text: &str) -> String {
    let escape = |it: char| r"\^$.*+?()[]{}|/".contains(it).then_some('\\').into_iter().chain([it]);
    text.chars().flat_map(escape).collect()
}

pub(super) fn with(mut keywords: Object, key: &str, value: impl Into<Value>) -> Object {
    keywords.insert(key, value);
    keywords
}

/// The keywords with the bounds on a `noun`, such as `minItems` and `maxItems`.
pub(super) fn bounded(mut keywords: Object, noun: &str, min: u64, max: Option<u64>) -> Object {
    let bounds =
        [("min", Some(min).filter(|&it| it != u64::from(noun == "Contains"))), ("max", max)];
    keywords.extend(
        bounds.into_iter().filter_map(|(end, bound)| Some((format!("{end}{noun}"), bound?.into()))),
    );
    keywords
}
