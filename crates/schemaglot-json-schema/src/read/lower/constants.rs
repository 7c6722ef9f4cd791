//! `const` and `enum`. A value becomes the type that has it alone, so equality needs no rule.

use schemaglot_ir::value::tree::{Data, Json, Member};
use schemaglot_ir::value::{Kinds, Number, with_stack};
use schemaglot_ir::{
    Choices, Field, Interval, Node, NodeId, NumberForm, Record, Shape, Span, Strings,
};

use super::{Keyword, Lowerer, Subject};

pub(super) fn number_of(json: &Json) -> Option<&Number> {
    if let Data::Number(number) = &json.data { Some(number) } else { None }
}

impl<'a> Lowerer<'a> {
    /// One node for each of the two keywords, with the values that the schema's `type` allows.
    pub(super) fn constants(
        &mut self,
        subject: &Subject<'a>,
        kinds: Kinds,
        is_integer: bool,
    ) -> Vec<Node> {
        let has_type = |value: &&Json| {
            kinds.contains(value.kind())
                && number_of(value).is_none_or(|number| !is_integer || number.is_whole())
        };
        let mut nodes = Vec::new();
        for keyword in [Keyword::Const, Keyword::Enum] {
            let Some(json) = subject.keywords.get(keyword) else { continue };
            let listed = match keyword {
                Keyword::Const => std::slice::from_ref(json),
                _ => subject.keywords.elements(keyword),
            };
            let values = Vec::from_iter(listed.iter().filter(has_type));
            nodes.push(self.one_of(&values, self.span(subject, json)));
        }
        nodes
    }

    /// All the strings share one alternative, and each other value has its own.
    fn one_of(&mut self, values: &[&Json], span: Span) -> Node {
        let strings: Choices = values.iter().filter_map(|value| value.as_str()).collect();
        let mut shapes = Vec::new();
        if strings.get(0).is_some() {
            shapes.push(Strings::OneOf(strings).into());
        }
        for value in values.iter().filter(|value| value.as_str().is_none()) {
            shapes.push(self.only(value, &span));
        }
        let shape = match shapes.len() {
            1 => shapes.remove(0),
            _ => Shape::AnyOf(shapes.into_iter().map(|shape| self.placed(shape, &span)).collect()),
        };
        Node::new(shape).with_span(span)
    }

    fn placed(&mut self, shape: Shape, span: &Span) -> NodeId {
        self.builder.add(Node::new(shape).with_span(span.clone()))
    }

    fn only(&mut self, value: &Json, span: &Span) -> Shape {
        let mut part = |json: &Json| {
            let shape = with_stack(|| self.only(json, span));
            self.placed(shape, span)
        };
        match &value.data {
            Data::Null => Shape::Null,
            &Data::Boolean(truth) => Shape::Truth(truth),
            Data::Number(number) => {
                Interval::new(NumberForm::Any).with_range(number.clone()..=number.clone()).into()
            }
            Data::String(text) => Strings::OneOf([text].into_iter().collect()).into(),
            Data::Array(elements) => Shape::Tuple(elements.iter().map(part).collect()),
            Data::Object(members) => Record::new(
                members
                    .iter()
                    .map(|member: &Member| Field::required(&member.key, part(&member.value))),
            )
            .into(),
        }
    }
}
