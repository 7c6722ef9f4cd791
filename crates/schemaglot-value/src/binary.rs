//! Binary data as a field of a caller's type.

use std::fmt;
use std::ops::{Deref, DerefMut};

use serde::de::{self, Deserialize, Deserializer, Unexpected, Visitor};
use serde::{Serialize, Serializer};

use crate::{Value, bytes};

/// Binary data that serde always sees as a Base64 string.
///
/// A `Vec<u8>` relies on the schema to say that it is Base64. This type does not, so it is right
/// behind `flatten`, an inner tag or `untagged`, and with other serializers too.
///
/// ```
/// # use schemaglot_value::Base64;
/// let data: Base64 = serde_json::from_str(r#""AAH/""#)?;
/// assert_eq!(*data, [0, 1, 255]);
/// assert_eq!(data.to_string(), "AAH/");
/// # Ok::<(), serde_json::Error>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Base64(pub Vec<u8>);

impl Deref for Base64 {
    type Target = Vec<u8>;
    fn deref(&self) -> &Vec<u8> {
        &self.0
    }
}

impl DerefMut for Base64 {
    fn deref_mut(&mut self) -> &mut Vec<u8> {
        &mut self.0
    }
}

impl AsRef<[u8]> for Base64 {
    fn as_ref(&self) -> &[u8] {
        &self.0
    }
}

impl From<Vec<u8>> for Base64 {
    fn from(data: Vec<u8>) -> Self {
        Self(data)
    }
}

impl From<&[u8]> for Base64 {
    fn from(data: &[u8]) -> Self {
        Self(data.into())
    }
}

impl From<Base64> for Vec<u8> {
    fn from(data: Base64) -> Self {
        data.0
    }
}

impl From<Base64> for Value {
    fn from(data: Base64) -> Self {
        Self::Bytes(data.0)
    }
}

/// The Base64 text.
impl fmt::Display for Base64 {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&bytes::encode(self))
    }
}

impl Serialize for Base64 {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(&bytes::encode(self))
    }
}

impl<'de> Deserialize<'de> for Base64 {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_str(Decoder)
    }
}

struct Decoder;

impl Visitor<'_> for Decoder {
    type Value = Base64;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a Base64 string")
    }

    fn visit_str<E: de::Error>(self, text: &str) -> Result<Base64, E> {
        let data = bytes::decode(text.as_bytes());
        data.map(Base64).ok_or_else(|| E::invalid_value(Unexpected::Str(text), &self))
    }
}
