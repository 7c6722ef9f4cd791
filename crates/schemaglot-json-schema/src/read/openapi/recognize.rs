//! Telling such a file by its text. They are often megabytes long, so nothing is parsed.

use schemaglot_ir::value::Kind;
use schemaglot_ir::value::scan::Tokens;

use super::crd;

fn is_telling(key: &str, value: &str) -> bool {
    match key {
        "openapi" | "swagger" => value.starts_with(|first: char| first.is_ascii_digit()),
        "kind" => value == crd::KIND,
        _ => false,
    }
}

pub(in crate::read) fn recognizes(text: &[u8]) -> bool {
    let Some(text) = text.utf8_chunks().next().map(|chunk| chunk.valid()) else { return false };
    if text.starts_with('{') { in_json(text) } else { text.lines().any(is_telling_line) }
}

fn in_json(text: &str) -> bool {
    let (mut tokens, mut key, mut value) = (Tokens::new(text), String::new(), String::new());
    tokens.at += 1;
    while tokens.has_part() {
        let key = tokens.key().content(&mut key);
        if tokens.kind() != Kind::String {
            tokens.skip();
        } else if is_telling(key, tokens.string().content(&mut value)) {
            return true;
        }
    }
    false
}

/// A key at the top of YAML has no indentation.
fn is_telling_line(line: &str) -> bool {
    let Some((key, rest)) = line.split_once(':') else { return false };
    let value = rest.split_whitespace().next().unwrap_or_default();
    is_telling(key.trim_end().trim_matches(['"', '\'']), value.trim_matches(['"', '\'']))
}
