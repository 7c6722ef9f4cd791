//! Lines, columns and short excerpts.

use std::fmt;
use std::ops::Range;

use crate::credentials;
use crate::text::write_escaped;

/// How many bytes on each side of a place an excerpt may show.
pub(crate) const CONTEXT: usize = 96;

/// A place in a text, with enough of its line to show it.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Location {
    cursor: Cursor,
    excerpt: Box<str>,
    highlight: Range<usize>,
    /// How many characters of the text the highlight stands for.
    width: u32,
}

impl Location {
    /// The line, from 1.
    pub fn line(&self) -> u64 {
        self.cursor.line
    }

    /// The column, from 1, in characters. A byte-order mark does not count.
    pub fn column(&self) -> u64 {
        self.cursor.column
    }

    /// The column after the part that is underlined, which ends with its line or with the excerpt.
    pub fn end_column(&self) -> u64 {
        self.column() + u64::from(self.width)
    }

    /// The offset from the start of the text, in bytes.
    pub fn offset(&self) -> u64 {
        self.cursor.offset
    }

    /// A short part of the line, with control characters escaped and `...` where it was cut.
    pub fn excerpt(&self) -> &str {
        &self.excerpt
    }

    /// The same place with an empty excerpt, for a text that must not be shown.
    #[must_use]
    pub fn without_excerpt(&self) -> Self {
        Self { cursor: self.cursor, excerpt: Box::default(), highlight: 0..0, width: self.width }
    }

    /// The same place, with an excerpt that shows no value but the one that is underlined.
    #[must_use]
    pub fn without_neighbours(&self) -> Self {
        let (before, rest) = self.excerpt.split_at(self.highlight.start);
        let (own, after) = rest.split_at(self.highlight.len());
        // In YAML and TOML, a container is underlined with the first of its parts.
        let has_parts = own.starts_with(['{', '[', '-']) && own.contains(' ')
            || own.starts_with(['{', '[']) && own.len() > 1
            || [": ", "\":", "="].iter().any(|sign| own.contains(sign));
        if has_parts {
            return self.without_excerpt();
        }
        let key =
            before.trim_start_matches([' ', '-', '{', '[']).trim_end().trim_end_matches([':', '=']);
        let is_own_key = !key.starts_with("...")
            && !key.contains([',', ':', '='])
            && (key.is_empty() || before.trim_end().ends_with([':', '=']));
        let before = if is_own_key { before } else { "..." };
        let after = if after.trim_matches([' ', ',', ']', '}']).is_empty() { after } else { "..." };
        let (excerpt, highlight) =
            ([before, own, after].concat().into(), before.len()..before.len() + own.len());
        Self { cursor: self.cursor, excerpt, highlight, width: self.width }
    }

    /// The bytes of [`excerpt`](Self::excerpt) to underline.
    pub fn highlight(&self) -> Range<usize> {
        self.highlight.clone()
    }
}

impl fmt::Display for Location {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}:{}", self.line(), self.column())
    }
}

/// Positions remembered along a text, so that finding any place in it is cheap.
#[derive(Clone, Debug)]
pub struct LineIndex {
    /// The first is after any byte-order mark.
    checkpoints: Vec<Cursor>,
}

impl LineIndex {
    const STRIDE: usize = 1024;

    /// Indexes `text`.
    pub fn new(text: &[u8]) -> Self {
        let content = text.strip_prefix(crate::Encoding::UTF8_MARK).unwrap_or(text);
        let first = Cursor { offset: (text.len() - content.len()) as u64, ..Cursor::START };
        let later = content.chunks(Self::STRIDE).scan(first, |cursor, chunk| {
            cursor.advance(chunk);
            Some(*cursor)
        });
        Self { checkpoints: std::iter::once(first).chain(later).collect() }
    }

    /// The location of `span` in `text`, which must be the text that was indexed.
    pub fn locate(&self, text: &[u8], span: Range<usize>) -> Location {
        let span = span.start.min(text.len())..span.end.min(text.len());
        let passed = self.checkpoints.partition_point(|it| it.offset <= span.start as u64);
        let mut cursor = self.checkpoints[passed.saturating_sub(1)];
        cursor.advance(text.get(cursor.offset as usize..span.start).unwrap_or_default());
        cursor.locate(text, span)
    }
}

/// A running count of lines and columns.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[allow(missing_docs, reason = "shared with the engine only")]
pub struct Cursor {
    pub offset: u64,
    pub line: u64,
    pub column: u64,
}

#[allow(missing_docs, reason = "shared with the engine only")]
impl Cursor {
    pub const START: Self = Self { offset: 0, line: 1, column: 1 };

