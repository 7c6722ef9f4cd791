//! From a native value to a caller's serde type.

use std::hash::{DefaultHasher, Hash, Hasher};

use serde::de::value::{MapAccessDeserializer, SeqDeserializer};
use serde::de::{self, DeserializeSeed, Deserializer, Error as _, Visitor};
use serde::forward_to_deserialize_any;

use crate::typed::{
    Guesses, KeyReader, Native, Outcome, Primitive, Private, Target, Wanted, settle,
};
use crate::{SerdeError, Value, with_stack};

impl Value {
    /// Reads the value as a `T`.
    ///
    /// Bytes fill a `Vec<u8>`, timestamps fill chrono's types, and a whole number fills any integer
    /// type that it fits. A type that takes whatever it is given, such as `serde_json::Value` or
    /// an untagged enum, gets the JSON form.
    ///
    /// ```
    /// let value: schemaglot_value::Value = "[1, 300]".parse()?;
    /// assert_eq!(value.to_serde::<Vec<u16>>()?, [1, 300]);
    /// assert_eq!(value.to_serde::<Vec<u8>>().unwrap_err().pointer().to_string(), "/1");
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    ///
    /// Fails where the value does not fit `T`.
    pub fn to_serde<'de, T: de::Deserialize<'de>>(&'de self) -> Result<T, SerdeError> {
        settle(|guesses| T::deserialize(Reader { value: self.plain(), key: "", guesses }))
    }
}

struct Reader<'de, 'g> {
    value: &'de Value,
    /// The nearest key above it. With no schema at hand, that has to name its site.
    key: &'de str,
    guesses: &'g mut Guesses,
}

impl<'de> Reader<'de, '_> {
    fn inside(&mut self, value: &'de Value, key: &'de str) -> Reader<'de, '_> {
        Reader { value: value.plain(), key, guesses: self.guesses }
    }

    fn buffer<V: Visitor<'de>>(self, native: Native, visitor: V) -> Outcome<V::Value> {
        let mut site = DefaultHasher::new();
        self.key.hash(&mut site);
        let text = self.value.text().unwrap_or_default();
        self.guesses
            .visit((site.finish(), native), &text, visitor, |visitor| visitor.visit_str(&text))
    }

    fn elements<V: Visitor<'de>>(self, elements: &'de [Value], visitor: V) -> Outcome<V::Value> {
        let mut access = Elements { parent: self, rest: elements.iter().enumerate() };
        let result = with_stack(|| visitor.visit_seq(&mut access))?;
        match access.rest.len() {
            0 => Ok(result),
            _ => Err(SerdeError::invalid_length(elements.len(), &"fewer elements")),
        }
    }
}

macro_rules! numbers {
    ($($wanted:ident: $($method:ident)*;)*) => {$($(
        fn $method<V: Visitor<'de>>(self, visitor: V) -> Outcome<V::Value> {
            match self.value {
                Value::Number(number) => Primitive::of(number.as_str(), Wanted::$wanted)?.visit(visitor),
                _ => self.deserialize_any(visitor),
            }
        }
    )*)*};
}

impl<'de> Deserializer<'de> for Reader<'de, '_> {
    type Error = SerdeError;

