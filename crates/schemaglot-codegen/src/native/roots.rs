//! Which parts of a schema get a type, whether or not its root reaches them.

use std::collections::HashSet;

use schemaglot::ir::{NodeId, Severity};
use schemaglot::json_schema::{self, JsonSchema};
use schemaglot::{Diagnostic, Dialect, Schema, SchemaError};

use crate::{GenerateError, Generator};

pub(super) struct Roots {
    /// It has all the definitions below as entries.
    pub(super) schema: Schema,
    /// Whether the schema's root gets a type.
    pub(super) has_document: bool,
    pub(super) definitions: Vec<(String, NodeId)>,
    pub(super) warnings: Vec<Diagnostic>,
}

pub(super) fn find(generator: &Generator, source: &Schema) -> Result<Roots, SchemaError> {
    let provenance = source
        .provenance()
        .ok_or_else(|| crate::embed::refusal(source, crate::embed::NO_PROVENANCE))?;
    let only = &generator.native.only;
    let is_whole_file = only.is_empty() && provenance.entry().is_none();
    let (mut names, mut warnings) = (only.clone(), Vec::new());
    let mut schema = match JsonSchema::of(source) {
        Some(dialect) => {
            let entry = only.first().map(String::as_str).or(provenance.entry());
            let compile = |names: &[String]| {
                let again =
                    dialect.clone().with_entries(names).entry(source, entry.unwrap_or("#"))?;
                Ok(again.with_provenance(provenance.dialect(), provenance.sources(), entry))
            };
            if is_whole_file {
                names = json_schema::definitions(source);
                let mut seen = HashSet::new();
                names.retain(|name| !name.starts_with('#') && seen.insert(name.clone()));
            }
            match compile(&names) {
                Err(_) if is_whole_file => {
                    names = without_broken(&names, &compile, &mut warnings);
                    compile(&names)?
                }
                outcome => outcome?,
            }
        }
        None => source.clone(),
    };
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
        && (is_whole_file && schema.takes_everything(schema.root())
            || provenance.entry() == Some(super::EVERY_NAME));
    let has_document = generator.root.is_some() || only.is_empty() && !is_only_definitions;
    Ok(Roots { schema, has_document, definitions, warnings })
}

/// The definitions that compile. One that the root does not reach need not, and gets a warning.
fn without_broken(
    names: &[String],
    compile: &impl Fn(&[String]) -> Result<Schema, SchemaError>,
    warnings: &mut Vec<Diagnostic>,
) -> Vec<String> {
    match (compile(names), names) {
        (Ok(_), _) | (_, []) => names.to_vec(),
        (Err(error), [broken]) => {
            let cause = &error.diagnostics()[0];
            let problem = GenerateError::SkippedDefinition {
                name: broken.into(),
                reason: cause.message().to_owned(),
            };
            let warning = Diagnostic::error(problem).with_severity(Severity::Warning);
            warnings
                .push(warning.in_file(cause.file().unwrap_or_default(), cause.location().cloned()));
            Vec::new()
        }
        _ => {
            let (left, right) = names.split_at(names.len() / 2);
            [without_broken(left, compile, warnings), without_broken(right, compile, warnings)]
                .concat()
        }
    }
}
