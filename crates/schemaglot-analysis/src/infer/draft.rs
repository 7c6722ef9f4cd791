//! From what has been seen to a schema. Each guess needs evidence, and else the wider type is taken.

use std::collections::{BTreeMap, BTreeSet};

use schemaglot_engine::Schema;
use schemaglot_engine::ir::{
    Builder, Constants, Field, Interval, List, NodeId, NumberForm, Record, Shape, TextForm,
};
use schemaglot_engine::value::{Kind, Kinds};

use super::forms::{Forms, Integers};
use super::seen::{Cluster, Objects, Seen, SeenStrings, USUAL_TAGS, Width};

/// Strings are an enumeration if there are at most this many, and each comes this often.
const MAX_ENUMERATED: usize = 12;
const MIN_REPEATS: u64 = 5;
const MIN_STRINGS: u64 = 30;
/// Objects are a map if they have this many keys, with values of one kind, and most have few of them.
const MIN_MAP_KEYS: usize = 20;
const MAX_MAP_DENSITY: f64 = 0.15;
/// Nobody has declared this many fields, so some keys are data.
const MAX_READABLE_FIELDS: usize = 5000;

struct Drafter<'a> {
    builder: Builder,
    forms: &'a Forms,
}

/// The clusters of one variant of a union, and its tags.
type Variant = (BTreeSet<String>, Vec<usize>);

pub(super) fn schema(mut root: Seen, forms: &Forms) -> Schema {
    if root.field_count() > MAX_READABLE_FIELDS {
        root.merge_sparse_keys();
    }
    let mut drafter = Drafter { builder: Builder::new(), forms };
    let root = drafter.node(root);
    drafter.builder.finish(root).expect("it has no cycle and no repeated key")
}

impl Drafter<'_> {
    fn node(&mut self, seen: Seen) -> NodeId {
        // A value that has only been null, or never been there, may yet be anything.
        if seen.is_too_deep || seen.kinds() == Kinds::NONE {
            return self.builder.add(Shape::ANY);
        }
        let mut shapes = Vec::from_iter(seen.has_boolean.then_some(Shape::BOOLEAN));
        shapes.extend(seen.numbers.map(|width| self.numbers(width)));
        shapes.extend((seen.strings.count > 0).then(|| self.strings(&seen.strings)));
        shapes.extend(seen.elements.map(|elements| List::new(self.node(*elements)).into()));
        shapes.extend(seen.objects.map(|objects| self.objects(*objects)));
        shapes.extend(seen.has_null.then_some(Shape::NULL));
        let mut all: Vec<NodeId> = shapes.into_iter().map(|it| self.builder.add(it)).collect();
        if all.len() == 1 { all.remove(0) } else { self.builder.add(Shape::AnyOf(all)) }
    }

    fn numbers(&self, width: Width) -> Shape {
        let literals = Interval::new(NumberForm::IntegerLiteral);
        match self.forms.integers {
            Integers::Whole if width <= Width::Integer => NumberForm::Whole.into(),
            Integers::Literal if width <= Width::Integer => literals.into(),
            Integers::Literal64 if width <= Width::Integer64 => {
                literals.with_literal_range(i64::MIN.into()..=i64::MAX.into()).into()
            }
            Integers::Whole32 if width == Width::Integer32 => {
                Interval::new(NumberForm::Whole).with_range(i32::MIN..=i32::MAX).into()
            }
            _ => NumberForm::Any.into(),
        }
    }

    fn strings(&self, seen: &SeenStrings) -> Shape {
        // One string alone may be a host or a version that has not changed yet. Where some string
        // is rare, there are likely to be others that have not come at all.
        let is_enumeration = |listed: &&BTreeMap<String, u64>| {
            (2..=MAX_ENUMERATED).contains(&listed.len())
                && seen.count >= MIN_STRINGS
                && listed.iter().all(|(text, &count)| is_word(text) && count >= MIN_REPEATS)
        };
        match (&self.forms.timestamps, seen.listed().filter(is_enumeration)) {
            (Some(timestamps), _) if !seen.has_other_than_timestamps => (*timestamps).into(),
            (_, Some(listed)) if self.forms.has_alternatives => {
                Constants::from_iter(listed.keys()).into()
            }
            _ => TextForm::Any.into(),
        }
    }

    fn objects(&mut self, mut objects: Objects) -> Shape {
        if let Some((key, variants)) =
            union(&objects.clusters).filter(|_| self.forms.has_alternatives)
        {
            let mut all = Vec::new();
            for (tags, indexes) in variants {
                let clusters =
                    indexes.into_iter().map(|it| std::mem::take(&mut objects.clusters[it]));
                let fields = self.fields(Cluster::merged(clusters));
                for tag in tags {
                    let only = self.builder.add(Constants::from_iter([tag]));
                    let with_tag = |it: &Field| match it.name() == key {
                        true => it.clone().with_node(only),
                        false => it.clone(),
                    };
                    all.push(self.builder.add(Record::new(fields.iter().map(with_tag))));
                }
            }
            return Shape::AnyOf(all);
        }
        let merged = Cluster::merged(std::mem::take(&mut objects.clusters));
        if objects.values.is_none() && !is_map(&merged) {
            return Record::new(self.fields(merged)).into();
        }
        objects.clusters.push(merged);
        let values = self.node(std::mem::take(objects.become_a_map()));
        Record::new([]).with_others(values).into()
    }

    fn fields(&mut self, cluster: Cluster) -> Vec<Field> {
        let mut fields = Vec::new();
        for field in cluster.fields {
            let node = self.node(field.seen);
            fields.push(
                Field::required(&field.key, node).with_required(field.count == cluster.count),
            );
        }
        fields
    }
}

