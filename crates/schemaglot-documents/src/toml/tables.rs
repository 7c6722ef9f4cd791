//! Which table a key belongs to, and whether it may be defined there.

use std::hash::{BuildHasher, RandomState};
use std::ops::Range;

use hashbrown::HashTable;
use schemaglot_value::{SyntaxError, Value};

use super::{Fault, invalid};
use crate::graph::{Form, Graph, NodeId};

/// The first keys of a table are searched one by one, so that a small table needs no index.
const MAX_SEARCHED_KEYS: usize = 8;

/// One part of a dotted key.
pub(super) struct Key {
    pub(super) name: Value,
    pub(super) span: Range<usize>,
}

/// A container that is being filled, and how many hold it.
#[derive(Clone, Copy)]
pub(super) struct Place {
    pub(super) node: NodeId,
    pub(super) depth: usize,
}

/// How a node came to be, which decides what may add to it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Origin {
    /// After an `=`. Nothing outside it adds to it.
    Value,
    /// A table on the way to a header's last key. It may yet get a header of its own.
    Path,
    Header,
    DottedKey,
    /// An array of tables.
    Headers,
}

pub(super) struct Tables {
    pub(super) graph: Graph,
    origins: Vec<Origin>,
    /// The later keys of large tables, each with its table.
    index: HashTable<(NodeId, NodeId)>,
    hasher: RandomState,
    max_depth: usize,
}

impl Tables {
    pub(super) fn new(max_depth: usize) -> Self {
        let (graph, index, hasher) = Default::default();
        Self { graph, origins: Vec::new(), index, hasher, max_depth }
    }

    /// A new container, which is inside `depth` others.
    pub(super) fn open(
        &mut self,
        form: Form,
        origin: Origin,
        depth: usize,
        span: Range<usize>,
    ) -> Result<Place, Fault> {
        if depth >= self.max_depth {
            return Err((SyntaxError::TooDeep(self.max_depth).into(), span));
        }
        let node = self.graph.add_container(form, &[], span);
        self.origins.resize(node.index(), Origin::Value);
        self.origins.push(origin);
        Ok(Place { node, depth: depth + 1 })
    }

    /// The value that a table has for a key.
    fn get(&self, table: Place, key: &Key) -> Option<(Place, Origin)> {
        let (graph, json) = (&self.graph, key.name.to_string());
        let is_it = |&key: &NodeId| graph.scalar_json(key) == json;
        let key = graph.keys(table.node).take(MAX_SEARCHED_KEYS).find(is_it).or_else(|| {
            let hash = self.hasher.hash_one((table.node, &*json));
            Some(self.index.find(hash, |(own, key)| *own == table.node && is_it(key))?.1)
        })?;
        let node = graph.next(key);
        let origin = self.origins.get(node.index()).copied().unwrap_or(Origin::Value);
        Some((Place { node, depth: table.depth + 1 }, origin))
    }

    pub(super) fn check_new(&self, table: Place, key: &Key) -> Result<(), Fault> {
        self.get(table, key).map_or(Ok(()), |_| Err(duplicate(key)))
    }

    pub(super) fn insert(&mut self, table: Place, key: &Key, value: NodeId) {
        let (graph, table) = (&mut self.graph, table.node);
        let key = graph.add_scalar(&key.name, key.span.clone());
        if graph.keys(table).nth(MAX_SEARCHED_KEYS - 1).is_some() {
            let hash = |&(table, key): &_| self.hasher.hash_one((table, graph.scalar_json(key)));
            self.index.insert_unique(hash(&(table, key)), (table, key), hash);
        }
        graph.append(table, key);
        graph.append(table, value);
    }

    fn add(
        &mut self,
        table: Place,
        key: &Key,
        origin: Origin,
        span: Range<usize>,
    ) -> Result<Place, Fault> {
        let form = if origin == Origin::Headers { Form::Array } else { Form::Object };
        let inner = self.open(form, origin, table.depth, span)?;
        self.insert(table, key, inner.node);
        Ok(inner)
    }

    /// The table that a part of a key leads to, if a dot follows it. `way` is `Path` or `DottedKey`.
    pub(super) fn enter(&mut self, table: Place, key: &Key, way: Origin) -> Result<Place, Fault> {
        let Some((inner, origin)) = self.get(table, key) else {
            return self.add(table, key, way, key.span.clone());
        };
        match (origin, way) {
            (Origin::Value, _) => Err(invalid(
                "this key has its value already, and nothing can be added to that",
                key.span.clone(),
            )),
            (Origin::Header | Origin::Headers, Origin::DottedKey) => Err(duplicate(key)),
            (Origin::Headers, _) => {
                let node = self.graph.last_part(inner.node).expect("each header adds a table");
                Ok(Place { node, depth: inner.depth + 1 })
            }
            (Origin::Path, _) => {
                self.origins[inner.node.index()] = way;
                Ok(inner)
            }
            (Origin::Header | Origin::DottedKey, _) => Ok(inner),
        }
    }

    /// The table that `[key]` starts.
    pub(super) fn header(
        &mut self,
        table: Place,
        key: &Key,
        span: Range<usize>,
    ) -> Result<Place, Fault> {
        match self.get(table, key) {
            None => self.add(table, key, Origin::Header, span),
            Some((inner, Origin::Path)) => {
                self.origins[inner.node.index()] = Origin::Header;
                self.graph.set_span(inner.node, span);
                Ok(inner)
            }
            Some(_) => Err(duplicate(key)),
        }
    }

    /// The table that `[[key]]` starts.
    pub(super) fn array_header(
        &mut self,
        table: Place,
        key: &Key,
        span: Range<usize>,
    ) -> Result<Place, Fault> {
        let array = match self.get(table, key) {
            None => self.add(table, key, Origin::Headers, span.clone())?,
            Some((array, Origin::Headers)) => array,
            Some(_) => return Err(duplicate(key)),
        };
        let element = self.open(Form::Object, Origin::Header, array.depth, span)?;
        self.graph.append(array.node, element.node);
        Ok(element)
    }
}

fn duplicate(key: &Key) -> Fault {
    invalid("duplicate key", key.span.clone())
}
