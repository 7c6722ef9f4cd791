//! What recursion needs: a `Box` where a type would contain itself, and a newtype where an alias
//! would name itself.

use super::model::{Body, Item, ItemId, Type};

/// Calls `visit` with each mention of an item. With `is_by_value`, lists and maps hide theirs.
fn each_mention(body: &mut Body, is_by_value: bool, visit: &mut impl FnMut(&mut Type, ItemId)) {
    fn within(of: &mut Type, is_by_value: bool, visit: &mut impl FnMut(&mut Type, ItemId)) {
        match of {
            &mut Type::Item(id) => visit(of, id),
            Type::Nullable(inner) => within(inner, is_by_value, visit),
            Type::List(inner) | Type::Map(inner) if !is_by_value => {
                within(inner, is_by_value, visit)
            }
            Type::Tuple(all) => all.iter_mut().for_each(|it| within(it, is_by_value, visit)),
            _ => {}
        }
    }
    body.types_mut()
        .into_iter()
        .filter(|it| !(is_by_value && it.1))
        .for_each(|it| within(it.0, is_by_value, visit));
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

pub(super) fn break_cycles(items: &mut [Item]) {
    for (_, alias) in back_edges(&edges(items, false)) {
        if let Body::Alias(inner) = &items[alias].body {
            items[alias].body = Body::Newtype(inner.clone());
        }
    }
    for (owner, target) in back_edges(&edges(items, true)) {
        each_mention(&mut items[owner].body, true, &mut |mention, id| {
            if id == target {
                *mention = Type::Boxed(id);
            }
        });
    }
}
