//! From a native value to a caller's serde type.

use std::collections::HashSet;
use std::fmt;

use serde::de::value::{BorrowedStrDeserializer, MapAccessDeserializer, SeqDeserializer};
use serde::de::{self, DeserializeSeed, Deserializer, Error as _, IntoDeserializer, Visitor};
use serde::forward_to_deserialize_any;

use crate::text::{Escaped, quote, shorten_pointer};
use crate::{Number, Pointer, Step, Timestamp, Value, with_stack};

/// A value and a caller's serde type do not fit each other.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SerdeError {
    message: String,
    /// Innermost first, as they are added on the way out.
    steps: Vec<Step>,
}

impl SerdeError {
    /// The place in the value.
    pub fn pointer(&self) -> Pointer {
        self.steps.iter().rev().cloned().collect()
    }

    pub(super) fn within(mut self, step: impl Into<Step>) -> Self {
        self.steps.push(step.into());
        self
    }
}

impl fmt::Display for SerdeError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}", Escaped(&self.message))?;
        if self.steps.is_empty() {
            Ok(())
        } else {
            write!(f, " at `{}`", shorten_pointer(&self.pointer()))
        }
    }
}

impl std::error::Error for SerdeError {}

impl de::Error for SerdeError {
    fn custom<T: fmt::Display>(message: T) -> Self {
        Self { message: message.to_string(), steps: Vec::new() }
    }
}

impl Value {
    /// Reads the value as a `T`.
    ///
    /// Bytes fill a `Vec<u8>`, timestamps fill chrono's types, and a whole number fills any integer
    /// type that it fits. A type that takes whatever it is given, such as `serde_json::Value` or
    /// an untagged enum, gets the JSON form.
    ///
    /// # Errors
    ///
    /// Fails where the value does not fit `T`.
    pub fn to_serde<'de, T: de::Deserialize<'de>>(&'de self) -> Result<T, SerdeError> {
        T::deserialize(Reader(self.plain()))
    }
}

#[derive(Clone, Copy)]
struct Reader<'de>(&'de Value);

fn visit_whole<'de, V: Visitor<'de>>(number: &Number, visitor: V) -> Result<V::Value, SerdeError> {
    match (number.to_u64(), number.to_i64(), number.to_u128(), number.to_i128()) {
        (Some(value), ..) => visitor.visit_u64(value),
        (_, Some(value), ..) => visitor.visit_i64(value),
        (_, _, Some(value), _) => visitor.visit_u128(value),
        (.., Some(value)) => visitor.visit_i128(value),
        _ => visit_float(number, visitor),
    }
}

fn visit_float<'de, V: Visitor<'de>>(number: &Number, visitor: V) -> Result<V::Value, SerdeError> {
    let too_large = || SerdeError::custom(format_args!("{} is too large", quote(number.as_str())));
    visitor.visit_f64(number.to_f64().ok_or_else(too_large)?)
}

macro_rules! integers {
    ($($method:ident)*) => {$(
        fn $method<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, SerdeError> {
            match self.0 {
                Value::Number(number) => visit_whole(number, visitor),
                _ => self.deserialize_any(visitor),
            }
        }
    )*};
}

impl<'de> Deserializer<'de> for Reader<'de> {
    type Error = SerdeError;

    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, SerdeError> {
        match self.0 {
            Value::Null => visitor.visit_unit(),
            Value::Boolean(value) => visitor.visit_bool(*value),
            Value::Number(number) => match number.to_u64().is_some() || number.to_i64().is_some() {
                true if number.is_integer_literal() => visit_whole(number, visitor),
                _ => visit_float(number, visitor),
            },
            Value::String(text) => visitor.visit_borrowed_str(text),
            Value::Bytes(data) => visitor.visit_string(crate::bytes::encode(data)),
            // chrono reads a local time only with its seconds.
            Value::Timestamp(local) if local.zoned().is_none() => {
                visitor.visit_str(Timestamp::from(local.naive()).as_str())
            }
            Value::Timestamp(zoned) => visitor.visit_borrowed_str(zoned.as_str()),
            Value::Array(elements) => with_stack(|| {
                let mut access = Elements(elements.iter().enumerate());
                let result = visitor.visit_seq(&mut access)?;
                match access.0.len() {
                    0 => Ok(result),
                    _ => Err(SerdeError::invalid_length(elements.len(), &"fewer elements")),
                }
            }),
            Value::Object(members) => with_stack(|| visitor.visit_map(Members::new(members))),
            Value::Custom(custom) => Reader(custom.json()).deserialize_any(visitor),
        }
    }

    integers! {
        deserialize_i8 deserialize_i16 deserialize_i32 deserialize_i64 deserialize_i128
        deserialize_u8 deserialize_u16 deserialize_u32 deserialize_u64 deserialize_u128
    }

    fn deserialize_bytes<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, SerdeError> {
        match self.0 {
            Value::Bytes(data) => visitor.visit_borrowed_bytes(data),
            _ => self.deserialize_any(visitor),
        }
    }

    fn deserialize_byte_buf<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, SerdeError> {
        self.deserialize_bytes(visitor)
    }

    fn deserialize_seq<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, SerdeError> {
        match self.0 {
            Value::Bytes(data) => {
                SeqDeserializer::new(data.iter().copied()).deserialize_any(visitor)
            }
            _ => self.deserialize_any(visitor),
        }
    }

    fn deserialize_tuple<V: Visitor<'de>>(
        self,
        _: usize,
        visitor: V,
    ) -> Result<V::Value, SerdeError> {
        self.deserialize_seq(visitor)
    }

    fn deserialize_option<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, SerdeError> {
        if *self.0 == Value::Null { visitor.visit_none() } else { visitor.visit_some(self) }
    }

    fn deserialize_unit<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, SerdeError> {
        // A tag without fields is `{"Tag": {}}`, and a unit variant should be able to take it.
        match self.0 {
            Value::Object(members) if members.is_empty() => visitor.visit_unit(),
            _ => self.deserialize_any(visitor),
        }
    }

    fn deserialize_newtype_struct<V: Visitor<'de>>(
        self,
        _: &str,
        visitor: V,
    ) -> Result<V::Value, SerdeError> {
        visitor.visit_newtype_struct(self)
    }

    fn deserialize_enum<V: Visitor<'de>>(
        self,
        _: &str,
        _: &[&str],
        visitor: V,
    ) -> Result<V::Value, SerdeError> {
        match self.0 {
            Value::String(variant) => visitor.visit_enum(variant.as_str().into_deserializer()),
            Value::Object(members) if members.len() == 1 => {
                with_stack(|| visitor.visit_enum(MapAccessDeserializer::new(Members::new(members))))
            }
            _ => self.deserialize_any(visitor),
        }
    }

    fn deserialize_ignored_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, SerdeError> {
        visitor.visit_unit()
    }

    forward_to_deserialize_any! {
        bool f32 f64 char str string unit_struct tuple_struct map struct identifier
    }
}

