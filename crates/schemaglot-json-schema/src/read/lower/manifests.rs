//! What Kubernetes adds to the schema of a custom resource.

use schemaglot_ir::{Constants, Field, Node, NodeId, Record, Shape, TextForm};

use super::openapi::is_set;
use super::{Flavor, Keyword, Lowerer, Subject};
use crate::read::openapi::crd::Version;
use crate::read::resources::{Place, address};

/// The keys that every resource has, whatever its schema declares.
const HEADER: [&str; 3] = ["apiVersion", "kind", "metadata"];

/// Whether `kubectl --validate=strict` refuses the keys that a schema does not declare. One with no
/// `type` stands under `allOf` or the like, and speaks only of some keys.
pub(super) fn is_closed(subject: &Subject<'_>) -> bool {
    subject.rules.flavor == Flavor::Kubernetes
        && subject.keywords.text(Keyword::Type) == Some("object")
        && subject.keywords.has_any(&[Keyword::Properties])
        && !subject.keywords.has_any(&[Keyword::AdditionalProperties])
        && !is_set(subject.place.json, "x-kubernetes-preserve-unknown-fields")
}

impl<'a> Lowerer<'a> {
    /// Gives the fields of a whole resource its header.
    pub(super) fn add_header(&mut self, subject: &Subject<'a>, fields: &mut Vec<Field>) {
        let is_resource = self.manifest_roots.contains(&address(subject.place.json))
            || is_set(subject.place.json, "x-kubernetes-embedded-resource");
        if subject.rules.flavor != Flavor::Kubernetes || !is_resource {
            return;
        }
        let text = self.builder.add(TextForm::Any);
        for (key, node) in HEADER.into_iter().zip([text, text, self.any]) {
            match fields.iter_mut().find(|field| field.name() == key) {
                Some(field) if key == "metadata" => *field = field.clone().with_node(node),
                Some(_) => {}
                None => fields.push(Field::required(key, node).with_required(false)),
            }
        }
    }

    /// The node of a version's schema.
    pub(super) fn version(&mut self, top: Place<'a>, version: &Version<'a>) -> NodeId {
        let Some(json) = version.schema else { return self.any };
        self.manifest_roots.insert(address(json));
        let place = self.resources.reach(top, json);
        self.node(place, super::Scope::EMPTY, None)
    }

    /// The manifests that say that they are of a version, and fit it.
    pub(super) fn manifests(&mut self, top: Place<'a>, version: &Version<'a>) -> NodeId {
        let span = self.resources.span(top, version.entry.get("name").unwrap_or(version.entry));
        let mut only = |key: &str, text: &str| {
            let listed = Node::new(Constants::from_iter([text]));
            Field::required(key, self.builder.add(listed.with_span(span.clone())))
        };
        let fields = [only("apiVersion", &version.api_version), only("kind", &version.kind.name)];
        let header = Node::new(Record::new(fields).with_others(self.any)).with_span(span.clone());
        let parts = vec![self.builder.add(header), self.version(top, version)];
        self.builder.add(Node::new(Shape::AllOf(parts)).with_span(span))
    }
}
