//! Rust types from a schema of any dialect. A [`Generator`] does it all.
//!
//! ```no_run
//! // build.rs
//! # fn main() -> Result<(), schemaglot_codegen::SchemaError> {
//! schemaglot_codegen::Generator::new().build("order.schema.json", "order.rs")?;
//! # Ok(())
//! # }
//! ```
//!
//! The program then has `mod order { include!(concat!(env!("OUT_DIR"), "/order.rs")); }`, and
//! depends on `schemaglot`, and on `serde` with `derive`.
//!
//! A document that is read into the types comes back from them with the same value. A number
//! that does not fit its type is an error, and with [`Style::Exact`] every valid document fits. Text from a
//! schema never becomes code or a doctest, and the same schema always gives the same bytes.
//!
//! # Who needs what
//!
//! Every item is for users. The author of a dialect needs only [`Generator::with_runtime_loader`], which lets
//! the generated code find that dialect.
//!
//! # Features
//!
//! `teleport`, `telepact`, `medea`, `json-schema`, `openapi` and `jtd` each add a dialect, and `yaml`,
//! `toml`, `jsonc` and `json5` each a notation, as they do in `schemaglot`. All are on by default. A build
//! script that needs one dialect compiles far less without the others:
//!
//! ```toml
//! [build-dependencies]
//! schemaglot-codegen = { version = "0.2", default-features = false, features = ["medea"] }
//! ```

#![forbid(unsafe_code)]

mod embed;
mod emit;
mod error;
mod facts;
mod features;
mod finish;
mod generator;
mod json_schema;
mod model;
mod naming;
mod options;
mod phases;
mod plan;
#[cfg(feature = "json-schema")]
mod recompile;
mod recursion;
mod results;
mod roots;
mod service;
mod text;
mod trim;

pub use error::GenerateError;
pub use generator::Generator;
pub use options::Style;
pub use phases::Generated;
#[doc(no_inline)]
pub use schemaglot::{self, Loader, SchemaError};
