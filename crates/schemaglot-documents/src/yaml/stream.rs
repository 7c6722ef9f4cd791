//! YAML as a stream of JSON, with no graph, for texts too large to hold as documents.

use std::collections::{BTreeMap, HashMap, HashSet};
use std::hash::{BuildHasher, RandomState};
use std::io::{self, Read, Write};
use std::ops::Range;

use granit_parser::{Event, ScalarStyle, StructureStyle};
use schemaglot_value::{Limits, Location, Value};

use super::events::{Events, misleading_space};
use super::places::Places;
use super::scalar::Scalar;
use crate::text::Text;

/// A sequence or a mapping that has not ended.
struct Open {
    is_mapping: bool,
    parts: usize,
    /// Where its keys start among those of all.
    first_key: usize,
    /// Its keys, once they are too many to compare one by one.
    many_keys: HashSet<u64>,
    /// Its anchor, and where its JSON starts in the buffer.
    anchor: Option<(usize, usize)>,
}

const MAX_COMPARED_KEYS: usize = 32;

/// Reads as the JSON of each document, with a line end after each. It holds only what anchors name.
///
/// It takes the YAML that calls for no remark: no tags, no merges, no repeated keys and no empty
/// documents. At anything else a read fails, and [`Notation::read`](crate::Notation::read) has the last word.
pub struct JsonStream<'t> {
    text: Option<Text<'t>>,
    events: Option<Events<'t>>,
    open: Vec<Open>,
    keys: Vec<u64>,
    hasher: RandomState,
    anchors: HashMap<usize, Vec<u8>>,
    /// How many more bytes anchors and aliases may take.
    bytes_left: usize,
    max_depth: usize,
    /// How many of the open containers have an anchor.
    open_anchors: usize,
    buffer: Vec<u8>,
    /// How much of the buffer has been read.
    taken: usize,
    has_document: bool,
    /// How much JSON has come before the buffer.
    written: u64,
    /// Only a stream that looks for places has it.
    places: Option<Places>,
}

impl<'t> JsonStream<'t> {
    /// The stream of a text, within `limits`.
    pub fn new(text: &'t [u8], limits: &Limits) -> Self {
        let text = Text::new(text, limits.max_held_bytes()).ok();
        Self {
            events: text.clone().map(|text| Events::new(text, limits.max_depth())),
            text,
            open: Vec::new(),
            keys: Vec::new(),
            hasher: RandomState::new(),
            anchors: HashMap::new(),
            bytes_left: limits.max_held_bytes(),
            max_depth: limits.max_depth(),
            open_anchors: 0,
            buffer: Vec::new(),
            taken: 0,
            has_document: false,
            written: 0,
            places: None,
        }
    }

    /// Tells where the text has the keys and the values that start at these offsets in the JSON.
    /// It reads the whole stream, so call it on a second one that has not been read from.
    ///
    /// It gives nothing if a read fails, or if an offset is in an alias or starts no key or value.
    ///
    /// ```
    /// use schemaglot_documents::yaml::JsonStream;
    /// use schemaglot_value::Limits;
    ///
    /// // Its JSON is {"name":"web","port":80}, in which the port starts at offset 21.
    /// let stream = JsonStream::new(b"name: web\nport: 80\n", &Limits::new());
    /// assert_eq!(stream.locate([21]).unwrap()[&21].to_string(), "2:7");
    /// ```
    pub fn locate(
        mut self,
        offsets: impl IntoIterator<Item = u64>,
    ) -> Option<BTreeMap<u64, Location>> {
        self.places = Some(Places::new(offsets.into_iter()));
        io::copy(&mut self, &mut io::sink()).ok()?;
        let (text, spans) = (self.text?, self.places?.spans);
        spans.into_iter().map(|(offset, span)| Some((offset, text.locate(span?)))).collect()
    }

