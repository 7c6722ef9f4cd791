//! `const` and `enum`.

use schemaglot_ir::value::tree::{Data, Json};
use schemaglot_ir::value::{Kinds, Number};
use schemaglot_ir::{Constants, Node};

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
            let values: Constants = listed.iter().filter(has_type).map(Json::to_value).collect();
            nodes.push(Node::new(values).with_span(self.span(subject, json)));
        }
        nodes
    }
}
