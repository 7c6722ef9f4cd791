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
        let lists = [
            subject.keywords.get(Keyword::Const).map(|it| (it, std::slice::from_ref(it))),
            subject
                .keywords
                .get(Keyword::Enum)
                .map(|it| (it, subject.keywords.elements(Keyword::Enum))),
        ];
        let has_type = |it: &&Json| {
            kinds.contains(it.kind()) && number_of(it).is_none_or(|it| !is_integer || it.is_whole())
        };
        let one_of = |(keyword, values): (&Json, &[Json])| {
            let (span, values) = (self.span(subject, keyword), values.iter().filter(has_type));
            let strings: Choices = values.clone().filter_map(Json::as_str).collect();
            let mut shapes =
                Vec::from_iter(strings.get(0).is_some().then(|| Strings::OneOf(strings).into()));
            shapes.extend(values.filter(|it| it.as_str().is_none()).map(|it| self.only(it, &span)));
            let shape = match shapes.len() {
                1 => shapes.remove(0),
                _ => Shape::AnyOf(shapes.into_iter().map(|it| self.placed(it, &span)).collect()),
            };
            Node::new(shape).with_span(span)
        };
        lists.into_iter().flatten().map(one_of).collect()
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
                members.iter().map(|it: &Member| Field::required(&it.key, part(&it.value))),
            )
            .into(),
        }
    }
}
