//! The rest of a [Telepact](https://github.com/Telepact/telepact) SDK, beside the server of
//! `schemaglot-telepact`. It speaks the protocol of 2026.
//!
//! A `Client` calls a service over any transport, a `MockServer` stands in for one in tests, and
//! `Binary` gives a server the binary encoding.
//!
//! ```
//! # #[cfg(all(feature = "client", feature = "mock"))] {
//! use schemaglot_telepact_sdk::telepact::{Value, compile};
//! use schemaglot_telepact_sdk::{Client, MockServer, block_on};
//!
//! let schema = compile(r#"[{"fn.count": {}, "->": [{"Ok_": {"total": "integer"}}]}]"#)?;
//! let client = Client::new(MockServer::builder(&schema).build()?);
//!
//! let stub: Value = r#"{"stub": {"fn.count": {}, "->": {"Ok_": {"total": 3}}}}"#.parse()?;
//! block_on(client.call("fn.createStub_", &stub))?;
//! let response = block_on(client.call("fn.count", &"{}".parse()?))?;
//! assert_eq!(response.result().to_string(), r#"{"Ok_":{"total":3}}"#);
//! # }
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! No message causes a panic or overflows the stack, and no length in one is trusted.
//!
//! # Who needs what
//!
//! Every item is for users, and none for authors of dialects. Implement `Transport` only to carry messages
//! in another way than by HTTP or within the process.
//!
//! # Features
//!
//! `client`, `binary` and `mock` are on by default. `http` adds `HttpTransport`, and `reqwest` adds `AsyncHttpTransport`.

#![forbid(unsafe_code)]

#[cfg(feature = "binary")]
mod binary;
#[cfg(feature = "client")]
mod client;
#[cfg(feature = "mock")]
mod mock;

#[cfg(feature = "binary")]
pub use binary::Binary;
#[cfg(feature = "reqwest")]
pub use client::AsyncHttpTransport;
#[cfg(feature = "http")]
pub use client::HttpTransport;
#[cfg(feature = "client")]
pub use client::{AnyTransport, Client, Transport, block_on};
#[cfg(feature = "mock")]
pub use mock::{MockBuilder, MockServer};
#[doc(no_inline)]
pub use schemaglot_telepact as telepact;
