//! The parser, with places as offsets in bytes.
//!
//! It is given a slightly changed text where it is stricter than we are:
//!
//! - A bracket may close at its key's indentation, as the common parsers allow. The parser's lenient
//!   mode would also take some invalid YAML, so it only finds those brackets, and each gets a space.
//! - YAML allows some unprintable characters between quotes. They pass as characters for private use.

use std::ops::Range;

use granit_parser::{ErrorKind, Event, Marker, Options, ScalarStyle, ScanError, Span};

/// The parser looks this far for the colon of a key. So it may be this many levels ahead of its events.
const LOOKAHEAD: usize = 1 << 16;
/// YAML allows no longer key in a block. Between braces it has no such limit.
const MAX_BLOCK_KEY: usize = 1024;
/// Where the stand-ins for the characters below U+00A0 start. Those for U+FFFE and U+FFFF come just before.
const STAND_INS: u32 = 0x10_FE02;

pub(super) struct Fault {
    pub(super) reason: String,
    pub(super) at: usize,
}

type Inner<'t> = Box<dyn Iterator<Item = Result<(Event<'t>, Span), ScanError>> + 't>;

/// It ends at its first fault.
pub(super) struct Parser<'t> {
    inner: Option<Inner<'t>>,
    content: &'t str,
    max_depth: usize,
    has_stand_ins: bool,
    /// Where the parser sees the added spaces, in characters, once they have been looked for.
    spaces: Option<Vec<usize>>,
    events_given: usize,
    /// The parser counts characters. This is the last such count, and its offset in the text.
    known: (usize, usize),
}

pub(super) fn is_unprintable(character: char) -> bool {
    matches!(character, '\u{7F}'..='\u{84}' | '\u{86}'..='\u{9F}' | '\u{FFFE}' | '\u{FFFF}')
}

pub(super) fn is_control(character: char) -> bool {
    character < ' ' && !matches!(character, '\t' | '\n' | '\r')
}

fn stand_in(character: char) -> char {
    let moved = STAND_INS.wrapping_add_signed(character as i16 as i32);
    let needs_one = is_unprintable(character) || is_control(character);
    char::from_u32(moved).filter(|_| needs_one).unwrap_or(character)
}

fn stood_for(character: char) -> char {
    let original = char::from_u32(u32::from((character as u32).wrapping_sub(STAND_INS) as u16));
    original.filter(|&it| stand_in(it) == character).unwrap_or(character)
}

/// The parser's own words, except where they name the wrong cause.
fn reason(error: &ScanError, text_goes_on: bool) -> String {
    match error.kind() {
        ErrorKind::InvalidIndentation => {
            "a bracket or a quote before this line is not closed, or the line lacks indentation"
                .into()
        }
        ErrorKind::UnexpectedEofFlowSequence
        | ErrorKind::UnexpectedEofFlowMapping
        | ErrorKind::UnexpectedEofImplicitFlowMapping
        | ErrorKind::UnexpectedEofBlockSequence
        | ErrorKind::UnexpectedEofBlockMapping
        | ErrorKind::UnexpectedEof
            if text_goes_on =>
        {
            "expected a value".into()
        }
        _ => error.info(),
    }
}

impl<'t> Parser<'t> {
    pub(super) fn new(content: &'t str, max_depth: usize, has_stand_ins: bool) -> Self {
        let (spaces, events_given, known) = (None, 0, (0, 0));
        let unstarted =
            Self { inner: None, content, max_depth, has_stand_ins, spaces, events_given, known };
        Self { inner: Some(unstarted.start(true, Vec::new())), ..unstarted }
    }

