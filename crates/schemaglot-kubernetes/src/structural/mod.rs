//! From the structural schema of a custom resource to the IR.
//!
//! Its keywords look like JSON Schema's, but the server prunes before it validates. So whether an
//! object is closed, and what null means, follow from where a schema stands.

mod keywords;
mod scalars;

use std::sync::Arc;

use crate::definition::{Definition, elements, text};
use crate::ir::{
    Aspect, Builder, Constants, Field, Findings, List, Node, NodeId, Record, Refined, Shape,
    Source, Span,
};
use crate::lists::Keys;
use crate::metadata::Owner;
use crate::outline::Outline;
use crate::rules::Programs;
use crate::value::tree::Json;
use crate::value::{Kind, with_stack};

const PRESERVES: &str = "x-kubernetes-preserve-unknown-fields";
const INT_OR_STRING: &str = "x-kubernetes-int-or-string";

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Purpose {
    /// The objects that the server stores, for tools.
    Stored,
    /// A manifest, once its nulls have been dropped and its defaults filled in.
    Create,
}

/// What becomes of the keys that a schema does not declare.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Pruning {
    Strict,
    /// They are kept here, because the list around it says so.
    Inherited,
    /// They are kept at every depth, as under `allOf`, which only adds checks.
    None,
}

pub(crate) struct Lowerer<'a> {
    pub(crate) builder: &'a mut Builder,
    pub(crate) findings: &'a mut Findings,
    pub(crate) programs: &'a Programs,
    pub(crate) source: &'a Source,
    pub(crate) purpose: Purpose,
    any: NodeId,
    /// Where the file has the schemas of the counts that the `scale` subresource reads.
    replicas: Vec<usize>,
}

/// A whole resource, as opposed to a part of one.
#[derive(Clone, Copy)]
enum Resource<'d> {
    Root(&'d Definition),
    Embedded,
}

impl<'a> Lowerer<'a> {
    pub(crate) fn new(
        builder: &'a mut Builder,
        findings: &'a mut Findings,
        programs: &'a Programs,
        source: &'a Source,
    ) -> Self {
        let any = builder.add(Shape::ANY);
        Self {
            builder,
            findings,
            programs,
            source,
            purpose: Purpose::Stored,
            any,
            replicas: Vec::new(),
        }
    }

    pub(crate) fn span(&self, json: &Json) -> Span {
        self.source.span(json.span.clone())
    }

    fn span_of(&self, json: &Json, key: &str) -> Option<Span> {
        json.get(key).map(|it| self.span(it))
    }

    pub(crate) fn part(mut self, json: &Json) -> NodeId {
        self.lower(json, Pruning::Strict).0
    }

    pub(crate) fn resource(
        mut self,
        definition: &Definition,
        purpose: Purpose,
    ) -> (NodeId, Arc<Outline>) {
        self.purpose = purpose;
        self.replicas = definition.replicas().map(|it| it.span.start).collect();
        let root = Some(Resource::Root(definition));
        match definition.schema() {
            Some(json) => self.lower_as(json, Pruning::Strict, root),
            None => {
                let empty = Json {
                    data: crate::value::tree::Data::Object(Vec::new()),
                    span: definition.span().bytes(),
                };
                self.lower_as(&empty, Pruning::None, root)
            }
        }
    }

    pub(crate) fn lower(&mut self, json: &Json, pruning: Pruning) -> (NodeId, Arc<Outline>) {
        let embedded = json.is_set("x-kubernetes-embedded-resource").then_some(Resource::Embedded);
        with_stack(|| self.lower_as(json, pruning, embedded))
    }

