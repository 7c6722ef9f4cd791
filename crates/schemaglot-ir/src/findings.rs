//! Gathering the diagnostics of one run of a compiler.

use std::sync::Arc;

use foldhash::HashMap;
use schemaglot_value::tree::{Data, Json};
use schemaglot_value::{Coded, Limits, Setting};

use crate::{CommonError, Diagnostic, Parsed, SchemaError, Source, Span};

/// Gathers errors and warnings up to a limit, so that a parser can recover and go on.
#[derive(Debug)]
pub struct Findings {
    limits: Limits,
    errors: Vec<Diagnostic>,
    warnings: Vec<Diagnostic>,
    omitted: usize,
}

/// A finding just reported, to add details to. Past the limit, they cost nothing.
#[derive(Debug)]
pub struct Finding<'a>(Option<&'a mut Vec<Diagnostic>>);

impl Findings {
    /// No findings yet.
    pub fn new(limits: &Limits) -> Self {
        Self { limits: *limits, errors: Vec::new(), warnings: Vec::new(), omitted: 0 }
    }

    /// Reports an error.
    pub fn error(&mut self, kind: impl Coded, span: &Span) -> Finding<'_> {
        self.add_error(|| Diagnostic::error(kind).at(span))
    }

    /// Reports a warning.
    pub fn warning(&mut self, kind: impl Coded, span: &Span) -> Finding<'_> {
        if self.warnings.len() >= self.limits.max_errors() {
            return Finding(None);
        }
        self.warnings.push(Diagnostic::warning(kind).at(span));
        Finding(Some(&mut self.warnings))
    }

    /// Reports a warning which shows that the schema almost surely checks less than its author meant.
    /// See [`Schema::check_doubts`](crate::Schema::check_doubts).
    pub fn doubt(&mut self, kind: impl Coded, span: &Span) -> Finding<'_> {
        // The first one counts however many warnings there are, since it can refuse the schema.
        let is_full = self.warnings.len() >= self.limits.max_errors();
        if is_full && self.warnings.iter().any(Diagnostic::is_doubt) {
            return Finding(None);
        }
        self.warnings.push(Diagnostic::doubt(kind).at(span));
        Finding(Some(&mut self.warnings))
    }

    /// The limits that it was made with.
    pub fn limits(&self) -> &Limits {
        &self.limits
    }

    fn add_error(&mut self, make: impl FnOnce() -> Diagnostic) -> Finding<'_> {
        if self.errors.len() >= self.limits.max_errors() {
            self.omitted += 1;
            return Finding(None);
        }
        self.errors.push(make());
        Finding(Some(&mut self.errors))
    }

    /// Parses a source as JSON. It reports a syntax error or repeated keys, and then gives nothing.
    pub fn parse_json(&mut self, source: &Source) -> Option<Arc<Json>> {
        self.take_parsed(source, source.parse_json(&self.limits))
    }

    /// Reports what came of parsing `source`, and any repeated keys. It gives nothing after an error.
    pub fn take_parsed(
        &mut self,
        source: &Source,
        outcome: Result<Parsed, SchemaError>,
    ) -> Option<Arc<Json>> {
        let Parsed { json, warnings, .. } = outcome
            .map_err(|error| error.diagnostics.into_iter().for_each(|it| _ = self.add_error(|| it)))
            .ok()?;
        let space = self.limits.max_errors().saturating_sub(self.warnings.len());
        self.warnings.extend(warnings.into_iter().take(space));
        self.check_keys(source, &json).then_some(json)
    }

    /// Reports every key that an object of `json` repeats, and tells whether there is none.
    fn check_keys(&mut self, source: &Source, json: &Json) -> bool {
        const MANY_KEYS: usize = 64;
        let (mut pending, mut has_repeats) = (vec![json], false);
        let mut seen = HashMap::default();
        while let Some(json) = pending.pop() {
            match &json.data {
                Data::Array(elements) => pending.extend(elements.iter().rev()),
                Data::Object(members) => {
                    // A table that has once been large is slow to clear.
                    seen.clear();
                    seen.shrink_to(MANY_KEYS);
                    for member in members.iter().filter(|_| members.len() > 1) {
                        if let Some(earlier) = seen.insert(&member.key, &member.span) {
                            has_repeats = true;
                            self.error(
                                CommonError::DuplicateKey((&member.key).into()),
                                &source.span(member.span.clone()),
                            )
                            .note("it also appears here", &source.span(earlier.clone()));
                        }
                    }
                    pending.extend(members.iter().rev().map(|member| &member.value));
                }
                _ => {}
            }
        }
        !has_repeats
    }

    /// Ends a phase of compiling.
    ///
    /// # Errors
    ///
    /// Fails, with everything found so far, if any of it is an error.
    pub fn check(&self) -> Result<(), SchemaError> {
        if self.errors.is_empty() {
            return Ok(());
        }
        Err(SchemaError {
            diagnostics: [&self.errors[..], &self.warnings].concat(),
            omitted: self.omitted,
        })
    }

    /// Ends compiling, and gives the warnings.
    ///
    /// # Errors
    ///
    /// Fails as [`check`](Self::check) does.
    pub fn finish(self) -> Result<Vec<Diagnostic>, SchemaError> {
        self.check().map(|()| self.warnings)
    }
}

impl Finding<'_> {
    /// Adds the advice that `help` gives, if any.
    pub fn help<H: Into<Option<String>>>(self, help: impl FnOnce() -> H) -> Self {
        self.change(|diagnostic| diagnostic.with_help(help()))
    }

    /// Declares that the message or the help names these settings.
    pub fn settings(self, settings: &[Setting]) -> Self {
        self.change(|diagnostic| diagnostic.with_settings(settings))
    }

    /// Points to a related place.
    pub fn note(self, text: &str, span: &Span) -> Self {
        self.change(|diagnostic| diagnostic.with_note(text, span))
    }

    fn change(mut self, change: impl FnOnce(Diagnostic) -> Diagnostic) -> Self {
        if let Some(list) = &mut self.0 {
            let changed = list.pop().map(change);
            list.extend(changed);
        }
        self
    }
}
