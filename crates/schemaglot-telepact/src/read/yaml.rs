//! YAML as the same tree that JSON gives, with its own positions.

use std::collections::{HashMap, HashSet};
use std::ops::Range;

use saphyr_parser::{Event, Parser, ScalarStyle};

use crate::ir::{Coded, CommonError, Findings, Source};
use crate::value::tree::{Data, Json, Member};
use crate::value::{Encoding, SyntaxError};
use crate::{Limits, TelepactError};

/// What a node counts for against the size limit when it is copied, besides its text.
const NODE_WEIGHT: usize = 16;

pub(super) fn parse(source: &Source, limits: &Limits, findings: &mut Findings) -> Option<Json> {
    let mut tree = Tree {
        source,
        limits,
        findings,
        open: Vec::new(),
        anchors: HashMap::new(),
        copied: 0,
        root: None,
    };
    let json = tree.read()?;
    findings.check_keys(source, json)
}

/// A node, and what copying it would cost.
#[derive(Clone)]
struct Measured {
    json: Json,
    weight: usize,
    height: usize,
}

/// A sequence or a mapping that has not ended.
struct Open {
    node: Measured,
    anchor: usize,
    key: Option<(String, Range<usize>)>,
}

struct Tree<'a> {
    source: &'a Source,
    limits: &'a Limits,
    findings: &'a mut Findings,
    open: Vec<Open>,
    anchors: HashMap<usize, Measured>,
    copied: usize,
    root: Option<Json>,
}

impl<'a> Tree<'a> {
    fn read(&mut self) -> Option<Json> {
        let (text, start) = (self.text()?, self.source.text_start());
        // The parser counts characters.
        let starts: Vec<usize> =
            if text.is_ascii() { Vec::new() } else { text.char_indices().map(|it| it.0).collect() };
        let offset = |index: usize| {
            start
                + if starts.is_empty() {
                    index
                } else {
                    starts.get(index).copied().unwrap_or(text.len())
                }
        };
        for event in Parser::new_from_str(text) {
            match event {
                Ok((event, span)) => {
                    self.take(event, offset(span.start.index())..offset(span.end.index()))?
                }
                Err(error) => {
                    let at = offset(error.marker().index());
                    return self.invalid(error.info(), at..at);
                }
            }
        }
        self.root.take().or_else(|| self.invalid("the file is empty", 0..0))
    }

