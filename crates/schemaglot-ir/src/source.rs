//! The text of schemas, and places in it.

use std::fmt;
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use schemaglot_value::tree::Json;
use schemaglot_value::{Encoding, Limits, LineIndex, Location, Pointer};

use crate::{Diagnostic, SchemaError};

/// One file of a schema: a name for messages, and a text. It is cheap to clone.
///
/// A text that was saved in UTF-16 is kept in UTF-8. It is parsed at most once, whoever asks.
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
pub struct Source(Arc<File>);

struct File {
    name: Box<str>,
    path: Option<PathBuf>,
    moved_to: Option<Box<str>>,
    text: Arc<Text>,
}

struct Text {
    bytes: Vec<u8>,
    saved_as: Encoding,
    lines: OnceLock<LineIndex>,
    reading: Mutex<Option<Reading>>,
}

/// What came of parsing a text in some notation.
struct Reading {
    notation: &'static str,
    limits: Limits,
    outcome: Result<Parsed, SchemaError>,
}

/// The JSON that the text of a schema stands for.
#[derive(Clone, Debug)]
pub struct Parsed {
    /// Its spans are in the text. Several documents are an array.
    pub json: Arc<Json>,
    /// What was ignored in reading it.
    pub warnings: Vec<Diagnostic>,
    /// Where a second document starts, if the text has several.
    pub second_document: Option<Range<usize>>,
}

impl From<Json> for Parsed {
    fn from(json: Json) -> Self {
        Self { json: json.into(), warnings: Vec::new(), second_document: None }
    }
}

impl Reading {
    /// Whether parsing again would give the same.
    fn answers(&self, notation: &str, limits: &Limits) -> bool {
        let is_as_generous = limits.max_depth() >= self.limits.max_depth()
            && limits.max_schema_bytes() >= self.limits.max_schema_bytes();
        self.notation == notation
            && (self.limits == *limits || self.outcome.is_ok() && is_as_generous)
    }
}

/// The text in UTF-8, if it is well-formed UTF-16. Any other is left for its parser to refuse.
fn from_utf16(bytes: &[u8], encoding: Encoding) -> Option<Vec<u8>> {
    let unit = match encoding {
        Encoding::Utf16Le => u16::from_le_bytes,
        Encoding::Utf16Be => u16::from_be_bytes,
        _ => return None,
    };
    let (pairs, []) = bytes.as_chunks() else { return None };
    String::from_utf16(&Vec::from_iter(pairs.iter().copied().map(unit))).ok().map(Vec::from)
}

impl Source {
    /// A source from memory.
    pub fn new(name: &str, text: impl Into<Vec<u8>>) -> Self {
        Self::at(name, None, text.into())
    }

    pub(crate) fn at(name: &str, path: Option<PathBuf>, saved: Vec<u8>) -> Self {
        let saved_as = Encoding::detect(&saved);
        let bytes = from_utf16(&saved, saved_as).unwrap_or(saved);
        let text = Text { bytes, saved_as, lines: OnceLock::new(), reading: Mutex::default() };
        Self(Arc::new(File { name: name.into(), path, moved_to: None, text: Arc::new(text) }))
    }

    /// The same text under another name, as if it came from memory.
    #[must_use]
    pub fn renamed(&self, name: &str) -> Self {
        Self(Arc::new(File {
            name: name.into(),
            path: None,
            moved_to: None,
            text: Arc::clone(&self.0.text),
        }))
    }

    /// The same download, which a redirect has led to `address`. Its references are relative to that.
    #[must_use]
    pub fn with_redirect(&self, address: &str) -> Self {
        let (name, text) = (self.0.name.clone(), Arc::clone(&self.0.text));
        Self(Arc::new(File { name, path: None, moved_to: Some(address.into()), text }))
    }

    /// Where a [redirect](Self::with_redirect) has led.
    pub fn moved_to(&self) -> Option<&str> {
        self.0.moved_to.as_deref()
    }

    /// The name.
    pub fn name(&self) -> &str {
        &self.0.name
    }

    /// The file that it was [read](Self::read) from. A source from memory has none, whatever its name.
    pub fn path(&self) -> Option<&Path> {
        self.0.path.as_deref()
    }

    /// The text.
    pub fn bytes(&self) -> &[u8] {
        &self.0.text.bytes
    }

    /// The encoding that it was saved in, for a language that insists on UTF-8.
    pub fn saved_as(&self) -> Encoding {
        self.0.text.saved_as
    }

    /// The offset at which the text starts, after any UTF-8 byte-order mark.
    pub fn text_start(&self) -> usize {
        if self.bytes().starts_with(Encoding::UTF8_MARK) { Encoding::UTF8_MARK.len() } else { 0 }
    }

    /// The text as JSON.
    ///
    /// # Errors
    ///
    /// Fails where it is not JSON, or nests too deeply.
    pub fn parse_json(&self, limits: &Limits) -> Result<Parsed, SchemaError> {
        self.parse_once("JSON", limits, || {
            let json = Json::parse(self.bytes(), limits).map_err(|error| {
                Diagnostic::error(error.kind().clone())
                    .with_message(&error.kind().message_at(error.location()))
                    .with_settings(error.kind().settings_at(error.location()))
                    .in_file(self.name(), error.location().clone())
            })?;
            Ok(json.into())
        })
    }

    /// What `parse` gives, which is called only if the text has not been read in this `notation` yet.
    /// Its spans then have [pointers](Span::pointer).
    ///
    /// # Errors
    ///
    /// Fails as `parse` does.
    pub fn parse_once(
        &self,
        notation: &'static str,
        limits: &Limits,
        parse: impl FnOnce() -> Result<Parsed, SchemaError>,
    ) -> Result<Parsed, SchemaError> {
        let mut kept = self.0.text.reading.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(known) = kept.as_ref().filter(|it| it.answers(notation, limits)) {
            return known.outcome.clone();
        }
        let outcome = parse();
        // A schema that has been compiled from the text still needs its tree.
        if outcome.is_ok() || kept.as_ref().is_none_or(|it| it.outcome.is_err()) {
            *kept = Some(Reading { notation, limits: *limits, outcome: outcome.clone() });
        }
        outcome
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

    /// The value or the key that is here, if the source has been parsed as JSON or YAML.
    pub fn pointer(&self) -> Option<Pointer> {
        let kept = self.source.0.text.reading.lock().unwrap_or_else(PoisonError::into_inner);
        let json = Arc::clone(&kept.as_ref()?.outcome.as_ref().ok()?.json);
        drop(kept);
        Some(json.pointer_to(&self.bytes))
    }

    /// The line, the column and an excerpt.
    pub fn location(&self) -> Location {
        let text = self.source.bytes();
        self.source.0.text.lines.get_or_init(|| LineIndex::new(text)).locate(text, self.bytes())
    }
}
