//! The text that documents come from.

use std::borrow::Cow;
use std::ops::Range;
use std::sync::{Arc, OnceLock};

use schemaglot_ir::Severity;
use schemaglot_value::{Encoding, LineIndex, Location, SyntaxError};

use crate::graph::MAX_TEXT_BYTES;
use crate::{Problem, ProblemKind};

/// A text that is known to be UTF-8. Its offsets count any byte-order mark.
#[derive(Clone)]
pub(crate) struct Text<'t> {
    bytes: &'t [u8],
    /// What follows the mark.
    pub(crate) content: &'t str,
    /// Made for the first problem.
    lines: Arc<OnceLock<(Cow<'t, [u8]>, LineIndex)>>,
}

impl<'t> Text<'t> {
    pub(crate) fn new(bytes: &'t [u8], max_bytes: usize) -> Result<Self, Problem> {
        let max_bytes = max_bytes.min(MAX_TEXT_BYTES);
        let text = Self { bytes, content: "", lines: Arc::default() };
        let content = bytes.strip_prefix(Encoding::UTF8_MARK).unwrap_or(bytes);
        let (error, at) = match (Encoding::detect(content), str::from_utf8(content)) {
            _ if bytes.len() > max_bytes => (SyntaxError::TooLarge(max_bytes), 0),
            (Encoding::Utf8, Ok(content)) => return Ok(Self { content, ..text }),
            (Encoding::Utf8, Err(error)) => {
                (SyntaxError::InvalidUtf8(content[error.valid_up_to()]), error.valid_up_to())
            }
            (other, _) => (SyntaxError::UnsupportedEncoding(other), 0),
        };
        let at = bytes.len() - content.len() + at;
        Err(text.problem(error, at..at + 1))
    }

    pub(crate) fn bytes(&self) -> &'t [u8] {
        self.bytes
    }

    /// The offset of the content.
    pub(crate) fn start(&self) -> usize {
        self.bytes.len() - self.content.len()
    }

    pub(crate) fn locate(&self, span: Range<usize>) -> Location {
        let (bytes, lines) = self.lines.get_or_init(|| {
            let bytes = with_line_feeds(self.bytes);
            let lines = LineIndex::new(&bytes);
            (bytes, lines)
        });
        lines.locate(bytes, span)
    }

    pub(crate) fn problem(&self, kind: impl Into<ProblemKind>, span: Range<usize>) -> Problem {
        Problem {
            kind: Box::new(kind.into()),
            severity: Severity::Error,
            location: self.locate(span.clone()),
            span,
        }
    }
}

/// A carriage return alone ends a line too.
fn with_line_feeds(bytes: &[u8]) -> Cow<'_, [u8]> {
    let mut changed = Cow::Borrowed(bytes);
    for at in (0..bytes.len()).filter(|&at| bytes[at] == b'\r' && bytes.get(at + 1) != Some(&b'\n'))
    {
        changed.to_mut()[at] = b'\n';
    }
    changed
}
