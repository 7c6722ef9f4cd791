//! Records and unions.

use schemaglot_ir::{NodeId, Pattern};
use schemaglot_value::scan::kernel::Kernel;
use schemaglot_value::{Kind, Step};

use smallvec::SmallVec;

use super::{Halt, Here, Outcome, Walk, key_rules};
use crate::input::{Fields, Input, Read, RunEnd};
use crate::program::{FieldRule, ObjectRule, Slot};
use crate::sink::Sink;
use crate::{Mismatch, Violation};

/// What a key turned out to be.
#[derive(Clone, Copy)]
enum Key<'r> {
    /// A field, and those that are declared after it.
    Field(&'r FieldRule, &'r [FieldRule]),
    Other(Slot),
    /// Its member has been dealt with.
    Done(Outcome),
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

/// What an object turned out to have, once it has been read.
#[derive(Default)]
pub(super) struct Members {
    seen: u64,
    later_fields: LaterFields,
    count: u64,
}

impl Members {
    pub(super) fn note(&mut self, field: Option<&FieldRule>) {
        self.count += 1;
        self.seen |= field.map_or(0, |it| it.bit);
        field.and_then(|it| it.later_number).inspect(|it| self.later_fields.insert(it.get()));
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
        let start = self.input.offset();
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
                self.input.plain_members(&mut rest, member, rule, &mut fields, S::REPORTS)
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
                Key::Done(outcome) => Err(outcome),
            };
            let value = match slot {
                Ok(slot) => self.part(sink, slot, inner),
                Err(outcome) => outcome,
            };
            if let (false, Err(_), Key::Field(field, _)) = (S::DESCRIBES, value, key) {
                sink.key(inner.depth, field.name.as_bytes());
            }
            Self::absorb(sink, &mut outcome, value, inner.depth, || match key {
                Key::Field(field, _) if S::DESCRIBES => Some(Step::Key(field.name.clone())),
                _ => None,
            })?;
            count += 1;
            next = self.input.next_member(&mut rest)?;
        }
        if fields.seen != rule.required_bits || rule.is_union && count != 1 || rule.has_more_checks
        {
            let members = Members { seen: fields.seen, later_fields, count };
            outcome = self.check_members(sink, rule, &members, start, here.depth).and(outcome);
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
                    _ if !rule.key_rules.is_empty() => {
                        let slots = key_rules::slots_for(rule, text);
                        let text = (S::REPORTS || slots.is_err())
                            .then(|| String::from_utf8_lossy(text).into_owned());
                        return Ok(Key::Done(self.ruled_member(
                            sink,
                            rule,
                            slots,
                            &text.unwrap_or_default(),
                            start,
                            inner,
                        )));
                    }
                    Some(slot) => Key::Other(slot),
                    None if !S::REPORTS => return Ok(Key::Done(Err(Halt::Invalid))),
                    None => {
                        let mismatch = Mismatch::of_key(rule, text);
                        let position = self.position(start);
                        self.input.colon()?;
                        return Ok(Key::Done(self.refuse_member(
                            sink,
                            self.violation(rule.node, mismatch, position),
                            inner,
                        )));
                    }
                }
            }
        };
        self.input.colon()?;
        Ok(key)
    }

    /// Goes on from just after an undeclared key, which starts at `start`.
    #[inline(never)]
    fn ruled_member<S: Sink>(
        &mut self,
        sink: &mut S,
        rule: &ObjectRule,
        slots: Result<SmallVec<[Slot; 4]>, &Pattern>,
        key: &str,
        start: u64,
        inner: Here<I::At>,
    ) -> Outcome {
        let slots =
            slots.map_err(|it| self.give_up(std::slice::from_ref(it), key, start, inner.depth))?;
        let closer = slots.iter().find(|&&slot| self.takes_nothing(slot));
        if closer.is_none() && !slots.is_empty() {
            self.input.colon()?;
            return self.ruled_value(sink, &slots, inner);
        }
        S::go_on()?;
        let position = self.position(start);
        self.input.colon()?;
        let span =
            closer.and_then(|&slot| self.program.schema[self.program.rule(slot).node?].span());
        let violation = self.violation(rule.node, Mismatch::UnknownField(key.into()), position);
        self.refuse_member(sink, violation.at_span(span), inner)
    }

    /// Reports the held key at `offset`, and passes its value.
    pub(super) fn refuse_key<S: Sink>(
        &mut self,
        sink: &mut S,
        node: Option<NodeId>,
        mismatch: Mismatch,
        offset: u64,
        inner: Here<I::At>,
    ) -> Outcome {
        let position = self.position(offset);
        self.refuse_member(sink, self.violation(node, mismatch, position), inner)
    }

    fn refuse_member<S: Sink>(
        &mut self,
        sink: &mut S,
        violation: Violation,
        inner: Here<I::At>,
    ) -> Outcome {
        let halt = sink.report(inner.depth, violation);
        if halt == Halt::Invalid {
            self.skip(inner)?;
        }
        Err(halt)
    }

    #[cold]
    pub(super) fn check_members<S: Sink>(
        &mut self,
        sink: &mut S,
        rule: &ObjectRule,
        &Members { seen, ref later_fields, count }: &Members,
        start: u64,
        depth: usize,
    ) -> Outcome {
        let is_missing = |field: &&FieldRule| {
            field.bit & rule.required_bits & !seen != 0
                || field.later_number.is_some_and(|number| !later_fields.contains(number.get()))
        };
        let may_miss =
            seen & rule.required_bits != rule.required_bits || rule.required_bits == u64::MAX;
        let mut missing = rule.fields.iter().take_while(|_| may_miss).filter(is_missing).peekable();
        let wrong_count = (rule.is_union && count != 1).then_some(Mismatch::WrongTagCount(count));
        let unmet = rule.conditions.iter().find(|(_, condition)| !condition.holds(seen));
        if missing.peek().is_none() && wrong_count.is_none() && unmet.is_none() {
            return Ok(());
        }
        S::go_on()?;
        if !S::DESCRIBES && rule.required_bits != u64::MAX && !rule.is_union && unmet.is_none() {
            let halts = missing.map(|field| {
                sink.note(depth, rule.node, Kind::ALL.len() + field.bit.ilog2() as usize)
            });
            return Err(halts.last().unwrap_or(Halt::Invalid));
        }
        let position = self.container_position(start);
        let violation = |node, mismatch| self.violation(node, mismatch, position.clone());
        let unmet = unmet.filter(|_| missing.peek().is_none()).map(|(node, condition)| {
            let (mismatch, help) = Mismatch::of_presence(condition, seen);
            violation(Some(*node), mismatch).with_help(help)
        });
        let mismatches =
            missing.map(|field| Mismatch::MissingField((*field.name).into())).chain(wrong_count);
        let mut violations = mismatches.map(|mismatch| violation(rule.node, mismatch)).chain(unmet);
        let is_full = violations.any(|violation| sink.report(depth, violation) == Halt::Stopped);
        Err(if is_full { Halt::Stopped } else { Halt::Invalid })
    }
}
