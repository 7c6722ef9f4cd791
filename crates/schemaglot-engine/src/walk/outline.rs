//! Answering small questions about a held object without reading it again.
//!
//! A condition such as "`type` is `library`" is an open record with a field or two, and logic asks
//! many of them of one object. So one pass notes where its values are, and each such record is then
//! checked at those places alone.

use std::ops::Range;
use std::ptr;

use schemaglot_value::Kind;
use schemaglot_value::scan::KeyDigest;
use schemaglot_value::scan::kernel::Kernel;
use smallvec::SmallVec;

use super::decision::Decision;
use super::{Halt, Here, Outcome, Walk};
use crate::input::Input;
use crate::program::{Check, FieldRule, MAX_SMALL_FIELDS, ObjectRule, Slot, filter_bit};
use crate::sink::Verdict;

/// A larger object has no outline, which would be no small part of its size.
const MAX_MEMBERS: usize = 1024;

/// The members of the object that was last asked about.
#[derive(Default)]
pub(super) struct Outline {
    object: Range<u64>,
    members: Vec<Member>,
    keys: Vec<u8>,
}

struct Member {
    digest: KeyDigest,
    filter_bit: u64,
    key: Range<usize>,
    value: u64,
}

/// The fields of a rule that an object has, in its order, each with the offset of its value.
type Places<'r> = SmallVec<[(&'r FieldRule, u64); MAX_SMALL_FIELDS]>;

impl Outline {
    /// Makes it ready for another document, and tells whether it is small enough to keep.
    pub(super) fn reset(&mut self, max_bytes: usize) -> bool {
        self.object = 0..0;
        self.keys.capacity() + self.members.capacity() * size_of::<Member>() <= max_bytes
    }

    #[inline(always)]
    fn is_of(&self, start: u64) -> bool {
        self.object.start == start && !self.object.is_empty()
    }

    /// Fills `places`, and tells whether that can be relied on: it cannot if one of them repeats.
    #[inline(always)]
    fn find<'r>(&self, rule: &'r ObjectRule, places: &mut Places<'r>) -> bool {
        for member in &self.members {
            if member.filter_bit & rule.key_filter == 0 {
                continue;
            }
            for field in &rule.fields {
                if field.digest == member.digest
                    && (member.digest)
                        .has_same_middle(field.name.as_bytes(), &self.keys[member.key.clone()])
                {
                    if places.iter().any(|&(earlier, _)| ptr::eq(earlier, field)) {
                        return false;
                    }
                    places.push((field, member.value));
                    break;
                }
            }
        }
        self.members.len() <= MAX_MEMBERS
    }
}

impl<I: Input> Walk<'_, I> {
    /// As [`try_rule`](Self::try_rule), for an operand of logic. It also tells whether a failure
    /// stands whichever occurrence of a repeated key a parser keeps.
    #[inline(always)]
    pub(super) fn try_operand(
        &mut self,
        slot: Slot,
        start: u64,
        here: Here<I::At>,
    ) -> Result<(Decision, bool), Halt> {
        self.input.seek(start);
        if I::IS_TEXT && self.input.opens(here.at, Kind::Object) {
            match self.program.rule(slot).check(Kind::Object) {
                Check::Object(rule) if rule.is_small_and_open => {
                    let answer = self.input.kernel().call(
                        self,
                        &mut (),
                        &**rule,
                        #[inline(always)]
                        move |walk, (), rule| walk.try_small(rule, start, here),
                    );
                    if let Some((fits, is_firm)) = answer? {
                        return Ok((Decision::new(slot, fits, self.input.offset()), is_firm));
                    }
                }
                Check::Logic(node, logic) => {
                    let inner = self.inner_logic(*node, logic, here)?;
                    let culprit = if logic.passes_blame_on() { inner.culprit } else { slot };
                    return Ok((Decision { slot, culprit, ..inner }, false));
                }
                _ => {}
            }
        }
        Ok((self.try_rule(slot, start, here)?, false))
    }

    /// Whether the object fits and whether that is firm, unless its outline cannot tell. It stops
    /// where a reading of the object would.
    #[inline(always)]
    fn try_small(
        &mut self,
        rule: &ObjectRule,
        start: u64,
        here: Here<I::At>,
    ) -> Result<Option<(bool, bool)>, Halt> {
        let (outline, mut places) = (self.outline(start, here)?, Places::new());
        let (end, mut seen) = (outline.object.end, 0);
        if !outline.find(rule, &mut places) {
            return Ok(None);
        }
        self.trials().count += 1;
        for &(field, offset) in &places {
            seen |= field.bit;
            self.input.seek(offset);
            let checks = self.program.rule(field.slot);
            let kind = self.input.kind(here.at)?;
            let outcome = match checks.check(kind) {
                _ if field.slot.plain.scalars.has_kind(kind) => continue,
                _ if kind == Kind::Null && self.guesses_that_it_fits(field.slot) => continue,
                Check::Reject => return Ok(Some((false, true))),
                Check::String(_, strings)
                    if let Some(fits) = strings.admits(self.input.string(here.at)?) =>
                {
                    if fits {
                        Ok(())
                    } else {
                        Err(Halt::Invalid)
                    }
                }
                _ if self.program.takes_everything(field.slot) => continue,
                _ => {
                    self.input.seek(offset);
                    let inner = here.inside(here.at);
                    self.enter(here.depth, |walk| walk.value(&mut Verdict, field.slot, inner))
                }
            };
            match outcome {
                Ok(()) => {}
                Err(Halt::Stopped) => return Err(Halt::Stopped),
                Err(Halt::Invalid) => {
                    return Ok(Some((false, !matches!(kind, Kind::Array | Kind::Object))));
                }
            }
        }
        self.input.seek(end);
        Ok(Some((seen == rule.required_bits, true)))
    }

    #[inline(always)]
    fn outline(&mut self, start: u64, here: Here<I::At>) -> Result<&Outline, Halt> {
        if !self.trials().outline.is_of(start) {
            self.draw_outline(start, here)?;
        }
        Ok(&self.trials().outline)
    }

    #[inline(never)]
    fn draw_outline(&mut self, start: u64, here: Here<I::At>) -> Outcome {
        let known = &mut self.trials().outline;
        known.object = 0..0;
        known.members.clear();
        known.members.reserve(16);
        known.keys.clear();
        known.keys.reserve(256);
        self.each_member(
            here,
            #[inline(always)]
            |walk, key, _, inner| {
                let value = walk.input.offset();
                let Outline { members, keys, .. } = &mut walk.trials().outline;
                if members.len() <= MAX_MEMBERS {
                    let (digest, start) = (KeyDigest::of(key), keys.len());
                    keys.extend_from_slice(key);
                    let filter_bit = filter_bit(digest);
                    members.push(Member { digest, filter_bit, key: start..keys.len(), value });
                }
                walk.part(&mut Verdict, Slot::ANY, inner)
            },
        )?;
        self.trials().outline.object = start..self.input.offset();
        Ok(())
    }
}
