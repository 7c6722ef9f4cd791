//! Checks many files against a schema, as the `schemaglot` command does.

#![forbid(unsafe_code)]

mod error;
mod finder;
mod input;
mod layout;
mod schema;
mod walk;

pub use error::CheckError;
pub use finder::{Files, Finder};
pub use input::Input;
pub use layout::Layout;
pub use schema::{compile, files_of, find_schemas, load, to_utf8};
#[doc(no_inline)]
pub use schemaglot;