    fn lower_as(
        &mut self,
        json: &Json,
        pruning: Pruning,
        resource: Option<Resource<'_>>,
    ) -> (NodeId, Arc<Outline>) {
        self.check_keywords(json);
        let type_name = if resource.is_some() { "object" } else { text(json, "type") };
        let mut outline = Outline {
            is_nullable: json.is_set("nullable"),
            default: json.get("default").filter(|it| it.kind() != Kind::Null).map(Json::to_value),
            type_name: match type_name {
                _ if json.is_set(INT_OR_STRING) => "integer",
                "string" => text(json, "format"),
                other => other,
            }
            .to_owned(),
            ..Outline::default()
        };
        let kinds: &[Kind] = match type_name {
            _ if json.is_set(INT_OR_STRING) => &[Kind::Number, Kind::String],
            "boolean" => &[Kind::Boolean],
            "integer" | "number" => &[Kind::Number],
            "string" => &[Kind::String],
            "array" => &[Kind::Array],
            "object" => &[Kind::Object],
            _ => &[Kind::Boolean, Kind::Number, Kind::String, Kind::Array, Kind::Object],
        };
        let pruning = if pruning == Pruning::Strict && json.is_set(PRESERVES) {
            Pruning::Inherited
        } else {
            pruning
        };
        let mut alternatives = Vec::new();
        for kind in kinds {
            let node = match kind {
                Kind::Number => self.number(json, type_name == "integer" || kinds.len() == 2),
                Kind::String => self.string(json),
                Kind::Array => self.list(json, pruning, &mut outline),
                Kind::Object => self.object(json, pruning, resource, &mut outline),
                _ => Node::new(Shape::BOOLEAN),
            };
            let node = node.with_span(self.span(json));
            alternatives.push(node.with_span_of(Aspect::Kinds, self.span_of(json, "type")));
        }
        let mut node = self.joined(alternatives, Shape::AnyOf, json);
        node = self.with_logic(node, json);
        if text(json, "x-kubernetes-list-type") == "map" {
            let names =
                elements(json, "x-kubernetes-list-map-keys").iter().filter_map(Json::as_str);
            let keys = Arc::new(Keys::new(names, outline.parts.as_ref()));
            node = Node::new(Refined::new(self.builder.add(node), keys))
                .with_span(self.span_of(json, "x-kubernetes-list-map-keys"));
        }
        let outline = Arc::new(outline);
        let ignores_status =
            matches!(resource, Some(Resource::Root(it)) if it.has_separate_status());
        node = self.with_rules(node, json, &outline, ignores_status);
        // Of all the checks, null meets only `type` and `enum`. No `enum` matches it, even one that lists it.
        if (outline.is_nullable || kinds.len() > 2) && elements(json, "enum").is_empty() {
            node = self.joined(vec![node, Node::new(Shape::NULL)], Shape::AnyOf, json);
        }
        (self.annotated(node, json), outline)
    }

    fn joined(
        &mut self,
        mut nodes: Vec<Node>,
        join: fn(Vec<NodeId>) -> Shape,
        json: &Json,
    ) -> Node {
        nodes
            .pop_if({
                let is_alone = nodes.len() == 1;
                move |_| is_alone
            })
            .unwrap_or_else(|| {
                let ids = nodes.into_iter().map(|it| self.builder.add(it)).collect();
                Node::new(join(ids)).with_span(self.span(json))
            })
    }

    fn with_logic(&mut self, node: Node, json: &Json) -> Node {
        let mut all = vec![node];
        if let listed @ [_, ..] = elements(json, "enum") {
            let values = listed.iter().filter(|it| it.kind() != Kind::Null).map(Json::to_value);
            all.push(Node::new(Constants::from_iter(values)).with_span(self.span_of(json, "enum")));
        }
        let joins: [(_, fn(_) -> _); 3] =
            [("allOf", Shape::AllOf), ("anyOf", Shape::AnyOf), ("oneOf", Shape::ExactlyOne)];
        for (key, join) in joins.into_iter().filter(|(key, _)| !elements(json, key).is_empty()) {
            let ids =
                elements(json, key).iter().map(|it| self.lower(it, Pruning::None).0).collect();
            all.push(Node::new(join(ids)).with_span(self.span_of(json, key)));
        }
        if let Some(excluded) = json.get("not") {
            let excluded_id = self.lower(excluded, Pruning::None).0;
            all.push(Node::new(Shape::Not(excluded_id)).with_span(self.span(excluded)));
        }
        self.joined(all, Shape::AllOf, json)
    }

