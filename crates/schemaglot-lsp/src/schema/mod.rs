//! Help in a schema. What differs among dialects comes from their [`Language`].

mod links;
mod names;
mod words;

use schemaglot::ir::Language;

pub(crate) use links::follow;
pub(crate) use names::{definitions, mentions, references, rename};
pub(crate) use words::completions;

use crate::File;

pub(crate) fn language(file: &File) -> Option<&dyn Language> {
    file.workspace().loader().dialect_by_name(file.path())?.language()
}
