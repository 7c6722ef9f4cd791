//! Finding the ids and the anchors in a document.

use percent_encoding::{NON_ALPHANUMERIC, utf8_percent_encode};
use schemaglot_ir::value::tree::{Json, Member};
use url::Url;

use super::{Place, RECURSIVE, Resource, Resources, address};
use crate::read::draft::{Flavor, Rules};
use crate::read::keywords::{Holds, Keyword, Keywords};
use crate::read::{Draft, fetch, openapi};

impl<'a> Resources<'a> {
    /// Such a file is no schema. Its schemas are indexed when they are reached, unless they have ids.
    /// It tells whether they may.
    pub(super) fn index_api(&mut self, resource: usize) -> bool {
        let Resource { root, source, .. } = &self.all[resource];
        let (root, text) = (*root, String::from_utf8_lossy(source.bytes()));
        let has_ids =
            ["$id", "$anchor", "$dynamicAnchor", "$schema"].iter().any(|word| text.contains(word));
        for member in openapi::members(root).iter().filter(|_| has_ids) {
            self.index(Place { json: &member.value, resource }, true);
        }
        has_ids
    }

    /// Since OpenAPI 3.2, `$self` gives a description its URI.
    pub(super) fn identify_api(&mut self, resource: usize) {
        let Resource { root, rules, ref uri, .. } = self.all[resource];
        if let Some(uri) = root.get("$self").and_then(|it| new_uri(uri, it.as_str()?)) {
            self.claim(uri, self.root(resource), rules);
        }
    }

