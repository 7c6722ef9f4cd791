//! The keywords that apply other schemas to the same value.

use schemaglot_ir::value::tree::{Json, Member};
use schemaglot_ir::{Conditional, Field, Node, NodeId, Record, Shape, StringSet};

use super::discriminator::decided_choice;
use super::{Keyword, Lowerer, Subject, Vocabulary, scalars};
use crate::read::resources::{Place, RECURSIVE};
use crate::read::unresolved::Unresolved;

pub(super) const REFERENCES: [Keyword; 3] =
    [Keyword::Ref, Keyword::DynamicRef, Keyword::RecursiveRef];

pub(super) fn dependencies<'a>(
    subject: &Subject<'a>,
) -> impl Iterator<Item = &'a Member> + use<'a> {
    [Keyword::Dependencies, Keyword::DependentRequired, Keyword::DependentSchemas]
        .map(|keyword| subject.keywords.members(keyword))
        .into_iter()
        .flatten()
}

impl<'a> Lowerer<'a> {
    pub(super) fn logic(&mut self, subject: &Subject<'a>) -> Vec<Node> {
        let mut parts = Vec::new();
        for keyword in REFERENCES {
            match self.target(subject, keyword) {
                Some(Ok((place, name))) => {
                    parts.push((Shape::AnyOf(vec![self.node(place, subject.scope, name)]), keyword))
                }
                Some(Err(unresolved)) => {
                    let json = subject.keywords.get(keyword).unwrap_or(subject.place.json);
                    let (reference, span) =
                        (json.as_str().unwrap_or_default(), self.span(subject, json));
                    unresolved.report(reference, &span, &mut self.resources.findings);
                }
                None => {}
            }
        }
        for (keyword, join) in [
            (Keyword::AllOf, Shape::AllOf as fn(_) -> _),
            (Keyword::AnyOf, Shape::AnyOf),
            (Keyword::OneOf, Shape::ExactlyOne),
        ] {
            let Some(all) = subject.keywords.get(keyword).and_then(Json::as_array) else {
                continue;
            };
            let shape = match keyword {
                _ if decided_choice(subject) == Some(keyword) => {
                    self.discriminated(subject, keyword)
                }
                Keyword::AllOf => {
                    join(all.iter().map(|json| self.inherited(subject, json)).collect())
                }
                _ => join(all.iter().map(|json| self.child(subject, json)).collect()),
            };
            parts.push((shape, keyword));
        }
        if subject.keywords.has_any(&[Keyword::Not]) && !scalars::is_base64(subject) {
            parts.push((self.negation(subject), Keyword::Not));
        }
        if subject.keywords.has_any(&[Keyword::If])
            && subject.keywords.has_any(&[Keyword::Then, Keyword::Else])
        {
            let [condition, then, otherwise] = [Keyword::If, Keyword::Then, Keyword::Else]
                .map(|keyword| self.child_at(subject, keyword));
            parts.push((Conditional::new(condition, then, otherwise).into(), Keyword::If));
        }
        let mut nodes: Vec<Node> = parts
            .into_iter()
            .map(|(shape, keyword)| Node::new(shape).with_span(self.span_at(subject, keyword)))
            .collect();
        for member in dependencies(subject) {
            let then = match member.value.as_array() {
                Some(keys) => self.having(keys.iter().filter_map(Json::as_str)),
                None => self.child(subject, &member.value),
            };
            let conditional = Conditional::new(self.having([&*member.key]), then, self.any);
            nodes.push(Node::new(conditional).with_span(self.span(subject, &member.value)));
        }
        nodes
    }

    fn negation(&mut self, subject: &Subject<'a>) -> Shape {
        match subject.keywords.members(Keyword::Not) {
            [only]
                if only.key == "type"
                    && only.value.as_str() == Some("null")
                    && subject.rules.has(Vocabulary::Validation) =>
            {
                Shape::NON_NULL
            }
            _ => Shape::Not(self.child_at(subject, Keyword::Not)),
        }
    }

    /// The objects that have all of `keys`.
    pub(super) fn having<'k>(&mut self, keys: impl IntoIterator<Item = &'k str>) -> NodeId {
        let keys: StringSet = keys.into_iter().collect();
        self.builder.add(
            Record::new(keys.iter().map(|key| Field::required(key, self.any)))
                .with_others(self.any),
        )
    }

    /// Where one of the [`REFERENCES`] leads in the subject's scope, if the subject has it.
    pub(super) fn target(
        &mut self,
        subject: &Subject<'a>,
        keyword: Keyword,
    ) -> Option<Result<(Place<'a>, Option<&'a str>), Unresolved>> {
        let reference = subject.keywords.text(keyword)?;
        let (place, name) = match self.resources.resolve(subject.place, reference) {
            Ok(found) => found,
            Err(unresolved) => return Some(Err(unresolved)),
        };
        let anchor = match keyword {
            Keyword::DynamicRef => reference.split_once('#').map(|(_, fragment)| fragment),
            Keyword::RecursiveRef => Some(RECURSIVE),
            _ => None,
        };
        // It is dynamic only if the schema that it names has that anchor too.
        let anchors = &self.resources.all[place.resource].dynamic_anchors;
        if let Some(anchor) = anchor
            && anchors.iter().any(|&(own, json)| own == anchor && std::ptr::eq(json, place.json))
            && let Some(outermost) = self.scopes.get(subject.scope, anchor)
        {
            return Some(Ok((outermost, name)));
        }
        Some(Ok((place, name)))
    }
}
