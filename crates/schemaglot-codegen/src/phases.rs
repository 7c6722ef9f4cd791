//! The phases: [`roots`] finds the definitions that get a type, [`Planner`] gives them one, [`finish`]
//! names the types and applies the user's changes, [`trim`] embeds the schema, and [`emit`] writes it all.

use std::path::PathBuf;

use schemaglot::value::text::{did_you_mean, quote};
use schemaglot::{Diagnostic, Schema, SchemaError, Validator};

use crate::facts::Survey;
use crate::model::{Document, Function, Service};
use crate::options::Options;
use crate::plan::Planner;
use crate::service::ServiceNodes;
use crate::{GenerateError, embed, emit, finish, naming, roots, trim};

/// The source of a module, and what its user should know about it.
#[derive(Clone, Debug)]
pub struct Generated {
    pub(crate) code: String,
    pub(crate) warnings: Vec<Diagnostic>,
    /// Those that the schema refers to.
    pub(crate) files: Vec<PathBuf>,
}

impl Generated {
    /// The Rust source.
    pub fn code(&self) -> &str {
        &self.code
    }

    /// The definitions that got no type.
    pub fn warnings(&self) -> &[Diagnostic] {
        &self.warnings
    }
}

pub(crate) fn generate(options: &Options, schema: &Schema) -> Result<Generated, SchemaError> {
    let roots = roots::find(options, schema)?;
    let (schema, root) = (&roots.schema, roots.schema.root());
    let service = ServiceNodes::of(schema).filter(|_| roots.has_document);

    check_format_types(options, schema)?;

    let mut survey = Survey::new(schema);
    if roots.has_document {
        let name = options.root.as_deref().or(survey.name(root)).unwrap_or("Root");
        survey.given.insert(root, name.to_owned());
    }
    survey.given.extend(service.iter().flat_map(ServiceNodes::names));
    for (name, id) in &roots.definitions {
        if survey.name(*id).is_none() && *id != root && !schema[*id].shape().is_any() {
            survey.given.insert(*id, name.clone());
        }
    }
    let starts = roots.definitions.iter().map(|&(_, id)| id).chain([root]);
    let homes = naming::homes::homes(&survey, &survey.schema.reachable_from(starts));

    let mut planner =
        Planner::new(&survey, options, homes, Validator::new(&survey.schema.as_written())?);
    let mut documents = Vec::new();
    if roots.has_document {
        documents.push(Document { item: planner.document(root), entry: None });
    }
    for (name, id) in &roots.definitions {
        // Every `true` is the same node, which must not take the name of one of them.
        let item = if schema[*id].shape().is_any() && schema[*id].name().is_none() {
            planner.name_for_anything(name)
        } else {
            planner.definition(*id)
        };
        documents.push(Document { item, entry: Some(name.clone()) });
    }
    let service = service.map(|nodes| plan_service(&mut planner, &nodes));
    planner.finish();

    let compiling = trim::expression(options, &roots, &planner.parts)?;
    let has_own_name =
        options.root.is_some() || schema[root].name().is_some_and(|name| !name.starts_with('$'));
    let module =
        finish::module(planner.items, planner.wishes, documents, service, options, has_own_name)?;
    let code = emit::module(&module, &options.derives, &compiling);
    Ok(Generated { code, warnings: roots.warnings, files: embed::referenced_files(schema) })
}

/// A type for a format that is neither a common one nor in the schema is most likely mistyped.
fn check_format_types(options: &Options, schema: &Schema) -> Result<(), SchemaError> {
    let annotations = schema.ids().flat_map(|id| schema[id].annotations());
    let formats = annotations.filter(|&(name, _)| name == "format");
    let mut known: Vec<&str> = formats.filter_map(|(_, value)| value.as_str()).collect();
    known.extend(["byte", "date", "date-time", "duration", "ipv4", "ipv6", "time", "uri", "uuid"]);
    let Some(format) = options.format_types.keys().find(|it| !known.contains(&it.as_str())) else {
        return Ok(());
    };
    let problem = format!("the schema does not have the format {}", quote(format));
    let error = Diagnostic::error(GenerateError::InvalidSetting(problem));
    Err(error.with_help(did_you_mean(format, known)).into())
}

fn plan_service(planner: &mut Planner<'_>, nodes: &ServiceNodes<'_>) -> Service {
    let mut functions = Vec::new();
    for function in &nodes.functions {
        functions.push(Function {
            name: function.call.name().to_owned(),
            doc: function.call.doc().map(str::to_owned),
            input: planner.type_of(function.call.node(), ""),
            output: planner.type_of(function.result, &format!("{}Output", function.name)),
            needs_credentials: function.needs_credentials,
            halves: None,
        });
    }
    Service {
        functions,
        credentials: nodes.credentials.map(|id| planner.type_of(id, "Credentials")),
        response_headers: planner.type_of(nodes.response_headers, ""),
        shared_tags: nodes.shared_tags.clone(),
        shared_error: None,
    }
}
