//! Kubernetes' `CustomResourceDefinition`: the kinds of manifest that a file defines.

use schemaglot_ir::value::text::is_near_miss;
use schemaglot_ir::value::tree::Json;

pub(super) const KIND: &str = "CustomResourceDefinition";

/// One version of one kind of manifest.
pub(in crate::read) struct Version<'a> {
    /// Its entry: `v1`, or `Queue/v1` in a file of several definitions.
    pub(in crate::read) name: String,
    pub(in crate::read) kind: ManifestKind,
    pub(in crate::read) api_version: String,
    pub(in crate::read) is_served: bool,
    /// Where the file has it.
    pub(in crate::read) entry: &'a Json,
    pub(in crate::read) schema: Option<&'a Json>,
}

#[derive(Clone)]
pub(in crate::read) struct ManifestKind {
    group: String,
    pub(in crate::read) name: String,
}

impl ManifestKind {
    /// Whether a manifest is of this kind, or has only a slip in its kind or its group.
    pub(in crate::read) fn may_be(&self, api_version: &str, kind: &str) -> bool {
        let group = api_version.split('/').next().unwrap_or_default();
        // `TCPRoute` and `TLSRoute` are two kinds, and they are further apart than a slip.
        let is_meant = |found: &str, own: &str| found == own || is_near_miss(found, own);
        let names_no_group = !api_version.contains('/') && kind == self.name;
        // A list may hide manifests of this kind, so it must not be passed over.
        names_no_group
            || kind == "List"
            || is_meant(group, &self.group) && is_meant(kind, &self.name)
    }
}

fn text<'a>(json: Option<&'a Json>, key: &str) -> &'a str {
    json.and_then(|json| json.get(key)?.as_str()).unwrap_or_default()
}

/// The definitions in a file. One of several documents is a list of them.
pub(super) fn definitions(top: &Json) -> impl Iterator<Item = &Json> {
    let documents = top.get("items").unwrap_or(top).as_array();
    let documents = documents.unwrap_or(std::slice::from_ref(top));
    documents.iter().filter(|&document| text(Some(document), "kind") == KIND)
}

pub(in crate::read) fn versions(top: &Json) -> Vec<Version<'_>> {
    let is_alone = definitions(top).count() == 1;
    let mut found = Vec::new();
    for spec in definitions(top).filter_map(|definition| definition.get("spec")) {
        let kind = ManifestKind {
            group: text(Some(spec), "group").to_owned(),
            name: text(spec.get("names"), "kind").to_owned(),
        };
        // Before Kubernetes 1.16, one `version` and one `validation` could stand in the `spec`.
        let entries = spec.get("versions").and_then(Json::as_array);
        for entry in entries.unwrap_or(std::slice::from_ref(spec)) {
            let version = text(Some(entry), if entries.is_some() { "name" } else { "version" });
            let holder = entry.get("schema").or(spec.get("validation"));
            found.push(Version {
                name: if is_alone {
                    version.to_owned()
                } else {
                    format!("{}/{version}", kind.name)
                },
                kind: kind.clone(),
                api_version: format!("{}/{version}", kind.group),
                is_served: entry.get("served").and_then(Json::as_bool) != Some(false),
                entry,
                schema: holder.and_then(|holder| holder.get("openAPIV3Schema")),
            });
        }
    }
    found
}
