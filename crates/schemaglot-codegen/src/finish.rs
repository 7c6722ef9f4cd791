//! From planned items to a module: names, the user's changes, and what recursion needs.

use std::collections::{HashMap, HashSet};

use proc_macro2::{Ident, Span};
use schemaglot::value::text::did_you_mean;
use schemaglot::{Diagnostic, SchemaError};

use crate::model::{Body, Document, Item, ItemId, Module, Service, Type};
use crate::naming::{RESERVED, Wish, grant};
use crate::options::Options;
use crate::{GenerateError, recursion, results};

/// The trait of an API, which stands beside the types of its protocol.
const SERVICE: &str = "Service";

pub(crate) fn module(
    mut items: Vec<Item>,
    mut wishes: Vec<Wish>,
    mut documents: Vec<Document>,
    mut service: Option<Service>,
    options: &Options,
    root_has_own_name: bool,
) -> Result<Module, SchemaError> {
    if let Some(root) = documents.first_mut().filter(|document| document.entry.is_none()) {
        root.item = absorb_root(&mut items, &mut wishes, root.item, root_has_own_name);
    }
    let mut names = names(&items, &wishes);
    apply_options(&mut items, &mut names, options)?;
    for (item, name) in items.iter_mut().zip(&names) {
        item.name = Ident::new(name, Span::call_site());
    }

    let mut starts: Vec<ItemId> = documents.iter().map(|document| document.item).collect();
    for of in service.iter_mut().flat_map(Service::types_mut) {
        recursion::each_item(of, &mut |_, id| starts.push(id));
    }
    recursion::break_alias_cycles(&mut items);
    recursion::break_cycles_by_name(&mut items);
    if let Some(root) = documents.first_mut().filter(|document| document.entry.is_none()) {
        root.item = give_the_root_a_type(&mut items, root.item);
    }
    service.iter_mut().for_each(|it| results::make_room(&mut items, it));
    recursion::box_large_parts(&mut items);
    starts.extend(service.iter_mut().flat_map(|it| results::split(&mut items, it)));
    let order = written_order(&mut items, &starts);

    let mut seen = HashSet::new();
    documents.retain(|it| !matches!(items[it.item].body, Body::Alias(_)) && seen.insert(it.item));
    Ok(Module { items, order, documents, service })
}

/// The protocol of an API has a module of its own, so its names take none from the declared types.
fn names(items: &[Item], wishes: &[Wish]) -> Vec<String> {
    let mut names = vec![String::new(); items.len()];
    for is_of_protocol in [false, true] {
        let ids = (0..items.len()).filter(|&id| items[id].is_of_protocol == is_of_protocol);
        let reserved =
            Vec::from_iter(RESERVED.into_iter().chain(is_of_protocol.then_some(SERVICE)));
        let granted = grant(&Vec::from_iter(ids.clone().map(|id| wishes[id].clone())), &reserved);
        ids.zip(granted).for_each(|(id, name)| names[id] = name);
    }
    names
}

/// A root that only refers to a definition is that definition, unless it has a name of its own.
fn absorb_root(
    items: &mut [Item],
    wishes: &mut [Wish],
    root: ItemId,
    has_own_name: bool,
) -> ItemId {
    // A definition that is called `Root` keeps that name.
    wishes[root].rank = if has_own_name { 0 } else { wishes[root].rank + (1 << 19) };
    let Body::Alias(Type::Item(definition)) = items[root].body else { return root };
    if definition == root || has_own_name && wishes[root].names[0] != wishes[definition].names[0] {
        return root;
    }
    (wishes[root].rank, wishes[definition].rank) = (usize::MAX, 0);
    for item in items {
        recursion::each_mention(&mut item.body, false, &mut |mention, id| {
            if id == root {
                *mention = Type::Item(definition);
            }
        });
    }
    definition
}

/// Methods need a struct or an enum of this module, so a root that is only a list is wrapped in one.
fn give_the_root_a_type(items: &mut [Item], root: ItemId) -> ItemId {
    let mut target = root;
    while let Body::Alias(Type::Item(next)) = items[target].body {
        target = next;
    }
    match (&items[target].body, &items[root].body) {
        (Body::Alias(_), Body::Alias(inner)) => {
            items[root].body = Body::Newtype(inner.clone());
            root
        }
        _ => target,
    }
}

fn apply_options(
    items: &mut [Item],
    names: &mut [String],
    options: &Options,
) -> Result<(), SchemaError> {
    let generated = names.to_vec();
    // As in the module, a declared type hides one of the protocol.
    let mut by_name: Vec<(&str, ItemId)> = generated.iter().map(String::as_str).zip(0..).collect();
    by_name.sort_by_key(|&(_, id)| !items[id].is_of_protocol);
    let by_name: HashMap<&str, ItemId> = by_name.into_iter().collect();
    let find = |name: &str| {
        by_name.get(name).copied().ok_or_else(|| {
            let help = did_you_mean(name, generated.iter().map(String::as_str));
            SchemaError::from(
                Diagnostic::error(GenerateError::UnknownType(name.into())).with_help(help),
            )
        })
    };
    for (name, path) in &options.replacements {
        items[find(name)?].body = Body::Alias(Type::Path(path.clone()));
    }
    for (old, new) in &options.renames {
        names[find(old)?].clone_from(new);
    }
    for new in options.renames.values() {
        let has_service = items.iter().any(|item| item.is_of_protocol) && new == SERVICE;
        if has_service || names.iter().filter(|&name| name == new).count() > 1 {
            let problem = format!("the module has another use for the name `{new}`");
            return Err(Diagnostic::error(GenerateError::InvalidSetting(problem)).into());
        }
    }
    Ok(())
}

/// The items that `starts` reach.
fn written_order(items: &mut [Item], starts: &[ItemId]) -> Vec<ItemId> {
    let (mut order, mut seen) = (Vec::new(), HashSet::new());
    let is_start: HashSet<ItemId> = starts.iter().copied().collect();
    let mut pending: Vec<ItemId> = starts.iter().rev().copied().collect();
    while let Some(id) = pending.pop() {
        if seen.insert(id) {
            order.push(id);
            let mut parts = Vec::new();
            recursion::each_mention(&mut items[id].body, false, &mut |_, part| parts.push(part));
            pending.extend(parts.into_iter().rev().filter(|part| !is_start.contains(part)));
        }
    }
    order
}
