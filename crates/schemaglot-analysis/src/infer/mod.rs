//! A first schema from documents.
//!
//! `seen` keeps, for each place in the documents, a summary whose size does not grow with their
//! number. `draft` decides from those what each place is.

mod draft;
mod forms;
mod seen;

use std::fmt;

use schemaglot_engine::ir::{Builder, Shape};
use schemaglot_engine::value::scan::{Tokens, as_text};
use schemaglot_engine::{Limits, Report, Schema, Validator};

pub use forms::{Forms, Integers};
use seen::Seen;

/// Learns a schema from documents, one at a time. The schema accepts all of them.
///
/// ```
/// use schemaglot_analysis::Inferrer;
/// use schemaglot_engine::Validator;
///
/// let mut inferrer = Inferrer::new();
/// inferrer.add(br#"{"id": 1, "note": "a"}"#)?;
/// inferrer.add(br#"{"id": 2}"#)?;
/// let validator = Validator::new(&inferrer.schema())?;
/// assert!(validator.is_valid(br#"{"id": 3}"#) && !validator.is_valid(br#"{"id": "3"}"#));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone)]
pub struct Inferrer {
    syntax: Validator,
    root: Seen,
    /// How many more fields it has space for. Objects that need more become maps.
    fields_left: usize,
    documents: u64,
}

/// A field takes up to two kilobytes. Objects of different shapes each count their own.
const MAX_FIELDS: usize = 60_000;

impl Default for Inferrer {
    fn default() -> Self {
        let mut builder = Builder::new();
        let any = builder.add(Shape::ANY);
        let syntax = Validator::unsimplified(&builder.finish(any).expect("it has no cycle"));
        Self { syntax, root: Seen::default(), fields_left: MAX_FIELDS, documents: 0 }
    }
}

impl Inferrer {
    /// One that has seen no document.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets the limits for the documents.
    #[must_use]
    pub fn with_limits(self, limits: Limits) -> Self {
        Self { syntax: self.syntax.with_limits(limits), ..self }
    }

    /// The validator for the documents that it can take: all well-formed ones within its limits.
    pub fn validator(&self) -> &Validator {
        &self.syntax
    }

    /// Learns from one document.
    ///
    /// # Errors
    ///
    /// Says why it is not JSON. Nothing is learnt from it then.
    pub fn add(&mut self, json: &[u8]) -> Result<(), Report> {
        self.syntax.validate(json)?;
        let mut tokens = Tokens::new(as_text(json).expect("a valid document is UTF-8"));
        self.root.add(&mut tokens, 0, &mut self.fields_left);
        if self.fields_left < MAX_FIELDS / 3 {
            self.root.shrink_to(MAX_FIELDS / 3);
            self.fields_left = MAX_FIELDS - self.root.field_count();
        }
        self.documents += 1;
        Ok(())
    }

    /// How many documents it has learnt from.
    pub fn documents(&self) -> u64 {
        self.documents
    }

    /// The schema of the documents so far. With none, it accepts everything.
    pub fn schema(&self) -> Schema {
        self.schema_with(&Forms::new())
    }

    /// As [`schema`](Self::schema), with only these forms.
    pub fn schema_with(&self, forms: &Forms) -> Schema {
        draft::schema(self.root.clone(), forms)
    }
}

impl fmt::Debug for Inferrer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Inferrer").field("documents", &self.documents).finish_non_exhaustive()
    }
}
