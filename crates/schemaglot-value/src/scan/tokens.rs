//! The tokens of a text that is already known to be JSON.
//!
//! Nothing here checks syntax or UTF-8. Given any other text, the answers mean nothing, but no
//! method panics, and each one that passes a token moves forward.

use std::hint::cold_path;

use super::kernel::{BLOCK, Baseline, Best, Block, Kernel};
use super::string::unescape_text;
use crate::{Kind, Pointer};

/// A reader of a text that is known to be JSON. It checks nothing, and no text makes it panic.
#[derive(Clone, Copy, Debug)]
pub struct Tokens<'a> {
    text: &'a str,
    /// The offset of the next byte.
    pub at: usize,
}

/// What stands between the quotes of a string.
#[non_exhaustive]
#[derive(Clone, Copy, Debug)]
pub struct RawString<'a> {
    /// As it is written.
    pub text: &'a str,
    /// Whether it has a backslash.
    pub has_escapes: bool,
}

impl<'a> RawString<'a> {
    /// The content, which is put in `scratch` if it has escapes to undo.
    #[inline(always)]
    pub fn content<'s>(self, scratch: &'s mut String) -> &'s str
    where
        'a: 's,
    {
        if !self.has_escapes {
            return self.text;
        }
        unescape_text(self.text, scratch);
        scratch
    }
}

impl<'a> Tokens<'a> {
    /// Starts past any byte-order mark.
    #[inline]
    pub fn new(text: &'a str) -> Self {
        Self { text, at: if text.starts_with('\u{FEFF}') { '\u{FEFF}'.len_utf8() } else { 0 } }
    }

