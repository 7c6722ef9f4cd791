//! Writes a [`Schema`] of any dialect as JSON Schema 2020-12, for editors, OpenAPI and code
//! generators. [`write()`] is all there is.
//!
//! ```
//! use schemaglot_ir::{Builder, List, Shape};
//!
//! let mut builder = Builder::new();
//! let flag = builder.add(Shape::Boolean);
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

#![forbid(unsafe_code)]

mod write;

#[doc(no_inline)]
pub use schemaglot_ir::{Conversion, Schema};

/// The JSON Schema for the root of `schema`. Where JSON Schema cannot say something, the output
/// accepts more, and the conversion has a warning.
pub fn write(schema: &Schema) -> Conversion {
    write::Writer::new(schema).document()
}
