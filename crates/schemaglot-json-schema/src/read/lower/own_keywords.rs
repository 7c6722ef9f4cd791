//! The keywords that the user has added.

use schemaglot_ir::{Node, Refined};

use super::{Draft, JsonSchemaError, Keyword, Lowerer, Subject};

impl<'a> Lowerer<'a> {
    pub(super) fn own_keywords(&mut self, subject: &Subject<'a>) -> Vec<Node> {
        let (keywords, mut nodes) = (&self.resources.dialect.own_keywords, Vec::new());
        // Up to draft 7, a reference hides what stands beside it.
        let is_hidden =
            subject.rules.draft <= Draft::V7 && subject.keywords.has_any(&[Keyword::Ref]);
        if keywords.is_empty() || is_hidden {
            return nodes;
        }
        for member in subject.place.json.as_object().unwrap_or_default() {
            let Some(make_check) = keywords.get(&member.key) else { continue };
            let span = self.span(subject, &member.value);
            match make_check(&member.value.to_value()) {
                Ok(check) => nodes.push(Node::new(Refined::new(self.any, check)).with_span(span)),
                Err(rejection) => {
                    let (keyword, reason) = ((&member.key).into(), rejection.to_string());
                    self.resources
                        .findings
                        .error(JsonSchemaError::InvalidKeyword { keyword, reason }, &span);
                }
            }
        }
        nodes
    }
}
