//! Recognising an expected key without scanning it.

use super::Lookahead;
use super::kernel::{BLOCK, Block, Kernel};

/// How far [`Lookahead::find_key`] looks.
const MAX_SEARCHED: usize = 1024;

/// A key as a text most likely spells it: in quotes, with its colon.
#[derive(Debug)]
#[repr(C)]
pub struct KeyPattern {
    head: Block,
    /// One bit for each byte of `head` that counts.
    mask: u32,
    length: u32,
    /// The last block, if the text is longer than one and no longer than two.
    tail: Option<Box<Block>>,
}

impl KeyPattern {
    /// The pattern of `key`.
    pub fn new(key: &str) -> Self {
        let mut text = Vec::with_capacity(key.len() + 3);
        serde_json::to_writer(&mut text, key).expect("a vector takes any bytes");
        text.push(b':');
        let used = text.len().min(BLOCK);
        let mut head = [0; BLOCK];
        head[..used].copy_from_slice(&text[..used]);
        let tail =
            text.last_chunk().filter(|_| text.len() <= 2 * BLOCK).map(|&tail| Box::new(tail));
        Self {
            head,
            mask: u32::MAX >> (BLOCK - used),
            length: text.len().try_into().unwrap_or(u32::MAX),
            tail,
        }
    }

    /// Whether both are known to be for one key.
    #[inline(always)]
    pub fn is_like(&self, other: &Self) -> bool {
        self.head == other.head && self.length as usize <= BLOCK
    }
}

/// A key's length, and its first and last eight bytes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct KeyDigest {
    first: u64,
    last: u64,
    length: usize,
}

impl KeyDigest {
    /// The digest of a key that has been unescaped.
    #[inline(always)]
    pub fn of(key: &[u8]) -> Self {
        let length = key.len();
        if let (Some(&first), Some(&last)) = (key.first_chunk(), key.last_chunk()) {
            return Self {
                first: u64::from_le_bytes(first),
                last: u64::from_le_bytes(last),
                length,
            };
        }
        let word = match (key.first_chunk(), key.last_chunk()) {
            (Some(&first), Some(&last)) => {
                u64::from(u32::from_le_bytes(first))
                    | u64::from(u32::from_le_bytes(last)) << (8 * (length - 4))
            }
            _ => key.iter().rev().fold(0, |word, &byte| word << 8 | u64::from(byte)),
        };
        Self { first: word, last: word, length }
    }

    /// The digest of the first `length` bytes of a text that has at least eight.
    #[inline(always)]
    fn of_prefix(text: &[u8], length: usize) -> Option<Self> {
        // Branching on the length would be mispredicted, so a short key is masked instead.
        let mask = u64::MAX.unbounded_shr(64 - 8 * length.min(8) as u32);
        let first = u64::from_le_bytes(*text.first_chunk()?);
        let last = u64::from_le_bytes(*text.get(length.saturating_sub(8)..)?.first_chunk()?);
        Some(Self { first: first & mask, last: last & mask, length })
    }

    /// Whether two keys that both have this digest are equal.
    #[inline(always)]
    pub fn has_same_middle(&self, left: &[u8], right: &[u8]) -> bool {
        match self.length {
            ..=16 => true,
            17..=32 => {
                left.first_chunk::<16>() == right.first_chunk()
                    && left.last_chunk::<16>() == right.last_chunk()
            }
            _ => left == right,
        }
    }

    /// All of it in one word, to hash.
    #[inline(always)]
    pub fn fingerprint(&self) -> u64 {
        (self.first ^ self.last.rotate_left(29)).wrapping_add(self.length as u64)
    }
}

impl<'a, K: Kernel> Lookahead<'a, K> {
    /// As [`literal_string`](Self::literal_string), and it gives the digest of the content too.
    #[inline(always)]
    pub fn digested_string(self) -> Option<(Self, &'a [u8], KeyDigest)> {
        let (after, content) = self.literal_string()?;
        Some((after, content, KeyDigest::of_prefix(self.text.get(1..)?, content.len())?))
    }

    /// Passes the key and the colon if they are spelt as in `pattern`.
    #[inline(always)]
    pub fn key(self, pattern: &KeyPattern) -> Option<Self> {
        self.key_of_length(pattern, pattern.length as usize)
    }

    /// As [`key`](Self::key), for one that has been peeked at. The next token is then known
    /// without waiting for `pattern` to be looked up.
    #[inline(always)]
    pub fn peeked_key(self, digest: KeyDigest, pattern: &KeyPattern) -> Option<Self> {
        let length = digest.length + r#""":"#.len();
        if length == pattern.length as usize { self.key_of_length(pattern, length) } else { None }
    }

    #[inline(always)]
    fn key_of_length(self, pattern: &KeyPattern, length: usize) -> Option<Self> {
        if !self.kernel.equal(self.block()?, &pattern.head) & pattern.mask != 0 {
            return None;
        }
        if length <= BLOCK {
            return self.after(length);
        }
        std::hint::cold_path();
        let (ours, theirs) = (self.text.get(..length)?.last_chunk()?, pattern.tail.as_deref()?);
        if self.kernel.equal(ours, theirs) == u32::MAX { self.after(length) } else { None }
    }

    /// Moves to the first text nearby that is spelt as in `pattern`. It need not be a key.
    #[inline(always)]
    pub fn find_key(mut self, pattern: &KeyPattern) -> Option<Self> {
        if self.key(pattern).is_some() {
            return Some(self);
        }
        let colon = pattern.length as usize - 1;
        for _ in 0..MAX_SEARCHED / BLOCK {
            let mut places = self.kernel.equal(self.after(1)?.block()?, &[pattern.head[1]; BLOCK])
                & self.kernel.equal(self.after(colon)?.block()?, &[b':'; BLOCK]);
            while places != 0 {
                let place = self.after(places.trailing_zeros() as usize)?;
                if place.key(pattern).is_some() {
                    return Some(place);
                }
                places &= places - 1;
            }
            self = self.after(BLOCK)?;
        }
        None
    }

    /// The digest of the key that starts here, if it is short and plain.
    #[inline(always)]
    pub fn peek_key(self) -> Option<KeyDigest> {
        let text: &[u8; 2 * BLOCK] = self.text.get(1..)?.first_chunk()?;
        let length = match self.kernel.string_stops(text.first_chunk()?) {
            0 => BLOCK + self.kernel.string_stops(text.last_chunk()?).trailing_zeros() as usize,
            stops => stops.trailing_zeros() as usize,
        };
        KeyDigest::of_prefix(text, length)
    }
}
