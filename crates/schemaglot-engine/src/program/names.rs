//! A fixed set of strings, in which one is found by its digest.

use std::sync::Arc;

use foldhash::HashMap;
use schemaglot_value::scan::KeyDigest;

/// No name falls in this bucket.
const EMPTY: u32 = u32::MAX;
/// Several names fall in this bucket, so a string that does is looked up by all of its bytes.
const SHARED: u32 = u32::MAX - 1;
/// The search for a multiplier that gives each name its own bucket may place this many names in all.
const MAX_PLACEMENTS: usize = 4096;
const GOLDEN_RATIO: u64 = 0x9E37_79B9_7F4A_7C15;

/// Distinct names, each with its place in the order in which they were given.
///
/// Most lookups take one multiplication and one comparison, whether or not they find anything.
pub(crate) struct Names {
    multiplier: u64,
    shift: u32,
    buckets: Box<[u32]>,
    names: Box<[(KeyDigest, Arc<str>)]>,
    in_shared_buckets: HashMap<Box<[u8]>, u32>,
}

impl Names {
    pub(crate) fn new(names: impl IntoIterator<Item = impl Into<Arc<str>>>) -> Self {
        let with_digest = |name: Arc<str>| (KeyDigest::of(name.as_bytes()), name);
        let names: Box<[_]> = names.into_iter().map(Into::into).map(with_digest).collect();
        // The chance that no bucket is shared falls with the square of the count.
        let size = (names.len() * (names.len() / 4).clamp(4, 16)).next_power_of_two().max(2);
        let mut table = Self {
            multiplier: 1,
            shift: u64::BITS - size.ilog2(),
            buckets: vec![EMPTY; size].into(),
            names,
            in_shared_buckets: HashMap::default(),
        };
        for _ in 0..=MAX_PLACEMENTS / table.len().max(1) {
            table.multiplier = table.multiplier.wrapping_mul(GOLDEN_RATIO);
            if table.fill() {
                return table;
            }
        }
        for (place, (digest, name)) in table.names.iter().enumerate() {
            if table.buckets[table.bucket(*digest)] == SHARED {
                table.in_shared_buckets.insert(name.as_bytes().into(), place as u32);
            }
        }
        table
    }

    /// Places every name, and tells whether each has a bucket of its own.
    fn fill(&mut self) -> bool {
        self.buckets.fill(EMPTY);
        let mut is_perfect = true;
        for (place, (digest, _)) in self.names.iter().enumerate() {
            let bucket = self.bucket(*digest);
            let is_free = self.buckets[bucket] == EMPTY;
            self.buckets[bucket] = if is_free { place as u32 } else { SHARED };
            is_perfect &= is_free;
        }
        is_perfect
    }

    #[inline(always)]
    fn bucket(&self, digest: KeyDigest) -> usize {
        (digest.fingerprint().wrapping_mul(self.multiplier) >> self.shift) as usize
    }

    #[inline(always)]
    pub(crate) fn len(&self) -> usize {
        self.names.len()
    }

    /// About how much memory it takes.
    pub(crate) fn bytes(&self) -> usize {
        let texts: usize = self.names.iter().map(|(_, name)| name.len()).sum();
        // Each text has a header, and perhaps a copy for a shared bucket.
        2 * (texts + size_of_val(&*self.names)) + size_of_val(&*self.buckets)
    }

    pub(crate) fn get(&self, place: usize) -> Option<&str> {
        self.names.get(place).map(|(_, name)| &**name)
    }

    /// The place of the only name that a text with this digest can be. Otherwise it is past the end.
    #[inline(always)]
    pub(crate) fn guess(&self, digest: KeyDigest) -> usize {
        self.buckets.get(self.bucket(digest)).map_or(usize::MAX, |&place| place as usize)
    }

    /// The place of `text`, which has this digest.
    #[inline(always)]
    pub(crate) fn find(&self, text: &[u8], digest: KeyDigest) -> Option<usize> {
        let place = self.guess(digest);
        match self.names.get(place) {
            Some((known, name)) => {
                (*known == digest && digest.has_same_middle(name.as_bytes(), text)).then_some(place)
            }
            None if place == SHARED as usize => self.find_in_shared_bucket(text),
            None => None,
        }
    }

    #[cold]
    fn find_in_shared_bucket(&self, text: &[u8]) -> Option<usize> {
        self.in_shared_buckets.get(text).map(|&place| place as usize)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_that_differ_only_in_the_middle_are_told_apart() {
        let name = |number: usize| format!("https://example.com/{number}/schema.json");
        for count in [0, 1, 2, 50, 5000] {
            let all: Vec<String> = (0..count).map(name).collect();
            let names = Names::new(all.iter().map(String::as_str));
            for number in 0..count + 20 {
                let text = name(number).into_bytes();
                let found = names.find(&text, KeyDigest::of(&text));
                assert_eq!(found, (number < count).then_some(number));
            }
        }
    }
}
