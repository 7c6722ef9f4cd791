//! Documents, the resources in them, and where a reference leads.
//!
//! A resource is a schema with a URI of its own. Each document is indexed once, when a reference
//! first reaches it, and is then held to its meta-schema.

use foldhash::{HashMap, HashSet};
use percent_encoding::{NON_ALPHANUMERIC, percent_decode_str, utf8_percent_encode};
use schemaglot_engine::{Validator, Violation};
use schemaglot_ir::value::text::{did_you_mean, quote};
use schemaglot_ir::value::tree::Json;
use schemaglot_ir::{CommonError, Findings, Limits, Setting, Source, Span};
use typed_arena::Arena;
use url::Url;

use super::draft::Rules;
use super::fetch::NOWHERE;
use super::keywords::{Holds, Keyword, Keywords};
use super::unresolved::Unresolved;
use super::{Draft, JsonSchema, JsonSchemaError, fetch, meta, openapi, origin, standard};

/// A smaller object is searched key by key.
const WORTH_INDEXING: usize = 16;
/// The name that stands for `$recursiveAnchor` among the dynamic anchors.
pub(super) const RECURSIVE: &str = "#";

/// A part of a document, by its address, which the arena keeps fixed.
pub(super) fn address(json: &Json) -> usize {
    std::ptr::from_ref(json).addr()
}

/// A schema, and the index of the resource that it is in.
#[derive(Clone, Copy)]
pub(super) struct Place<'a> {
    pub(super) json: &'a Json,
    pub(super) resource: usize,
}

pub(super) struct Resource<'a> {
    pub(super) root: &'a Json,
    pub(super) source: Source,
    pub(super) rules: Rules,
    pub(super) dynamic_anchors: Vec<(&'a str, &'a Json)>,
    anchors: HashMap<&'a str, &'a Json>,
    uri: Url,
    /// Its document's file, if references may be relative to that.
    file: Option<Url>,
    /// Whether another schema has claimed its URI too.
    is_contested: bool,
}

pub(super) struct Resources<'a> {
    pub(super) dialect: &'a JsonSchema,
    pub(super) findings: Findings,
    pub(super) all: Vec<Resource<'a>>,
    /// The schemas that have been indexed and checked.
    pub(super) known: HashSet<usize>,
    /// The places that references have led to.
    pub(super) targets: HashSet<usize>,
    /// Each document but the standard ones, under each URI that it was needed by.
    pub(super) fetched: Vec<(Url, Source)>,
    /// The first document's `$schema` names nothing known, or a schema that is not about schemas.
    pub(super) names_no_meta_schema: bool,
    arena: &'a Arena<Json>,
    limits: &'a Limits,
    /// How many meta-schemas have led here.
    meta_depth: usize,
    bytes: usize,
    by_uri: HashMap<String, usize>,
    by_root: HashMap<usize, usize>,
    members: HashMap<usize, HashMap<&'a str, &'a Json>>,
}

impl<'a> Resources<'a> {
    pub(super) fn new(
        dialect: &'a JsonSchema,
        arena: &'a Arena<Json>,
        limits: &'a Limits,
        meta_depth: usize,
    ) -> Self {
        let (known, by_uri, by_root, members) = Default::default();
        Self {
            dialect,
            findings: Findings::new(limits),
            all: Vec::new(),
            known,
            targets: HashSet::default(),
            fetched: Vec::new(),
            names_no_meta_schema: false,
            arena,
            limits,
            meta_depth,
            bytes: 0,
            by_uri,
            by_root,
            members,
        }
    }

    pub(super) fn span(&self, place: Place<'_>, json: &Json) -> Span {
        self.all[place.resource].source.span(json.span.clone())
    }

