//! Which nodes of two schemas have equal structure, so that no search need look at them.
//!
//! Nodes start in one class for each outline, which is a shape less its children. A class is split
//! until its nodes have children of the same classes. What stays together is equal, through
//! recursion too.

use std::collections::BTreeMap;
use std::sync::Arc;

use foldhash::HashMap;
use schemaglot_engine::Schema;
use schemaglot_engine::ir::{Budget, Claim, Field, NodeId, Shape, Tag};

/// The splitting may take this many steps for each edge. No class is known if that is too few.
const STEPS_PER_EDGE: usize = 64;

/// The class of each node of one schema, by its index.
pub(crate) type Classes = Vec<usize>;

pub(crate) fn classes(schemas: [&Schema; 2]) -> [Classes; 2] {
    let split = schemas[0].ids().len();
    let count = split + schemas[1].ids().len();
    let (mut target, mut children) = (Vec::from_iter(0..count), vec![Vec::new(); count]);
    let (mut class, mut outlines) = (vec![0; count], HashMap::default());
    for (schema, base) in schemas.into_iter().zip([0, split]) {
        for id in schema.ids() {
            if let Some(only) = schema[id].shape().as_reference() {
                target[base + id.index()] = target[base + only.index()];
            }
        }
        for id in schema.ids() {
            let (outline, parts) = outline(schema[id].shape());
            let next = outlines.len();
            class[base + id.index()] = *outlines.entry((outline, parts.len())).or_insert(next);
            children[base + id.index()] =
                parts.iter().map(|it| target[base + it.index()]).collect();
        }
    }
    let class = refine(class, outlines.len(), &children).unwrap_or_else(|| (0..count).collect());
    let of = |nodes: &[usize]| nodes.iter().map(|&node| class[node]).collect();
    [of(&target[..split]), of(&target[split..])]
}

/// All that a shape says apart from its children.
#[derive(PartialEq, Eq, Hash)]
enum Outline<'a> {
    Words(String),
    Constants(Vec<String>),
    Record(Vec<(&'a str, bool)>, String),
    Union(Vec<&'a str>),
    /// The address of a check, or of a shape that is equal to nothing else.
    Opaque(usize),
}

/// Members are sorted, since their order means nothing.
fn outline(shape: &Shape) -> (Outline<'_>, Vec<NodeId>) {
    let outline = match shape {
        Shape::Record(it) => {
            let mut fields: Vec<&Field> = it.fields().iter().collect();
            fields.sort_by_key(|field| field.name());
            let patterns = Vec::from_iter(it.key_rules().iter().map(|rule| &rule.0));
            let rules = (it.others().is_some(), it.key_prefix(), patterns, it.count());
            let names = fields.iter().map(|field| (field.name(), field.is_required())).collect();
            let others = shape.children().into_iter().skip(fields.len());
            return (
                Outline::Record(names, format!("{rules:?}")),
                fields.iter().map(|field| field.node()).chain(others).collect(),
            );
        }
        Shape::Union(union) => {
            let mut tags: Vec<&Tag> = union.tags().iter().collect();
            tags.sort_by_key(|it| it.name());
            let (names, children) = tags.iter().map(|it| (it.name(), it.node())).unzip();
            return (Outline::Union(names), children);
        }
        Shape::Constants(constants) => {
            let mut texts = Vec::from_iter(constants.values().iter().map(ToString::to_string));
            texts.sort_unstable();
            Outline::Constants(texts)
        }
        Shape::Kinds(_) | Shape::Interval(_) | Shape::Text(_) => {
            Outline::Words(format!("{shape:?}"))
        }
        Shape::List(it) => {
            let counts =
                Vec::from_iter(it.contains().iter().map(|it| (it.min_count(), it.max_count())));
            let rules =
                (it.first().len(), it.min_length(), it.max_length(), it.is_distinct(), counts);
            Outline::Words(format!("list {rules:?}"))
        }
        Shape::AnyOf(_) | Shape::Tagged(_) => Outline::Words("any of".to_owned()),
        Shape::Refined(refined) => match refined.refinement().description() {
            Some(description) => Outline::Words(format!("{description:?}")),
            None => Outline::Opaque(Arc::as_ptr(refined.refinement()).addr()),
        },
        Shape::AllOf(_) => Outline::Words("all of".to_owned()),
        Shape::ExactlyOne(_) => Outline::Words("exactly one".to_owned()),
        Shape::Not(_) => Outline::Words("not".to_owned()),
        Shape::Conditional(_) => Outline::Words("if".to_owned()),
        Shape::Leftovers(it) => {
            let claims = it.claims().iter().map(|(guard, claim)| match claim {
                Claim::Keys(keys) => {
                    format!("{} {:?}", guard.is_some(), Vec::from_iter(keys.iter()))
                }
                Claim::Fitting(_) => format!("{} fitting", guard.is_some()),
                other => format!("{} {other:?}", guard.is_some()),
            });
            Outline::Words(format!("leftovers {} {:?}", it.kind(), Vec::from_iter(claims)))
        }
        _ => Outline::Opaque(std::ptr::from_ref(shape).addr()),
    };
    (outline, shape.children())
}

fn refine(
    mut class: Vec<usize>,
    class_count: usize,
    children: &[Vec<usize>],
) -> Option<Vec<usize>> {
    let (mut parents, mut sizes) = (vec![Vec::new(); class.len()], vec![0; class_count]);
    // The nodes whose children have changed class. Wide ones wait, so that they are seen less often.
    let mut stale: BTreeMap<(usize, usize), Vec<usize>> = BTreeMap::new();
    let mut is_stale = vec![true; class.len()];
    for (node, parts) in children.iter().enumerate() {
        parts.iter().for_each(|&child| parents[child].push(node));
        sizes[class[node]] += 1;
        stale.entry((parts.len(), class[node])).or_default().push(node);
    }
    let budget =
        Budget::new(STEPS_PER_EDGE * children.iter().map(|it| it.len() + 1).sum::<usize>());
    while let Some(((width, old), nodes)) = stale.pop_first() {
        budget.take(nodes.len() * (width + 1))?;
        let mut groups: BTreeMap<Vec<usize>, Vec<usize>> = BTreeMap::new();
        for &node in &nodes {
            is_stale[node] = false;
            groups
                .entry(children[node].iter().map(|&it| class[it]).collect())
                .or_default()
                .push(node);
        }
        // The nodes that were not stale keep the class. If there are none, the largest group does.
        let mut groups: Vec<Vec<usize>> = groups.into_values().collect();
        if nodes.len() == sizes[old] {
            groups.sort_by_key(Vec::len);
            groups.pop();
        }
        for group in &groups {
            group.iter().for_each(|&node| class[node] = sizes.len());
            sizes[old] -= group.len();
            sizes.push(group.len());
        }
        for &parent in groups.iter().flatten().flat_map(|&node| &parents[node]) {
            budget.take(1)?;
            if !std::mem::replace(&mut is_stale[parent], true) {
                stale.entry((children[parent].len(), class[parent])).or_default().push(parent);
            }
        }
    }
    Some(class)
}
