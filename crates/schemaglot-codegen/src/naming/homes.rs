//! The names of the nodes that have none of their own.
//!
//! Such a node is named after the place where it is written, such as `OrderLinesItem`. Other types may
//! reach it too, through an all-of or a reference, and must have no say in its name.

use std::collections::HashMap;
use std::path::Path;

use schemaglot::ir::{NodeId, Span};
use schemaglot::value::{Kind, Step};

use super::grant;
use super::words::{join, part};
use crate::facts::Survey;
use crate::naming::words::without_prefix;

const ORDINALS: [&str; 12] = [
    "First", "Second", "Third", "Fourth", "Fifth", "Sixth", "Seventh", "Eighth", "Ninth", "Tenth",
    "Eleventh", "Twelfth",
];
/// The keys of a JSON Schema that lead somewhere and name nothing.
const STRUCTURE: [&str; 7] =
    ["$defs", "definitions", "properties", "patternProperties", "allOf", "anyOf", "oneOf"];
/// A name that has grown this long gets no further parts.
const MAX_BYTES: usize = 256;

/// For the element at `index` of an array whose elements each have a type.
pub(crate) fn position_label(survey: &Survey, node: NodeId, index: usize) -> String {
    let ordinal = || ORDINALS.get(index).map_or(format!("Element{index}"), |&word| word.to_owned());
    survey.title_label(node).unwrap_or_else(ordinal)
}

/// A name from the place of a node in its file, for one that only a reference reaches.
pub(crate) fn place_label(span: &Span, is_first_file: bool) -> String {
    let file = Path::new(span.source().name()).file_name().unwrap_or_default().to_string_lossy();
    let stem = file.split('.').next().filter(|_| !is_first_file).map(part).unwrap_or_default();
    let pointer = span.pointer().unwrap_or_default();
    pointer.steps().into_iter().fold(stem, |name, step| match step {
        Step::Key(key) if !STRUCTURE.contains(&&**key) && !is_rule(key) => join(&name, &part(key)),
        _ => name,
    })
}

/// A node's place may be that of one of its keywords.
fn is_rule(key: &str) -> bool {
    matches!(key, "enum" | "const" | "$ref")
}

pub(crate) fn homes(survey: &Survey, reachable: &[NodeId]) -> HashMap<NodeId, String> {
    let mut named: Vec<(String, NodeId)> = reachable
        .iter()
        .filter_map(|&id| Some((part(without_prefix(survey.name(id)?)), id)))
        .collect();
    named.sort();
    let mut homes: HashMap<NodeId, String> =
        named.iter().map(|(name, id)| (*id, name.clone())).collect();
    named.iter().for_each(|&(_, id)| spread(survey, id, &mut homes));

    // What is left lies outside every definition. An outer node comes before those inside it.
    let first_file = survey.schema[survey.schema.root()].span().map(Span::source);
    let referred = reachable.iter().filter_map(|&id| reference_target(survey, id));
    let mut referred: Vec<(NodeId, &Span)> =
        referred.filter_map(|id| Some((id, survey.schema[id].span()?))).collect();
    referred.sort_by_key(|(_, span)| std::cmp::Reverse(span.bytes().len()));
    for (id, span) in referred {
        if homes.contains_key(&id) {
            continue;
        }
        let name = place_label(span, Some(span.source()) == first_file);
        if !name.is_empty() {
            homes.insert(id, name);
            spread(survey, id, &mut homes);
        }
    }
    homes
}

/// The node that a reference leads to. A choice of one alternative has that inside its own text.
fn reference_target(survey: &Survey, id: NodeId) -> Option<NodeId> {
    let target = survey.shape(id).as_reference()?;
    let (outer, inner) = (survey.schema[id].span()?, survey.schema[target].span()?);
    let is_inside =
        outer.source() == inner.source() && outer.bytes().contains(&inner.bytes().start);
    (!is_inside).then_some(target)
}

/// Names the nodes that are written inside `start`.
fn spread(survey: &Survey, start: NodeId, homes: &mut HashMap<NodeId, String>) {
    let mut pending = vec![start];
    while let Some(id) = pending.pop() {
        let home = homes[&id].clone();
        for (child, label) in children(survey, id) {
            homes.entry(child).or_insert_with(|| {
                pending.push(child);
                if home.len() < MAX_BYTES { join(&home, &label) } else { home.clone() }
            });
        }
    }
}

/// The nodes that are written directly inside one, each with what it adds to the name.
fn children(survey: &Survey, id: NodeId) -> Vec<(NodeId, String)> {
    let (shape, mut labelled) = (survey.shape(id), Vec::new());
    if reference_target(survey, id).is_some() {
        return labelled;
    } else if let Some(object) = shape.as_record() {
        let others = object.key_rules().iter().map(|rule| rule.1);
        labelled.extend(others.chain(object.others()).map(|it| (it, "Entry".to_owned())));
        labelled.extend(object.fields().iter().map(|field| (field.node(), part(field.name()))));
    } else if let Some(array) = shape.as_list() {
        labelled.extend(
            array.first().iter().enumerate().map(|(at, &it)| (it, position_label(survey, it, at))),
        );
        labelled.extend(array.rest().map(|rest| (rest, "Item".to_owned())));
    } else if let Some(union) = shape.as_union() {
        labelled
            .extend(union.tags().iter().map(|tag| (tag.node(), part(without_prefix(tag.name())))));
    } else if shape.as_choice().is_some() {
        for kind in [Kind::Object, Kind::Array] {
            let alternatives = survey.alive(id, kind);
            if alternatives.len() > 1 {
                let labels = grant(&survey.alternative_wishes(&alternatives, kind), &[]);
                labelled.extend(alternatives.into_iter().zip(labels));
            }
        }
    }
    labelled.extend(shape.children().into_iter().map(|child| (child, String::new())));
    labelled
}
