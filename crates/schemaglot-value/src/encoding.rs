//! Telling text encodings apart by their first bytes.

use std::fmt;

/// A Unicode encoding. Schemaglot reads UTF-8, and recognises the others in order to name them.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Encoding {
    /// UTF-8, or anything that is not recognisably one of the others.
    Utf8,
    /// Little-endian UTF-16, as Windows tools write it.
    Utf16Le,
    /// Big-endian UTF-16.
    Utf16Be,
    /// Little-endian UTF-32.
    Utf32Le,
    /// Big-endian UTF-32.
    Utf32Be,
}

impl Encoding {
    /// The UTF-8 byte-order mark.
    pub const UTF8_MARK: &'static [u8] = b"\xEF\xBB\xBF";

    /// Judges by a byte-order mark, or else by the zero bytes around an ASCII first character.
    /// Four bytes are enough.
    pub fn detect(start: &[u8]) -> Self {
        match start {
            [0xFF, 0xFE, 0, 0, ..] | [b'\t'..=b'~', 0, 0, 0, ..] => Self::Utf32Le,
            [0, 0, 0xFE, 0xFF, ..] | [0, 0, 0, b'\t'..=b'~', ..] => Self::Utf32Be,
            // One stray NUL must not turn a whole file into another text.
            [0xFF, 0xFE, ..] | [b'\t'..=b'~', 0] | [b'\t'..=b'~', 0, _, 0, ..] => Self::Utf16Le,
            [0xFE, 0xFF, ..] | [0, b'\t'..=b'~'] | [0, b'\t'..=b'~', 0, _, ..] => Self::Utf16Be,
            _ => Self::Utf8,
        }
    }
}

impl fmt::Display for Encoding {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Utf8 => "UTF-8",
            Self::Utf16Le => "UTF-16LE",
            Self::Utf16Be => "UTF-16BE",
            Self::Utf32Le => "UTF-32LE",
            Self::Utf32Be => "UTF-32BE",
        })
    }
}
