//! Reading an input more than once, without holding a large one.

use std::io::{self, Read};

use schemaglot::Limits;

use super::{Input, Reader};

/// A larger file is opened again for each reading.
const MAX_KEPT_BYTES: usize = 1 << 20;

pub(crate) enum Rereadable<'a> {
    Kept(Vec<u8>),
    OnDisk(&'a Input),
}

impl<'a> Rereadable<'a> {
    /// A pipe can be read only once, so it is held. There is none if that is more than the limit allows.
    pub(crate) fn new(
        input: &'a Input,
        progress: &(dyn Fn(u64) + Sync),
        limits: &Limits,
    ) -> io::Result<Option<Self>> {
        let limit = if input.size().is_some() { MAX_KEPT_BYTES } else { limits.max_held_bytes() };
        let mut text = Vec::new();
        input.open(progress)?.take((limit as u64).saturating_add(1)).read_to_end(&mut text)?;
        Ok(if text.len() <= limit {
            Some(Self::Kept(text))
        } else {
            input.size().map(|_| Self::OnDisk(input))
        })
    }

    /// Its text from the start, for a search.
    pub(crate) fn reader(&self) -> io::Result<Reader<'_>> {
        self.counted_reader(&|_| {})
    }

    /// The same for the reading that the progress bar follows.
    pub(crate) fn counted_reader<'r>(
        &'r self,
        progress: &'r (dyn Fn(u64) + Sync),
    ) -> io::Result<Reader<'r>> {
        Ok(match self {
            Self::Kept(text) => Box::new(&text[..]),
            Self::OnDisk(input) => Box::new(input.open(progress)?),
        })
    }
}
