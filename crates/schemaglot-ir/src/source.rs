//! The text of schemas, and places in it.

use std::fmt;
use std::fs::{self, File};
use std::io::{self, Read};
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

use schemaglot_value::tree::Json;
use schemaglot_value::{Encoding, Limits, LineIndex, Location, Pointer};

use crate::{CommonError, Diagnostic, SchemaError};

/// One file of a schema: a name for messages, and bytes. It is cheap to clone.
#[derive(Clone)]
pub struct Source(Arc<Text>);

struct Text {
    name: Box<str>,
    path: Option<PathBuf>,
    bytes: Vec<u8>,
    lines: OnceLock<LineIndex>,
    /// Set once a dialect has read it as JSON or YAML. JSON is parsed again only if that is needed.
    tree: OnceLock<OnceLock<Option<Json>>>,
}

impl Source {
    /// A source from memory.
    pub fn new(name: &str, text: impl Into<Vec<u8>>) -> Self {
        Self::at(name, None, text.into())
    }

    fn at(name: &str, path: Option<PathBuf>, bytes: Vec<u8>) -> Self {
        Self(Arc::new(Text {
            name: name.into(),
            path,
            bytes,
            lines: OnceLock::new(),
            tree: OnceLock::new(),
        }))
    }

    /// The same file with another text, such as its own in another encoding.
    #[must_use]
    pub fn with_text(&self, text: impl Into<Vec<u8>>) -> Self {
        Self::at(self.name(), self.0.path.clone(), text.into())
    }

    /// Reads a file, and names it by its path.
    ///
    /// # Errors
    ///
    /// Fails if the file cannot be read or is larger than the limit.
    pub fn read(path: impl AsRef<Path>, limits: &Limits) -> Result<Self, SchemaError> {
        let (path, limit) = (path.as_ref(), limits.max_schema_bytes());
        let mut bytes = Vec::new();
        File::open(path)
            .and_then(|file| file.take((limit as u64).saturating_add(1)).read_to_end(&mut bytes))
            .map_err(|error| unreadable(path, &error))?;
        let sources =
            Sources::from(Self::at(&path.to_string_lossy(), Some(path.to_owned()), bytes));
        sources.check_size(limits)?;
        sources.single().cloned()
    }

    /// The name.
    pub fn name(&self) -> &str {
        &self.0.name
    }

    /// The file that it was [read](Self::read) from. A source from memory has none, whatever its name.
    pub fn path(&self) -> Option<&Path> {
        self.0.path.as_deref()
    }

    /// The bytes.
    pub fn bytes(&self) -> &[u8] {
        &self.0.bytes
    }

    /// The offset at which the text starts, after any UTF-8 byte-order mark.
    pub fn text_start(&self) -> usize {
        if self.bytes().starts_with(Encoding::UTF8_MARK) { Encoding::UTF8_MARK.len() } else { 0 }
    }

    /// Notes that it is JSON, or that it stands for `tree`.
    pub(crate) fn set_tree(&self, tree: Option<&Json>) {
        self.0
            .tree
            .get_or_init(|| tree.map_or_else(OnceLock::new, |tree| Some(tree.clone()).into()));
    }

    /// The place that these bytes take up.
    pub fn span(&self, bytes: Range<usize>) -> Span {
        let end = bytes.end.min(self.bytes().len());
        Span { source: self.clone(), bytes: bytes.start.min(end)..end }
    }
}

impl fmt::Debug for Source {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Source").field("name", &self.name()).finish_non_exhaustive()
    }
}

/// By name and content.
impl PartialEq for Source {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
            || (self.name(), self.bytes()) == (other.name(), other.bytes())
    }
}

impl Eq for Source {}

/// Some bytes of a [`Source`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Span {
    source: Source,
    bytes: Range<usize>,
}

impl Span {
    /// The source.
    pub fn source(&self) -> &Source {
        &self.source
    }

    /// The offsets in it.
    pub fn bytes(&self) -> Range<usize> {
        self.bytes.clone()
    }

    /// The value or the key that is here, if [`Findings`](crate::Findings) has seen the source as
    /// JSON or YAML.
    pub fn pointer(&self) -> Option<Pointer> {
        let parse =
            || Json::parse(self.source.bytes(), &Limits::new().with_max_depth(usize::MAX)).ok();
        Some(self.source.0.tree.get()?.get_or_init(parse).as_ref()?.pointer_to(&self.bytes))
    }