    /// The place of a schema that is needed as a whole, which is then indexed and checked.
    pub(in crate::read) fn reach(&mut self, outer: Place<'a>, json: &'a Json) -> Place<'a> {
        if !self.is_known(json) {
            self.index(self.inside(outer, json), json.get("$schema").is_some());
        }
        self.targets.insert(address(json));
        self.inside(outer, json)
    }

    /// Finds the resources and anchors from `start` down, and checks all that it has seen. Ids
    /// count only where a schema is sure to stand. It tells whether any stands below `start`.
    pub(super) fn index(&mut self, start: Place<'a>, has_ids: bool) -> bool {
        let mut has_inner_ids = false;
        let mut pending = vec![start];
        // The start, and each schema below it that has other rules than its parent.
        let mut unchecked = vec![start];
        while let Some(mut place) = pending.pop() {
            let Some(members) = place.json.as_object() else { continue };
            if self.is_surveyed(place.json) || !self.known.insert(address(place.json)) {
                continue;
            }
            if has_ids && members.iter().any(may_identify) {
                has_inner_ids |= !std::ptr::eq(place.json, start.json);
                let outer = self.all[place.resource].rules;
                place = self.identify(place);
                if self.all[place.resource].rules != outer {
                    unchecked.retain(|it| !std::ptr::eq(it.json, place.json));
                    unchecked.push(place);
                }
            }
            // Backwards, so that they come off the stack in the order of the text.
            for member in members.iter().rev() {
                push_subschemas(member, place, self.all[place.resource].rules.draft, &mut pending);
            }
        }
        for place in unchecked {
            self.check_against_draft(place);
        }
        has_inner_ids
    }

    /// Notes the id and the anchors of a schema. With an id, its place is in a resource of its own.
    pub(super) fn identify(&mut self, mut place: Place<'a>) -> Place<'a> {
        let json = place.json;
        let rules = self.rules_at(place);
        let keywords = Keywords::of(json, rules);
        let id = keywords.text(Keyword::Id).or(keywords.text(Keyword::OldId)).unwrap_or_default();
        let (id, anchor_in_id) = id.split_once('#').unwrap_or((id, ""));
        if let Some(uri) = new_uri(&self.all[place.resource].uri, id) {
            place = self.claim(uri, place, rules);
        } else if rules != self.all[place.resource].rules {
            let Resource { source, uri, file, home, .. } = &self.all[place.resource];
            let home = *home;
            place.resource = self.push(json, source.clone(), rules, uri.clone(), file.clone());
            self.all[place.resource].home = home;
        }

        let resource = &mut self.all[place.resource];
        let dynamic = keywords.text(Keyword::DynamicAnchor);
        let anchor_in_id = (!anchor_in_id.is_empty()).then_some(anchor_in_id);
        for name in [anchor_in_id, keywords.text(Keyword::Anchor), dynamic].into_iter().flatten() {
            resource.anchors.entry(name).or_insert(json);
        }
        let is_recursive =
            keywords.get(Keyword::RecursiveAnchor).and_then(Json::as_bool) == Some(true);
        if let Some(name) = dynamic {
            resource.dynamic_anchors.push((name, json));
        } else if is_recursive && std::ptr::eq(json, resource.root) {
            resource.dynamic_anchors.push((RECURSIVE, json));
        }
        place
    }

    fn is_root(&self, place: Place<'a>) -> bool {
        std::ptr::eq(place.json, self.all[place.resource].root)
    }

    /// Since 2019-09, a subschema with an id may have a `$schema` of its own. Since OpenAPI 3.1, any may.
    fn rules_at(&mut self, place: Place<'a>) -> Rules {
        let outer = self.all[place.resource].rules;
        let id = place.json.get("$id").or(place.json.get("id")).and_then(Json::as_str);
        let has_id = id.is_some_and(|id| !id.starts_with('#'));
        let may_differ = has_id && outer.draft >= Draft::V2019 || outer.flavor == Flavor::OpenApi31;
        if may_differ && !self.is_root(place) {
            self.declared_rules(place).unwrap_or(outer)
        } else {
            outer
        }
    }

    /// Makes a schema the resource with this URI. The first to claim a URI keeps it.
    fn claim(&mut self, uri: Url, mut place: Place<'a>, rules: Rules) -> Place<'a> {
        let is_root = self.is_root(place);
        if !is_root {
            let Resource { source, file, .. } = &self.all[place.resource];
            place.resource =
                self.push(place.json, source.clone(), rules, uri.clone(), file.clone());
        }
        let first = *self.by_uri.entry(uri.to_string()).or_insert(place.resource);
        if first != place.resource
            && !is_root
            && self.all[first].root.to_value() != place.json.to_value()
        {
            self.all[first].is_contested = true;
        }
        self.all[place.resource].uri = uri;
        place
    }
}

fn may_identify(member: &Member) -> bool {
    matches!(
        &*member.key,
        "id" | "$id" | "$anchor" | "$dynamicAnchor" | "$recursiveAnchor" | "$schema"
    )
}

/// The URI that `id` gives a schema, if that is another than `base`.
fn new_uri(base: &Url, id: &str) -> Option<Url> {
    if id.is_empty() {
        return None;
    }
    // An id that is no URI still starts a resource, which fragments inside it are relative to.
    let opaque =
        |_| Url::parse(&format!("urn:malformed:{}", utf8_percent_encode(id, NON_ALPHANUMERIC)));
    let uri = fetch::join(base, id).or_else(opaque).ok()?;
    (uri != *base).then_some(uri)
}

/// Pushes the schemas that a member of the schema at `outer` holds, the last one first.
pub(in crate::read) fn push_subschemas<'a>(
    member: &'a Member,
    outer: Place<'a>,
    draft: Draft,
    pending: &mut Vec<Place<'a>>,
) {
    let keyword = Keyword::named(&member.key).filter(|keyword| keyword.drafts().contains(&draft));
    let inner = |json| Place { json, ..outer };
    match (keyword.map_or(Holds::No, Keyword::holds), member.value.as_array()) {
        (Holds::No, _) => {}
        (Holds::Directly, None) => pending.push(inner(&member.value)),
        (Holds::Directly, Some(all)) => pending.extend(all.iter().rev().map(inner)),
        (Holds::ByName, _) => {
            let all = member.value.as_object().unwrap_or_default();
            pending.extend(all.iter().rev().map(|named| inner(&named.value)));
        }
    }
}
