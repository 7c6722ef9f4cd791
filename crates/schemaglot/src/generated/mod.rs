//! What the code from `schemaglot generate` calls. It is kept so that such code goes on
//! compiling. You meet only [`MaybeObject`] and its siblings, and [`UnknownVariant`].
//!
//! Serde's own `flatten`, `tag` and `untagged` copy a value in a form that rounds its numbers. These
//! do the same jobs and lose nothing.

mod choice;
mod constant;
mod document;
mod embedded;
mod object;
mod others;

use serde::de::{DeserializeOwned, Error};
use serde::{Deserialize, Deserializer};

pub use choice::{
    MaybeArray, MaybeNumber, MaybeObject, MaybeString, UnknownVariant, only_member, skip,
};
pub use constant::{Constant, Tag};
pub use document::{PART, Parts};
pub use embedded::Embedded;
pub use object::{Key, check_no_gap, check_other_key};
pub use others::KeepOthers;
/// The serde that the macros implement the traits of.
pub use serde;

use crate::Value;
use crate::value::Kind;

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

/// A value that has been read before it is known which variant of an enum it is.
#[derive(Debug)]
pub struct AnyVariant(Value);

impl<'de> Deserialize<'de> for AnyVariant {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Value::deserialize(deserializer).map(Self)
    }
}

impl AnyVariant {
    /// Its kind.
    pub fn kind(&self) -> Kind {
        self.0.kind()
    }

    /// Whether it is an object with this key.
    pub fn has(&self, key: &str) -> bool {
        self.0.get(key).is_some()
    }

    /// Removes the member `key` from an object, and gives its value if that is a string.
    pub fn take_tag(&mut self, key: &str) -> Option<String> {
        let Value::Object(members) = &mut self.0 else { return None };
        let tag = members.get(key)?.as_str()?.to_owned();
        members.remove(key);
        Some(tag)
    }

    /// Reads it as the content of a variant.
    ///
    /// # Errors
    ///
    /// Fails if it does not fit `T`.
    pub fn read<T: DeserializeOwned, E: Error>(self) -> Result<T, E> {
        self.0.to_serde().map_err(E::custom)
    }

    /// The error for when it is no variant of the enum called `name`.
    pub fn unexpected<E: Error>(self, name: &str) -> E {
        E::custom(format_args!("{} is no variant of {name}", self.kind()))
    }
}
