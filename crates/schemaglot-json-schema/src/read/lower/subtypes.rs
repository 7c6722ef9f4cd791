//! The children that only their parent's `discriminator` names.
//!
//! They change no verdict, but they travel wherever the parent does. So `compare` must judge them in the
//! direction of each body that has the parent.

use foldhash::{HashMap, HashSet};
use schemaglot_ir::Part;
use schemaglot_ir::value::text::quote;
use schemaglot_ir::value::tree::Json;

use super::Lowerer;
use super::messages::members;
use super::scope::Scope;
use crate::read::openapi;
use crate::read::resources::{Place, address, push_subschemas};

#[derive(Clone, Copy)]
struct Child<'a> {
    tag: &'a str,
    name: Option<&'a str>,
    place: Place<'a>,
}

#[derive(Default)]
pub(super) struct Families<'a> {
    /// By the address of their parent.
    children: HashMap<usize, Vec<Child<'a>>>,
    /// The addresses of the children.
    heirs: HashSet<usize>,
}

fn is_lone_parent(schema: &Json) -> bool {
    schema.get("discriminator").is_some() && schema.get("oneOf").or(schema.get("anyOf")).is_none()
}

impl<'a> Lowerer<'a> {
    pub(super) fn find_families(&mut self, top: Place<'a>) {
        let named = openapi::members(top.json);
        let mut children = HashMap::<usize, Vec<Child<'a>>>::default();
        for parent in named.iter().map(|it| &it.value).filter(|it| is_lone_parent(it)) {
            let mapping = parent.get("discriminator").map_or(&[][..], |it| members(it, "mapping"));
            let mapped = mapping.iter().filter_map(|it| {
                let (place, name) = self.target_of_mapping(top, it.value.as_str()?).ok()?;
                Some(Child { tag: &it.key, name, place })
            });
            children.insert(address(parent), mapped.collect());
        }
        if children.is_empty() {
            return;
        }
        let mapped =
            HashSet::from_iter(children.values().flatten().map(|it| address(it.place.json)));
        for member in named.iter().filter(|it| !mapped.contains(&address(&it.value))) {
            let place = self.resources.inside(top, &member.value);
            for ancestor in self.parts(place, &["allOf"]).into_iter().skip(1) {
                if let Some(all) = children.get_mut(&address(ancestor.json)) {
                    all.push(Child { tag: &member.key, name: Some(&member.key), place });
                }
            }
        }
        let heirs = children.values().flatten().map(|it| address(it.place.json)).collect();
        self.families = Families { children, heirs };
    }

    /// A part like `body` for each child that may stand anywhere in a value of `schema`.
    pub(super) fn subtypes(&mut self, body: &Part, schema: Place<'a>, scope: Scope) -> Vec<Part> {
        if self.families.heirs.is_empty() {
            return Vec::new();
        }
        // Where a child extends its parent, the value is that child and none of its siblings.
        let (mut found, mut seen, mut pending) =
            (Vec::new(), HashSet::default(), vec![(schema, false)]);
        while let Some((place, is_extended)) = pending.pop() {
            let own = address(place.json);
            if !seen.insert((own, is_extended)) {
                continue;
            }
            let children = self.families.children.get(&own).filter(|_| !is_extended);
            for &child in children.into_iter().flatten() {
                found.push(child);
                pending.push((child.place, false));
            }
            pending.extend(self.referent(place).map(|it| (it, is_extended)));
            let extends = is_extended || self.families.heirs.contains(&own);
            let draft = self.resources.all[place.resource].rules.draft;
            for member in place.json.as_object().unwrap_or_default() {
                let mut inner = Vec::new();
                push_subschemas(member, place, draft, &mut inner);
                pending.extend(inner.into_iter().map(|it| (it, extends && member.key == "allOf")));
            }
        }
        let part = |Child { tag, name, place }| {
            let node = self.node(place, scope, name);
            Part {
                key: tag.to_owned(),
                label: format!("the subtype {} of {}", quote(name.unwrap_or(tag)), body.label),
                sent: node,
                taken: node,
                span: self.resources.span(place, place.json),
                ..body.clone()
            }
        };
        found.into_iter().map(part).collect()
    }
}
