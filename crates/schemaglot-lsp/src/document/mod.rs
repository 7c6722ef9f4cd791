//! Help in a document. All of it comes from the IR.

mod completion;
mod guide;
mod hover;

pub(crate) use completion::completions;
pub(crate) use guide::Guide;
pub(crate) use hover::{hover, rules};
