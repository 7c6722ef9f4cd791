//! Rust types from a schema of any dialect. A [`Generator`] does it all.
//!
//! ```no_run
//! // build.rs
//! # fn main() -> Result<(), schemaglot_codegen::SchemaError> {
//! schemaglot_codegen::Generator::new().with_root_name("Order").build("order.schema.json", "order.rs")?;
//! # Ok(())
//! # }
//! ```
//!
//! The program then has `mod order { include!(concat!(env!("OUT_DIR"), "/order.rs")); }`, and
//! depends on `schemaglot`, and on `serde` with `derive`.
//!
//! Every valid document fits the types, and comes back from them with the same value. Text from a
//! schema never becomes code or a doctest, and the same schema always gives the same bytes.

#![forbid(unsafe_code)]

mod embed;
mod emit;
mod generator;
mod names;
mod plan;
mod text;

pub use generator::{GenerateError, Generator};
#[doc(no_inline)]
pub use schemaglot::{self, Loader, SchemaError};
