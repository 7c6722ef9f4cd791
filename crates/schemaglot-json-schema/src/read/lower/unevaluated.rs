//! `unevaluatedItems` and `unevaluatedProperties`.
//!
//! Each schema that applies to the same value claims some of its parts. A claim counts only if the
//! value took a way to that schema, so its guard is the conditions on that way.

use foldhash::HashMap;
use schemaglot_ir::value::{Kind, with_stack};
use schemaglot_ir::{Claim, Leftovers, Node, NodeId, Shape};

use super::logic::{REFERENCES, dependencies};
use super::{Draft, Keyword, Lowerer, Subject, address, arrays};
use crate::read::resources::Place;

/// Guards stay apart up to this many, which lets the engine settle them by a tag.
const MAX_GUARDS: usize = 64;

/// A schema that applies in place.
#[derive(Default)]
struct Applied {
    claims: Vec<Claim>,
    /// Each schema that applies it, with the condition under which that one does.
    ways_in: Vec<(usize, Option<NodeId>)>,
    /// It counts if any of these holds. A `None` always does.
    guards: Option<Vec<Option<NodeId>>>,
}

impl<'a> Lowerer<'a> {
    pub(super) fn unevaluated(&mut self, subject: &Subject<'a>, kind: Kind) -> Option<Node> {
        let keyword = if kind == Kind::Array {
            Keyword::UnevaluatedItems
        } else {
            Keyword::UnevaluatedProperties
        };
        let span = self.span_at(subject, keyword)?;
        let rest = Some(self.child_at(subject, keyword)).filter(|&rest| rest != self.any)?;

        let mut all = vec![Applied { guards: Some(vec![None]), ..Applied::default() }];
        let mut indexes = HashMap::from_iter([((address(subject.place.json), subject.scope), 0)]);
        let mut pending = vec![(subject.place, subject.scope, 0)];
        while let Some((place, scope, index)) = pending.pop() {
            let applied = &self.subject(place, scope);
            all[index].claims = if index > 0 && applied.keywords.has_any(&[keyword]) {
                vec![Claim::Everything]
            } else if kind == Kind::Array {
                self.claims_on_elements(applied)
            } else {
                self.claims_on_members(applied)
            };
            let inner = self.applied_in_place(applied);
            let properties = applied.keywords.members(Keyword::Properties).len();
            if !self.take_steps(1 + inner.len() + properties / 4) {
                return None;
            }
            for (inner, condition) in inner {
                let at =
                    *indexes.entry((address(inner.json), applied.scope)).or_insert_with(|| {
                        pending.push((inner, applied.scope, all.len()));
                        all.push(Applied::default());
                        all.len() - 1
                    });
                all[at].ways_in.push((index, condition));
            }
        }
        let mut leftovers = if kind == Kind::Array {
            Leftovers::of_array(rest)
        } else {
            Leftovers::of_object(rest)
        };
        for index in 0..all.len() {
            if all[index].claims.is_empty() {
                continue;
            }
            for guard in self.guards(&mut all, index) {
                for claim in &all[index].claims {
                    leftovers = leftovers.with_claim(guard, claim.clone());
                }
            }
        }
        Some(Node::new(leftovers).with_span(span))
    }

    fn guards(&mut self, all: &mut [Applied], index: usize) -> Vec<Option<NodeId>> {
        if let Some(known) = &all[index].guards {
            return known.clone();
        }
        // This ends a cycle, which is an error of its own.
        all[index].guards = Some(Vec::new());
        let mut guards = Vec::new();
        for (outer, condition) in std::mem::take(&mut all[index].ways_in) {
            let outer = with_stack(|| self.guards(all, outer));
            match condition {
                None => guards.extend(outer),
                Some(_) if outer == [None] => guards.push(condition),
                Some(condition) => {
                    let either =
                        self.builder.add(Shape::AnyOf(outer.into_iter().flatten().collect()));
                    guards.push(Some(self.builder.add(Shape::AllOf(vec![either, condition]))));
                }
            }
        }
        guards.sort_unstable();
        guards.dedup();
        self.take_steps(guards.len());
        if guards.first() == Some(&None) {
            guards.truncate(1);
        } else if guards.len() > MAX_GUARDS {
            guards =
                vec![Some(self.builder.add(Shape::AnyOf(guards.into_iter().flatten().collect())))];
        }
        all[index].guards.insert(guards).clone()
    }

    fn claims_on_elements(&mut self, subject: &Subject<'a>) -> Vec<Claim> {
        let (first, rest) = arrays::positions(subject);
        if subject.keywords.has_any(&[rest]) {
            return vec![Claim::Everything];
        }
        let mut claims = Vec::new();
        if !first.is_empty() {
            claims.push(Claim::First(first.len()));
        }
        if subject.rules.draft >= Draft::V2020
            && let Some(contains) = subject.keywords.get(Keyword::Contains)
        {
            claims.push(Claim::Fitting(self.child(subject, contains)));
        }
        claims
    }

    fn claims_on_members(&mut self, subject: &Subject<'a>) -> Vec<Claim> {
        if subject.keywords.has_any(&[Keyword::AdditionalProperties]) {
            return vec![Claim::Everything];
        }
        let mut claims = Vec::new();
        let declared = subject.keywords.members(Keyword::Properties);
        if !declared.is_empty() {
            claims.push(Claim::Keys(declared.iter().map(|member| &member.key).collect()));
        }
        for (pattern, _) in self.key_patterns(subject) {
            claims.push(Claim::Matching(pattern));
        }
        claims
    }

    /// The schemas whose claims a subject passes on, each with the type that the value must have.
    fn applied_in_place(&mut self, subject: &Subject<'a>) -> Vec<(Place<'a>, Option<NodeId>)> {
        let keywords = &subject.keywords;
        let mut inner =
            Vec::from_iter(keywords.elements(Keyword::AllOf).iter().map(|json| (json, None)));
        let alternatives =
            keywords.elements(Keyword::AnyOf).iter().chain(keywords.elements(Keyword::OneOf));
        for json in alternatives {
            inner.push((json, Some(self.child(subject, json))));
        }
        if let Some(json) = keywords.get(Keyword::If) {
            let condition = self.child(subject, json);
            inner.push((json, Some(condition)));
            if let Some(then) = keywords.get(Keyword::Then) {
                inner.push((then, Some(condition)));
            }
            if let Some(otherwise) = keywords.get(Keyword::Else) {
                inner.push((otherwise, Some(self.builder.add(Shape::Not(condition)))));
            }
        }
        for member in dependencies(subject).filter(|member| member.value.as_object().is_some()) {
            inner.push((&member.value, Some(self.having([&*member.key]))));
        }
        let mut places: Vec<_> = inner
            .into_iter()
            .map(|(json, condition)| (self.resources.inside(subject.place, json), condition))
            .collect();
        for keyword in REFERENCES {
            if let Some(Ok((place, _))) = self.target(subject, keyword) {
                places.push((place, None));
            }
        }
        places
    }
}
