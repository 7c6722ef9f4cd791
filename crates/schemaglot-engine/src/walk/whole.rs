//! The rules on a container as a whole: distinct and contained elements, and the names and the number of keys.

use super::logic::Fault;
use super::{Halt, Here, Walk};
use crate::Mismatch;
use crate::input::Input;
use crate::program::{Logic, Slot};

impl<I: Input> Walk<'_, I> {
    /// Passes the held container at `start` once for each whole rule, until it breaks one.
    pub(super) fn whole_fault(
        &mut self,
        logic: &Logic,
        start: u64,
        here: Here<I::At>,
    ) -> Result<Option<Fault>, Halt> {
        self.input.seek(start);
        let (is_distinct, contains) = match logic {
            &Logic::Keys { names, min, max, .. } => return self.keys(names, min, max, here),
            Logic::Elements { is_distinct, contains, .. } => (*is_distinct, contains),
            _ => return Ok(None),
        };
        if is_distinct && let Some((first, later, offset)) = self.equal_elements(here)? {
            return Ok(Some(Fault {
                step: Some(later.into()),
                ..Fault::new(Mismatch::EqualElements(first), offset)
            }));
        }
        for (slot, rule) in contains {
            self.input.seek(start);
            let (min, max) = (rule.min_count(), rule.max_count().unwrap_or(u64::MAX));
            let guesses = self.guesses();
            let found = self.count_fitting(*slot, max, here)?;
            if found < min || found > max && self.guesses() == guesses {
                let expected = Mismatch::count_wanted(min, max, found, "fitting element");
                let fault = Fault::new(Mismatch::WrongFitCount { expected, found }, start);
                return Ok(Some(Fault { span: rule.span_for(found).cloned(), ..fault }));
            }
        }
        Ok(None)
    }

    fn count_fitting(&mut self, slot: Slot, max: u64, here: Here<I::At>) -> Result<u64, Halt> {
        let mut count = 0;
        self.each_element(here, |walk, _, inner| {
            let start = walk.input.offset();
            if walk.try_rule(slot, start, inner)?.fits {
                count += 1;
                return Ok(());
            }
            walk.input.seek(start);
            if max == u64::MAX { walk.skip(inner) } else { walk.refuse_repeats(start, inner) }
        })?;
        Ok(count)
    }

    fn keys(
        &mut self,
        names: Slot,
        min: u64,
        max: u64,
        here: Here<I::At>,
    ) -> Result<Option<Fault>, Halt> {
        let (start, mut count, mut fault) = (self.input.offset(), 0, None);
        let read = |walk: &mut Self, key: &[u8], offset, inner| {
            count += 1;
            if fault.is_none() && !walk.program.takes_everything(names) {
                let key = str::from_utf8(key).unwrap_or_default();
                fault = walk.key_fault(names, key, offset, here.depth + 1)?.map(|mismatch| Fault {
                    step: Some(key.into()),
                    ..Fault::new(mismatch, offset)
                });
            }
            walk.skip(inner)
        };
        if min > 1 || max < u64::MAX {
            self.each_distinct_key(here, read)
        } else {
            self.each_member(here, read)
        }?;
        let miscounted = (!(min..=max).contains(&count)).then(|| {
            let mismatch = Mismatch::WrongKeyCount {
                expected: Mismatch::count_wanted(min, max, count, "key"),
                found: count,
            };
            Fault::new(mismatch, start)
        });
        Ok(fault.or(miscounted))
    }
}
