//! Opening documents: files or standard input, compressed or not, in UTF-8 or UTF-16.

mod again;
mod gzip;
mod utf16;

use std::fs::{self, File};
use std::io::{self, Cursor, Read};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use schemaglot::Diagnostic;

use crate::Layout;
use crate::error::unreadable;
pub(crate) use again::Rereadable;
use gzip::Gunzip;
use utf16::Utf16Reader;

const OTHER_MAGIC: [(&[u8], &str); 4] =
    [(b"\xFD7zX", "xz"), (b"BZh9", "bzip2"), (b"\x28\xB5\x2F\xFD", "zstd"), (b"PK\x03\x04", "zip")];
/// Enough of a text to tell its encoding.
const START_BYTES: usize = 4;

pub(crate) type Reader<'a> = Box<dyn Read + Send + 'a>;

/// One file of documents, or standard input.
#[derive(Clone, Debug)]
pub struct Input {
    path: Option<PathBuf>,
    name: String,
    size: Option<u64>,
    layout: Layout,
    sniffs: bool,
    /// Whether it was named itself, and not found in a folder or by a glob.
    pub(crate) is_named: bool,
    /// Whether its name stands for a layout.
    pub(crate) has_known_layout: bool,
    /// Whether the settings say what its layout is.
    pub(crate) has_given_layout: bool,
    /// Why it could not even be listed.
    failure: Option<Box<Diagnostic>>,
    /// What is read in the place of the file.
    text: Option<Arc<[u8]>>,
}

impl Input {
    pub(crate) fn new(
        path: PathBuf,
        given_layout: Option<Layout>,
        sniffs: bool,
        failure: Option<Diagnostic>,
    ) -> Self {
        let known_layout = Layout::of_file(&path);
        let layout = given_layout.or(known_layout).unwrap_or(Layout::Json);
        let name = path.to_string_lossy().into_owned();
        let path = Some(path).filter(|_| name != "-");
        let size = path.as_ref().and_then(|path| match fs::metadata(path) {
            Ok(metadata) => metadata.is_file().then_some(metadata.len()),
            Err(_) => Some(0),
        });
        let (has_known_layout, has_given_layout) = (known_layout.is_some(), given_layout.is_some());
        let failure = failure.map(Box::new);
        Self {
            path,
            name,
            size,
            layout,
            sniffs,
            is_named: false,
            has_known_layout,
            has_given_layout,
            failure,
            text: None,
        }
    }

    pub(crate) fn unsaved(path: &Path, text: Arc<[u8]>) -> Self {
        let size = Some(text.len() as u64);
        Self { size, text: Some(text), ..Self::new(path.to_owned(), None, false, None) }
    }

    pub(crate) fn has_failed(&self) -> bool {
        self.failure.is_some()
    }

    /// Its path, unless it is standard input.
    pub fn path(&self) -> Option<&Path> {
        self.path.as_deref()
    }

    /// What findings call it: its path as that was given, or `-`.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Its size in bytes as it is stored, unless it is a pipe.
    pub fn size(&self) -> Option<u64> {
        self.size
    }

    /// How it holds its documents.
    pub fn layout(&self) -> Layout {
        self.layout
    }

    /// Its text, out of gzip and from UTF-16 if need be. `progress` is told how many of the stored
    /// bytes each read has taken.
    ///
    /// # Errors
    ///
    /// Fails if it cannot be read. [`failure`](Self::failure) makes that ready to show.
    pub fn open<'a>(
        &self,
        progress: &'a (dyn Fn(u64) + Sync),
    ) -> io::Result<impl Read + Send + use<'a>> {
        if let Some(failure) = &self.failure {
            return Err(io::Error::other(failure.message()));
        }
        let raw: Reader<'a> = match &self.path {
            _ if let Some(text) = &self.text => Box::new(Cursor::new(Arc::clone(text))),
            Some(path) => Box::new(Counted(File::open(path)?, progress)),
            None => Box::new(Counted(io::stdin(), progress)),
        };
        if self.sniffs { decoded(raw) } else { Ok(raw) }
    }

    /// The finding for an error in opening or reading it.
    pub fn failure(&self, error: &io::Error) -> Diagnostic {
        self.failure.as_deref().cloned().unwrap_or_else(|| unreadable(&self.name, error))
    }
}

struct Counted<'a, R>(R, &'a (dyn Fn(u64) + Sync));

impl<R: Read> Read for Counted<'_, R> {
    fn read(&mut self, into: &mut [u8]) -> io::Result<usize> {
        self.0.read(into).inspect(|&count| self.1(count as u64))
    }
}

/// The text in UTF-8, unless it is in an encoding that the validator will name and refuse.
fn decoded(raw: Reader<'_>) -> io::Result<Reader<'_>> {
    let (mut start, mut reader) = peek(raw)?;
    if start.starts_with(gzip::MAGIC) {
        (start, reader) = peek(Box::new(Gunzip::new(reader)))?;
    }
    if let Some((_, format)) = OTHER_MAGIC.iter().find(|(magic, _)| start == *magic) {
        return Err(io::Error::other(format!(
            "it is compressed with {format}; only gzip is read, so pipe it in"
        )));
    }
    Ok(Utf16Reader::new(reader, &start).map_or_else(|plain| plain, |it| Box::new(it)))
}

/// The first bytes, and a reader that still has them.
fn peek(mut reader: Reader<'_>) -> io::Result<(Vec<u8>, Reader<'_>)> {
    let mut start = Vec::new();
    // A whole line of ASCII is no other encoding, and the next may be long in coming.
    let is_line =
        |start: &[u8]| matches!(start, [b'\t'..=b'~', b'\n'] | [b'\t'..=b'~', b'\t'..=b'~', b'\n']);
    while start.len() < START_BYTES
        && !is_line(&start)
        && reader.by_ref().take(1).read_to_end(&mut start)? > 0
    {}
    Ok((start.clone(), Box::new(Cursor::new(start).chain(reader))))
}
