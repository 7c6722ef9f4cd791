//! Compiling a JSON Schema again, since it has only the definitions that its root reaches.

use std::collections::HashSet;

use schemaglot::ir::{Provenance, Severity};
use schemaglot::json_schema::{self, JsonSchema};
use schemaglot::{Diagnostic, Dialect, Schema, SchemaError};

use crate::GenerateError;

/// The schema with the definitions in `only`, or else with all of its file's, and their names.
pub(crate) fn with_definitions(
    dialect: &JsonSchema,
    source: &Schema,
    provenance: Provenance,
    only: &[String],
    warnings: &mut Vec<Diagnostic>,
) -> Result<(Schema, Vec<String>), SchemaError> {
    let entry = only.first().map(String::as_str).or(provenance.entry());
    let compile = |names: &[String]| {
        let again = dialect.clone().with_entries(names).entry(source, entry.unwrap_or("#"))?;
        Ok(again.with_provenance(provenance.dialect(), provenance.sources(), entry))
    };
    // An API description has compiled all its schemas.
    if entry.is_some() || source.is_collection() && source.entries().len() > 0 {
        return Ok((compile(only)?, only.to_vec()));
    }
    let mut names = json_schema::definitions(source);
    let mut seen = HashSet::new();
    names.retain(|name| !name.starts_with('#') && seen.insert(name.clone()));
    if let Ok(schema) = compile(&names) {
        return Ok((schema, names));
    }
    let names = without_broken(&names, &compile, warnings);
    Ok((compile(&names)?, names))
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
