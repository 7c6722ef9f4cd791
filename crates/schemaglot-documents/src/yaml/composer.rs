//! From the parser's events to a graph for each document.

use std::collections::{HashMap, HashSet};
use std::ops::Range;

use granit_parser::{Event, ScalarStyle, StructureStyle, Tag};
use schemaglot_ir::Severity;
use schemaglot_value::{Limits, SyntaxError, Value};

use super::events::{Events, invalid, misleading_space};
use super::scalar::{CORE_SUFFIXES, Scalar, misfit};
use crate::graph::{Form, Graph, MAX_TEXT_BYTES, NODE_BYTES, NodeId};
use crate::text::Text;
use crate::{NotationError, Problem, ProblemKind};

const CORE_TAGS: &str = "tag:yaml.org,2002:";

type Resolve<'r> = &'r mut dyn FnMut(&Scalar<'_>) -> Option<Value>;
type Outcome<T = ()> = Result<T, (ProblemKind, Range<usize>)>;

pub(super) struct Composed {
    pub(super) graph: Graph,
    pub(super) root: NodeId,
    pub(super) findings: Vec<Problem>,
    pub(super) start: Range<usize>,
    pub(super) is_empty: bool,
}

#[derive(Clone, Copy, PartialEq)]
enum Tagging {
    None,
    /// A tag of the core schema, without its `!!`.
    Core(&'static str),
    /// Only the document's own tool knows what the value stands for.
    Unknown,
}

/// A sequence or a mapping that has not ended.
struct Open {
    form: Form,
    start: usize,
    /// Where the last part is written, which for an alias is not where its node is.
    end: usize,
    anchor: usize,
    is_flow: bool,
    is_unknown: bool,
    parts: Vec<NodeId>,
    /// The index of each `<<` among the parts. Only a schema may have several.
    merges: Vec<usize>,
}

/// What an alias stands for. A scalar means one thing as a value, and its text as a key.
#[derive(Clone, Copy)]
struct Anchored {
    value: NodeId,
    key: Option<NodeId>,
}

pub(super) struct Composer<'t, 'r> {
    text: Text<'t>,
    events: Events<'t>,
    limits: Limits,
    is_1_1: bool,
    /// Only a schema has one.
    resolve: Option<Resolve<'r>>,
    /// Over the whole text, or many documents could each take the most.
    alias_bytes: usize,
    graph: Graph,
    open: Vec<Open>,
    anchors: HashMap<usize, Anchored>,
    findings: Vec<Problem>,
    reported: HashMap<Severity, usize>,
    /// Where each first stands, and how many values have it.
    unknown_tags: HashMap<String, (Range<usize>, usize)>,
    root: Option<NodeId>,
}

impl Iterator for Composer<'_, '_> {
    type Item = Result<Composed, Problem>;

    fn next(&mut self) -> Option<Self::Item> {
        let is_start =
            |it: &Result<_, _>| matches!(it, Err(_) | Ok((Event::DocumentStart { .. }, _)));
        Some(self.events.find(is_start)?.and_then(|(_, start)| self.document(start)))
    }
}

impl<'t, 'r> Composer<'t, 'r> {
    pub(super) fn new(text: Text<'t>, limits: &Limits, is_1_1: bool) -> Self {
        Self {
            events: Events::new(text.clone(), limits.max_depth()),
            text,
            limits: *limits,
            is_1_1,
            resolve: None,
            alias_bytes: 0,
            graph: Graph::default(),
            open: Vec::new(),
            anchors: HashMap::new(),
            findings: Vec::new(),
            reported: HashMap::new(),
            unknown_tags: HashMap::new(),
            root: None,
        }
    }

    pub(super) fn for_schema(self, resolve: Resolve<'r>) -> Self {
        Self { resolve: Some(resolve), events: self.events.for_schema(), ..self }
    }

    fn document(&mut self, start: Range<usize>) -> Result<Composed, Problem> {
        (self.graph, self.open, self.anchors, self.findings, self.reported) = Default::default();
        self.unknown_tags.clear();
        while let Some((event, span)) = self.events.next().transpose()? {
            let is_empty = matches!(&event, Event::Scalar { value, style: ScalarStyle::Plain { .. }, anchor_id: 0, tag: None, .. } if value.is_empty());
            self.take(event, span).map_err(|(kind, span)| self.text.problem(kind, span))?;
            if let Some(root) = self.root.take() {
                self.report_unknown_tags();
                let findings = std::mem::take(&mut self.findings);
                let graph = std::mem::take(&mut self.graph);
                return Ok(Composed { graph, root, findings, start, is_empty });
            }
        }
        Err(self.text.problem(invalid("the document has no end"), start))
    }

    fn take(&mut self, event: Event<'_>, span: Range<usize>) -> Outcome {
        match event {
            Event::Scalar { value, style, anchor_id, tag, .. } => {
                self.scalar(&value, style, anchor_id, tag.as_deref(), span)
            }
            Event::SequenceStart { style, anchor_id, tag, .. } => {
                self.begin(Form::Array, style, anchor_id, tag.as_deref(), span)
            }
            Event::MappingStart { style, anchor_id, tag, .. } => {
                self.begin(Form::Object, style, anchor_id, tag.as_deref(), span)
            }
            Event::SequenceEnd { .. } | Event::MappingEnd { .. } => self.end(span),
            Event::Alias { anchor_id, .. } => self.alias(anchor_id, span),
            _ => Ok(()),
        }
    }

    /// Each severity has its own room, so that much advice cannot hide a warning.
    fn report(&mut self, severity: Severity, kind: NotationError, span: &Range<usize>) {
        let reported = self.reported.entry(severity).or_default();
        if *reported < self.limits.max_errors() {
            *reported += 1;
            self.findings.push(Problem { severity, ..self.text.problem(kind, span.clone()) });
        }
    }

    fn wants_key(&self) -> bool {
        self.open.last().is_some_and(|it| it.form == Form::Object && it.parts.len() % 2 == 0)
    }

    /// What a tag means, if `known` are the names that fit its node. An unknown one is reported.
    fn read_tag(
        &mut self,
        tag: Option<&Tag>,
        known: &[&'static str],
        span: &Range<usize>,
    ) -> Tagging {
        let Some(tag) = tag else { return Tagging::None };
        let name = format!("{}{}", tag.handle(), tag.suffix()).replace(CORE_TAGS, "!!");
        if name == "!" {
            return Tagging::Core("str");
        } else if let Some(own) = known.iter().find(|&&it| name.strip_prefix("!!") == Some(it)) {
            return Tagging::Core(own);
        } else if self.resolve.is_some() || self.wants_key() || self.is_1_1 {
            self.report(Severity::Warning, NotationError::UnknownTag((&name).into()), span);
            // To Go, a scalar under a tag that it does not know is a string.
            return if self.is_1_1 { Tagging::Core("str") } else { Tagging::None };
        }
        self.unknown_tags.entry(name).or_insert((span.clone(), 0)).1 += 1;
        Tagging::Unknown
    }

    /// One piece of advice for each unknown tag of the document, where it first stands.
    fn report_unknown_tags(&mut self) {
        let mut tags = Vec::from_iter(std::mem::take(&mut self.unknown_tags));
        tags.sort_by_key(|(_, (span, _))| span.start);
        for (name, (span, count)) in tags {
            let count =
                if count == 1 { "1 value is".to_owned() } else { format!("{count} values are") };
            self.report(
                Severity::Advice,
                NotationError::UncheckedTag((&name).into(), count),
                &span,
            );
        }
    }

    fn scalar(
        &mut self,
        text: &str,
        style: ScalarStyle,
        anchor: usize,
        tag: Option<&Tag>,
        mut span: Range<usize>,
    ) -> Outcome {
        let (is_plain, is_key) = (matches!(style, ScalarStyle::Plain { .. }), self.wants_key());
        if is_plain && text.is_empty() && tag.is_none() {
            span = self.place_of_absent_value(span.start);
        }
        if is_plain && misleading_space(text).is_some() {
            self.report(Severity::Advice, NotationError::NoBreakSpace, &span);
        }
        let tagging = self.read_tag(tag, &CORE_SUFFIXES[2..], &span);
        let scalar = Scalar {
            text,
            span: span.clone(),
            tag: if let Tagging::Core(name) = tagging { Some(name) } else { None },
            is_plain,
            is_key,
            is_in_flow: self.open.last().is_some_and(|it| it.is_flow),
            is_1_1: self.is_1_1,
        };
        let resolved = self.resolve.as_mut().and_then(|resolve| resolve(&scalar));
        let key = (is_key || anchor != 0).then(|| {
            // Go gives a key its meaning first, so `on` becomes `true`.
            let name = match self.is_1_1.then(|| scalar.value()) {
                Some(Ok(meaning @ (Value::Boolean(_) | Value::Number(_)))) => {
                    meaning.to_string().into()
                }
                _ => text.into(),
            };
            self.graph.add_scalar(&name, span.clone())
        });
        let value = match (key, resolved.map_or_else(|| scalar.value(), Ok)) {
            (Some(key), value) if is_key && (anchor == 0 || value.is_err()) => key,
            (_, Ok(value)) => self.graph.add_scalar(&value, span.clone()),
            (_, Err(error)) => return Err((error.into(), span)),
        };
        self.graph.unknown.extend((tagging == Tagging::Unknown).then_some(value));
        if is_key
            && is_plain
            && text == "<<"
            && scalar.tag.is_none()
            && let Some(open) = self.open.last_mut()
        {
            open.merges.push(open.parts.len());
            // In a document it is an error, as any repeated key is.
            if open.merges.len() == 2 && self.resolve.is_some() {
                self.report(Severity::Warning, NotationError::DuplicateKey(text.into()), &span);
            }
        }
        self.add(Anchored { value, key }, anchor, span)
    }

    /// The parser puts it at the next token, which may be lines away. Its key is nearer the mark.
    fn place_of_absent_value(&self, next_token: usize) -> Range<usize> {
        let mapping = self.open.last().filter(|it| it.form == Form::Object && !self.wants_key());
        match mapping.and_then(|it| it.parts.last()) {
            Some(&key) => self.graph.span(key),
            None => next_token..next_token,
        }
    }

    fn begin(
        &mut self,
        form: Form,
        style: StructureStyle,
        anchor: usize,
        tag: Option<&Tag>,
        span: Range<usize>,
    ) -> Outcome {
        let fitting = if form == Form::Array { "seq" } else { "map" };
        let is_specific = tag.is_some_and(Tag::is_yaml_core_schema) && self.resolve.is_none();
        let tagging = self.read_tag(tag, &CORE_SUFFIXES, &span);
        if let Tagging::Core(tag) = tagging
            && is_specific
            && tag != fitting
        {
            return Err((misfit(tag).into(), span));
        }
        self.check_depth(1, &span)?;
        let is_flow = style == StructureStyle::Flow;
        let Range { start, end } = span;
        self.open.push(Open {
            form,
            start,
            end,
            anchor,
            is_flow,
            is_unknown: tagging == Tagging::Unknown,
            parts: Vec::new(),
            merges: Vec::new(),
        });
        Ok(())
    }

    fn end(&mut self, span: Range<usize>) -> Outcome {
        let Some(mut open) = self.open.pop() else { return Ok(()) };
        if open.form == Form::Object {
            self.settle_members(&mut open)?;
        }
        // The end of a block is reported where the next token is.
        let span = open.start..if open.is_flow { span.end.max(open.end) } else { open.end };
        let value = self.graph.add_container(open.form, &open.parts, span.clone());
        self.graph.unknown.extend(open.is_unknown.then_some(value));
        self.add(Anchored { value, key: None }, open.anchor, span)
    }

    /// Refuses a repeated key, and replaces `<<` by the members of the mappings that it names.
    /// The mapping's own keys win, then those of a later `<<`, and then the earlier in one list.
    fn settle_members(&mut self, open: &mut Open) -> Outcome {
        let (graph, is_schema) = (&self.graph, self.resolve.is_some());
        let mut seen = HashSet::with_capacity(open.parts.len() / 2);
        for &key in open.parts.iter().step_by(2) {
            if !seen.insert(graph.scalar_json(key)) && !is_schema {
                let error = NotationError::DuplicateKey((&graph.key(key)).into());
                return Err((error.into(), graph.span(key)));
            }
        }
        let mut merged = HashMap::new();
        for &at in open.merges.iter().rev() {
            let named = open.parts[at + 1];
            let sources: Vec<NodeId> = match graph.form(named) {
                Form::Array => graph.parts(named).collect(),
                _ => vec![named],
            };
            if sources.iter().chain([&named]).any(|it| graph.unknown.contains(it)) {
                // It may bring any key.
                open.is_unknown = true;
            } else if sources.iter().all(|&it| graph.form(it) == Form::Object) {
                let keys = sources.into_iter().flat_map(|it| graph.keys(it));
                merged.insert(
                    at,
                    Vec::from_iter(keys.filter(|&key| seen.insert(graph.scalar_json(key)))),
                );
            } else if !is_schema {
                let error = invalid("`<<` merges a mapping or a list of mappings");
                return Err((error, graph.span(open.parts[at])));
            }
        }
        if merged.is_empty() {
            return Ok(());
        }
        // The members of a document are many enough that their nodes must count too.
        let count: usize = merged.values().map(Vec::len).sum();
        self.charge(if is_schema { 0 } else { 2 * count * NODE_BYTES }, &(open.start..open.end))?;
        for (index, member) in std::mem::take(&mut open.parts).chunks(2).enumerate() {
            let Some(keys) = merged.remove(&(2 * index)) else {
                open.parts.extend(member);
                continue;
            };
            for key in keys {
                open.parts.extend([key, self.graph.next(key)].map(|part| self.graph.copy(part)));
            }
        }
        Ok(())
    }

    fn alias(&mut self, anchor: usize, span: Range<usize>) -> Outcome {
        let Some(&anchored) = self.anchors.get(&anchor) else {
            return Err((
                invalid("an alias must follow the end of its anchor, in the same document"),
                span,
            ));
        };
        let copy = Anchored {
            value: self.graph.copy(anchored.value),
            key: anchored.key.filter(|_| self.wants_key()).map(|key| self.graph.copy(key)),
        };
        let size = self.graph.size(copy.key.unwrap_or(copy.value));
        self.check_depth(size.height, &span)?;
        self.charge(size.bytes, &span)?;
        self.add(copy, 0, span)
    }

    /// Counts what an alias or a merge stands for.
    fn charge(&mut self, bytes: usize, span: &Range<usize>) -> Outcome {
        let limit = self.limits.max_held_bytes().min(MAX_TEXT_BYTES);
        self.alias_bytes = self.alias_bytes.saturating_add(bytes);
        if self.alias_bytes <= limit {
            return Ok(());
        }
        let error = match self.resolve {
            Some(_) => NotationError::SchemaAliasesTooLarge(limit),
            None => NotationError::AliasesTooLarge(limit),
        };
        Err((error.into(), span.clone()))
    }

    fn add(&mut self, node: Anchored, anchor: usize, span: Range<usize>) -> Outcome {
        if anchor != 0 {
            self.anchors.insert(anchor, node);
        }
        let part = if self.wants_key() { node.key } else { Some(node.value) };
        let Some(part) = part else {
            return Err((NotationError::NoJsonForm("a key that is a collection").into(), span));
        };
        match self.open.last_mut() {
            Some(open) => {
                open.parts.push(part);
                (open.start, open.end) = (open.start.min(span.start), open.end.max(span.end));
            }
            None => self.root = Some(part),
        }
        Ok(())
    }

    fn check_depth(&self, height: usize, span: &Range<usize>) -> Outcome {
        let limit = self.limits.max_depth();
        if self.open.len() + height > limit {
            return Err((SyntaxError::TooDeep(limit).into(), span.clone()));
        }
        Ok(())
    }
}