    /// `indented` has the index of each character that gets a space before it.
    fn start(&self, is_strict: bool, indented: Vec<usize>) -> Inner<'t> {
        let mut options = Options::default();
        options.strict_indentation = is_strict;
        options.emit_anchor_events = true;
        options.simple_key_max_lookahead = LOOKAHEAD;
        // Our own limit is met first, and gives the better message.
        options.flow_nesting_limit = self.max_depth.saturating_add(2 * LOOKAHEAD);
        options.block_nesting_limit = options.flow_nesting_limit;
        if indented.is_empty() && !self.has_stand_ins {
            return Box::new(granit_parser::Parser::new_from_str_with_options(
                self.content,
                options,
            ));
        }
        let mut indented = indented.into_iter().peekable();
        let characters = self.content.chars().enumerate().flat_map(move |(index, character)| {
            indented.next_if_eq(&index).map(|_| ' ').into_iter().chain([stand_in(character)])
        });
        Box::new(granit_parser::Parser::new_from_iter_with_options(characters, options))
    }

    /// Starts again with a space before each closing bracket that begins a line, and catches up.
    fn indent_brackets(&mut self) {
        let (mut brackets, mut depth) = (Vec::new(), 0_usize);
        for (event, span) in self.start(false, Vec::new()).map_while(Result::ok) {
            match event {
                Event::SequenceStart { .. } | Event::MappingStart { .. } => depth += 1,
                Event::SequenceEnd { .. } | Event::MappingEnd { .. } => {
                    let (before, rest) = self.content.split_at(self.offset(&span.start));
                    let starts_line = before.trim_end_matches(' ').ends_with(['\n', '\r']);
                    let is_new = brackets.last() != Some(&span.start.index());
                    brackets.extend(
                        (starts_line && is_new && rest.starts_with([']', '}']))
                            .then_some(span.start.index()),
                    );
                    depth -= 1;
                }
                _ => {}
            }
            if depth > self.max_depth {
                break;
            }
        }
        self.spaces = Some(brackets.iter().enumerate().map(|(before, at)| at + before).collect());
        self.inner = Some(Box::new(self.start(true, brackets).skip(self.events_given)));
    }

    /// A node starts at its tag or its anchor. The anchor's place comes as the next event.
    fn start_of_properties(&mut self, event: &Event<'_>, span: &Span) -> Option<usize> {
        let has_anchor = !matches!(event, Event::Alias { .. }) && event.anchor_id().is_some();
        let anchor = has_anchor.then(|| self.inner.as_mut()?.next()?.ok()).flatten();
        self.events_given += usize::from(anchor.is_some());
        let starts = span.tag_start().into_iter().chain(anchor.map(|(_, span)| span.start));
        starts.map(|marker| self.offset(&marker)).min()
    }

    /// A block scalar starts at its `|` or `>`, which is on the last line before its content that has any text.
    fn start_of_header(&self, event: &Event<'_>, content: usize) -> Option<usize> {
        let Event::Scalar {
            style: ScalarStyle::Literal { .. } | ScalarStyle::Folded { .. }, ..
        } = event
        else {
            return None;
        };
        let before = self.content[..content].trim_end();
        let line = before.rfind(['\n', '\r']).map_or(0, |end| end + 1);
        let code = before[line..].split(" #").next()?.trim_end();
        let header =
            code.trim_end_matches(|it: char| it.is_ascii_digit() || it == '+' || it == '-');
        header.ends_with(['|', '>']).then(|| line + header.len() - 1)
    }

    fn fault(&mut self, error: &ScanError) -> Fault {
        let at = self.offset(error.marker());
        let opens = |&(quote, _): &(usize, &str)| {
            quote == 0 || self.content[..quote].ends_with([' ', '\t', '\n', '[', '{', ','])
        };
        match self.content[..at].rmatch_indices(['"', '\'']).find(opens) {
            // The parser points at the next line, but most often the fault is a missing quote.
            Some((at, _)) if *error.kind() == ErrorKind::InvalidQuotedScalarIndent => Fault {
                reason: "this quote is not closed, or its next line lacks indentation".into(),
                at,
            },
            _ => Fault { reason: reason(error, at < self.content.trim_end().len()), at },
        }
    }

    fn offset(&mut self, marker: &Marker) -> usize {
        if let Some(offset) = marker.byte_offset() {
            return offset;
        }
        let spaces = self.spaces.as_deref().unwrap_or_default();
        let wanted = marker.index() - spaces.partition_point(|&at| at < marker.index());
        let (text, (index, offset)) = (self.content, &mut self.known);
        while *index < wanted && *offset < text.len() {
            (*index, *offset) = (*index + 1, text.ceil_char_boundary(*offset + 1));
        }
        while *index > wanted {
            (*index, *offset) = (*index - 1, text.floor_char_boundary(*offset - 1));
        }
        *offset
    }
}

impl<'t> Iterator for Parser<'t> {
    type Item = Result<(Event<'t>, Range<usize>), Fault>;

    fn next(&mut self) -> Option<Self::Item> {
        match self.inner.as_mut()?.next()? {
            Ok((mut event, span)) => {
                self.events_given += 1;
                let (marks, span) = (span, self.offset(&span.start)..self.offset(&span.end));
                let is_key = || self.content[span.end..].trim_start_matches(' ').starts_with(':');
                if marks.indent.is_some() && marks.len() > MAX_BLOCK_KEY && is_key() {
                    self.inner = None;
                    let reason =
                        format!("a key of over {MAX_BLOCK_KEY} characters needs `? ` before it");
                    return Some(Err(Fault { reason, at: span.start }));
                }
                if let Event::Scalar { value, style, .. } = &mut event {
                    let written = || self.content.get(span.clone()).unwrap_or_default();
                    // The parser gives an absent value as `~`, but as a key that is another text.
                    if value == "~"
                        && matches!(style, ScalarStyle::Plain { .. })
                        && written() != "~"
                    {
                        *value = "".into();
                    } else if self.has_stand_ins && written().chars().any(|it| stand_in(it) != it) {
                        *value = value.chars().map(stood_for).collect();
                    }
                }
                let start = self.start_of_properties(&event, &marks);
                let start = start
                    .or_else(|| self.start_of_header(&event, span.start))
                    .unwrap_or(span.start);
                Some(Ok((event, start.min(span.start)..span.end)))
            }
            Err(error)
                if *error.kind() == ErrorKind::InvalidIndentation && self.spaces.is_none() =>
            {
                self.indent_brackets();
                self.next()
            }
            Err(error) => {
                self.inner = None;
                Some(Err(self.fault(&error)))
            }
        }
    }
}
