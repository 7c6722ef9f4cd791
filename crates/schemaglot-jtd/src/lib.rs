//! JSON Type Definition (RFC 8927).
//!
//! [`compile`] or [`load`] a schema, and give it to a [`Validator`]. [`Jtd`] is the [`Dialect`],
//! which also writes a schema of any other dialect as JSON Type Definition.
//!
//! ```
//! use schemaglot_jtd::Validator;
//!
//! let schema = schemaglot_jtd::compile(r#"{"elements": {"type": "uint8"}}"#)?;
//! let report = Validator::new(&schema)?.validate(b"[255, 256]").unwrap_err();
//! let violation = &report.violations()[0];
//! assert_eq!(violation.pointer().to_string(), "/1");
//! assert_eq!(violation.schema_pointer().unwrap().to_string(), "/elements/type");
//! # Ok::<(), schemaglot_jtd::SchemaError>(())
//! ```
//!
//! No schema or document causes a panic or overflows the stack. [`Limits`] bounds the rest.
//!
//! # Who needs what
//!
//! All of this crate's own items are for users. Of what it re-exports, [`ir`] and [`value::tree`] are for
//! authors of dialects and tools.

#![forbid(unsafe_code)]

mod dialect;
mod error;
mod language;
mod read;
mod types;
mod write;

pub use dialect::{Jtd, compile, load};
pub use error::JtdError;
#[doc(no_inline)]
pub use schemaglot_engine::essentials::*;
