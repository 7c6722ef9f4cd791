//! Equal elements, and repeated keys.

use std::hash::BuildHasher;
use std::ops::Range;

use foldhash::fast::RandomState;
use schemaglot_value::scan::Digits;
use schemaglot_value::scan::kernel::Kernel;
use schemaglot_value::{Kind, SyntaxError};
use smallvec::SmallVec;

use super::{Halt, Here, Outcome, Walk};
use crate::canonical::{self, END};
use crate::input::Input;
use crate::input::nested::{EqualElements, RepeatedKeys};

/// Up to this many items are compared two by two, and more are sorted.
const MAX_PAIRED: usize = 16;

/// A key or an element, by its hash and its bytes in [`Equality::bytes`].
struct Item {
    hash: u64,
    bytes: Range<usize>,
    offset: u64,
}

/// The heights of the stacks when a container began.
#[derive(Clone, Copy)]
struct Marks {
    items: usize,
    bytes: usize,
}

/// Stacks that the containers share, so that a document allocates for them once.
#[derive(Default)]
pub(super) struct Equality {
    bytes: Vec<u8>,
    items: Vec<Item>,
    hasher: RandomState,
    /// Whether a canonical form may be written for an object that repeats a key.
    allows_repeats: bool,
    /// The last text that has been found to have no repeated key.
    free_of_repeats: Range<u64>,
}

impl Equality {
    /// Makes it ready for another document, and tells whether it is small enough to keep.
    pub(super) fn reset(&mut self, max_bytes: usize) -> bool {
        self.truncate(Marks { items: 0, bytes: 0 });
        self.free_of_repeats = 0..0;
        self.bytes.capacity() + self.items.capacity() * size_of::<Item>() <= max_bytes
    }

    /// Makes an item of the bytes from `start` on.
    fn close_item(&mut self, start: usize, offset: u64) {
        let hash = self.hasher.hash_one(&self.bytes[start..]);
        self.items.push(Item { hash, bytes: start..self.bytes.len(), offset });
    }

    /// Of the items from `first` on, the earliest that equals one before it, after that one.
    fn repeat(&self, first: usize) -> Option<[usize; 2]> {
        let key =
            |index: usize| (self.items[index].hash, &self.bytes[self.items[index].bytes.clone()]);
        let all = first..self.items.len();
        if all.len() <= MAX_PAIRED {
            let is_same =
                |a: usize, b: usize| self.items[a].hash == self.items[b].hash && key(a) == key(b);
            return all.into_iter().find_map(|later| {
                Some([(first..later).find(|&earlier| is_same(earlier, later))?, later])
            });
        }
        let mut sorted: Vec<usize> = all.collect();
        sorted.sort_by_key(|&index| key(index));
        sorted
            .windows(2)
            .filter(|pair| key(pair[0]) == key(pair[1]))
            .map(|pair| [pair[0], pair[1]])
            .min_by_key(|pair| pair[1])
    }

    fn marks(&mut self) -> Marks {
        // Growing step by step would be much of the time for a small document.
        self.items.reserve(MAX_PAIRED);
        self.bytes.reserve(256);
        Marks { items: self.items.len(), bytes: self.bytes.len() }
    }

    fn truncate(&mut self, Marks { items, bytes }: Marks) {
        self.items.truncate(items);
        self.bytes.truncate(bytes);
    }
}

