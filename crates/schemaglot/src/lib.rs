//! Validates JSON against Teleport, Telepact, Medea, JSON Schema and JSON Type Definition,
//! straight from its bytes.
//!
//! [`load`] reads a schema of any dialect, and a [`Validator`] checks documents against it. A
//! [`Loader`] has the settings, converts between dialects, and takes dialects of your own.
//! [`analysis`] compares schemas and makes sample documents.
//!
//! ```
//! # #[cfg(feature = "teleport")] {
//! use schemaglot::Validator;
//!
//! let schema = schemaglot::compile(r#"{"Array": "Integer"}"#)?;
//! let validator = Validator::new(&schema)?;
//! assert!(validator.is_valid(b"[1, 2, 3]"));
//!
//! let report = validator.validate(b"[1, true]").unwrap_err();
//! assert_eq!(report.violations()[0].pointer().to_string(), "/1");
//! # }
//! # Ok::<(), schemaglot::SchemaError>(())
//! ```
//!
//! No schema or document causes a panic or overflows the stack. [`Limits`] bounds the rest.
//!
//! # Who needs what
//!
//! Users need the items at the top of this crate, [`analysis`], `documents` and the module of their dialect.
//! Authors of dialects and tools also need [`Dialect`], [`ir`] and [`value::tree`]. [`generated`] is what
//! generated code calls, and [`simplify`] and [`write_basic`] serve writers and other tools.
//!
//! # Features
//!
//! `teleport`, `telepact`, `medea`, `json-schema`, `openapi`, `kubernetes` and `jtd` each add a dialect, and `yaml`,
//! `toml`, `jsonc` and `json5` each a notation for documents. `cel` runs the rules of Kubernetes' custom
//! resources. All those are on by default. `render` adds
//! `Diagnostic::render`, which shows an error with an excerpt and a caret. `telepact-sdk` adds
//! Telepact's client, binary encoding and mock, and `telepact-binary` only that encoding. `telepact-reqwest`
//! adds a transport for tokio, and `telepact-tower` makes a server a `tower` service.

#![forbid(unsafe_code)]

mod detect;
#[cfg(any(feature = "json5", feature = "jsonc", feature = "toml", feature = "yaml"))]
pub mod documents;
mod error;
mod from_serde;
pub mod generated;
pub mod ir;
mod loader;
pub mod value;

pub use error::LoadError;
pub use loader::{Loader, compile, compile_value, load};

pub use schemaglot_engine::ir::{Dialect, simplify, write_basic};
#[doc(no_inline)]
pub use schemaglot_engine::{
    Annotation, Base64, Diagnostic, Error, Limits, Line, Lines, Mismatch, Number, Report, Schema,
    SchemaError, SerdeError, Validator, Value, Violation,
};
pub use schemaglot_engine::{Group, Incremental, NumberClass, Tally, Tree};
pub use {schemaglot_analysis as analysis, schemaglot_json_schema as json_schema};

#[cfg(feature = "jtd")]
pub use schemaglot_jtd as jtd;
#[cfg(feature = "kubernetes")]
pub use schemaglot_kubernetes as kubernetes;
#[cfg(feature = "medea")]
pub use schemaglot_medea as medea;
#[cfg(feature = "telepact")]
pub use schemaglot_telepact as telepact;
#[cfg(feature = "telepact-binary")]
pub use schemaglot_telepact_sdk as telepact_sdk;
#[cfg(feature = "teleport")]
pub use schemaglot_teleport as teleport;
