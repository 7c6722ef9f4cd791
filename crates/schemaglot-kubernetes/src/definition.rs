//! Finding the kinds of manifest that a file defines, without reading their schemas.

use std::sync::Arc;

use crate::ir::{Source, Span};
use crate::value::text::quote;
use crate::value::tree::{Json, Member};
use crate::{Limits, SchemaError};

const CUSTOM: &str = "CustomResourceDefinition";
const BUILT_IN: &str = "x-kubernetes-group-version-kind";

/// One version of one kind of manifest.
#[derive(Clone)]
pub(crate) struct Definition {
    pub(crate) group: String,
    pub(crate) version: String,
    pub(crate) api_version: String,
    pub(crate) kind: String,
    pub(crate) is_served: bool,
    pub(crate) source: Source,
    pub(crate) top: Arc<Json>,
    pub(crate) place: Place,
}

#[derive(Clone, Copy)]
pub(crate) enum Place {
    /// The indices of a document in the file, and of a version in that.
    Custom(usize, usize),
    /// The index among the named schemas of an OpenAPI file.
    BuiltIn(usize),
}

pub(crate) fn text<'a>(json: &'a Json, key: &str) -> &'a str {
    json.get(key).and_then(Json::as_str).unwrap_or_default()
}

pub(crate) fn elements<'a>(json: &'a Json, key: &str) -> &'a [Json] {
    json.get(key).and_then(Json::as_array).unwrap_or_default()
}

/// Whether a text is worth parsing in search of definitions.
pub(crate) fn may_be_in(text: &[u8]) -> bool {
    [CUSTOM, BUILT_IN].iter().any(|word| memchr::memmem::find(text, word.as_bytes()).is_some())
}

pub(crate) fn parse(source: &Source, limits: &Limits) -> Result<Arc<Json>, SchemaError> {
    Ok(schemaglot_documents::schema::parse_as_yaml_1_1(source, limits)?.json)
}

/// A file may be several documents, or a `List`.
fn documents(top: &Json) -> &[Json] {
    top.get("items").unwrap_or(top).as_array().unwrap_or(std::slice::from_ref(top))
}

pub(crate) fn named_schemas(top: &Json) -> &[Member] {
    let all = match top.get("swagger") {
        Some(_) => top.get("definitions"),
        None => top.get("openapi").and_then(|_| top.get("components")?.get("schemas")),
    };
    all.and_then(Json::as_object).unwrap_or_default()
}

pub(crate) fn has_custom(top: &Json) -> bool {
    documents(top).iter().any(|it| text(it, "kind") == CUSTOM)
}

pub(crate) fn has_built_in(top: &Json) -> bool {
    named_schemas(top).iter().any(|it| it.value.get(BUILT_IN).is_some())
}

/// Before Kubernetes 1.16, one `version` and one `validation` could stand in the `spec`.
fn versions(spec: &Json) -> &[Json] {
    spec.get("versions").and_then(Json::as_array).unwrap_or(std::slice::from_ref(spec))
}

/// A patch of a definition lacks its group or its kind, and is left out.
pub(crate) fn all_in(source: &Source, limits: &Limits) -> Result<Vec<Definition>, SchemaError> {
    let (top, mut found) = (parse(source, limits)?, Vec::new());
    let mut add = |[group, version, kind]: [&str; 3], is_served, place| {
        if version.is_empty() || kind.is_empty() {
            return;
        }
        found.push(Definition {
            group: group.to_owned(),
            version: version.to_owned(),
            api_version: if group.is_empty() {
                version.into()
            } else {
                format!("{group}/{version}")
            },
            kind: kind.to_owned(),
            is_served,
            source: source.clone(),
            top: Arc::clone(&top),
            place,
        });
    };
    for (index, document) in documents(&top).iter().enumerate() {
        let spec = document.get("spec").filter(|_| text(document, "kind") == CUSTOM);
        let Some(spec) = spec.filter(|it| !text(it, "group").is_empty()) else { continue };
        let kind = spec.get("names").map_or("", |names| text(names, "kind"));
        for (number, version) in versions(spec).iter().enumerate() {
            let name = text(version, if std::ptr::eq(version, spec) { "version" } else { "name" });
            let is_served = version.get("served").and_then(Json::as_bool) != Some(false);
            add([text(spec, "group"), name, kind], is_served, Place::Custom(index, number));
        }
    }
    for (index, schema) in named_schemas(&top).iter().enumerate() {
        for header in elements(&schema.value, BUILT_IN) {
            let names = ["group", "version", "kind"].map(|key| text(header, key));
            add(names, true, Place::BuiltIn(index));
        }
    }
    Ok(found)
}

