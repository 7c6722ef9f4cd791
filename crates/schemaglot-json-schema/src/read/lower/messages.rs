//! The parameters, headers and bodies of an operation.

use foldhash::HashSet;
use schemaglot_ir::value::text::quote;
use schemaglot_ir::value::tree::{Json, Member};
use schemaglot_ir::value::{Kind, Kinds, with_stack};
use schemaglot_ir::{Aspect, Field, Message, Node, NodeId, Part, Record, Shape};

use super::Lowerer;
use super::operations::Endpoint;
use super::scope::Scope;
use crate::read::resources::{Place, address};

const FORMS: [&str; 2] = ["application/x-www-form-urlencoded", "multipart/form-data"];
/// OpenAPI 3 says that a parameter for one of these is ignored.
const RESERVED_HEADERS: [&str; 3] = ["accept", "authorization", "content-type"];
/// The keys of a Swagger parameter that are no keywords of its schema.
const NOT_OF_SCHEMA: [&str; 5] = ["allowEmptyValue", "collectionFormat", "in", "name", "required"];

pub(super) fn members<'j>(json: &'j Json, key: &str) -> &'j [Member] {
    json.get(key).and_then(Json::as_object).unwrap_or_default()
}

fn text<'j>(json: &'j Json, key: &str) -> Option<&'j str> {
    json.get(key)?.as_str()
}

fn essence(media_type: &str) -> &str {
    media_type.split(';').next().unwrap_or_default()
}

pub(super) fn is_json(media_type: &str) -> bool {
    ["/json", "+json", "*/*"].iter().any(|ending| essence(media_type).ends_with(ending))
}

/// The one spelling of a media type, without the parameters that only say how its text is written.
fn normal(media_type: &str) -> String {
    let parts = media_type.split(';').map(|it| it.trim().to_ascii_lowercase());
    Vec::from_iter(parts.filter(|it| !it.starts_with("charset=") && !it.starts_with("boundary=")))
        .join(";")
}

/// The media types that Swagger lists under `key`, for one operation or for all.
fn media_types(top: &Json, operation: &Json, key: &str, default: &str) -> Vec<String> {
    let listed =
        operation.get(key).or(top.get(key)).and_then(Json::as_array).filter(|it| !it.is_empty());
    listed.map_or(vec![default.to_owned()], |all| {
        all.iter().filter_map(Json::as_str).map(normal).collect()
    })
}

impl<'a> Lowerer<'a> {
    pub(super) fn request(
        &mut self,
        top: Place<'a>,
        endpoint: &Endpoint<'a>,
        scope: Scope,
    ) -> Message {
        let mut message = self.empty_message(endpoint.place);
        let (mut form, mut seen) = (Vec::new(), Vec::new());
        // Those of the operation override those of its path.
        for holder in [endpoint.place, endpoint.item] {
            for json in holder.json.get("parameters").and_then(Json::as_array).unwrap_or_default() {
                let Some(place) = self.part_of_api(holder, json) else { continue };
                let Some((location, name)) = text(place.json, "in").zip(text(place.json, "name"))
                else {
                    self.refuse::<()>("a parameter needs `name` and `in`", place);
                    continue;
                };
                let key = match location {
                    "body" => String::new(),
                    "header" => name.to_ascii_lowercase(),
                    "path" => {
                        let position = endpoint
                            .path
                            .split(['{', '}'])
                            .skip(1)
                            .step_by(2)
                            .position(|it| it == name);
                        position.map_or(name.to_owned(), |it| it.to_string())
                    }
                    _ => name.to_owned(),
                };
                let is_reserved = location == "header"
                    && RESERVED_HEADERS.contains(&&*key)
                    && top.json.get("swagger").is_none();
                let key = format!("{location} {key}");
                if is_reserved || seen.contains(&key) {
                    continue;
                }
                seen.push(key.clone());
                if location == "body" {
                    message.needs_body = place.json.is_set("required");
                    for it in
                        media_types(top.json, endpoint.place.json, "consumes", "application/json")
                    {
                        message.bodies.push(self.body(it, place, scope));
                    }
                    continue;
                }
                let part = self.parameter(key, [location, name], place, scope);
                match location {
                    "formData" => form.push(
                        Field::optional(name, part.sent)
                            .with_required(part.is_required)
                            .with_span(part.span),
                    ),
                    _ => message.parameters.push(part),
                }
            }
        }
        if !form.is_empty() {
            message.needs_body = form.iter().any(Field::is_required);
            let node = self.builder.add(
                Node::new(Record::new(form).with_others(self.any)).with_span(message.span.clone()),
            );
            for it in media_types(top.json, endpoint.place.json, "consumes", FORMS[0]) {
                message.bodies.push(Part {
                    sent: node,
                    taken: node,
                    ..self.body(it, endpoint.place, scope)
                });
            }
        }
        let body = endpoint
            .place
            .json
            .get("requestBody")
            .and_then(|it| self.part_of_api(endpoint.place, it));
        if let Some(body) = body {
            (message.needs_body, message.bodies) =
                (body.json.is_set("required"), self.content(body, scope));
        }
        message
    }

