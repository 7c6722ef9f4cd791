//! This crate's own types as fields of a caller's.

use std::fmt;

use serde::de::{
    self, Deserialize, Deserializer, EnumAccess, MapAccess, SeqAccess, Unexpected, VariantAccess,
    Visitor,
};
use serde::ser::{self, Serialize, SerializeMap, Serializer};

use super::buffered::digits_of;
use super::private::is;
use super::{Private, SerdeError};
use crate::{Array, Location, Number, Object, Pointer, Timestamp, Value, with_stack};

/// Schemaglot's own calls write every digit. Serde has no exact numbers, so any other serializer
/// gets an integer of up to 128 bits, or else the nearest `f64`.
impl Serialize for Number {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        if is::<S::Error, SerdeError>() {
            return serializer.serialize_newtype_struct(Private::DIGITS, self.as_str());
        }
        let text = self.as_str();
        if let Ok(value) = text.parse() {
            serializer.serialize_i64(value)
        } else if let Ok(value) = text.parse() {
            serializer.serialize_u64(value)
        } else if let Ok(value) = text.parse() {
            serializer.serialize_i128(value)
        } else if let Ok(value) = text.parse() {
            serializer.serialize_u128(value)
        } else {
            let too_large = || ser::Error::custom("a number is too large for an f64");
            serializer.serialize_f64(self.to_f64().ok_or_else(too_large)?)
        }
    }
}

/// Schemaglot's own calls give every digit. From any other deserializer it takes what it is given.
impl<'de> Deserialize<'de> for Number {
    #[inline]
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        if is::<D::Error, SerdeError>() {
            deserializer.deserialize_newtype_struct(Private::TOKEN, Numbers)
        } else {
            only_number(Value::deserialize(deserializer)?)
        }
    }
}

fn only_number<E: de::Error>(value: Value) -> Result<Number, E> {
    match value {
        Value::Number(number) => Ok(number),
        other => Err(E::invalid_type(Unexpected::Other(&other.kind().to_string()), &"a number")),
    }
}

/// Takes a token straight from the reader, and anything else by way of a [`Value`].
struct Numbers;

macro_rules! by_way_of_value {
    ($($method:ident($type:ty))*) => {$(
        fn $method<E: de::Error>(self, value: $type) -> Result<Number, E> {
            only_number(Values.$method(value)?)
        }
    )*};
}

impl<'de> Visitor<'de> for Numbers {
    type Value = Number;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a number")
    }

    #[inline]
    fn visit_borrowed_bytes<E>(self, token: &'de [u8]) -> Result<Number, E> {
        Ok(Number::from_token(token))
    }

    fn visit_newtype_struct<D: Deserializer<'de>>(self, inner: D) -> Result<Number, D::Error> {
        only_number(Value::deserialize(inner)?)
    }

    by_way_of_value! { visit_i64(i64) visit_u64(u64) visit_i128(i128) visit_u128(u128) visit_f64(f64) }
}

/// The JSON form, with numbers as [`Number`] writes them.
impl Serialize for Value {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self.plain() {
            Self::Null => serializer.serialize_unit(),
            Self::Boolean(value) => serializer.serialize_bool(*value),
            Self::Number(number) => number.serialize(serializer),
            Self::Array(elements) => with_stack(|| serializer.collect_seq(elements)),
            Self::Object(members) => with_stack(|| {
                serializer.collect_map(members.iter().map(|(key, value)| (key, value)))
            }),
            string => serializer.serialize_str(&string.text().unwrap_or_default()),
        }
    }
}

/// The JSON form, with keys in their order and numbers as [`Number`] reads them.
impl<'de> Deserialize<'de> for Value {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        if is::<D::Error, SerdeError>() {
            deserializer.deserialize_newtype_struct(Private::DIGITS, Values)
        } else {
            deserializer.deserialize_any(Values)
        }
    }
}

struct Values;