impl Definition {
    pub(crate) fn is_built_in(&self) -> bool {
        matches!(self.place, Place::BuiltIn(_))
    }

    pub(crate) fn header(&self) -> (&str, &str) {
        (&self.api_version, &self.kind)
    }

    /// The `spec` of a custom resource definition, and this version in it.
    fn parts(&self) -> Option<(&Json, &Json)> {
        let Place::Custom(document, version) = self.place else { return None };
        let spec = documents(&self.top)[document].get("spec")?;
        Some((spec, &versions(spec)[version]))
    }

    pub(crate) fn schema(&self) -> Option<&Json> {
        let (spec, version) = self.parts()?;
        version.get("schema").or(spec.get("validation"))?.get("openAPIV3Schema")
    }

    /// Whether the status is written through an address of its own. A create then ignores it.
    pub(crate) fn has_separate_status(&self) -> bool {
        let status = |it: &Json| it.get("subresources").and_then(|it| it.get("status")).is_some();
        self.parts().is_some_and(|(spec, version)| status(version) || status(spec))
    }

    /// The schemas of the counts that its `scale` subresource reads.
    pub(crate) fn replicas(&self) -> impl Iterator<Item = &Json> {
        ["specReplicasPath", "statusReplicasPath"].into_iter().filter_map(|key| {
            let (spec, version) = self.parts()?;
            let scale = version.get("subresources").or(spec.get("subresources"))?.get("scale")?;
            let mut steps = scale.get(key)?.as_str()?.split('.').skip(1);
            steps.try_fold(self.schema()?, |json, step| json.get("properties")?.get(step))
        })
    }

    pub(crate) fn is_namespaced(&self) -> bool {
        self.parts().is_some_and(|(spec, _)| text(spec, "scope") != "Cluster")
    }

    /// Where the file names this version.
    pub(crate) fn span(&self) -> Span {
        self.source.span(match (self.place, self.parts()) {
            (Place::BuiltIn(index), _) => named_schemas(&self.top)[index].span.clone(),
            (_, parts) => parts.map_or(0..0, |(_, it)| it.get("name").unwrap_or(it).span.clone()),
        })
    }

    /// The changes after which clients no longer find the stored objects where they looked.
    pub(crate) fn out_of_reach_in(&self, new: &Self) -> Vec<(String, Span)> {
        let Some(((before, _), (after, _))) = self.parts().zip(new.parts()) else {
            return Vec::new();
        };
        let (kind, mut changes) = (quote(&self.kind), Vec::new());
        let place = |key| new.source.span(after.get(key).unwrap_or(after).span.clone());
        if self.is_namespaced() != new.is_namespaced() {
            let scope = quote(text(after, "scope"));
            changes.push((format!("the scope of {kind} becomes {scope}"), place("scope")));
        }
        let (names_before, names_after) = (self.names(before), new.names(after));
        for (role, name) in names_before.iter().filter(|it| !names_after.contains(it)) {
            changes.push((format!("{kind} loses the {role} {}", quote(name)), place("names")));
        }
        changes
    }

    fn names(&self, spec: &Json) -> Vec<(&'static str, String)> {
        let Some(names) = spec.get("names") else { return Vec::new() };
        let or =
            |key, default| names.get(key).and_then(Json::as_str).map_or(default, str::to_owned);
        let mut all = vec![
            ("plural", text(names, "plural").to_owned()),
            ("singular", or("singular", self.kind.to_lowercase())),
            ("list kind", or("listKind", format!("{}List", self.kind))),
        ];
        let short = elements(names, "shortNames").iter().filter_map(Json::as_str);
        all.extend(short.map(|name| ("short name", name.to_owned())));
        all
    }
}
