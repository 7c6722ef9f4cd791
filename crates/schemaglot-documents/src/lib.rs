//! YAML, TOML, JSONC and JSON5 as the JSON that they stand for.
//!
//! A [`Notation`] reads a text into [`Document`]s. Each has its JSON, and maps a place in that back
//! to the text, so that an error can show the user's own line.
//!
//! ```
//! # #[cfg(feature = "yaml")] {
//! use schemaglot_documents::{Limits, Notation};
//!
//! for document in Notation::Yaml.read(b"ports: [0x50, 443]", &Limits::new()) {
//!     assert_eq!(document?.json(), br#"{"ports":[80,443]}"#);
//! }
//! # }
//! # Ok::<(), schemaglot_documents::Problem>(())
//! ```
//!
//! No text causes a panic or overflows the stack. YAML's aliases are measured before they are
//! written out, so a text that would grow past the [`Limits`] is refused at once.
//!
//! # Who needs what
//!
//! Users need [`Notation`], [`Document`] and [`Problem`]. The module [`schema`] is for authors of dialects whose
//! schemas are JSON or YAML, and `yaml` for Schemaglot's own crates.
//!
//! # Features
//!
//! `yaml`, `toml`, `jsonc` and `json5` each add a notation, and are on by default.

#![forbid(unsafe_code)]
#![cfg_attr(
    not(all(feature = "json5", feature = "jsonc", feature = "toml", feature = "yaml")),
    allow(unused, reason = "each notation uses only some of what they share")
)]

mod document;
mod error;
mod graph;
#[cfg(feature = "json5")]
mod json5;
#[cfg(feature = "jsonc")]
mod jsonc;
mod notation;
mod number;
pub mod schema;
mod text;
#[cfg(feature = "toml")]
mod toml;
mod writer;
#[cfg(feature = "yaml")]
pub mod yaml;

pub use document::Document;
pub use error::{NotationError, Problem, ProblemKind};
pub use notation::{Documents, Notation};
#[doc(no_inline)]
pub use schemaglot_value::Limits;