macro_rules! plain {
    ($($method:ident($type:ty))*) => {$(
        fn $method<E>(self, value: $type) -> Result<Value, E> {
            Ok(value.into())
        }
    )*};
}

fn parse_number<E: de::Error>(digits: &str) -> Result<Value, E> {
    let number = Number::from_exact(digits).map(Value::Number);
    number.ok_or_else(|| E::invalid_value(Unexpected::Str(digits), &"a number"))
}

impl<'de> Visitor<'de> for Values {
    type Value = Value;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a JSON value")
    }

    plain! {
        visit_bool(bool) visit_i64(i64) visit_u64(u64) visit_i128(i128) visit_u128(u128)
        visit_str(&str) visit_string(String)
    }

    fn visit_f64<E: de::Error>(self, value: f64) -> Result<Value, E> {
        digits_of(value).map(Value::Number).map_err(E::custom)
    }

    fn visit_unit<E>(self) -> Result<Value, E> {
        Ok(Value::Null)
    }

    fn visit_none<E>(self) -> Result<Value, E> {
        Ok(Value::Null)
    }

    fn visit_some<D: Deserializer<'de>>(self, deserializer: D) -> Result<Value, D::Error> {
        Value::deserialize(deserializer)
    }

    fn visit_newtype_struct<D: Deserializer<'de>>(self, inner: D) -> Result<Value, D::Error> {
        inner.deserialize_any(self)
    }

    fn visit_enum<A: EnumAccess<'de>>(self, access: A) -> Result<Value, A::Error> {
        match access.variant::<String>()? {
            (name, digits) if name == Private::DIGITS => {
                parse_number(&digits.newtype_variant::<String>()?)
            }
            _ => Err(de::Error::invalid_type(Unexpected::Enum, &self)),
        }
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut access: A) -> Result<Value, A::Error> {
        let elements = std::iter::from_fn(|| access.next_element().transpose());
        with_stack(|| elements.collect::<Result<Array, _>>()).map(Value::Array)
    }

    fn visit_map<A: MapAccess<'de>>(self, mut access: A) -> Result<Value, A::Error> {
        let members = std::iter::from_fn(|| access.next_entry().transpose());
        let members: Object = with_stack(|| members.collect::<Result<_, _>>())?;
        match &members[..] {
            [(key, Value::String(digits))]
                if key == Private::JSON_NUMBER
                    && is::<A::Error, serde_json::Error>()
                    && Private::json_numbers_keep_digits() =>
            {
                parse_number(digits)
            }
            _ => Ok(members.into()),
        }
    }
}

/// The text as it was written.
impl Serialize for Timestamp {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(self.as_str())
    }
}

impl<'de> Deserialize<'de> for Timestamp {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let text = String::deserialize(deserializer)?;
        Self::parse(&text)
            .ok_or_else(|| de::Error::invalid_value(Unexpected::Str(&text), &"a timestamp"))
    }
}

/// A string, as it displays.
impl Serialize for Pointer {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}

/// An object with `line` and `column`.
impl Serialize for Location {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut members = serializer.serialize_map(Some(2))?;
        Self::serialize_into(Some(self), &mut members)?;
        members.end()
    }
}

impl Location {
    /// Adds `line` and `column` to the object of an error, if the error has a place.
    ///
    /// # Errors
    ///
    /// Fails if the serializer does.
    pub fn serialize_into<M: SerializeMap>(
        place: Option<&Self>,
        members: &mut M,
    ) -> Result<(), M::Error> {
        let Some(place) = place else { return Ok(()) };
        members.serialize_entry("line", &place.line())?;
        members.serialize_entry("column", &place.column())
    }
}

/// An object with `message` and `pointer`, after `line` and `column` if text was being read.
impl Serialize for SerdeError {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut members = serializer.serialize_map(None)?;
        Location::serialize_into(self.location(), &mut members)?;
        members.serialize_entry("message", self.message())?;
        members.serialize_entry("pointer", &self.pointer())?;
        members.end()
    }
}
