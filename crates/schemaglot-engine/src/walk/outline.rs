//! Answering small questions about a held object without reading it again.
//!
//! A condition such as "`type` is `library`" is an open record with a field or two, and logic asks
//! many of them of one object. So one pass notes where its values are, and each such record is then
//! checked at those places alone.

use std::ops::Range;

use schemaglot_value::Kind;
use schemaglot_value::scan::KeyDigest;

use super::choice::Decision;
use super::{Halt, Here, Walk};
use crate::input::Input;
use crate::program::{Check, FieldRule, MAX_SMALL_FIELDS, ObjectRule, Slot};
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
    key: Range<usize>,
    value: u64,
}

/// Some fields of a rule, by their places in it, each with the offset of its value.
type Places = ([(usize, u64); MAX_SMALL_FIELDS], usize);

impl Outline {
    /// The fields that the object has, in its order. It gives nothing if one of them repeats.
    #[inline(always)]
    fn find(&self, rule: &ObjectRule) -> Option<Places> {
        (self.members.len() <= MAX_MEMBERS).then_some(())?;
        let ((mut found, mut count), mut met) = (Places::default(), 0_u32);
        for member in &self.members {
            let is_it = |field: &FieldRule| {
                field.digest == member.digest
                    && (member.digest)
                        .has_same_middle(field.name.as_bytes(), &self.keys[member.key.clone()])
            };
            if let Some(place) = rule.fields.iter().position(is_it) {
                (met >> place & 1 == 0).then_some(())?;
                found[count] = (place, member.value);
                (count, met) = (count + 1, met | 1 << place);
            }
        }
        Some((found, count))
    }
}

impl<I: Input> Walk<'_, I> {
    /// As [`try_rule`](Self::try_rule), for an operand of logic. It also tells whether a failure
    /// stands whichever occurrence of a repeated key a parser keeps.
    #[inline]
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
                    if let Some(places) = self.outline(start, here)?.find(rule) {
                        return self.try_fields(slot, rule, &places, here);
                    }
                }
                Check::Logic(node, logic) => {
                    return Ok((Decision { slot, ..self.inner_logic(*node, logic, here)? }, false));
                }
                _ => {}
            }
        }
        Ok((self.try_rule(slot, start, here)?, false))
    }

    fn try_fields(
        &mut self,
        slot: Slot,
        rule: &ObjectRule,
        (found, count): &Places,
        here: Here<I::At>,
    ) -> Result<(Decision, bool), Halt> {
        let (end, mut seen) = (self.trials().outline.object.end, 0);
        self.trials().count += 1;
        for &(place, offset) in &found[..*count] {
            let field = &rule.fields[place];
            seen |= field.bit;
            if self.program.takes_everything(field.slot) {
                continue;
            }
            self.input.seek(offset);
            let is_read_inside = |kind| {
                self.input.opens(here.at, kind)
                    && !matches!(self.program.rule(field.slot).check(kind), Check::Reject)
            };
            let is_firm = !is_read_inside(Kind::Array) && !is_read_inside(Kind::Object);
            let read = |walk: &mut Self| walk.value(&mut Verdict, field.slot, here.inside(here.at));
            match self.enter(here.depth, read) {
                Ok(()) => {}
                Err(Halt::Stopped) => return Err(Halt::Stopped),
                Err(Halt::Invalid) => {
                    let reached = self.input.offset();
                    return Ok((Decision { slot, fits: false, reached }, is_firm));
                }
            }
        }
        Ok((Decision { slot, fits: seen == rule.required_bits, reached: end }, true))
    }

    #[inline(always)]
    fn outline(&mut self, start: u64, here: Here<I::At>) -> Result<&Outline, Halt> {
        let known = &mut self.trials().outline;
        if known.object.start != start || known.object.is_empty() {
            known.object = 0..0;
            known.members.clear();
            known.members.reserve(16);
            known.keys.clear();
            known.keys.reserve(256);
            self.each_member(here, |walk, key, _, inner| {
                let value = walk.input.offset();
                let Outline { members, keys, .. } = &mut walk.trials().outline;
                if members.len() <= MAX_MEMBERS {
                    keys.extend_from_slice(key);
                    let digest = KeyDigest::of(key);
                    members.push(Member { digest, key: keys.len() - key.len()..keys.len(), value });
                }
                walk.skip(inner)
            })?;
            self.trials().outline.object = start..self.input.offset();
        }
        Ok(&self.trials().outline)
    }
}