    /// The whole text.
    #[inline(always)]
    pub fn text(&self) -> &'a str {
        self.text
    }

    /// The text from `start` up to here.
    #[inline(always)]
    pub fn since(&self, start: usize) -> &'a str {
        self.text.get(start..self.at).unwrap_or_default()
    }

    /// The byte at `at`, or zero past the end.
    #[inline(always)]
    pub fn byte(&self, at: usize) -> u8 {
        self.text.as_bytes().get(at).copied().unwrap_or(0)
    }

    /// The block at `at`, filled up with zeros.
    #[inline(always)]
    fn block(&self, at: usize) -> Block {
        let rest = self.text.as_bytes().get(at..).unwrap_or_default();
        rest.first_chunk().copied().unwrap_or_else(|| padded(rest))
    }

    /// The mask of a class of the block at `at`, with no copy near the end of the text.
    #[inline(always)]
    fn mask(&self, at: usize, class: impl Fn(&Block) -> u32) -> u32 {
        let bytes = self.text.as_bytes();
        if let Some(block) = bytes.get(at..).and_then(<[u8]>::first_chunk) {
            return class(block);
        }
        cold_path();
        match bytes.last_chunk() {
            Some(last) => class(last).unbounded_shr((at + BLOCK - bytes.len()) as u32),
            None => class(&self.block(at)),
        }
    }

    /// Moves to the next token and gives its first byte, or zero at the end.
    #[inline(always)]
    pub fn peek(&mut self) -> u8 {
        match self.byte(self.at) {
            byte @ b'!'.. => byte,
            _ => self.peek_past_space(),
        }
    }

    #[inline(never)]
    fn peek_past_space(&mut self) -> u8 {
        loop {
            let count = self.mask(self.at, |block| Baseline::new().spaces(block)).trailing_ones();
            self.at += count as usize;
            if count < BLOCK as u32 {
                return self.byte(self.at);
            }
        }
    }

    /// Moves to the next value and tells its kind.
    #[inline]
    pub fn kind(&mut self) -> Kind {
        match self.peek() {
            b'"' => Kind::String,
            b'{' => Kind::Object,
            b'[' => Kind::Array,
            b'n' => Kind::Null,
            b't' | b'f' => Kind::Boolean,
            _ => Kind::Number,
        }
    }

    /// Inside a container, moves to its next part, or else to its closer and gives `false`.
    #[inline(always)]
    pub fn has_part(&mut self) -> bool {
        match self.peek() {
            b',' => {
                self.at += 1;
                self.peek();
                true
            }
            b']' | b'}' | 0 => false,
            _ => true,
        }
    }

    /// Passes the string that starts here.
    #[inline(always)]
    pub fn string(&mut self) -> RawString<'a> {
        let start = self.at + 1;
        let has_escapes = self.skip_string();
        RawString { text: self.text.get(start..self.at - 1).unwrap_or_default(), has_escapes }
    }

    /// Passes the key that starts here and its colon, and moves to the value.
    #[inline(always)]
    pub fn key(&mut self) -> RawString<'a> {
        let key = self.string();
        self.peek();
        self.at += 1;
        if self.byte(self.at) == b' ' {
            self.at += 1;
        }
        self.peek();
        key
    }

    #[inline(always)]
    fn skip_string(&mut self) -> bool {
        let (mut at, mut has_escapes) = (self.at + 1, false);
        loop {
            let stops = self.mask(at, |block| Baseline::new().string_stops(block));
            at += stops.trailing_zeros() as usize;
            if stops == 0 && at < self.text.len() {
                continue;
            }
            if self.byte(at) != b'\\' {
                self.at = at + 1;
                return has_escapes;
            }
            (at, has_escapes) = (at + 2, true);
        }
    }

    /// Passes the number that starts here.
    #[inline]
    pub fn number(&mut self) -> &'a str {
        let start = self.at;
        loop {
            self.at += 1;
            self.at +=
                self.mask(self.at, |block| Baseline::new().digits(block)).trailing_ones() as usize;
            if !matches!(self.byte(self.at), b'0'..=b'9' | b'.' | b'e' | b'E' | b'+' | b'-') {
                return self.since(start);
            }
        }
    }

    /// Passes the next value.
    #[inline]
    pub fn skip(&mut self) {
        match self.peek() {
            b'"' => _ = self.skip_string(),
            b'n' | b't' => self.at += 4,
            b'f' => self.at += 5,
            opener @ (b'[' | b'{') => {
                self.at += 1;
                self.leave(opener);
            }
            _ => _ = self.number(),
        }
    }

    /// From between two tokens of a container that began with `opener`, passes the rest of it.
    #[inline(never)]
    pub fn leave(&mut self, opener: u8) {
        match Best::detect() {
            Some(kernel) => self.leave_with(kernel, opener),
            None => self.leave_with(Baseline::new(), opener),
        }
    }

    #[inline(always)]
    fn leave_with(&mut self, kernel: impl Kernel, opener: u8) {
        kernel.call(
            self,
            &mut (),
            opener,
            #[inline(always)]
            move |tokens, (), opener| tokens.at = tokens.end_of_container(kernel, opener),
        );
    }

    /// Only brackets of the container's own sort are counted, since the others balance.
    #[inline(always)]
    fn end_of_container(&self, kernel: impl Kernel, opener: u8) -> usize {
        let (mut at, mut depth) = (self.at, 1_usize);
        // What one pair of blocks leaves to the next: all ones in a string, and one escaped byte.
        let (mut in_string, mut escaped) = (0_u64, 0_u64);
        while at < self.text.len() {
            let (low, high) = (self.block(at), self.block(at + BLOCK));
            let mut backslashes = find(kernel, &low, &high, b'\\') & !escaped;
            let mut hidden = std::mem::take(&mut escaped);
            while backslashes != 0 {
                let first = backslashes & backslashes.wrapping_neg();
                (hidden, escaped) = (hidden | first << 1, first >> 63);
                backslashes &= !(first | first << 1);
            }
            let strings = running_parity(find(kernel, &low, &high, b'"') & !hidden) ^ in_string;
            in_string = 0_u64.wrapping_sub(strings >> 63);

            let openers = find(kernel, &low, &high, opener);
            let mut brackets = (openers | find(kernel, &low, &high, opener + 2)) & !strings;
            while brackets != 0 {
                let place = brackets.trailing_zeros();
                depth = depth + 2 * (openers >> place & 1) as usize - 1;
                if depth == 0 {
                    return at + place as usize + 1;
                }
                brackets &= brackets - 1;
            }
            at += 2 * BLOCK;
        }
        at
    }

    /// The pointer to the value or the key that starts at `offset`.
    pub fn pointer_to(mut self, offset: usize) -> Pointer {
        let (mut pointer, mut scratch) = (Pointer::root(), String::new());
        // The containers that are open: each one's pointer, and for an array its length so far.
        let mut open: Vec<(Pointer, Option<usize>)> = Vec::new();
        loop {
            let first = self.peek();
            if self.at >= offset || first == 0 {
                return pointer;
            }
            if let b'[' | b'{' = first {
                self.at += 1;
                open.push((pointer.clone(), (first == b'[').then_some(0)));
            } else {
                self.skip();
            }
            while !self.has_part() && open.pop().is_some() {
                self.at += 1;
            }
            pointer = match open.last_mut() {
                Some((array, Some(length))) => array.join(std::mem::replace(length, *length + 1)),
                Some((object, None)) => object.join(self.key().content(&mut scratch)),
                None => return Pointer::root(),
            };
        }
    }
}