    fn annotated(&mut self, node: Node, json: &Json) -> NodeId {
        if let Some(words) = json.get("errorMessage").and_then(Json::as_str) {
            self.builder.add_remark(self.span(json), words);
        }
        let kept = ["default", "description", "example", "format", "title"].into_iter();
        let kept = kept.filter(|&key| self.purpose == Purpose::Stored || key == "format");
        let annotations = kept.filter_map(|key| Some((key.to_owned(), json.get(key)?.to_value())));
        let doc = json.get("description").and_then(Json::as_str);
        let node = node.with_doc(doc).with_annotations(annotations);
        self.builder.add(node.with_span_of(Aspect::Default, self.span_of(json, "default")))
    }

    fn list(&mut self, json: &Json, pruning: Pruning, outline: &mut Outline) -> Node {
        let element = match json.get("items") {
            Some(items) => {
                let (id, inner) = self.lower(items, pruning);
                outline.parts = Some(inner);
                id
            }
            None => self.any,
        };
        let (min, max) = self.bounds(json, ["minItems", "maxItems"]);
        let is_set = text(json, "x-kubernetes-list-type") == "set";
        Node::new(List::new(element).with_length(min, max).with_distinct(is_set))
            .with_span_of(Aspect::Min, self.span_of(json, "minItems"))
            .with_span_of(Aspect::Max, self.span_of(json, "maxItems"))
            .with_span_of(Aspect::Distinct, self.span_of(json, "x-kubernetes-list-type"))
    }

    fn object(
        &mut self,
        json: &Json,
        pruning: Pruning,
        resource: Option<Resource<'_>>,
        outline: &mut Outline,
    ) -> Node {
        let inner_pruning = if pruning == Pruning::None { pruning } else { Pruning::Strict };
        let required = foldhash::HashSet::from_iter(
            elements(json, "required").iter().filter_map(Json::as_str),
        );
        let mut fields = resource.map_or(Vec::new(), |it| self.header(json, it, outline));
        let ignores_status = self.purpose == Purpose::Create
            && matches!(resource, Some(Resource::Root(it)) if it.has_separate_status());
        let header = fields.len();
        for member in json.get("properties").and_then(Json::as_object).unwrap_or_default() {
            if fields[..header].iter().any(|it| it.name() == member.key) {
                continue;
            }
            let (node, inner) = match member.key.as_str() {
                "status" if ignores_status => {
                    (self.keys_only(Some(&member.value), false), Arc::default())
                }
                _ => self.lower(&member.value, inner_pruning),
            };
            let is_required = required.contains(&*member.key) && inner.default.is_none();
            let doc = member.value.get("description").and_then(Json::as_str);
            let field = Field::optional(&member.key, node).with_required(is_required).with_doc(doc);
            fields.push(field.with_span(self.source.span(member.span.clone())));
            outline.fields.push((member.key.clone(), inner));
        }
        outline.fields.sort_by(|one, other| one.0.cmp(&other.0));
        let others = match json.get("additionalProperties") {
            Some(it) if it.as_bool() == Some(false) => None,
            Some(it) if it.as_bool().is_none() => {
                let (id, inner) = self.lower(it, inner_pruning);
                outline.parts = Some(inner);
                Some(id)
            }
            Some(_) if pruning != Pruning::None => Some(self.keys_only(None, false)),
            _ => (pruning != Pruning::Strict).then_some(self.any),
        };
        for name in elements(json, "required") {
            let key = name.as_str().unwrap_or_default();
            if outline.field(key).is_none()
                && !fields.iter().rev().take(required.len()).any(|it| it.name() == key)
            {
                let node = others.unwrap_or_else(|| self.builder.add(Shape::NOTHING));
                fields.push(Field::required(key, node).with_span(self.span(name)));
            }
        }
        let names = json.get("propertyNames").map(|it| self.lower(it, Pruning::None).0);
        let (min, max) = self.bounds(json, ["minProperties", "maxProperties"]);
        Node::new(Record::new(fields).with_others(others).with_names(names).with_count(min, max))
            .with_span_of(Aspect::Min, self.span_of(json, "minProperties"))
            .with_span_of(Aspect::Max, self.span_of(json, "maxProperties"))
    }

