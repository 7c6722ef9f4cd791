//! The parts of a held container that no other rule has claimed.

use schemaglot_ir::{Claim, NodeId};
use schemaglot_value::Kind;
use smallvec::SmallVec;

use super::{Halt, Here, Outcome, Walk};
use crate::Mismatch;
use crate::input::Input;
use crate::program::Slot;
use crate::sink::{Sink, Verdict};

impl<I: Input> Walk<'_, I> {
    pub(super) fn unclaimed_fit(
        &mut self,
        rest: Slot,
        claims: &[(Slot, Claim)],
        here: Here<I::At>,
    ) -> Outcome {
        let node = self.program.schema.root();
        self.leftovers(&mut Verdict, node, rest, claims, here)
    }

    pub(super) fn leftovers<S: Sink>(
        &mut self,
        sink: &mut S,
        node: NodeId,
        rest: Slot,
        claims: &[(Slot, Claim)],
        here: Here<I::At>,
    ) -> Outcome {
        let (start, mut active) = (self.input.offset(), SmallVec::<[&Claim; 8]>::new());
        let guard_of = |&(guard, _): &(Slot, Claim)| self.program.rule(guard).node;
        for group in
            claims.chunk_by(|a, b| guard_of(a) == guard_of(b)).collect::<SmallVec<[_; 8]>>()
        {
            let (guard, _) = group[0];
            if self.program.rule(guard).node.is_none() || self.try_rule(guard, start, here)?.fits {
                active.extend(group.iter().map(|(_, claim)| claim));
            }
        }
        self.input.seek(start);
        let mut outcome = Ok(());
        if self.input.kind(here.at)? == Kind::Array {
            self.each_element(here, |walk, index, inner| {
                let slot =
                    if walk.claims_element(&active, index, inner)? { Slot::ANY } else { rest };
                let element = walk.value(sink, slot, inner);
                Self::absorb(sink, &mut outcome, element, inner.depth, || Some(index.into()))
            })?;
        } else {
            self.each_member(here, |walk, key, offset, inner| {
                let key = str::from_utf8(key).unwrap_or_default();
                let member = match walk.claims_key(&active, key, offset, inner.depth)? {
                    true => walk.skip(inner),
                    false if S::REPORTS && walk.takes_nothing(rest) => walk.refuse_key(
                        sink,
                        Some(node),
                        Mismatch::UnknownField(key.into()),
                        offset,
                        inner,
                    ),
                    false => walk.value(sink, rest, inner),
                };
                Self::absorb(sink, &mut outcome, member, inner.depth, || Some(key.into()))
            })?;
        }
        outcome
    }

    fn claims_element(
        &mut self,
        claims: &[&Claim],
        index: usize,
        here: Here<I::At>,
    ) -> Result<bool, Halt> {
        let (start, mut is_claimed) = (self.input.offset(), false);
        for claim in claims {
            is_claimed = is_claimed
                || match claim {
                    Claim::First(count) => index < *count,
                    Claim::Fitting(node) => {
                        self.try_rule(self.program.slot(*node), start, here)?.fits
                    }
                    other => **other == Claim::Everything,
                };
        }
        self.input.seek(start);
        Ok(is_claimed)
    }

    fn claims_key(
        &mut self,
        claims: &[&Claim],
        key: &str,
        offset: u64,
        depth: usize,
    ) -> Result<bool, Halt> {
        for claim in claims {
            let is_claimed = match claim {
                Claim::Keys(keys) => keys.contains(key),
                Claim::Matching(pattern) => pattern.matcher().matches(key).ok_or_else(|| {
                    self.give_up(std::slice::from_ref(pattern), key, offset, depth)
                })?,
                other => **other == Claim::Everything,
            };
            if is_claimed {
                return Ok(true);
            }
        }
        Ok(false)
    }
}
