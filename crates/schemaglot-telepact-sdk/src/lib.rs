//! The rest of a Telepact SDK, beside the server of `schemaglot-telepact`.

#![forbid(unsafe_code)]

#[cfg(feature = "binary")]
mod binary;
#[cfg(feature = "client")]
mod client;

#[cfg(feature = "binary")]
pub use binary::Binary;
#[cfg(feature = "http")]
pub use client::HttpTransport;
#[cfg(feature = "client")]
pub use client::{Client, Transport, block_on};
#[doc(no_inline)]
pub use schemaglot_telepact as telepact;
