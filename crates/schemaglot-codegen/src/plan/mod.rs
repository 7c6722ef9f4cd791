//! From conjunctions to Rust's types.
//!
//! A type is never narrower than its schema, except that a number may not fit. A named node is always
//! an item, and any other only if it needs a struct or an enum. Null and the kinds that a schema leaves
//! open wrap a type where it is used, so a definition is the struct that its author had in mind.

mod arrays;
mod choices;
mod objects;
mod scalars;

use std::collections::{HashMap, HashSet, VecDeque};

use proc_macro2::{Ident, Span};
use schemaglot::Validator;
use schemaglot::ir::NodeId;
use schemaglot::value::{Kind, Kinds};

use crate::facts::Survey;
use crate::model::{Body, Item, ItemId, Type};
use crate::naming::Wish;
use crate::naming::homes::place_label;
use crate::naming::words::{camel_identifier, camel_names, join, without_prefix};
use crate::options::Options;

/// Types that nest deeper in one expression get a name, and beyond that stay general.
const MAX_INLINE_DEPTH: usize = 5;
/// The compiler gives up at 128 levels, and each of ours takes it several.
const MAX_ITEM_DEPTH: usize = 24;
/// Serde and the standard traits stop at longer tuples.
const MAX_TUPLE: usize = 12;

/// The ranks of wishes for the names of types. Within each, a plainer spelling comes first.
const DEFINITION: usize = 1 << 20;
const OTHER_DEFINITION: usize = 2 << 20;
const NAMELESS: usize = 3 << 20;

/// Some values that need a type: those of these kinds that have all these nodes.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Job {
    nodes: Vec<NodeId>,
    kinds: Kinds,
    /// The choices among whose alternatives an enum further out has chosen.
    settled: Vec<NodeId>,
}

/// Where a job comes from.
#[derive(Clone)]
struct Site {
    /// The name for its type, and the start of those of its parts.
    name: String,
    /// The nearest item that stands for one node. A conjunction of several is shared only below that,
    /// so that no other definition bears on its name.
    owner: ItemId,
    /// How many items there are on the way from a definition.
    depth: usize,
}

impl Site {
    fn part(&self, label: &str) -> Self {
        Self { name: join(&self.name, label), ..self.clone() }
    }
}

enum Form {
    Inline(Type),
    Item(Body),
}

/// What stands around a type where it is used.
#[derive(Clone, Copy, PartialEq)]
enum Wrapper {
    Nothing,
    Option,
    /// One of the `Maybe` types, by its name.
    Maybe(&'static str),
}

pub(crate) struct Planner<'a> {
    survey: &'a Survey,
    options: &'a Options,
    homes: HashMap<NodeId, String>,
    /// It tells which defaults are valid.
    validator: Validator,
    pub(crate) items: Vec<Item>,
    /// One for each item, which has no name yet.
    pub(crate) wishes: Vec<Wish>,
    /// The alternatives that the generated code validates against, each with the name that it asks by.
    pub(crate) parts: HashMap<NodeId, String>,
    /// By the job, and by the owner of a conjunction of several nodes.
    types: HashMap<(Job, Option<ItemId>), Type>,
    pending: VecDeque<(ItemId, Job, Site)>,
    wrapped_root: Option<(NodeId, ItemId)>,
    inline_depth: usize,
}

impl<'a> Planner<'a> {
    pub(crate) fn new(
        survey: &'a Survey,
        options: &'a Options,
        homes: HashMap<NodeId, String>,
        validator: Validator,
    ) -> Self {
        let (items, wishes, parts, types, pending) = Default::default();
        Self {
            survey,
            options,
            homes,
            validator,
            items,
            wishes,
            parts,
            types,
            pending,
            wrapped_root: None,
            inline_depth: 0,
        }
    }

