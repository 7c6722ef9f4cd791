//! Keys that patterns rule over, and keys that have a type.

use schemaglot_ir::{Description, Pattern};
use schemaglot_value::{Kinds, SyntaxError, with_stack};
use smallvec::SmallVec;

use super::{Halt, Here, Outcome, Walk};
use crate::Mismatch;
use crate::input::{Input, TreeInput};
use crate::program::{Check, ObjectRule, Slot};
use crate::sink::{Errors, Sink};

/// The rules for the value of an undeclared key, or the first pattern that gave up on it. There are none
/// if the key has no place.
pub(super) fn slots_for<'r>(
    rule: &'r ObjectRule,
    key: &[u8],
) -> Result<SmallVec<[Slot; 4]>, &'r Pattern> {
    let mut slots = SmallVec::new();
    for (pattern, slot) in &rule.key_rules {
        slots.extend(pattern.matcher().matches_bytes(key).ok_or(pattern)?.then_some(*slot));
    }
    slots.extend(rule.other(key).filter(|_| slots.is_empty()));
    Ok(slots)
}

impl<I: Input> Walk<'_, I> {
    pub(super) fn takes_nothing(&self, slot: Slot) -> bool {
        self.program
            .rule(slot)
            .node
            .is_some_and(|node| self.program.schema.kinds(node) == Kinds::NONE)
    }

    /// Checks a member's value against all of `slots`.
    pub(super) fn ruled_value<S: Sink>(
        &mut self,
        sink: &mut S,
        slots: &[Slot],
        here: Here<I::At>,
    ) -> Outcome {
        let (first, others) = slots.split_first().unwrap_or((&Slot::ANY, &[]));
        if others.is_empty() {
            return self.part(sink, *first, here);
        }
        self.input.kind(here.at)?;
        self.holding(|walk, start| {
            let mut slot = *first;
            for &other in others {
                if !walk.try_rule(other, start, here)?.fits {
                    slot = other;
                    break;
                }
            }
            walk.input.seek(start);
            walk.value(sink, slot, here)
        })
    }

    /// Stops the walk at `offset`, where one of `patterns` has given up on `text`.
    #[cold]
    pub(super) fn give_up(
        &mut self,
        patterns: &[Pattern],
        text: &str,
        offset: u64,
        depth: usize,
    ) -> Halt {
        let pattern = patterns
            .iter()
            .find(|pattern| pattern.matcher().matches(text).is_none())
            .or(patterns.first());
        let words = match pattern.map(Pattern::description) {
            Some(Description::Pattern(name) | Description::Format(name)) => name.to_string(),
            Some(Description::Named(name, _)) => name.to_string(),
            other => other.map(ToString::to_string).unwrap_or_default(),
        };
        self.stop(SyntaxError::PatternTooCostly((&words).into()), offset, depth)
    }

    /// Why a key, as a string, does not fit `slot`.
    pub(super) fn key_fault(
        &mut self,
        slot: Slot,
        key: &str,
        offset: u64,
        depth: usize,
    ) -> Result<Option<Mismatch>, Halt> {
        match self.program.rule(slot).check(schemaglot_value::Kind::String) {
            Check::Accept => return Ok(None),
            Check::String(_, rule) if rule.admits(key.as_bytes()) == Some(true) => return Ok(None),
            _ => {}
        }
        let (text, mut errors) = (serde_json::Value::from(key), Errors::new(usize::MAX));
        let mut inner = Walk::new(self.program, None, TreeInput::new(&text), 1);
        match with_stack(|| inner.document(&mut errors, slot)) {
            Ok(()) => Ok(None),
            Err(Halt::Invalid) => {
                let reason = errors
                    .finish(None)
                    .violations()
                    .first()
                    .map(|violation| violation.message())
                    .unwrap_or_default();
                Ok(Some(Mismatch::InvalidKey { found: key.into(), reason }))
            }
            Err(Halt::Stopped) => {
                let (error, _) =
                    inner.input.take_failure().expect("a value cannot fail to be read");
                Err(self.stop(error, offset, depth))
            }
        }
    }
}
