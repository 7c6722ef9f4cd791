//! Finding the document that a URI names, and adding it.

use std::sync::Arc;

use schemaglot_documents::schema;
use schemaglot_ir::value::text::quote;
use schemaglot_ir::value::tree::Json;
use schemaglot_ir::{CommonError, Source};
use url::Url;

use super::{Resource, Resources, address};
use crate::read::draft::Rules;
use crate::read::fetch::{self, NOWHERE};
use crate::read::shelf::Survey;
use crate::read::unresolved::Unresolved;
use crate::read::{Draft, JsonSchemaError, openapi, standard};

impl Resources<'_> {
    pub(in crate::read) fn add_first(&mut self, source: &Source) -> Option<usize> {
        let file = source.path().and_then(fetch::file_uri);
        let uri = match &file {
            Some(file) => file.clone(),
            None => {
                let nowhere = Url::parse(NOWHERE).ok()?;
                nowhere.join(source.name()).unwrap_or(nowhere)
            }
        };
        self.fetched.push((uri.clone(), source.clone()));
        self.add(source, uri, file, Rules::of(self.dialect.draft.unwrap_or(Draft::V2020)))
    }

    /// Parses and indexes a document. `rules` hold unless it declares its own.
    fn add(&mut self, source: &Source, uri: Url, file: Option<Url>, rules: Rules) -> Option<usize> {
        let max_bytes = self.limits.max_schema_bytes();
        self.bytes = self.bytes.saturating_add(source.bytes().len());
        if self.bytes > max_bytes {
            self.findings.error(CommonError::SchemaTooLarge(max_bytes), &source.span(0..0));
            return None;
        }
        let parsed = schema::parse(source, self.limits).ok();
        let survey = parsed.as_ref().and_then(|it| self.dialect.shelf.as_ref()?.survey(&it.json));
        let mut tree = match &survey {
            Some(survey) => Arc::clone(&survey.tree),
            None if self.dialect.is_openapi => {
                self.findings.take_parsed(source, schema::parse(source, self.limits))?
            }
            None => schema::read(source, &mut self.findings)?,
        };
        // Schemas are known by their addresses, so one text under two URIs needs two trees.
        if self.by_root.contains_key(&address(&tree)) {
            tree = Arc::new(Json::clone(&tree));
        }
        let root: &Arc<Json> = self.arena.alloc(tree);
        let survey = survey.filter(|it| Arc::ptr_eq(&it.tree, root));
        let is_plain = parsed.is_some_and(|it| {
            Arc::ptr_eq(&it.json, root) && it.warnings.is_empty() && it.second_document.is_none()
        });
        let resource = self.all.len();
        let api_rules = match self.dialect.is_openapi.then(|| openapi::rules(root)) {
            Some(Ok(rules)) => Some(rules),
            Some(Err(reason)) if resource == 0 => {
                self.findings.error(JsonSchemaError::NotOpenApi(reason), &source.span(0..0));
                return None;
            }
            // An API description may refer to a plain schema.
            Some(Err(_)) | None => None,
        };
        self.by_uri.insert(uri.to_string(), resource);
        if let Some(file) = &file {
            self.by_uri.insert(file.to_string(), resource);
        }
        let moved = source.moved_to().and_then(|it| Url::parse(it).ok());
        if let Some(moved) = &moved {
            self.by_uri.entry(moved.to_string()).or_insert(resource);
            let asked = self.as_asked.get(&uri).unwrap_or(&uri).clone();
            self.as_asked.insert(moved.clone(), asked);
        }
        self.push(root, source.clone(), rules, moved.unwrap_or(uri), file);
        let declared = api_rules.or_else(|| self.declared_rules(self.root(resource)));
        let rules = declared.unwrap_or(rules);
        self.all[resource].rules = rules;
        if api_rules.is_some() {
            self.identify_api(resource);
        }
        if let Some(survey) = survey.filter(|it| it.rules == rules) {
            if api_rules.is_none() {
                self.identify(self.root(resource));
            }
            self.surveys.push((resource, survey));
            return Some(resource);
        }
        if self.wants_no_schema && api_rules.is_none() {
            return Some(resource);
        }
        // What is known of other documents is put aside, so that this one's schemas can be shelved.
        let earlier = std::mem::take(&mut self.known);
        let has_inner_ids = match api_rules {
            Some(_) => self.index_api(resource),
            None => self.index(self.root(resource), true),
        };
        if let Some(shelf) = &self.dialect.shelf
            && is_plain
            && !has_inner_ids
            && self.findings.check().is_ok()
        {
            shelf.add_survey(Survey { tree: Arc::clone(root), rules, schemas: self.known.clone() });
        }
        let own = std::mem::replace(&mut self.known, earlier);
        self.known.extend(own);
        Some(resource)
    }

    /// The resource that a reference without a fragment names, seen from the resource `from`.
    pub(super) fn document(&mut self, from: usize, reference: &str) -> Result<usize, Unresolved> {
        let Resource { uri: ref base, rules, .. } = self.all[from];
        let uri = fetch::join(base, reference)
            .map_err(|error| Unresolved::new(format!("it is not a URI: {error}")))?;
        // A bundle knows nothing of redirects, so it will ask for this address instead.
        let asked = self.as_asked.get(base).and_then(|base| fetch::join(base, reference).ok());
        if let Some(asked) = asked.filter(|it| *it != uri && !self.as_asked.contains_key(&uri)) {
            self.as_asked.insert(uri.clone(), asked);
        }
        if let Some(&known) = self.by_uri.get(uri.as_str()) {
            return match self.all[known].is_contested {
                true => Err(Unresolved::new("two different schemas have that `$id`")),
                false => Ok(known),
            };
        }
        if let Some(source) = standard::path(uri.as_str()).and_then(standard::source) {
            return self.add_referred(&source, uri, None, rules);
        }

        let beside = self.file_beside(from, reference, &uri);
        let found = match fetch::from_folder(self.dialect, uri.as_str(), self.limits) {
            Some(found) => found.map(|source| (source, None)),
            None if let Some(file) = &beside
                && let Some(&known) = self.by_uri.get(file.as_str()) =>
            {
                self.by_uri.insert(uri.to_string(), known);
                self.fetched.push((uri, self.all[known].source.clone()));
                return Ok(known);
            }
            None => self.read_or_resolve(&uri, beside),
        };
        let (source, file) = match found {
            Ok(found) => found,
            Err(error) if uri.scheme() == "file" => return Err(error),
            Err(error) => return Err(error.with_help_to_save_it()),
        };
        let names = [Some(&uri), self.as_asked.get(&uri)].into_iter().flatten();
        self.fetched.extend(names.map(|name| (name.clone(), source.clone())));
        self.add_referred(&source, uri, file, rules)
    }

    fn add_referred(
        &mut self,
        source: &Source,
        uri: Url,
        file: Option<Url>,
        rules: Rules,
    ) -> Result<usize, Unresolved> {
        self.add(source, uri, file, rules)
            .ok_or_else(|| Unresolved::new(format!("{} has errors", quote(source.name()))))
    }

    /// The file that a relative reference names. An `$id` that leads elsewhere does not hide the files
    /// that lie beside the schema's own.
    fn file_beside(&self, from: usize, reference: &str, uri: &Url) -> Option<Url> {
        let own_file = self.all[from].file.as_ref()?;
        if Url::parse(reference).is_ok() || reference.starts_with(['/', '\\']) {
            None
        } else if uri.scheme() == "file" && fetch::exists(uri) {
            Some(uri.clone())
        } else {
            own_file.join(reference).ok()
        }
    }

    /// The text of the file `beside`, with that file, or else what the user's resolver has for `uri`.
    fn read_or_resolve(
        &self,
        uri: &Url,
        beside: Option<Url>,
    ) -> Result<(Source, Option<Url>), Unresolved> {
        let read = beside.as_ref().map(|file| fetch::file(self.dialect, file, self.limits));
        let uri = uri.as_str();
        match (read, &self.dialect.resolver) {
            (Some(Ok(source)), _) => Ok((source, beside)),
            (_, Some(resolver)) => {
                let source =
                    resolver(uri.strip_prefix(NOWHERE).unwrap_or(uri)).map_err(Unresolved::new)?;
                Ok((source, None))
            }
            (Some(Err(error)), None) => Err(error),
            (None, None) if uri.starts_with(NOWHERE) => {
                Err(Unresolved::new("a schema that is not in a file reads no file"))
            }
            (None, None) => Err(Unresolved::new(format!(
                "{} is not at hand, and nothing is fetched",
                quote(uri)
            ))),
        }
    }
}
