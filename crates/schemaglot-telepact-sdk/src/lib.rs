//! The rest of a Telepact SDK, beside the server of `schemaglot-telepact`.

#![forbid(unsafe_code)]

#[cfg(feature = "binary")]
mod binary;

#[cfg(feature = "binary")]
pub use binary::Binary;
#[doc(no_inline)]
pub use schemaglot_telepact as telepact;
