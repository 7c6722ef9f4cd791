//! JSON as Schemaglot sees it: kinds, exact numbers, pointers, positions and native values.
//!
//! This is the bottom layer of Schemaglot. Programs that validate get these types from a dialect
//! crate or from the facade. The main ones are [`Value`], the native form of a document, and
//! [`tree::Json`], which keeps the spans that a dialect's parser needs.
//!
//! ```
//! use schemaglot_value::Value;
//!
//! let value: Value = r#"{"id": 123456789012345678901234567890}"#.parse()?;
//! assert_eq!(value["id"].to_string(), "123456789012345678901234567890");
//! # Ok::<(), schemaglot_value::ParseError>(())
//! ```
//!
//! No input makes this crate panic or overflow the stack, and no number passes through `f64`
//! unless the caller asks for one.
//!
//! # Who needs what
//!
//! Users meet [`Value`], [`Number`], [`Timestamp`], [`Base64`], [`Pointer`], [`Location`], [`Limits`] and the
//! errors. Authors of dialects also need [`tree`], [`text`], [`Kinds`], [`coded_errors!`] and [`with_stack`].
//! [`scan`], [`typed`] and [`bytes`] are plumbing: they are public because the engine is built on them.

// First, for its macros.
#[macro_use]
pub mod typed;

mod binary;
mod code;
mod credentials;
mod encoding;
mod kind;
mod limits;
mod location;
mod number;
mod pointer;
mod setting;
mod syntax;
mod timestamp;
mod value;

pub mod text;
pub mod tree;

pub mod bytes;
pub mod scan;

pub use binary::Base64;
/// The version of `chrono` whose types a [`Timestamp`] gives.
pub use chrono;
pub use code::{Code, Coded};
pub use encoding::Encoding;
pub use kind::{Kind, Kinds};
pub use limits::Limits;
pub use location::{LineIndex, Location};
pub use number::{Number, NumberError};
pub use pointer::{Pointer, Step};
pub use setting::Setting;
pub use syntax::{ParseError, SyntaxError};
pub use timestamp::Timestamp;
pub use typed::SerdeError;
pub use value::{Array, Custom, Object, Value};

pub use location::Cursor;

/// The stack that [`with_stack`] guarantees. It covers the levels that the engine goes down between
/// two calls.
const STACK_MARGIN: usize = 512 << 10;

/// Runs `work`, on a fresh stack segment if the current one is nearly full.
///
/// Call it once a level in any function that recurses over a schema or a document.
#[inline]
pub fn with_stack<R>(work: impl FnOnce() -> R) -> R {
    stacker::maybe_grow(STACK_MARGIN, 4 << 20, work)
}
