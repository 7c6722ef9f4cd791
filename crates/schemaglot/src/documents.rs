//! Validating YAML, TOML, JSONC and JSON5, with errors that point into their own text.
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
    Document, Documents, Notation, NotationError, Problem, ProblemKind, schema,
};

#[cfg(feature = "yaml")]
pub use schemaglot_documents::yaml;

use serde::de::DeserializeOwned;

use crate::value::Kind;
use crate::{Error, Mismatch, Report, Validator};

/// Checks a document as the JSON that it stands for. A value under an unknown tag of YAML fits any rule.
///
/// # Errors
///
/// Lists what is wrong with it, at places in its own text.
pub fn validate(validator: &Validator, document: &Document<'_>) -> Result<(), Report> {
    match document.masked() {
        Some((masked, offsets)) => {
            validate_as_it_is(&validator.clone().with_unknown_values(&offsets), &masked)
        }
        None => validate_as_it_is(validator, document),
    }
}

fn validate_as_it_is(validator: &Validator, document: &Document<'_>) -> Result<(), Report> {
    validator.validate(document.json()).map_err(|report| locate(report, document))
}

/// The errors in a document's JSON, at their places in its own text.
pub fn locate(report: Report, document: &Document<'_>) -> Report {
    report.map_locations(|it| document.locate(it)).with_help(|violation| {
        let place = violation.location()?;
        let word = place.excerpt().get(place.highlight())?;
        let is_misread = match violation.mismatch()? {
            Mismatch::UnknownField(key) => matches!(&**key, "true" | "false"),
            Mismatch::WrongType { found, .. } => *found == Kind::Boolean,
            Mismatch::UnlistedValue { .. } | Mismatch::WrongBoolean(_) => true,
            _ => false,
        };
        let is_short_boolean =
            ["y", "n", "yes", "no", "on", "off"].iter().any(|it| word.eq_ignore_ascii_case(it));
        (is_misread && is_short_boolean).then(|| {
            format!(
                "YAML 1.1 reads `{word}` as a boolean; if it is meant as text, put it in quotes"
            )
        })
    })
}

/// Checks a document, and reads it into a type of your own as [`Validator::deserialize`] does.
///
/// ```
/// # #[cfg(all(feature = "yaml", feature = "teleport"))] {
/// use schemaglot::documents::{self, Notation};
///
/// let validator = schemaglot::Validator::new(&schemaglot::compile(r#"{"Array": "Integer"}"#)?)?;
/// for document in Notation::Yaml.read(b"- 3\n- 300\n", validator.limits()) {
///     let document = document?;
///     assert_eq!(documents::deserialize::<Vec<u16>>(&validator, &document)?, [3, 300]);
///     let error = documents::deserialize::<Vec<u8>>(&validator, &document).unwrap_err();
///     assert!(error.to_string().contains("2:3"));
/// }
/// # }
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
///
/// Fails if it is invalid or does not fit the type, at places in its own text.
pub fn deserialize<T: DeserializeOwned>(
    validator: &Validator,
    document: &Document<'_>,
) -> Result<T, Error> {
    validator.deserialize(document.json()).map_err(|error| match error {
        Error::Invalid(report) => locate(report, document).into(),
        Error::Serde(error) => error.map_location(|it| document.locate(it)).into(),
        other => other,
    })
}