    /// The item of a whole document. It has no wrapper, so it takes null and the rest as variants.
    pub(crate) fn document(&mut self, root: NodeId) -> ItemId {
        let (_, wrapper) = self.split(&[root]);
        if wrapper == Wrapper::Nothing {
            return self.definition(root);
        }
        let job = Job { nodes: vec![root], kinds: self.survey.kinds(&[root]), settled: Vec::new() };
        let wish = self.definition_wish(root);
        let id = self.add_item(wish, job, None, 0, None);
        self.wrapped_root = Some((root, id));
        id
    }

    /// The item of a named node.
    pub(crate) fn definition(&mut self, id: NodeId) -> ItemId {
        if let Some(item) = self.whole_document(id) {
            return item;
        }
        let job = Job { nodes: vec![id], kinds: self.split(&[id]).0, settled: Vec::new() };
        match self.types.get(&self.key(&job, None)) {
            Some(&Type::Item(item)) => item,
            _ => self.add_item(self.definition_wish(id), job, None, 0, None),
        }
    }

    /// An alias of `Value`.
    pub(crate) fn name_for_anything(&mut self, name: &str) -> ItemId {
        let mut wish = Wish::for_text(name, camel_names(name));
        wish.rank += DEFINITION;
        self.add_item(
            wish,
            Job { nodes: Vec::new(), kinds: Kinds::NONE, settled: Vec::new() },
            None,
            0,
            None,
        )
    }

    /// The type of the values of one node, as a field would have it.
    pub(crate) fn type_of(&mut self, id: NodeId, name: &str) -> Type {
        self.use_type(&[id], &Site { name: name.to_owned(), owner: 0, depth: 0 })
    }

    /// Plans every item that has been asked for, and those that they need.
    pub(crate) fn finish(&mut self) {
        while let Some((id, job, site)) = self.pending.pop_front() {
            let other_name = match job.nodes[..] {
                [own] if self.survey.name(own).is_some() => self.representative(&job, Some(own)),
                _ => None,
            };
            let form = match other_name.filter(|&it| self.survey.name(it).is_some()) {
                Some(other) => Form::Inline(Type::Item(self.definition(other))),
                None => self.form(&job, &site),
            };
            self.items[id].body = match form {
                Form::Item(body) => body,
                Form::Inline(inner) => Body::Alias(inner),
            };
        }
    }

    fn definition_wish(&self, id: NodeId) -> Wish {
        let survey = self.survey;
        let name = without_prefix(survey.name(id).unwrap_or("Root"));
        let mut wish = Wish::for_text(name, camel_names(name));
        wish.names.insert(2, join(&wish.names[0], "Type"));
        let is_own = survey.entry(id).is_some() || survey.given.contains_key(&id);
        wish.rank += if is_own { DEFINITION } else { OTHER_DEFINITION };
        // Two files, or two lists of definitions, may have the same name.
        if let Some(span) = survey.schema[id].span().filter(|_| !is_own) {
            let place = place_label(span, false);
            wish.names.insert(1, camel_identifier(&place));
            wish.identity += &place;
        }
        wish
    }

    /// Adds an item, which is planned in its turn. One with no `owner` is its own.
    fn add_item(
        &mut self,
        wish: Wish,
        job: Job,
        owner: Option<ItemId>,
        depth: usize,
        doc: Option<&str>,
    ) -> ItemId {
        let id = self.items.len();
        let own_doc = job.nodes.last().and_then(|&last| self.survey.schema[last].doc());
        let site = Site { name: wish.names[0].clone(), owner: owner.unwrap_or(id), depth };
        self.items.push(Item {
            name: Ident::new("Unnamed", Span::call_site()),
            doc: doc.or(own_doc).map(str::to_owned),
            body: Body::Alias(Type::VALUE),
            is_of_protocol: self.survey.is_of_protocol(&job.nodes),
        });
        self.wishes.push(wish);
        self.types.insert(self.key(&job, owner), Type::Item(id));
        self.pending.push_back((id, job, site));
        id
    }

    /// Adds a nameless item whose body is known.
    fn add_planned(&mut self, name: &str, body: Body) -> Type {
        let names = ["", "Choice"].map(|end| camel_identifier(name) + end).into();
        self.wishes.push(Wish { names, rank: NAMELESS, identity: String::new() });
        let name = Ident::new("Unnamed", Span::call_site());
        self.items.push(Item { name, doc: None, body, is_of_protocol: false });
        Type::Item(self.items.len() - 1)
    }

