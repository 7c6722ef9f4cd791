//! Records and unions.

use schemaglot_value::Kind;
use schemaglot_value::scan::kernel::Kernel;

use super::{Halt, Here, Outcome, Walk};
use crate::Mismatch;
use crate::input::{Fields, Input, Read, RunEnd};
use crate::program::{FieldRule, ObjectRule, Slot};
use crate::sink::Sink;

/// What a key turned out to be.
#[derive(Clone, Copy)]
enum Key<'r> {
    /// A field, and those that are declared after it.
    Field(&'r FieldRule, &'r [FieldRule]),
    Other(Slot),
    /// It is not allowed, and its member has been dealt with.
    Refused(Halt),
}

/// The required fields that have been met, past the 64 that [`Fields`] has bits for.
#[derive(Default)]
struct LaterFields(Vec<u64>);

impl LaterFields {
    #[cold]
    fn insert(&mut self, number: u32) {
        let word = number as usize / 64;
        if self.0.len() <= word {
            self.0.resize(word + 1, 0);
        }
        self.0[word] |= 1 << (number % 64);
    }

    fn contains(&self, number: u32) -> bool {
        self.0.get(number as usize / 64).is_some_and(|word| word >> (number % 64) & 1 == 1)
    }
}

impl<I: Input> Walk<'_, I> {
    #[inline(always)]
    pub(super) fn object<S: Sink>(
        &mut self,
        sink: &mut S,
        rule: &ObjectRule,
        here: Here<I::At>,
    ) -> Outcome {
        self.input.kernel().call(
            self,
            sink,
            rule,
            #[inline(always)]
            move |walk, sink, rule| walk.members(sink, rule, here),
        )
    }

    #[inline(always)]
    fn members<S: Sink>(&mut self, sink: &mut S, rule: &ObjectRule, here: Here<I::At>) -> Outcome {
        if S::REPORTS {
            self.input.push_bookmark();
        }
        sink.open();

        let mut outcome = Ok(());
        let (mut fields, mut later_fields) = (Fields::of(rule), LaterFields::default());
        // Runs leave a union's tags to this loop, so for a union this counts every member.
        let mut count = 0;
        let (mut rest, mut next) = self.input.open_object(here.at, here.depth)?;
        while let Some(member) = next {
            let end = if self.takes_runs::<S>(here) {
                self.input.plain_members(&mut rest, member, rule, &mut fields)
            } else {
                RunEnd::Key(member)
            };
            let (key, inner) = match end {
                RunEnd::Gap => {
                    next = self.input.next_member(&mut rest)?;
                    continue;
                }
                RunEnd::Value(field, at) => (Key::Field(field, &[]), here.inside(at)),
                RunEnd::Key(member) => {
                    let inner = here.inside(I::value_of(member));
                    let key = self.input.kernel().call(
                        self,
                        sink,
                        rule,
                        #[inline(always)]
                        move |walk, sink, rule| walk.read_key(sink, rule, member, inner),
                    )?;
                    if let Key::Field(_, later) = key {
                        fields.expected = later.iter();
                    }
                    (key, inner)
                }
            };
            let slot = match key {
                Key::Field(field, _) => {
                    fields.seen |= field.bit;
                    field.later_number.inspect(|&number| later_fields.insert(number.get()));
                    if S::OBSERVES {
                        sink.key(inner.depth, field.name.as_bytes());
                    }
                    Ok(field.slot)
                }
                Key::Other(slot) => Ok(slot),
                Key::Refused(halt) => Err(halt),
            };
            let value = match slot {
                Ok(slot) => self.part(sink, slot, inner),
                Err(halt) => Err(halt),
            };
            Self::absorb(sink, &mut outcome, value, inner.depth, || match key {
                Key::Field(field, _) => Some((*field.name).into()),
                _ => None,
            })?;
            count += 1;
            next = self.input.next_member(&mut rest)?;
        }
        if fields.seen != rule.required_bits || rule.is_union && count != 1 || rule.has_later_fields
        {
            outcome = self
                .check_members(sink, rule, fields.seen, &later_fields, count, here.depth)
                .and(outcome);
        }
        sink.close(Kind::Object);
        if S::REPORTS {
            self.input.pop_bookmark();
        }
        outcome
    }

    #[inline(always)]
    fn read_key<'r, S: Sink>(
        &mut self,
        sink: &mut S,
        rule: &'r ObjectRule,
        member: I::Member,
        inner: Here<I::At>,
    ) -> Read<Key<'r>> {
        self.input.begin_key()?;
        let start = self.input.offset();
        let text = self.input.key(member)?;
        let key = match rule.by_name(text).split_first() {
            Some((field, later)) => Key::Field(field, later),
            None => {
                sink.key(inner.depth, text);
                match rule.other(text) {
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
    fn check_members<S: Sink>(
        &mut self,
        sink: &mut S,
        rule: &ObjectRule,
        seen: u64,
        later_fields: &LaterFields,
        count: u64,
        depth: usize,
    ) -> Outcome {
        let is_missing = |field: &&FieldRule| {
            field.bit & !seen != 0
                || field.later_number.is_some_and(|number| !later_fields.contains(number.get()))
        };
        let mut missing = rule.fields.iter().filter(is_missing).peekable();
        let wrong_count = (rule.is_union && count != 1).then_some(Mismatch::WrongTagCount(count));
        if missing.peek().is_none() && wrong_count.is_none() {
            return Ok(());
        }
        S::go_on()?;
        let location = self.input.locate_bookmark();
        let mut mismatches =
            missing.map(|field| Mismatch::MissingField((*field.name).into())).chain(wrong_count);
        let is_full = mismatches.any(|mismatch| {
            sink.report(depth, self.violation(rule.node, mismatch, location.clone()))
                == Halt::Stopped
        });
        Err(if is_full { Halt::Stopped } else { Halt::Invalid })
    }
}
