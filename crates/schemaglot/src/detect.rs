//! Telling a schema's dialect from its name and its content.

use std::sync::Arc;

use crate::ir::{Source, Sources};
use crate::value::text::did_you_mean;
use crate::value::tree::Json;
use crate::value::{Encoding, Setting, SyntaxError, Value};
use crate::{Diagnostic, Dialect, Limits, LoadError, SchemaError};

pub(crate) const JSON_SCHEMA: &str = "json-schema";
pub(crate) const OPENAPI: &str = "openapi";

fn name_ends_with(sources: &Sources, suffixes: &[&str]) -> bool {
    let name = sources.files().first().map_or("", Source::name).to_ascii_lowercase();
    suffixes.iter().any(|suffix| name.ends_with(suffix))
}

fn text(sources: &Sources) -> &[u8] {
    sources.files().first().map_or(&[], |it| it.bytes()[it.text_start()..].trim_ascii_start())
}

pub(crate) fn has_suffix(dialect: &dyn Dialect, sources: &Sources) -> bool {
    name_ends_with(sources, dialect.suffixes())
}

pub(crate) fn dialect<'d>(
    all: &'d [Arc<dyn Dialect>],
    sources: &Sources,
    limits: &Limits,
) -> Result<&'d dyn Dialect, SchemaError> {
    let candidates = || {
        all.iter().map(|it| &**it).filter(|it| it.reads_directories() || !sources.is_directory())
    };
    if let Some(by_name) = candidates().find(|&it| has_suffix(it, sources)) {
        return Ok(by_name);
    }
    let text = text(sources);
    let by_content = candidates().find(|it| sources.is_directory() || it.recognizes(text));
    let reader = candidates().find(|it| it.id() == JSON_SCHEMA);
    let undetected = || Diagnostic::error(LoadError::UndetectedDialect);
    if reader.is_none() && declares_json_schema(text) {
        let help = match all.iter().any(|it| it.id() == JSON_SCHEMA) {
            true => "this folder holds JSON Schema, and such a schema is a single file; name that",
            false => "this is JSON Schema, which needs the feature `json-schema`",
        };
        return Err(undetected().in_file(sources.name(), None).with_help(help.to_owned()).into());
    }
    // JSON Schema takes almost any object, so without `$schema` it comes last and needs a name too.
    let is_json_schema = || {
        name_ends_with(sources, &["schema.json", "schema.yaml", "schema.yml"])
            && by_content.is_none_or(|it| ![JSON_SCHEMA, OPENAPI].contains(&it.id()))
            && has_json_schema_keyword(text)
            && by_content.is_none_or(|it| {
                it.compile(sources, limits).is_err() && !is_mistyped(it, text, limits)
            })
    };
    reader.filter(|_| is_json_schema()).or(by_content).ok_or_else(|| {
        let error = match Encoding::detect(text) {
            Encoding::Utf8 if matches!(text, [b'/', b'/' | b'*', ..]) => {
                Diagnostic::error(SyntaxError::Comment)
            }
            Encoding::Utf8 if text.is_empty() => Diagnostic::error(SyntaxError::Empty),
            Encoding::Utf8 => undetected(),
            other => Diagnostic::error(SyntaxError::UnsupportedEncoding(other)),
        };
        with_hint(error.in_file(sources.name(), None).into(), sources)
    })
}

/// Whether `dialect` would take the text if one key at its top were spelt as a keyword that it is near.
fn is_mistyped(dialect: &dyn Dialect, text: &[u8], limits: &Limits) -> bool {
    /// Those that JSON Schema shares with Teleport.
    const SHARED: [&str; 3] = ["type", "items", "properties"];
    let value = Json::parse(text, limits).map(|it| it.to_value()).unwrap_or_default();
    let Some(members) = value.as_object() else { return false };
    SHARED.into_iter().filter(|keyword| members.get(keyword).is_none()).any(|keyword| {
        let Some(at) = members.iter().position(|(key, _)| did_you_mean(key, [keyword]).is_some())
        else {
            return false;
        };
        let mut mended = members.clone();
        mended[at].0 = keyword.to_owned();
        dialect.compile(&Source::new("", Value::from(mended).to_string()).into(), limits).is_ok()
    })
}

/// For the error of a dialect that was only guessed.
pub(crate) fn with_hint(error: SchemaError, sources: &Sources) -> SchemaError {
    if !has_json_schema_keyword(text(sources)) {
        return error;
    }
    let help = "if this is JSON Schema or JSON Type Definition, name `json-schema` or `jtd` with";
    error.with_help(&format!("{help} {}", Setting::Dialect)).with_settings(&[Setting::Dialect])
}

fn declares_json_schema(text: &[u8]) -> bool {
    let start = String::from_utf8_lossy(&text[..text.len().min(512)]);
    start.starts_with('{') && start.contains("\"$schema\"") && start.contains("json-schema.org")
}

#[cfg(feature = "json-schema")]
fn has_json_schema_keyword(text: &[u8]) -> bool {
    crate::json_schema::JsonSchema::has_keyword(text)
}

#[cfg(not(feature = "json-schema"))]
fn has_json_schema_keyword(_: &[u8]) -> bool {
    false
}
