//! Holding a schema to its meta-schema. Our own engine does that.
//!
//! A meta-schema is a schema too, so this is the one place where the reader calls itself.

use std::sync::OnceLock;

use schemaglot_engine::{Mismatch, Validator, Violation};
use schemaglot_ir::value::tree::{Data, Json};
use schemaglot_ir::value::{Kind, Step};
use schemaglot_ir::{Findings, Limits, NodeId, Schema, SchemaError, Source};

use super::{Draft, JsonSchema, JsonSchemaError, lower, standard};

/// As a depth of meta-schemas: the schema is a standard one, and is held to none.
pub(super) const TRUSTED: usize = usize::MAX;
/// How long a chain of the user's own meta-schemas may be.
pub(super) const MAX_DEPTH: usize = 4;

pub(super) fn validator(draft: Draft) -> &'static Validator {
    static ALL: [OnceLock<Validator>; Draft::ALL.len()] = [const { OnceLock::new() }; _];
    ALL[draft as usize].get_or_init(|| {
        let source = standard::source(draft.meta_path()).expect("each draft has a meta-schema");
        let dialect = JsonSchema::new().with_formats(false);
        let schema = lower::schema(&dialect, &source, "#", &Limits::new(), TRUSTED);
        schema.and_then(|schema| Validator::new(&schema)).expect("the meta-schemas compile")
    })
}

/// The validator for a meta-schema of the user's.
pub(super) fn own_validator(
    dialect: &JsonSchema,
    source: &Source,
    limits: &Limits,
) -> Result<Validator, SchemaError> {
    Validator::new(&lower::schema(dialect, source, "#", limits, 1)?)
}

/// Whether a schema is a meta-schema: it lists vocabularies, or declares the keywords of one.
pub(super) fn describes_schemas(json: &Json, schema: &Schema) -> bool {
    let declares_keywords = |id: NodeId| {
        let object = schema[id].shape().as_record();
        object.is_some_and(|object| {
            object.field("properties").is_some() && object.field("allOf").is_some()
        })
    };
    json.get("$vocabulary").is_some() || schema.reachable().into_iter().any(declares_keywords)
}

/// Reports how `schema` fails a meta-schema, apart from what `is_excused`. That also gets the
/// values on the way to the faulty one.
pub(super) fn check(
    (validator, name): (&Validator, &str),
    (schema, source): (&Json, &Source),
    is_copy: bool,
    is_excused: impl Fn(&[&Json], &Violation) -> bool,
    findings: &mut Findings,
) {
    let validator = validator.clone().with_limits(Limits::new().with_max_depth(usize::MAX));
    let outcome = match is_copy || schemaglot_documents::schema::is_yaml(source) {
        true => validator.validate(schema.to_value().to_string().as_bytes()),
        false => validator.validate(&source.bytes()[schema.span.clone()]),
    };
    for violation in outcome.err().iter().flatten() {
        let steps = violation.pointer().steps();
        let way: Vec<&Json> = steps
            .iter()
            .scan(schema, |json, step| {
                *json = match step {
                    Step::Key(key) => json.get(key)?,
                    Step::Index(index) => json.as_array()?.get(*index)?,
                };
                Some(*json)
            })
            .collect();
        if !is_excused(&way, violation) {
            let place = way.last().copied().unwrap_or(schema);
            let error =
                JsonSchemaError::Invalid { draft: name.to_owned(), reason: violation.message() };
            findings.error(error, &source.span(place.span.clone())).help(|| help(violation, place));
        }
    }
}

/// Whether API descriptions are commonly written so, against the meta-schema, with a plain meaning.
pub(super) fn is_usual_in_apis(violation: &Violation, value: Option<&Json>) -> bool {
    let steps = violation.pointer().steps();
    let key = if let Some(Step::Key(key)) = steps.last() { Some(&**key) } else { None };
    match (key, value.map(|json| &json.data)) {
        _ if matches!(violation.mismatch(), Some(Mismatch::EqualElements(_))) => true,
        (Some("exclusiveMinimum" | "exclusiveMaximum"), Some(data)) => {
            matches!(data, Data::Boolean(_) | Data::Number(_))
        }
        (Some("required"), Some(Data::Array(keys))) => {
            keys.iter().all(|key| key.as_str().is_some())
        }
        (Some("description" | "title"), Some(Data::Null)) => true,
        (Some("enum"), Some(Data::Array(_))) => true,
        (Some("type"), Some(Data::String(name))) => name == "file",
        (Some("id" | "examples" | "$recursiveAnchor"), _) => true,
        _ => false,
    }
}

fn help(violation: &Violation, place: &Json) -> Option<String> {
    let advice = match (violation.pointer().steps().last(), place.kind()) {
        (Some(Step::Key(key)), kind) => match (&**key, kind) {
            ("required", Kind::Boolean) => {
                Some("list the key in the `required` array of the enclosing object")
            }
            ("items", Kind::Array) => Some("since 2020-12, a tuple is `prefixItems`"),
            ("exclusiveMinimum" | "exclusiveMaximum", Kind::Boolean) => {
                Some("since draft 6, this is the bound itself")
            }
            _ => None,
        },
        _ => None,
    };
    advice
        .map(str::to_owned)
        .or_else(|| violation.help().filter(|help| help.starts_with("did you")))
}
