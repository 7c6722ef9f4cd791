//! From the parser's events to a graph for each document.

use std::collections::{HashMap, HashSet};
use std::ops::Range;

use saphyr_parser::{Event, ScalarStyle, Tag};
use schemaglot_ir::Severity;
use schemaglot_value::{Limits, SyntaxError, Value};

use super::events::{Events, invalid, misleading_space};
use super::scalar::{SCALAR_TAGS, Scalar, misfit};
use crate::graph::{Form, Graph, NodeId};
use crate::text::Text;
use crate::{NotationError, Problem, ProblemKind};

type Resolve<'r> = &'r mut dyn FnMut(&Scalar<'_>) -> Option<Value>;
type Outcome<T = ()> = Result<T, (ProblemKind, Range<usize>)>;

pub(super) struct Composed {
    pub(super) graph: Graph,
    pub(super) root: NodeId,
    pub(super) findings: Vec<Problem>,
    pub(super) start: Range<usize>,
    pub(super) is_empty: bool,
}

/// A sequence or a mapping that has not ended.
struct Open {
    form: Form,
    start: usize,
    /// Where the last part is written, which for an alias is not where its node is.
    end: usize,
    anchor: usize,
    is_flow: bool,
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
    /// Only a schema has one.
    resolve: Option<Resolve<'r>>,
    /// Over the whole text, or many documents could each take the most.
    alias_bytes: usize,
    graph: Graph,
    open: Vec<Open>,
    anchors: HashMap<usize, Anchored>,
    findings: Vec<Problem>,
    reported: HashMap<Severity, usize>,
    root: Option<NodeId>,
}

impl Iterator for Composer<'_, '_> {
    type Item = Result<Composed, Problem>;

    fn next(&mut self) -> Option<Self::Item> {
        let is_start = |it: &Result<_, _>| matches!(it, Err(_) | Ok((Event::DocumentStart(_), _)));
        Some(self.events.find(is_start)?.and_then(|(_, start)| self.document(start)))
    }
}

impl<'t, 'r> Composer<'t, 'r> {
    pub(super) fn new(text: Text<'t>, limits: &Limits) -> Self {
        Self {
            events: Events::new(text.clone()),
            text,
            limits: *limits,
            resolve: None,
            alias_bytes: 0,
            graph: Graph::default(),
            open: Vec::new(),
            anchors: HashMap::new(),
            findings: Vec::new(),
            reported: HashMap::new(),
            root: None,
        }
    }

    pub(super) fn for_schema(self, resolve: Resolve<'r>) -> Self {
        Self { resolve: Some(resolve), events: self.events.for_schema(), ..self }
    }

    fn document(&mut self, start: Range<usize>) -> Result<Composed, Problem> {
        (self.graph, self.open, self.anchors, self.findings, self.reported) = Default::default();
        while let Some((event, span)) = self.events.next().transpose()? {
            let is_empty = matches!(&event, Event::Scalar(text, ScalarStyle::Plain, 0, None) if text.is_empty());
            self.take(event, span).map_err(|(kind, span)| self.text.problem(kind, span))?;
            if let Some(root) = self.root.take() {
                let findings = std::mem::take(&mut self.findings);
                let graph = std::mem::take(&mut self.graph);
                return Ok(Composed { graph, root, findings, start, is_empty });
            }
        }
        Err(self.text.problem(invalid("the document has no end"), start))
    }

    fn take(&mut self, event: Event<'_>, span: Range<usize>) -> Outcome {
        match event {
            Event::Scalar(text, style, anchor, tag) => {
                self.scalar(&text, style, anchor, tag.as_deref(), span)
            }
            Event::SequenceStart(anchor, tag) => {
                self.begin(Form::Array, anchor, tag.as_deref(), span)
            }
            Event::MappingStart(anchor, tag) => {
                self.begin(Form::Object, anchor, tag.as_deref(), span)
            }
            Event::SequenceEnd | Event::MappingEnd => self.end(span),
            Event::Alias(anchor) => self.alias(anchor, span),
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

    /// The name of a tag if it is among `known`. Any other gets a warning.
    fn known_tag(
        &mut self,
        tag: Option<&Tag>,
        known: &[&'static str],
        span: &Range<usize>,
    ) -> Option<&'static str> {
        let tag = tag?;
        let name = match tag.is_yaml_core_schema() {
            true => format!("!!{}", tag.suffix),
            false => format!("{}{}", tag.handle, tag.suffix).replace("tag:yaml.org,2002:", "!!"),
        };
        if name == "!" {
            return Some("str");
        }
        let found = known.iter().copied().find(|&it| name.strip_prefix("!!") == Some(it));
        if found.is_none() {
            self.report(Severity::Warning, NotationError::UnknownTag((&name).into()), span);
        }
        found
    }

    fn scalar(
        &mut self,
        text: &str,
        style: ScalarStyle,
        anchor: usize,
        tag: Option<&Tag>,
        mut span: Range<usize>,
    ) -> Outcome {
        let (is_plain, is_key) = (style == ScalarStyle::Plain, self.wants_key());
        if is_plain && text.is_empty() {
            span = self.place_of_absent_value(span.start);
        }
        if is_plain && misleading_space(text).is_some() {
            self.report(Severity::Advice, NotationError::NoBreakSpace, &span);
        }
        let scalar = Scalar {
            text,
            span: span.clone(),
            tag: self.known_tag(tag, &SCALAR_TAGS, &span),
            is_plain,
            is_key,
            is_in_flow: self.open.last().is_some_and(|it| it.is_flow),
        };
        let resolved = self.resolve.as_mut().and_then(|resolve| resolve(&scalar));
        let key =
            (is_key || anchor != 0).then(|| self.graph.add_scalar(&text.into(), span.clone()));
        let value = match (key, resolved.map_or_else(|| scalar.value(), Ok)) {
            (Some(key), value) if is_key && (anchor == 0 || value.is_err()) => key,
            (_, Ok(value)) => self.graph.add_scalar(&value, span.clone()),
            (_, Err(error)) => return Err((error.into(), span)),
        };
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
            Some(&key) => self.graph.node(key).span.clone(),
            None => next_token..next_token,
        }
    }

    fn begin(
        &mut self,
        form: Form,
        anchor: usize,
        tag: Option<&Tag>,
        span: Range<usize>,
    ) -> Outcome {
        let fitting = if form == Form::Array { "seq" } else { "map" };
        let is_specific = tag.is_some_and(Tag::is_yaml_core_schema) && self.resolve.is_none();
        let known = [&SCALAR_TAGS[..], &["seq", "map"]].concat();
        if let Some(tag) =
            self.known_tag(tag, &known, &span).filter(|&it| is_specific && it != fitting)
        {
            return Err((misfit(tag).into(), span));
        }
        self.check_depth(1, &span)?;
        let is_flow = self.open.last().is_some_and(|it| it.is_flow)
            || matches!(self.text.bytes().get(span.clone()), Some([.., b'[' | b'{']));
        let Range { start, end } = span;
        self.open.push(Open {
            form,
            start,
            end,
            anchor,
            is_flow,
            parts: Vec::new(),
            merges: Vec::new(),
        });
        Ok(())
    }

    fn end(&mut self, span: Range<usize>) -> Outcome {
        let Some(mut open) = self.open.pop() else { return Ok(()) };
        if open.form == Form::Object {
            open.parts = self.members(&open)?;
        }
        // The end of a block is reported where the next token is.
        let span = open.start..if open.is_flow { span.end.max(open.end) } else { open.end };
        let value = self.graph.add_container(open.form, &open.parts, span.clone());
        self.add(Anchored { value, key: None }, open.anchor, span)
    }

    /// The keys and values of a mapping, with `<<` replaced by those of the mappings that it names.
    /// The mapping's own keys win, then those of a later `<<`, and then the earlier in one list.
    fn members(&self, open: &Open) -> Outcome<Vec<NodeId>> {
        let (graph, mut parts, is_schema) =
            (&self.graph, open.parts.clone(), self.resolve.is_some());
        let mut seen = HashSet::with_capacity(parts.len() / 2);
        for &key in parts.iter().step_by(2) {
            if !seen.insert(graph.scalar_json(key)) && !is_schema {
                let error = NotationError::DuplicateKey((&graph.key(key)).into());
                return Err((error.into(), graph.node(key).span.clone()));
            }
        }
        for &at in open.merges.iter().rev() {
            let named = parts[at + 1];
            let sources: Vec<NodeId> = match graph.node(named).form {
                Form::Array => graph.parts(named).collect(),
                _ => vec![named],
            };
            if sources.iter().all(|&it| graph.node(it).form == Form::Object) {
                let merged: Vec<NodeId> =
                    sources.into_iter().flat_map(|it| graph.parts(it)).collect();
                let new =
                    merged.chunks(2).filter(|member| seen.insert(graph.scalar_json(member[0])));
                parts.splice(at..at + 2, new.flatten().copied());
            } else if !is_schema {
                let error = invalid("`<<` merges a mapping or a list of mappings");
                return Err((error, graph.node(parts[at]).span.clone()));
            }
        }
        Ok(parts)
    }

    fn alias(&mut self, anchor: usize, span: Range<usize>) -> Outcome {
        let Some(&anchored) = self.anchors.get(&anchor) else {
            return Err((
                invalid("an alias must follow the end of its anchor, in the same document"),
                span,
            ));
        };
        let (node, limit) = (self.graph.node(anchored.value), self.limits.max_held_bytes());
        let as_key = anchored.key.map_or(0, |key| self.graph.node(key).length);
        self.check_depth(node.height as usize, &span)?;
        self.alias_bytes = self.alias_bytes.saturating_add(node.length.max(as_key));
        if self.alias_bytes > limit {
            let error = match self.resolve {
                Some(_) => NotationError::SchemaAliasesTooLarge(limit),
                None => NotationError::AliasesTooLarge(limit),
            };
            return Err((error.into(), span));
        }
        self.add(anchored, 0, span)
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
