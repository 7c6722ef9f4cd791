//! What a [`File`](crate::File) answers with. Each range is of bytes.

use std::ops::Range;

/// A change to a text.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Edit {
    /// What is replaced.
    pub bytes: Range<usize>,
    /// What takes its place.
    pub text: String,
}

/// What a [`Completion`] offers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum CompletionKind {
    /// A key of a document.
    Key,
    /// A value of a document.
    Value,
    /// A word of a schema language.
    Keyword,
    /// A name that a schema defines.
    Name,
}

/// Something that can be typed at the cursor.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Completion {
    /// It as people know it, with no quotation marks.
    pub label: String,
    /// What it is.
    pub kind: CompletionKind,
    /// What accepting it does.
    pub edit: Edit,
    /// The part of the edit's text that is likely to be typed over next.
    pub selection: Option<Range<usize>>,
    /// Where a comma is missing before it.
    pub comma_at: Option<usize>,
    /// Its type in words.
    pub detail: Option<String>,
    /// What the schema's author says of it. It is plain text.
    pub doc: Option<String>,
    /// Whether the schema advises against it.
    pub is_deprecated: bool,
}

impl Completion {
    pub(crate) fn new(label: String, kind: CompletionKind, edit: Edit) -> Self {
        let (selection, comma_at, detail, doc, is_deprecated) = Default::default();
        Self { label, kind, edit, selection, comma_at, detail, doc, is_deprecated }
    }
}

/// What there is to say about a token.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Hover {
    /// The token.
    pub bytes: Range<usize>,
    /// It is plain text.
    pub text: String,
}

/// An edit that removes a finding.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Fix {
    /// What it does, in words.
    pub title: String,
    /// The change.
    pub edit: Edit,
}