    /// The three fields that every resource has.
    fn header(&mut self, json: &Json, resource: Resource<'_>, outline: &mut Outline) -> Vec<Field> {
        let declared = |key| json.get("properties")?.get(key);
        let mut fields = Vec::new();
        for key in ["apiVersion", "kind"] {
            let (node, inner) = match resource {
                Resource::Root(it) => {
                    let only = Constants::from_iter([&**if key == "kind" {
                        &it.kind
                    } else {
                        &it.api_version
                    }]);
                    (self.builder.add(Node::new(only).with_span(it.span())), Arc::default())
                }
                Resource::Embedded => {
                    let standard = self.standard(&[key], Pruning::Strict);
                    declared(key).map_or(standard.clone(), |it| {
                        let (own, inner) = self.lower(it, Pruning::Strict);
                        (self.builder.add(Shape::AllOf(vec![standard.0, own])), inner)
                    })
                }
            };
            fields.push(Field::required(key, node).with_required(inner.default.is_none()));
            outline.fields.push((key.to_owned(), inner));
        }
        let owner = match resource {
            Resource::Root(it) if it.is_namespaced() => Owner::Namespaced,
            Resource::Root(_) => Owner::Cluster,
            Resource::Embedded => Owner::Embedded,
        };
        let (node, inner) = self.metadata(declared("metadata"), owner);
        let is_asked_for =
            elements(json, "required").iter().any(|it| it.as_str() == Some("metadata"));
        fields.push(
            Field::required("metadata", node)
                .with_required(owner != Owner::Embedded || is_asked_for),
        );
        outline.fields.push(("metadata".to_owned(), inner));
        fields
    }

    /// The values in which pruning finds no unknown key. With no schema, every key is unknown.
    fn keys_only(&mut self, json: Option<&Json>, inherits: bool) -> NodeId {
        let id = self.builder.reserve();
        let get = |key| json?.get(key);
        let keeps = inherits || json.is_some_and(|it| it.is_set(PRESERVES));
        let is_resource = json.is_some_and(|it| it.is_set("x-kubernetes-embedded-resource"));
        let header: &[&str] = if is_resource { &["apiVersion", "kind", "metadata"] } else { &[] };
        let mut fields = Vec::from_iter(header.iter().map(|key| Field::optional(key, self.any)));
        for member in get("properties").and_then(Json::as_object).unwrap_or_default() {
            if !header.contains(&&*member.key) {
                fields.push(Field::optional(
                    &member.key,
                    with_stack(|| self.keys_only(Some(&member.value), false)),
                ));
            }
        }
        let others = match get("additionalProperties") {
            Some(it) => Some(with_stack(|| self.keys_only(it.as_object().map(|_| it), false))),
            None => keeps.then_some(self.any),
        };
        let element = match get("items") {
            Some(items) => with_stack(|| self.keys_only(Some(items), keeps)),
            None if keeps => self.any,
            None if json.is_none() => id,
            None => self.keys_only(None, false),
        };
        let record = Node::new(Record::new(fields).with_others(others))
            .with_span(json.map(|it| self.span(it)));
        let scalars = Shape::Kinds(
            [Kind::Null, Kind::Boolean, Kind::Number, Kind::String].into_iter().collect(),
        );
        let all =
            [record, List::new(element).into(), scalars.into()].map(|it| self.builder.add(it));
        self.builder.define(id, Shape::AnyOf(all.into()));
        id
    }
}
