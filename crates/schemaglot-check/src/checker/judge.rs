//! A validator, with what else is needed to judge a document.

use std::ops::Range;

use schemaglot::analysis::Adviser;
use schemaglot::value::tree::Json;
use schemaglot::value::{LineIndex, Location};
use schemaglot::{Limits, Mismatch, Report, Schema, SchemaError, Validator, Value, json_schema};

use crate::auto::own_word;

#[derive(Clone, Debug)]
pub(crate) struct Judge {
    pub(crate) validator: Validator,
    pub(crate) adviser: Adviser,
    /// Whether its schema is that of some Kubernetes manifests, so that others are skipped.
    pub(crate) skips_other_kinds: bool,
}

impl Judge {
    pub(crate) fn new(validator: Validator) -> Self {
        let skips_other_kinds = json_schema::is_other_kind(validator.schema(), None);
        Self { adviser: Adviser::new(&validator), validator, skips_other_kinds }
    }

    pub(crate) fn of(schema: &Schema, limits: &Limits) -> Result<Self, SchemaError> {
        Ok(Self::new(Validator::new(schema)?.with_limits(*limits)))
    }

    /// Whether the schema tells editors that its documents may have comments.
    pub(crate) fn allows_comments(&self) -> bool {
        let schema = self.validator.schema();
        schema[schema.root()]
            .annotations()
            .any(|(name, value)| name == "allowComments" && *value == Value::Boolean(true))
    }

    /// Whether a document is a Kubernetes manifest that the schema does not speak of.
    pub(crate) fn is_other_kind(&self, json: &[u8]) -> bool {
        let is_other = || {
            let manifest = Json::parse(json, self.validator.limits()).ok()?;
            let header = (manifest.get("apiVersion")?.as_str()?, manifest.get("kind")?.as_str()?);
            Some(json_schema::is_other_kind(self.validator.schema(), Some(header)))
        };
        self.skips_other_kinds && is_other() == Some(true)
    }

    /// Validates a document that names this schema in the `member` at these bytes, which is not held against it.
    pub(crate) fn validate_without(&self, json: &[u8], member: Range<usize>) -> Result<(), Report> {
        let Err(as_written) = self.validator.validate(json) else { return Ok(()) };
        // Blanking the member must not mend a missing comma beside it.
        if Json::parse(json, self.validator.limits()).is_err() {
            return Err(as_written);
        }
        let Err(report) = self.validator.validate(&own_word::without(json, member)) else {
            return Ok(());
        };
        let needs_it = |violation: &schemaglot::Violation| {
            violation.pointer().is_root()
                && matches!(violation.mismatch(), Some(Mismatch::MissingField(key)) if &**key == "$schema")
        };
        if report.violations().iter().any(needs_it) {
            return Err(as_written);
        }
        // An excerpt must show the text as it is.
        let lines = LineIndex::new(json);
        Err(report.map_locations(|place: &Location| {
            let start = (place.offset() as usize).min(json.len());
            lines.locate(json, start..(start + place.highlight().len()).min(json.len()))
        }))
    }
}
