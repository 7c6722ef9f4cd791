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
mod origin;
mod pattern;
mod resources;
mod settings;
mod shelf;
mod standard;
mod trim;
mod unresolved;

pub use dialect::{compile, load};
pub use draft::Draft;
pub use error::JsonSchemaError;
pub use origin::{definitions, documents};
pub use pattern::matcher;
pub use settings::JsonSchema;
pub use trim::trimmed_documents;
