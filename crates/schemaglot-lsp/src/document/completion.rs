//! The keys and the values that can be typed at a cursor.

use foldhash::HashSet;
use schemaglot::ir::{Shape, Tag};
use schemaglot::value::text::Escaped;
use schemaglot::value::{Kind, Kinds};
use schemaglot::{Validator, Value};

use super::guide::{Guide, Rule, Standing, empty_array, empty_object};
use super::hover::plain_text;
use crate::sketch::{Cursor, Id, Role};
use crate::syntax::Syntax;
use crate::{Completion, CompletionKind, File};

pub(crate) fn completions(
    file: &File,
    validator: &Validator,
    offset: usize,
) -> Option<Vec<Completion>> {
    let marked = Cursor::marked(file.text(), file.syntax(), offset)?;
    let cursor = Cursor::new(&marked, file.syntax(), offset)?;
    let guide = |is_key| Guide::new(validator, &cursor.sketch, Some((cursor.node, is_key)));
    let mut all = cursor.object().map_or(Vec::new(), |object| keys(&guide(true), &cursor, object));
    if cursor.takes_values() {
        all.extend(values(&guide(false), &cursor));
    }
    Some(all)
}

fn keys(guide: &Guide<'_>, cursor: &Cursor<'_>, object: Id) -> Vec<Completion> {
    let (schema, nodes, rules) = (guide.schema, &cursor.sketch.nodes, guide.of_object(object));
    let others =
        nodes[object].children.iter().filter(|&&it| it != cursor.node).map(|&it| &nodes[it]);
    // A header may go back to a table, to name one inside it.
    let others = others
        .filter(|it| !matches!(cursor.role, Role::Header(_)) || it.container_kind().is_none());
    let mut taken = HashSet::from_iter(others.filter_map(|it| it.name()));

    let shapes = || rules.iter().map(|it| schema[it.id].shape());
    let tags =
        shapes().filter_map(Shape::as_union).filter(|_| taken.is_empty()).flat_map(|it| it.tags());
    let of_names = shapes().filter_map(|it| it.as_record()?.names());
    let of_names = guide.of_any_value(&Vec::from_iter(
        of_names.map(|id| Rule { id, standing: Standing::Possible }),
    ));
    let listed = of_names.iter().filter_map(|it| schema[it.id].shape().as_constants());
    let declared = guide.fields(&rules).map(|(field, _)| (field.name(), field.doc()));
    let candidates = declared
        .chain(tags.map(|it| (Tag::name(it), it.doc())))
        .chain(listed.flat_map(|it| it.strings().iter()).map(|name| (name, None)));
    let candidates = Vec::from_iter(candidates);

    let required = guide
        .fields(&rules)
        .filter(|(field, standing)| field.is_required() && *standing < Standing::Possible);
    let required = HashSet::from_iter(required.map(|it| it.0.name()));
    let sure = rules.iter().filter(|it| it.standing == Standing::Sure);
    let sure = Vec::from_iter(sure.filter_map(|it| schema[it.id].shape().as_record()));
    let mut all = Vec::new();
    for (name, doc) in candidates.into_iter().filter(|it| taken.insert(it.0)) {
        let types = guide.inside(&rules, &name.into());
        let wanted = if let Role::Header(kind) = cursor.role { kind.into() } else { Kinds::ALL };
        let is_barred = |it: &Rule| schema.kinds(it.id) & wanted == Kinds::NONE;
        if sure.iter().any(|it| it.has_no_place_for(name))
            || types.iter().any(|it| it.standing == Standing::Sure && is_barred(it))
            || !types.is_empty() && types.iter().all(is_barred)
        {
            continue;
        }
        let inner = guide.of_any_value(&types);
        let elements = || guide.inside(&inner, &0.into());
        let has_no_tables =
            || elements().iter().any(|it| !schema.kinds(it.id).contains(Kind::Object));
        if cursor.role == Role::Header(Kind::Array) && has_no_tables() {
            continue;
        }
        let own =
            Vec::from_iter(inner.iter().copied().filter(|it| it.standing < Standing::Possible));
        let is_deprecated = ["deprecated", "deprecationMessage"]
            .iter()
            .any(|it| guide.annotation(&own, it).is_some_and(|it| it.as_bool() != Some(false)));
        let note = if required.contains(name) { ", required" } else { "" };
        all.push(Completion {
            detail: guide.describe(&types).map(|it| format!("{}{note}", Escaped(&it))),
            doc: doc.or(guide.doc(&inner)).map(plain_text),
            is_deprecated,
            ..cursor.key(name, CompletionKind::Key, Some(&guide.placeholder(&types)))
        });
    }
    all.sort_by_key(|it| (!required.contains(&*it.label), it.is_deprecated));
    all
}

fn values(guide: &Guide<'_>, cursor: &Cursor<'_>) -> Vec<Completion> {
    let (schema, sketch) = (guide.schema, &cursor.sketch);
    let (types, outer) = guide.types_of(cursor.node);
    let rules = guide.of_any_value(&types);
    let mut candidates: Vec<(Value, Option<&str>)> = Vec::new();
    for rule in &rules {
        let node = &schema[rule.id];
        match node.shape() {
            Shape::Constants(all) => {
                let doc = node.doc().filter(|_| all.values().len() == 1);
                candidates.extend(all.values().iter().map(|it| (it.clone(), doc)));
            }
            Shape::Kinds(Kinds::BOOLEAN) => {
                candidates.extend([true, false].map(|it| (it.into(), None)))
            }
            Shape::Kinds(Kinds::NULL) => candidates.push((Value::Null, None)),
            _ => {}
        }
    }
    // A schema that names no type is lowered to a choice of every kind, none of which was meant.
    let is_untyped = |id| schema.kinds(id) == Kinds::ALL;
    let names_kind = |kind: Kind| {
        rules.iter().any(|it| {
            !is_untyped(it.id)
                && schema.kinds(it.id).contains(kind)
                && schema[it.id].span().is_some()
        })
    };
    candidates
        .retain(|(value, _)| names_kind(value.kind()) || types.iter().any(|it| !is_untyped(it.id)));
    for (name, value) in rules.iter().flat_map(|it| schema[it.id].annotations()) {
        let given = match (name, value) {
            ("examples", Value::Array(all)) => &all[..],
            ("default" | "example", _) => std::slice::from_ref(value),
            _ => &[],
        };
        candidates.extend(given.iter().map(|it| (it.clone(), None)));
    }
    candidates.retain(|(value, _)| guide.allows(&types, value));
    if sketch.syntax != Syntax::Yaml {
        let empty = [empty_object(), empty_array()].into_iter().filter(|it| names_kind(it.kind()));
        candidates.extend(empty.map(|it| (it, None)));
    }

    let is_distinct =
        outer.iter().any(|it| schema[it.id].shape().as_list().is_some_and(|it| it.is_distinct()));
    let siblings = sketch.nodes[cursor.node]
        .parent
        .filter(|_| is_distinct)
        .map_or(&[][..], |it| &sketch.nodes[it].children);
    let mut taken = HashSet::from_iter(
        siblings.iter().filter(|&&it| sketch.nodes[it].is_scalar()).map(|&it| sketch.scalar(it)),
    );
    let default = guide.annotation(&rules, "default");
    let offer = |(value, doc): (Value, Option<&str>)| {
        let detail = (default == Some(&value)).then(|| "the default".to_owned());
        Some(Completion {
            detail,
            doc: doc.map(plain_text),
            ..cursor.value(&value, CompletionKind::Value)?
        })
    };
    candidates.into_iter().filter(|it| taken.insert(it.0.clone())).filter_map(offer).collect()
}