    fn deserialize_any<V: Visitor<'de>>(mut self, visitor: V) -> Outcome<V::Value> {
        let target = Target::of::<V::Value>();
        match self.value {
            Value::Null => visitor.visit_unit(),
            Value::Boolean(value) => visitor.visit_bool(*value),
            Value::Number(number)
                if target == Target::Json && Private::json_numbers_keep_digits() =>
            {
                Private::visit_json_number(number.as_str(), visitor)
            }
            Value::Number(number) => {
                let primitive = Primitive::of(number.as_str(), Wanted::Any)?;
                if let (Primitive::F64(float), Target::Buffer) = (primitive, target) {
                    self.guesses.keep_digits(number.as_str(), float, 0);
                }
                primitive.visit(visitor)
            }
            Value::String(text) => visitor.visit_borrowed_str(text),
            Value::Bytes(_) if target == Target::Buffer => self.buffer(Native::Bytes, visitor),
            Value::Bytes(data) => visitor.visit_string(crate::bytes::encode(data)),
            Value::Timestamp(time) => match (target, Guesses::full_time(time.as_str())) {
                (Target::Buffer, Some(_)) => self.buffer(Native::Time, visitor),
                (Target::LocalTime, Some(full)) => visitor.visit_str(full.as_str()),
                _ => visitor.visit_borrowed_str(time.as_str()),
            },
            Value::Array(elements) => self.elements(elements, visitor),
            Value::Object(members) => {
                if let (Target::Buffer | Target::Json, Some((key, _))) = (target, members.first()) {
                    Private::refuse_as_first_key(key)?;
                }
                with_stack(|| visitor.visit_map(Members::new(self, members)))
            }
            Value::Custom(custom) => self.inside(custom.json(), self.key).deserialize_any(visitor),
        }
    }

    for_each_number!(numbers);

    fn deserialize_bytes<V: Visitor<'de>>(self, visitor: V) -> Outcome<V::Value> {
        match self.value {
            Value::Bytes(data) => visitor.visit_borrowed_bytes(data),
            _ => self.deserialize_any(visitor),
        }
    }

    fn deserialize_byte_buf<V: Visitor<'de>>(self, visitor: V) -> Outcome<V::Value> {
        self.deserialize_bytes(visitor)
    }

    fn deserialize_seq<V: Visitor<'de>>(self, visitor: V) -> Outcome<V::Value> {
        match self.value {
            Value::Bytes(data) => {
                SeqDeserializer::new(data.iter().copied()).deserialize_any(visitor)
            }
            _ => self.deserialize_any(visitor),
        }
    }

    fn deserialize_tuple<V: Visitor<'de>>(self, _: usize, visitor: V) -> Outcome<V::Value> {
        self.deserialize_seq(visitor)
    }

    fn deserialize_option<V: Visitor<'de>>(self, visitor: V) -> Outcome<V::Value> {
        if *self.value == Value::Null { visitor.visit_none() } else { visitor.visit_some(self) }
    }

    fn deserialize_unit<V: Visitor<'de>>(self, visitor: V) -> Outcome<V::Value> {
        // A tag without fields is `{"Tag": {}}`, and a unit variant should be able to take it.
        match self.value {
            Value::Object(members) if members.is_empty() => visitor.visit_unit(),
            _ => self.deserialize_any(visitor),
        }
    }

    fn deserialize_unit_struct<V: Visitor<'de>>(self, _: &str, visitor: V) -> Outcome<V::Value> {
        self.deserialize_unit(visitor)
    }

    fn deserialize_newtype_struct<V: Visitor<'de>>(
        self,
        name: &str,
        visitor: V,
    ) -> Outcome<V::Value> {
        match (name, self.value) {
            (Private::RAW_VALUE, value) => Private::visit_owned_raw(value.to_string(), visitor),
            (Private::DIGITS, Value::Number(number)) => {
                Private::visit_digits(number.as_str(), visitor)
            }
            _ => visitor.visit_newtype_struct(self),
        }
    }

    fn deserialize_enum<V: Visitor<'de>>(
        self,
        name: &'static str,
        variants: &'static [&'static str],
        visitor: V,
    ) -> Outcome<V::Value> {
        match self.value {
            Value::String(text) => {
                KeyReader::Borrowed(text).deserialize_enum(name, variants, visitor)
            }
            Value::Object(members) if members.len() == 1 => with_stack(|| {
                visitor.visit_enum(MapAccessDeserializer::new(Members::new(self, members)))
            }),
            _ => self.deserialize_any(visitor),
        }
    }

    fn deserialize_ignored_any<V: Visitor<'de>>(self, visitor: V) -> Outcome<V::Value> {
        visitor.visit_unit()
    }

    forward_to_deserialize_any! {
        bool char str string tuple_struct map struct identifier
    }
}

struct Elements<'de, 'g> {
    parent: Reader<'de, 'g>,
    rest: std::iter::Enumerate<std::slice::Iter<'de, Value>>,
}

impl<'de> de::SeqAccess<'de> for Elements<'de, '_> {
    type Error = SerdeError;

    fn next_element_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Outcome<Option<S::Value>> {
        let Some((index, value)) = self.rest.next() else { return Ok(None) };
        let reader = self.parent.inside(value, self.parent.key);
        seed.deserialize(reader).map(Some).map_err(|error| error.within(index))
    }

    fn size_hint(&self) -> Option<usize> {
        Some(self.rest.len())
    }
}

struct Members<'de, 'g> {
    parent: Reader<'de, 'g>,
    rest: std::slice::Iter<'de, (String, Value)>,
    /// The member whose key has been read.
    current: Option<&'de (String, Value)>,
}

impl<'de, 'g> Members<'de, 'g> {
    fn new(parent: Reader<'de, 'g>, members: &'de [(String, Value)]) -> Self {
        Self { parent, rest: members.iter(), current: None }
    }
}

impl<'de> de::MapAccess<'de> for Members<'de, '_> {
    type Error = SerdeError;

    fn next_key_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Outcome<Option<S::Value>> {
        self.current = self.rest.next();
        self.current.map(|(key, _)| seed.deserialize(KeyReader::Borrowed(key))).transpose()
    }

    fn next_value_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Outcome<S::Value> {
        let no_key = || SerdeError::new("a value was asked for before its key");
        let (key, value) = self.current.take().ok_or_else(no_key)?;
        seed.deserialize(self.parent.inside(value, key)).map_err(|error| error.within(key.as_str()))
    }
}
