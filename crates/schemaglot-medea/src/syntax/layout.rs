//! Mending a file's white space. Its words say where each line belongs, so none of them need change.

use super::keywords::{HEADER, INNER, OUTER, PROPERTY_KEYWORDS, SPECIFICATIONS};
use super::{line, parse};
use crate::ir::{Findings, Source};
use crate::{Diagnostic, Limits, MedeaError, SchemaError};

fn is_about_layout(error: &Diagnostic) -> bool {
    use MedeaError::*;
    matches!(
        error.kind(),
        Some(
            Tab | TrailingSpace
                | ExtraSpace
                | Indentation { .. }
                | MissingBlankLine
                | ExtraBlankLine
                | BlankLineInSchema
        )
    )
}

fn syntax_errors(source: &Source) -> Result<(), SchemaError> {
    let mut findings = Findings::new(&Limits::new().with_max_errors(usize::MAX));
    parse(source, &mut findings);
    findings.check()
}

/// Fails if the file has other faults of syntax, since those leave its meaning open.
pub(crate) fn mend(source: &Source) -> Result<String, SchemaError> {
    let lines = line::lines(source, &mut Findings::new(&Limits::new())).unwrap_or_default();
    let first_line = source.bytes().split_inclusive(|&byte| byte == b'\n').next();
    let newline = if first_line.is_some_and(|it| it.ends_with(b"\r\n")) { "\r\n" } else { "\n" };
    let (mut text, mut follows_blank) = (String::new(), false);
    for line in lines {
        let word = line.word.text;
        let indent = match word {
            "" => {
                follows_blank = true;
                continue;
            }
            HEADER => 0,
            _ if SPECIFICATIONS.contains(&word) => OUTER,
            _ if PROPERTY_KEYWORDS.contains(&word) || word.starts_with(['"', '$']) => INNER,
            // It may be a header that lacks its keyword.
            _ if follows_blank && line.indent.text.is_empty() => 0,
            _ => INNER,
        };
        let blank = if indent == 0 && !text.is_empty() { newline } else { "" };
        let gap = if line.argument.text.is_empty() { "" } else { " " };
        text.extend([blank, &" ".repeat(indent), word, gap, line.argument.text, newline]);
        follows_blank = false;
    }
    let as_written = syntax_errors(source).err();
    let others = as_written.iter().flatten().filter(|it| !is_about_layout(it));
    let others = Vec::from_iter(others.cloned());
    // The lines have lost any comments.
    let has_comments = others.iter().any(|it| it.kind() == Some(&MedeaError::Comment));
    let mended = syntax_errors(&Source::new(source.name(), text.as_str()));
    if has_comments || mended.is_err() {
        SchemaError::deny(&others)?;
    }
    mended.map(|()| text)
}
