//! The reader: documents, then references, then lowering to the IR.

mod dialect;
mod draft;
mod error;
mod fetch;
mod formats;
mod keywords;
mod lower;
mod meta;
mod openapi;
mod pattern;
mod resources;
mod trim;
mod unresolved;

pub use dialect::{JsonSchema, compile, definitions, documents, is_other_kind, load};
pub use draft::Draft;
pub use error::JsonSchemaError;
pub use trim::trimmed_documents;