    pub(super) fn response(
        &mut self,
        top: Place<'a>,
        endpoint: &Endpoint<'a>,
        json: &'a Json,
        scope: Scope,
    ) -> Option<Message> {
        let place = self.part_of_api(endpoint.place, json)?;
        let mut message = self.empty_message(place);
        for Member { key: name, value, .. } in members(place.json, "headers") {
            if let Some(header) = self
                .part_of_api(place, value)
                .filter(|_| !name.eq_ignore_ascii_case("content-type"))
            {
                message.parameters.push(self.parameter(
                    name.to_ascii_lowercase(),
                    ["header", name],
                    header,
                    scope,
                ));
            }
        }
        message.bodies = match place.json.get("schema") {
            Some(_) => {
                let all =
                    media_types(top.json, endpoint.place.json, "produces", "application/json");
                all.into_iter().map(|it| self.body(it, place, scope)).collect()
            }
            None => self.content(place, scope),
        };
        Some(Message { needs_body: !message.bodies.is_empty(), ..message })
    }

    fn empty_message(&self, place: Place<'a>) -> Message {
        let span = self.resources.span(place, place.json);
        Message { parameters: Vec::new(), bodies: Vec::new(), needs_body: false, span }
    }

    fn content(&mut self, holder: Place<'a>, scope: Scope) -> Vec<Part> {
        let body = |it: &'a Member| {
            let place = match it.value.kind() {
                Kind::Null => Place { json: &it.value, ..holder },
                _ => self.part_of_api(holder, &it.value)?,
            };
            Some(self.body(normal(&it.key), place, scope))
        };
        members(holder.json, "content").iter().filter_map(body).collect()
    }

    /// `holder` has the schema, if there is one.
    fn body(&mut self, media_type: String, holder: Place<'a>, scope: Scope) -> Part {
        let whole = holder.json.get("schema");
        let schema =
            whole.or(holder.json.get("itemSchema")).map(|it| self.resources.reach(holder, it));
        let mut node = schema.map_or(self.any, |it| self.node(it, scope, None));
        if is_json(&media_type) {
            node = self.with_examples(node, holder);
        }
        let body = Part {
            subtypes: Vec::new(),
            label: format!("the body in {}", quote(&media_type)),
            sent: node,
            taken: node,
            is_required: false,
            is_understood: (is_json(&media_type) || FORMS.contains(&essence(&media_type)))
                && whole.is_some() == schema.is_some(),
            spelling: match schema.filter(|_| essence(&media_type).ends_with("xml")) {
                Some(schema) => self.names_in_xml(schema),
                None => holder.json.get("encoding").map(canonical).unwrap_or_default(),
            },
            span: self.resources.span(holder, holder.json),
            key: media_type,
        };
        Part { subtypes: schema.map_or(Vec::new(), |it| self.subtypes(&body, it, scope)), ..body }
    }

    /// What `xml` says in a schema and in all that it leads to.
    fn names_in_xml(&mut self, schema: Place<'a>) -> String {
        let (mut found, mut seen, mut pending) =
            (Vec::new(), HashSet::default(), vec![("", schema)]);
        while let Some((key, place)) = pending.pop() {
            if seen.insert(address(place.json)) {
                found.extend(place.json.get("xml").map(|it| format!("{key} {}", canonical(it))));
                pending.extend(self.referent(place).map(|it| ("", it)));
                let lists = ["allOf", "anyOf", "oneOf"]
                    .into_iter()
                    .filter_map(|it| place.json.get(it)?.as_array());
                let unnamed =
                    lists.flatten().chain(place.json.get("items")).map(|json| (key, json));
                let named =
                    members(place.json, "properties").iter().map(|it| (&*it.key, &it.value));
                pending.extend(
                    unnamed
                        .chain(named)
                        .map(|(key, json)| (key, self.resources.inside(place, json))),
                );
            }
        }
        found.sort_unstable();
        found.join(",")
    }

    fn parameter(
        &mut self,
        key: String,
        [location, name]: [&str; 2],
        place: Place<'a>,
        scope: Scope,
    ) -> Part {
        let label = match location {
            "header" | "cookie" => format!("the {location} {}", quote(name)),
            _ => format!("the {location} parameter {}", quote(name)),
        };
        let is_required = location == "path" || place.json.is_set("required");
        if let Some(only) = self.content(place, scope).pop() {
            return Part { spelling: only.key.clone(), key, label, is_required, ..only };
        }
        let schema = place.json.get("schema").unwrap_or_else(|| {
            // Swagger has the keywords of the schema in the parameter itself.
            self.resources.without(place.json, &NOT_OF_SCHEMA)
        });
        let schema = self.resources.reach(place, schema);
        let node = self.node(schema, scope, None);
        let default_style =
            if matches!(location, "query" | "cookie" | "formData") { "form" } else { "simple" };
        let style = match text(place.json, "collectionFormat") {
            Some("multi" | "csv") | None => text(place.json, "style").unwrap_or(default_style),
            Some(other) => other,
        };
        let is_exploded = match place.json.get("type") {
            Some(it) if it.as_str() == Some("array") => {
                text(place.json, "collectionFormat") == Some("multi")
            }
            _ => place.json.get("explode").and_then(Json::as_bool).unwrap_or(style == "form"),
        };
        // A scalar has no parts to explode.
        let kind = text(self.referent(schema).unwrap_or(schema).json, "type");
        let is_exploded = match kind {
            Some("boolean" | "integer" | "number" | "string") => style == "form",
            _ => is_exploded,
        };
        let flags = ["allowEmptyValue", "allowReserved"].map(|key| place.json.is_set(key));
        Part {
            key,
            label,
            sent: self.with_examples(node, place),
            taken: self.as_read_from_text(node, schema, scope),
            is_required,
            is_understood: true,
            subtypes: Vec::new(),
            spelling: format!("{style} {is_exploded} {flags:?}"),
            span: self.resources.span(place, place.json),
        }
    }

    /// In a URL or a header, any scalar is a string, and a single value is a list of one.
    fn as_read_from_text(&mut self, node: NodeId, schema: Place<'a>, scope: Scope) -> NodeId {
        let schema = self.referent(schema).unwrap_or(schema);
        let has_only = |keys: &[&str]| {
            let is_idle = |key: &str| {
                key.starts_with("x-")
                    || ["default", "description", "example", "nullable", "title", "type"]
                        .contains(&key)
            };
            schema
                .json
                .as_object()
                .unwrap_or_default()
                .iter()
                .all(|it| is_idle(&it.key) || keys.contains(&&*it.key))
        };
        let more = match (text(schema.json, "type"), schema.json.get("items")) {
            (Some("string"), _) if has_only(&[]) => {
                self.builder.add(Shape::Kinds(Kinds::from_iter([Kind::Boolean, Kind::Number])))
            }
            (Some("array"), Some(items)) if has_only(&["items", "uniqueItems"]) => {
                self.node(self.resources.inside(schema, items), scope, None)
            }
            _ => return node,
        };
        self.builder.add(Shape::AnyOf(vec![node, more]))
    }

    /// The same type with the examples that stand beside its schema, so that `check` can try them.
    fn with_examples(&mut self, mut node: NodeId, holder: Place<'a>) -> NodeId {
        let mut all =
            Vec::from_iter(holder.json.get("example").map(|json| Place { json, ..holder }));
        for named in
            members(holder.json, "examples").iter().filter(|it| it.value.as_object().is_some())
        {
            let example = self.part_of_api(holder, &named.value);
            all.extend(example.and_then(|it| Some(Place { json: it.json.get("value")?, ..it })));
        }
        // People also write an example as its text.
        all.retain(|it| {
            !it.json.as_str().is_some_and(|text| text.trim_start().starts_with(['{', '[']))
        });
        for example in all {
            let alias = Node::new(Shape::AnyOf(vec![node]))
                .with_annotations([("example".to_owned(), example.json.to_value())])
                .with_span_of(Aspect::Examples, self.resources.span(example, example.json));
            node = self.builder.add(alias);
        }
        node
    }
}

/// The same text for two values that differ only in their order, their descriptions and their extensions.
fn canonical(json: &Json) -> String {
    let Some(members) = json.as_object() else { return json.to_value().to_string() };
    let kept = members.iter().filter(|it| it.key != "description" && !it.key.starts_with("x-"));
    let mut texts = Vec::from_iter(
        kept.map(|it| format!("{:?}:{}", it.key, with_stack(|| canonical(&it.value)))),
    );
    texts.sort_unstable();
    format!("{{{}}}", texts.join(","))
}
