//! Validating YAML, TOML and JSONC, with errors that point into their own text.
//!
//! ```
//! # #[cfg(all(feature = "yaml", feature = "teleport"))] {
//! use schemaglot::documents::{self, Notation};
//!
//! let validator = schemaglot::Validator::new(&schemaglot::compile(r#"{"Map": "Integer"}"#)?)?;
//! for document in Notation::Yaml.read(b"width: 3\nheight: tall\n", validator.limits()) {
//!     let report = documents::validate(&validator, &document?).unwrap_err();
//!     assert_eq!(report.violations()[0].location().unwrap().to_string(), "2:9");
//! }
//! # }
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

pub use schemaglot_documents::{
    Document, Documents, Notation, NotationError, Problem, ProblemKind,
};

use crate::{Diagnostic, Report, Validator};

/// Checks a document as the JSON that it stands for. To fill a type of your own, pass
/// [`Document::json`] to [`Validator::deserialize`].
///
/// # Errors
///
/// Lists what is wrong with it, at places in its own text.
pub fn validate(validator: &Validator, document: &Document<'_>) -> Result<(), Report> {
    validator
        .validate(document.json())
        .map_err(|report| report.map_locations(|it| document.locate(it)))
}

/// A problem ready to show as an error, for a text called `file`.
pub fn to_diagnostic(problem: &Problem, file: &str) -> Diagnostic {
    Diagnostic::error(problem.kind().clone()).in_file(file, problem.location().clone())
}
