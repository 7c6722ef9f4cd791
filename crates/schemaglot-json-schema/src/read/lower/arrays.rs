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
        let (mut nodes, lengths) = (Vec::new(), [Keyword::MinItems, Keyword::MaxItems]);
        if subject.keywords.has_any(&[Keyword::Items, Keyword::PrefixItems, lengths[0], lengths[1]])
        {
            let (first, rest) = positions(subject);
            let (min, max) = (count(subject, lengths[0]).unwrap_or(0), count(subject, lengths[1]));
            let is_closed = subject.keywords.get(rest).and_then(Json::as_bool) == Some(false)
                && max.is_none_or(|it| it > first.len() as u64);
            let sequence = Sequence::new(
                Vec::from_iter(first.iter().map(|it| self.child(subject, it))),
                if is_closed { self.any } else { self.child_at(subject, rest) },
            );
            let sequence =
                sequence.with_length(min, if is_closed { Some(first.len() as u64) } else { max });
            nodes.push(self.bounded(
                subject,
                sequence.simplest(),
                [lengths[0], if is_closed { rest } else { lengths[1] }],
            ));
        }
        if subject.keywords.get(Keyword::UniqueItems).and_then(Json::as_bool) == Some(true) {
            nodes.push(
                Node::new(Shape::Distinct).with_span(self.span_at(subject, Keyword::UniqueItems)),
            );
        }
        if let Some(span) = self.span_at(subject, Keyword::Contains) {
            let counts = [Keyword::MinContains, Keyword::MaxContains];
            let contains = Contains::new(self.child_at(subject, Keyword::Contains))
                .with_count(count(subject, counts[0]).unwrap_or(1), count(subject, counts[1]));
            nodes.push(self.bounded(subject, contains, counts).with_span(span));
        }
        nodes.extend(self.unevaluated(subject, Kind::Array));
        nodes
    }
}