    /// The kinds that a conjunction's own type has, and the wrapper for the rest.
    fn split(&self, nodes: &[NodeId]) -> (Kinds, Wrapper) {
        let (kinds, null) = (self.survey.kinds(nodes), Kinds::from(Kind::Null));
        let Some(described) = self.survey.described_kinds(nodes) else {
            let is_optional = kinds.contains(Kind::Null) && kinds != null;
            return if is_optional {
                (kinds & !null, Wrapper::Option)
            } else {
                (kinds, Wrapper::Nothing)
            };
        };
        match Vec::from_iter(described.iter())[..] {
            [] => (Kinds::NONE, Wrapper::Nothing),
            _ if self.options.implies_types => (described, Wrapper::Nothing),
            [Kind::Object] => (described, Wrapper::Maybe("MaybeObject")),
            [Kind::Array] => (described, Wrapper::Maybe("MaybeArray")),
            [Kind::String] => (described, Wrapper::Maybe("MaybeString")),
            [Kind::Number] => (described, Wrapper::Maybe("MaybeNumber")),
            _ => (kinds, Wrapper::Nothing),
        }
    }

    /// The type of a field, an element or a map's value.
    fn use_type(&mut self, nodes: &[NodeId], site: &Site) -> Type {
        let (kinds, wrapper) = self.split(nodes);
        if kinds == Kinds::NONE || site.depth > MAX_ITEM_DEPTH || self.survey.budget.is_spent() {
            return Type::VALUE;
        }
        let job = Job { nodes: nodes.to_vec(), kinds, settled: Vec::new() };
        let doc = nodes.iter().find_map(|&id| self.survey.schema[id].doc());
        let inner = match self.representative(&job, None) {
            Some(id) if let Some(whole) = self.whole_document(id) => return Type::Item(whole),
            Some(id) if self.survey.name(id).is_some() => Type::Item(self.definition(id)),
            // The format of a scalar is on the outer node.
            Some(id) if !self.is_scalar(&job) => {
                let name = self.homes.get(&id).unwrap_or(&site.name).clone();
                let doc = self.survey.schema[id].doc().or(doc);
                self.job_type(
                    Job { nodes: vec![id], ..job },
                    &Site { name, ..site.clone() },
                    None,
                    doc,
                )
            }
            _ => self.job_type(job, site, Some(site.owner), doc),
        };
        match wrapper {
            Wrapper::Nothing => inner,
            Wrapper::Option => Type::Nullable(inner.into()),
            Wrapper::Maybe(name) => Type::Maybe(name, inner.into()),
        }
    }

    /// The enum of a root that has a wrapper's kinds as variants.
    fn whole_document(&self, id: NodeId) -> Option<ItemId> {
        self.wrapped_root.filter(|&(root, _)| root == id).map(|(_, item)| item)
    }

    fn is_scalar(&self, job: &Job) -> bool {
        job.kinds & (Kinds::from(Kind::Array) | Kind::Object.into()) == Kinds::NONE
            && self.is_inline(job)
    }

