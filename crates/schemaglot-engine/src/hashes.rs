//! Hashes of keys and of values, by which a run or the product sees that none of them repeats.
//!
//! Equal values get equal hashes. If different ones do, the walk has to compare them.

use std::hash::{BuildHasher, Hash, Hasher};

use foldhash::fast::FixedState;
use schemaglot_value::scan::Digits;
use smallvec::SmallVec;

use crate::canonical;

/// Up to this many hashes are compared two by two, and more are sorted.
const MAX_PAIRED: usize = 16;

#[inline(always)]
pub(crate) fn hash(value: impl Hash) -> u64 {
    FixedState::default().hash_one(value)
}

pub(crate) const NULL: u64 = 0x1F83_D9AB_FB41_BD6B;
pub(crate) const EMPTY_ARRAY: u64 = 0x5BE0_CD19_137E_2179;
pub(crate) const EMPTY_OBJECT: u64 = 0x510E_527F_ADE6_82D1;

#[inline(always)]
pub(crate) fn boolean(truth: bool) -> u64 {
    hash(truth)
}

pub(crate) fn number(token: &[u8]) -> u64 {
    if let Some(whole) = Digits(token).to_i128() {
        return hash(whole);
    }
    hash(canonical::number(token))
}

#[inline(always)]
pub(crate) fn string(content: &[u8]) -> u64 {
    let mut hasher = FixedState::default().build_hasher();
    hasher.write(content);
    hasher.finish()
}

#[inline(always)]
pub(crate) fn with_element(array: u64, element: u64) -> u64 {
    hash((array, element))
}

/// It is a sum, so that the order of the members makes no difference.
#[inline(always)]
pub(crate) fn with_member(object: u64, key: u64, value: u64) -> u64 {
    object.wrapping_add(hash((key, value)))
}

/// The hashes of the keys or the elements of each container that is open.
#[derive(Default)]
pub(crate) struct Stack(SmallVec<[u64; 64]>);

/// The part of the stack that belongs to one container.
pub(crate) struct Frame {
    start: usize,
    /// Each hash sets one of these bits. Only if two have set the same one can they be equal.
    bits: u64,
    shared_bits: u64,
}

impl Stack {
    #[inline(always)]
    pub(crate) fn open(&self) -> Frame {
        Frame { start: self.0.len(), bits: 0, shared_bits: 0 }
    }

    #[inline(always)]
    pub(crate) fn push(&mut self, frame: &mut Frame, hash: u64) {
        let bit = 1 << (hash % 64);
        frame.shared_bits |= frame.bits & bit;
        frame.bits |= bit;
        self.0.push(hash);
    }

    /// Drops the hashes of a container, and tells whether they all differ.
    #[inline(always)]
    pub(crate) fn close(&mut self, frame: Frame) -> bool {
        let differ = frame.shared_bits == 0 || all_differ(&mut self.0[frame.start..]);
        self.0.truncate(frame.start);
        differ
    }
}

#[inline]
pub(crate) fn all_differ(hashes: &mut [u64]) -> bool {
    if hashes.len() <= MAX_PAIRED {
        return (1..hashes.len()).all(|later| !hashes[..later].contains(&hashes[later]));
    }
    hashes.sort_unstable();
    hashes.windows(2).all(|pair| pair[0] != pair[1])
}
