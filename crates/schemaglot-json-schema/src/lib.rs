//! JSON Schema: drafts 4, 6, 7, 2019-09 and 2020-12.
//!
//! With the feature `read`, `compile` or `load` a schema and give it to a `Validator`. `JsonSchema`
//! has the settings. Nothing opens a network connection, and no schema or document causes a panic
//! or overflows the stack.
//!
//! ```
//! # #[cfg(feature = "read")] {
//! use schemaglot_json_schema::{Validator, compile};
//!
//! let validator = Validator::new(&compile(r#"{"items": {"multipleOf": 0.01}}"#)?)?;
//! assert!(validator.is_valid(b"[19.99]") && !validator.is_valid(b"[19.999]"));
//! # }
//! # Ok::<(), schemaglot_ir::SchemaError>(())
//! ```
//!
//! [`write()`] needs no feature, and writes a [`Schema`] of any dialect as 2020-12.
//!
//! ```
//! use schemaglot_ir::{Builder, List, Shape};
//!
//! let mut builder = Builder::new();
//! let flag = builder.add(Shape::BOOLEAN);
//! let flags = builder.add(List::new(flag));
//! let conversion = schemaglot_json_schema::write(&builder.finish(flags)?);
//!
//! assert!(conversion.text().contains(r#""type": "array""#));
//! assert!(conversion.warnings().is_empty());
//! # Ok::<(), schemaglot_ir::SchemaError>(())
//! ```
//!
//! The output grows in step with the schema: shared and recursive types are written once.
//!
//! JSON Schema judges a document after it has been parsed. What a parser drops, which is all but
//! one occurrence of a repeated key and the digits beyond its precision, no warning covers.
//!
//! # Who needs what
//!
//! Users need `compile`, `load`, `JsonSchema`, `Draft` and [`write()`]. `documents`, `trimmed_documents`,
//! `definitions` and `matcher` are plumbing for the generator and for Kubernetes, and `ir` is for authors of
//! dialects and tools.

#![forbid(unsafe_code)]

#[cfg(feature = "read")]
mod read;
mod write;

#[cfg(feature = "read")]
pub use read::{
    Draft, JsonSchema, JsonSchemaError, compile, definitions, documents, load, matcher,
    trimmed_documents,
};
#[cfg(feature = "read")]
#[doc(no_inline)]
pub use schemaglot_engine::essentials::*;

#[doc(no_inline)]
pub use schemaglot_ir::{Conversion, Schema};

/// The JSON Schema for the root of `schema`. Where JSON Schema cannot say something, the output
/// accepts more, and the conversion has a warning.
///
/// ```
/// use schemaglot_ir::{Builder, TextForm};
///
/// let mut builder = Builder::new();
/// let time = builder.add(TextForm::Timestamp);
/// let conversion = schemaglot_json_schema::write(&builder.finish(time)?);
/// assert!(conversion.text().contains(r#""format": "date-time""#));
///
/// // Other validators need not check a format.
/// assert_eq!(conversion.warnings().len(), 1);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn write(schema: &Schema) -> Conversion {
    write::Writer::new(schema).document()
}
