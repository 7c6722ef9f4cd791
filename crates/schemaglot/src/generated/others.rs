//! Reading a struct and keeping the keys that it does not declare, in one pass.

use std::collections::BTreeMap;
use std::fmt;

use serde::de::value::StrDeserializer;
use serde::de::{DeserializeSeed, MapAccess, Visitor};
use serde::{Deserialize, Deserializer, forward_to_deserialize_any};

/// A deserializer for one struct, which puts the members that are not its fields in a map.
#[derive(Debug)]
pub struct KeepOthers<'m, D, Other> {
    inner: D,
    others: &'m mut BTreeMap<String, Other>,
    fields: &'static [&'static str],
}

impl<'m, D, Other> KeepOthers<'m, D, Other> {
    /// One that reads from `deserializer`, and fills `others`.
    pub fn new(deserializer: D, others: &'m mut BTreeMap<String, Other>) -> Self {
        Self { inner: deserializer, others, fields: &[] }
    }
}

impl<'de, D: Deserializer<'de>, Other: Deserialize<'de>> Deserializer<'de>
    for KeepOthers<'_, D, Other>
{
    type Error = D::Error;

    fn deserialize_any<T: Visitor<'de>>(self, visitor: T) -> Result<T::Value, D::Error> {
        self.inner.deserialize_map(Around(KeepOthers {
            inner: visitor,
            others: self.others,
            fields: self.fields,
        }))
    }

    fn deserialize_struct<T: Visitor<'de>>(
        self,
        _: &'static str,
        fields: &'static [&'static str],
        visitor: T,
    ) -> Result<T::Value, D::Error> {
        Self { fields, ..self }.deserialize_any(visitor)
    }

    forward_to_deserialize_any! {
        bool i8 i16 i32 i64 i128 u8 u16 u32 u64 u128 f32 f64 char str string bytes byte_buf option unit
        unit_struct newtype_struct seq tuple tuple_struct map enum identifier ignored_any
    }
}

/// The same state around the struct's visitor, and then around the members.
struct Around<'m, Inner, Other>(KeepOthers<'m, Inner, Other>);

impl<'de, T: Visitor<'de>, Other: Deserialize<'de>> Visitor<'de> for Around<'_, T, Other> {
    type Value = T::Value;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.inner.expecting(f)
    }

    fn visit_map<A: MapAccess<'de>>(self, members: A) -> Result<T::Value, A::Error> {
        let KeepOthers { inner: visitor, others, fields } = self.0;
        visitor.visit_map(Around(KeepOthers { inner: members, others, fields }))
    }
}

impl<'de, A: MapAccess<'de>, Other: Deserialize<'de>> MapAccess<'de> for Around<'_, A, Other> {
    type Error = A::Error;

    fn next_key_seed<S: DeserializeSeed<'de>>(
        &mut self,
        seed: S,
    ) -> Result<Option<S::Value>, A::Error> {
        while let Some(key) = self.0.inner.next_key_seed(Among(self.0.fields))? {
            match key {
                Key::Field(name) => return seed.deserialize(StrDeserializer::new(name)).map(Some),
                Key::Unknown(key) => drop(self.0.others.insert(key, self.0.inner.next_value()?)),
            }
        }
        Ok(None)
    }

    fn next_value_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<S::Value, A::Error> {
        self.0.inner.next_value_seed(seed)
    }
}

enum Key {
    Field(&'static str),
    Unknown(String),
}

/// Reads a key, and copies it only if it is none of these.
struct Among(&'static [&'static str]);

impl<'de> DeserializeSeed<'de> for Among {
    type Value = Key;

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<Key, D::Error> {
        deserializer.deserialize_str(self)
    }
}

impl Visitor<'_> for Among {
    type Value = Key;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a key")
    }

    fn visit_str<E>(self, key: &str) -> Result<Key, E> {
        Ok(self
            .0
            .iter()
            .find(|&&name| name == key)
            .map_or_else(|| Key::Unknown(key.to_owned()), |name| Key::Field(name)))
    }
}
