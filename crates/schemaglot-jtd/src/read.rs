//! Checking a schema and lowering it. Each place is the one that RFC 8927 gives as `schemaPath`.

use std::collections::HashMap;

use crate::ir::{
    Aspect, Builder, Constants, Field, Findings, List, Node, NodeId, Record, Shape, Source, Span,
    Tag, Tagged,
};
use crate::value::text::{did_you_mean, did_you_mean_type};
use crate::value::tree::{Json, Member};
use crate::value::{Kind, with_stack};
use crate::{JtdError, Limits, Schema, SchemaError, types};

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Form {
    Ref,
    Type,
    Enum,
    Elements,
    Properties,
    Values,
    Discriminator,
}

/// Each keyword, with the kind of its value and its form. Errors point at a form's first keyword.
pub(crate) const KEYWORDS: [(&str, Kind, Option<Form>); 13] = [
    ("definitions", Kind::Object, None),
    ("metadata", Kind::Object, None),
    ("nullable", Kind::Boolean, None),
    ("ref", Kind::String, Some(Form::Ref)),
    ("type", Kind::String, Some(Form::Type)),
    ("enum", Kind::Array, Some(Form::Enum)),
    ("elements", Kind::Object, Some(Form::Elements)),
    ("properties", Kind::Object, Some(Form::Properties)),
    ("optionalProperties", Kind::Object, Some(Form::Properties)),
    ("additionalProperties", Kind::Boolean, Some(Form::Properties)),
    ("values", Kind::Object, Some(Form::Values)),
    ("discriminator", Kind::String, Some(Form::Discriminator)),
    ("mapping", Kind::Object, Some(Form::Discriminator)),
];

pub(crate) fn schema(source: &Source, limits: &Limits) -> Result<Schema, SchemaError> {
    let mut findings = Findings::new(limits);
    let json = schemaglot_documents::schema::read(source, &mut findings);
    findings.check()?;
    let json = json.expect("a text without errors has a tree");

    let mut builder = Builder::new();
    let members = members_of(&json, "definitions");
    let definitions = members.iter().map(|it| (it.key.as_str(), builder.reserve())).collect();
    let mut reader = Reader { source, root: &json, definitions, builder, findings };
    for member in members {
        let (id, node) = (reader.definitions[&*member.key], reader.node(&member.value, None));
        reader.builder.define(id, node.with_name(&member.key));
        reader.builder.add_entry(&member.key, id);
    }
    let root = reader.add(&json);
    let warnings = reader.findings.finish()?;
    Ok(reader.builder.finish(root)?.with_warnings(warnings))
}

fn members_of<'j>(json: &'j Json, keyword: &str) -> &'j [Member] {
    json.get(keyword).and_then(Json::as_object).unwrap_or_default()
}

fn description(json: &Json) -> Option<&str> {
    json.get("metadata")?.get("description")?.as_str()
}

struct Reader<'a> {
    source: &'a Source,
    root: &'a Json,
    definitions: HashMap<&'a str, NodeId>,
    builder: Builder,
    findings: Findings,
}

