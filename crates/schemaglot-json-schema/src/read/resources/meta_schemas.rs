//! Which meta-schema a resource has, and what follows from that.

use schemaglot_engine::Violation;
use schemaglot_ir::value::text::quote;
use schemaglot_ir::value::tree::Json;
use schemaglot_ir::{Setting, Span};

use super::{Place, Resource, Resources, address};
use crate::read::draft::Rules;
use crate::read::unresolved::Unresolved;
use crate::read::{Draft, JsonSchemaError, fetch, meta, origin, standard};

impl<'a> Resources<'a> {
    /// The rules that a schema's `$schema` names.
    pub(super) fn declared_rules(&mut self, place: Place<'a>) -> Option<Rules> {
        let declared = place.json.get("$schema")?;
        let (uri, span) = (declared.as_str()?, self.span(place, declared));
        let (path, outer) = (standard::path(uri), self.all[place.resource].rules);
        if let Some(&draft) = Draft::ALL.iter().find(|draft| Some(draft.meta_path()) == path) {
            return Some(Rules::of(draft));
        } else if outer.is_openapi() && uri.starts_with("https://spec.openapis.org/oas/") {
            return None;
        } else if path == Some("draft-05/schema") {
            // That draft changed no keyword, and has no meta-schema of its own.
            return Some(Rules::of(Draft::V4));
        } else if path == Some("schema") {
            return None;
        }
        let found = if path.is_none() { self.find_meta_schema(place, uri) } else { None };
        let Some(meta_schema) = found else {
            self.names_no_meta_schema |= self.is_first(place) && path.is_none();
            let help = "use `https://json-schema.org/draft/2020-12/schema`, or supply the meta-schema with";
            self.findings
                .error(JsonSchemaError::UnknownDraft(uri.into()), &span)
                .help(|| format!("{help} {}", Setting::Resources))
                .settings(&[Setting::Resources]);
            return None;
        };
        if self.meta_depth == 0 {
            self.check_against_own(place, meta_schema, uri, &span);
        }
        Some(self.rules_listed_in(meta_schema, &span))
    }

    fn is_first(&self, place: Place<'a>) -> bool {
        std::ptr::eq(place.json, self.all[0].root)
    }

    fn find_meta_schema(&mut self, from: Place<'a>, uri: &str) -> Option<Place<'a>> {
        if self.meta_depth >= meta::MAX_DEPTH {
            return None;
        }
        self.meta_depth += 1;
        let found = self.resolve(from, uri);
        self.meta_depth -= 1;
        found.ok().map(|(place, _)| place)
    }

    /// The draft of a meta-schema, with the vocabularies that it lists.
    fn rules_listed_in(&mut self, meta_schema: Place<'a>, span: &Span) -> Rules {
        let draft = self.all[meta_schema.resource].rules.draft;
        let Some(listed) = meta_schema.json.get("$vocabulary").and_then(Json::as_object) else {
            return Rules::of(draft);
        };
        let mut rules = Rules::core_only(draft);
        for vocabulary in listed {
            let is_required = vocabulary.value.as_bool() == Some(true);
            if let Some(more) = rules.with(&vocabulary.key, is_required) {
                rules = more;
            } else if is_required {
                self.findings
                    .error(JsonSchemaError::UnknownVocabulary((&vocabulary.key).into()), span);
            }
        }
        rules
    }

    /// Holds a schema to a meta-schema of the user's, which it names as `uri` at `span`.
    fn check_against_own(
        &mut self,
        place: Place<'a>,
        meta_schema: Place<'a>,
        uri: &str,
        span: &Span,
    ) {
        let meta_source = &self.all[meta_schema.resource].source;
        let validator = match meta::own_validator(self.dialect, meta_source, self.limits) {
            Ok(validator) => validator,
            Err(error) => return Unresolved::from(error).report(uri, span, &mut self.findings),
        };
        // The files that only the meta-schema refers to have been needed too.
        for (_, source) in origin::documents(validator.schema()).into_iter().skip(1) {
            if let Some(file) = source.path().and_then(fetch::file_uri) {
                self.fetched.push((file, source));
            }
        }
        self.names_no_meta_schema |=
            self.is_first(place) && !meta::describes_schemas(meta_schema.json, validator.schema());
        let schema = (place.json, &self.all[place.resource].source);
        meta::check((&validator, &quote(uri)), schema, false, |_, _| false, &mut self.findings);
    }

    /// Holds a schema to its draft's meta-schema, apart from the resources in it that have other rules.
    pub(super) fn check_against_draft(&mut self, place: Place<'a>) {
        if self.meta_depth == meta::TRUSTED {
            return;
        }
        let Resource { source, rules, .. } = &self.all[place.resource];
        let has_other_rules = |json: &&Json| {
            self.by_root.get(&address(json)).is_some_and(|&inner| self.all[inner].rules != *rules)
        };
        let is_excused = |way: &[&Json], violation: &Violation| {
            way.iter().any(has_other_rules)
                || rules.is_openapi() && meta::is_usual_in_apis(violation, way.last().copied())
        };
        let meta_schema = (meta::validator(rules.draft), &*rules.draft.to_string());
        let is_copy = self.copies.contains_key(&address(place.json));
        meta::check(meta_schema, (place.json, source), is_copy, is_excused, &mut self.findings);
    }
}
