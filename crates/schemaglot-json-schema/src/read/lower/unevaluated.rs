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
        let rest = Some(self.child_at(subject, keyword)).filter(|&it| it != self.any)?;

        let mut all = vec![Applied { guards: Some(vec![None]), ..Applied::default() }];
        let mut indexes = HashMap::from_iter([((address(subject.place.json), subject.scope), 0)]);
        let mut pending = vec![(subject.place, subject.scope, 0)];
        while let Some((place, scope, index)) = pending.pop() {
            let applied = &self.subject(place, scope);
            all[index].claims = if index > 0 && applied.keywords.has_any(&[keyword]) {
                vec![Claim::Everything]
            } else {
                self.claims(applied, kind)
            };
            let inner = self.applied_in_place(applied);
            self.take_steps(
                1 + inner.len() + applied.keywords.members(Keyword::Properties).len() / 4,
            )
            .then_some(())?;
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
        for index in (0..all.len()).filter(|&it| !all[it].claims.is_empty()).collect::<Vec<_>>() {
            for guard in self.guards(&mut all, index) {
                leftovers = all[index]
                    .claims
                    .iter()
                    .fold(leftovers, |all, claim| all.with_claim(guard, claim.clone()));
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

    fn claims(&mut self, subject: &Subject<'a>, kind: Kind) -> Vec<Claim> {
        let ((first, rest), mut claims) = (arrays::positions(subject), Vec::new());
        if subject.keywords.has_any(&[if kind == Kind::Array {
            rest
        } else {
            Keyword::AdditionalProperties
        }]) {
            claims.push(Claim::Everything);
        } else if kind == Kind::Array {
            claims.extend((!first.is_empty()).then_some(Claim::First(first.len())));
            let contains = subject
                .keywords
                .get(Keyword::Contains)
                .filter(|_| subject.rules.draft >= Draft::V2020);
            claims.extend(contains.map(|it| Claim::Fitting(self.child(subject, it))));
        } else {
            let declared = subject.keywords.members(Keyword::Properties);
            claims.extend(
                (!declared.is_empty())
                    .then(|| Claim::Keys(declared.iter().map(|it| &it.key).collect())),
            );
            claims.extend(self.key_patterns(subject).into_iter().map(|it| Claim::Matching(it.0)));
        }
        claims
    }

    /// The schemas whose claims a subject passes on, each with the type that the value must have.
    fn applied_in_place(&mut self, subject: &Subject<'a>) -> Vec<(Place<'a>, Option<NodeId>)> {
        let keywords = &subject.keywords;
        let mut inner =
            Vec::from_iter(keywords.elements(Keyword::AllOf).iter().map(|it| (it, None)));
        for json in keywords
            .elements(Keyword::AnyOf)
            .iter()
            .chain(keywords.elements(Keyword::OneOf))
            .chain(keywords.get(Keyword::If))
        {
            inner.push((json, Some(self.child(subject, json))));
        }
        if let Some(condition) = keywords.get(Keyword::If).map(|it| self.child(subject, it)) {
            inner.extend(keywords.get(Keyword::Then).map(|it| (it, Some(condition))));
            inner.extend(
                keywords
                    .get(Keyword::Else)
                    .map(|it| (it, Some(self.builder.add(Shape::Not(condition))))),
            );
        }
        inner.extend(
            dependencies(subject)
                .filter(|it| it.value.as_object().is_some())
                .map(|it| (&it.value, Some(self.having([&*it.key])))),
        );
        let mut places: Vec<_> = inner
            .into_iter()
            .map(|(json, condition)| (self.resources.inside(subject.place, json), condition))
            .collect();
        places.extend(
            REFERENCES.into_iter().filter_map(|it| Some((self.target(subject, it)?.ok()?.0, None))),
        );
        places
    }
}
