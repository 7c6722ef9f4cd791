//! Which schema of a file is the root.

use schemaglot_ir::value::text::{did_you_mean, one_of, quote};
use schemaglot_ir::value::tree::Json;
use schemaglot_ir::{CommonError, Diagnostic, NodeId, SchemaError, Setting, Shape};

use super::scope::Scope;
use super::{Flavor, JsonSchemaError, Lowerer};
use crate::read::openapi::{self, EVERY_NAME, WHOLE, fragment};
use crate::read::resources::{Place, Resource};

pub(super) fn unknown(entry: &str, help: Option<String>) -> SchemaError {
    Diagnostic::error(CommonError::UnknownEntry(entry.into())).with_help(help).into()
}

fn choose_from(names: &[String]) -> String {
    match names {
        [] => format!("it names no schema; give a fragment with {}", Setting::Entry),
        _ => format!(
            "choose {} with {}",
            one_of(names.iter().map(|name| quote(name))),
            Setting::Entry
        ),
    }
}

impl<'a> Lowerer<'a> {
    /// Why no document is checked against `entry`, if that stands for all of an API description.
    pub(super) fn lack_of_root(&self, top: Place<'a>, entry: &str) -> Option<Diagnostic> {
        let Resource { rules, source, .. } = &self.resources.all[top.resource];
        let is_api = rules.is_openapi();
        (is_api && ["#", EVERY_NAME, WHOLE].contains(&entry)).then(|| {
            Diagnostic::error(JsonSchemaError::MissingEntry)
                .in_file(source.name(), None)
                .with_help(choose_from(&openapi::names(top.json)))
                .with_settings(&[Setting::Entry])
        })
    }

    /// The node of an entry, and its place if it is one schema.
    pub(super) fn entry(
        &mut self,
        top: Place<'a>,
        entry: &str,
    ) -> Result<(NodeId, Option<Place<'a>>), SchemaError> {
        let flavor = self.resources.all[top.resource].rules.flavor;
        let (place, name) = match (flavor, entry) {
            (Flavor::Plain, _) => self.find(top, entry)?,
            (_, "#" | EVERY_NAME) => return Ok((self.every_named_schema(top), None)),
            (_, WHOLE) => return Ok((self.whole_api(top)?, None)),
            _ if let Some(body) = self.body_of_operation(top, entry) => return Ok((body?, None)),
            _ => {
                let (place, name) = self.find(top, entry)?;
                if entry.starts_with("#/") && !fragment::is_schema(entry, place.json) {
                    let inner = fragment::nearest_schema(place.json);
                    let help = inner.map(|it| {
                        format!("the nearest schema is {}", quote(&format!("{entry}{it}")))
                    });
                    let error = Diagnostic::error(JsonSchemaError::NotASchema(entry.into()));
                    return Err(error
                        .at(&self.resources.span(place, place.json))
                        .with_help(help)
                        .into());
                }
                (place, name)
            }
        };
        Ok((self.top_node(top, place, name), Some(place)))
    }

    pub(super) fn top_node(
        &mut self,
        top: Place<'a>,
        place: Place<'a>,
        name: Option<&'a str>,
    ) -> NodeId {
        let scope =
            self.scopes.enter(Scope::EMPTY.sent_by(self.sender), top.resource, &self.resources);
        self.node(place, scope, name)
    }

    fn find(
        &mut self,
        top: Place<'a>,
        entry: &str,
    ) -> Result<(Place<'a>, Option<&'a str>), SchemaError> {
        if entry.starts_with('#') {
            let found = self.resources.resolve(top, entry);
            return found.map_err(|error| unknown(entry, error.help.or(Some(error.reason))));
        }
        let lists = match self.resources.all[top.resource].rules.is_openapi() {
            true => [openapi::schemas(top.json), None],
            false => [top.json.get("$defs"), top.json.get("definitions")],
        };
        let found = lists
            .into_iter()
            .flatten()
            .find_map(|all| self.resources.member(Place { json: all, ..top }, entry));
        let members = lists.into_iter().flatten().filter_map(Json::as_object).flatten();
        let names = members.map(|member| &*member.key);
        let (name, json) = found.ok_or_else(|| unknown(entry, did_you_mean(entry, names)))?;
        // Only an API description is not indexed as a whole.
        let place = match self.resources.all[top.resource].rules.is_openapi() {
            true => self.resources.reach(top, json),
            false => self.resources.inside(top, json),
        };
        self.resources.targets.insert(super::address(json));
        Ok((place, Some(name)))
    }

    pub(super) fn every_named_schema(&mut self, top: Place<'a>) -> NodeId {
        let mut all = Vec::new();
        for member in openapi::members(top.json) {
            let place = self.resources.reach(top, &member.value);
            let id = self.top_node(top, place, Some(&member.key));
            self.builder.add_entry(&member.key, id);
            self.further.insert(&member.key);
            all.push(id);
        }
        self.builder.add(Shape::AnyOf(all))
    }
}
