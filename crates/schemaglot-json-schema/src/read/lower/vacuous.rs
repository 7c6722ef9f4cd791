//! Schemas that accept everything by mistake.

use schemaglot_ir::value::text::{one_of, quote};
use schemaglot_ir::value::tree::{Json, Member};
use schemaglot_ir::{Diagnostic, Schema, SchemaError, Setting};

use super::JsonSchemaError;
use super::annotations::is_unknown;
use crate::read::keywords;
use crate::read::resources::{Place, Resources};

/// For a file whose `$schema` shows that it may be a document.
pub(super) fn with_hint_for_documents(error: SchemaError) -> SchemaError {
    let help =
        format!("if this is a document, give its schema first, or use {}", Setting::OwnSchema);
    error.with_help(&help).with_settings(&[Setting::OwnSchema])
}

/// Why an entry takes every value, with what to tell a user who checks documents against it.
pub(super) enum Vacuity {
    /// The file is a collection, which is good for other jobs.
    OnlyDefinitions(Diagnostic),
    Mistake(Diagnostic),
}

/// Whether an entry takes every value though its file suggests that it was not meant to. It is an
/// error if the file is a document.
///
/// `whole` are the other documents that the entry refers to with no fragment.
pub(super) fn examine<'a>(
    schema: &Schema,
    entry: Place<'a>,
    whole: impl Iterator<Item = Place<'a>>,
    resources: &Resources<'a>,
) -> Result<Option<Vacuity>, SchemaError> {
    if !schema.takes_everything(schema.root()) {
        return Ok(None);
    }
    let candidates = [(entry, resources.root(0))].into_iter().chain(whole.map(|top| (top, top)));
    for (place, top) in candidates {
        if let Some(found) = vacuity(place, top, resources)? {
            return Ok(Some(found));
        }
    }
    Ok(None)
}

fn vacuity(
    entry: Place<'_>,
    top: Place<'_>,
    resources: &Resources<'_>,
) -> Result<Option<Vacuity>, SchemaError> {
    if resources.all[entry.resource].rules.is_openapi() {
        return Ok(None);
    }
    let (draft, is_first) = (resources.all[entry.resource].rules.draft, top.resource == 0);
    let definitions =
        keywords::definitions(top.json).filter(|member| !std::ptr::eq(&member.value, entry.json));
    let definitions = Vec::from_iter(definitions.map(|member| quote(&member.key)));
    if let Some(declared) = top
        .json
        .get("$schema")
        .filter(|_| is_first && resources.names_no_meta_schema && definitions.is_empty())
    {
        let error =
            Diagnostic::error(JsonSchemaError::IsADocument).at(&resources.span(top, declared));
        return Err(with_hint_for_documents(error.into()));
    }

    let is_collection = is_first && !definitions.is_empty() && std::ptr::eq(entry.json, top.json);
    let doubt = Diagnostic::doubt(JsonSchemaError::AcceptsEverything)
        .at(&resources.span(entry, entry.json));
    // Draft 4's `id` is harmless in a later draft, but it is an address. Anything else is a field.
    let is_address =
        |json: &Json| json.as_str().is_some_and(|it| it.contains([':', '/', '#', '.']));
    let is_odd = |member: &&Member| {
        is_unknown(&member.key, draft) || member.key == "id" && !is_address(&member.value)
    };
    let unknown = entry.json.as_object().unwrap_or_default().iter().find(is_odd);
    let help = match unknown {
        _ if !definitions.is_empty() && !is_first => format!(
            "end the reference to this file with a fragment for {}",
            one_of(definitions.into_iter())
        ),
        _ if !definitions.is_empty() => {
            format!("choose {} with {}", one_of(definitions.into_iter()), Setting::Entry)
        }
        Some(Member { key, value, .. }) if value.as_object().is_none() => {
            format!("{} is no keyword; is this file a document?", quote(key))
        }
        Some(Member { key, value, .. }) if value.get("type").or(value.get("$ref")).is_some() => {
            format!("{} is no keyword; the fields of an object go under `properties`", quote(key))
        }
        Some(Member { key, .. }) => {
            format!(
                "{} is no keyword; for a schema inside it, give a fragment with {}",
                quote(key),
                Setting::Entry
            )
        }
        None => return Ok(None),
    };
    let doubt = doubt.with_help(help).with_settings(&[Setting::Entry]);
    Ok(Some(if is_collection { Vacuity::OnlyDefinitions(doubt) } else { Vacuity::Mistake(doubt) }))
}
