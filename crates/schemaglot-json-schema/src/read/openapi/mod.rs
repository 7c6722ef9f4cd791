//! Files that hold schemas among other things: API descriptions.
//!
//! This module knows where their schemas are. What their keywords mean is in `lower/openapi.rs`.

pub(super) mod fragment;

use schemaglot_ir::value::tree::{Data, Json, Member};

use super::draft::{Flavor, Rules};
use super::{Draft, standard};

/// The id of the dialect.
pub(super) const ID: &str = "openapi";
/// The entry that has every named schema of a file.
pub(super) const EVERY_NAME: &str = "*";
/// The entry that has its operations too.
pub(super) const WHOLE: &str = "**";

/// Whether a file says that it is an API description.
pub(super) fn has_marker(top: &Json) -> bool {
    let is_version = |json: &Json| match &json.data {
        Data::String(text) => text.starts_with(|first: char| first.is_ascii_digit()),
        other => matches!(other, Data::Number(_)),
    };
    top.get("openapi").or(top.get("swagger")).is_some_and(is_version)
}

/// The rules for the schemas in a file. The error says why it is no such file.
pub(super) fn rules(top: &Json) -> Result<Rules, String> {
    let version = |key| {
        Some(match &top.get(key)?.data {
            Data::String(text) => text.clone(),
            // YAML reads `3.0` as a number.
            Data::Number(number) => number.to_string(),
            _ => String::new(),
        })
    };
    let is_of = |version: &str, series: &str| {
        version.strip_prefix(series).is_some_and(|rest| rest.is_empty() || rest.starts_with('.'))
    };
    let (draft, flavor) = match (version("openapi"), version("swagger")) {
        (Some(version), _) if is_of(&version, "3.0") => (Draft::V4, Flavor::OpenApi30),
        (Some(version), _) if is_of(&version, "3.1") || is_of(&version, "3.2") => {
            (named_draft(top).unwrap_or(Draft::V2020), Flavor::OpenApi31)
        }
        (None, Some(version)) if is_of(&version, "2") => (Draft::V4, Flavor::Swagger),
        (Some(_), _) | (_, Some(_)) => return Err("its version is not 2.0, 3.0, 3.1 or 3.2".into()),
        (None, None) => return Err("it has no `openapi` or `swagger`".into()),
    };
    Ok(Rules::of(draft).with_flavor(flavor))
}

fn named_draft(top: &Json) -> Option<Draft> {
    let path = standard::path(top.get("jsonSchemaDialect")?.as_str()?)?;
    Draft::ALL.iter().copied().find(|draft| draft.meta_path() == path)
}

/// The object that has the named schemas of an API description.
pub(super) fn schemas(top: &Json) -> Option<&Json> {
    match top.get("swagger") {
        Some(_) => top.get("definitions"),
        None => top.get("components")?.get("schemas"),
    }
}

pub(super) fn members(top: &Json) -> &[Member] {
    schemas(top).and_then(Json::as_object).unwrap_or_default()
}

/// The names that an entry can be.
pub(super) fn names(top: &Json) -> Vec<String> {
    members(top).iter().map(|member| member.key.clone()).collect()
}