impl<I: Input> Walk<'_, I> {
    #[inline(always)]
    fn equality(&mut self) -> &mut Equality {
        &mut self.trials().equality
    }

    /// Passes the held value at `start`, and stops the walk if any object in it repeats a key.
    pub(super) fn refuse_repeats(&mut self, start: u64, here: Here<I::At>) -> Outcome {
        self.input.seek(start);
        if self.equality().free_of_repeats.contains(&start) {
            return self.skip(here);
        }
        if !self.passes::<RepeatedKeys>(here) {
            self.pass_unrepeated(here)?;
        }
        self.equality().free_of_repeats = start..self.input.offset();
        Ok(())
    }

    /// Whether [`refuse_repeats`](Self::refuse_repeats) has already been over the value at `start`.
    pub(super) fn is_free_of_repeats(&mut self, start: u64) -> bool {
        self.equality().free_of_repeats.contains(&start)
    }

    fn pass_unrepeated(&mut self, here: Here<I::At>) -> Outcome {
        match self.input.kind(here.at)? {
            Kind::Array => self.each_element(here, |walk, _, inner| walk.pass_unrepeated(inner)),
            Kind::Object => {
                self.each_distinct_key(here, |walk, _, _, inner| walk.pass_unrepeated(inner))
            }
            _ => self.skip(here),
        }
    }

    /// As [`each_member`](Self::each_member), but it stops the walk if a key repeats.
    pub(super) fn each_distinct_key(
        &mut self,
        here: Here<I::At>,
        mut read: impl FnMut(&mut Self, &[u8], u64, Here<I::At>) -> Outcome,
    ) -> Outcome {
        let marks = self.equality().marks();
        let outcome = self.each_member(here, |walk, key, offset, inner| {
            let equality = walk.equality();
            equality.bytes.extend_from_slice(key);
            equality.close_item(equality.bytes.len() - key.len(), offset);
            read(walk, key, offset, inner)
        });
        let outcome = outcome.and_then(|()| self.refuse_repeat_among(marks.items, here.depth + 1));
        self.equality().truncate(marks);
        outcome
    }

    fn refuse_repeat_among(&mut self, first: usize, depth: usize) -> Outcome {
        let equality = self.equality();
        let Some([_, later]) = equality.repeat(first) else { return Ok(()) };
        let Item { bytes, offset, .. } = &equality.items[later];
        let (key, offset) =
            (String::from_utf8_lossy(&equality.bytes[bytes.clone()]).as_ref().into(), *offset);
        Err(self.stop(SyntaxError::RepeatedKey(key), offset, depth))
    }

    /// Passes an array. It gives the index of an element, and the index and the offset of the first
    /// later one that is equal to it.
    pub(super) fn equal_elements(
        &mut self,
        here: Here<I::At>,
    ) -> Result<Option<(usize, usize, u64)>, Halt> {
        if self.passes::<EqualElements>(here) {
            return Ok(None);
        }
        let marks = self.equality().marks();
        self.each_element(here, |walk, _, inner| {
            let (offset, start) = (walk.input.offset(), walk.equality().bytes.len());
            walk.write_canonical(inner).map(|()| walk.equality().close_item(start, offset))
        })?;
        let equality = self.equality();
        let found = equality
            .repeat(marks.items)
            .map(|[a, b]| (a - marks.items, b - marks.items, equality.items[b].offset));
        equality.truncate(marks);
        Ok(found)
    }

    /// Passes a value, and gives what `look_up` makes of its canonical form. Its keys may repeat.
    pub(super) fn with_canonical_form<T>(
        &mut self,
        here: Here<I::At>,
        look_up: impl FnOnce(&[u8]) -> T,
    ) -> Result<T, Halt> {
        let marks = self.equality().marks();
        self.equality().allows_repeats = true;
        let outcome = self.write_canonical(here);
        let equality = self.equality();
        let found = outcome.map(|()| look_up(&equality.bytes[marks.bytes..]));
        equality.allows_repeats = false;
        equality.truncate(marks);
        found
    }

    /// Passes a value, and appends its [canonical form](crate::canonical).
    fn write_canonical(&mut self, here: Here<I::At>) -> Outcome {
        self.input.kernel().call(
            self,
            &mut (),
            here,
            #[inline(always)]
            |walk, (), here| walk.write_by_kind(here),
        )
    }

    #[inline(always)]
    fn write_by_kind(&mut self, here: Here<I::At>) -> Outcome {
        let kind = self.input.kind(here.at)?;
        let is_unknown = kind == Kind::Null && self.is_at_unknown_value();
        let bytes = &mut self.trials.get().equality.bytes;
        bytes.push(kind as u8);
        if is_unknown {
            // It is equal to no other.
            bytes.extend(self.input.offset().to_string().bytes());
        }
        match kind {
            Kind::Null => self.input.null()?,
            Kind::Boolean => bytes.push(self.input.boolean(here.at)?.into()),
            Kind::Number => Digits(self.input.number(here.at)?).write_canonical(bytes),
            Kind::String => bytes.extend_from_slice(self.input.string(here.at)?),
            Kind::Array => self.each_element(here, |walk, _, inner| walk.write_canonical(inner))?,
            Kind::Object => self.write_members(here)?,
        }
        self.equality().bytes.push(END);
        Ok(())
    }

    /// In the order of their keys.
    fn write_members(&mut self, here: Here<I::At>) -> Outcome {
        let (marks, mut members) = (self.equality().marks(), SmallVec::<[_; MAX_PAIRED]>::new());
        self.each_member(here, |walk, key, offset, inner| {
            let equality = walk.equality();
            let start = equality.bytes.len() + 1;
            equality.bytes.extend([Kind::String as u8].iter().chain(key));
            equality.close_item(start, offset);
            equality.bytes.push(END);
            walk.write_canonical(inner)
                .map(|()| members.push(start - 1..walk.equality().bytes.len()))
        })?;
        if !self.equality().allows_repeats {
            self.refuse_repeat_among(marks.items, here.depth + 1)?;
        }
        let equality = self.equality();
        equality.items.truncate(marks.items);
        canonical::sort_members(&mut members, &mut equality.bytes);
        Ok(())
    }
}
