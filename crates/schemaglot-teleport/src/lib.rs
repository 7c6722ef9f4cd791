//! [Teleport](https://datatracker.ietf.org/doc/draft-boronine-teleport/) schemas: validate JSON,
//! decode it to native values and encode it back.
//!
//! [`compile`] gives a [`Schema`], and a [`Validator`] checks documents against it. [`Teleport`]
//! chooses an [`Edition`] and takes a [`Registry`] of your own types.
//!
//! ```
//! use schemaglot_teleport::Validator;
//!
//! let schema = schemaglot_teleport::compile(
//!     r#"{"Struct": {"required": {"task": "String"}, "optional": {"due": "DateTime"}}}"#,
//! )?;
//! let validator = Validator::new(&schema)?;
//! assert!(!validator.is_valid(br#"{"task": 1}"#));
//!
//! let todo = validator.decode(br#"{"task": "Rest", "due": "2015-04-05T14:30:00+02:00"}"#)?;
//! assert!(todo["due"].as_timestamp().is_some());
//! assert_eq!(validator.encode(&todo)?, r#"{"task":"Rest","due":"2015-04-05T14:30:00+02:00"}"#);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! No schema makes the compiler panic or overflow the stack, and it never opens a connection.
//!
//! # Who needs what
//!
//! Users need [`compile`], [`load`], [`Teleport`] and [`definition`]. [`Registry`] and [`Context`] are for those
//! who add types of their own, and [`ir`] is for them and for authors of dialects and tools.

#![forbid(unsafe_code)]

mod dialect;
mod edition;
mod error;
mod lower;
mod write;

pub use dialect::{Teleport, compile, definition, load};
pub use edition::Edition;
pub use error::TeleportError;
pub use lower::{Context, Registry};
#[doc(no_inline)]
pub use schemaglot_engine::essentials::*;
