//! The standard meta-schemas, and holding a schema to one. Our own engine does that.

use std::sync::OnceLock;

use referencing::meta;
use schemaglot_engine::{Mismatch, Validator, Violation};
use schemaglot_ir::value::tree::{Data, Json};
use schemaglot_ir::value::{Kind, Step};
use schemaglot_ir::{Findings, Limits, NodeId, Schema, Source};

use super::{Draft, JsonSchema, JsonSchemaError, fetch, lower};

/// What follows the host, if `uri` is at `json-schema.org`.
pub(super) fn standard_path(uri: &str) -> Option<&str> {
    let rest = uri.strip_prefix("https://").or(uri.strip_prefix("http://"))?;
    Some(rest.strip_prefix("json-schema.org/")?.trim_end_matches(['#', '/']))
}

pub(super) fn source(path: &str) -> Option<Source> {
    let schema = match path {
        "draft-04/schema" => &meta::DRAFT4,
        "draft-06/schema" => &meta::DRAFT6,
        "draft-07/schema" => &meta::DRAFT7,
        "draft/2019-09/schema" => &meta::DRAFT201909,
        "draft/2020-12/schema" => &meta::DRAFT202012,
        "draft/2019-09/meta/applicator" => &meta::DRAFT201909_APPLICATOR,
        "draft/2019-09/meta/content" => &meta::DRAFT201909_CONTENT,
        "draft/2019-09/meta/core" => &meta::DRAFT201909_CORE,
        "draft/2019-09/meta/format" => &meta::DRAFT201909_FORMAT,
        "draft/2019-09/meta/meta-data" => &meta::DRAFT201909_META_DATA,
        "draft/2019-09/meta/validation" => &meta::DRAFT201909_VALIDATION,
        "draft/2020-12/meta/applicator" => &meta::DRAFT202012_APPLICATOR,
        "draft/2020-12/meta/content" => &meta::DRAFT202012_CONTENT,
        "draft/2020-12/meta/core" => &meta::DRAFT202012_CORE,
        "draft/2020-12/meta/format-annotation" => &meta::DRAFT202012_FORMAT_ANNOTATION,
        "draft/2020-12/meta/format-assertion" => &meta::DRAFT202012_FORMAT_ASSERTION,
        "draft/2020-12/meta/meta-data" => &meta::DRAFT202012_META_DATA,
        "draft/2020-12/meta/unevaluated" => &meta::DRAFT202012_UNEVALUATED,
        "draft/2020-12/meta/validation" => &meta::DRAFT202012_VALIDATION,
        _ => return None,
    };
    Some(Source::new(&format!("json-schema.org/{path}.json"), format!("{:#}", ***schema)))
}

pub(super) fn validator(draft: Draft) -> &'static Validator {
    static ALL: [OnceLock<Validator>; Draft::ALL.len()] = [const { OnceLock::new() }; _];
    ALL[draft as usize].get_or_init(|| {
        let source = source(draft.meta_path()).expect("each draft has a meta-schema");
        let schema =
            lower::schema(&JsonSchema::new(), &source, "#", &Limits::new(), lower::TRUSTED);
        schema.and_then(|it| Validator::new(&it)).expect("the meta-schemas compile")
    })
}

/// Whether a schema is a meta-schema: it lists vocabularies, or declares the keywords of one.
pub(super) fn describes_schemas(json: &Json, schema: &Schema) -> bool {
    let declares_keywords = |id: NodeId| {
        let object = schema[id].shape().as_object();
        object.is_some_and(|it| it.field("properties").is_some() && it.field("allOf").is_some())
    };
    json.get("$vocabulary").is_some() || schema.reachable().into_iter().any(declares_keywords)
}

/// Reports how `schema` fails a meta-schema, apart from what `is_excused`. That also gets the
/// values on the way to the faulty one.
pub(super) fn check(
    (validator, name): (&Validator, &str),
    (schema, source): (&Json, &Source),
    is_excused: impl Fn(&[&Json], &Violation) -> bool,
    findings: &mut Findings,
) {
    let validator = validator.clone().with_limits(Limits::new().with_max_depth(usize::MAX));
    let outcome = match fetch::is_yaml(source) {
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
        (Some("required"), Some(Data::Array(keys))) => keys.iter().all(|it| it.as_str().is_some()),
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
    advice.map(str::to_owned).or_else(|| violation.help().filter(|it| it.starts_with("did you")))
}
