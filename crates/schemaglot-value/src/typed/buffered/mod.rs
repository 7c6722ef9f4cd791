//! Values that serde copies before it knows their type.
//!
//! Behind `flatten`, an inner tag or `untagged`, a value goes into a buffer, and the reader is
//! never told what it became. Yet Base64 must be text for a `String` and bytes for a `Vec<u8>`. So
//! [`settle`] reads the document again with other forms in the buffer, and sees which are taken.
//! A document with no native form in a buffer is read once.

mod digits;
mod guesses;
mod refusals;
mod trials;

pub(super) use digits::digits_of;
pub(crate) use guesses::Guesses;
pub use guesses::{Native, Site};
pub(super) use refusals::{count_refusal, count_wrong_form};
pub(crate) use trials::settle;
