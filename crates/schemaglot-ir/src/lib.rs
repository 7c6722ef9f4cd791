//! The one thing that Schemaglot's dialects share: a graph of types.
//!
//! A [`Dialect`] reads source text and lowers it with a [`Builder`] into a [`Schema`]. The engine,
//! the writers and the analyses all work on that, so a new dialect gets them without further work.
//! Problems are [`Diagnostic`]s, gathered in [`Findings`].
//!
//! ```
//! use schemaglot_ir::{Builder, Field, Record, Text};
//!
//! // A linked list of strings.
//! let mut builder = Builder::new();
//! let link = builder.reserve();
//! let text = builder.add(Text::new());
//! builder.define(link, Record::new([Field::required("text", text), Field::optional("next", link)]));
//! let schema = builder.finish(link)?;
//! assert_eq!(schema.describe(schema.root()), "an object");
//! # Ok::<(), schemaglot_ir::SchemaError>(())
//! ```
//!
//! Each rule has one [`Shape`]. A fact that several tools need is one function, such as [`Schema::kinds`],
//! [`Schema::takes_everything`], and [`Choice`] for what tells alternatives apart. [`simplify`] rewrites
//! logic as plain shapes.
//!
//! A `Schema` can only be had from the builder, which refuses dangling ids and cycles that
//! consume no input. Nothing here can overflow the stack, so chains of any length are safe.
//!
//! # Who needs what
//!
//! Users meet [`Schema`], [`Source`], [`Sources`], [`Conversion`], [`SchemaError`] and [`Diagnostic`]. The rest is
//! for authors. A dialect's reader needs [`Dialect`], [`Builder`], [`Shape`] and [`Findings`], and its writer
//! [`write_basic`], [`Losses`] and [`Names`]. [`solver`] is plumbing that Schemaglot's own crates share.

mod basic;
mod budget;
mod builder;
mod choice;
mod conversion;
mod describe;
mod description;
mod diagnostic;
mod dialect;
mod doubts;
mod error;
mod exchange;
mod findings;
mod id;
mod language;
mod node;
mod operation;
mod provenance;
mod refinement;
mod remark;
#[cfg(feature = "render")]
mod render;
mod schema;
mod secrets;
mod severity;
mod shape;
mod simplify;
mod source;
mod sources;
mod whole;

pub mod solver;

pub use basic::write_basic;
pub use budget::Budget;
pub use builder::Builder;
pub use choice::{Choice, ChoiceTag, TagValues};
pub use conversion::{Conversion, Losses, Names};
pub use description::Description;
pub use diagnostic::Diagnostic;
pub use dialect::{Dialect, Evidence, PassedOver};
pub use error::{CommonError, SchemaError};
pub use exchange::{Exchange, Message, Part};
pub use findings::{Finding, Findings};
pub use id::NodeId;
pub use language::{Language, Mention, Spot, Words};
pub use node::{Aspect, Node};
pub use operation::{Declaration, Operation};
pub use provenance::{Bundle, Provenance};
pub use refinement::{Refinement, Rejection};
pub use schema::Schema;
pub use severity::{Severity, Threshold};
pub use shape::{
    Automaton, Claim, Conditional, Constants, Contains, Field, Interval, KeyRule, Leftovers, List,
    Matcher, NumberForm, Pattern, Record, Refined, Shape, StringSet, Tag, Tagged, Text, TextForm,
    Union,
};
pub use simplify::{simplify, simplify_within};
pub use source::{Parsed, Source, Span};
pub use sources::Sources;

pub use schemaglot_value as value;
pub use schemaglot_value::{Code, Coded, Limits, Setting, coded_errors};
