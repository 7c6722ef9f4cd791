//! What every resource has, whatever its schema declares.

use std::sync::{Arc, LazyLock};

use crate::ir::{
    Description, Field, Node, NodeId, Record, Refined, Refinement, Rejection, Shape, Source,
    TextForm,
};
use crate::outline::Outline;
use crate::structural::{Lowerer, Pruning};
use crate::value::Pointer;
use crate::value::tree::Json;
use crate::{KubernetesError, Limits, Value, definition};

const MAX_ANNOTATION_BYTES: usize = 256 << 10;
/// The server adds five characters to `generateName`, and cuts that so that both fit in 63.
const MAX_GENERATED_STEM: usize = 58;

static STANDARD: LazyLock<(Source, Arc<Json>)> = LazyLock::new(|| {
    let source = Source::new("<metadata>.yaml", include_str!("metadata.yaml"));
    let json = definition::parse(&source, &Limits::new()).expect("it is YAML");
    (source, json)
});

/// Which resource some metadata belongs to.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Owner {
    Namespaced,
    /// The server drops its namespace.
    Cluster,
    Embedded,
}

/// Gives a manifest that has only `generateName` a name such as the server would.
pub(crate) fn generate_name(manifest: &mut Value) {
    let Some(metadata) = manifest.get_mut("metadata").and_then(Value::as_object_mut) else {
        return;
    };
    let stem = metadata.get("generateName").and_then(Value::as_str).unwrap_or_default();
    if !stem.is_empty() && metadata.get("name").is_none_or(|name| *name == "") {
        let name = format!("{}bcdfg", &stem[..stem.floor_char_boundary(MAX_GENERATED_STEM)]);
        metadata.insert("name", name);
    }
}

impl<'a> Lowerer<'a> {
    /// One of the schemas in `metadata.yaml`.
    pub(crate) fn standard(&mut self, path: &[&str], pruning: Pruning) -> (NodeId, Arc<Outline>) {
        let (source, top) = &*STANDARD;
        let json =
            path.iter().try_fold(&**top, |json, key| json.get(key)).expect("the file has it");
        let own = std::mem::replace(&mut self.source, source);
        let lowered = self.lower(json, pruning);
        self.source = own;
        lowered
    }

    /// `declared` is what the definition says of the metadata.
    pub(crate) fn metadata(
        &mut self,
        declared: Option<&Json>,
        owner: Owner,
    ) -> (NodeId, Arc<Outline>) {
        let (mut fields, mut outline) = (Vec::new(), Outline::default());
        for member in STANDARD.1.get("fields").and_then(Json::as_object).unwrap_or_default() {
            let key = member.key.as_str();
            let (mut node, mut inner) = match key {
                "name" | "generateName" if owner != Owner::Embedded => {
                    self.standard(&[key], Pruning::Strict)
                }
                "namespace" if owner == Owner::Cluster => {
                    (self.builder.add(TextForm::Any), Arc::default())
                }
                _ => self.standard(&["fields", key], Pruning::Strict),
            };
            if let Some(own) = declared.and_then(|it| it.get("properties")?.get(key)) {
                let (own, own_outline) = self.lower(own, Pruning::None);
                node = self.builder.add(Shape::AllOf(vec![node, own]));
                inner = if own_outline.default.is_some() { own_outline } else { inner };
            }
            fields.push(Field::optional(key, node));
            outline.fields.push((key.to_owned(), inner));
        }
        let span = declared.map(|it| self.span(it));
        let base = self.builder.add(Node::new(Record::new(fields)).with_span(span));
        let check = Metadata { needs_name: owner != Owner::Embedded };
        (self.builder.add(Refined::new(base, Arc::new(check))), Arc::new(outline))
    }
}

/// The rules that span several of its fields.
struct Metadata {
    needs_name: bool,
}

impl Refinement for Metadata {
    fn check(&self, metadata: &Value) -> Result<(), Rejection> {
        let refuse = |reason| Rejection::coded(&KubernetesError::Metadata(reason));
        let is_filled = |key: &str| metadata[key].as_str().is_some_and(|it| !it.is_empty());
        let annotations = metadata["annotations"].as_object().into_iter().flatten();
        let bytes = annotations.map(|(key, value)| key.len() + value.as_str().map_or(0, str::len));
        let owners = metadata["ownerReferences"].as_array().into_iter().flatten();
        if self.needs_name && !is_filled("name") && !is_filled("generateName") {
            Err(refuse("the metadata needs `name` or `generateName`"))
        } else if bytes.sum::<usize>() > MAX_ANNOTATION_BYTES {
            Err(refuse("the annotations take more than 256 KiB")
                .at(Pointer::root().join("annotations")))
        } else if owners.filter(|it| it["controller"] == true).count() > 1 {
            Err(refuse("only one owner can be the controller")
                .at(Pointer::root().join("ownerReferences")))
        } else {
            Ok(())
        }
    }

    fn may_rewrite(&self) -> bool {
        false
    }

    /// A random namespace or owner would not exist in the cluster.
    fn examples(&self) -> Vec<Value> {
        (1..10).map(|number| Value::object([("name", format!("example-{number}"))])).collect()
    }

    fn description(&self) -> Option<Description> {
        Some(Description::Named("kubernetes-metadata".into(), self.needs_name.into()))
    }
}
