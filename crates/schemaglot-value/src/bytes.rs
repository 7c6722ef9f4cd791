//! Base64 as every dialect means it: RFC 4648's standard alphabet, padded, with no white space.

use base64::Engine;
use base64::engine::{GeneralPurpose, GeneralPurposeConfig};

// RFC 4648 lets a decoder ignore the spare bits of the last group, and the dialects' own do.
const CODEC: GeneralPurpose = GeneralPurpose::new(
    &base64::alphabet::STANDARD,
    GeneralPurposeConfig::new().with_decode_allow_trailing_bits(true),
);

/// Whether [`decode`] would succeed, without its allocation.
pub fn is_base64(text: &[u8]) -> bool {
    let data = text.strip_suffix(b"==").or_else(|| text.strip_suffix(b"=")).unwrap_or(text);
    let in_alphabet = |byte: u8| byte.is_ascii_alphanumeric() | (byte == b'+') | (byte == b'/');
    // A fold has no early exit, so it vectorises.
    text.len().is_multiple_of(4) && data.iter().fold(true, |all, &byte| all & in_alphabet(byte))
}

/// The bytes that `text` stands for, if it is Base64.
pub fn decode(text: &[u8]) -> Option<Vec<u8>> {
    CODEC.decode(text).ok()
}

/// `bytes` as Base64.
pub fn encode(bytes: &[u8]) -> String {
    CODEC.encode(bytes)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn checking_agrees_with_decoding() {
        for code in 0..4_usize.pow(8) {
            let text: Vec<u8> = (0..8).map(|place| b"A/= "[code >> (2 * place) & 3]).collect();
            for text in [&text[..], &text[..4], &text[..3]] {
                assert_eq!(is_base64(text), decode(text).is_some(), "{text:?}");
            }
        }
    }
}
