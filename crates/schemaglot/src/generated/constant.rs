//! The values that a schema fixes, which generated types write and check but do not store.

use std::fmt;

use serde::de::{DeserializeSeed, Error, Unexpected, Visitor};
use serde::ser::SerializeMap;
use serde::{Deserializer, Serialize, Serializer};

use crate::Value;
use crate::value::Kind;
use schemaglot_engine::value::scan::{Digits, Tokens};
use schemaglot_engine::value::typed::Ahead;

/// A scalar that a schema names, such as a tag.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Constant {
    /// `null`.
    Null,
    /// `true` or `false`.
    Boolean(bool),
    /// A whole number, however a document writes it.
    Integer(i64),
    /// A string.
    String(&'static str),
}

impl Constant {
    /// Whether `json` is this value.
    fn is(self, json: &str) -> bool {
        match self {
            Self::Null => json == "null",
            Self::Boolean(truth) => json == if truth { "true" } else { "false" },
            Self::Integer(integer) => {
                let is_number =
                    json.starts_with(|first: char| first == '-' || first.is_ascii_digit());
                is_number && Digits(json.as_bytes()).to_i128() == Some(integer.into())
            }
            Self::String(text) => {
                json.starts_with('"')
                    && Tokens::new(json).string().content(&mut String::new()) == text
            }
        }
    }

    /// Whether the value ahead is this one.
    pub fn matches(self, ahead: &Ahead<'_>) -> bool {
        let is_scalar = !matches!(ahead.kind(), Kind::Array | Kind::Object);
        is_scalar && self.is(ahead.json())
    }
}

macro_rules! from_scalars {
    ($($type:ty => $variant:ident),*) => {$(
        impl From<$type> for Constant {
            fn from(value: $type) -> Self {
                Self::$variant(value.into())
            }
        }
    )*};
}
from_scalars!(bool => Boolean, i32 => Integer, i64 => Integer, &'static str => String);

impl From<()> for Constant {
    fn from((): ()) -> Self {
        Self::Null
    }
}

impl Serialize for Constant {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match *self {
            Self::Null => serializer.serialize_unit(),
            Self::Boolean(truth) => serializer.serialize_bool(truth),
            Self::Integer(integer) => serializer.serialize_i64(integer),
            Self::String(text) => serializer.serialize_str(text),
        }
    }
}

/// Reads this value, and refuses any other.
impl<'de> DeserializeSeed<'de> for Constant {
    type Value = ();

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<(), D::Error> {
        match self {
            Self::Null => deserializer.deserialize_unit(self),
            Self::Boolean(_) => deserializer.deserialize_bool(self),
            Self::Integer(_) => deserializer.deserialize_i64(self),
            Self::String(_) => deserializer.deserialize_str(self),
        }
    }
}

impl Constant {
    fn require<E: Error>(self, is_same: bool, found: Unexpected<'_>) -> Result<(), E> {
        if is_same { Ok(()) } else { Err(E::invalid_value(found, &self)) }
    }
}

impl Visitor<'_> for Constant {
    type Value = ();

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let value = match *self {
            Self::Null => Value::Null,
            Self::Boolean(truth) => truth.into(),
            Self::Integer(integer) => integer.into(),
            Self::String(text) => text.into(),
        };
        write!(f, "{value}")
    }

    fn visit_unit<E: Error>(self) -> Result<(), E> {
        self.require(self == Self::Null, Unexpected::Unit)
    }

    fn visit_bool<E: Error>(self, found: bool) -> Result<(), E> {
        self.require(self == Self::Boolean(found), Unexpected::Bool(found))
    }

    fn visit_i64<E: Error>(self, found: i64) -> Result<(), E> {
        self.require(self == Self::Integer(found), Unexpected::Signed(found))
    }

    fn visit_u64<E: Error>(self, found: u64) -> Result<(), E> {
        let is_same = i64::try_from(found).is_ok_and(|it| self == Self::Integer(it));
        self.require(is_same, Unexpected::Unsigned(found))
    }

    fn visit_str<E: Error>(self, found: &str) -> Result<(), E> {
        self.require(matches!(self, Self::String(text) if text == found), Unexpected::Str(found))
    }
}

/// A key with a fixed value. It is written as an object with that one member.
#[derive(Clone, Copy, Debug)]
pub struct Tag(&'static str, Constant);

impl Tag {
    /// The member `key` with this value.
    pub fn new(key: &'static str, value: impl Into<Constant>) -> Self {
        Self(key, value.into())
    }

    /// Whether the value ahead is an object with this member.
    pub fn matches(self, ahead: &Ahead<'_>) -> bool {
        ahead.member(self.0).is_some_and(|json| self.1.is(json))
    }
}

impl Serialize for Tag {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut members = serializer.serialize_map(Some(1))?;
        members.serialize_entry(self.0, &self.1)?;
        members.end()
    }
}