    /// Tells `places` of an event that is about to be written.
    fn note_place(&mut self, event: &Event<'_>, span: Range<usize>) {
        let Some(places) = &mut self.places else { return };
        let parts_before = self.open.last().map_or(0, |open| open.parts);
        let in_mapping = self.open.last().is_some_and(|open| open.is_mapping);
        let in_json = self.written + (self.buffer.len() + usize::from(parts_before > 0)) as u64;
        match event {
            Event::Scalar { value: content, style, .. } => {
                let is_absent = content.is_empty() && matches!(style, ScalarStyle::Plain { .. });
                let span = if is_absent { span.start..span.start } else { span };
                if in_mapping && parts_before.is_multiple_of(2) {
                    places.key(in_json, span);
                } else if in_mapping && is_absent {
                    places.absent_value(in_json);
                } else {
                    places.value(in_json, span);
                }
            }
            Event::SequenceStart { style, .. } | Event::MappingStart { style, .. } => {
                places.begin(in_json, span, *style == StructureStyle::Flow);
            }
            Event::SequenceEnd { .. } | Event::MappingEnd { .. } => places.end(span),
            Event::Alias { .. } => places.cover(&span),
            _ => {}
        }
    }

    /// Writes what comes before the next part, and tells whether that is a key.
    fn separate(&mut self) -> bool {
        let Some(open) = self.open.last_mut() else { return false };
        let is_value = open.is_mapping && open.parts % 2 == 1;
        self.buffer.extend((open.parts > 0).then_some(if is_value { b':' } else { b',' }));
        open.parts += 1;
        open.is_mapping && !is_value
    }

    fn take_event(&mut self, event: Event<'_>) -> Option<()> {
        match event {
            Event::Scalar { value: text, style, anchor_id: anchor, tag: None, .. } => {
                let (is_key, is_plain) =
                    (self.separate(), matches!(style, ScalarStyle::Plain { .. }));
                let start = self.buffer.len();
                let is_odd = text.is_empty() && self.open.is_empty()
                    || is_key && text == "<<"
                    || !text.is_ascii() && misleading_space(&text).is_some();
                (!(is_plain && is_odd || is_key && anchor != 0)).then_some(())?;
                let value = if is_key {
                    self.add_key(&text).map(|()| Value::from(&*text))?
                } else {
                    Scalar {
                        text: &text,
                        span: 0..0,
                        tag: None,
                        is_plain,
                        is_key,
                        is_in_flow: false,
                        is_1_1: false,
                    }
                    .value()
                    .ok()?
                };
                write!(self.buffer, "{value}").ok()?;
                self.finish((anchor != 0).then_some((anchor, start)))
            }
            Event::SequenceStart { anchor_id: anchor, tag: None, .. } => self.begin(false, anchor),
            Event::MappingStart { anchor_id: anchor, tag: None, .. } => self.begin(true, anchor),
            Event::SequenceEnd { .. } | Event::MappingEnd { .. } => {
                let open = self.open.pop()?;
                self.open_anchors -= usize::from(open.anchor.is_some());
                self.keys.truncate(open.first_key);
                self.buffer.push(if open.is_mapping { b'}' } else { b']' });
                self.finish(open.anchor)
            }
            Event::Alias { anchor_id: anchor, .. } => {
                (!self.separate()).then_some(())?;
                let json = self.anchors.get(&anchor)?;
                self.bytes_left = self.bytes_left.checked_sub(json.len())?;
                self.buffer.extend_from_slice(json);
                self.finish(None)
            }
            Event::StreamEnd { .. } => self.has_document.then_some(()),
            Event::Scalar { .. } | Event::SequenceStart { .. } | Event::MappingStart { .. } => None,
            _ => Some(()),
        }
    }

    fn begin(&mut self, is_mapping: bool, anchor: usize) -> Option<()> {
        (!self.separate() && self.open.len() < self.max_depth).then_some(())?;
        self.open_anchors += usize::from(anchor != 0);
        let (anchor, first_key) =
            ((anchor != 0).then_some((anchor, self.buffer.len())), self.keys.len());
        self.open.push(Open { is_mapping, parts: 0, first_key, many_keys: HashSet::new(), anchor });
        self.buffer.push(if is_mapping { b'{' } else { b'[' });
        Some(())
    }

    /// It gives nothing if the mapping may have the key already.
    fn add_key(&mut self, key: &str) -> Option<()> {
        let (hash, open) = (self.hasher.hash_one(key), self.open.last_mut()?);
        let first = &self.keys[open.first_key..];
        let is_new = !first.contains(&hash)
            && (first.len() < MAX_COMPARED_KEYS || open.many_keys.insert(hash));
        if first.len() < MAX_COMPARED_KEYS {
            self.keys.push(hash);
        }
        is_new.then_some(())
    }

