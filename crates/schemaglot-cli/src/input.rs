//! Opening documents: files or standard input, compressed or not, in UTF-8 or UTF-16.

use std::fs::{self, File};
use std::io::{self, Cursor, Read};
use std::path::{Path, PathBuf};

use schemaglot::documents::Notation;
use schemaglot::{Validator, json_schema};

use crate::args::{Inputs, Layout};
use crate::error::Stop;
use crate::files;
use crate::gzip::{self, Gunzip};
use crate::progress::Progress;
use crate::utf16::Utf16Reader;

const OTHER_MAGIC: [(&[u8], &str); 4] =
    [(b"\xFD7zX", "xz"), (b"BZh9", "bzip2"), (b"\x28\xB5\x2F\xFD", "zstd"), (b"PK\x03\x04", "zip")];
/// Enough of a text to tell its encoding.
const START_BYTES: usize = 4;

pub(crate) type Reader<'a> = Box<dyn Read + Send + 'a>;

pub(crate) struct Input {
    /// `None` for standard input.
    pub(crate) path: Option<PathBuf>,
    /// As it was given.
    pub(crate) name: String,
    /// Unknown for a pipe.
    pub(crate) size: Option<u64>,
    pub(crate) layout: Layout,
    sniffs: bool,
    /// Why it could not even be listed.
    failure: Option<io::Error>,
}

impl Layout {
    pub(crate) fn of_file(path: &Path) -> Option<Self> {
        let name = path.to_string_lossy().to_ascii_lowercase();
        Some(match Path::new(name.trim_end_matches(".gz")).extension()?.to_str()? {
            "json" => Self::Json,
            "jsonl" | "ndjson" => Self::Lines,
            "json-seq" => Self::Stream,
            "jsonc" => Self::Jsonc,
            "yaml" | "yml" => Self::Yaml,
            "toml" => Self::Toml,
            _ => return None,
        })
    }

    pub(crate) fn notation(self) -> Option<Notation> {
        match self {
            Self::Json | Self::Lines | Self::Stream => None,
            Self::Jsonc => Some(Notation::Jsonc),
            Self::Yaml => Some(Notation::Yaml),
            Self::Toml => Some(Notation::Toml),
        }
    }
}

impl Inputs {
    /// The inputs. Of a directory, they are the files whose layout is `is_wanted`, less the schema
    /// and the files that it refers to.
    pub(crate) fn list(
        &self,
        (schema, validator): (&Path, &Validator),
        is_wanted: fn(Layout) -> bool,
    ) -> Result<Vec<Input>, Stop> {
        let referenced = json_schema::documents(validator.schema());
        let is_schema = |path: &Path| {
            referenced.iter().filter_map(|it| it.1.path()).chain([schema]).any(|own| {
                path.file_name() == own.file_name()
                    && same_file::is_same_file(path, own).unwrap_or(false)
            })
        };
        let is_wanted =
            |path: &Path| Layout::of_file(path).is_some_and(is_wanted) && !is_schema(path);
        let mut found = Vec::from_iter(self.files.is_empty().then(|| (PathBuf::from("-"), None)));
        for argument in &self.files {
            found.extend(files::expand(argument, &is_wanted)?);
        }
        Ok(found.into_iter().map(|(path, failure)| self.input(path, failure)).collect())
    }

    fn input(&self, path: PathBuf, failure: Option<io::Error>) -> Input {
        let name = path.to_string_lossy().into_owned();
        let chosen = self.input.or(self.lines.then_some(Layout::Lines));
        let layout = chosen.or(Layout::of_file(&path)).unwrap_or(Layout::Json);
        let path = Some(path).filter(|_| name != "-");
        let size = path.as_ref().and_then(|path| match fs::metadata(path) {
            Ok(metadata) => metadata.is_file().then_some(metadata.len()),
            Err(_) => Some(0),
        });
        Input { path, name, size, layout, sniffs: self.encoding.is_none(), failure }
    }

    pub(crate) fn job_count(&self) -> usize {
        self.jobs.or_else(|| std::thread::available_parallelism().ok()).map_or(1, usize::from)
    }
}

impl Input {
    /// Its text, in UTF-8 unless it is in an encoding that the library will name and refuse.
    pub(crate) fn open<'a>(&self, progress: &'a Progress) -> io::Result<Reader<'a>> {
        if let Some(error) = &self.failure {
            return Err(io::Error::new(error.kind(), error.to_string()));
        }
        let raw: Reader<'a> = match &self.path {
            Some(path) => Box::new(progress.track(File::open(path)?)),
            None => Box::new(progress.track(io::stdin())),
        };
        if !self.sniffs {
            return Ok(raw);
        }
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
}

pub(crate) fn total_size(inputs: &[Input]) -> Option<u64> {
    inputs.iter().map(|input| input.size).sum()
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