struct Elements<'de>(std::iter::Enumerate<std::slice::Iter<'de, Value>>);

impl<'de> de::SeqAccess<'de> for Elements<'de> {
    type Error = SerdeError;

    fn next_element_seed<S: DeserializeSeed<'de>>(
        &mut self,
        seed: S,
    ) -> Result<Option<S::Value>, SerdeError> {
        let Some((index, value)) = self.0.next() else { return Ok(None) };
        seed.deserialize(Reader(value.plain())).map(Some).map_err(|error| error.within(index))
    }

    fn size_hint(&self) -> Option<usize> {
        Some(self.0.len())
    }
}

/// The members still to read, last first. Of a repeated key only the last occurrence is here.
struct Members<'de>(Vec<&'de (String, Value)>);

impl<'de> Members<'de> {
    fn new(members: &'de [(String, Value)]) -> Self {
        let mut seen = HashSet::with_capacity(members.len());
        Self(members.iter().rev().filter(|(key, _)| seen.insert(key)).collect())
    }
}

impl<'de> de::MapAccess<'de> for Members<'de> {
    type Error = SerdeError;

    fn next_key_seed<S: DeserializeSeed<'de>>(
        &mut self,
        seed: S,
    ) -> Result<Option<S::Value>, SerdeError> {
        self.0.last().map(|(key, _)| seed.deserialize(Key(key))).transpose()
    }

    fn next_value_seed<S: DeserializeSeed<'de>>(
        &mut self,
        seed: S,
    ) -> Result<S::Value, SerdeError> {
        let (key, value) = self.0.pop().ok_or_else(|| SerdeError::custom("no member is left"))?;
        seed.deserialize(Reader(value.plain())).map_err(|error| error.within(key.as_str()))
    }
}

/// A key, which a map with integer keys reads as a number.
struct Key<'de>(&'de str);

macro_rules! integer_keys {
    ($($method:ident)*) => {$(
        fn $method<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, SerdeError> {
            match self.0.parse::<Number>() {
                Ok(number) => visit_whole(&number, visitor),
                Err(_) => self.deserialize_any(visitor),
            }
        }
    )*};
}

impl<'de> Deserializer<'de> for Key<'de> {
    type Error = SerdeError;

    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, SerdeError> {
        visitor.visit_borrowed_str(self.0)
    }

    integer_keys! {
        deserialize_i8 deserialize_i16 deserialize_i32 deserialize_i64 deserialize_i128
        deserialize_u8 deserialize_u16 deserialize_u32 deserialize_u64 deserialize_u128
    }

    fn deserialize_newtype_struct<V: Visitor<'de>>(
        self,
        _: &str,
        visitor: V,
    ) -> Result<V::Value, SerdeError> {
        visitor.visit_newtype_struct(self)
    }

    fn deserialize_enum<V: Visitor<'de>>(
        self,
        _: &str,
        _: &[&str],
        visitor: V,
    ) -> Result<V::Value, SerdeError> {
        visitor.visit_enum(BorrowedStrDeserializer::new(self.0))
    }

    forward_to_deserialize_any! {
        bool f32 f64 char str string bytes byte_buf option unit unit_struct seq tuple tuple_struct
        map struct identifier ignored_any
    }
}
