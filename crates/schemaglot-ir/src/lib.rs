//! The one thing that Schemaglot's dialects share: a graph of types.
//!
//! A [`Dialect`] reads source text and lowers it with a [`Builder`] into a [`Schema`]. The engine,
//! the writers and the analyses all work on that, so a new dialect gets them without further work.
//! Problems are [`Diagnostic`]s, gathered in [`Findings`].
//!
//! ```
//! use schemaglot_ir::{Builder, Field, Record, Shape, Strings};
//!
//! // A linked list of strings.
//! let mut builder = Builder::new();
//! let link = builder.reserve();
//! let text = builder.add(Shape::String(Strings::Any));
//! builder.define(link, Record::new([Field::required("text", text), Field::optional("next", link)]));
//! let schema = builder.finish(link)?;
//! assert_eq!(schema.describe(schema.root()), "an object");
//! # Ok::<(), schemaglot_ir::SchemaError>(())
//! ```
//!
//! A tool asks a node through a view where one has the answer: [`Shape::as_array`],
//! [`Shape::as_object`], [`Schema::kinds`], [`Schema::takes_everything`], and [`Choice`] for what
//! tells alternatives apart.
//!
//! A `Schema` can only be had from the builder, which refuses dangling ids and cycles that
//! consume no input. Nothing here can overflow the stack, so chains of any length are safe.
//!
//! # Who needs what
//!
//! Users meet [`Schema`], [`Source`], [`Sources`], [`Conversion`], [`SchemaError`] and [`Diagnostic`]. The rest is
//! for authors. A dialect's reader needs [`Dialect`], [`Builder`], [`Shape`] and [`Findings`], and its writer the
//! views, [`Losses`] and [`Names`]. [`solver`] is plumbing that Schemaglot's own crates share.

mod builder;
mod conversion;
mod describe;
mod description;
mod diagnostic;
mod dialect;
mod doubts;
mod error;
mod findings;
mod id;
mod node;
mod operation;
mod provenance;
mod refinement;
mod remark;
#[cfg(feature = "render")]
mod render;
mod schema;
mod secrets;
mod shape;
mod source;
mod sources;
mod view;

pub mod solver;

pub use builder::Builder;
pub use conversion::{Conversion, Losses, Names};
pub use description::Description;
pub use diagnostic::{Diagnostic, Severity};
pub use dialect::{Dialect, Evidence};
pub use error::{CommonError, SchemaError};
pub use findings::{Finding, Findings};
pub use id::NodeId;
pub use node::{Aspect, Node};
pub use operation::{Declaration, Operation};
pub use provenance::{Bundle, Provenance};
pub use refinement::{Refinement, Rejection};
pub use schema::Schema;
pub use shape::{
    Automaton, Choices, Claim, Conditional, Contains, Dictionary, Field, Interval, KeyRule, Keys,
    Leftovers, List, Matcher, NumberForm, Numbers, Pattern, Record, Refined, Sequence, Shape,
    Strings, Tag, Tagged, Text, Union,
};
pub use source::{Parsed, Source, Span};
pub use sources::Sources;
pub use view::{ArrayView, Choice, ChoiceTag, Constant, Distinction, Nodes, ObjectView, TagValues};

pub use schemaglot_value as value;
pub use schemaglot_value::{Code, Coded, Limits, Setting, coded_errors};
