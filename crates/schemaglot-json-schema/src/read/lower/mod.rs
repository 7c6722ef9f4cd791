//! From schemas to nodes.
//!
//! A schema becomes the all-of of its keywords. What it asks of each kind of value is one
//! alternative of a choice among the kinds, which costs the engine nothing.

mod annotations;
mod arrays;
mod constants;
mod discriminator;
mod entries;
mod logic;
mod messages;
mod objects;
mod openapi;
mod operations;
mod own_keywords;
mod remarks;
mod scalars;
mod scope;
mod subtypes;
mod unevaluated;
mod vacuous;

use std::collections::VecDeque;
use std::sync::Arc;

use foldhash::{HashMap, HashSet};
use schemaglot_ir::value::tree::Json;
use schemaglot_ir::value::{Kind, Kinds};
use schemaglot_ir::{
    Aspect, Builder, Diagnostic, Findings, Limits, Node, NodeId, Pattern, Schema, SchemaError,
    Shape, Source, Span,
};
use typed_arena::Arena;

use super::draft::{Flavor, Rules, Vocabulary};
use super::keywords::{Keyword, Keywords};
use super::origin::{Origin, portable_names};
use super::resources::{Place, Resources, address};
use super::{Draft, JsonSchema, JsonSchemaError};
pub(super) use openapi::ACTING;
use scope::{Scope, Scopes, Sender};
use vacuous::Vacuity;

/// A step is one schema in one scope, or one that an `unevaluated*` looks at.
const STEPS_PER_SCHEMA: usize = 8;
const FREE_STEPS: usize = 200_000;
/// A longer title is a sentence, not a name.
const MAX_TITLE_BYTES: usize = 40;

pub(super) fn schema(
    dialect: &JsonSchema,
    source: &Source,
    entry: &str,
    limits: &Limits,
    meta_depth: usize,
) -> Result<Schema, SchemaError> {
    Ok(lower(dialect, source, entry, limits, meta_depth, &Arena::new())?.schema)
}

/// A schema, and which parts of which documents it came from.
pub(super) struct Lowered<'a> {
    pub(super) schema: Schema,
    pub(super) resources: Resources<'a>,
    /// By the address of a subschema, and its dynamic scope.
    nodes: HashMap<(usize, Scope), NodeId>,
}

impl Lowered<'_> {
    /// The address of each subschema that has become a node, with that node.
    pub(super) fn places(&self) -> impl Iterator<Item = (usize, NodeId)> {
        self.nodes.iter().map(|(&(address, _), &id)| (address, id))
    }
}

pub(super) fn lower<'a>(
    dialect: &'a JsonSchema,
    source: &Source,
    entry: &str,
    limits: &'a Limits,
    meta_depth: usize,
    arena: &'a Arena<Arc<Json>>,
) -> Result<Lowered<'a>, SchemaError> {
    let mut resources = Resources::new(dialect, arena, limits, meta_depth);
    let first = resources.add_first(source);
    resources.findings.check().map_err(|error| {
        if resources.names_no_meta_schema { vacuous::with_hint_for_documents(error) } else { error }
    })?;
    let top = resources.root(first.expect("a document without errors is indexed"));

    let mut builder = Builder::new();
    let any = builder.add(Shape::ANY);
    let every = Kind::ALL.map(|kind| builder.add(Shape::every(kind, any)));
    let mut lowerer = Lowerer {
        resources,
        builder,
        any,
        every,
        nodes: HashMap::default(),
        pending: VecDeque::new(),
        patterns: HashMap::default(),
        near_misses: HashSet::default(),
        scopes: Scopes::default(),
        steps: 0,
        sender: None,
        bases: HashMap::default(),
        families: subtypes::Families::default(),
        further: dialect.entries.iter().filter(|_| meta_depth == 0).map(String::as_str).collect(),
    };
    let (root, place) = lowerer.entry(top, entry)?;
    let lack_of_root = lowerer.lack_of_root(top, entry);
    for entry in dialect.entries.iter().filter(|_| meta_depth == 0) {
        let (id, _) = lowerer.entry(top, entry)?;
        lowerer.builder.add_entry(entry, id);
    }
    lowerer.define_pending()?;
    lowerer.resources.findings.check()?;
    lowerer.builder.set_origin(Arc::new(Origin {
        documents: portable_names(&lowerer.resources.fetched),
        limits: *limits,
        dialect: dialect.clone(),
        entry: entry.to_owned(),
    }));
    let schema = lowerer.builder.finish(root)?;
    let is_lowered =
        |root: &Place<'_>| lowerer.nodes.keys().any(|&(at, _)| at == address(root.json));
    let whole = (1..lowerer.resources.all.len())
        .map(|index| lowerer.resources.root(index))
        .filter(is_lowered);
    let vacuity = match place.filter(|_| meta_depth == 0) {
        Some(place) => vacuous::examine(&schema, place, whole, &lowerer.resources)?,
        None => None,
    };
    let findings = std::mem::replace(&mut lowerer.resources.findings, Findings::new(limits));
    let (mut warnings, mut lack_of_root) = (findings.finish()?, lack_of_root);
    match vacuity {
        Some(Vacuity::OnlyDefinitions(refusal)) => lack_of_root = Some(refusal),
        Some(Vacuity::Mistake(doubt)) => warnings.push(doubt),
        None => {}
    }
    let schema = schema.with_warnings(warnings).with_dialect(Arc::new(dialect.clone()));
    let schema = lack_of_root.into_iter().fold(schema, Schema::into_collection);
    Ok(Lowered { schema, resources: lowerer.resources, nodes: lowerer.nodes })
}

