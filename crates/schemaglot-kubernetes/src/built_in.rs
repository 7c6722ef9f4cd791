//! The kinds in a cluster's OpenAPI file, as far as the server's decoder checks them.

use foldhash::HashMap;

use crate::definition::{Definition, Place, elements, named_schemas, text};
use crate::ir::{
    Builder, Constants, Field, Interval, List, Node, NodeId, NumberForm, Record, Shape, Source,
    Text, TextForm,
};
use crate::value::tree::{Json, Member};
use crate::value::with_stack;
use crate::{Value, formats};

/// Go's decoder takes null for any field, and leaves that unset.
pub(crate) fn drop_nulls(value: &mut Value) {
    with_stack(|| match value {
        Value::Array(elements) => elements.iter_mut().for_each(drop_nulls),
        Value::Object(members) => members.retain(|_, value| {
            drop_nulls(value);
            !matches!(value, Value::Null)
        }),
        _ => {}
    });
}

/// One file, and the nodes that its schemas have got so far.
pub(crate) struct BuiltIn<'a> {
    source: &'a Source,
    schemas: HashMap<&'a str, &'a Member>,
    /// By name, and by whether it stands in a status.
    nodes: HashMap<(&'a str, bool), NodeId>,
    /// A create ignores the status, so nothing in it is required.
    is_in_status: bool,
}

impl<'a> BuiltIn<'a> {
    pub(crate) fn new(definition: &'a Definition) -> Self {
        let schemas = named_schemas(&definition.top).iter().map(|it| (&*it.key, it)).collect();
        Self { source: &definition.source, schemas, nodes: HashMap::default(), is_in_status: false }
    }

    pub(crate) fn kind(&mut self, builder: &mut Builder, definition: &'a Definition) -> NodeId {
        let Place::BuiltIn(index) = definition.place else { unreachable!("it is a built-in kind") };
        let json = &named_schemas(&definition.top)[index].value;
        let (record, span) = (self.record(builder, json, ""), definition.span());
        let mut only = |key, value: &str| {
            let node = Node::new(Constants::from_iter([value])).with_span(span.clone());
            Field::required(key, builder.add(node))
        };
        let header = [only("apiVersion", &definition.api_version), only("kind", &definition.kind)];
        let others =
            record.fields().iter().filter(|it| !["apiVersion", "kind"].contains(&it.name()));
        let fields = Vec::from_iter(header.into_iter().chain(others.cloned()));
        builder.add(Node::new(record.with_fields(fields)).with_span(span))
    }

    fn lower(&mut self, builder: &mut Builder, json: &'a Json) -> NodeId {
        // OpenAPI 3 wraps a reference, so that it can have a description.
        let reference =
            text(if let [only] = elements(json, "allOf") { only } else { json }, "$ref");
        let target = reference.rsplit('/').next().and_then(|name| self.schemas.get(name).copied());
        let Some(Member { key, value, span }) = target else {
            let shape = with_stack(|| self.shape(builder, json, ""));
            return builder.add(Node::new(shape).with_span(self.source.span(json.span.clone())));
        };
        if let Some(&known) = self.nodes.get(&(&**key, self.is_in_status)) {
            return known;
        }
        let id = builder.reserve();
        self.nodes.insert((key, self.is_in_status), id);
        let shape = with_stack(|| self.shape(builder, value, key));
        let node = Node::new(shape)
            .with_name(key)
            .with_doc(value.get("description").and_then(Json::as_str));
        builder.define(id, node.with_span(self.source.span(span.clone())));
        id
    }

    /// Some types have a decoder of their own, which takes more than their schema says.
    fn shape(&mut self, builder: &mut Builder, json: &'a Json, name: &str) -> Shape {
        let integer =
            |least: i64, most| Interval::new(NumberForm::IntegerLiteral).with_range(least..=most);
        let int32 = || integer(i32::MIN.into(), i32::MAX.into());
        match (text(json, "type"), text(json, "format")) {
            _ if name.ends_with(".resource.Quantity") => {
                let written = Text::new().with_pattern(formats::quantity());
                Shape::AnyOf(vec![builder.add(written), builder.add(NumberForm::Any)])
            }
            _ if name.ends_with(".RawExtension") || name.ends_with(".FieldsV1") => Shape::ANY,
            (_, format)
                if format == "int-or-string" || json.is_set("x-kubernetes-int-or-string") =>
            {
                Shape::AnyOf(vec![builder.add(int32()), builder.add(TextForm::Any)])
            }
            ("boolean", _) => Shape::BOOLEAN,
            ("integer", "int32") => int32().into(),
            ("integer", _) => integer(i64::MIN, i64::MAX).into(),
            ("number", _) => NumberForm::Any.into(),
            ("string", "byte") => Text::new().with_pattern(formats::bytes_in_go()).into(),
            ("string", "date-time") => TextForm::UpperCaseTimestamp.into(),
            ("string", _) => TextForm::Any.into(),
            ("array", _) if let Some(items) = json.get("items") => {
                let either = vec![self.lower(builder, items), builder.add(Shape::NULL)];
                List::new(builder.add(Shape::AnyOf(either))).into()
            }
            ("object", _) => self.record(builder, json, name).into(),
            _ => Shape::ANY,
        }
    }

    fn record(&mut self, builder: &mut Builder, json: &'a Json, name: &str) -> Record {
        let properties = json.get("properties").and_then(Json::as_object);
        let mut fields = Vec::new();
        for Member { key, value, span } in properties.unwrap_or_default() {
            // The server fills this in, and people rely on that.
            let has_default = name.ends_with(".RoleRef") && key == "apiGroup";
            let is_listed = elements(json, "required").iter().any(|it| it.as_str() == Some(key));
            let was_in_status = self.is_in_status;
            self.is_in_status |= key == "status";
            let field = Field::optional(key, self.lower(builder, value));
            self.is_in_status = was_in_status;
            let field = field.with_required(is_listed && !has_default && !was_in_status);
            let doc = value.get("description").and_then(Json::as_str);
            fields.push(field.with_doc(doc).with_span(self.source.span(span.clone())));
        }
        let is_open = properties.is_none() || json.is_set("x-kubernetes-preserve-unknown-fields");
        let others = json.get("additionalProperties").map(|it| self.lower(builder, it));
        Record::new(fields).with_others(others.or_else(|| is_open.then(|| builder.add(Shape::ANY))))
    }
}
