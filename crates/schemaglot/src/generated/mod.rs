//! What the code from `schemaglot generate` calls.
//! You meet only [`MaybeObject`] and its siblings, and [`UnknownVariant`].
//!
//! Serde's own `flatten`, `tag` and `untagged` copy a value in a form that rounds its numbers. These
//! do the same jobs and lose nothing.

mod choice;
mod constant;
mod document;
mod embedded;
mod object;

use serde::{Deserialize, Deserializer};

pub use choice::{
    MaybeArray, MaybeNumber, MaybeObject, MaybeString, UnknownVariant, only_member, skip,
};
pub use constant::{Constant, Tag};
pub use document::{PART, Parts};
pub use embedded::Embedded;
pub use object::{Key, check_no_gap, check_other_key};
// The macros need them.
#[doc(hidden)]
pub use schemaglot_engine::value::typed::{Ahead, Choose, choose};
/// The serde that the macros implement the traits of.
pub use serde;

/// Reads a field that is there as `Some`, even if it is null.
///
/// # Errors
///
/// Fails if `T` does.
pub fn present<'de, T: Deserialize<'de>, D: Deserializer<'de>>(
    field: D,
) -> Result<Option<T>, D::Error> {
    T::deserialize(field).map(Some)
}
