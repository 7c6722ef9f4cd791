//! The work on an input whose schema is still to be found.

use std::io::{Cursor, Read};
use std::path::Path;
use std::sync::atomic::Ordering::Relaxed;

use schemaglot::analysis::lint;
use schemaglot::documents::{Document, Notation};
use schemaglot::ir::Severity;
use schemaglot::value::tree::Json;
use schemaglot::value::{LineIndex, Setting};
use schemaglot::{Diagnostic, Limits, Schema, SchemaError};

use super::Judge;
use super::job::{Interruption, Job};
use crate::auto::{Choice, own_word};
use crate::{CheckError, Chooser, Chosen, Event, Layout, Reason};

/// Of a larger file, only so much is searched for its `$schema`.
const MAX_SEARCHED_BYTES: u64 = 16 << 20;
/// What a comment says to mean that the file has no schema.
const NONE: &str = "none";

/// The layout of a file whose name tells none, such as `.prettierrc`.
fn layout_by_content(text: &[u8], limits: &Limits) -> Layout {
    let is_toml = || {
        Notation::Toml
            .read(text, limits)
            .all(|it| it.is_ok_and(|document| document.json() != b"{}"))
    };
    Layout::Notation(match text.strip_prefix(b"\xEF\xBB\xBF").unwrap_or(text).trim_ascii_start() {
        [b'{' | b'/', ..] => Notation::Jsonc,
        _ if is_toml() => Notation::Toml,
        _ => Notation::Yaml,
    })
}

fn start_of(document: &Document<'_>) -> usize {
    let json = document.json();
    document.locate(&LineIndex::new(json).locate(json, 0..1)).offset() as usize
}

