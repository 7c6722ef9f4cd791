//! Reading a schema that may be written in JSON or, with the feature `yaml`, in YAML.

use std::sync::Arc;

use schemaglot_ir::{Findings, Parsed, SchemaError, Source};
use schemaglot_value::Limits;
use schemaglot_value::tree::Json;

use crate::NotationError;

/// Whether a text is read as YAML: its name says so, or has no telling end and the text does not start as JSON.
pub fn is_yaml(source: &Source) -> bool {
    let name = source.name().to_ascii_lowercase();
    let starts_as_json = match source.bytes()[source.text_start()..].trim_ascii() {
        [] | [b'{' | b'[' | b'/', ..] | b"true" | b"false" => true,
        // A mapping may start with a key in quotes.
        text @ [b'"', ..] => !text.windows(2).any(|pair| pair == b"\":"),
        _ => false,
    };
    let is_named_yaml = name.ends_with(".yaml") || name.ends_with(".yml");
    cfg!(feature = "yaml") && (is_named_yaml || !name.ends_with(".json") && !starts_as_json)
}

/// What the text stands for. It is parsed only the first time.
///
/// # Errors
///
/// Fails if it is malformed, or if it or its aliases are past the `limits` for a schema.
pub fn parse(source: &Source, limits: &Limits) -> Result<Parsed, SchemaError> {
    #[cfg(feature = "yaml")]
    if is_yaml(source) {
        return source.parse_once("YAML", limits, || parse_yaml(source, limits, false));
    }
    source.parse_json(limits)
}

/// As [`parse`], but YAML is read as [`Yaml11`](crate::Notation::Yaml11).
///
/// # Errors
///
/// Fails as that does.
#[cfg(feature = "yaml")]
pub fn parse_as_yaml_1_1(source: &Source, limits: &Limits) -> Result<Parsed, SchemaError> {
    match is_yaml(source) {
        true => source.parse_once("YAML 1.1", limits, || parse_yaml(source, limits, true)),
        false => source.parse_json(limits),
    }
}

#[cfg(feature = "yaml")]
fn parse_yaml(source: &Source, limits: &Limits, is_1_1: bool) -> Result<Parsed, SchemaError> {
    let trees = crate::yaml::trees(source.bytes(), limits, |_| None, is_1_1);
    let (parsed, warnings) = trees.map_err(|problem| problem.to_diagnostic(source.name()))?;
    let warnings = warnings.iter().map(|it| it.to_diagnostic(source.name()));
    Ok(Parsed { warnings: warnings.collect(), ..parsed })
}

/// The one document of a schema. It reports what is wrong with the text, and then gives nothing.
pub fn read(source: &Source, findings: &mut Findings) -> Option<Arc<Json>> {
    let parsed = parse(source, findings.limits());
    if let Ok(Parsed { second_document: Some(start), .. }) = parsed {
        let error = NotationError::InvalidYaml("a second document starts here".to_owned());
        findings.error(error, &source.span(start));
        return None;
    }
    findings.take_parsed(source, parsed)
}
