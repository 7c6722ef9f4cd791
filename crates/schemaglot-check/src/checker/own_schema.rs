//! The work on an input whose schema is still to be found.

use std::io::{self, Read};
use std::path::Path;
use std::sync::atomic::Ordering::Relaxed;

use schemaglot::analysis::lint;
use schemaglot::documents::{Document, Notation};
use schemaglot::ir::Severity;
use schemaglot::value::{LineIndex, Setting, SyntaxError};
use schemaglot::{Diagnostic, Limits, Schema, SchemaError};

use super::Judge;
use super::guess::notation_by_content;
use super::job::{Interruption, Job};
use crate::auto::own_word::{self, Member};
use crate::auto::{ChosenSchema, Guess, NONE};
use crate::input::Rereadable;
use crate::{CheckError, Chooser, Chosen, Event, Layout, Project, Reason};

/// Whether a text that has the word `$schema` somewhere does use it to name its own.
fn names_a_schema(notation: Notation, text: &[u8], limits: &Limits) -> io::Result<bool> {
    if !own_word::comments(text, Layout::Notation(notation)).is_empty() {
        return Ok(true);
    }
    for document in notation.read(text, limits) {
        match document {
            Ok(document) if own_word::member(document.json(), limits)?.is_none() => {}
            Ok(_) => return Ok(true),
            Err(_) => return Ok(own_word::member_in_malformed(text)?.is_some()),
        }
    }
    Ok(false)
}

fn start_of(document: &Document<'_>) -> usize {
    let json = document.json();
    document.locate(&LineIndex::new(json).locate(json, 0..1)).offset() as usize
}

