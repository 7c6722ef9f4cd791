//! Carrying only what the roots reach.

use std::collections::{HashMap, HashSet};

use proc_macro2::TokenStream;
use schemaglot::generated::PART;
use schemaglot::ir::{Bundle, NodeId, Source};
use schemaglot::{Schema, SchemaError, Value};

use crate::embed::{self, has_same_shapes, refusal};
use crate::json_schema;
use crate::options::Options;
use crate::roots::Roots;

/// An expression that compiles the schema again. `parts` are the subschemas that need a name there.
pub(crate) fn expression(
    options: &Options,
    roots: &Roots,
    parts: &HashMap<NodeId, String>,
) -> Result<TokenStream, SchemaError> {
    let schema = &roots.schema;
    let refuse = |reason: String| refusal(schema, &reason);
    let mut definitions = Vec::new();
    if json_schema::is_json_schema(schema) {
        let top: HashSet<String> = json_schema::definitions(schema).into_iter().collect();
        let names = roots.definitions.iter().map(|(name, _)| name.clone());
        // A definition further down is an entry by being reached.
        definitions.extend(names.filter(|name| top.contains(name) || options.only.contains(name)));
    }
    let whole = embed::bundle(schema, definitions, options).map_err(refuse)?;

    let mark = |id: NodeId| Some((PART.to_owned(), parts.get(&id)?.as_str().into()));
    let mut trimmed = whole.clone();
    match json_schema::trimmed_documents(schema, mark) {
        Some(mut documents) => {
            (trimmed.references, trimmed.files) = (documents.split_off(1), documents)
        }
        None => {
            trimmed.files =
                without_unused_definitions(options, roots, &whole).unwrap_or(trimmed.files)
        }
    }
    let has_the_roots = |again: &Schema| {
        let is_same = |(name, id): &(String, NodeId)| {
            again.entry(name).is_ok_and(|entry| has_same_shapes(&schema.with_root(*id), &entry))
        };
        // Comparing each of thousands of definitions with all that it reaches would take long.
        let names: HashSet<&str> = again.entries().map(|(name, _)| name).collect();
        has_same_shapes(schema, again)
            && roots.definitions.iter().all(|(name, _)| names.contains(name.as_str()))
            && roots.definitions.iter().take(64).all(is_same)
    };
    match embed::compile(&trimmed, options) {
        Ok(again) if has_the_roots(&again) && has_every_part(&again, parts) => {
            embed::expression(&trimmed, options)
        }
        _ if parts.is_empty() => embed::expression(&whole, options),
        _ => Err("its alternatives cannot be marked in its text".to_owned()),
    }
    .map_err(refuse)
}

fn has_every_part(schema: &Schema, parts: &HashMap<NodeId, String>) -> bool {
    let annotations = schema.ids().flat_map(|id| schema[id].annotations());
    let marked: HashSet<&str> =
        annotations.filter(|&(key, _)| key == PART).filter_map(|(_, name)| name.as_str()).collect();
    parts.values().all(|name| marked.contains(name.as_str()))
}

/// The one file of a JSON Type Definition or of Telepact, with the definitions that the roots reach.
fn without_unused_definitions(
    options: &Options,
    roots: &Roots,
    whole: &Bundle,
) -> Option<Vec<(String, Source)>> {
    let schema = &roots.schema;
    let reached =
        schema.reachable_from(roots.definitions.iter().map(|&(_, id)| id).chain([schema.root()]));
    let names: HashSet<&str> = reached.iter().filter_map(|&id| schema[id].name()).collect();
    let mut json: Value;
    if whole.dialect == "jtd" {
        json = str::from_utf8(whole.files[0].1.bytes()).ok()?.parse().ok()?;
        json.get_mut("definitions")?.as_object_mut()?.retain(|name, _| names.contains(name));
        if whole.entry.is_some() {
            json.as_object_mut()?.retain(|key, _| key == "definitions");
        }
    } else if whole.dialect.starts_with("telepact") && whole.entry.is_some() {
        // Converting gives one JSON file for a directory or for YAML.
        json = options
            .loader
            .convert(&schema.entry("request").ok()?, &whole.dialect)
            .ok()?
            .text()
            .parse()
            .ok()?;
        let is_unused = |key: &str| {
            ["struct.", "union.", "fn."].iter().any(|it| key.starts_with(it))
                && !names.contains(key)
        };
        json.as_array_mut()?.retain(|definition| {
            !definition.as_object().is_some_and(|it| it.keys().any(is_unused))
        });
    } else {
        return None;
    }
    Some(vec![("schema.json".to_owned(), Source::new("schema.json", json.to_string()))])
}
