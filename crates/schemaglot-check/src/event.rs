//! What a run tells its caller.

use std::fmt;
use std::sync::Arc;

use schemaglot::value::text::{Escaped, quote};
use schemaglot::value::{Setting, SyntaxError};
use schemaglot::{Diagnostic, Report, Tally, Validator, Violation};

use crate::{Input, Layout, Reason};

/// Something that a [`Checker`](crate::Checker) has come upon.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Event<'a> {
    /// The events that follow are about this input.
    Started(&'a Input),
    /// A document that the schema refuses, or that is not JSON.
    Invalid(Invalid<'a>),
    /// Any other error or warning. Malformed YAML, TOML or JSON5 comes as this, and counts as an
    /// invalid document too.
    Finding(Diagnostic),
    /// An input could not be read to its end.
    Failure(Diagnostic),
    /// A [`Chooser`](crate::Chooser) has found the input's schema. The input is started once that has loaded.
    Chosen(Chosen<'a>),
    /// A chooser has found no schema for a file of a folder, which is skipped. Such a file is not started.
    NoSchema(&'a Input),
    /// An error or a warning about a schema that a chooser has found. Each comes once a run.
    AboutSchema(Diagnostic),
    /// With [`Checker::with_tallies`](crate::Checker::with_tallies): the failures of one input.
    Tally(Tally),
}

/// Which schema an input gets. It displays as `a.json: app.schema.json, by a comment in the file`.
#[derive(Clone, Debug)]
pub struct Chosen<'a> {
    pub(crate) input: &'a Input,
    pub(crate) schema: String,
    pub(crate) reason: Reason,
    pub(crate) validator: Option<Validator>,
}

impl<'a> Chosen<'a> {
    /// The input.
    pub fn input(&self) -> &'a Input {
        self.input
    }

    /// The path or the address of the schema, with the entry in brackets if it has one.
    pub fn schema(&self) -> &str {
        &self.schema
    }

    /// What checks it, unless the schema cannot be loaded or the input is a schema itself.
    pub fn validator(&self) -> Option<&Validator> {
        self.validator.as_ref()
    }

    /// Why it gets that one.
    pub fn reason(&self) -> &Reason {
        &self.reason
    }
}

impl fmt::Display for Chosen<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}: {}, {}", Escaped(self.input.name()), Escaped(&self.schema), self.reason)
    }
}

impl Event<'_> {
    /// Its errors and warnings, ready to show.
    pub fn into_diagnostics(self) -> Vec<Diagnostic> {
        match self {
            Self::Started(_) | Self::Chosen(_) | Self::NoSchema(_) | Self::Tally(_) => Vec::new(),
            Self::Invalid(invalid) => invalid.diagnostics().collect(),
            Self::Finding(diagnostic)
            | Self::Failure(diagnostic)
            | Self::AboutSchema(diagnostic) => vec![diagnostic],
        }
    }

    /// About how many bytes it holds.
    pub(crate) fn weight(&self) -> usize {
        const FINDING_BYTES: usize = 400;
        match self {
            Self::Invalid(it) => it.report.violations().len() * FINDING_BYTES + it.json.len(),
            _ => FINDING_BYTES,
        }
    }
}

/// Adds to an error that a catalog's `entry` has only guessed the schema.
pub(crate) fn under_guess(error: Diagnostic, entry: Option<&str>) -> Diagnostic {
    let Some(entry) = entry else { return error };
    let own = error.help().map(|help| format!("{help}; ")).unwrap_or_default();
    let (entry, setting) = (quote(entry), Setting::Exclude);
    let help =
        format!("{own}the catalog's entry {entry} is a guess; if it is wrong, use {setting}");
    error.with_help(help).with_settings(&[setting])
}

/// An invalid document.
#[derive(Clone, Debug)]
pub struct Invalid<'a> {
    pub(crate) input: &'a Input,
    pub(crate) line: u64,
    pub(crate) report: Report,
    pub(crate) json: Vec<u8>,
    pub(crate) validator: Validator,
    /// The catalog's entry that has guessed its schema.
    pub(crate) guess: Option<Arc<str>>,
}

impl<'a> Invalid<'a> {
    /// The input that it is in.
    pub fn input(&self) -> &'a Input {
        self.input
    }

    /// Its line in JSON Lines, the line of its first error in another notation, and otherwise 1.
    pub fn line(&self) -> u64 {
        self.line
    }

    /// The validator that has refused it.
    pub fn validator(&self) -> &Validator {
        &self.validator
    }

    /// What is wrong with it.
    pub fn report(&self) -> &Report {
        &self.report
    }

    /// Its errors, ready to show.
    pub fn diagnostics(&self) -> impl Iterator<Item = Diagnostic> {
        let with_hint = |violation: &Violation| {
            let diagnostic = violation.to_diagnostic(self.input.name());
            let (help, setting) =
                match violation.syntax_error().filter(|_| self.input.layout() == Layout::Json) {
                    Some(error) if self.may_be_another_notation(error, violation) => {
                        ("it was read as JSON; for another notation, use", Setting::Notation)
                    }
                    Some(SyntaxError::Comment | SyntaxError::TrailingComma) => {
                        ("if the program that reads this file allows it, use", Setting::Jsonc)
                    }
                    _ => return diagnostic,
                };
            diagnostic.with_help(format!("{help} {setting}")).with_settings(&[setting])
        };
        self.report
            .violations()
            .iter()
            .map(move |it| under_guess(with_hint(it), self.guess.as_deref()))
    }

    /// Whether nothing has said that the input is JSON, and it goes wrong as YAML or TOML would: at its very start.
    fn may_be_another_notation(&self, error: &SyntaxError, violation: &Violation) -> bool {
        let starts_with_slash =
            violation.location().is_some_and(|it| it.excerpt()[it.highlight()].starts_with('/'));
        let is_foreign = matches!(
            error,
            SyntaxError::UnexpectedCharacter { .. }
                | SyntaxError::InvalidNumber
                | SyntaxError::TrailingContent
                | SyntaxError::Comment
        );
        let is_at_start = violation.pointer().is_root() || violation.pointer().to_string() == "/0";
        is_foreign
            && is_at_start
            && !starts_with_slash
            && !self.input.has_known_layout
            && !self.input.has_given_layout
    }

    /// Its text as JSON, if the checker [keeps texts](crate::Checker::with_texts). It is empty for a
    /// value in a stream, and for one that is too large to hold.
    pub fn json(&self) -> &[u8] {
        &self.json
    }
}
