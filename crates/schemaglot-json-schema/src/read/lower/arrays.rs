//! The keywords for arrays.

use schemaglot_ir::value::Kind;
use schemaglot_ir::value::tree::Json;
use schemaglot_ir::{Contains, Node, Sequence, Shape};

use super::{Keyword, Lowerer, Subject, count};

/// The schemas of the first elements, and the keyword for the others.
pub(super) fn positions<'a>(subject: &Subject<'a>) -> (&'a [Json], Keyword) {
    match subject.keywords.get(Keyword::Items).and_then(Json::as_array) {
        Some(first) => (first, Keyword::AdditionalItems),
        None => (subject.keywords.elements(Keyword::PrefixItems), Keyword::Items),
    }
}

impl<'a> Lowerer<'a> {
    pub(super) fn array(&mut self, subject: &Subject<'a>) -> Vec<Node> {
        let mut nodes = Vec::new();
        if subject.keywords.has_any(&[
            Keyword::Items,
            Keyword::PrefixItems,
            Keyword::MinItems,
            Keyword::MaxItems,
        ]) {
            nodes.push(self.sequence(subject));
        }
        if subject.keywords.get(Keyword::UniqueItems).and_then(Json::as_bool) == Some(true) {
            nodes.push(
                Node::new(Shape::Distinct).with_span(self.span_at(subject, Keyword::UniqueItems)),
            );
        }
        if let Some(span) = self.span_at(subject, Keyword::Contains) {
            let min = count(subject, Keyword::MinContains).unwrap_or(1);
            let max = count(subject, Keyword::MaxContains);
            let contains =
                Contains::new(self.child_at(subject, Keyword::Contains)).with_count(min, max);
            nodes.push(
                self.bounded(subject, contains, [Keyword::MinContains, Keyword::MaxContains])
                    .with_span(span),
            );
        }
        nodes.extend(self.unevaluated(subject, Kind::Array));
        nodes
    }

    /// The types of the elements, and how many there may be.
    fn sequence(&mut self, subject: &Subject<'a>) -> Node {
        let (first, rest) = positions(subject);
        let min = count(subject, Keyword::MinItems).unwrap_or(0);
        let max = count(subject, Keyword::MaxItems);
        let first_types = Vec::from_iter(first.iter().map(|json| self.child(subject, json)));
        // To forbid the rest is to bound the length.
        let forbids_rest = subject.keywords.get(rest).and_then(Json::as_bool) == Some(false);
        let (rest_type, max, max_keyword) =
            if forbids_rest && max.is_none_or(|max| max > first.len() as u64) {
                (self.any, Some(first.len() as u64), rest)
            } else {
                (self.child_at(subject, rest), max, Keyword::MaxItems)
            };
        let sequence = Sequence::new(first_types, rest_type).with_length(min, max);
        self.bounded(subject, sequence.simplest(), [Keyword::MinItems, max_keyword])
    }
}
