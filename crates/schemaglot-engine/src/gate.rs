//! A check that judges a whole document with validators of its own.

use std::fmt;

use schemaglot_ir::{Refinement, Rejection};

use crate::{Report, Value};

/// The check for a schema's [gate](crate::Schema::gate). Unlike another refinement it gives a whole report,
/// whose errors are then placed in the document by their pointers.
pub struct Gate(Box<dyn Fn(Value) -> Result<(), Report> + Send + Sync>);

impl Gate {
    /// One that passes what `judge` does.
    pub fn new(judge: impl Fn(Value) -> Result<(), Report> + Send + Sync + 'static) -> Self {
        Self(Box::new(judge))
    }

    pub(crate) fn judge(&self, document: Value) -> Result<(), Report> {
        self.0(document)
    }
}

impl Refinement for Gate {
    fn check(&self, value: &Value) -> Result<(), Rejection> {
        self.judge(value.clone()).map_err(|report| report.violations()[0].message().into())
    }

    fn may_rewrite(&self) -> bool {
        false
    }
}

impl fmt::Debug for Gate {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Gate").finish_non_exhaustive()
    }
}