/// One schema, in one dynamic scope.
struct Subject<'a> {
    place: Place<'a>,
    scope: Scope,
    rules: Rules,
    keywords: Keywords<'a>,
}

struct Lowerer<'a> {
    resources: Resources<'a>,
    builder: Builder,
    any: NodeId,
    every: [NodeId; Kind::ALL.len()],
    nodes: HashMap<(usize, Scope), NodeId>,
    pending: VecDeque<(NodeId, Place<'a>, Scope, Option<&'a str>)>,
    patterns: HashMap<&'a str, Option<Pattern>>,
    /// The unknown keywords so far. Only the first use of each gets a warning.
    near_misses: HashSet<&'a str>,
    scopes: Scopes<'a>,
    steps: usize,
    /// If the root is the body of an operation: who sends it. Any further entry is then theirs too.
    sender: Option<Sender>,
    /// The entries that the settings ask for. A definition further down cannot take their names.
    further: HashSet<&'a str>,
    /// For each parent with a discriminator, its node without that choice if a child needs one.
    bases: HashMap<(usize, Scope), Option<NodeId>>,
    /// Empty unless a whole API is lowered.
    families: subtypes::Families<'a>,
}

impl<'a> Lowerer<'a> {
    fn take_steps(&mut self, steps: usize) -> bool {
        self.steps += steps;
        self.steps + self.scopes.size()
            <= FREE_STEPS + STEPS_PER_SCHEMA * self.resources.schema_count()
    }

    fn define_pending(&mut self) -> Result<(), SchemaError> {
        while let Some((id, place, scope, name)) = self.pending.pop_front() {
            self.define(id, place, scope, name);
            if !self.take_steps(1) {
                let span = self.resources.span(place, place.json);
                return Err(Diagnostic::error(JsonSchemaError::TooComplex).at(&span).into());
            }
        }
        Ok(())
    }

    /// The node of a schema, which is defined in its turn.
    fn node(&mut self, place: Place<'a>, scope: Scope, name: Option<&'a str>) -> NodeId {
        if place.json.as_bool() == Some(true) {
            return self.any;
        }
        let scope = self.scopes.enter(scope, place.resource, &self.resources);
        *self.nodes.entry((address(place.json), scope)).or_insert_with(|| {
            let id = self.builder.reserve();
            self.pending.push_back((id, place, scope, name));
            id
        })
    }

    fn child(&mut self, subject: &Subject<'a>, json: &'a Json) -> NodeId {
        self.node(self.resources.inside(subject.place, json), subject.scope, None)
    }

    /// The node of a keyword's subschema. An absent one takes any value.
    fn child_at(&mut self, subject: &Subject<'a>, keyword: Keyword) -> NodeId {
        subject.keywords.get(keyword).map_or(self.any, |json| self.child(subject, json))
    }

    fn span(&self, subject: &Subject<'_>, json: &Json) -> Span {
        self.resources.span(subject.place, json)
    }

    fn span_at(&self, subject: &Subject<'_>, keyword: Keyword) -> Option<Span> {
        subject.keywords.get(keyword).map(|json| self.span(subject, json))
    }

