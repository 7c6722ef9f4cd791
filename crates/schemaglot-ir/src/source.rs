//! The text of schemas, and places in it.

use std::fmt;
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

use schemaglot_value::tree::Json;
use schemaglot_value::{Encoding, Limits, LineIndex, Location, Pointer};

/// One file of a schema: a name for messages, and bytes. It is cheap to clone.
///
/// ```
/// use schemaglot_ir::{Source, Sources};
///
/// let source = Source::new("names.teleport.json", r#"{"Array": "String"}"#);
/// assert_eq!(source.span(10..18).location().to_string(), "1:11");
///
/// // A dialect compiles `Sources`, since a schema may be several files.
/// assert_eq!(Sources::from(source).name(), "names.teleport.json");
/// ```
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

    pub(crate) fn at(name: &str, path: Option<PathBuf>, bytes: Vec<u8>) -> Self {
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