    pub(super) fn root(&self, resource: usize) -> Place<'a> {
        Place { json: self.all[resource].root, resource }
    }

    /// The place of a part of `outer`, which may start a resource of its own.
    pub(super) fn inside(&self, outer: Place<'a>, json: &'a Json) -> Place<'a> {
        Place {
            json,
            resource: self.by_root.get(&address(json)).copied().unwrap_or(outer.resource),
        }
    }

    pub(super) fn add_first(&mut self, source: &Source) -> Option<usize> {
        let file = source.path().and_then(fetch::file_uri);
        let uri = file.clone().or_else(|| {
            Url::parse(NOWHERE).and_then(|it| it.join(source.name()).or(Ok(it))).ok()
        })?;
        self.fetched.push((uri.clone(), source.clone()));
        self.add(source, uri, file, Rules::of(self.dialect.draft.unwrap_or(Draft::V2020)))
    }

    fn add(&mut self, source: &Source, uri: Url, file: Option<Url>, rules: Rules) -> Option<usize> {
        self.bytes = self.bytes.saturating_add(source.bytes().len());
        if self.bytes > self.limits.max_schema_bytes() {
            self.findings.error(
                CommonError::SchemaTooLarge(self.limits.max_schema_bytes()),
                &source.span(0..0),
            );
            return None;
        }
        let parse = if self.dialect.is_openapi { fetch::parse_all } else { fetch::parse };
        let root = &*self.arena.alloc(parse(source, self.limits, &mut self.findings)?);
        let resource = self.all.len();
        let of_api = match self.dialect.is_openapi.then(|| openapi::rules(root)) {
            Some(Err(reason)) if resource == 0 => {
                self.findings.error(JsonSchemaError::NotOpenApi(reason), &source.span(0..0));
                return None;
            }
            outcome => outcome.and_then(Result::ok),
        };
        self.by_uri.extend([&uri].into_iter().chain(&file).map(|it| (it.to_string(), resource)));
        self.by_root.insert(address(root), resource);
        let (dynamic_anchors, anchors) = Default::default();
        self.all.push(Resource {
            root,
            source: source.clone(),
            rules,
            dynamic_anchors,
            anchors,
            uri,
            file,
            is_contested: false,
        });
        match of_api {
            Some(rules) => self.index_api(resource, rules),
            None => {
                let declared = self.declared_rules(self.root(resource));
                self.all[resource].rules = declared.unwrap_or(rules);
                self.index(self.root(resource), true);
            }
        }
        Some(resource)
    }

    /// Such a file is no schema. Its schemas are indexed when they are reached, unless they have ids.
    fn index_api(&mut self, resource: usize, rules: Rules) {
        self.all[resource].rules = rules;
        let Resource { root, source, .. } = &self.all[resource];
        let (root, text) = (*root, String::from_utf8_lossy(source.bytes()));
        if ["$id", "$anchor", "$dynamicAnchor"].iter().any(|word| text.contains(word)) {
            for member in openapi::members(root) {
                self.index(Place { json: &member.value, resource }, true);
            }
        }
    }

    /// The place of a schema that is needed as a whole, which is then indexed and checked.
    pub(super) fn reach(&mut self, outer: Place<'a>, json: &'a Json) -> Place<'a> {
        let place = self.inside(outer, json);
        if !self.known.contains(&address(json)) {
            self.index(place, false);
        }
        self.targets.insert(address(json));
        place
    }

    /// Finds the resources and anchors from `start` down, and checks all that it has seen. Ids
    /// count only where a schema is sure to stand.
    fn index(&mut self, start: Place<'a>, has_ids: bool) {
        let (mut pending, mut unchecked) = (vec![start], vec![start]);
        while let Some(mut place) = pending.pop() {
            let Some(members) =
                place.json.as_object().filter(|_| self.known.insert(address(place.json)))
            else {
                continue;
            };
            if has_ids
                && members
                    .iter()
                    .any(|it| it.key == "id" || (it.key.starts_with('$') && it.key != "$ref"))
            {
                let outer = self.all[place.resource].rules;
                place = self.identify(place);
                unchecked.extend((self.all[place.resource].rules != outer).then_some(place));
            }
            let draft = self.all[place.resource].rules.draft;
            for member in members.iter().rev() {
                let keyword = Keyword::named(&member.key).filter(|it| it.drafts().contains(&draft));
                let inner = |json| Place { json, ..place };
                match (keyword.map_or(Holds::No, Keyword::holds), member.value.as_array()) {
                    (Holds::No, _) => {}
                    (Holds::Directly, None) => pending.push(inner(&member.value)),
                    (Holds::Directly, Some(all)) => pending.extend(all.iter().rev().map(inner)),
                    (Holds::ByName, _) => pending.extend(
                        member
                            .value
                            .as_object()
                            .unwrap_or_default()
                            .iter()
                            .rev()
                            .map(|it| inner(&it.value)),
                    ),
                }
            }
        }
        for &place in unchecked.iter().filter(|_| self.meta_depth != meta::TRUSTED) {
            let Resource { source, rules, .. } = &self.all[place.resource];
            let has_own_draft = |json: &Json| {
                self.by_root.get(&address(json)).is_some_and(|&it| self.all[it].rules != *rules)
            };
            let meta = (meta::validator(rules.draft), &*rules.draft.to_string());
            let is_excused = |way: &[&Json], violation: &Violation| {
                way.iter().any(|it| has_own_draft(it))
                    || rules.is_openapi() && meta::is_usual_in_apis(violation, way.last().copied())
            };
            meta::check(meta, (place.json, source), is_excused, &mut self.findings);
        }
    }

    fn identify(&mut self, mut place: Place<'a>) -> Place<'a> {
        let (json, outer) = (place.json, self.all[place.resource].rules);
        let is_root = std::ptr::eq(json, self.all[place.resource].root);
        let has_id = json
            .get("$id")
            .or(json.get("id"))
            .and_then(Json::as_str)
            .is_some_and(|it| !it.starts_with('#'));
        let rules = (has_id && !is_root && outer.draft >= Draft::V2019)
            .then(|| self.declared_rules(place))
            .flatten()
            .unwrap_or(outer);
        let keywords = Keywords::of(json, rules);
        let id = keywords.text(Keyword::Id).or(keywords.text(Keyword::OldId)).unwrap_or_default();
        let (id, anchor) = id.split_once('#').unwrap_or((id, ""));
        let base = &self.all[place.resource];
        // An id that is no URI still starts a resource, which fragments inside it are relative to.
        let opaque =
            |_| Url::parse(&format!("urn:malformed:{}", utf8_percent_encode(id, NON_ALPHANUMERIC)));
        if let Some(uri) = fetch::join(&base.uri, id)
            .or_else(opaque)
            .ok()
            .filter(|it| !id.is_empty() && *it != base.uri)
        {
            if !is_root {
                let (source, file, (dynamic_anchors, anchors)) =
                    (base.source.clone(), base.file.clone(), Default::default());
                place.resource = self.all.len();
                self.by_root.insert(address(json), place.resource);
                self.all.push(Resource {
                    root: json,
                    source,
                    rules,
                    dynamic_anchors,
                    anchors,
                    uri: uri.clone(),
                    file,
                    is_contested: false,
                });
            }
            let first = *self.by_uri.entry(uri.to_string()).or_insert(place.resource);
            self.all[first].is_contested |= first != place.resource
                && !is_root
                && self.all[first].root.to_value() != json.to_value();
            self.all[place.resource].uri = uri;
        }
        let (resource, dynamic) =
            (&mut self.all[place.resource], keywords.text(Keyword::DynamicAnchor));
        for name in
            [Some(anchor).filter(|it| !it.is_empty()), keywords.text(Keyword::Anchor), dynamic]
                .into_iter()
                .flatten()
        {
            resource.anchors.entry(name).or_insert(json);
        }
        let is_recursive = keywords.get(Keyword::RecursiveAnchor).and_then(Json::as_bool)
            == Some(true)
            && std::ptr::eq(json, resource.root);
        resource
            .dynamic_anchors
            .extend(dynamic.or(is_recursive.then_some(RECURSIVE)).map(|name| (name, json)));
        place
    }

    /// The rules that a schema's `$schema` names.
    fn declared_rules(&mut self, place: Place<'a>) -> Option<Rules> {
        let (declared, source) =
            (place.json.get("$schema")?, self.all[place.resource].source.clone());
        let (uri, span) = (declared.as_str()?, self.span(place, declared));
        let (path, outer) = (standard::path(uri), self.all[place.resource].rules);
        if let Some(&draft) = Draft::ALL.iter().find(|it| Some(it.meta_path()) == path) {
            return Some(Rules::of(draft));
        } else if outer.is_openapi() && uri.starts_with("https://spec.openapis.org/oas/") {
            return None;
        } else if path == Some("draft-05/schema") {
            // That draft changed no keyword, and has no meta-schema of its own.
            return Some(Rules::of(Draft::V4));
        } else if path == Some("schema") {
            return None;
        }
        let found = (path.is_none() && self.meta_depth < meta::MAX_DEPTH).then(|| {
            self.meta_depth += 1;
            let found = self.resolve(place, uri).ok();
            self.meta_depth -= 1;
            found
        });
        let is_first = std::ptr::eq(place.json, self.all[0].root);
        let Some((meta, _)) = found.flatten() else {
            self.names_no_meta_schema |= is_first && path.is_none();
            let help = "use `https://json-schema.org/draft/2020-12/schema`, or supply the meta-schema with";
            self.findings
                .error(JsonSchemaError::UnknownDraft(uri.into()), &span)
                .help(|| format!("{help} {}", Setting::Resources))
                .settings(&[Setting::Resources]);
            return None;
        };
        let Resource { source: meta_source, rules: own, .. } = &self.all[meta.resource];
        if self.meta_depth == 0 {
            match meta::own_validator(self.dialect, meta_source, self.limits) {
                Ok(validator) => {
                    // The files that only the meta-schema refers to have been needed too.
                    let needed = origin::documents(validator.schema()).into_iter().skip(1);
                    let by_file =
                        |(_, it): (String, Source)| Some((fetch::file_uri(it.path()?)?, it));
                    self.fetched.extend(needed.filter_map(by_file));
                    self.names_no_meta_schema |=
                        is_first && !meta::describes_schemas(meta.json, validator.schema());
                    meta::check(
                        (&validator, &quote(uri)),
                        (place.json, &source),
                        |_, _| false,
                        &mut self.findings,
                    );
                }
                Err(error) => Unresolved::from(error).report(uri, &span, &mut self.findings),
            }
        }
        let Some(listed) = meta.json.get("$vocabulary").and_then(Json::as_object) else {
            return Some(Rules::of(own.draft));
        };
        Some(listed.iter().fold(Rules::core_only(own.draft), |rules, it| {
            let is_required = it.value.as_bool() == Some(true);
            rules.with(&it.key, is_required).unwrap_or_else(|| {
                is_required.then(|| {
                    self.findings.error(JsonSchemaError::UnknownVocabulary((&it.key).into()), &span)
                });
                rules
            })
        }))
    }

    /// Where a reference leads, and the name that the target goes by there.
    pub(super) fn resolve(
        &mut self,
        from: Place<'a>,
        reference: &str,
    ) -> Result<(Place<'a>, Option<&'a str>), Unresolved> {
        let (place, name) = self.find(from, reference)?;
        self.targets.insert(address(place.json));
        Ok((place, name))
    }

    fn find(
        &mut self,
        from: Place<'a>,
        reference: &str,
    ) -> Result<(Place<'a>, Option<&'a str>), Unresolved> {
        let (document, fragment) = reference.split_once('#').unwrap_or((reference, ""));
        let resource = if document.is_empty() {
            from.resource
        } else {
            self.document(from.resource, document)?
        };
        let (root, fragment) =
            (self.root(resource), percent_decode_str(fragment).decode_utf8_lossy());
        if let Some(pointer) = fragment.strip_prefix('/') {
            return self.follow(root, pointer);
        }
        let anchors = &self.all[resource].anchors;
        match anchors.get_key_value(&*fragment) {
            _ if fragment.is_empty() => Ok((root, None)),
            Some((name, json)) => Ok((Place { json, resource }, Some(name))),
            None => {
                let mut names = Vec::from_iter(anchors.keys().copied());
                names.sort_unstable();
                let help = fragment.contains('/').then(|| "a pointer starts with `#/`".to_owned());
                Err(Unresolved::new(format!("there is no anchor {}", quote(&fragment)))
                    .with_help(help.or_else(|| did_you_mean(&fragment, names))))
            }
        }
    }

    /// The key and the value of an object's member.
    pub(super) fn member(&mut self, object: &'a Json, key: &str) -> Option<(&'a str, &'a Json)> {
        let members = object.as_object()?;
        if members.len() < WORTH_INDEXING {
            return members.iter().find(|it| it.key == key).map(|it| (&*it.key, &it.value));
        }
        let index = self
            .members
            .entry(address(object))
            .or_insert_with(|| members.iter().map(|it| (&*it.key, &it.value)).collect());
        index.get_key_value(key).map(|(key, json)| (*key, *json))
    }

    fn follow(
        &mut self,
        mut place: Place<'a>,
        pointer: &str,
    ) -> Result<(Place<'a>, Option<&'a str>), Unresolved> {
        let (mut name, mut lists_names) = (None, false);
        for step in pointer.split('/') {
            let (key, members) = (
                step.replace("~1", "/").replace("~0", "~"),
                place.json.as_object().unwrap_or_default(),
            );
            let found = self.member(place.json, &key);
            let element = || {
                place
                    .json
                    .as_array()?
                    .get(key.parse().ok().filter(|it: &usize| it.to_string() == key)?)
            };
            let Some(json) = found.map(|it| it.1).or_else(element) else {
                let twin = [("$defs", "definitions"), ("definitions", "$defs")]
                    .into_iter()
                    .find(|it| it.0 == key && place.json.get(it.1).is_some());
                let help = twin
                    .map(|it| format!("did you mean `{}`?", it.1))
                    .or_else(|| did_you_mean(&key, members.iter().map(|it| &*it.key)));
                return Err(
                    Unresolved::new(format!("there is no {} there", quote(&key))).with_help(help)
                );
            };
            (place, name) =
                (self.inside(place, json), found.map(|it| it.0).filter(|_| lists_names));
            lists_names = matches!(&*key, "$defs" | "definitions" | "schemas");
        }
        if !self.known.contains(&address(place.json)) {
            self.index(place, false);
        }
        Ok((place, name))
    }

    fn document(&mut self, from: usize, reference: &str) -> Result<usize, Unresolved> {
        let Resource { uri: base, file, rules, .. } = &self.all[from];
        let uri = fetch::join(base, reference)
            .map_err(|error| Unresolved::new(format!("it is not a URI: {error}")))?;
        let standard = standard::path(uri.as_str())
            .filter(|_| !self.by_uri.contains_key(uri.as_str()))
            .and_then(standard::source);
        let is_standard = standard.is_some();
        let is_relative = Url::parse(reference).is_err() && !reference.starts_with(['/', '\\']);
        // An `$id` that leads elsewhere does not hide the files that lie beside the schema's own.
        let beside = file.as_ref().filter(|_| is_relative).and_then(|it| {
            let is_there = uri.scheme() == "file"
                && (self.by_uri.contains_key(uri.as_str()) || fetch::exists(&uri));
            if is_there { Some(uri.clone()) } else { it.join(reference).ok() }
        });
        let (rules, mut file) = (*rules, None);
        let source = match self.by_uri.get(uri.as_str()) {
            Some(&known) if self.all[known].is_contested => {
                return Err(Unresolved::new("two different schemas have that `$id`"));
            }
            Some(&known) => return Ok(known),
            None if let Some(source) = standard => Ok(source),
            None if let Some(found) =
                fetch::from_folder(&self.dialect.folders, uri.as_str(), self.limits) =>
            {
                found
            }
            None if let Some(&known) =
                beside.as_ref().and_then(|it| self.by_uri.get(it.as_str())) =>
            {
                self.by_uri.insert(uri.to_string(), known);
                self.fetched.push((uri, self.all[known].source.clone()));
                return Ok(known);
            }
            None => match (
                beside.as_ref().map(|it| fetch::file(it, self.limits)),
                &self.dialect.resolver,
            ) {
                (Some(Ok(source)), _) => {
                    file = beside;
                    Ok(source)
                }
                (_, Some(resolver)) => {
                    resolver(uri.as_str().strip_prefix(NOWHERE).unwrap_or(uri.as_str()))
                        .map_err(Unresolved::new)
                }
                (Some(error), _) => error,
                _ if uri.as_str().starts_with(NOWHERE) => {
                    Err(Unresolved::new("a schema that is not in a file reads no file"))
                }
                _ => Err(Unresolved::new(format!(
                    "{} is not at hand, and nothing is fetched",
                    quote(uri.as_str())
                ))),
            },
        };
        let source = source
            .map_err(|it| if uri.scheme() == "file" { it } else { it.with_help_to_save_it() })?;
        self.fetched.extend((!is_standard).then(|| (uri.clone(), source.clone())));
        self.add(&source, uri, file, rules)
            .ok_or_else(|| Unresolved::new(format!("{} has errors", quote(source.name()))))
    }
}
