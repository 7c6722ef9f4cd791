//! [Telepact](https://github.com/Telepact/telepact) schemas: check requests and responses, and
//! serve an API.
//!
//! [`compile`] and [`load`] give a [`Schema`] from JSON, YAML or a directory of either. An [`Api`]
//! checks messages against it, a [`Server`] answers them, and a [`Validator`] checks values of any one type.
//!
//! ```
//! use schemaglot_telepact::Api;
//!
//! let schema = schemaglot_telepact::compile(
//!     r#"[{"fn.greet": {"name": "string"}, "->": [{"Ok_": {"text": "string"}}]}]"#,
//! )?;
//! let api = Api::new(&schema)?;
//!
//! let request = api.check_request(br#"[{}, {"fn.greet": {"name": "Ada"}}]"#)?;
//! assert_eq!(request.function().name(), "fn.greet");
//! request.check_response(br#"[{}, {"Ok_": {"text": "Hello, Ada"}}]"#)?;
//!
//! let refusal = api.check_request(br#"[{}, {"fn.greet": {}}]"#).unwrap_err();
//! assert!(refusal.reply().get("ErrorInvalidRequestBody_").is_some());
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! No schema makes the compiler panic or overflow the stack. YAML aliases count towards the size
//! limit as if they were written out.
//!
//! # Who needs what
//!
//! Users start from [`compile`], [`load`], [`Api`] and [`Server`]. [`Connection`] and [`Encoding`] are for authors
//! of clients and encodings. [`Replier`] and [`cases_at`] are plumbing for the command and the mock, and [`ir`]
//! is for authors of dialects and tools.

#![forbid(unsafe_code)]

mod api;
mod check;
mod connection;
mod dialect;
mod edition;
mod error;
mod lower;
mod model;
mod read;
mod reply;
mod select;
mod server;
mod write;

pub use api::{Api, Function, Request};
pub use connection::{
    Arguments, CallError, Case, Connection, Response, SendsHeaders, StandardError, UnknownTag,
};
pub use dialect::{Telepact, compile, load};
pub use edition::Edition;
pub use error::TelepactError;
pub use model::Definition;
pub use reply::{Refusal, Replier, cases_at};
#[doc(no_inline)]
pub use schemaglot_engine::essentials::*;
pub use server::{
    Call, Denial, Encoding, Failure, FailureKind, HandlerError, Incoming, Next, Outcome, Outgoing,
    Server, ServerBuilder,
};