    /// Moves past `text`.
    pub(crate) fn advance(&mut self, text: &[u8]) {
        self.offset += text.len() as u64;
        let mut last_line = text;
        if let Some(newline) = memchr::memrchr(b'\n', text) {
            self.line += bytecount::count(&text[..=newline], b'\n') as u64;
            self.column = 1;
            last_line = &text[newline + 1..];
        }
        self.column += bytecount::num_chars(last_line) as u64;
    }

    /// The location of `text[span]`, where this cursor stands.
    pub fn locate(self, text: &[u8], span: Range<usize>) -> Location {
        // A stream has only this much at hand, and must get the same excerpt.
        let from = span.start.saturating_sub(CONTEXT);
        let nearby = &text[from..text.len().min(span.start + CONTEXT)];
        let is_cut = [span.start >= CONTEXT, span.start + CONTEXT <= text.len()];
        let secrets = credentials::find(nearby, is_cut);
        if secrets.is_empty() {
            return self.locate_as_written(text, span);
        }
        let mut masked = nearby.to_vec();
        secrets.into_iter().for_each(|secret| masked[secret].fill(b'*'));
        self.locate_as_written(&masked, span.start - from..span.end.saturating_sub(from))
    }

    fn locate_as_written(self, text: &[u8], span: Range<usize>) -> Location {
        let is_continuation = |at: usize| text.get(at).is_some_and(|byte| byte & 0xC0 == 0x80);
        let mut from = span.start.saturating_sub(CONTEXT / 2);
        if let Some(newline) = memchr::memrchr(b'\n', &text[from..span.start]) {
            from += newline + 1;
        }
        while from < span.start && is_continuation(from) {
            from += 1;
        }
        let before = &text[from..span.start];
        let before = before.strip_prefix(crate::Encoding::UTF8_MARK).unwrap_or(before);
        let cut_before = (bytecount::num_chars(before) as u64) < self.column - 1;

        let limit = text.len().min(span.start + CONTEXT / 2);
        let line_end = memchr::memchr2(b'\n', b'\r', &text[span.start..limit]);
        let mut to = line_end.map_or(limit, |length| span.start + length);
        while to > span.start + 1 && is_continuation(to) {
            to -= 1;
        }
        let cut_after = !matches!(text.get(to), None | Some(b'\n' | b'\r'));

        let end = span.end.clamp(span.start, to);
        let [opening, closing] =
            [cut_before, cut_after].map(|is_cut| if is_cut { "..." } else { "" });
        let length = opening.len() + before.len() + (to - span.start) + closing.len();
        let mut excerpt = String::with_capacity(length) + opening;
        let highlight = if let Some(whole) = as_printable(&text[span.start - before.len()..to]) {
            let start = opening.len() + before.len();
            excerpt += whole;
            start..start + (end - span.start)
        } else {
            show(before, &mut excerpt);
            let start = excerpt.len();
            show(&text[span.start..end], &mut excerpt);
            let highlight = start..excerpt.len();
            show(&text[end..to], &mut excerpt);
            highlight
        };
        excerpt += closing;
        let width = bytecount::num_chars(&text[span.start..end]) as u32;
        Location { cursor: self, excerpt: excerpt.into(), highlight, width }
    }
}

/// The bytes as text, if they are ASCII that a terminal shows as it is.
fn as_printable(bytes: &[u8]) -> Option<&str> {
    // With no early end, the test takes a whole vector at a time.
    let is_printable = bytes.iter().fold(true, |all, byte| all & matches!(byte, b' '..=b'~'));
    str::from_utf8(bytes).ok().filter(|_| is_printable)
}

/// Appends a part of a line in a form that a terminal shows as it is.
fn show(part: &[u8], excerpt: &mut String) {
    if let Some(text) = as_printable(part) {
        return excerpt.push_str(text);
    }
    let text = String::from_utf8_lossy(part).replace('\t', " ");
    write_escaped(&text, excerpt).expect("a string takes any text");
}

#[cfg(test)]
mod tests {
    use super::*;

    fn locate(text: &str, span: Range<usize>) -> Location {
        let mut cursor = Cursor::START;
        cursor.advance(&text.as_bytes()[..span.start]);
        cursor.locate(text.as_bytes(), span)
    }

    #[test]
    fn columns_count_characters() {
        let location = locate("a\r\néé x\r\nb", 8..9);
        assert_eq!((location.line(), location.column(), location.end_column()), (2, 4, 5));
        assert_eq!(location.excerpt(), "éé x");
        assert_eq!(&location.excerpt()[location.highlight()], "x");
    }

    #[test]
    fn long_lines_are_cut_between_characters() {
        let text = format!("{0}x{0}", "語".repeat(500));
        let location = locate(&text, 1500..1501);
        assert_eq!(location.excerpt(), format!("...{}x{}...", "語".repeat(16), "語".repeat(15)));
    }
}
