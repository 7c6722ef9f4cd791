//! From a checked model to the IR.

use std::sync::Arc;

use crate::ir::{
    Builder, Declaration, Field, Interval, List, Node, NodeId, NumberForm, Operation, Record,
    Refined, Shape, Span, Tag, TextForm, Union,
};
use crate::model::{
    Body, Container, Definition, Expression, Member, Model, Signature, VALIDATION_ERRORS, Variant,
};
use crate::read::AUTH_DEFINITIONS;
use crate::select::{self, Select};
use crate::{Edition, Schema, SchemaError};

pub(crate) const REQUEST: &str = "request";
pub(crate) const ONE_REQUEST: &str = "request:";
pub(crate) const RESPONSE: &str = "response:";

/// What a schema keeps of its source, for messages, for type expressions and for writing.
pub(crate) struct Origin {
    pub(crate) model: Arc<Model>,
    pub(crate) select: Arc<Select>,
    /// The type expression that was asked for as the root.
    pub(crate) expression: Option<(NodeId, Expression)>,
}

/// The schema, whose root is `expression` or else a request.
pub(crate) fn schema(
    model: &Arc<Model>,
    expression: Option<Expression>,
) -> Result<Schema, SchemaError> {
    let mut builder = Builder::new();
    let ids = model.definitions.iter().map(|it| it.is_type().then(|| builder.reserve())).collect();
    let (any, null) = (builder.add(Shape::ANY), builder.add(Shape::NULL));
    let mut lowering = Lowering { model, builder, ids, any, null, errors: Vec::new() };
    lowering.errors = model.definitions.iter().map(|it| lowering.error_tags(it)).collect();
    let headers = [true, false].map(|is_request| lowering.headers(is_request));

    let (mut calls, mut operations) = (Vec::new(), Vec::new());
    for (index, definition) in model.definitions.iter().enumerate() {
        let arguments = lowering.definition(index, definition);
        if let (Some(arguments), Body::Function(signature)) = (arguments, &definition.body) {
            let call = call(definition, arguments).with_built_in(definition.is_standard);
            operations.push(lowering.messages(definition, signature, &call, headers));
            calls.push(call);
        }
    }
    lowering.declare_all(headers);
    let select = Arc::new(Select::new(Arc::clone(model)));
    let base = lowering.message(headers[0], calls, None);
    let request =
        lowering.builder.add(Node::new(Refined::new(base, select.clone())).with_name(REQUEST));
    let expression = expression.map(|it| (lowering.expression(&it), it));

    let root = expression.as_ref().map_or(request, |&(id, _)| id);
    let mut builder = lowering.builder;
    builder.add_entry(REQUEST, request);
    builder.set_operations(operations);
    builder.set_origin(Arc::new(Origin { model: Arc::clone(model), select, expression }));
    Ok(builder.finish(request)?.with_root(root))
}

fn call(function: &Definition, arguments: NodeId) -> Tag {
    Tag::new(&function.name, arguments).with_doc(function.doc()).with_span(function.span.clone())
}

struct Lowering<'a> {
    model: &'a Arc<Model>,
    builder: Builder,
    /// The node of each definition that is a type.
    ids: Vec<Option<NodeId>>,
    /// The tags of each errors definition.
    errors: Vec<Vec<Tag>>,
    any: NodeId,
    null: NodeId,
}

