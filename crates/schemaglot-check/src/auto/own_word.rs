//! What a file says about its own schema.

use std::io::{self, Read};
use std::ops::Range;

use schemaglot::Limits;
use schemaglot::documents::Notation;
use schemaglot::value::Kind;
use schemaglot_engine::value::scan::kernel::Baseline;
use schemaglot_engine::value::scan::{Failure, ReaderFeed, Scanner, Stop};

use crate::Layout;

const KEY: &str = "$schema";
const PIECE_BYTES: u64 = 256 << 10;
/// Each piece repeats this much of the one before, so that a key and its address are whole in one.
const OVERLAP_BYTES: usize = 4 << 10;

/// The first thing that `find` finds in a text of any size. It is told whether more follows its piece.
fn search<T>(
    mut text: impl Read,
    find: impl Fn(&[u8], bool) -> Option<T>,
) -> io::Result<Option<T>> {
    let mut piece = Vec::new();
    loop {
        let has_more =
            text.by_ref().take(PIECE_BYTES).read_to_end(&mut piece)? as u64 == PIECE_BYTES;
        match find(&piece, has_more) {
            None if has_more => drop(piece.drain(..piece.len() - OVERLAP_BYTES)),
            found => return Ok(found),
        }
    }
}

/// Whether a text could name its schema at all. Most files do not, and need not be parsed.
pub(crate) fn may_have_one(text: impl Read) -> io::Result<bool> {
    has_any(text, &[KEY, "#:schema", "\\u0024"])
}

pub(crate) fn has_any(text: impl Read, words: &[&str]) -> io::Result<bool> {
    let find = |piece: &[u8], _| {
        words.iter().find_map(|word| memchr::memmem::find(piece, word.as_bytes()))
    };
    Ok(search(text, find)?.is_some())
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

/// The top-level `$schema` of a JSON text.
pub(crate) struct Member {
    pub(crate) address: String,
    /// With one of its commas.
    pub(crate) bytes: Range<u64>,
}

/// It finds none where the text around the member is malformed, so to blank one never mends a text.
pub(crate) fn member(mut json: impl Read, limits: &Limits) -> io::Result<Option<Member>> {
    let mut buffer = Vec::new();
    let feed = ReaderFeed::new(&mut json, &mut buffer, 0, limits.max_held_bytes());
    let mut scanner = Scanner::new(feed, Baseline::new());
    find_member(&mut scanner).or_else(|Stop| match scanner.take_failure() {
        Failure::Io(error) => Err(error),
        Failure::Syntax(_) => Ok(None),
    })
}

fn find_member(scanner: &mut Scanner<ReaderFeed<'_>, Baseline>) -> Result<Option<Member>, Stop> {
    scanner.begin()?;
    let mut has_more = scanner.kind()? == Kind::Object && scanner.open(b'}', 1)?;
    let mut last_end = scanner.offset();
    while has_more {
        scanner.expect_key()?;
        let start = scanner.offset();
        let is_wanted = scanner.string()? == KEY.as_bytes();
        scanner.colon()?;
        if is_wanted && scanner.kind()? == Kind::String {
            let address = String::from_utf8_lossy(scanner.string()?).into_owned();
            let end = scanner.offset();
            let bytes = match scanner.next(b'}', 1)? {
                true => scanner.expect_key().map(|()| start..scanner.offset())?,
                false => last_end..end,
            };
            return Ok(Some(Member { address, bytes }));
        }
        scanner.skip_loosely()?;
        last_end = scanner.offset();
        has_more = scanner.next(b'}', 1)?;
    }
    Ok(None)
}

/// The `$schema` of a malformed text, by the look of its line. Such a file must be found faulty, and not
/// be skipped.
pub(crate) fn member_in_malformed(text: impl Read) -> io::Result<Option<String>> {
    search(text, |piece, has_more| {
        // One near the end may be cut off, and comes again in the next piece.
        let end = if has_more { piece.len() - OVERLAP_BYTES } else { piece.len() };
        memchr::memmem::find_iter(piece, KEY).take_while(|&at| at < end).find_map(|at| {
            let after = &piece[at + KEY.len()..piece.len().min(at + OVERLAP_BYTES)];
            address_after_key(String::from_utf8_lossy(after).lines().next()?).map(str::to_owned)
        })
    })
}

fn address_after_key(line: &str) -> Option<&str> {
    // The colon may be what is missing.
    let value = line.trim_start_matches(['"', '\'']).trim_start().strip_prefix([':', '=', '"'])?;
    let value = value.trim_start().trim_start_matches(['"', '\'']);
    value.split(['"', '\'', ' ']).next().filter(|address| !address.is_empty())
}

/// The same JSON with blanks for a member, so that every other offset stays.
pub(crate) fn without(json: impl Read, member: Range<u64>) -> impl Read {
    Blanking { json, offset: 0, member }
}

struct Blanking<R> {
    json: R,
    offset: u64,
    member: Range<u64>,
}

impl<R: Read> Read for Blanking<R> {
    fn read(&mut self, into: &mut [u8]) -> io::Result<usize> {
        let count = self.json.read(into)?;
        let index = |offset: u64| offset.saturating_sub(self.offset).min(count as u64) as usize;
        let part = &mut into[index(self.member.start)..index(self.member.end)];
        part.iter_mut().filter(|byte| !byte.is_ascii_whitespace()).for_each(|byte| *byte = b' ');
        self.offset += count as u64;
        Ok(count)
    }
}

#[test]
fn the_member_is_cut_out_with_one_comma() {
    let member = |json: &str| member(json.as_bytes(), &Limits::new()).unwrap();
    for (json, rest) in [
        (r#"{"$schema": "a", "b": 1}"#, r#"{"b":1}"#),
        (r#"{"b": {"$schema": "c"}, "$schema": "a"}"#, r#"{"b":{"$schema":"c"}}"#),
        (r#"{"\u0024schema": "a"}"#, "{}"),
    ] {
        let Member { address, bytes } = member(json).unwrap();
        let blanked = io::read_to_string(without(json.as_bytes(), bytes)).unwrap();
        assert_eq!((&*address, &*blanked.replace(' ', "")), ("a", rest));
    }
    for other in [r#"[{"$schema": "a"}]"#, r#"{"$schema": "a",}"#, r#"{"$schema": "a" "b": 1}"#] {
        assert!(member(other).is_none(), "{other}");
    }
}

#[test]
fn a_word_is_found_across_the_end_of_a_piece() {
    for before in PIECE_BYTES as usize - 24..PIECE_BYTES as usize {
        let text = format!("{{,{}'$schema' : 'a.json', {}", " ".repeat(before), " ".repeat(100));
        assert!(may_have_one(text.as_bytes()).unwrap());
        assert_eq!(member_in_malformed(text.as_bytes()).unwrap().as_deref(), Some("a.json"));
    }
}
