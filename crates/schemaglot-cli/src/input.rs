//! Opening documents: files or standard input, compressed or not, in UTF-8 or UTF-16.

use std::fs::{self, File};
use std::io::{self, Cursor, Read};
use std::path::{Path, PathBuf};

use flate2::read::MultiGzDecoder;

use crate::args::Inputs;
use crate::progress::Progress;
use crate::utf16::Utf16Reader;

const GZIP_MAGIC: &[u8] = b"\x1F\x8B";
const OTHER_MAGIC: [(&[u8], &str); 4] =
    [(b"\xFD7zX", "xz"), (b"BZh9", "bzip2"), (b"\x28\xB5\x2F\xFD", "zstd"), (b"PK\x03\x04", "zip")];
/// Enough of a text to tell its encoding.
const START_BYTES: u64 = 4;

pub(crate) type Reader<'a> = Box<dyn Read + Send + 'a>;

pub(crate) struct Input {
    /// `None` for standard input.
    pub(crate) path: Option<PathBuf>,
    /// As it was given.
    pub(crate) name: String,
    /// Unknown for a pipe.
    pub(crate) size: Option<u64>,
    pub(crate) has_lines: bool,
}

impl Inputs {
    pub(crate) fn list(&self) -> Vec<Input> {
        let input = |path: &PathBuf| {
            let name = path.to_string_lossy().into_owned();
            let folded = name.to_ascii_lowercase();
            let extension = Path::new(folded.trim_end_matches(".gz")).extension();
            let has_lines =
                self.lines || extension.is_some_and(|it| it == "jsonl" || it == "ndjson");
            let path = Some(path.clone()).filter(|_| name != "-");
            let size = path.as_ref().and_then(|path| match fs::metadata(path) {
                Ok(metadata) => metadata.is_file().then_some(metadata.len()),
                Err(_) => Some(0),
            });
            Input { path, name, size, has_lines }
        };
        if self.files.is_empty() {
            vec![input(&"-".into())]
        } else {
            self.files.iter().map(input).collect()
        }
    }

    pub(crate) fn job_count(&self) -> usize {
        self.jobs.or_else(|| std::thread::available_parallelism().ok()).map_or(1, usize::from)
    }
}

impl Input {
    /// Its text, in UTF-8 unless it is in an encoding that the library will name and refuse.
    pub(crate) fn open<'a>(&self, progress: &'a Progress) -> io::Result<Reader<'a>> {
        let raw: Reader<'a> = match &self.path {
            Some(path) => Box::new(progress.track(File::open(path)?)),
            None => Box::new(progress.track(io::stdin())),
        };
        let (mut start, mut reader) = peek(raw)?;
        if start.starts_with(GZIP_MAGIC) {
            (start, reader) = peek(Box::new(MultiGzDecoder::new(reader)))?;
        }
        if let Some((_, format)) = OTHER_MAGIC.iter().find(|(magic, _)| start == *magic) {
            return Err(io::Error::other(format!(
                "it is compressed with {format}; only gzip is read, so pipe it in"
            )));
        }
        Ok(Utf16Reader::new(reader, &start).map_or_else(|plain| plain, |it| Box::new(it)))
    }
}

pub(crate) fn total_size(inputs: &[Input]) -> Option<u64> {
    inputs.iter().map(|input| input.size).sum()
}

/// The first bytes, and a reader that still has them.
fn peek(mut reader: Reader<'_>) -> io::Result<(Vec<u8>, Reader<'_>)> {
    let mut start = Vec::new();
    reader.by_ref().take(START_BYTES).read_to_end(&mut start)?;
    Ok((start.clone(), Box::new(Cursor::new(start).chain(reader))))
}
