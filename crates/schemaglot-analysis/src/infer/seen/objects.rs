//! The objects of one place. Those with other keys or another tag are kept apart, in clusters, since
//! they may turn out to be the variants of a union.

use std::hash::BuildHasher;

use foldhash::HashMap;
use foldhash::quality::FixedState;
use schemaglot_engine::value::Kind;
use schemaglot_engine::value::scan::Tokens;

use super::Seen;

/// The keys that usually hold a tag. Any other can, if its variants differ in their keys.
pub(crate) const USUAL_TAGS: [&str; 9] =
    ["type", "kind", "event", "event_type", "eventType", "op", "@type", "_type", "__typename"];
const MAX_CLUSTERS: usize = 64;
/// Objects with more different keys than these are maps.
const MAX_KEYS: usize = 1000;

#[derive(Clone, Default)]
pub(crate) struct Objects {
    pub(crate) clusters: Vec<Cluster>,
    /// Whether there were too many clusters, so that all are one now.
    is_merged: bool,
    /// The values of all the objects, once their keys have proved to be data.
    pub(crate) values: Option<Seen>,
}

#[derive(Clone, Default)]
pub(crate) struct Cluster {
    /// A hash of the keys and the tag. A collision only merges two clusters.
    signature: u64,
    pub(crate) count: u64,
    pub(crate) fields: Vec<SeenField>,
    by_key: HashMap<String, usize>,
}

#[derive(Clone, Default)]
pub(crate) struct SeenField {
    pub(crate) key: String,
    /// How many objects have it.
    pub(crate) count: u64,
    /// The number of the last of those, since an object may repeat a key.
    last_object: u64,
    pub(crate) seen: Seen,
}

/// Whether a key looks like a number, a date, a UUID, a hash, a path or an address.
fn is_data(key: &str) -> bool {
    let is_numeric = key.bytes().all(|it| it.is_ascii_digit() || b"-.:TZ".contains(&it));
    let is_hex = key.len() >= 16 && key.bytes().all(|it| it.is_ascii_hexdigit() || it == b'-');
    let has_digit = key.bytes().any(|it| it.is_ascii_digit());
    has_digit && (is_numeric || is_hex)
        || key.contains('/')
        || key.rfind('@').is_some_and(|at| at > 0)
}

/// The signature of the next object, and whether all its keys look like data.
fn survey(text: &str, start: usize) -> (u64, bool) {
    let (mut tokens, mut scratch) = (Tokens::new(text), String::new());
    let (mut signature, mut are_data) = (0_u64, None);
    tokens.at = start + 1;
    while tokens.has_part() {
        let key = tokens.key().content(&mut scratch);
        are_data = Some(are_data != Some(false) && is_data(key));
        let (is_tag, start) =
            (tokens.kind() == Kind::String && USUAL_TAGS.contains(&key), tokens.at);
        tokens.skip();
        let tag = if is_tag { tokens.since(start) } else { "" };
        signature = signature.wrapping_add(FixedState::default().hash_one((key, tag)));
    }
    (signature, are_data == Some(true))
}

impl Objects {
    /// Reads an object up to its closing brace.
    pub(crate) fn add(&mut self, tokens: &mut Tokens<'_>, depth: usize, fields_left: &mut usize) {
        let is_settled = self.is_merged || self.values.is_some();
        let (signature, is_map) =
            if is_settled { (0, false) } else { survey(tokens.text(), tokens.at) };
        if is_map {
            self.become_a_map();
        }
        tokens.at += 1;
        if self.values.is_none() {
            let cluster = self.cluster(signature, *fields_left);
            if cluster.add(tokens, depth, fields_left) {
                return;
            }
        }
        let values = self.become_a_map();
        while tokens.has_part() {
            tokens.key();
            values.add(tokens, depth, fields_left);
        }
    }

    fn cluster(&mut self, signature: u64, fields_left: usize) -> &mut Cluster {
        let known = self.clusters.iter().position(|it| self.is_merged || it.signature == signature);
        let index = known.unwrap_or_else(|| {
            self.clusters.push(Cluster { signature, ..Cluster::default() });
            if self.clusters.len() > MAX_CLUSTERS || fields_left == 0 {
                self.merge_clusters();
            }
            self.clusters.len() - 1
        });
        &mut self.clusters[index]
    }

    pub(super) fn merge_clusters(&mut self) {
        self.clusters = vec![Cluster::merged(std::mem::take(&mut self.clusters))];
        self.is_merged = true;
    }

    pub(crate) fn become_a_map(&mut self) -> &mut Seen {
        let values = self.values.get_or_insert_default();
        for field in self.clusters.drain(..).flat_map(|cluster| cluster.fields) {
            values.merge(field.seen);
        }
        values
    }

    pub(crate) fn merge(&mut self, other: Self) {
        for cluster in other.clusters {
            self.cluster(cluster.signature, usize::MAX).merge(cluster);
        }
        if let Some(values) = other.values {
            self.become_a_map().merge(values);
        } else if self.values.is_some() || self.clusters.iter().any(|it| it.fields.len() > MAX_KEYS)
        {
            self.become_a_map();
        } else if other.is_merged {
            self.merge_clusters();
        }
    }
}

impl Cluster {
    pub(crate) fn merged(all: impl IntoIterator<Item = Self>) -> Self {
        let mut merged = Self::default();
        all.into_iter().for_each(|cluster| merged.merge(cluster));
        merged
    }

    pub(crate) fn field(&self, key: &str) -> Option<&SeenField> {
        Some(&self.fields[*self.by_key.get(key)?])
    }

    fn index_of(&mut self, key: &str) -> usize {
        self.by_key.get(key).copied().unwrap_or_else(|| {
            self.by_key.insert(key.to_owned(), self.fields.len());
            self.fields.push(SeenField { key: key.to_owned(), ..SeenField::default() });
            self.fields.len() - 1
        })
    }

    /// Reads the members of an object, and tells whether it has come to their end with few enough keys.
    fn add(&mut self, tokens: &mut Tokens<'_>, depth: usize, fields_left: &mut usize) -> bool {
        let (mut scratch, mut next) = (String::new(), 0);
        self.count += 1;
        while self.fields.len() <= MAX_KEYS {
            if !tokens.has_part() {
                return true;
            }
            let (start, key) = (tokens.at, tokens.key().content(&mut scratch));
            if *fields_left == 0 && !self.by_key.contains_key(key) {
                tokens.at = start;
                break;
            }
            // Most objects have their keys in the order of those before.
            let is_next = self.fields.get(next).is_some_and(|field| field.key == key);
            let index = if is_next { next } else { self.index_of(key) };
            let field = &mut self.fields[index];
            *fields_left = fields_left.saturating_sub(usize::from(field.count == 0));
            field.count +=
                u64::from(std::mem::replace(&mut field.last_object, self.count) != self.count);
            field.seen.add(tokens, depth, fields_left);
            next = index + 1;
        }
        false
    }

    fn merge(&mut self, other: Self) {
        self.count += other.count;
        for field in other.fields {
            let index = self.index_of(&field.key);
            self.fields[index].count += field.count;
            self.fields[index].seen.merge(field.seen);
        }
    }
}
