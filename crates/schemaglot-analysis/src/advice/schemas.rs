//! Advice on a schema.

use std::collections::HashSet;

use schemaglot_engine::ir::simplify;
use schemaglot_engine::ir::{Aspect, NodeId, Shape};
use schemaglot_engine::value::Kinds;
use schemaglot_engine::{Diagnostic, Schema, Validator, Value};

use super::Advice;

/// The advice on a schema: defaults and examples that it refuses, and keys that it both requires and
/// forbids. It comes in the order of the text.
///
/// ```
/// use schemaglot_engine::ir::{Builder, Node, Shape};
///
/// let mut builder = Builder::new();
/// let flag = builder.add(Node::new(Shape::BOOLEAN).with_annotations([("default".to_owned(), 0.into())]));
/// assert_eq!(schemaglot_analysis::lint(&builder.finish(flag)?)[0].code(), "invalid-default");
/// # Ok::<(), schemaglot_engine::SchemaError>(())
/// ```
pub fn lint(schema: &Schema) -> Vec<Diagnostic> {
    let mut advice = refused_values(schema);
    advice.extend(forbidden_keys(&simplify(schema)));
    advice.sort_by_cached_key(|it| {
        (it.file().map(str::to_owned), it.location().map(|place| place.offset()))
    });
    advice.dedup();
    advice
}

fn refused_values(schema: &Schema) -> Vec<Diagnostic> {
    let (mut advice, mut validator) = (Vec::new(), None);
    for id in schema.reachable() {
        for (name, value) in schema[id].annotations() {
            let (values, aspect, kind): (&[Value], _, fn(String) -> Advice) =
                match (name, value.as_array()) {
                    ("default", _) => {
                        (std::slice::from_ref(value), Aspect::Default, Advice::InvalidDefault)
                    }
                    ("example", _) if schema.operations().is_some() => {
                        (std::slice::from_ref(value), Aspect::Examples, Advice::InvalidExample)
                    }
                    ("examples", Some(all)) => (all, Aspect::Examples, Advice::InvalidExample),
                    _ => continue,
                };
            let Ok(validator) =
                validator.get_or_insert_with(|| Validator::new(&schema.as_written()))
            else {
                break;
            };
            let validator = validator.with_root(id);
            let report = values
                .iter()
                .find_map(|value| validator.validate(value.to_string().as_bytes()).err());
            advice.extend(report.map(|report| {
                let first = &report.violations()[0];
                let place =
                    Some(first.pointer()).filter(|it| !it.is_root()).map(|it| format!(" at {it}"));
                Diagnostic::advice(kind(first.message() + &place.unwrap_or_default()))
                    .at(schema[id].span_of(aspect).or(schema[id].span()))
            }));
        }
    }
    advice
}

fn forbidden_keys(schema: &Schema) -> Vec<Diagnostic> {
    let (mut advice, mut seen, mut pending) =
        (Vec::new(), HashSet::<NodeId>::new(), vec![schema.root()]);
    while let Some(id) = pending.pop() {
        let shape = schema[id].shape();
        // Under a negation or in a condition, what nothing fits may be meant.
        match shape {
            _ if !seen.insert(id) => continue,
            Shape::Not(_) | Shape::Leftovers(_) => {}
            Shape::Conditional(conditional) => {
                pending.extend([conditional.then(), conditional.otherwise()])
            }
            _ => pending.extend(shape.children()),
        }
        let required = shape.as_record().into_iter().flat_map(|object| object.required());
        let forbidden = required.filter(|field| schema.kinds(field.node()) == Kinds::NONE);
        advice.extend(forbidden.map(|field| {
            Diagnostic::advice(Advice::RequiredButForbidden(field.name().into()))
                .at(field.span())
                .with_note("it is forbidden here", schema[field.node()].span())
        }));
    }
    advice
}
