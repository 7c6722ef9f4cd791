//! Kernels for x86-64: SSE2, which every such processor has, and AVX2.

#![allow(unsafe_code, reason = "vector instructions; kernels are the only unsafe code in Schemaglot")]

use std::arch::x86_64::*;
use std::mem::transmute;
use std::sync::LazyLock;

use super::{Block, Kernel, Sealed};

/// SSE2, which every x86-64 processor has.
#[non_exhaustive]
#[derive(Clone, Copy, Debug, Default)]
pub struct Sse2;

impl Sse2 {
    /// The kernel.
    pub const fn new() -> Self {
        Self
    }

    #[inline(always)]
    fn halves(block: &Block) -> [__m128i; 2] {
        // SAFETY: the sizes are equal, and any bits are a valid vector.
        unsafe { transmute::<Block, [__m128i; 2]>(*block) }
    }

    #[inline(always)]
    fn join([low, high]: [__m128i; 2]) -> u32 {
        // SAFETY: SSE2 is part of x86-64.
        unsafe { _mm_movemask_epi8(low) as u32 | (_mm_movemask_epi8(high) as u32) << 16 }
    }

    #[inline(always)]
    fn mask(block: &Block, class: impl Fn(__m128i) -> __m128i) -> u32 {
        let [low, high] = Self::halves(block);
        Self::join([class(low), class(high)])
    }
}

impl Sealed for Sse2 {}

impl Kernel for Sse2 {
    fn detect() -> Option<Self> {
        Some(Self)
    }

    #[inline]
    fn string_stops(self, block: &Block) -> u32 {
        // SAFETY: SSE2 is part of x86-64.
        Self::mask(block, |bytes| unsafe {
            let quote = _mm_cmpeq_epi8(bytes, _mm_set1_epi8(b'"' as i8));
            let backslash = _mm_cmpeq_epi8(bytes, _mm_set1_epi8(b'\\' as i8));
            let control = _mm_cmpeq_epi8(_mm_min_epu8(bytes, _mm_set1_epi8(0x1F)), bytes);
            _mm_or_si128(_mm_or_si128(quote, backslash), control)
        })
    }

    #[inline]
    fn spaces(self, block: &Block) -> u32 {
        // SAFETY: SSE2 is part of x86-64.
        Self::mask(block, |bytes| unsafe {
            let is = |byte: u8| _mm_cmpeq_epi8(bytes, _mm_set1_epi8(byte as i8));
            _mm_or_si128(_mm_or_si128(is(b' '), is(b'\n')), _mm_or_si128(is(b'\r'), is(b'\t')))
        })
    }

    #[inline]
    fn digits(self, block: &Block) -> u32 {
        // SAFETY: SSE2 is part of x86-64.
        Self::mask(block, |bytes| unsafe {
            let shifted = _mm_add_epi8(bytes, _mm_set1_epi8(DIGITS_TO_BOTTOM));
            _mm_cmpgt_epi8(_mm_set1_epi8(i8::MIN + 10), shifted)
        })
    }

    #[inline]
    fn equal(self, left: &Block, right: &Block) -> u32 {
        let ([a, b], [c, d]) = (Self::halves(left), Self::halves(right));
        // SAFETY: SSE2 is part of x86-64.
        Self::join(unsafe { [_mm_cmpeq_epi8(a, c), _mm_cmpeq_epi8(b, d)] })
    }
}

/// Flipping these bits makes the control characters and the quote the least 33 signed values.
const STOPS_TO_BOTTOM: i8 = 0x82_u8 as i8;

/// Added to a byte, this makes `0` the least signed value, so one comparison finds the digits.
const DIGITS_TO_BOTTOM: i8 = (0x80 - b'0') as i8;

/// Each white space byte, at the index of its low four bits in both halves of the vector.
const SPACES_BY_NIBBLE: &Block = b" \0\0\0\0\0\0\0\0\t\n\0\0\r\0\0 \0\0\0\0\0\0\0\0\t\n\0\0\r\0\0";

/// AVX2 with the bit instructions of its generation. Only [`Kernel::detect`] makes one.
#[derive(Clone, Copy, Debug)]
pub struct Avx2(());

impl Avx2 {
    #[inline(always)]
    fn load(block: &Block) -> __m256i {
        // SAFETY: the sizes are equal, and any bits are a valid vector.
        unsafe { transmute::<Block, __m256i>(*block) }
    }
}

impl Sealed for Avx2 {}

impl Kernel for Avx2 {
    #[inline]
    fn detect() -> Option<Self> {
        // Every small document asks, so it is one load.
        static PRESENT: LazyLock<bool> = LazyLock::new(|| {
            is_x86_feature_detected!("avx2")
                && is_x86_feature_detected!("bmi1")
                && is_x86_feature_detected!("bmi2")
                && is_x86_feature_detected!("lzcnt")
                && is_x86_feature_detected!("popcnt")
        });
        PRESENT.then_some(Self(()))
    }

    #[inline(always)]
    fn string_stops(self, block: &Block) -> u32 {
        let bytes = Self::load(block);
        // SAFETY: `self` proves that the processor has AVX2.
        unsafe {
            let moved = _mm256_xor_si256(bytes, _mm256_set1_epi8(STOPS_TO_BOTTOM));
            let low = _mm256_cmpgt_epi8(_mm256_set1_epi8(i8::MIN + 0x21), moved);
            let backslash = _mm256_cmpeq_epi8(bytes, _mm256_set1_epi8(b'\\' as i8));
            _mm256_movemask_epi8(_mm256_or_si256(low, backslash)) as u32
        }
    }

    #[inline(always)]
    fn spaces(self, block: &Block) -> u32 {
        let bytes = Self::load(block);
        // SAFETY: `self` proves that the processor has AVX2.
        unsafe {
            let expected = _mm256_shuffle_epi8(Self::load(SPACES_BY_NIBBLE), bytes);
            _mm256_movemask_epi8(_mm256_cmpeq_epi8(expected, bytes)) as u32
        }
    }

    #[inline(always)]
    fn digits(self, block: &Block) -> u32 {
        // SAFETY: `self` proves that the processor has AVX2.
        unsafe {
            let shifted = _mm256_add_epi8(Self::load(block), _mm256_set1_epi8(DIGITS_TO_BOTTOM));
            _mm256_movemask_epi8(_mm256_cmpgt_epi8(_mm256_set1_epi8(i8::MIN + 10), shifted)) as u32
        }
    }

    #[inline(always)]
    fn equal(self, left: &Block, right: &Block) -> u32 {
        // SAFETY: `self` proves that the processor has AVX2.
        unsafe {
            _mm256_movemask_epi8(_mm256_cmpeq_epi8(Self::load(left), Self::load(right))) as u32
        }
    }

    #[inline(always)]
    fn call<A, B, C, R>(
        self,
        a: &mut A,
        b: &mut B,
        c: C,
        body: impl FnOnce(&mut A, &mut B, C) -> R,
    ) -> R {
        #[target_feature(enable = "avx2,bmi1,bmi2,lzcnt,popcnt")]
        #[inline(never)]
        fn enabled<A, B, C, R>(
            a: &mut A,
            b: &mut B,
            c: C,
            body: impl FnOnce(&mut A, &mut B, C) -> R,
        ) -> R {
            body(a, b, c)
        }
        // SAFETY: `self` proves that the processor has these features.
        unsafe { enabled(a, b, c, body) }
    }
}
