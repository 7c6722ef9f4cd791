//! Recognising an expected key without scanning it.

use super::kernel::{BLOCK, Block, Kernel};
use super::{Feed, Scanner};

/// A key as a text most likely spells it: in quotes, with its colon.
#[derive(Debug)]
pub struct KeyPattern {
    head: Block,
    /// One bit for each byte of `head` that counts.
    mask: u32,
    length: u32,
    text: Box<[u8]>,
}

impl KeyPattern {
    pub fn new(key: &str) -> Self {
        let text = format!("{}:", crate::Value::from(key)).into_bytes().into_boxed_slice();
        let used = text.len().min(BLOCK);
        let mut head = [0; BLOCK];
        head[..used].copy_from_slice(&text[..used]);
        let length = u32::try_from(text.len()).unwrap_or(u32::MAX);
        Self { head, mask: u32::MAX >> (BLOCK - used), length, text }
    }
}

/// A cheap digest of a key, from its length and its first and last eight bytes.
#[inline]
pub fn key_fingerprint(key: &[u8]) -> u64 {
    match (key.first_chunk(), key.last_chunk()) {
        (Some(first), Some(last)) => {
            mix(u64::from_le_bytes(*first), u64::from_le_bytes(*last), key.len())
        }
        _ => {
            let word = key.iter().rev().fold(0, |word, &byte| word << 8 | u64::from(byte));
            mix(word, word, key.len())
        }
    }
}

#[inline(always)]
fn mix(first: u64, last: u64, length: usize) -> u64 {
    (first ^ last.rotate_left(29)).wrapping_add(length as u64)
}

impl<F: Feed, K: Kernel> Scanner<F, K> {
    /// Passes the key and the colon if they are spelt as in `pattern`.
    #[inline(always)]
    pub fn eat_key(&mut self, pattern: &KeyPattern) -> bool {
        let length = pattern.length as usize;
        if let Some(block) = self.chunk(self.position) {
            if !self.kernel.equal(block, &pattern.head) & pattern.mask != 0 {
                return false;
            }
            if length <= BLOCK {
                self.position += length;
                return true;
            }
        }
        let found = self.rest().starts_with(&pattern.text);
        self.position += if found { pattern.text.len() } else { 0 };
        found
    }

    /// The [`key_fingerprint`] of the key that starts here, if it is short and plain.
    #[inline(always)]
    pub fn peek_key_fingerprint(&self) -> Option<u64> {
        let text: &[u8; 2 * BLOCK] = self.chunk(self.position + 1)?;
        let low = self.kernel.string_stops(text.first_chunk()?);
        let length = match low {
            0 => BLOCK + self.kernel.string_stops(text.last_chunk()?).trailing_zeros() as usize,
            _ => low.trailing_zeros() as usize,
        };
        // Branching on the length would be mispredicted, so a short key is masked instead.
        let mask = u64::MAX.unbounded_shr(64 - 8 * length.min(8) as u32);
        let first = u64::from_le_bytes(*text.first_chunk()?);
        let last = u64::from_le_bytes(*text[length.saturating_sub(8)..].first_chunk()?);
        Some(mix(first & mask, last & mask, length))
    }
}