#[inline(always)]
fn find(kernel: impl Kernel, low: &Block, high: &Block, byte: u8) -> u64 {
    let wanted = &[byte; BLOCK];
    u64::from(kernel.equal(low, wanted)) | u64::from(kernel.equal(high, wanted)) << BLOCK
}

/// Each bit tells whether an odd number of bits is set up to it.
#[inline(always)]
fn running_parity(bits: u64) -> u64 {
    [1, 2, 4, 8, 16, 32].into_iter().fold(bits, |bits, shift| bits ^ bits << shift)
}

#[cold]
fn padded(short: &[u8]) -> Block {
    let mut block = [0; BLOCK];
    block[..short.len()].copy_from_slice(short);
    block
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use serde_json::{Value, json};

    use super::*;

    fn values() -> impl Strategy<Value = Value> {
        let text = r#"[\\"\[\]{}é a]{0,70}"#;
        let leaves = prop_oneof![text.prop_map(Value::from), any::<f64>().prop_map(Value::from)];
        leaves.prop_recursive(4, 40, 5, move |inner| {
            prop_oneof![
                prop::collection::vec(inner.clone(), 0..5).prop_map(Value::from),
                prop::collection::vec((text, inner), 0..5).prop_map(Value::from_iter),
            ]
        })
    }

    proptest! {
        #[test]
        fn skipping_ends_where_the_value_does(value in values(), after in "(,\"[\\]} ]{0,70})?") {
            for json in [format!("{value}"), format!("{value:#}")] {
                let text = format!("{json}{after}");
                let mut tokens = Tokens::new(&text);
                tokens.skip();
                prop_assert_eq!(tokens.at, json.len());
            }
        }

        #[test]
        fn other_text_is_passed_without_a_panic(text in r#"[\\"\[\]{}é :,1nf\n]{0,100}"#) {
            let mut tokens = Tokens::new(&text);
            tokens.pointer_to(text.len());
            tokens.skip();
            prop_assert!(tokens.at > 0);
        }
    }

    #[test]
    fn an_offset_has_a_pointer() {
        let text = format!("{:#}", json!({"a": [[], {}, "x"], "b\n": {"c": [0, [true]]}}));
        let pointer = |token| Tokens::new(&text).pointer_to(text.find(token).unwrap()).to_string();
        assert_eq!(["{", "\"x", "\"c", "true"].map(pointer), ["", "/a/2", "/b\n/c", "/b\n/c/1/0"]);
    }
}
