//! Objects whose tag chooses their rule. The tag is found first, and the object is then read once.

use schemaglot_value::scan::kernel::Kernel;
use schemaglot_value::{Kind, Number, Pointer, Value, with_stack};

use super::{Halt, Here, Outcome, Walk};
use crate::Mismatch;
use crate::input::Input;
use crate::program::{Check, Slot, TagRule};
use crate::sink::Sink;
use crate::violation::Position;

enum Found<'r> {
    Alternatives(&'r [Slot]),
    /// The offset of the tag's value, and that value, or its kind if it is a container.
    Unknown(u64, Result<Value, Kind>),
    Missing,
}

impl<I: Input> Walk<'_, I> {
    #[inline(always)]
    pub(super) fn tagged<S: Sink>(
        &mut self,
        sink: &mut S,
        slot: Slot,
        rule: &TagRule,
        here: Here<I::At>,
    ) -> Outcome {
        self.input.kernel().call(
            self,
            sink,
            rule,
            #[inline(always)]
            move |walk, sink, rule| {
                let quick = walk
                    .input
                    .peek_tag(here.at, rule, here.depth)
                    .and_then(|tag| rule.by_string.get(tag));
                match quick.map(|variant| &*variant.alternatives) {
                    Some(&[only])
                        if walk.takes_runs::<S>(here)
                            && here.depth != walk.checkpoint
                            && walk.is_record(only) =>
                    {
                        walk.part(sink, only, here)
                    }
                    _ if let Some(outcome) = walk.by_product(sink, slot, Kind::Object, here) => {
                        outcome
                    }
                    Some(several @ [_, _, ..]) if walk.takes_runs::<S>(here) => {
                        walk.choice(sink, rule.node, several, here)
                    }
                    _ => walk.tagged_slowly(sink, rule, here),
                }
            },
        )
    }

    #[inline(always)]
    fn is_record(&self, slot: Slot) -> bool {
        matches!(self.program.rule(slot).check(Kind::Object), Check::Object(_))
    }

    #[inline(never)]
    fn tagged_slowly<S: Sink>(
        &mut self,
        sink: &mut S,
        rule: &TagRule,
        here: Here<I::At>,
    ) -> Outcome {
        let (start, hold) = (self.input.offset(), self.input.hold());
        let found = self.find_tag(rule, here);
        let reached = self.input.offset();
        let position = match &found {
            Ok(Found::Unknown(offset, _)) if S::REPORTS => self.position(*offset),
            Ok(Found::Missing) if S::REPORTS => self.position(start),
            _ => Position::default(),
        };
        if found.is_ok() {
            self.input.seek(start);
        }
        self.input.release(hold);
        let (mismatch, span) = match found? {
            // A chain of choices recurses with no container to reach a checkpoint.
            Found::Alternatives(&[only]) => return with_stack(|| self.value(sink, only, here)),
            Found::Alternatives(several) => return self.choice(sink, rule.node, several, here),
            _ if !S::REPORTS => {
                self.input.seek(reached);
                return Err(Halt::Invalid);
            }
            Found::Missing => (Mismatch::MissingField((*rule.key).into()), &rule.spans[0]),
            Found::Unknown(_, found) => match Mismatch::of_tag(&rule.tags, found) {
                mismatch @ Mismatch::WrongType { .. } => (mismatch, &rule.spans[0]),
                mismatch => (mismatch, &rule.spans[1]),
            },
        };
        self.skip(here)?;
        let is_missing = matches!(mismatch, Mismatch::MissingField(_));
        let mut violation =
            self.violation(Some(rule.node), mismatch, position).at_span(span.as_ref());
        violation.candidates = Some(rule.strings.clone());
        let inside = Pointer::from_iter((!is_missing).then_some(&*rule.key));
        Err(sink.report(here.depth, violation.below(&inside)))
    }

    pub(super) fn alternatives_by_tag<'r>(
        &mut self,
        rule: &'r TagRule,
        here: Here<I::At>,
    ) -> Option<&'r [Slot]> {
        if let Ok(Found::Alternatives(slots)) = self.find_tag(rule, here) {
            Some(slots)
        } else {
            None
        }
    }

    fn find_tag<'r>(&mut self, rule: &'r TagRule, here: Here<I::At>) -> Result<Found<'r>, Halt> {
        let start = self.input.offset();
        let is_outermost = self.trials().skips.begin_search(start);
        let mut found = Found::Missing;
        let outcome = self.each_member(here, |walk, key, _, inner| {
            if key != rule.key.as_bytes() {
                return walk.skip_for_tag(inner, is_outermost);
            }
            found = walk.read_tag(rule, inner.at)?;
            // That ends the search.
            Err(Halt::Invalid)
        });
        match (outcome, found) {
            (Err(Halt::Stopped), _) => Err(Halt::Stopped),
            (_, Found::Missing) if rule.may_be_absent => {
                Ok(Found::Alternatives(&rule.alternatives))
            }
            (_, Found::Unknown(..)) if rule.may_be_unknown => {
                Ok(Found::Alternatives(&rule.alternatives))
            }
            (_, found) => Ok(found),
        }
    }

    fn read_tag<'r>(&mut self, rule: &'r TagRule, at: I::At) -> Result<Found<'r>, Halt> {
        let offset = self.input.offset();
        let scalar = match self.input.kind(at)? {
            Kind::String => {
                let text = self.input.string(at)?;
                if let Some(variant) = rule.by_string.get(text) {
                    return Ok(Found::Alternatives(&variant.alternatives));
                }
                Value::String(String::from_utf8_lossy(text).into())
            }
            Kind::Number => Value::Number(Number::from_token(self.input.number(at)?)),
            Kind::Boolean => Value::Boolean(self.input.boolean(at)?),
            Kind::Null if self.is_at_unknown_value() => {
                return Ok(Found::Alternatives(&rule.alternatives));
            }
            Kind::Null => Value::Null,
            container => return Ok(Found::Unknown(offset, Err(container))),
        };
        Ok(match rule.by_scalar.get(&scalar) {
            Some(variant) => Found::Alternatives(&variant.alternatives),
            None => Found::Unknown(offset, Ok(scalar)),
        })
    }
}