    fn finish(&mut self, anchor: Option<(usize, usize)>) -> Option<()> {
        if let Some((anchor, start)) = anchor {
            self.bytes_left = self.bytes_left.checked_sub(self.buffer.len() - start)?;
            self.anchors.insert(anchor, self.buffer[start..].to_vec());
        }
        if self.open.is_empty() {
            self.buffer.push(b'\n');
            self.anchors.clear();
            self.has_document = true;
        }
        Some(())
    }

    /// Makes about `wanted` more bytes, or fewer at the end.
    fn refill(&mut self, wanted: usize) -> Option<()> {
        self.written += self.buffer.len() as u64;
        self.buffer.clear();
        self.taken = 0;
        while self.buffer.len() < wanted || self.open_anchors > 0 {
            let Some(next) = self.events.as_mut()?.next() else { break };
            let (event, span) = next.ok()?;
            self.note_place(&event, span);
            self.take_event(event)?;
        }
        Some(())
    }
}

impl Read for JsonStream<'_> {
    fn read(&mut self, into: &mut [u8]) -> io::Result<usize> {
        if self.taken == self.buffer.len() && self.refill(into.len()).is_none() {
            (self.events, self.taken) = (None, self.buffer.len());
            return Err(io::Error::other("this YAML cannot be read as a stream"));
        }
        let count = (&self.buffer[self.taken..]).read(into)?;
        self.taken += count;
        Ok(count)
    }
}

impl std::fmt::Debug for JsonStream<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("JsonStream").field("depth", &self.open.len()).finish_non_exhaustive()
    }
}

#[test]
fn a_stream_gives_the_json_of_the_documents_or_fails() {
    let stream =
        |text: &str| io::read_to_string(JsonStream::new(text.as_bytes(), &Limits::new())).ok();
    for text in
        ["a: [1, {b: ~}]\nc: 'x'\n---\n- 0x10\n- {}", "a: &x {b: &y 1}\nc: [*x, *y]", "1: |\n  a\n"]
    {
        let documents = crate::Notation::Yaml.read(text.as_bytes(), &Limits::new());
        let lines =
            documents.map(|it| format!("{}\n", str::from_utf8(it.unwrap().json()).unwrap()));
        assert_eq!(stream(text), Some(lines.collect()));
    }
    let long: String = (0..50).chain([40]).map(|key| format!("{key}: 1\n")).collect();
    for text in
        ["", "a: 1\na: 2", &long, "<<: {a: 1}", "!t 1", "[1]: 2", "a: .inf", "a: [", "1\n---\n"]
    {
        assert_eq!(stream(text), None, "{text}");
    }
    assert_eq!(stream(&format!("&a\n{}1", "- ".repeat(513))), None);
}

#[test]
fn a_stream_finds_the_places_that_the_documents_have() {
    let text = "\u{FEFF}a:\n  - [1, {b: ~, é: }]\n  -\n  - k: |\n      x\n    e:\n\nc: 'x'\n---\n- [p: 1]\n- {}\n";
    let (mut expected, mut before) = (BTreeMap::new(), 0);
    for document in crate::Notation::Yaml.read(text.as_bytes(), &Limits::new()) {
        let document = document.unwrap();
        let (json, lines) = (document.json(), schemaglot_value::LineIndex::new(document.json()));
        let starts_part =
            |&at: &usize| at == 0 || b"[{,:".contains(&json[at - 1]) && !b"]}".contains(&json[at]);
        for at in (0..json.len()).filter(starts_part) {
            expected.insert((before + at) as u64, document.locate(&lines.locate(json, at..at)));
        }
        before += json.len() + 1;
    }
    assert_eq!(expected.len(), 24);
    let stream = |text: &'static str| JsonStream::new(text.as_bytes(), &Limits::new());
    assert_eq!(stream(text).locate(expected.keys().copied()), Some(expected));
    assert_eq!(stream("- &x [1]\n- *x").locate([6]), None);
}
