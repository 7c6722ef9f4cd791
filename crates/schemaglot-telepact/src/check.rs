//! The checks that look across definitions.

use std::collections::HashMap;
use std::collections::hash_map::Entry;

use crate::ir::{CommonError, Findings, Span, solver};
use crate::model::{
    Body, Expression, Member, Model, PRIMITIVES, VALIDATION_ERRORS, Variant, WantedErrors,
};
use crate::value::text::{Quoted, did_you_mean_type};
use crate::{Limits, Schema, TelepactError};

/// What an error tag counts for against the size limit, for each function that it joins.
const JOINED_TAG_BYTES: usize = 16;
/// How many definitions are searched for the one that a mistake meant.
const MAX_SUGGESTED: usize = 1000;

/// Indexes the definitions, joins errors to functions, and checks names and references.
pub(crate) fn definitions(model: &mut Model, limits: &Limits, findings: &mut Findings) {
    let mut names = Unique::new(TelepactError::DuplicateDefinition);
    for (index, definition) in model.definitions.iter().enumerate() {
        let key = if matches!(definition.body, Body::Info(_)) { "info" } else { &definition.name };
        names.add(key, &definition.name, &definition.span, findings);
        model.index.entry(definition.name.clone()).or_insert(index);
    }
    for definition in &mut model.definitions {
        let members = definition.body.value_members().into_iter();
        definition.parts =
            members.filter_map(|it| model.index.get(&it.expression.name).copied()).collect();
    }
    collisions(model, findings);
    join_errors(model, limits, findings);
    for member in model.definitions.iter().flat_map(|definition| definition.body.members()) {
        reference(model, &member.expression, findings);
    }
}

pub(crate) fn reference(model: &Model, expression: &Expression, findings: &mut Findings) {
    let Expression { name, span: Some(span), .. } = expression else { return };
    match model.get(name) {
        Some(definition) if definition.is_type() => {}
        Some(_) => drop(findings.error(TelepactError::NotAType(name.into()), span)),
        None if PRIMITIVES.contains(&name.as_str()) => {}
        None => {
            let types = model.definitions.iter().filter(|it| it.is_type()).map(|it| it.name());
            let short_name = name.rsplit('.').next();
            findings.error(TelepactError::UnknownType(name.into()), span).help(|| {
                let namesake = types
                    .clone()
                    .take(MAX_SUGGESTED)
                    .find(|it| it.rsplit('.').next() == short_name);
                let namesake = namesake.map(|it| format!("did you mean {}?", Quoted::from(it)));
                namesake.or_else(|| did_you_mean_type(name, PRIMITIVES.into_iter().chain(types)))
            });
        }
    }
}

pub(crate) fn termination(schema: &Schema, findings: &mut Findings) {
    let smallest = solver::smallest_values(schema);
    for (name, id) in schema.entries().filter(|(_, id)| smallest[id.index()].is_none()) {
        if let Some(span) = schema[id].span().filter(|_| schema[id].name() == Some(name)) {
            findings.error(TelepactError::UnterminatedRecursion(name.into()), span);
        }
    }
}

/// Names that must not repeat.
struct Unique<'a> {
    seen: HashMap<&'a str, &'a Span>,
    error: fn(Quoted) -> TelepactError,
}

impl<'a> Unique<'a> {
    fn new(error: fn(Quoted) -> TelepactError) -> Self {
        Self { seen: HashMap::new(), error }
    }

    fn add(&mut self, key: &'a str, name: &str, span: &'a Span, findings: &mut Findings) {
        match self.seen.entry(key) {
            Entry::Vacant(vacant) => drop(vacant.insert(span)),
            Entry::Occupied(first) => {
                findings
                    .error((self.error)(name.into()), span)
                    .note("the other is here", first.get());
            }
        }
    }

    fn add_members(&mut self, members: &'a [Member], findings: &mut Findings) {
        for Member { name, span, .. } in members {
            self.add(name.trim_end_matches('!'), name, span, findings);
        }
    }

    fn add_variants(&mut self, variants: &'a [Variant], findings: &mut Findings) {
        for Variant { name, span, members, .. } in variants {
            self.add(name, name, span, findings);
            fields().add_members(members, findings);
        }
    }
}

fn fields<'a>() -> Unique<'a> {
    Unique::new(TelepactError::DuplicateField)
}

fn tags<'a>() -> Unique<'a> {
    Unique::new(TelepactError::DuplicateTag)
}

fn collisions(model: &Model, findings: &mut Findings) {
    let (mut errors, mut requests, mut responses) = (tags(), fields(), fields());
    for definition in &model.definitions {
        match &definition.body {
            Body::Struct(members) => fields().add_members(members, findings),
            Body::Union(variants) => tags().add_variants(variants, findings),
            Body::Errors(variants) => errors.add_variants(variants, findings),
            Body::Function(signature) => {
                fields().add_members(&signature.arguments, findings);
                tags().add_variants(&signature.result, findings);
            }
            Body::Headers { request, response } => {
                requests.add_members(request, findings);
                responses.add_members(response, findings);
            }
            Body::Info(_) | Body::Extension => {}
        }
    }
}

fn join_errors(model: &mut Model, limits: &Limits, findings: &mut Findings) {
    let mut groups = Vec::new();
    let mut owners = HashMap::new();
    for (index, definition) in model.definitions.iter().enumerate() {
        if let Body::Errors(variants) = &definition.body {
            groups.push((index, definition.name.clone(), variants.len().max(1)));
            owners.extend(variants.iter().map(|it| (it.name.clone(), (index, it.span.clone()))));
        }
    }
    let tag_count: usize = groups.iter().map(|&(.., count)| count).sum();
    let mut space = limits.max_schema_bytes() / JOINED_TAG_BYTES;
    for definition in &mut model.definitions {
        let Body::Function(signature) = &mut definition.body else { continue };
        let cost = if definition.is_standard { 0 } else { tag_count };
        let Some(left) = space.checked_sub(cost) else {
            findings
                .error(CommonError::SchemaTooLarge(limits.max_schema_bytes()), &definition.span)
                .help(|| "every error counts once for each function that it joins".to_owned());
            return;
        };
        space = left;
        let is_wanted = |name: &str| match &signature.wanted_errors {
            WantedErrors::All => true,
            WantedErrors::Validation => name == VALIDATION_ERRORS,
            WantedErrors::Matching(pattern) => pattern.find(name).is_some_and(|it| it.start() == 0),
        };
        signature.errors = groups.iter().filter(|it| is_wanted(&it.1)).map(|it| it.0).collect();
        for variant in &signature.result {
            if let Some((owner, span)) = owners.get(&variant.name)
                && signature.errors.binary_search(owner).is_ok()
            {
                findings
                    .error(TelepactError::DuplicateTag((&variant.name).into()), &variant.span)
                    .note("this error joins the result too", span);
            }
        }
    }
}
