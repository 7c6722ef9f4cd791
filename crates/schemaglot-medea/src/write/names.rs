//! Naming the schemata of the output. Medea nests nothing, so most nodes need a name.

use std::collections::HashMap;

use super::{identifier, is_nothing, is_wildcard, spellable};
use crate::Schema;
use crate::ir::{Names, NodeId, Shape};
use crate::syntax::{MAX_IDENTIFIER_BYTES, START, is_forbidden};
use crate::value::{Kind, Kinds};

/// How deep a type may be and still be named after what it is, like `string-list-or-null`.
const DESCRIBED_DEPTH: usize = 2;

/// What a schema of the output stands for.
#[derive(Clone, Copy)]
pub(super) enum Subject {
    Node(NodeId),
    /// One tag of a union, by its index.
    Tag(NodeId, usize),
}

pub(super) struct Namer<'a> {
    schema: &'a Schema,
    taken: Names,
    /// The names of the source, claimed first so that no made-up name displaces one.
    reserved: HashMap<NodeId, String>,
    given: HashMap<NodeId, String>,
    /// The names of simple types by their structure, so that equal ones share a schema.
    shared: HashMap<String, String>,
    /// Each schema to write, with the index of the first that uses it.
    queue: Vec<(Subject, String, Option<usize>)>,
    written: usize,
}

impl<'a> Namer<'a> {
    pub(super) fn new(schema: &'a Schema) -> Self {
        let mut taken = Names::new();
        let named = schema.reachable().into_iter().skip(1);
        let reserved =
            named.filter_map(|id| Some((id, claim(&mut taken, schema[id].name()?)))).collect();
        let given = HashMap::from([(schema.root(), START.to_owned())]);
        let queue = vec![(Subject::Node(schema.root()), START.to_owned(), None)];
        Self { schema, taken, reserved, given, shared: HashMap::new(), queue, written: 0 }
    }

    pub(super) fn next_unwritten(&mut self) -> Option<(Subject, String, Option<usize>)> {
        self.written += 1;
        self.queue.get(self.written - 1).cloned()
    }

    /// The identifier for a node. `hint` serves if nothing better does.
    pub(super) fn reference(&mut self, id: NodeId, hint: &str) -> String {
        if let Some(name) = self.given.get(&id) {
            return name.clone();
        }
        let name = if let Some(name) = self.reserved.get(&id) {
            name.clone()
        } else if let Some(primitive) = primitive(self.schema, id) {
            self.given.insert(id, primitive.to_owned());
            return primitive.to_owned();
        } else if let Some((structure, words)) = self.describe(id, DESCRIBED_DEPTH) {
            if let Some(name) = self.shared.get(&structure) {
                return name.clone();
            }
            let name = claim(&mut self.taken, &words);
            self.shared.insert(structure, name.clone());
            name
        } else {
            claim(&mut self.taken, hint)
        };
        self.given.insert(id, name.clone());
        self.enqueue(Subject::Node(id), name)
    }

    pub(super) fn tag(&mut self, union: NodeId, index: usize, tag: &str) -> String {
        let name = claim(&mut self.taken, tag);
        self.enqueue(Subject::Tag(union, index), name)
    }

    fn enqueue(&mut self, subject: Subject, name: String) -> String {
        self.queue.push((subject, name.clone(), Some(self.written - 1)));
        name
    }

    /// For a simple type, a text that only equal types have, and the words to name it by.
    fn describe(&self, id: NodeId, depth: usize) -> Option<(String, String)> {
        let word = |word: &str| Some((word.to_owned(), word.trim_start_matches('$').to_owned()));
        if let Some(name) = self.reserved.get(&id) {
            return Some((id.index().to_string(), name.clone()));
        }
        if let Some(primitive) = primitive(self.schema, id) {
            return word(primitive);
        }
        let part = |id: NodeId| self.describe(id, depth.checked_sub(1)?);
        let container = |id: NodeId, noun: &str| {
            part(id).map(|(structure, words)| {
                (format!("{noun}({structure})"), format!("{words}-{noun}"))
            })
        };
        let shape = self.schema[id].shape();
        if let Some(element) = free_list(shape) {
            container(element, "list")
        } else if let Some(record) = shape.as_record().filter(|it| it.fields().is_empty()) {
            record.others().map_or(word("empty-object"), |others| container(others, "map"))
        } else if let Some(&[first, second]) = shape.as_any_of() {
            let (first, second) = (part(first)?, part(second)?);
            Some((format!("({}|{})", first.0, second.0), format!("{}-or-{}", first.1, second.1)))
        } else if shape.children().is_empty() && shape.kind().is_none() && !is_nothing(shape) {
            word(if shape.is_any() { "any" } else { "non-null" })
        } else {
            None
        }
    }
}

/// The type of the elements of a list of any length.
fn free_list(shape: &Shape) -> Option<NodeId> {
    shape.as_list().filter(|list| list.allows_any_length())?.element()
}

/// The primitive type that says all that Medea can of a node, if one does.
pub(super) fn primitive(schema: &Schema, id: NodeId) -> Option<&'static str> {
    let shape = schema[id].shape();
    let of_child = |child| if is_wildcard(schema, child) { Kinds::ALL } else { Kinds::NONE };
    let is_primitive = match shape.kind()? {
        _ if is_nothing(shape) => false,
        Kind::Null | Kind::Boolean | Kind::Number => true,
        Kind::String => spellable(shape).is_none(),
        Kind::Array => shape.whole_kinds(of_child) != Kinds::NONE,
        // Medea cannot ask for a prefix, so a record that differs only by one is no less primitive.
        Kind::Object => shape.as_record().is_some_and(|record| {
            record.fields().is_empty() && record.others().is_some_and(|id| is_wildcard(schema, id))
        }),
    };
    schema.kinds(id).iter().next().filter(|_| is_primitive).map(identifier)
}

fn claim(taken: &mut Names, wanted: &str) -> String {
    let name = wanted.trim_start_matches(['$', '"']).replace(is_forbidden, "-");
    taken.claim(if name.is_empty() { "unnamed" } else { &name }, MAX_IDENTIFIER_BYTES)
}
