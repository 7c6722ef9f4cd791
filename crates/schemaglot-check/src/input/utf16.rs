//! Reading UTF-16 as UTF-8.

use std::io::{self, Read};

use schemaglot::value::Encoding;

const STRIDE: usize = 32 << 10;

/// What is not UTF-16 becomes a byte that is not UTF-8, so it is reported in its place and spoils
/// only its own line.
const NOT_TEXT: u8 = 0xFF;

pub(crate) struct Utf16Reader<R> {
    source: R,
    unit: fn([u8; 2]) -> u16,
    /// Bytes that do not make a whole character yet.
    undecoded: Vec<u8>,
    decoded: io::Cursor<Vec<u8>>,
}

impl<R: Read> Utf16Reader<R> {
    /// Gives `source` back unless its text, which begins with `start`, is UTF-16.
    pub(crate) fn new(source: R, start: &[u8]) -> Result<Self, R> {
        let unit = match Encoding::detect(start) {
            Encoding::Utf16Le => u16::from_le_bytes,
            Encoding::Utf16Be => u16::from_be_bytes,
            _ => return Err(source),
        };
        Ok(Self { source, unit, undecoded: Vec::new(), decoded: io::Cursor::default() })
    }

    /// Decodes one more read, and tells whether the source may have more.
    fn decode(&mut self) -> io::Result<bool> {
        let mut buffer = [0; STRIDE];
        let count = self.source.read(&mut buffer)?;
        self.undecoded.extend_from_slice(&buffer[..count]);
        let mut pairs = self.undecoded.as_chunks().0;
        if let Some((&last, earlier)) = pairs.split_last()
            && (0xD800..0xDC00).contains(&(self.unit)(last))
        {
            pairs = earlier;
        }
        let mut text = Vec::with_capacity(2 * pairs.len());
        for character in char::decode_utf16(pairs.iter().map(|&pair| (self.unit)(pair))) {
            match character {
                Ok(character) => {
                    text.extend_from_slice(character.encode_utf8(&mut [0; 4]).as_bytes())
                }
                Err(_) => text.push(NOT_TEXT),
            }
        }
        self.undecoded.drain(..2 * pairs.len());
        if count == 0 && !std::mem::take(&mut self.undecoded).is_empty() {
            text.push(NOT_TEXT);
        }
        self.decoded = io::Cursor::new(text);
        Ok(count > 0)
    }
}

impl<R: Read> Read for Utf16Reader<R> {
    fn read(&mut self, into: &mut [u8]) -> io::Result<usize> {
        while self.decoded.position() == self.decoded.get_ref().len() as u64 && self.decode()? {}
        self.decoded.read(into)
    }
}
