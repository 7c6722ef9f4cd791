//! Leftovers whose claims are known before the document is.

use foldhash::HashMap;
use schemaglot_value::{Kind, Kinds};

use super::{Folder, Part};
use crate::{
    Aspect, Claim, Field, KeyRule, Leftovers, List, Node, NodeId, Record, Shape, StringSet,
};

impl Folder {
    /// The part of a leftovers node, given the guards whose outcome `holds` has.
    pub(super) fn leftovers(
        &mut self,
        id: NodeId,
        all: &Leftovers,
        holds: &HashMap<NodeId, bool>,
    ) -> Part {
        let (kind, rest) = (all.kind(), all.rest());
        let mut claims = Vec::new();
        self.budget.spend(all.claims().len());
        for (guard, claim) in all.claims() {
            match guard.map_or(Part::All, |guard| self.part(guard, kind)) {
                Part::As(guard) if !holds.contains_key(&guard) => claims.push((Some(guard), claim)),
                Part::As(guard) if !holds[&guard] => {}
                Part::None(_) => {}
                _ if *claim == Claim::Everything => return Part::All,
                _ => claims.push((None, claim)),
            }
        }
        let (mut keys, mut patterns, mut first) = (Vec::new(), Vec::new(), 0);
        for claim in &claims {
            match claim {
                (None, Claim::Keys(named)) => keys.extend(named.iter()),
                (None, Claim::Matching(pattern)) => patterns.push(pattern.clone()),
                (None, Claim::First(count)) => first = first.max(*count),
                _ => {
                    let none = if kind == Kind::Array {
                        Leftovers::of_array(rest)
                    } else {
                        Leftovers::of_object(rest)
                    };
                    let open = claims
                        .iter()
                        .fold(none, |all, &(guard, claim)| all.with_claim(guard, claim.clone()));
                    return Part::As(self.add_at(open, id));
                }
            }
        }
        let (any, is_closed) = (self.any, self.kinds[rest.index()] == Kinds::NONE);
        let keys = StringSet::from_iter(keys);
        let fields = keys.iter().map(|key| Field::optional(key, any));
        let shape: Shape = match kind {
            Kind::Array => List::new(rest)
                .with_first(vec![any; first])
                .with_length(0, is_closed.then_some(first as u64))
                .into(),
            _ => Record::new(fields)
                .with_key_rules(patterns.into_iter().map(|pattern| KeyRule(pattern, any)))
                .with_others((!is_closed).then_some(rest))
                .into(),
        };
        self.budget.spend(keys.iter().len() + first);
        Part::As(
            self.add(
                Node::new(shape)
                    .with_span(self.span(id))
                    .with_span_of(Aspect::OtherKeys, self.span(id)),
            ),
        )
    }
}
