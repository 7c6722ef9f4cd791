//! Checks many files against a schema, as the `schemaglot` command does.
//!
//! A [`Finder`] lists the files, and a [`Checker`] reads them on all cores. It passes on each
//! [`Event`] in the order of the files, or collects them in a [`Log`] for SARIF and `JUnit`. With a
//! [`Chooser`], each file is checked against its own schema.
//!
//! ```no_run
//! use schemaglot_check::schemaglot::{Loader, Validator};
//! use schemaglot_check::{Checker, Finder};
//!
//! let schema = schemaglot_check::load(&Loader::new(), "config.schema.json")?;
//! let files = Finder::new().without_files_of(&schema).find(["config"]);
//! let (summary, log) = Checker::new(Validator::new(&schema)?).check(&files);
//! print!("{}", log.to_sarif());
//! eprintln!("{summary}");
//! # Ok::<(), schemaglot::SchemaError>(())
//! ```
//!
//! A file that cannot be read is a finding like any other, and never stops the rest. JSON and JSON
//! Lines are read in constant memory.
//!
//! # Who needs what
//!
//! Users start from [`Finder`], [`Checker`], [`Chooser`], [`Library`], [`load`] and [`learn`]. [`files_of`],
//! [`directory_of_part`] and [`Input::open`] are plumbing for the command and the language server. Nothing here is for authors of dialects: one
//! that a `Loader` has been given is used like any other.

#![forbid(unsafe_code)]

mod auto;
mod checker;
mod error;
mod event;
mod finder;
mod infer;
mod input;
mod layout;
mod library;
mod log;
mod repository;
mod schema;
mod schema_finder;
mod summary;
mod walk;

pub use auto::{Chooser, Project, Reason};
pub use checker::Checker;
pub use error::CheckError;
pub use event::{Chosen, Event, Invalid};
pub use finder::{Files, Finder};
pub use infer::learn;
pub use input::Input;
pub use layout::Layout;
pub use library::Library;
pub use log::Log;
pub use schema::{directory_of_part, files_of, load};
#[doc(no_inline)]
pub use schemaglot;
pub use summary::{Skipped, Status, Summary};
