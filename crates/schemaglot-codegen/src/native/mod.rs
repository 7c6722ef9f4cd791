//! The native style: the types that a person would have written.
//!
//! The phases are [`roots`], which finds the definitions that get a type, [`plan`], [`finish`], which
//! names the types and applies the user's changes, and [`embed`].

mod embed;
mod facts;
mod finish;
pub(crate) mod naming;
mod plan;
#[cfg(feature = "json-schema")]
mod recompile;
mod roots;

use std::collections::BTreeMap;

use schemaglot::value::text::{did_you_mean, quote};
use schemaglot::{Diagnostic, Schema, SchemaError, Validator};

use crate::plan::model::{Function, Service};
use crate::plan::service::ServiceNodes;
use crate::{GenerateError, Generated, Generator, emit};
use facts::Survey;
use finish::Document;
pub(crate) use finish::{NativeModule, RESERVED};
use plan::Planner;

/// The settings that only this style has.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Options {
    pub(crate) has_exact_numbers: bool,
    pub(crate) implies_types: bool,
    pub(crate) derives: Vec<String>,
    /// New names, by the generated ones.
    pub(crate) renames: BTreeMap<String, String>,
    /// The paths of the user's types, by the generated names.
    pub(crate) replacements: BTreeMap<String, String>,
    /// The paths of types, by the `format` that they stand for.
    pub(crate) format_types: BTreeMap<String, String>,
    pub(crate) only: Vec<String>,
}

pub(crate) fn generate(generator: &Generator, schema: &Schema) -> Result<Generated, SchemaError> {
    let options = &generator.native;
    let roots = roots::find(generator, schema)?;
    let (schema, root) = (&roots.schema, roots.schema.root());
    let service = ServiceNodes::of(schema).filter(|_| roots.has_document);

    check_format_types(options, schema)?;

    let mut survey = Survey::new(schema);
    if roots.has_document {
        let name = generator.root.as_deref().or(survey.name(root)).unwrap_or("Root");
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

    let compiling = embed::expression(generator, &roots, &planner.parts)?;
    let has_own_name =
        generator.root.is_some() || schema[root].name().is_some_and(|name| !name.starts_with('$'));
    let module =
        finish::module(planner.items, planner.wishes, documents, service, options, has_own_name)?;
    let (code, files) = (
        emit::native::module(&module, &options.derives, &compiling),
        crate::embed::referenced_files(schema),
    );
    Ok(Generated { code, warnings: roots.warnings, advice: Vec::new(), files })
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
        });
    }
    Service {
        functions,
        credentials: nodes.credentials.map(|id| planner.type_of(id, "Credentials")),
    }
}
