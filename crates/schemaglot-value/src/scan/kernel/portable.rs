//! The twin of every vector kernel, on 64-bit words.

use super::{Block, Kernel, Sealed};

const ONES: u64 = u64::from_ne_bytes([1; 8]);
const HIGH: u64 = ONES * 0x80;

/// The kernel for any processor.
#[non_exhaustive]
#[derive(Clone, Copy, Debug, Default)]
pub struct Portable;

impl Portable {
    /// The kernel.
    pub const fn new() -> Self {
        Self
    }
}

/// Sets the high bit of each byte that is less than `bound`, itself at most 0x80.
#[inline(always)]
fn below(word: u64, bound: u8) -> u64 {
    !(((word & !HIGH) + ONES * u64::from(0x80 - bound)) | word) & HIGH
}

#[inline(always)]
fn is(word: u64, byte: u8) -> u64 {
    below(word ^ (ONES * u64::from(byte)), 1)
}

#[inline(always)]
fn word(block: &Block, index: usize) -> u64 {
    u64::from_le_bytes(block.as_chunks().0[index])
}

/// Packs the high bits of four words into a mask.
#[inline(always)]
fn gather(high_bits: impl Fn(usize) -> u64) -> u32 {
    let pack =
        |index: usize| ((high_bits(index) >> 7).wrapping_mul(0x0102_0408_1020_4080) >> 56) as u32;
    pack(0) | pack(1) << 8 | pack(2) << 16 | pack(3) << 24
}

impl Sealed for Portable {}

impl Kernel for Portable {
    const HAS_VECTORS: bool = false;

    fn detect() -> Option<Self> {
        Some(Self)
    }

    #[inline]
    fn string_stops(self, block: &Block) -> u32 {
        gather(|index| {
            let word = word(block, index);
            is(word, b'"') | is(word, b'\\') | below(word, b' ')
        })
    }

    #[inline]
    fn spaces(self, block: &Block) -> u32 {
        gather(|index| {
            let word = word(block, index);
            is(word, b' ') | is(word, b'\n') | is(word, b'\r') | is(word, b'\t')
        })
    }

    #[inline]
    fn digits(self, block: &Block) -> u32 {
        gather(|index| below(word(block, index) ^ (ONES * u64::from(b'0')), 10))
    }

    #[inline]
    fn equal(self, left: &Block, right: &Block) -> u32 {
        gather(|index| below(word(left, index) ^ word(right, index), 1))
    }
}