impl Job<'_, '_, '_> {
    pub(super) fn with_own_schema(&mut self, chooser: &Chooser) -> Result<(), Interruption> {
        let (input, limits) = (self.input, chooser.cache.loader.limits());
        let path = input.path().unwrap_or(Path::new("-"));
        let by_rule = chooser.by_rule(path);
        let by_catalog = by_rule.is_none().then(|| chooser.by_catalog(path)).flatten();
        let is_run_commands =
            path.file_name().is_some_and(|name| name.as_encoded_bytes().ends_with(b"rc"));
        let may_be_a_document = input.has_known_layout || input.is_named || input.has_failed();
        if by_rule.is_none() && by_catalog.is_none() && !may_be_a_document && !is_run_commands {
            self.counts.others.fetch_add(1, Relaxed);
            return Ok(());
        }

        let progress = &*self.checker.progress;
        let (mut rest, mut start) = (input.open(progress)?, Vec::new());
        let named_layout = by_rule
            .as_ref()
            .and_then(|choice| choice.layout)
            .or((input.has_known_layout || input.has_given_layout).then(|| input.layout()));
        if !matches!(named_layout, Some(Layout::Lines | Layout::Stream)) {
            rest.by_ref().take(MAX_SEARCHED_BYTES).read_to_end(&mut start)?;
        }
        let has_a_word = by_rule.is_none() && own_word::may_have_one(&start);
        let Some(fallback) = by_rule.or(by_catalog).map(Some).or(has_a_word.then_some(None)) else {
            return self.without_schema(may_be_a_document);
        };
        let layout = named_layout.unwrap_or_else(|| layout_by_content(&start, limits));
        if has_a_word && let Layout::Notation(notation) = layout {
            let text = self.whole(Cursor::new(start).chain(rest), limits)?;
            return self.documents_with_own_schemas(chooser, notation, &text, fallback);
        }

        let member = own_word::member(&start).filter(|_| has_a_word);
        let is_malformed =
            || (start.len() as u64) < MAX_SEARCHED_BYTES && Json::parse(&start, limits).is_err();
        let reference = match &member {
            Some((reference, _)) => Some(reference.clone()),
            None => (has_a_word && is_malformed())
                .then(|| own_word::member_in_malformed(&start))
                .flatten(),
        };
        let by_own_word =
            reference.map(|reference| chooser.by_own_word(path, &reference, Reason::Member));
        let Some(choice) = by_own_word.or(fallback) else {
            return self.without_schema(may_be_a_document);
        };
        let Some(judge) = self.start_with(chooser, &choice)? else { return Ok(()) };
        let reader = Cursor::new(start).chain(rest);
        if layout == Layout::Json && judge.allows_comments() && !input.has_given_layout {
            let text = self.whole(reader, limits)?;
            return self.each_document(Notation::Jsonc, &text, limits, |job, document| {
                job.judge_document(&judge, document, choice.reason == Reason::Member)
            });
        }
        match member {
            Some((_, member)) => {
                let text = self.whole(reader, limits)?;
                self.judge_text(&judge, &text, Some(member))
            }
            None => self.with_layout(&judge, layout, reader),
        }
    }

    /// Each document of a YAML file may name a schema. One that names none has that of the one before.
    fn documents_with_own_schemas(
        &mut self,
        chooser: &Chooser,
        notation: Notation,
        text: &[u8],
        fallback: Option<Choice>,
    ) -> Result<(), Interruption> {
        let (path, limits) =
            (self.input.path().unwrap_or(Path::new("-")), chooser.cache.loader.limits());
        let comments = own_word::comments(text, Layout::Notation(notation));
        let by_comment = |reference: &str| {
            (reference != NONE).then(|| chooser.by_own_word(path, reference, Reason::Comment))
        };
        let documents: Vec<_> = notation.read(text, limits).collect();
        let starts: Vec<usize> =
            documents.iter().map(|it| it.as_ref().map_or(text.len(), start_of)).collect();

        let (mut choice, mut comments) = (fallback, comments.iter().peekable());
        let mut current: Option<(Choice, Option<Judge>)> = None;
        for (index, document) in documents.into_iter().enumerate() {
            // In a file of one document, the comment may stand anywhere.
            let end = if starts.len() == 1 { usize::MAX } else { starts[index] };
            let own_comments: Vec<_> =
                std::iter::from_fn(|| comments.next_if(|(offset, _)| *offset <= end)).collect();
            let member = match &document {
                Ok(document) => own_word::member(document.json()).map(|(reference, _)| reference),
                Err(_) => own_word::member_in_malformed(text).filter(|_| current.is_none()),
            };
            match (own_comments.first(), &member) {
                (Some((_, reference)), _) => choice = by_comment(reference),
                (None, Some(reference)) => {
                    choice = Some(chooser.by_own_word(path, reference, Reason::Member))
                }
                (None, None) => {}
            }
            let Some(choice) = &choice else { continue };
            if current.as_ref().is_none_or(|(known, _)| known.wanted != choice.wanted) {
                current = Some((choice.clone(), self.start_with(chooser, choice)?));
            }
            match (&current, document) {
                (Some((_, Some(judge))), Ok(document)) => {
                    let names_it = member.as_deref().is_some_and(|reference| {
                        chooser.by_own_word(path, reference, Reason::Member).wanted == choice.wanted
                    });
                    self.judge_document(judge, &document, names_it)?
                }
                (Some((_, Some(_))), Err(problem)) => self.malformed(&problem)?,
                _ => {}
            }
        }
        if current.is_none() { self.without_schema(true) } else { Ok(()) }
    }

    fn without_schema(&mut self, may_be_a_document: bool) -> Result<(), Interruption> {
        if !may_be_a_document {
            self.counts.others.fetch_add(1, Relaxed);
            return Ok(());
        }
        self.counts.without_schema.fetch_add(1, Relaxed);
        if !self.input.is_named {
            return self.send(Event::NoSchema(self.input));
        }
        self.counts.named_without_schema.fetch_add(1, Relaxed);
        self.send(Event::Failure(
            Diagnostic::error(CheckError::NoSchema).in_file(self.input.name(), None),
        ))
    }

    /// Tells of the choice, and gives the judge for the input's documents. There is none if the schema
    /// cannot be loaded, or if the input is a schema itself and has been checked as one.
    fn start_with(
        &mut self,
        chooser: &Chooser,
        choice: &Choice,
    ) -> Result<Option<Judge>, Interruption> {
        if !std::mem::replace(&mut self.has_started, true) {
            self.counts.files.fetch_add(1, Relaxed);
            self.send(Event::Started(self.input))?;
        }
        let (input, schema, reason) = (self.input, choice.schema_name(), choice.reason.clone());
        self.send(Event::Chosen(Chosen { input, schema, reason }))?;
        if choice.reason == Reason::IsProject && !input.is_named {
            self.counts.projects.fetch_add(1, Relaxed);
        }
        if choice.reason == Reason::IsProject && !chooser.follows(input.path()) {
            let warning = Diagnostic::warning(CheckError::UnusedProject)
                .in_file(input.name(), None)
                .with_help("run the command in its folder too".to_owned());
            if self.checker.is_strict || self.checker.is_pedantic {
                self.send(Event::Finding(self.weighed(warning, true)))?;
                return self.count(false).map(|()| None);
            }
            self.send(Event::Finding(warning))?;
        }
        let compiled = chooser.cache.get(&choice.wanted);
        if choice.reason == Reason::IsSchema {
            return self
                .judge_as_schema(&compiled.schema, chooser.cache.library.can_fetch())
                .map(|()| None);
        }
        let compiled = compiled.judge(chooser.cache.loader.limits());
        let findings = match &compiled {
            Ok(judge) => {
                // Nobody here can mend a schema from the web.
                let schema = judge.validator.schema();
                let is_local =
                    schema.provenance().is_some_and(|it| it.sources().files()[0].path().is_some());
                let shown = schema.warnings().iter().filter(|_| is_local);
                shown.map(|warning| self.weighed(warning.clone(), self.checker.is_strict)).collect()
            }
            Err(error) => error.diagnostics().to_vec(),
        };
        let is_usable = findings.iter().all(|finding| finding.severity() == Severity::Warning);
        findings.into_iter().try_for_each(|finding| self.send(Event::AboutSchema(finding)))?;
        if !is_usable {
            self.counts.unloaded.fetch_add(1, Relaxed);
            let error = CheckError::UnusableSchema {
                schema: choice.schema_name().as_str().into(),
                reason: choice.reason.to_string(),
            };
            self.send(Event::Failure(Diagnostic::error(error).in_file(input.name(), None)))?;
        }
        Ok(compiled.ok().filter(|_| is_usable))
    }

    fn judge_as_schema(
        &mut self,
        schema: &Result<Schema, SchemaError>,
        can_fetch: bool,
    ) -> Result<(), Interruption> {
        let findings: Vec<Diagnostic> = match &schema.clone().and_then(|it| it.with_definitions()) {
            Ok(schema) => {
                let warnings = schema.warnings().iter();
                let warnings =
                    warnings.map(|warning| self.weighed(warning.clone(), self.checker.is_strict));
                warnings
                    .chain(lint(schema).into_iter().map(|advice| self.weighed(advice, false)))
                    .collect()
            }
            Err(error) => {
                // It is not the file's fault that what it refers to has not been fetched.
                let is_elsewhere =
                    |it: &Diagnostic| !can_fetch && it.settings().contains(&Setting::Download);
                let weigh = |it: &Diagnostic| {
                    if is_elsewhere(it) {
                        self.weighed(it.clone(), self.checker.is_strict)
                    } else {
                        it.clone()
                    }
                };
                error.diagnostics().iter().map(weigh).collect()
            }
        };
        let is_valid = findings.iter().all(|finding| finding.severity() == Severity::Warning);
        findings.into_iter().try_for_each(|finding| self.send(Event::AboutSchema(finding)))?;
        self.count(is_valid)
    }
}
