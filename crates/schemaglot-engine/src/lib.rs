//! Validates JSON against a [`Schema`] of any dialect, straight from its bytes.
//!
//! A [`Validator`] does the work, and a [`Report`] lists the [`Violation`]s that it finds. Most
//! programs reach them through a dialect crate or the `schemaglot` facade.
//!
//! ```
//! use schemaglot_engine::Validator;
//! use schemaglot_engine::ir::{Builder, List, Shape};
//!
//! let mut builder = Builder::new();
//! let flag = builder.add(Shape::BOOLEAN);
//! let flags = builder.add(List::new(flag));
//! let validator = Validator::new(&builder.finish(flags)?)?;
//!
//! assert!(validator.is_valid(b"[true, false]"));
//! let report = validator.validate(b"[true, 0]").unwrap_err();
//! assert_eq!(report.to_string(), "1:8: error[wrong-type]: expected a boolean, found a number at /1");
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! # Which items are for whom
//!
//! | If you | You need |
//! | --- | --- |
//! | Check documents | [`Validator`], and its [`Report`], [`Violation`], [`Mismatch`] and [`Error`]. [`Lines`] reads JSON Lines, [`Incremental`] takes a text in pieces, and [`Tally`] groups many failures |
//! | Check values that are not `serde_json`'s | [`Tree`] and [`NumberClass`] |
//! | Write a dialect or a tool | [`essentials`] to re-export, and [`ir`] to build, simplify or write a schema |
//!
//! # Hostile input
//!
//! No document makes a validator panic or overflow the stack. Time is linear in the document for
//! a schema whose alternatives differ in kind, and polynomial for any other. [`Limits`] bounds the
//! nesting, the bytes of a stream that are held at once, and the errors that are kept. What a
//! validator learns from its documents has a budget in step with the schema.

#![forbid(unsafe_code)]

mod advice;
mod annotation;
mod canonical;
mod depths;
mod diagnose;
mod gate;
mod hashes;
mod incremental;
mod input;
mod lines;
mod mismatch;
mod native;
mod outcome;
mod product;
mod program;
mod report;
mod sequence;
mod sink;
mod slices;
mod strategy;
mod tally;
mod trail;
mod tree;
mod turns;
mod validator;
mod violation;
mod walk;

pub use annotation::Annotation;
pub use gate::Gate;
pub use incremental::Incremental;
pub use lines::{Line, Lines};
pub use mismatch::Mismatch;
pub use report::{Error, Report};
pub use tally::{Group, Tally};
pub use tree::{NumberClass, Tree};
pub use turns::Turns;
pub use validator::Validator;
pub use violation::Violation;

pub use schemaglot_ir::{self as ir, Diagnostic, Limits, Schema, SchemaError};
pub use schemaglot_value::{self as value, Base64, Number, SerdeError, Value};

/// What compiling and validating need. A dialect crate re-exports all of it, so that its users
/// need no other dependency.
pub mod essentials {
    pub use crate::{
        Annotation, Error, Incremental, Line, Lines, Mismatch, Report, Validator, Violation,
    };
    pub use schemaglot_ir::{self as ir, Diagnostic, Dialect, Limits, Schema, SchemaError};
    pub use schemaglot_value::{self as value, Base64, Number, SerdeError, Value};
}
