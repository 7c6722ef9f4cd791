//! Schemaglot in an editor.
//!
//! A [`Workspace`] holds the texts that are open. Each is a [`File`], which answers questions about byte
//! offsets and knows no protocol. [`serve`] speaks the Language Server Protocol on top of those.
//!
//! ```
//! use schemaglot_lsp::Workspace;
//!
//! let folder = tempfile::tempdir()?;
//! std::fs::write(folder.path().join("lamp.json"), r#"{"properties": {"isOn": {"type": "boolean"}}}"#)?;
//!
//! let text = "# yaml-language-server: $schema=lamp.json\nisOn: ";
//! let file = Workspace::default().open(&folder.path().join("lamp.yaml"), text.into());
//! assert_eq!(file.findings()[0].code(), "wrong-type");
//! assert_eq!(file.completions(text.len())[0].label, "true");
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! Documents are served from the IR, so a dialect of your own needs only to be in the [`Loader`](schemaglot::Loader).
//! Every question may be asked of half-typed text, and an offset outside the text gets no answer.

#![forbid(unsafe_code)]

// Half-typed text as a tree.
mod sketch;
mod syntax;

// What is open, and what is wrong with it.
mod file;
mod findings;
mod workspace;

// The answers.
mod answers;
mod document;
mod fixes;
mod schema;

mod protocol;

pub use answers::{Completion, CompletionKind, Edit, Fix, Hover};
pub use file::File;
pub use protocol::serve;
pub use workspace::Workspace;
