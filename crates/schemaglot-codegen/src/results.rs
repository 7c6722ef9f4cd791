//! What a client needs of an API's results: room for tags that a newer server adds, and each output
//! as a success or an error.

use std::collections::HashSet;

use proc_macro2::{Ident, Span};

use crate::model::{Body, Content, Item, ItemId, Object, Service, Type, Variant};
use crate::naming::{Wish, grant};
use crate::recursion;

pub(crate) const OK: &str = "Ok_";
/// The names of the variants that stand for no tag. The first is `UnknownTag::VARIANT`.
pub(crate) const UNKNOWN: &str = "?";
pub(crate) const SHARED: &str = "*";

fn unknown() -> Variant {
    Variant {
        name: UNKNOWN.to_owned(),
        doc: Some("A tag that a newer server has added.".to_owned()),
        content: Content::One(Type::Given("UnknownTag")),
    }
}

/// Gives each union that a response can hold a variant for unknown tags.
pub(crate) fn make_room(items: &mut [Item], service: &mut Service) {
    let (mut pending, mut seen) = (Vec::new(), HashSet::new());
    let outputs = service.functions.iter_mut().map(|it| &mut it.output);
    for of in outputs.chain([&mut service.response_headers]) {
        recursion::each_item(of, &mut |_, id| pending.push(id));
    }
    while let Some(id) = pending.pop() {
        if !seen.insert(id) {
            continue;
        }
        recursion::each_mention(&mut items[id].body, false, &mut |_, part| pending.push(part));
        // A link to a function has that one tag for good.
        if let Body::Union(variants) = &mut items[id].body
            && !variants.iter().any(|it| it.name.starts_with("fn."))
        {
            variants.push(unknown());
        }
    }
}

/// Adds the items for each function's success and errors, and gives them. Their fields are
/// those of the outputs as they are now, so nothing may change those afterwards.
pub(crate) fn split(items: &mut Vec<Item>, service: &mut Service) -> Vec<ItemId> {
    let (first, mut shared, mut planned) = (items.len(), Vec::<Variant>::new(), Vec::new());
    for function in &mut service.functions {
        let Type::Item(output) = function.output else { continue };
        let Body::Union(variants) = &items[output].body else { continue };
        let (mut fields, mut own) = (Vec::new(), Vec::new());
        for variant in variants {
            match &variant.content {
                Content::Fields(all) if variant.name == OK => fields.clone_from(all),
                Content::Fields(_) if !service.shared_tags.contains(&variant.name) => {
                    own.push(variant.clone())
                }
                Content::Fields(_) if shared.iter().all(|it| it.name != variant.name) => {
                    shared.push(variant.clone());
                }
                _ => {}
            }
        }
        own.push(Variant {
            name: SHARED.to_owned(),
            doc: Some("An error that other functions have too.".to_owned()),
            content: Content::One(Type::Item(first)),
        });
        let (name, id) = (items[output].name.to_string(), first + 1 + planned.len());
        let (stem, key) = (name.strip_suffix("Output").unwrap_or(&name), &function.name);
        let success =
            Object { constants: Vec::new(), fields, others: None, starts_with_defaults: false };
        planned.push((
            format!("{stem}Ok"),
            format!("The success of `{key}`."),
            Body::Object(success),
        ));
        planned.push((format!("{stem}Error"), format!("The errors of `{key}`."), Body::Union(own)));
        function.halves = Some([id, id + 1]);
    }
    if planned.is_empty() {
        return Vec::new();
    }
    shared.push(unknown());
    let doc = "The errors that belong to no one function.".to_owned();
    planned.insert(0, ("SharedError".to_owned(), doc, Body::Union(shared)));
    service.shared_error = Some(first);

    let taken =
        Vec::from_iter(items.iter().filter(|it| it.is_of_protocol).map(|it| it.name.to_string()));
    let wish = |name: &String| Wish::for_text(name, vec![name.clone(), format!("{name}Type")]);
    let names = grant(
        &Vec::from_iter(planned.iter().map(|it| wish(&it.0))),
        &Vec::from_iter(taken.iter().map(String::as_str)),
    );
    items.extend(names.iter().zip(planned).map(|(name, (_, doc, body))| Item {
        name: Ident::new(name, Span::call_site()),
        doc: Some(doc),
        body,
        is_of_protocol: true,
    }));
    (first..items.len()).collect()
}
