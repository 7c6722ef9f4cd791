//! The reader: documents, then references, then lowering to the IR.

mod dialect;
mod draft;
mod error;
mod fetch;
mod formats;
mod keywords;
mod lower;
mod meta;
mod pattern;
mod resources;
mod unresolved;

pub use dialect::{JsonSchema, compile, documents, load};
pub use draft::Draft;
pub use error::JsonSchemaError;