    /// The type of a job that has no name of the author's.
    fn job_type(
        &mut self,
        job: Job,
        site: &Site,
        owner: Option<ItemId>,
        doc: Option<&str>,
    ) -> Type {
        let job = Job { nodes: self.without_repeats(job.nodes), ..job };
        if let Some(known) = self.types.get(&self.key(&job, owner)) {
            return known.clone();
        }
        if self.inline_depth < MAX_INLINE_DEPTH && self.is_inline(&job) {
            self.inline_depth += 1;
            let form = self.form(&job, site);
            self.inline_depth -= 1;
            match (form, self.types.get(&self.key(&job, owner))) {
                (_, Some(known)) => return known.clone(),
                (Form::Inline(inner), _) if inner.size() <= 2 * MAX_TUPLE => {
                    return self.types.entry(self.key(&job, owner)).or_insert(inner).clone();
                }
                _ => {}
            }
        }
        let name = camel_identifier(&site.name);
        let is_enum = job.kinds.iter().count() > 1 || job.kinds == Kind::String.into();
        let names = ["", if is_enum { "Choice" } else { "Object" }, "Value", "Data"]
            .map(|end| format!("{name}{end}"));
        let place = job.nodes.last().and_then(|&id| self.survey.schema[id].span());
        let identity = place.map(|span| self.survey.text_identity(span)).unwrap_or_default();
        let wish =
            Wish { names: names.into(), rank: NAMELESS + usize::from(owner.is_some()), identity };
        Type::Item(self.add_item(wish, job, owner, site.depth + 1, doc))
    }

    /// What a job's type is remembered by. The order of a conjunction, and the references on the way to
    /// its nodes, do not count.
    fn key(&self, job: &Job, owner: Option<ItemId>) -> (Job, Option<ItemId>) {
        let mut key = job.clone();
        if key.nodes.len() > 1 {
            key.nodes = key.nodes.iter().filter_map(|&id| self.survey.aliases(id).last()).collect();
            key.nodes.sort_unstable();
            key.settled.sort_unstable();
        }
        (key, owner)
    }

    /// The same conjunction with each node once, so that recursion meets a job that it knows.
    fn without_repeats(&self, mut nodes: Vec<NodeId>) -> Vec<NodeId> {
        if nodes.len() > 1 {
            let mut seen = HashSet::new();
            nodes.retain(|&id| seen.insert(self.survey.aliases(id).last()));
        }
        nodes
    }

    /// The one node that has the same type as a job: the outermost that has a name, or else the innermost.
    fn representative(&self, job: &Job, except: Option<NodeId>) -> Option<NodeId> {
        let survey = self.survey;
        let facts: Vec<_> = job
            .kinds
            .iter()
            .map(|kind| (kind, survey.facts(&job.nodes, kind, &job.settled)))
            .collect();
        let signatures: Vec<_> =
            facts.iter().map(|(kind, facts)| (*kind, facts.signature())).collect();
        let is_same = |&id: &NodeId| {
            Some(id) != except
                && self.split(&[id]).0 == job.kinds
                && signatures
                    .iter()
                    .all(|(kind, signature)| survey.own_facts(id, *kind).signature() == *signature)
        };
        let passed = facts.first()?.1.passed.iter().copied();
        let mut named = passed.clone().filter(|&id| survey.name(id).is_some());
        named.find(is_same).or_else(|| passed.rev().find(is_same))
    }

    /// Whether a job's type is an expression, and needs no item.
    fn is_inline(&self, job: &Job) -> bool {
        let [kind] = Vec::from_iter(job.kinds.iter())[..] else { return false };
        let facts = self.survey.facts(&job.nodes, kind, &job.settled);
        match kind {
            Kind::Array => facts.choices.is_empty() && self.is_list_or_tuple(&facts),
            Kind::Object => facts.choices.is_empty() && self.is_map(&facts),
            scalar => self.scalar_cases(&facts, scalar).constants.is_empty(),
        }
    }

    fn form(&mut self, job: &Job, site: &Site) -> Form {
        let kind = match Vec::from_iter(job.kinds.iter())[..] {
            [] => return Form::Inline(Type::VALUE),
            [only] => only,
            _ => return self.choice(job, site),
        };
        let facts = self.survey.facts(&job.nodes, kind, &job.settled);
        match kind {
            Kind::Array if facts.choices.is_empty() => self.array(&facts, site),
            Kind::Object if facts.choices.is_empty() => {
                self.object(&facts, !job.settled.is_empty(), site)
            }
            Kind::Array | Kind::Object => self.choice(job, site),
            scalar if self.scalar_cases(&facts, scalar).constants.is_empty() => {
                Form::Inline(self.scalar(&facts, scalar))
            }
            _ => self.choice(job, site),
        }
    }
}