impl Job<'_, '_, '_> {
    pub(super) fn with_own_schema(&mut self, chooser: &Chooser) -> Result<(), Interruption> {
        let (input, limits) = (self.input, chooser.cache.loader.limits());
        let path = input.path().unwrap_or(Path::new("-"));
        let by_rule = match chooser.by_rule(path) {
            Some(None) => {
                self.counts.excluded.fetch_add(1, Relaxed);
                return Ok(());
            }
            Some(Some(choice)) => self.unless_passed_over(chooser, choice)?,
            None => None,
        };
        match by_rule.is_none().then(|| chooser.inner_for(path)).flatten() {
            Some(Ok(inner)) => return self.with_own_schema(&inner),
            Some(Err(error)) if self.may_be_a_document() => {
                return self.with_unusable_project(&error);
            }
            _ => {}
        }
        let guess = by_rule.is_none().then(|| chooser.by_catalog(path)).flatten();
        let is_run_commands =
            path.file_name().is_some_and(|name| name.as_encoded_bytes().ends_with(b"rc"));
        if by_rule.is_none() && guess.is_none() && !self.may_be_a_document() && !is_run_commands {
            return self.without_schema();
        }

        let progress = &*self.checker.progress;
        let named_layout = by_rule
            .as_ref()
            .and_then(|choice| choice.layout)
            .or((input.has_known_layout || input.has_given_layout).then(|| input.layout()));
        if by_rule.is_some() || matches!(named_layout, Some(Layout::Lines | Layout::Stream)) {
            let reader = input.open(progress)?;
            let choice = match by_rule {
                None => self.settle(chooser, guess, named_layout, None)?,
                by_rule => by_rule,
            };
            return choice
                .map_or(Ok(()), |it| self.with_choice(chooser, &it, named_layout, reader));
        }

        let Some(text) = Rereadable::new(input, progress, limits)? else {
            let error = Diagnostic::error(SyntaxError::TooLarge(limits.max_held_bytes()));
            self.has_started = true;
            self.send(Event::Finding(error.in_file(input.name(), None)))?;
            return self.count(false);
        };
        if own_word::may_have_one(text.reader()?)? {
            if named_layout != Some(Layout::Json) {
                let whole = self.whole(text.counted_reader(progress)?, limits)?;
                let notation = match named_layout {
                    Some(Layout::Notation(notation)) => notation,
                    _ => notation_by_content(&whole, limits),
                };
                if names_a_schema(notation, &whole, limits)? {
                    let fallback = guess.and_then(Guess::into_one);
                    return self.documents_with_own_schemas(chooser, notation, &whole, fallback);
                }
            } else if self.json_with_own_schema(chooser, path, &text)? {
                return Ok(());
            }
        }
        let choice = match self.by_definitions(chooser, path, &text)? {
            None => self.settle(chooser, guess, named_layout, Some(&text))?,
            found => found,
        };
        let Some(choice) = choice else { return Ok(()) };
        self.with_choice(chooser, &choice, named_layout, text.counted_reader(progress)?)
    }

    fn may_be_a_document(&self) -> bool {
        self.input.has_known_layout || self.input.is_named || self.input.has_failed()
    }

    /// Judges a JSON text against the schema that it names, or else does nothing and gives `false`.
    fn json_with_own_schema(
        &mut self,
        chooser: &Chooser,
        path: &Path,
        text: &Rereadable<'_>,
    ) -> Result<bool, Interruption> {
        let limits = chooser.cache.loader.limits();
        let (address, bytes) = match own_word::member(text.reader()?, limits)? {
            Some(Member { address, bytes }) => (Some(address), Some(bytes)),
            None if chooser.is_json(text.reader()?)? => (None, None),
            None => (own_word::member_in_malformed(text.reader()?)?, None),
        };
        let Some(address) = address else { return Ok(false) };
        let Some(judge) =
            self.start_with(chooser, &chooser.by_own_word(path, &address, Reason::Member))?
        else {
            return Ok(true);
        };
        let reader = text.counted_reader(&*self.checker.progress)?;
        if self.reads_comments(&judge) {
            return self.json_with_comments(&judge, reader, true).map(|()| true);
        }
        let review = |verdict| match bytes {
            Some(member) => judge.without_member(verdict, text.reader()?, member),
            None => Ok(verdict),
        };
        self.document(&judge, reader, review).map(|()| true)
    }

    /// Judges a text that has no say in its schema. With no `layout`, its content tells that.
    fn with_choice(
        &mut self,
        chooser: &Chooser,
        choice: &ChosenSchema,
        layout: Option<Layout>,
        reader: impl Read + Send,
    ) -> Result<(), Interruption> {
        let Some(judge) = self.start_with(chooser, choice)? else { return Ok(()) };
        match layout {
            Some(Layout::Json) if self.reads_comments(&judge) => {
                self.json_with_comments(&judge, reader, false)
            }
            Some(layout) => self.with_layout(&judge, layout, reader),
            None => {
                let (limits, text) =
                    (judge.validator.limits(), self.whole(reader, judge.validator.limits())?);
                self.with_layout(
                    &judge,
                    Layout::Notation(notation_by_content(&text, limits)),
                    &text[..],
                )
            }
        }
    }

    fn reads_comments(&self, judge: &Judge) -> bool {
        judge.allows_comments() && !self.input.has_given_layout
    }

    fn json_with_comments(
        &mut self,
        judge: &Judge,
        reader: impl Read,
        names_schema: bool,
    ) -> Result<(), Interruption> {
        let text = self.whole(reader, judge.validator.limits())?;
        self.each_document(judge, Notation::Jsonc, &text, names_schema)
    }

    /// Each document of a YAML file may name a schema. One that names none has that of the one before.
    fn documents_with_own_schemas(
        &mut self,
        chooser: &Chooser,
        notation: Notation,
        text: &[u8],
        fallback: Option<ChosenSchema>,
    ) -> Result<(), Interruption> {
        let (path, limits) =
            (self.input.path().unwrap_or(Path::new("-")), chooser.cache.loader.limits());
        let comments = own_word::comments(text, Layout::Notation(notation));
        let by_comment = |reference: &str| {
            (reference != NONE).then(|| chooser.by_own_word(path, reference, Reason::Comment))
        };
        let first = comments.first().and_then(|(_, reference)| by_comment(reference));
        let judge = first.and_then(|it| chooser.cache.get(&it.wanted).judge(limits).ok());
        let notation = judge.map_or(notation, |it| it.notation(notation));
        let mut documents = notation.read(text, limits).enumerate().peekable();
        let (mut choice, mut comments) = (fallback, comments.iter().peekable());
        let mut by_look = None;
        let mut current: Option<(ChosenSchema, Option<Judge>)> = None;
        while let Some((index, document)) = documents.next() {
            let end = match &document {
                // In a file of one document, the comment may stand anywhere.
                _ if index == 0 && documents.peek().is_none() => usize::MAX,
                Ok(document) if comments.peek().is_some() => start_of(document),
                Ok(_) => 0,
                Err(problem) => problem.span().start,
            };
            let own_comments: Vec<_> =
                std::iter::from_fn(|| comments.next_if(|(offset, _)| *offset <= end)).collect();
            let member = match &document {
                Ok(document) => {
                    own_word::member(document.json(), limits)?.map(|member| member.address)
                }
                Err(_) if current.is_none() => by_look
                    .get_or_insert_with(|| own_word::member_in_malformed(text).unwrap_or_default())
                    .clone(),
                Err(_) => None,
            };
            match (own_comments.first(), &member) {
                (Some((_, reference)), _) => choice = by_comment(reference),
                (None, Some(reference)) => {
                    choice = Some(chooser.by_own_word(path, reference, Reason::Member))
                }
                (None, None) => {}
            }
            let Some(choice) = choice.as_ref().filter(|it| chooser.can_stand(it)) else { continue };
            if current.as_ref().is_none_or(|(known, _)| known.wanted != choice.wanted) {
                current = Some((
                    choice.clone(),
                    self.start_with(chooser, choice)?.map(|it| it.for_text(text).into_owned()),
                ));
            }
            match (&current, document) {
                (Some((_, Some(judge))), Ok(document)) => {
                    let names_it = member.as_deref().is_some_and(|reference| {
                        chooser.by_own_word(path, reference, Reason::Member).wanted == choice.wanted
                    });
                    self.judge_document(judge, &document, names_it)?
                }
                (Some((_, Some(judge))), Err(problem)) => self.malformed(judge, &problem)?,
                _ => {}
            }
        }
        if current.is_none() { self.count_as_without_schema() } else { Ok(()) }
    }

    /// The rules that might have given the input a schema cannot be read.
    fn with_unusable_project(&mut self, error: &SchemaError) -> Result<(), Interruption> {
        self.unusable.push(Project::FILE_NAME.to_owned());
        error.diagnostics().iter().try_for_each(|it| self.send(Event::AboutSchema(it.clone())))
    }

    pub(super) fn without_schema(&mut self) -> Result<(), Interruption> {
        if self.may_be_a_document() {
            return self.count_as_without_schema();
        }
        self.counts.others.fetch_add(1, Relaxed);
        Ok(())
    }

    pub(super) fn count_as_without_schema(&mut self) -> Result<(), Interruption> {
        if !self.other_kinds.is_empty() {
            self.counts.other_kinds.add(std::mem::take(&mut self.other_kinds));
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
        choice: &ChosenSchema,
    ) -> Result<Option<Judge>, Interruption> {
        self.guess = choice.reason.guess().map(Into::into);
        let (input, schema, reason) = (self.input, choice.schema_name(), choice.reason.clone());
        let compiled = chooser.cache.get(&choice.wanted);
        let judge =
            (reason != Reason::IsSchema).then(|| compiled.judge(chooser.cache.loader.limits()));
        let validator = judge.as_ref().and_then(|it| Some(it.as_ref().ok()?.validator.clone()));
        self.send(Event::Chosen(Chosen { input, schema, reason, validator }))?;
        if choice.reason == Reason::IsProject && !input.is_named {
            self.counts.projects.fetch_add(1, Relaxed);
        }
        let Some(compiled) = judge else {
            self.start()?;
            return self
                .judge_as_schema(&compiled.schema, chooser.cache.library.can_fetch())
                .map(|()| None);
        };
        let findings = match &compiled {
            Ok(judge) => {
                // Nobody here can mend a schema from the web.
                let schema = judge.validator.schema();
                let is_local =
                    schema.provenance().is_some_and(|it| it.sources().files()[0].path().is_some());
                let shown = schema.warnings().iter().filter(|_| is_local);
                shown.map(|warning| self.checker.threshold.weigh(warning.clone())).collect()
            }
            Err(error) => error.diagnostics().to_vec(),
        };
        let is_usable = findings.iter().all(|finding| finding.severity() != Severity::Error);
        findings.into_iter().try_for_each(|finding| self.send(Event::AboutSchema(finding)))?;
        let address = choice.address();
        if is_usable {
            self.start()?;
        } else if !self.unusable.contains(&address) {
            self.counts.unusable.add(&address, input.name(), &choice.reason);
            self.unusable.push(address);
        }
        Ok(compiled.ok().filter(|_| is_usable))
    }

    fn start(&mut self) -> Result<(), Interruption> {
        if std::mem::replace(&mut self.has_started, true) {
            Ok(())
        } else {
            self.send(Event::Started(self.input))
        }
    }

    fn judge_as_schema(
        &mut self,
        schema: &Result<Schema, SchemaError>,
        can_fetch: bool,
    ) -> Result<(), Interruption> {
        let findings: Vec<Diagnostic> = match &schema.clone().and_then(|it| it.with_definitions()) {
            Ok(schema) => {
                let findings = schema.warnings().iter().cloned().chain(lint(schema));
                findings.map(|finding| self.checker.threshold.weigh(finding)).collect()
            }
            Err(error) => {
                // It is not the file's fault that what it refers to has not been fetched.
                let is_elsewhere =
                    |it: &Diagnostic| !can_fetch && it.settings().contains(&Setting::Download);
                let weigh = |it: &Diagnostic| {
                    if is_elsewhere(it) {
                        self.checker.threshold.weigh(it.clone().with_severity(Severity::Warning))
                    } else {
                        it.clone()
                    }
                };
                error.diagnostics().iter().map(weigh).collect()
            }
        };
        let is_valid = findings.iter().all(|finding| finding.severity() != Severity::Error);
        findings.into_iter().try_for_each(|finding| self.send(Event::AboutSchema(finding)))?;
        self.count(is_valid)
    }
}
