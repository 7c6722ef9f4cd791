//! Deciding which types stand in place and which go to `$defs`.

pub(crate) mod annotations;
mod compose;
mod containers;
mod keywords;
pub(crate) mod scalars;

use std::collections::{HashMap, HashSet, VecDeque};

use schemaglot_ir::value::{Object, Value};
use schemaglot_ir::{Conversion, Losses, Names, NodeId, Schema};

use compose::described;

/// Deeper types go to `$defs`, since many JSON parsers stop at 128 levels.
const MAX_DEPTH: usize = 24;
const MAX_NAME_BYTES: usize = 100;

pub(crate) struct Writer<'a> {
    pub(crate) schema: &'a Schema,
    pub(crate) losses: Losses<'a>,
    uses: Vec<usize>,
    has_children: Vec<bool>,
    depth: usize,
    /// Whether each node is written exactly. Only then can it stand under a negation.
    is_exact: Vec<bool>,
    written_annotations: HashSet<(NodeId, &'a str)>,
    names: Names,
    defined: HashMap<NodeId, String>,
    pending: VecDeque<NodeId>,
}

impl<'a> Writer<'a> {
    pub(crate) fn new(schema: &'a Schema) -> Self {
        let mut uses = vec![0; schema.ids().len()];
        let mut has_children = vec![false; uses.len()];
        for id in schema.reachable() {
            for child in schema[id].shape().children() {
                (uses[child.index()], has_children[id.index()]) = (uses[child.index()] + 1, true);
            }
        }
        let (losses, names) = (Losses::new(schema), Names::new());
        Self {
            schema,
            losses,
            uses,
            has_children,
            depth: 0,
            is_exact: keywords::exact_nodes(schema),
            written_annotations: HashSet::new(),
            names,
            defined: HashMap::new(),
            pending: VecDeque::new(),
        }
    }

    pub(crate) fn document(mut self) -> Conversion {
        let root = self.schema.root();
        let mut document = Object::new();
        document.insert("$schema", "https://json-schema.org/draft/2020-12/schema");
        let keywords = self.in_place(root);
        let name = self.schema[root].name().filter(|name| !name.starts_with('$'));
        if let Some(name) = name.filter(|_| keywords.get("title").is_none()) {
            document.insert("title", name);
        }
        document.extend(keywords);
        let mut definitions = Object::new();
        while let Some(id) = self.pending.pop_front() {
            definitions.push((self.defined[&id].clone(), self.in_place(id).into()));
        }
        if !definitions.is_empty() {
            document.insert("$defs", definitions);
        }
        let conversion = self.losses.finish(format!("{:#}\n", Value::from(document)));
        conversion.with_lost_annotations(self.schema, |id, name, _| {
            self.written_annotations.contains(&(id, name))
        })
    }

    /// The schema for one use of a type. `hint` names a definition that has no name of its own.
    pub(crate) fn subschema(&mut self, id: NodeId, hint: &str) -> Object {
        let node = &self.schema[id];
        let is_large = node.shape().as_constants().is_some()
            || node.shape().as_text().is_some_and(|text| text.is_bounded())
            || node.doc().is_some()
            || node.annotations().len() > 0
            || self.has_children[id.index()];
        let stands_apart = is_large && (self.uses[id.index()] > 1 || self.depth == MAX_DEPTH);
        let target = if id == self.schema.root() {
            "#".to_owned()
        } else if node.name().is_some() || stands_apart {
            let name = self.defined.entry(id).or_insert_with(|| {
                self.pending.push_back(id);
                self.names.claim(&safe_in_uri(node.name().unwrap_or(hint)), MAX_NAME_BYTES)
            });
            format!("#/$defs/{name}")
        } else {
            return self.in_place(id);
        };
        Object::from_iter([("$ref".to_owned(), target.into())])
    }

    fn in_place(&mut self, id: NodeId) -> Object {
        self.depth += 1;
        let keywords = self.keywords(id);
        self.depth -= 1;
        let node = &self.schema[id];
        // The doc of a node with a title or a description is one of those.
        let doc = node
            .doc()
            .filter(|_| !node.annotations().any(|it| matches!(it.0, "title" | "description")));
        let kept = annotations::kept(node, id == self.schema.root(), &keywords);
        self.written_annotations.extend(kept.iter().map(|it| (id, it.0)));
        annotations::annotated(&kept, described(doc, keywords))
    }
}

fn safe_in_uri(name: &str) -> String {
    let is_safe = |it: char| it.is_ascii_alphanumeric() || matches!(it, '.' | '-' | '_');
    let name = name.trim_start_matches(|it| !is_safe(it)).replace(|it| !is_safe(it), "_");
    if name.is_empty() { "type".to_owned() } else { name }
}