/// Whether a string looks like a name that a program has, and not like data.
fn is_word(text: &str) -> bool {
    let is_hex_code = text.len() >= 6 && text.chars().all(|it| it.is_ascii_hexdigit());
    text.starts_with(char::is_alphabetic)
        && text.chars().all(|it| it.is_alphanumeric() || "-_.".contains(it))
        && !is_hex_code
}

fn is_map(cluster: &Cluster) -> bool {
    // Objects that have all been empty say nothing about their keys.
    let Some(first) = cluster.fields.first() else { return true };
    let members: u64 = cluster.fields.iter().map(|field| field.count).sum();
    let density = members as f64 / (cluster.count as f64 * cluster.fields.len() as f64);
    cluster.fields.len() >= MIN_MAP_KEYS
        && cluster.fields.iter().all(|field| field.seen.kinds() == first.seen.kinds())
        && (density <= MAX_MAP_DENSITY || cluster.count == 1)
}

/// The key that is a tag, and the variants, if the clusters are a tagged union.
fn union(clusters: &[Cluster]) -> Option<(String, Vec<Variant>)> {
    let own_keys = clusters.first()?.fields.iter().map(|field| field.key.as_str());
    USUAL_TAGS.into_iter().chain(own_keys).find_map(|key| {
        let variants = variants(clusters, key)?;
        // Where records repeat, a time or a user's name tells them apart too, but some of those are rare.
        let is_likely = |(tags, indexes): &Variant| {
            let objects: u64 = indexes.iter().map(|&index| clusters[index].count).sum();
            objects >= MIN_REPEATS * tags.len() as u64 && tags.iter().all(|tag| is_word(tag))
        };
        (USUAL_TAGS.contains(&key) || variants.iter().all(is_likely)).then_some(())?;
        let objects: u64 = clusters.iter().map(|cluster| cluster.count).sum();
        let tags: u64 = variants.iter().map(|(tags, _)| tags.len() as u64).sum();
        let needed =
            if USUAL_TAGS.contains(&key) { 2 * tags } else { MIN_STRINGS.max(MIN_REPEATS * tags) };
        // A variant must always have a key that another never has. Else they are one record.
        let keys: Vec<_> = variants.iter().map(|(_, indexes)| keys(clusters, indexes)).collect();
        let differ =
            keys.iter().any(|(always, _)| keys.iter().any(|(_, ever)| !always.is_subset(ever)));
        (differ && objects >= needed).then(|| (key.to_owned(), variants))
    })
}

/// The clusters in groups that share no string under `key`.
fn variants(clusters: &[Cluster], key: &str) -> Option<Vec<Variant>> {
    let mut variants: Vec<Variant> = Vec::new();
    for (index, cluster) in clusters.iter().enumerate() {
        let field = cluster.field(key).filter(|field| field.count == cluster.count)?;
        (field.seen.kinds() == Kind::String.into() && !field.seen.has_null).then_some(())?;
        let own: BTreeSet<String> = field.seen.strings.listed()?.keys().cloned().collect();
        let (mut tags, mut indexes) = (own.clone(), vec![index]);
        for (more_tags, more) in variants.extract_if(.., |(known, _)| !known.is_disjoint(&own)) {
            tags.extend(more_tags);
            indexes.extend(more);
        }
        indexes.sort_unstable();
        variants.push((tags, indexes));
    }
    variants.sort();
    Some(variants)
}

/// A key of an object, or that and a key of the object under it.
type Path<'a> = (&'a str, Option<&'a str>);

/// The keys that the objects of some clusters always have, and those that they ever have.
fn keys<'a>(
    clusters: &'a [Cluster],
    indexes: &[usize],
) -> (BTreeSet<Path<'a>>, BTreeSet<Path<'a>>) {
    let (mut always, mut ever) = (None::<BTreeSet<Path<'a>>>, BTreeSet::new());
    for cluster in indexes.iter().map(|&index| &clusters[index]) {
        let mut own = BTreeSet::new();
        for field in &cluster.fields {
            own.insert((field.key.as_str(), None));
            let inner = field.seen.objects.as_ref().map_or(&[][..], |objects| &objects.clusters);
            for key in inner.iter().flat_map(|it| &it.fields).map(|it| it.key.as_str()) {
                let is_always_there = inner.iter().all(|it| it.field(key).is_some());
                (if is_always_there { &mut own } else { &mut ever })
                    .insert((&field.key, Some(key)));
            }
        }
        ever.extend(&own);
        always = Some(always.map_or(own.clone(), |always| &always & &own));
    }
    (always.unwrap_or_default(), ever)
}