    fn text(&mut self) -> Option<&'a str> {
        let start = self.source.text_start();
        let bytes = &self.source.bytes()[start..];
        let (error, at) = match (Encoding::detect(bytes), str::from_utf8(bytes)) {
            // The parser would take a NUL for the end of the text.
            (Encoding::Utf8, Ok(text)) => match text.find('\0') {
                None => return Some(text),
                Some(at) => (SyntaxError::ControlCharacter('\0'), at),
            },
            (Encoding::Utf8, Err(error)) => {
                (SyntaxError::InvalidUtf8(bytes[error.valid_up_to()]), error.valid_up_to())
            }
            (other, _) => (SyntaxError::UnsupportedEncoding(other), 0),
        };
        self.fail(error, start + at..start + at + 1)
    }

    fn take(&mut self, event: Event<'_>, span: Range<usize>) -> Option<()> {
        let leaf =
            |data, weight| Measured { json: Json { data, span: span.clone() }, weight, height: 0 };
        match event {
            Event::DocumentStart(_) if self.root.is_some() => {
                self.invalid("a second document starts here", span)
            }
            Event::Scalar(text, style, anchor, tag) => {
                let is_typed = style == ScalarStyle::Plain && tag.is_none() && !self.wants_key();
                let typed = is_typed.then(|| plain_scalar(&text)).flatten();
                let weight = NODE_WEIGHT + text.len();
                self.add(
                    leaf(typed.unwrap_or_else(|| Data::String(text.into_owned())), weight),
                    anchor,
                )
            }
            Event::SequenceStart(anchor, _) => {
                self.begin(leaf(Data::Array(Vec::new()), NODE_WEIGHT), anchor)
            }
            Event::MappingStart(anchor, _) => {
                self.begin(leaf(Data::Object(Vec::new()), NODE_WEIGHT), anchor)
            }
            Event::SequenceEnd | Event::MappingEnd => {
                let Some(Open { mut node, anchor, .. }) = self.open.pop() else { return Some(()) };
                node.json.span.end = span.end.max(node.json.span.end);
                node.height += 1;
                if let Data::Object(members) = &mut node.json.data {
                    merge_keys(members);
                }
                self.add(node, anchor)
            }
            Event::Alias(anchor) => {
                let Some(node) = self.anchors.get(&anchor).cloned() else {
                    return self.invalid("an alias cannot stand inside its own anchor", span);
                };
                self.check_depth(node.height, span.clone())?;
                self.pay_for_copy(node.weight, span)?;
                self.add(node, 0)
            }
            _ => Some(()),
        }
    }

    fn wants_key(&self) -> bool {
        self.open
            .last()
            .is_some_and(|open| open.key.is_none() && open.node.json.as_object().is_some())
    }

    fn begin(&mut self, node: Measured, anchor: usize) -> Option<()> {
        self.check_depth(1, node.json.span.clone())?;
        self.open.push(Open { node, anchor, key: None });
        Some(())
    }

    fn add(&mut self, node: Measured, anchor: usize) -> Option<()> {
        let span = node.json.span.clone();
        if anchor != 0 {
            self.pay_for_copy(node.weight, span.clone())?;
            self.anchors.insert(anchor, node.clone());
        }
        let Some(Open { node: parent, key, .. }) = self.open.last_mut() else {
            self.root = Some(node.json);
            return Some(());
        };
        parent.weight += node.weight;
        parent.height = parent.height.max(node.height);
        match (&mut parent.json.data, key.take(), node.json.as_str()) {
            (Data::Array(elements), ..) => elements.push(node.json),
            (Data::Object(members), Some((key, span)), _) => {
                members.push(Member { key, span, value: node.json })
            }
            (_, _, Some(text)) => *key = Some((text.to_owned(), span)),
            _ => return self.invalid("a key must be a string", span),
        }
        Some(())
    }

    fn check_depth(&mut self, height: usize, span: Range<usize>) -> Option<()> {
        let limit = self.limits.max_depth();
        if self.open.len() + height > limit {
            self.fail(SyntaxError::TooDeep(limit), span)
        } else {
            Some(())
        }
    }

    fn pay_for_copy(&mut self, weight: usize, span: Range<usize>) -> Option<()> {
        self.copied = self.copied.saturating_add(weight);
        let limit = self.limits.max_schema_bytes();
        if self.copied > limit {
            self.fail(CommonError::SchemaTooLarge(limit), span)
        } else {
            Some(())
        }
    }

    fn invalid<T>(&mut self, reason: &str, span: Range<usize>) -> Option<T> {
        self.fail(TelepactError::InvalidYaml(reason.to_owned()), span)
    }

    fn fail<T>(&mut self, error: impl Coded, span: Range<usize>) -> Option<T> {
        self.findings.error(error, &self.source.span(span));
        None
    }
}

/// Replaces `<<` by the members of the mappings that it names. The mapping's own keys win, and
/// then the earlier of those.
fn merge_keys(members: &mut Vec<Member>) {
    let Some(at) = members.iter().position(|member| member.key == "<<") else { return };
    let value = &members[at].value;
    let sources: Option<Vec<&[Member]>> = value
        .as_array()
        .unwrap_or(std::slice::from_ref(value))
        .iter()
        .map(Json::as_object)
        .collect();
    let Some(sources) = sources else { return };
    let mut seen: HashSet<&str> = members.iter().map(|member| member.key.as_str()).collect();
    let merged: Vec<Member> =
        sources.into_iter().flatten().filter(|member| seen.insert(&member.key)).cloned().collect();
    members.splice(at..=at, merged);
}

/// What a scalar without quotes stands for, unless that is a string.
fn plain_scalar(text: &str) -> Option<Data> {
    match text {
        "" | "~" | "null" | "Null" | "NULL" => Some(Data::Null),
        "true" | "True" | "TRUE" => Some(Data::Boolean(true)),
        "false" | "False" | "FALSE" => Some(Data::Boolean(false)),
        _ if text.starts_with(|first: char| first == '-' || first.is_ascii_digit()) => {
            text.parse().ok().map(Data::Number)
        }
        _ => None,
    }
}
