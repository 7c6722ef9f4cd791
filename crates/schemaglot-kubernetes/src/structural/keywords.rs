//! Which keywords a structural schema has, and which kind of value each takes.

use super::Lowerer;
use crate::KubernetesError;
use crate::value::Kind;
use crate::value::text::{did_you_mean, quote};
use crate::value::tree::{Json, Member};

const TYPES: [&str; 7] = ["", "array", "boolean", "integer", "number", "object", "string"];

const KEYWORDS: [(Option<Kind>, &str); 6] = [
    (None, "additionalProperties default example externalDocs"),
    (
        Some(Kind::Boolean),
        "exclusiveMaximum exclusiveMinimum nullable uniqueItems x-kubernetes-embedded-resource \
         x-kubernetes-int-or-string x-kubernetes-preserve-unknown-fields",
    ),
    (
        Some(Kind::Number),
        "maxItems maxLength maxProperties maximum minItems minLength minProperties minimum multipleOf",
    ),
    (
        Some(Kind::String),
        "$schema description errorMessage format pattern title type x-kubernetes-list-type x-kubernetes-map-type",
    ),
    (
        Some(Kind::Array),
        "allOf anyOf enum oneOf required x-kubernetes-list-map-keys x-kubernetes-validations",
    ),
    (Some(Kind::Object), "items not properties propertyNames"),
];
/// JSON Schema has these, and the server refuses them.
const REFUSED: [&str; 5] =
    ["$ref", "additionalItems", "definitions", "dependencies", "patternProperties"];

impl Lowerer<'_> {
    pub(crate) fn invalid(&mut self, reason: String, json: &Json) {
        self.findings.error(KubernetesError::Invalid(reason), &self.source.span(json.span.clone()));
    }

    pub(super) fn check_keywords(&mut self, json: &Json) {
        let Some(members) = json.as_object() else {
            return self.invalid(format!("expected a schema, found {}", json.kind()), json);
        };
        for Member { key, value, span } in members.iter().filter(|it| it.value.kind() != Kind::Null)
        {
            let known = KEYWORDS.iter().find(|(_, names)| names.split(' ').any(|it| it == key));
            match known {
                Some((Some(kind), _)) if value.kind() != *kind => {
                    self.invalid(
                        format!("{} takes {kind}, not {}", quote(key), value.kind()),
                        value,
                    );
                }
                Some(_)
                    if key == "type" && !value.as_str().is_some_and(|it| TYPES.contains(&it)) =>
                {
                    let found = value.as_str().unwrap_or_default();
                    let error = KubernetesError::Invalid(format!("unknown type {}", quote(found)));
                    self.findings
                        .error(error, &self.source.span(value.span.clone()))
                        .help(|| did_you_mean(found, TYPES));
                }
                Some(_) => {}
                None if REFUSED.contains(&&**key) => {
                    self.invalid(format!("a custom resource cannot have {}", quote(key)), value);
                }
                None => {
                    let names = KEYWORDS.iter().flat_map(|(_, names)| names.split(' '));
                    let warning = KubernetesError::UnknownKeyword(key.into());
                    self.findings
                        .warning(warning, &self.source.span(span.clone()))
                        .help(|| did_you_mean(key, names));
                }
            }
        }
    }
}
