//! Vector kernels. Each classifies one block into a bit mask, whose lowest bit is the first byte.
//!
//! A kernel is handed a reference to a whole block, so it has no way to read past a buffer.
//! `--cfg schemaglot_portable` builds without any vector instructions of ours.

mod portable;

pub use portable::Portable;

use super::sealed::Sealed;

// `Baseline` runs on every processor of the target, and `Best` on those that have it.
cfg_select! {
    all(target_arch = "x86_64", not(schemaglot_portable)) => {
        mod x86;
        pub use x86::{Avx2 as Best, Sse2 as Baseline};
    }
    all(target_arch = "aarch64", target_endian = "little", target_feature = "neon", not(schemaglot_portable)) => {
        mod neon;
        pub use neon::{Neon as Best, Neon as Baseline};
    }
    _ => {
        pub use {Portable as Baseline, Portable as Best};
    }
}

/// How many bytes a kernel classifies at once.
pub const BLOCK: usize = 32;
/// That many bytes.
pub type Block = [u8; BLOCK];

/// Names a kernel method. A function value would do, but need not be inlined, and out of line it
/// is compiled without the kernel's instructions.
#[derive(Clone, Copy, Debug)]
pub(super) enum Class {
    StringStops,
    Spaces,
}

impl Class {
    #[inline(always)]
    pub(super) fn mask(self, kernel: impl Kernel, block: &Block) -> u32 {
        match self {
            Self::StringStops => kernel.string_stops(block),
            Self::Spaces => kernel.spaces(block),
        }
    }
}

/// A set of instructions. Having a value proves that the processor has them. It is sealed.
pub trait Kernel: Copy + Sealed {
    /// Whether a mask takes only a few instructions, so that many of them beat a branch.
    const HAS_VECTORS: bool = true;

    /// The kernel, if this processor can run it.
    fn detect() -> Option<Self>;

    /// Quotes, backslashes and control characters.
    fn string_stops(self, block: &Block) -> u32;

    /// JSON's four white space characters.
    fn spaces(self, block: &Block) -> u32;

    /// ASCII digits.
    fn digits(self, block: &Block) -> u32;

    /// The bytes that two blocks agree on.
    fn equal(self, left: &Block, right: &Block) -> u32;

    /// Runs `body` as a function of its own, compiled for these instructions.
    ///
    /// The state is passed rather than captured so that it stays in registers and is known not
    /// to alias. Mark `body` `#[inline(always)]`.
    #[inline(never)]
    fn call<A, B, C, R>(
        self,
        a: &mut A,
        b: &mut B,
        c: C,
        body: impl FnOnce(&mut A, &mut B, C) -> R,
    ) -> R {
        body(a, b, c)
    }
}

#[cfg(test)]
mod tests;