    fn subject(&mut self, place: Place<'a>, scope: Scope) -> Subject<'a> {
        let rules = self.resources.all[place.resource].rules;
        let scope = self.scopes.enter(scope, place.resource, &self.resources);
        Subject { place, scope, rules, keywords: Keywords::of(place.json, rules) }
    }

    fn define(&mut self, id: NodeId, place: Place<'a>, scope: Scope, name: Option<&'a str>) {
        let subject = &self.subject(place, scope);
        self.warn_of_unknown_keywords(subject);
        self.add_remarks(subject);
        self.warn_of_idle_keys(subject);
        let mut node = self.rules_of(subject);
        let (kinds, _) = declared_kinds(subject);
        let is_top = std::ptr::eq(place.json, self.resources.all[place.resource].root);
        let title = subject.keywords.text(Keyword::Title);
        if let Some(name) = name.or(title.filter(|title| is_top && title.len() <= MAX_TITLE_BYTES))
        {
            node = node.with_name(name);
        }
        if let Some(name) = name
            && place.resource == 0
            && !self.further.contains(name)
        {
            self.builder.add_entry(name, id);
        }
        let examples = place.json.get("examples").or(place.json.get("example"));
        for (aspect, json) in
            [(Aspect::Default, place.json.get("default")), (Aspect::Examples, examples)]
        {
            if let Some(json) = json {
                node = node.with_span_of(aspect, self.span(subject, json));
            }
        }
        let node = node.with_doc(subject.keywords.text(Keyword::Description).or(title));
        // Its examples are of the whole value, with the properties of both sides.
        if scope.sender.is_some()
            && self.nodes.contains_key(&(address(place.json), scope.sent_by(None)))
        {
            return self.builder.define(id, node);
        }
        self.builder.define(id, node.with_annotations(annotations::of(subject, kinds)));
    }

    /// All that a schema asks of a value.
    fn rules_of(&mut self, subject: &Subject<'a>) -> Node {
        let json = subject.place.json;
        let (kinds, is_integer) = declared_kinds(subject);
        let mut parts = self.by_kind(subject, kinds, is_integer);
        parts.extend(self.logic(subject));
        parts.extend(self.own_keywords(subject));
        if json.as_bool() == Some(false) {
            parts.push(Node::new(Shape::NOTHING));
        }
        let node = self.all_of(parts).unwrap_or(Node::new(Shape::ANY));
        let node = self.or_null(subject, node);
        if node.span().is_none() { node.with_span(self.span(subject, json)) } else { node }
    }

    fn all_of(&mut self, mut parts: Vec<Node>) -> Option<Node> {
        if parts.len() < 2 {
            return parts.pop();
        }
        Some(Node::new(Shape::AllOf(
            parts.into_iter().map(|part| self.builder.add(part)).collect(),
        )))
    }

    /// What `type`, `const`, `enum` and the keywords for single kinds ask for.
    fn by_kind(&mut self, subject: &Subject<'a>, kinds: Kinds, is_integer: bool) -> Vec<Node> {
        let mut parts = self.constants(subject, kinds, is_integer);
        // Constants have been chosen by their type already, except for draft 4's way to spell integers.
        let is_integer = is_integer && (parts.is_empty() || subject.rules.draft == Draft::V4);
        let type_span = self.span_at(subject, Keyword::Type);

        // A node is large, so only the kinds that have rules get one.
        let mut own: Vec<(Kind, Node)> = Vec::new();
        for kind in kinds.iter() {
            let mut rules = match kind {
                Kind::Number => Vec::from_iter(self.number(subject, is_integer)),
                Kind::String => self.string(subject),
                Kind::Array => self.array(subject),
                Kind::Object => self.object(subject),
                Kind::Null | Kind::Boolean => continue,
            };
            for node in rules.iter_mut().filter(|it| it.span().is_none()) {
                let bare = std::mem::replace(node, Node::new(Shape::ANY));
                *node = bare.with_span(self.span(subject, subject.place.json));
            }
            if !rules.is_empty()
                && let Some(node) = self.all_of(rules)
            {
                own.push((kind, node.with_span_of(Aspect::Kinds, type_span.clone())));
            }
        }
        if own.is_empty() && (kinds == Kinds::ALL || !parts.is_empty()) {
            return parts;
        }
        let node = match (kinds.single(), own.len()) {
            (Some(_), 1) => own.remove(0).1,
            (Some(kind), _) => {
                Node::new(Shape::every(kind, self.any)).with_span_of(Aspect::Kinds, type_span)
            }
            (None, _) => {
                let mut own = own.into_iter().peekable();
                let alternative = |kind| match own.next_if(|it| it.0 == kind) {
                    Some((_, node)) => self.builder.add(node),
                    None => self.every[kind as usize],
                };
                Node::new(Shape::AnyOf(kinds.iter().map(alternative).collect()))
                    .with_span_of(Aspect::Kinds, type_span)
            }
        };
        parts.insert(0, node);
        parts
    }
}

/// The kinds that `type` allows, and whether its numbers must be integers.
fn declared_kinds(subject: &Subject<'_>) -> (Kinds, bool) {
    let listed = subject
        .keywords
        .get(Keyword::Type)
        .map(|json| json.as_array().unwrap_or(std::slice::from_ref(json)));
    let has =
        |name: &str| listed.is_none_or(|all| all.iter().any(|json| json.as_str() == Some(name)));
    let is_integer = !has("number") && has("integer");
    let kinds: Kinds = Kind::ALL
        .into_iter()
        .filter(|&kind| has(kind.name()) || (kind == Kind::Number && is_integer))
        .collect();
    openapi::kinds(subject, (kinds, is_integer))
}

/// A count that is too large for a machine word is larger than any document.
fn count(subject: &Subject<'_>, keyword: Keyword) -> Option<u64> {
    Some(constants::number_of(subject.keywords.get(keyword)?)?.to_u64().unwrap_or(u64::MAX))
}

impl Lowerer<'_> {
    /// A node whose bounds stand at the keywords `min` and `max`.
    fn bounded(
        &self,
        subject: &Subject<'_>,
        shape: impl Into<Shape>,
        [min, max]: [Keyword; 2],
    ) -> Node {
        Node::new(shape)
            .with_span_of(Aspect::Min, self.span_at(subject, min))
            .with_span_of(Aspect::Max, self.span_at(subject, max))
    }
}
