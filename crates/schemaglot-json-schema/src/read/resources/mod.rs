//! Documents, the resources in them, and where a reference leads.
//!
//! A resource is a schema with a URI of its own. Each document is indexed once, when a reference
//! first reaches it, and is then held to its meta-schema.

mod documents;
mod index;
mod meta_schemas;
mod references;

use std::sync::Arc;

use foldhash::{HashMap, HashSet};
use schemaglot_ir::value::tree::{Data, Json};
use schemaglot_ir::{Findings, Limits, Source, Span};
use typed_arena::Arena;
use url::Url;

pub(super) use self::index::push_subschemas;
use super::JsonSchema;
use super::draft::Rules;
use super::shelf::{Keys, Shared, Survey};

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
    /// The resource that its fragments start from. A schema with a draft and no id of its own has another.
    home: usize,
}

pub(super) struct Resources<'a> {
    pub(super) dialect: &'a JsonSchema,
    pub(super) findings: Findings,
    pub(super) all: Vec<Resource<'a>>,
    /// The schemas that have been indexed and checked.
    known: HashSet<usize>,
    /// The documents that an earlier compilation has done that for, each with its resource.
    surveys: Vec<(usize, Arc<Survey>)>,
    /// The places that references have led to.
    pub(super) targets: HashSet<usize>,
    /// Each document but the standard ones, under each URI that it was needed by.
    pub(super) fetched: Vec<(Url, Source)>,
    /// The first document's `$schema` names nothing known, or a schema that is not about schemas.
    pub(super) names_no_meta_schema: bool,
    /// Whether the reference that is being followed leads to a part of an API that is no schema.
    wants_no_schema: bool,
    /// By the address of the original, and by their own.
    copies: HashMap<usize, &'a Json>,
    arena: &'a Arena<Arc<Json>>,
    limits: &'a Limits,
    /// How many meta-schemas have led here.
    meta_depth: usize,
    bytes: usize,
    by_uri: HashMap<String, usize>,
    /// What some addresses would be if no download had been redirected.
    as_asked: HashMap<Url, Url>,
    by_root: HashMap<usize, usize>,
    keys: Shared<usize, Keys>,
}

impl<'a> Resources<'a> {
    pub(super) fn new(
        dialect: &'a JsonSchema,
        arena: &'a Arena<Arc<Json>>,
        limits: &'a Limits,
        meta_depth: usize,
    ) -> Self {
        Self {
            dialect,
            findings: Findings::new(limits),
            all: Vec::new(),
            known: HashSet::default(),
            surveys: Vec::new(),
            targets: HashSet::default(),
            fetched: Vec::new(),
            names_no_meta_schema: false,
            wants_no_schema: false,
            copies: HashMap::default(),
            arena,
            limits,
            meta_depth,
            bytes: 0,
            by_uri: HashMap::default(),
            as_asked: HashMap::default(),
            by_root: HashMap::default(),
            keys: Shared::default(),
        }
    }

    fn is_surveyed(&self, schema: &Json) -> bool {
        self.surveys.iter().any(|(_, survey)| survey.schemas.contains(&address(schema)))
    }

    pub(super) fn is_known(&self, schema: &Json) -> bool {
        self.known.contains(&address(schema)) || self.is_surveyed(schema)
    }

    /// How many schemas are known.
    pub(super) fn schema_count(&self) -> usize {
        self.known.len() + self.surveys.iter().map(|(_, it)| it.schemas.len()).sum::<usize>()
    }

    pub(super) fn span(&self, place: Place<'_>, json: &Json) -> Span {
        self.all[place.resource].source.span(json.span.clone())
    }

    pub(super) fn root(&self, resource: usize) -> Place<'a> {
        Place { json: self.all[resource].root, resource }
    }

    /// A copy of an object without some keys, which has a fixed address as the parts of documents do.
    pub(super) fn without(&mut self, object: &Json, keys: &[&str]) -> &'a Json {
        let copy = *self.copies.entry(address(object)).or_insert_with(|| {
            let kept = object
                .as_object()
                .unwrap_or_default()
                .iter()
                .filter(|it| !keys.contains(&&*it.key));
            self.arena.alloc(Arc::new(Json {
                data: Data::Object(kept.cloned().collect()),
                span: object.span.clone(),
            }))
        });
        self.copies.insert(address(copy), copy);
        copy
    }

    /// The place of a part of `outer`, which may start a resource of its own.
    pub(super) fn inside(&self, outer: Place<'a>, json: &'a Json) -> Place<'a> {
        Place {
            json,
            resource: self.by_root.get(&address(json)).copied().unwrap_or(outer.resource),
        }
    }

    /// Adds a resource, and gives its index.
    fn push(
        &mut self,
        root: &'a Json,
        source: Source,
        rules: Rules,
        uri: Url,
        file: Option<Url>,
    ) -> usize {
        let index = self.all.len();
        self.by_root.insert(address(root), index);
        self.all.push(Resource {
            root,
            source,
            rules,
            dynamic_anchors: Vec::new(),
            anchors: HashMap::default(),
            uri,
            file,
            is_contested: false,
            home: index,
        });
        index
    }
}
