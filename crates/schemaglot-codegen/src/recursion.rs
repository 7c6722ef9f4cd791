//! What recursion needs: a `Box` where a type would contain itself, and a newtype where an alias
//! would name itself. A type that would be too large for the stack gets boxes too.

use schemaglot::value::with_stack;

use crate::model::{Body, Item, ItemId, Type};

/// A type with more fields than this, counting those of its parts, would take about 16 KB.
const MAX_FIELDS: usize = 512;
/// A part with no more fields than this is not worth a box.
const FEW_FIELDS: usize = 8;

/// Calls `visit` with each mention of an item. With `is_by_value`, lists, maps and boxes hide theirs.
pub(crate) fn each_mention(
    body: &mut Body,
    is_by_value: bool,
    visit: &mut impl FnMut(&mut Type, ItemId),
) {
    for (of, is_in_map) in body.types_mut() {
        if !(is_by_value && is_in_map) {
            within(of, is_by_value, visit);
        }
    }
}

pub(crate) fn each_item(of: &mut Type, visit: &mut impl FnMut(&mut Type, ItemId)) {
    within(of, false, visit);
}

fn within(of: &mut Type, is_by_value: bool, visit: &mut impl FnMut(&mut Type, ItemId)) {
    match of {
        &mut Type::Item(id) => visit(of, id),
        &mut Type::Boxed(id) if !is_by_value => visit(of, id),
        Type::Nullable(inner) | Type::Maybe(_, inner) => within(inner, is_by_value, visit),
        Type::List(inner) | Type::Map(inner) if !is_by_value => within(inner, is_by_value, visit),
        Type::Tuple(all) => all.iter_mut().for_each(|it| within(it, is_by_value, visit)),
        _ => {}
    }
}

/// Edges that leave no cycle once they are gone: those that lead back in a depth-first search.
fn back_edges(edges: &[Vec<ItemId>]) -> Vec<(ItemId, ItemId)> {
    let (mut is_open, mut is_seen, mut found) =
        (vec![false; edges.len()], vec![false; edges.len()], Vec::new());
    let mut path: Vec<(ItemId, usize)> = (0..edges.len()).rev().map(|it| (it, 0)).collect();
    while let Some((id, next)) = path.pop() {
        if next == 0 && std::mem::replace(&mut is_seen[id], true) {
            continue;
        }
        is_open[id] = next < edges[id].len();
        if let Some(&target) = edges[id].get(next) {
            found.extend(is_open[target].then_some((id, target)));
            path.extend([(id, next + 1), (target, 0)]);
        }
    }
    found
}

fn edges(items: &mut [Item], is_by_value: bool) -> Vec<Vec<ItemId>> {
    let mentions = |item: &mut Item| {
        let mut all = Vec::new();
        if is_by_value || matches!(item.body, Body::Alias(_)) {
            each_mention(&mut item.body, is_by_value, &mut |_, id| all.push(id));
        }
        all
    };
    items.iter_mut().map(mentions).collect()
}

/// Makes a newtype of each alias that would name itself.
pub(crate) fn break_alias_cycles(items: &mut [Item]) {
    for (_, alias) in back_edges(&edges(items, false)) {
        if let Body::Alias(inner) = &items[alias].body {
            items[alias].body = Body::Newtype(inner.clone());
        }
    }
}

/// Boxes each mention in a cycle that does not lead on in the alphabet. That takes a few more boxes
/// than are needed, but they stay where they are when the schema is reordered or grows.
pub(crate) fn break_cycles_by_name(items: &mut [Item]) {
    let edges = edges(items, true);
    let cycles = cycles(&edges);
    for (owner, targets) in edges.iter().enumerate() {
        for &target in targets {
            if cycles[owner] == cycles[target] && items[target].name <= items[owner].name {
                box_mentions(&mut items[owner].body, target);
            }
        }
    }
}

fn box_mentions(body: &mut Body, target: ItemId) {
    each_mention(body, true, &mut |mention, id| {
        if id == target {
            *mention = Type::Boxed(id);
        }
    });
}

/// A number for each item, which those that reach each other share. This is Kosaraju's algorithm.
fn cycles(edges: &[Vec<ItemId>]) -> Vec<Option<ItemId>> {
    let (mut finished, mut is_seen) = (Vec::new(), vec![false; edges.len()]);
    let mut path: Vec<(ItemId, usize)> = (0..edges.len()).map(|id| (id, 0)).collect();
    while let Some((id, next)) = path.pop() {
        if next > 0 || !std::mem::replace(&mut is_seen[id], true) {
            match edges[id].get(next) {
                Some(&target) => path.extend([(id, next + 1), (target, 0)]),
                None => finished.push(id),
            }
        }
    }
    let mut owners = vec![Vec::new(); edges.len()];
    for (owner, targets) in edges.iter().enumerate() {
        targets.iter().for_each(|&target| owners[target].push(owner));
    }
    let mut cycles = vec![None; edges.len()];
    for start in finished.into_iter().rev() {
        let mut pending = vec![start];
        while let Some(id) = pending.pop() {
            if cycles[id].is_none() {
                cycles[id] = Some(start);
                pending.extend(&owners[id]);
            }
        }
    }
    cycles
}

/// Shared types multiply when they nest by value. There must be no cycles left.
pub(crate) fn box_large_parts(items: &mut [Item]) {
    let mut counts = vec![None; items.len()];
    (0..items.len()).for_each(|id| _ = count_fields(items, id, &mut counts));
}

/// How many fields an item has in place, once its large parts are boxed.
fn count_fields(items: &mut [Item], id: ItemId, counts: &mut [Option<usize>]) -> usize {
    if let Some(count) = counts[id] {
        return count;
    }
    let mut parts = Vec::new();
    each_mention(&mut items[id].body, true, &mut |_, part| parts.push(part));
    let inner: usize = parts.iter().map(|&it| with_stack(|| count_fields(items, it, counts))).sum();
    let body = &mut items[id].body;
    let mut count = body.types_mut().len() + inner;
    if count > MAX_FIELDS && !matches!(body, Body::Alias(_)) {
        each_mention(body, true, &mut |mention, part| {
            if let Some(fields) = counts[part].filter(|&it| it > FEW_FIELDS) {
                (*mention, count) = (Type::Boxed(part), count - fields);
            }
        });
    }
    *counts[id].insert(count)
}