    /// The line, the column and an excerpt.
    pub fn location(&self) -> Location {
        let text = self.source.bytes();
        self.source.0.lines.get_or_init(|| LineIndex::new(text)).locate(text, self.bytes())
    }
}

/// The files of one schema. Make one from a [`Source`], collect one, or [`read`](Self::read) one.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Sources {
    files: Vec<Source>,
    directory: Option<Box<str>>,
}

impl Sources {
    /// Reads a file, or the files of a directory in the order of their names. Of those, it passes
    /// over any that are [incidental](Self::is_incidental).
    ///
    /// # Errors
    ///
    /// Fails if something cannot be read, if the files together are larger than the limit, or if
    /// the directory is empty or has another in it.
    pub fn read(path: impl AsRef<Path>, limits: &Limits) -> Result<Self, SchemaError> {
        let path = path.as_ref();
        if !path.is_dir() {
            return Source::read(path, limits).map(Self::from);
        }
        let mut paths = fs::read_dir(path)
            .and_then(|entries| {
                entries.map(|entry| Ok(entry?.path())).collect::<io::Result<Vec<_>>>()
            })
            .map_err(|error| unreadable(path, &error))?;
        paths.retain(|entry| !Self::is_incidental(entry));
        paths.sort();
        if paths.is_empty() {
            return Err(about(path, CommonError::EmptyDirectory));
        }
        let (mut files, mut size) = (Vec::new(), 0);
        for entry in &paths {
            if entry.is_dir() {
                return Err(about(entry, CommonError::NestedDirectory));
            }
            let file = Source::read(entry, limits)?;
            size += file.bytes().len();
            if size > limits.max_schema_bytes() {
                return Err(about(path, CommonError::SchemaTooLarge(limits.max_schema_bytes())));
            }
            files.push(file);
        }
        Ok(Self { files, directory: Some(path.to_string_lossy().into()) })
    }

    /// Whether a file in a directory is hidden, or is an editor's backup.
    pub fn is_incidental(path: &Path) -> bool {
        let name = path.file_name().unwrap_or_default().to_string_lossy().to_ascii_lowercase();
        name.starts_with('.')
            || (name.starts_with('#') && name.ends_with('#'))
            || ["~", ".bak", ".orig", ".swp", ".tmp"].iter().any(|ending| name.ends_with(ending))
    }

    /// The files.
    pub fn files(&self) -> &[Source] {
        &self.files
    }

    /// Whether the files are the content of a directory.
    pub fn is_directory(&self) -> bool {
        self.directory.is_some()
    }

    /// The name of the directory, or else of the first file.
    pub fn name(&self) -> &str {
        self.directory.as_deref().or(self.files.first().map(Source::name)).unwrap_or_default()
    }

    /// The same files, each passed through `change`.
    #[must_use]
    pub fn map(&self, change: impl FnMut(&Source) -> Source) -> Self {
        Self { files: self.files.iter().map(change).collect(), directory: self.directory.clone() }
    }

    /// The only file, for a dialect whose schemas are single files.
    ///
    /// # Errors
    ///
    /// Fails on a directory, and on any other number of files.
    pub fn single(&self) -> Result<&Source, SchemaError> {
        match &self.files[..] {
            [only] if !self.is_directory() => Ok(only),
            _ => Err(about(Path::new(self.name()), CommonError::ExpectedOneFile)),
        }
    }

    /// Holds the files to the limit on a schema's size.
    ///
    /// # Errors
    ///
    /// Fails if together they are larger.
    pub fn check_size(&self, limits: &Limits) -> Result<(), SchemaError> {
        let size: usize = self.files.iter().map(|file| file.bytes().len()).sum();
        if size > limits.max_schema_bytes() {
            return Err(about(
                Path::new(self.name()),
                CommonError::SchemaTooLarge(limits.max_schema_bytes()),
            ));
        }
        Ok(())
    }
}

impl From<Source> for Sources {
    fn from(file: Source) -> Self {
        Self { files: vec![file], directory: None }
    }
}

impl FromIterator<Source> for Sources {
    fn from_iter<I: IntoIterator<Item = Source>>(files: I) -> Self {
        Self { files: files.into_iter().collect(), directory: None }
    }
}

fn about(path: &Path, kind: CommonError) -> SchemaError {
    Diagnostic::error(kind).in_file(&path.to_string_lossy(), None).into()
}

fn unreadable(path: &Path, error: &io::Error) -> SchemaError {
    about(path, error.into())
}