impl Lowering<'_> {
    /// Defines a type. For a function, it gives the node of its arguments.
    fn definition(&mut self, index: usize, definition: &Definition) -> Option<NodeId> {
        let id = self.ids[index]?;
        let mut arguments = id;
        let shape: Shape = match &definition.body {
            Body::Struct(members) => self.record(members).into(),
            Body::Union(variants) => Union::new(self.tags(variants)).into(),
            Body::Function(signature) if self.model.edition == Edition::V2025 => {
                self.record(&signature.arguments).into()
            }
            Body::Function(signature) => {
                let record = self.record(&signature.arguments);
                arguments = self.add(record, Some(&definition.span));
                Union::new([call(definition, arguments)]).into()
            }
            _ => Record::new([]).with_others(self.any).into(),
        };
        let node = Node::new(shape).with_name(&definition.name).with_doc(definition.doc());
        self.builder.define(id, node.with_span(definition.span.clone()));
        self.builder.add_entry(&definition.name, id);
        Some(arguments)
    }

    /// Adds the entry for a function's response, and gives its operation.
    fn messages(
        &mut self,
        function: &Definition,
        signature: &Signature,
        call: &Tag,
        [request_headers, response_headers]: [NodeId; 2],
    ) -> Operation {
        let span = Some(&function.span);
        let own = self.tags(&signature.result);
        let with_errors = |wanted: fn(&Definition) -> bool| {
            let groups = signature.errors.iter().filter(|&&it| wanted(&self.model.definitions[it]));
            own.iter().chain(groups.flat_map(|&it| &self.errors[it])).cloned().collect::<Vec<_>>()
        };
        // The validation errors come from the runtime, so they are no change to an API.
        let (all, declared) =
            (with_errors(|_| true), with_errors(|it| it.name != VALIDATION_ERRORS));
        let response = self.message(response_headers, all, span);
        self.builder.add_entry(&format!("{RESPONSE}{}", function.name), response);
        let request = self.message(request_headers, vec![call.clone()], span);
        let select = Arc::new(Select::for_function(Arc::clone(self.model), &function.name));
        let checked =
            self.builder.add(Node::new(Refined::new(request, select.clone())).with_name(REQUEST));
        self.builder.add_entry(&format!("{ONE_REQUEST}{}", function.name), checked);
        Operation::new(&function.name, request, self.message(response_headers, declared, span))
            .with_check(select::HEADER, select)
            // A header that is written out asks for credentials too, if only of another server.
            .with_credentials(
                !signature.is_public
                    && (self.model.has_auth() || self.model.get(AUTH_DEFINITIONS[0]).is_some()),
            )
            .with_built_in(function.is_standard)
    }

    /// Names every part that a comparison must see, whether or not a function uses it.
    fn declare_all(&mut self, headers: [NodeId; 2]) {
        for (index, definition) in self.model.definitions.iter().enumerate() {
            let is_data = matches!(definition.body, Body::Struct(_) | Body::Union(_));
            let own = self.ids[index].filter(|_| is_data).map(|id| (definition.name.clone(), id));
            let errors = self.errors[index].iter().map(|tag| (tag.name().to_owned(), tag.node()));
            for (name, id) in own.into_iter().chain(errors) {
                self.builder
                    .declare(Declaration::new(&name, id).with_built_in(definition.is_standard));
            }
        }
        for (name, id) in ["request headers", "response headers"].into_iter().zip(headers) {
            self.builder.declare(Declaration::new(name, id));
        }
    }

    fn message(&mut self, headers: NodeId, tags: Vec<Tag>, span: Option<&Span>) -> NodeId {
        let body = self.add(Union::new(tags), span);
        self.add(List::tuple([headers, body]), span)
    }

    fn headers(&mut self, is_request: bool) -> NodeId {
        let mut fields = Vec::new();
        for definition in &self.model.definitions {
            let Body::Headers { request, response } = &definition.body else { continue };
            let is_built_in =
                definition.is_standard && !AUTH_DEFINITIONS.contains(&definition.name());
            for member in if is_request { request } else { response } {
                fields.push(self.field(member).with_required(false).with_built_in(is_built_in));
            }
        }
        let record = Record::new(fields).with_others(self.any).with_key_prefix("@");
        self.builder.add(record)
    }

    fn error_tags(&mut self, definition: &Definition) -> Vec<Tag> {
        let Body::Errors(variants) = &definition.body else { return Vec::new() };
        self.tags(variants)
            .into_iter()
            .map(|tag| tag.with_built_in(definition.is_standard))
            .collect()
    }

    fn tags(&mut self, variants: &[Variant]) -> Vec<Tag> {
        let tag = |Variant { name, span, doc, members }: &Variant| {
            let payload = self.record(members);
            Tag::new(name, self.add(payload, Some(span)))
                .with_doc(doc.as_deref())
                .with_span(span.clone())
        };
        variants.iter().map(tag).collect()
    }

    fn record(&mut self, members: &[Member]) -> Record {
        Record::new(members.iter().map(|member| self.field(member)))
    }

    fn field(&mut self, Member { name, span, expression }: &Member) -> Field {
        let field = Field::required(name, self.expression(expression));
        field.with_required(!name.ends_with('!')).with_span(span.clone())
    }

    fn expression(&mut self, expression: &Expression) -> NodeId {
        let span = expression.span.as_ref();
        let defined = self.model.index.get(&expression.name).and_then(|&index| self.ids[index]);
        let mut id = if expression.name == "any" && expression.is_nullable {
            self.add(Shape::ANY, span)
        } else {
            let id = defined.unwrap_or_else(|| self.add(primitive(&expression.name), span));
            self.or_null(id, expression.is_nullable, span)
        };
        for layer in expression.layers.iter().rev() {
            let span = layer.span.as_ref();
            id = match layer.container {
                Container::List => self.add(List::new(id), span),
                Container::Map => self.add(Record::new([]).with_others(id), span),
            };
            id = self.or_null(id, layer.is_nullable, span);
        }
        id
    }

    fn or_null(&mut self, id: NodeId, is_nullable: bool, span: Option<&Span>) -> NodeId {
        if is_nullable { self.add(Shape::AnyOf(vec![id, self.null]), span) } else { id }
    }

    fn add(&mut self, shape: impl Into<Shape>, span: Option<&Span>) -> NodeId {
        self.builder.add(Node::new(shape).with_span(span.cloned()))
    }
}

fn primitive(name: &str) -> Shape {
    match name {
        "boolean" => Shape::BOOLEAN,
        "integer" => numbers(NumberForm::IntegerLiteral).into(),
        "number" => numbers(NumberForm::Any).into(),
        "string" => TextForm::Any.into(),
        "bytes" => TextForm::Base64.into(),
        _ => Shape::NON_NULL,
    }
}

/// Telepact's integer literals have 64 bits, even where any number will do.
pub(crate) fn numbers(form: NumberForm) -> Interval {
    Interval::new(form).with_literal_range(i64::MIN.into()..=i64::MAX.into())
}
