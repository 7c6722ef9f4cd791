//! Splitting a file into lines, and a line into its parts.

use nom::bytes::complete::{take_till, take_while};
use nom::character::complete::line_ending;
use nom::combinator::{opt, rest};
use nom::{IResult, Offset, Parser};

use super::Token;
use super::keywords::{INNER, takes_argument};
use crate::MedeaError;
use crate::ir::{Findings, Source};
use crate::value::Encoding;

#[derive(Clone, Copy)]
pub(super) struct Line<'a> {
    pub(super) indent: Token<'a>,
    /// All but the indentation and any white space at the end. Empty for a blank line.
    pub(super) content: Token<'a>,
    pub(super) word: Token<'a>,
    /// The white space after the first word.
    pub(super) gap: Token<'a>,
    /// The rest of the content, if any.
    pub(super) argument: Token<'a>,
}

/// The lines of a file, or `None` if it is not UTF-8.
pub(super) fn lines<'a>(source: &'a Source, findings: &mut Findings) -> Option<Vec<Line<'a>>> {
    let file = Token { text: decode(source, findings)?, start: 0, source };
    if source.text_start() > 0 {
        findings.warning(MedeaError::ByteOrderMark, &source.span(0..0));
    }
    let token = |text: &str| file.part(file.text.offset(text)..file.text.offset(text) + text.len());
    let (mut lines, mut has_tabs) = (Vec::new(), false);
    for raw in file.text[source.text_start()..].split_inclusive('\n') {
        let (_, (indent, mut content, trailing, newline)) = frame(raw).ok()?;
        if let Some(start) = start_of_comment(indent, content) {
            findings.error(MedeaError::Comment, &token(&content[start..]).span());
            content = content[..start].trim_end_matches(is_space);
            if content.is_empty() {
                continue;
            }
        }
        let (_, (word, gap, argument)) = words(content).ok()?;
        let stray = if content.is_empty() { indent } else { trailing };
        if let Some(tab) = [indent, stray].into_iter().find(|space| space.contains('\t')) {
            if !std::mem::replace(&mut has_tabs, true) {
                findings.error(MedeaError::Tab, &token(tab).span()).help(mending);
            }
        } else if !stray.is_empty() {
            findings.error(MedeaError::TrailingSpace, &token(stray).span());
        }
        if newline.is_none() {
            findings.warning(MedeaError::MissingFinalNewline, &token(trailing).span());
        }
        let [indent, content, word, gap, argument] =
            [indent, content, word, gap, argument].map(token);
        lines.push(Line { indent, content, word, gap, argument });
    }
    Some(lines)
}

pub(super) fn mending() -> String {
    "`schemaglot fmt` mends this on every line".to_owned()
}

/// Where a line has what would be a comment in another language. A name may start with `#` too.
fn start_of_comment(indent: &str, content: &str) -> Option<usize> {
    let is_marker = |word: &&str| word.starts_with('#') || word.starts_with("//");
    let mut all = content.split(is_space).filter(|word| !word.is_empty());
    let first = all.next()?;
    if is_marker(&first) {
        return (first != content || indent.len() != INNER).then_some(0);
    }
    let in_string = content.ends_with('"') && content.matches('"').count() == 2;
    let marker = all.skip(usize::from(takes_argument(first))).find(is_marker);
    marker.filter(|_| !in_string).map(|it| content.offset(it))
}

fn decode<'a>(source: &'a Source, findings: &mut Findings) -> Option<&'a str> {
    let (encoding, at) = match (source.saved_as(), str::from_utf8(source.bytes())) {
        (Encoding::Utf8, Ok(text)) => return Some(text),
        (Encoding::Utf8, Err(error)) => {
            ("probably in a legacy code page such as Windows-1252".to_owned(), error.valid_up_to())
        }
        (other, _) => (other.to_string(), 0),
    };
    findings.error(MedeaError::NotUtf8(encoding), &source.span(at..at + 1));
    None
}

fn is_space(character: char) -> bool {
    matches!(character, ' ' | '\t')
}

/// The indentation, the content, the white space after it and the newline. It cannot fail.
fn frame(line: &str) -> IResult<&str, (&str, &str, &str, Option<&str>)> {
    (take_while(is_space), content, take_while(is_space), opt(line_ending)).parse(line)
}

fn content(line: &str) -> IResult<&str, &str> {
    let text = line.strip_suffix("\r\n").or(line.strip_suffix('\n')).unwrap_or(line);
    let (content, after) = line.split_at(text.trim_end_matches(is_space).len());
    Ok((after, content))
}

/// The first word, the white space after it and the rest. It cannot fail.
fn words(content: &str) -> IResult<&str, (&str, &str, &str)> {
    (take_till(is_space), take_while(is_space), rest).parse(content)
}
