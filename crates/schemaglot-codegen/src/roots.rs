//! Which parts of a schema get a type, whether or not its root reaches them.

use std::collections::HashSet;

use schemaglot::ir::NodeId;
use schemaglot::{Diagnostic, Schema, SchemaError};

use crate::options::Options;

pub(crate) struct Roots {
    /// It has all the definitions below as entries.
    pub(crate) schema: Schema,
    /// Whether the schema's root gets a type.
    pub(crate) has_document: bool,
    pub(crate) definitions: Vec<(String, NodeId)>,
    pub(crate) warnings: Vec<Diagnostic>,
}

/// A schema with the definitions that have been asked for, by name or as part of a whole file.
struct Compiled {
    schema: Schema,
    names: Vec<String>,
    warnings: Vec<Diagnostic>,
}

fn with_definitions(source: &Schema, only: &[String]) -> Result<Compiled, SchemaError> {
    #[cfg(feature = "json-schema")]
    if let Some(dialect) = schemaglot::json_schema::JsonSchema::of(source)
        && let Some(provenance) = source.provenance()
    {
        let mut warnings = Vec::new();
        let (schema, names) =
            crate::recompile::with_definitions(&dialect, source, provenance, only, &mut warnings)?;
        return Ok(Compiled { schema, names, warnings });
    }
    Ok(Compiled { schema: source.clone(), names: only.to_vec(), warnings: Vec::new() })
}

pub(crate) fn find(options: &Options, source: &Schema) -> Result<Roots, SchemaError> {
    let provenance = source
        .provenance()
        .ok_or_else(|| crate::embed::refusal(source, crate::embed::NO_PROVENANCE))?;
    let only = &options.only;
    let is_whole_file = only.is_empty() && provenance.entry().is_none();
    let Compiled { mut schema, names, warnings } = with_definitions(source, only)?;
    if let Some(first) = only.first() {
        schema = schema.entry(first)?;
    }

    let mut definitions = Vec::new();
    for name in &names {
        definitions.push((name.clone(), schema.entry(name)?.root()));
    }
    // Any other dialect has compiled them all. An entry may also be something like a function's request.
    let wanted: HashSet<NodeId> = match is_whole_file {
        true => schema.ids().collect(),
        false => schema
            .reachable_from(definitions.iter().map(|&(_, id)| id).chain([schema.root()]))
            .into_iter()
            .collect(),
    };
    let built_in: HashSet<NodeId> =
        schema.declarations().iter().filter(|it| it.is_built_in()).map(|it| it.node()).collect();
    let mut seen: HashSet<String> = names.into_iter().collect();
    for (name, id) in schema.entries() {
        let is_definition =
            schema[id].name() == Some(name) && !name.starts_with('$') && !built_in.contains(&id);
        if is_definition && wanted.contains(&id) && seen.insert(name.to_owned()) {
            definitions.push((name.to_owned(), id));
        }
    }
    let is_only_definitions = !definitions.is_empty()
        && (source.is_collection() || is_whole_file && schema.takes_everything(schema.root()));
    let has_document = options.root.is_some() || only.is_empty() && !is_only_definitions;
    Ok(Roots { schema, has_document, definitions, warnings })
}
