//! Records and unions.

use schemaglot_value::Kind;
use schemaglot_value::scan::kernel::Kernel;
use smallvec::SmallVec;

use super::{Halt, Here, Outcome, Walk};
use crate::Mismatch;
use crate::input::{Input, Read};
use crate::program::{Check, FieldRule, ObjectRule, Slot};
use crate::sink::Sink;

/// What a key turned out to be.
#[derive(Clone, Copy)]
enum Key<'r> {
    Field(&'r FieldRule),
    Other(Slot),
    /// It is not allowed, and its member has been dealt with.
    Refused(Halt),
}

/// Which required fields have been met. A repeat must not count twice.
#[derive(Default)]
struct Seen {
    first: u64,
    later: SmallVec<[u64; 4]>,
}

impl Seen {
    #[inline(always)]
    fn insert(&mut self, number: u32) {
        match 1_u64.checked_shl(number) {
            Some(bit) => self.first |= bit,
            None => Self::insert_later(&mut self.later, number as usize - 64),
        }
    }

    #[cold]
    fn insert_later(words: &mut SmallVec<[u64; 4]>, number: usize) {
        if words.len() <= number / 64 {
            words.resize(number / 64 + 1, 0);
        }
        words[number / 64] |= 1 << (number % 64);
    }

    fn contains(&self, number: u32) -> bool {
        let word = (number as usize / 64)
            .checked_sub(1)
            .map_or(Some(&self.first), |at| self.later.get(at));
        word.is_some_and(|word| word >> (number % 64) & 1 == 1)
    }

    #[inline(always)]
    fn has_all(&self, count: u32) -> bool {
        match count {
            ..=64 => self.first.trailing_ones() == count,
            _ => {
                self.later.iter().chain([&self.first]).map(|word| word.count_ones()).sum::<u32>()
                    == count
            }
        }
    }
}

impl<I: Input> Walk<'_, I> {
    #[inline(always)]
    pub(super) fn object<S: Sink>(
        &mut self,
        sink: &mut S,
        slot: Slot,
        here: Here<I::At>,
    ) -> Outcome {
        match self.program.rule(slot).check(Kind::Object) {
            _ if here.depth == self.checkpoint => {
                self.past_checkpoint(sink, slot, Kind::Object, here)
            }
            Check::Object(rule) => self.input.kernel().call(
                self,
                sink,
                &**rule,
                #[inline(always)]
                move |walk, sink, rule| walk.members(sink, rule, here),
            ),
            _ => self.by_check(sink, slot, Kind::Object, here),
        }
    }

    #[inline(always)]
    fn members<S: Sink>(&mut self, sink: &mut S, rule: &ObjectRule, here: Here<I::At>) -> Outcome {
        if S::REPORTS {
            self.input.push_bookmark();
        }
        sink.open();

        let mut outcome = Ok(());
        let mut seen = Seen::default();
        let (mut count, mut guess) = (0, 0);
        let (mut rest, mut next) = self.input.open_object(here.at)?;
        while let Some(member) = next {
            let inner = here.inside(I::value_of(member));
            let key = match self.guess_key(rule, guess, member) {
                Some(field) => Key::Field(field),
                None => self.read_key(sink, rule, member, inner)?,
            };
            let slot = match key {
                Key::Field(field) => {
                    guess = field.next as usize;
                    field.required.inspect(|&number| seen.insert(number));
                    let omitted = I::is_native_null(inner.at) && field.omits_null;
                    if S::OBSERVES && !omitted {
                        sink.key(inner.depth, field.name.as_bytes());
                    }
                    if omitted { Err(Ok(())) } else { Ok(field.slot) }
                }
                Key::Other(slot) => Ok(slot),
                Key::Refused(halt) => Err(Err(halt)),
            };
            let value = match slot {
                Ok(slot) => self.value(sink, slot, inner),
                Err(settled) => settled,
            };
            Self::absorb(sink, &mut outcome, value, inner.depth, || match key {
                Key::Field(field) => Some((*field.name).into()),
                _ => None,
            })?;
            count += 1;
            next = self.input.next_member(&mut rest)?;
        }

        if !seen.has_all(rule.required_count) || (rule.is_union && count != 1) {
            S::go_on()?;
            outcome = Err(self.wrong_members(sink, rule, &seen, count, here.depth));
        }
        sink.close(Kind::Object);
        if S::REPORTS {
            self.input.pop_bookmark();
        }
        outcome
    }

    /// Passes a key that is the next field in order, or else the one its fingerprint suggests.
    #[inline(always)]
    fn guess_key<'r>(
        &mut self,
        rule: &'r ObjectRule,
        guess: usize,
        member: I::Member,
    ) -> Option<&'r FieldRule> {
        if let Some(field) = rule.fields.get(guess)
            && self.input.eat_key(member, field)
        {
            return Some(field);
        }
        let field = rule.guess(self.input.key_fingerprint(member)?)?;
        self.input.eat_key(member, field).then_some(field)
    }

    fn read_key<'r, S: Sink>(
        &mut self,
        sink: &mut S,
        rule: &'r ObjectRule,
        member: I::Member,
        inner: Here<I::At>,
    ) -> Read<Key<'r>> {
        let start = self.input.offset();
        let text = self.input.key(member)?;
        let key = match rule.field(text) {
            Some(field) => Key::Field(field),
            None => {
                sink.key(inner.depth, text);
                match rule.others.filter(|_| text.starts_with(rule.key_prefix.as_bytes())) {
                    Some(slot) => Key::Other(slot),
                    None if !S::REPORTS => return Ok(Key::Refused(Halt::Invalid)),
                    None => {
                        let mismatch = Mismatch::of_key(rule, text);
                        let location = self.input.locate(start);
                        self.input.colon()?;
                        let halt =
                            sink.report(inner.depth, self.violation(rule.node, mismatch, location));
                        let skipped = if halt == Halt::Invalid { self.skip(inner) } else { Ok(()) };
                        return Ok(Key::Refused(skipped.err().unwrap_or(halt)));
                    }
                }
            }
        };
        self.input.colon()?;
        Ok(key)
    }

    #[cold]
    fn wrong_members<S: Sink>(
        &mut self,
        sink: &mut S,
        rule: &ObjectRule,
        seen: &Seen,
        count: u64,
        depth: usize,
    ) -> Halt {
        let location = self.input.locate_bookmark();
        let is_missing = |field: &&FieldRule| field.required.is_some_and(|it| !seen.contains(it));
        let missing = rule.fields.iter().filter(is_missing);
        let mut mismatches = missing
            .map(|field| Mismatch::MissingField((*field.name).into()))
            .chain(rule.is_union.then_some(Mismatch::WrongTagCount(count)));
        let is_full = mismatches.any(|mismatch| {
            sink.report(depth, self.violation(rule.node, mismatch, location.clone()))
                == Halt::Stopped
        });
        if is_full { Halt::Stopped } else { Halt::Invalid }
    }
}
