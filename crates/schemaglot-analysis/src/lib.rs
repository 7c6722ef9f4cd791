//! Compares schemas and generates sample documents, for every dialect.
//!
//! [`compare`] tells whether a change to a schema is safe, and a [`Comparer`] has the settings. A
//! [`Sampler`] makes documents that are valid, or nearly so. [`lint`] and an [`Adviser`] point out what is
//! valid and still probably a mistake. An [`Inferrer`] makes a schema from documents.
//!
//! ```
//! use schemaglot_analysis::{Sampler, Verdict, compare};
//! use schemaglot_engine::ir::{Builder, Shape};
//!
//! let mut builder = Builder::new();
//! let (flag, null) = (builder.add(Shape::BOOLEAN), builder.add(Shape::NULL));
//! let either = builder.add(Shape::AnyOf(vec![flag, null]));
//! let old = builder.finish(either)?;
//! let new = old.with_root(flag);
//!
//! let comparison = compare(&old, &new);
//! assert_eq!(comparison.verdict(), Verdict::Incompatible);
//! assert_eq!(comparison.changes()[0].witness(), Some("null"));
//!
//! assert!(["true", "false"].contains(&Sampler::new(&new)?.next_valid()?.as_str()));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! The engine confirms every counterexample and every sample. No schema makes either tool
//! overflow the stack. Each has a budget of work, past which it answers "undecided" or an error.
//!
//! # Who needs what
//!
//! Every item is for users. A dialect needs nothing from here, except that [`Forms`] and [`Integers`] keep an
//! inferred schema to what the dialect can say.

#![forbid(unsafe_code)]

mod advice;
mod boundaries;
mod comparer;
mod comparison;
mod infer;
mod languages;
mod sameness;
mod sample;
mod search;

pub use advice::{Advice, Adviser, lint};
pub use comparer::{Comparer, Mode, compare};
pub use comparison::{Change, ChangeKind, Comparison, Side, Verdict};
pub use infer::{Forms, Inferrer, Integers};
pub use sample::{SampleError, Sampler};

/// No sample or counterexample needs more values than this.
const MAX_VALUES: u64 = 1 << 20;
/// The steps of a budget that a comparison or a sample may take.
const DEFAULT_MAX_WORK: u64 = 2_000_000;
