//! Telling the editions apart by their type expressions.

use super::File;
use crate::ir::{Findings, Span};
use crate::model::RESULT;
use crate::value::tree::{Data, Json};
use crate::{Edition, TelepactError};

pub(super) fn detect(files: &[File<'_>], findings: &mut Findings) -> Edition {
    let first = |edition| -> Option<Span> {
        files
            .iter()
            .find_map(|file| Some(file.source.span(first_of(edition, &file.json)?.span.clone())))
    };
    let yaml = files.iter().find(|file| file.is_yaml);
    let later = first(Edition::V2026).map(|span| ("this type is in the 2026 edition", span));
    let later =
        later.or(yaml.map(|file| ("a YAML file is in the 2026 edition", file.source.span(0..0))));
    match (first(Edition::V2025), later) {
        (None, Some(_)) => return Edition::V2026,
        (Some(_), None) => {}
        (Some(earlier), Some((reason, later))) => {
            findings.error(TelepactError::MixedEditions, &earlier).note(reason, &later);
        }
        (None, None) => {
            let example = files.iter().find_map(|file| {
                Some(file.source.span(expressions(&file.json).next()?.span.clone()))
            });
            if let Some(span) = example.or(files.first().map(|file| file.source.span(0..0))) {
                findings.warning(TelepactError::AmbiguousEdition, &span);
            }
        }
    }
    Edition::V2025
}

/// The first expression of a schema that only `edition` can read.
pub(super) fn first_of(edition: Edition, schema: &Json) -> Option<&Json> {
    expressions(schema).find(|expression| of_expression(expression) == Some(edition))
}

pub(super) fn of_expression(expression: &Json) -> Option<Edition> {
    match &expression.data {
        Data::String(_) | Data::Object(_) => Some(Edition::V2026),
        Data::Array(elements) => match &elements[..] {
            [Json { data: Data::Array(_) | Data::Object(_), .. }] => Some(Edition::V2026),
            [name, _] => matches!(name.as_str()?.trim_end_matches('?'), "array" | "object")
                .then_some(Edition::V2025),
            _ => None,
        },
        _ => None,
    }
}

/// The types of all fields and headers. What is malformed is passed over, to be reported later.
fn expressions(schema: &Json) -> impl Iterator<Item = &Json> {
    fn values(json: &Json) -> impl Iterator<Item = &Json> {
        json.as_object().unwrap_or_default().iter().map(|member| &member.value)
    }
    let has_fields = |key: &str| {
        key == RESULT
            || matches!(
                key.split_once('.'),
                Some(("struct" | "union" | "fn" | "errors" | "headers", _))
            )
    };
    let definitions = schema.as_array().unwrap_or_default().iter();
    let bodies =
        definitions.filter_map(Json::as_object).flatten().filter(move |it| has_fields(&it.key));
    bodies.flat_map(|body| {
        let payloads = body.value.as_array().unwrap_or_default().iter().flat_map(values);
        payloads.chain([&body.value]).flat_map(values)
    })
}
