//! What a file says about its own schema.

use std::ops::Range;

use schemaglot::documents::Notation;
use schemaglot::value::Kind;
use schemaglot::value::scan::Tokens;

use crate::Layout;

const KEY: &str = "$schema";

/// Whether a text could name its schema at all. Most files do not, and need not be parsed.
pub(crate) fn may_have_one(text: &[u8]) -> bool {
    [KEY, "#:schema", "\\u0024"]
        .iter()
        .any(|word| memchr::memmem::find(text, word.as_bytes()).is_some())
}

/// The comments that name a schema, each with its offset.
pub(crate) fn comments(text: &[u8], layout: Layout) -> Vec<(usize, String)> {
    let read = match layout {
        Layout::Notation(Notation::Yaml) => modeline,
        Layout::Notation(Notation::Toml) => directive,
        _ => return Vec::new(),
    };
    let (mut found, mut offset, mut is_in_header) = (Vec::new(), 0, true);
    for line in text.split_inclusive(|&byte| byte == b'\n') {
        let words = str::from_utf8(line).unwrap_or_default().trim_start_matches('\u{FEFF}');
        // Further in, such a line may be the content of a string.
        let is_at_margin = is_in_header || !words.starts_with([' ', '\t']);
        is_in_header &= matches!(words.trim().as_bytes(), [] | [b'#' | b'%', ..] | b"---");
        found.extend(
            read(words.trim()).filter(|_| is_at_margin).map(|address| (offset, address.to_owned())),
        );
        offset += line.len();
    }
    found
}

/// `# yaml-language-server: $schema=ADDRESS`, or `# $schema: ADDRESS`.
fn modeline(line: &str) -> Option<&str> {
    let comment = line.strip_prefix('#')?.trim_start();
    let address = match comment.strip_prefix("yaml-language-server") {
        Some(settings) => settings.split_once(KEY)?.1.trim_start().strip_prefix(['=', ':'])?,
        None => comment.strip_prefix(KEY)?.strip_prefix(':')?,
    };
    address.split_whitespace().next()
}

/// `#:schema ADDRESS`
fn directive(line: &str) -> Option<&str> {
    line.strip_prefix("#:schema").filter(|rest| rest.starts_with([' ', '\t'])).map(str::trim)
}

/// The value of the top-level `$schema`, and the bytes of that member with one of its commas. The text
/// need not be JSON after that member.
pub(crate) fn member(json: &[u8]) -> Option<(String, Range<usize>)> {
    let text = json.utf8_chunks().next()?.valid();
    let (mut tokens, mut scratch) = (Tokens::new(text), String::new());
    if tokens.kind() != Kind::Object {
        return None;
    }
    tokens.at += 1;
    let mut last_end = tokens.at;
    while tokens.has_part() {
        let start = tokens.at;
        if tokens.key().content(&mut scratch) == KEY && tokens.kind() == Kind::String {
            let address = tokens.string().content(&mut scratch).to_owned();
            let end = tokens.at.min(text.len());
            return Some((
                address,
                if tokens.peek() == b',' { start..tokens.at + 1 } else { last_end..end },
            ));
        }
        tokens.skip();
        last_end = tokens.at;
    }
    None
}

/// The `$schema` of a malformed text, by the look of its line. Such a file must be found faulty, and not
/// be skipped.
pub(crate) fn member_in_malformed(text: &[u8]) -> Option<String> {
    let text = String::from_utf8_lossy(text);
    text.match_indices(KEY).find_map(|(at, _)| {
        let rest =
            text[at + KEY.len()..].lines().next()?.trim_start_matches(['"', '\'']).trim_start();
        // The colon may be what is missing.
        let value = rest.strip_prefix([':', '=', '"'])?;
        let value = value.trim_start().trim_start_matches(['"', '\'']);
        value
            .split(['"', '\'', ' '])
            .next()
            .filter(|address| !address.is_empty())
            .map(str::to_owned)
    })
}

/// The same JSON with blanks for a member, so that every other offset stays.
pub(crate) fn without(json: &[u8], member: Range<usize>) -> Vec<u8> {
    let mut blanked = json.to_vec();
    blanked[member]
        .iter_mut()
        .filter(|byte| !byte.is_ascii_whitespace())
        .for_each(|byte| *byte = b' ');
    blanked
}

#[test]
fn the_member_is_cut_out_with_one_comma() {
    for (json, rest) in [
        (r#"{"$schema": "a", "b": 1}"#, r#"{"b":1}"#),
        (r#"{"b": {"$schema": "c"}, "$schema": "a"}"#, r#"{"b":{"$schema":"c"}}"#),
        (r#"{"\u0024schema": "a"}"#, "{}"),
    ] {
        let (address, bytes) = member(json.as_bytes()).unwrap();
        let blanked = String::from_utf8(without(json.as_bytes(), bytes)).unwrap();
        assert_eq!((&*address, &*blanked.replace(' ', "")), ("a", rest));
    }
    assert_eq!(member(br#"[{"$schema": "a"}]"#), None);
    assert_eq!(member_in_malformed(b"{,\n'$schema' : 'a.json', ").as_deref(), Some("a.json"));
}
