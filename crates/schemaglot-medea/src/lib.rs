//! [Medea](https://github.com/juspay/medea) schemas: validate JSON, and learn which named schema
//! each part of a document matched.
//!
//! [`compile`] gives a [`Schema`], and a [`Validator`] checks documents against it. Each of the
//! specification's "unique error conditions" is a variant of [`MedeaError`].
//!
//! ```
//! use schemaglot_medea::Validator;
//!
//! let schema = schemaglot_medea::compile(
//!     "\
//! $schema $start
//!     $element-type size
//!
//! $schema size
//!     $string-values
//!         \"small\"
//!         \"large\"
//! ",
//! )?;
//! let validator = Validator::new(&schema)?;
//! assert!(!validator.is_valid(br#"["medium"]"#));
//! assert_eq!(validator.annotate(br#"["small"]"#)?[1].name(), "size");
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! No schema makes the compiler panic or overflow the stack, and its search for contradictions
//! has a fixed budget.
//!
//! # Who needs what
//!
//! All of this crate's own items are for users. Of what it re-exports, [`ir`] and [`value::tree`] are for
//! authors of dialects and tools.

#![forbid(unsafe_code)]

// The phases, in order.
mod syntax;

mod check;

mod lower;

mod overlap;

mod dialect;
mod error;
mod language;
mod write;

pub use dialect::{Medea, compile, load};
pub use error::MedeaError;
#[doc(no_inline)]
pub use schemaglot_engine::essentials::*;
