//! The kernel for 64-bit ARM.

#![allow(unsafe_code, reason = "vector instructions; kernels are the only unsafe code in Schemaglot")]

use std::arch::aarch64::*;
use std::mem::transmute;

use super::{Block, Kernel, Sealed};

/// Each lane's bit within its group of eight.
const LANE_BITS: [u8; 16] = [1, 2, 4, 8, 16, 32, 64, 128, 1, 2, 4, 8, 16, 32, 64, 128];

/// NEON, which this target has.
#[non_exhaustive]
#[derive(Clone, Copy, Debug, Default)]
pub struct Neon;

impl Neon {
    /// The kernel.
    pub const fn new() -> Self {
        Self
    }

    #[inline(always)]
    fn halves(block: &Block) -> [uint8x16_t; 2] {
        // SAFETY: the sizes are equal, and any bits are a valid vector.
        unsafe { transmute::<Block, [uint8x16_t; 2]>(*block) }
    }

    /// NEON cannot gather one bit from each lane, so neighbouring lanes are added up until it has.
    #[inline(always)]
    fn join([low, high]: [uint8x16_t; 2]) -> u32 {
        // SAFETY: this module is built only for targets with NEON, and any bits are a valid vector.
        unsafe {
            let bits = transmute::<[u8; 16], uint8x16_t>(LANE_BITS);
            let pairs = vpaddq_u8(vandq_u8(low, bits), vandq_u8(high, bits));
            let fours = vpaddq_u8(pairs, pairs);
            vgetq_lane_u32::<0>(vreinterpretq_u32_u8(vpaddq_u8(fours, fours)))
        }
    }

    #[inline(always)]
    fn mask(block: &Block, class: impl Fn(uint8x16_t) -> uint8x16_t) -> u32 {
        let [low, high] = Self::halves(block);
        Self::join([class(low), class(high)])
    }
}

impl Sealed for Neon {}

impl Kernel for Neon {
    #[inline]
    fn detect() -> Option<Self> {
        Some(Self)
    }

    #[inline]
    fn string_stops(self, block: &Block) -> u32 {
        // SAFETY: this module is built only for targets with NEON.
        Self::mask(block, |bytes| unsafe {
            let is = |byte: u8| vceqq_u8(bytes, vdupq_n_u8(byte));
            vorrq_u8(vorrq_u8(is(b'"'), is(b'\\')), vcltq_u8(bytes, vdupq_n_u8(b' ')))
        })
    }

    #[inline]
    fn spaces(self, block: &Block) -> u32 {
        // SAFETY: this module is built only for targets with NEON.
        Self::mask(block, |bytes| unsafe {
            let is = |byte: u8| vceqq_u8(bytes, vdupq_n_u8(byte));
            vorrq_u8(vorrq_u8(is(b' '), is(b'\n')), vorrq_u8(is(b'\r'), is(b'\t')))
        })
    }

    #[inline]
    fn digits(self, block: &Block) -> u32 {
        // SAFETY: this module is built only for targets with NEON.
        Self::mask(block, |bytes| unsafe { vcltq_u8(vsubq_u8(bytes, vdupq_n_u8(b'0')), vdupq_n_u8(10)) })
    }

    #[inline]
    fn equal(self, left: &Block, right: &Block) -> u32 {
        let ([a, b], [c, d]) = (Self::halves(left), Self::halves(right));
        // SAFETY: this module is built only for targets with NEON.
        Self::join(unsafe { [vceqq_u8(a, c), vceqq_u8(b, d)] })
    }
}
