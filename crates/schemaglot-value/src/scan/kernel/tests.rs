//! Each kernel against its portable twin, and the twin against the definition.

use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::*;
use crate::scan::{KeyDigest, KeyPattern, Scanner, SliceFeed};

fn masks(kernel: impl Kernel, block: &Block, other: &Block) -> [u32; 4] {
    [
        kernel.string_stops(block),
        kernel.spaces(block),
        kernel.digits(block),
        kernel.equal(block, other),
    ]
}

#[test]
fn every_byte_in_every_lane_is_classified_by_the_definition() {
    let other = [b'7'; BLOCK];
    for background in [0, b' ', b'"', b'7', b'a', 0x7F, 0x80, 0xFF] {
        for (byte, lane) in (0..=255).flat_map(|byte| (0..BLOCK).map(move |lane| (byte, lane))) {
            let mut block = [background; BLOCK];
            block[lane] = byte;
            let mask = |class: fn(u8) -> bool| {
                block.iter().rev().fold(0, |mask, &b| mask << 1 | u32::from(class(b)))
            };
            let expected = [
                mask(|b| b == b'"' || b == b'\\' || b < 0x20),
                mask(|b| b" \t\r\n".contains(&b)),
                mask(|b| b.is_ascii_digit()),
                mask(|b| b == b'7'),
            ];
            assert_eq!(masks(Portable, &block, &other), expected);
            assert_eq!(masks(Baseline::new(), &block, &other), expected);
            if let Some(best) = Best::detect() {
                assert_eq!(masks(best, &block, &other), expected);
            }
        }
    }
}

/// What every use of a kernel gives on `text[start..]`.
fn observe<K: Kernel>(
    kernel: K,
    text: &[u8],
    start: usize,
    key: &KeyPattern,
) -> ([u32; 2], [Option<usize>; 7]) {
    let mut scanner = Scanner::new(SliceFeed::new(text), kernel);
    scanner.position = start;
    let masks = [scanner.classify(Class::StringStops), scanner.classify(Class::Spaces)];
    let left = (text.len() - start).min(BLOCK) as u32;
    assert!(masks.iter().all(|mask| mask.unbounded_shr(left) == 0), "a bit past the end is set");
    let ahead = scanner.lookahead(0);
    let literal = ahead.literal_string().map(|(after, _)| after);
    let tokens = [
        ahead.key(key),
        ahead.string(),
        literal,
        ahead.number(|_| true),
        Some(ahead.space(0)),
        ahead.numbers(&mut 0, |_| true),
        ahead.find_key(key),
    ];
    (masks, tokens.map(|after| Some(after?.text.len())))
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 8, rng_seed: RngSeed::Fixed(1), ..Default::default() })]

    #[test]
    fn kernels_agree_at_every_length_and_alignment(text in "(\"a\":|[ \t\r\n0-9\"\\\\/:,.\x00\x1F\x7Fa]){194}") {
        let key = KeyPattern::new("a");
        for (start, length) in (0..64).flat_map(|start| (0..=130).map(move |length| (start, length))) {
            // Once as a buffer of its own at this alignment, once as the end of a longer one.
            let text = &text.as_bytes()[..start + length];
            for (text, start) in [(&text[start..], 0), (text, start)] {
                let expected = observe(Portable, text, start, &key);
                prop_assert_eq!(expected.1[0].is_some(), length >= BLOCK && text[start..].starts_with(b"\"a\":"));
                prop_assert_eq!(observe(Baseline::new(), text, start, &key), expected);
                if let Some(best) = Best::detect() {
                    prop_assert_eq!(observe(best, text, start, &key), expected);
                }
            }
        }
    }
}

#[test]
fn a_key_has_one_digest_in_a_text_and_alone() {
    for length in 0..64 {
        let key: String = ('a'..='z').cycle().take(length).collect();
        let text = format!("\"{key}\":{:80}", 1);
        let scanner = Scanner::new(SliceFeed::new(text.as_bytes()), Portable);
        assert_eq!(scanner.lookahead(0).peek_key(), Some(KeyDigest::of(key.as_bytes())));
    }
}
