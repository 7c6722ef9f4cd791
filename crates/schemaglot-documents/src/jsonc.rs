//! JSONC, by blanking what JSON lacks.
//!
//! Every other byte stays where it is. So the rest is read by the one JSON scanner, with its rules
//! and its messages, and no map is needed.

use std::path::{Component, Path};

use crate::text::Text;
use crate::{Document, NotationError, Problem};

/// Whether the tool that reads this `.json` file documents comments in it.
pub(crate) fn is_known_to_have_comments(path: &Path) -> bool {
    const NAMES: [&str; 7] = [
        ".devcontainer",
        ".eslintrc",
        "api-extractor",
        "devcontainer",
        "devcontainer-feature",
        "tslint",
        "typedoc",
    ];
    let stem = path.file_stem().unwrap_or_default().to_string_lossy().to_ascii_lowercase();
    // These two have variants, such as `tsconfig.build.json`.
    matches!(stem.split(['.', '-']).next(), Some("tsconfig" | "jsconfig"))
        || NAMES.contains(&&*stem)
        || path.parent().is_some_and(is_for_vs_code)
}

fn is_for_vs_code(folder: &Path) -> bool {
    let is_here = folder.components().all(|it| it == Component::CurDir);
    folder.ends_with(".vscode")
        || is_here && std::env::current_dir().is_ok_and(|it| it.ends_with(".vscode"))
}

pub(crate) fn read(text: Text<'_>) -> Result<Document<'_>, Problem> {
    let mut json = text.bytes().to_vec();
    // The last byte that is neither white space nor comment, and whether it is a comma after a value.
    let (mut last, mut comma) = (b'[', None);
    let mut at = text.start();
    while let Some(&byte) = json.get(at) {
        let rest = &json[at..];
        let comment = match rest {
            [b'/', b'/', ..] => rest.iter().take_while(|it| !matches!(it, b'\n' | b'\r')).count(),
            [b'/', b'*', inside @ ..] => match inside.windows(2).position(|it| it == b"*/") {
                Some(length) => length + 4,
                None => return Err(text.problem(NotationError::UnclosedComment, at..at + 2)),
            },
            _ => 0,
        };
        if comment > 0 || matches!(byte, b' ' | b'\t' | b'\n' | b'\r') {
            json[at..at + comment].fill(b' ');
            at += comment.max(1);
            continue;
        }
        let length = if byte == b'"' { string_length(rest) } else { 1 };
        if let (Some(comma), b']' | b'}') = (comma, byte) {
            json[comma] = b' ';
        }
        comma = (byte == b',' && !matches!(last, b'[' | b'{' | b',' | b':')).then_some(at);
        (last, at) = (byte, at + length);
    }
    Ok(Document::in_place(text, json))
}

fn string_length(text: &[u8]) -> usize {
    let mut at = 1;
    while let Some(&byte) = text.get(at).filter(|&&it| it != b'"') {
        at += if byte == b'\\' { 2 } else { 1 };
    }
    at + 1
}