impl Reader<'_> {
    fn span(&self, json: &Json) -> Span {
        self.source.span(json.span.clone())
    }

    fn key_span(&self, member: &Member) -> Span {
        self.source.span(member.span.clone())
    }

    fn add(&mut self, json: &Json) -> NodeId {
        let node = self.node(json, None);
        self.builder.add(node)
    }

    /// A variant has the `tag` of its union. After an error, any value stands in.
    fn node(&mut self, json: &Json, tag: Option<&Json>) -> Node {
        let Some((form, keyword)) = self.form(json) else {
            return Node::new(Shape::ANY).with_span(self.span(json)).with_doc(description(json));
        };
        let (value, place) = (&keyword.value, self.span(&keyword.value));
        let shape = with_stack(|| match form {
            Form::Ref => self.reference(value),
            Form::Type => self.named_type(value),
            Form::Enum => self.choices(value),
            Form::Elements => List::new(self.add(value)).into(),
            Form::Properties => self.record(json, tag),
            Form::Values => Record::new([]).with_others(self.add(value)).into(),
            Form::Discriminator => self.tagged(json, value),
        });
        let mut node = Node::new(shape)
            .with_span(place.clone())
            .with_span_of(Aspect::Kinds, (form != Form::Ref).then(|| place.clone()))
            .with_span_of(Aspect::OtherKeys, self.span(json))
            .with_span_of(Aspect::Variants, json.get("mapping").map(|it| self.span(it)));
        if json.is_set("nullable") {
            let alternatives = vec![self.builder.add(node), self.builder.add(Shape::NULL)];
            node = Node::new(Shape::AnyOf(alternatives)).with_span(place);
        }
        node.with_doc(description(json))
    }

    fn has_kind(&mut self, json: &Json, expected: Kind) -> bool {
        if json.kind() != expected {
            let error = JtdError::WrongKind { expected, found: json.kind() };
            self.findings.error(error, &self.span(json));
        }
        json.kind() == expected
    }

    /// Checks the keywords, and gives the form with its main one. The empty form has none.
    fn form<'j>(&mut self, json: &'j Json) -> Option<(Form, &'j Member)> {
        self.has_kind(json, Kind::Object);
        let (mut main, mut is_sound) = (None::<(usize, Form, &Member)>, true);
        for member in json.as_object()? {
            let (key, place) = (member.key.as_str(), self.key_span(member));
            let Some(rank) = KEYWORDS.iter().position(|it| it.0 == key) else {
                self.findings.error(JtdError::UnknownKeyword(key.into()), &place).help(|| {
                    did_you_mean(key, KEYWORDS.map(|it| it.0))
                        .unwrap_or("`metadata` takes any key".to_owned())
                });
                continue;
            };
            let (_, kind, form) = KEYWORDS[rank];
            is_sound &= self.has_kind(&member.value, kind);
            match (form, main) {
                (None, _) if key == "definitions" && !std::ptr::eq(json, self.root) => {
                    self.findings.error(JtdError::NestedDefinitions, &place);
                }
                (Some(form), Some((_, other, first))) if form != other => {
                    self.findings
                        .error(JtdError::MixedForms(key.into(), (&first.key).into()), &place);
                }
                (Some(form), _) if main.is_none_or(|it| rank < it.0) => {
                    main = Some((rank, form, member))
                }
                _ => {}
            }
        }
        let (_, form, keyword) = main?;
        let missing = match keyword.key.as_str() {
            "additionalProperties" => "properties",
            "mapping" => "discriminator",
            "discriminator" if json.get("mapping").is_none() => "mapping",
            _ => return is_sound.then_some((form, keyword)),
        };
        self.findings.error(
            JtdError::MissingKeyword((&keyword.key).into(), missing.into()),
            &self.key_span(keyword),
        );
        None
    }

    fn reference(&mut self, json: &Json) -> Shape {
        let (name, place) = (json.as_str().unwrap_or_default(), self.span(json));
        let target = self.definitions.get(name).copied();
        if target.is_none() {
            let names = members_of(self.root, "definitions").iter().map(|it| it.key.as_str());
            self.findings
                .error(JtdError::UnknownDefinition(name.into()), &place)
                .help(|| did_you_mean(name, names));
        }
        Shape::AnyOf(Vec::from_iter(target))
    }

    fn named_type(&mut self, json: &Json) -> Shape {
        let (name, place) = (json.as_str().unwrap_or_default(), self.span(json));
        types::all().find(|it| it.0 == name).map(|it| it.1).unwrap_or_else(|| {
            self.findings.error(JtdError::UnknownType(name.into()), &place).help(|| match name {
                "object" | "array" | "number" | "integer" => Some(
                    "that is JSON Schema's; use `properties`, `elements`, `float64` or `int32`"
                        .to_owned(),
                ),
                "int64" | "uint64" => {
                    Some("there are no 64-bit integers; use `float64` or `string`".to_owned())
                }
                _ => did_you_mean_type(name, Vec::from_iter(types::all().map(|it| it.0))),
            });
            Shape::ANY
        })
    }

    fn choices(&mut self, json: &Json) -> Shape {
        let (elements, mut seen) = (json.as_array().unwrap_or_default(), HashMap::new());
        if elements.is_empty() {
            self.findings.error(JtdError::EmptyEnum, &self.span(json));
        }
        for element in elements {
            if self.has_kind(element, Kind::String) {
                self.declare(element.as_str().unwrap_or_default(), self.span(element), &mut seen);
            }
        }
        Constants::from_iter(elements.iter().filter_map(Json::as_str)).into()
    }

    fn declare<'j>(&mut self, name: &'j str, place: Span, seen: &mut HashMap<&'j str, Span>) {
        if let Some(earlier) = seen.insert(name, place.clone()) {
            self.findings
                .error(JtdError::RepeatedName(name.into()), &place)
                .note("it is also declared here", &earlier);
        }
    }

    fn record(&mut self, json: &Json, tag: Option<&Json>) -> Shape {
        let mut seen = HashMap::from_iter(tag.and_then(|it| Some((it.as_str()?, self.span(it)))));
        let mut fields = Vec::new();
        for (keyword, is_required) in [("properties", true), ("optionalProperties", false)] {
            for member in members_of(json, keyword) {
                self.declare(&member.key, self.key_span(member), &mut seen);
                let field = Field::required(&member.key, self.add(&member.value))
                    .with_required(is_required);
                fields.push(
                    field.with_span(self.key_span(member)).with_doc(description(&member.value)),
                );
            }
        }
        let others = json.is_set("additionalProperties").then(|| self.builder.add(Shape::ANY));
        Record::new(fields).with_others(others).into()
    }

    fn tagged(&mut self, json: &Json, tag: &Json) -> Shape {
        let mut variants = Vec::new();
        for member in members_of(json, "mapping") {
            let (variant, place) = (&member.value, self.key_span(member));
            let is_record =
                variant.get("properties").or(variant.get("optionalProperties")).is_some();
            if !is_record || variant.is_set("nullable") {
                self.findings.error(JtdError::InvalidVariant((&member.key).into()), &place);
            }
            let node = self.node(variant, Some(tag));
            variants.push(
                Tag::new(&member.key, self.builder.add(node))
                    .with_span(place)
                    .with_doc(description(variant)),
            );
        }
        Tagged::new(tag.as_str().unwrap_or_default(), variants).into()
    }
}
