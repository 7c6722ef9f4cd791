//! A validator, with what else is needed to judge a document.

use std::borrow::Cow;
use std::collections::HashMap;
use std::io::{self, Read};
use std::ops::{ControlFlow, Range};

use schemaglot::analysis::Adviser;
use schemaglot::documents::Notation;
use schemaglot::value::Location;
use schemaglot::{
    Diagnostic, Error, Limits, Mismatch, Report, Schema, SchemaError, Validator, Value, Violation,
};

use crate::auto::own_word;

pub(crate) type Verdict = Result<(), Report>;

#[derive(Clone, Debug)]
pub(crate) struct Judge {
    pub(crate) validator: Validator,
    pub(crate) adviser: Adviser,
    /// Whether its schema may pass over a document, as that of some Kubernetes manifests does with others.
    pub(crate) skips_other_kinds: bool,
    /// Whether its dialect sees secrets in the text at hand.
    is_wary: bool,
}

impl Judge {
    pub(crate) fn new(validator: Validator) -> Self {
        let skips_other_kinds = validator.schema().gate().is_some();
        Self { adviser: Adviser::new(&validator), validator, skips_other_kinds, is_wary: false }
    }

    pub(crate) fn of(schema: &Schema, limits: &Limits) -> Result<Self, SchemaError> {
        Ok(Self::new(Validator::new(schema)?.with_limits(*limits)))
    }

    pub(crate) fn with_unknown_values(&self, offsets: &[u64]) -> Self {
        Self { validator: self.validator.clone().with_unknown_values(offsets), ..self.clone() }
    }

    /// Whether the schema tells editors that its documents may have comments.
    pub(crate) fn allows_comments(&self) -> bool {
        let schema = self.validator.schema();
        schema[schema.root()]
            .annotations()
            .any(|(name, value)| name == "allowComments" && *value == Value::Boolean(true))
    }

    /// The notation in which its dialect reads a text that has the name of this one.
    pub(crate) fn notation(&self, named: Notation) -> Notation {
        let is_1_1 = self.validator.schema().dialect().is_some_and(|it| it.reads_yaml_1_1());
        if is_1_1 && named == Notation::Yaml { Notation::Yaml11 } else { named }
    }

    pub(crate) fn has_secrets(&self) -> bool {
        self.is_wary || self.validator.schema().has_secrets()
    }

    pub(crate) fn for_text(&self, text: &[u8]) -> Cow<'_, Self> {
        match self.validator.schema().dialect().is_some_and(|it| it.sees_secrets_in(text)) {
            true => Cow::Owned(Self { is_wary: true, ..self.clone() }),
            false => Cow::Borrowed(self),
        }
    }

    /// Malformed text may be a part of a secret, and only the dialect can tell.
    pub(crate) fn would_leak(&self, report: &Report, json: &[u8]) -> bool {
        report.violations().iter().any(|it| it.syntax_error().is_some())
            && self.for_text(json).is_wary
    }

    pub(crate) fn validate_reader(&self, reader: impl Read) -> io::Result<Verdict> {
        match self.validator.validate_reader(reader) {
            Ok(()) => Ok(Ok(())),
            Err(Error::Invalid(report)) => Ok(Err(report)),
            Err(Error::Io(error)) => Err(error),
            Err(other) => Err(io::Error::other(other)),
        }
    }

    pub(crate) fn advise_reader(&self, reader: impl Read) -> io::Result<Vec<Diagnostic>> {
        let mut found = Vec::new();
        self.adviser.advise_each(reader, "", |advice| {
            found = advice;
            ControlFlow::Break(())
        })?;
        Ok(found)
    }

    /// The verdict on a document that names this schema in the `member` at these bytes, which is not held against it.
    pub(crate) fn without_member(
        &self,
        as_written: Verdict,
        text: impl Read,
        member: Range<u64>,
    ) -> io::Result<Verdict> {
        let Err(as_written) = as_written else { return Ok(Ok(())) };
        let Err(report) = self.validate_reader(own_word::without(text, member))? else {
            return Ok(Ok(()));
        };
        let needs_it = |violation: &Violation| {
            violation.pointer().is_root()
                && matches!(violation.mismatch(), Some(Mismatch::MissingField(key)) if &**key == "$schema")
        };
        if report.violations().iter().any(needs_it) {
            return Ok(Err(as_written));
        }
        // An excerpt should show the text as it is.
        let places = as_written.violations().iter().filter_map(Violation::location);
        let places: HashMap<u64, &Location> = places.map(|place| (place.offset(), place)).collect();
        Ok(Err(
            report.map_locations(|place| (*places.get(&place.offset()).unwrap_or(&place)).clone())
        ))
    }
}
