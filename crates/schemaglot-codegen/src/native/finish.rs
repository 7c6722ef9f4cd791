//! From planned items to a module: names, the user's changes, and what recursion needs.

use std::collections::{HashMap, HashSet};

use proc_macro2::{Ident, Span};
use schemaglot::value::text::did_you_mean;
use schemaglot::{Diagnostic, SchemaError};

use super::Options;
use super::naming::{Wish, grant};
use crate::GenerateError;
use crate::plan::model::{Body, Item, ItemId, Module, Service, Type};
use crate::plan::recursion;

/// The names that a module uses for something else.
pub(crate) const RESERVED: [&str; 24] = [
    "BTreeMap",
    "Base64",
    "Box",
    "Default",
    "Deserialize",
    "Err",
    "From",
    "Into",
    "Itself",
    "MaybeArray",
    "MaybeNumber",
    "MaybeObject",
    "MaybeString",
    "None",
    "Number",
    "Ok",
    "Option",
    "Result",
    "Serialize",
    "Some",
    "String",
    "Timestamp",
    "Value",
    "Vec",
];
const RESERVED_BY_A_SERVICE: [&str; 7] =
    ["C", "Call", "HandlerError", "S", "Send", "Service", "Sync"];

/// An item that stands for whole documents.
pub(crate) struct Document {
    pub(crate) item: ItemId,
    /// The root has none.
    pub(crate) entry: Option<String>,
}

pub(crate) struct NativeModule {
    pub(crate) module: Module,
    /// The items that are written. Each comes before the nameless ones that it needs.
    pub(crate) order: Vec<ItemId>,
    /// The items that get `from_json` and `to_json`.
    pub(crate) documents: Vec<Document>,
}

pub(super) fn module(
    mut items: Vec<Item>,
    mut wishes: Vec<Wish>,
    mut documents: Vec<Document>,
    mut service: Option<Service>,
    options: &Options,
    root_has_own_name: bool,
) -> Result<NativeModule, SchemaError> {
    if let Some(root) = documents.first_mut().filter(|document| document.entry.is_none()) {
        root.item = absorb_root(&mut items, &mut wishes, root.item, root_has_own_name);
    }
    let reserved =
        [&RESERVED[..], if service.is_some() { &RESERVED_BY_A_SERVICE } else { &[] }].concat();
    let mut names = grant(&wishes, &reserved);
    apply_options(&mut items, &mut names, options, &reserved)?;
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
    recursion::box_large_parts(&mut items);
    let order = written_order(&mut items, &starts);

    let mut seen = HashSet::new();
    documents.retain(|it| !matches!(items[it.item].body, Body::Alias(_)) && seen.insert(it.item));
    Ok(NativeModule { module: Module { items, service }, order, documents })
}

/// A root that only refers to a definition is that definition, unless it has a name of its own.
fn absorb_root(
    items: &mut [Item],
    wishes: &mut [Wish],
    root: ItemId,
    has_own_name: bool,
) -> ItemId {
    wishes[root].rank = 0;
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
    reserved: &[&str],
) -> Result<(), SchemaError> {
    let generated = names.to_vec();
    let by_name: HashMap<&str, ItemId> = generated.iter().map(String::as_str).zip(0..).collect();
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
        if reserved.contains(&new.as_str()) || names.iter().filter(|&name| name == new).count() > 1
        {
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
