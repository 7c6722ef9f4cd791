//! The keywords for arrays.

use schemaglot_ir::value::Kind;
use schemaglot_ir::value::tree::Json;
use schemaglot_ir::{Aspect, Contains, List, Node};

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
        Vec::from_iter(self.list(subject).into_iter().chain(self.unevaluated(subject, Kind::Array)))
    }

    fn list(&mut self, subject: &Subject<'a>) -> Option<Node> {
        use Keyword::{Items, MaxItems, MinItems, PrefixItems, UniqueItems};
        let is_distinct = subject.keywords.get(UniqueItems).and_then(Json::as_bool) == Some(true);
        let contains = self.contains(subject);
        let has_rules = subject.keywords.has_any(&[Items, PrefixItems, MinItems, MaxItems]);
        (has_rules || is_distinct || contains.is_some()).then_some(())?;
        let (first, rest) = positions(subject);
        let min = count(subject, MinItems).unwrap_or(0);
        let max = count(subject, MaxItems);
        let first_types = Vec::from_iter(first.iter().map(|json| self.child(subject, json)));
        // To forbid the rest is to bound the length.
        let forbids_rest = subject.keywords.get(rest).and_then(Json::as_bool) == Some(false);
        let (rest_type, max, max_keyword) =
            if forbids_rest && max.is_none_or(|max| max > first.len() as u64) {
                (self.any, Some(first.len() as u64), rest)
            } else {
                (self.child_at(subject, rest), max, MaxItems)
            };
        let list = List::new(rest_type).with_first(first_types).with_length(min, max);
        let list = contains.into_iter().fold(list.with_distinct(is_distinct), List::with_contains);
        let node = self.bounded(subject, list, [MinItems, max_keyword]);
        Some(node.with_span_of(Aspect::Distinct, self.span_at(subject, UniqueItems)))
    }

    fn contains(&mut self, subject: &Subject<'a>) -> Option<Contains> {
        let span = self.span_at(subject, Keyword::Contains)?;
        let bounds = [Keyword::MinContains, Keyword::MaxContains];
        let [min, max] = bounds.map(|keyword| count(subject, keyword));
        let spans = bounds.map(|keyword| self.span_at(subject, keyword).or(Some(span.clone())));
        Some(
            Contains::new(self.child_at(subject, Keyword::Contains), min.unwrap_or(1), max)
                .with_spans(spans),
        )
    }
}
