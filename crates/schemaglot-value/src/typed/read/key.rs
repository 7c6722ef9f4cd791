//! A key, which a map may read as a number, a boolean or an enum.

use serde::de::value::{BorrowedStrDeserializer, StrDeserializer};
use serde::de::{Deserializer, Error as _, Unexpected, Visitor};
use serde::forward_to_deserialize_any;

use super::{Primitive, Wanted};
use crate::Number;
use crate::scan::RawString;
use crate::typed::{Outcome, Private, SerdeError};

/// A key's content.
#[derive(Clone, Copy)]
pub(crate) enum KeyReader<'de, 's> {
    /// It stands in the input as it is.
    Borrowed(&'de str),
    /// It was written with escapes.
    Unescaped(&'s str),
}

impl<'de: 's, 's> KeyReader<'de, 's> {
    #[inline(always)]
    pub(super) fn of(raw: RawString<'de>, scratch: &'s mut String) -> Self {
        if raw.has_escapes {
            Self::Unescaped(raw.content(scratch))
        } else {
            Self::Borrowed(raw.text)
        }
    }
}

impl<'de> KeyReader<'de, '_> {
    fn content(&self) -> &str {
        match self {
            Self::Borrowed(text) => text,
            Self::Unescaped(text) => text,
        }
    }

    fn refuse<V: Visitor<'de>>(self, visitor: &V) -> SerdeError {
        SerdeError::invalid_type(Unexpected::Str(self.content()), visitor)
    }

    /// An integer has one spelling only, or two keys could become one entry.
    fn number<V: Visitor<'de>>(self, wanted: Wanted, visitor: V) -> Outcome<V::Value> {
        let Self::Borrowed(text) = self else { return Err(self.refuse(&visitor)) };
        if let [b'1'..=b'9', ..] = text.as_bytes()
            && let (Ok(value), Wanted::Integer) = (text.parse(), wanted)
        {
            return visitor.visit_u64(value);
        }
        let number = Number::from_exact(text).ok_or_else(|| self.refuse(&visitor))?;
        let is_integer = number.is_integer_literal() && text != "-0";
        Primitive::of(text, if is_integer || wanted == Wanted::F32 { wanted } else { Wanted::Any })?
            .visit(visitor)
    }
}

macro_rules! numbers {
    ($($wanted:ident: $($method:ident)*;)*) => {$($(
        fn $method<V: Visitor<'de>>(self, visitor: V) -> Outcome<V::Value> {
            self.number(Wanted::$wanted, visitor)
        }
    )*)*};
}

impl<'de> Deserializer<'de> for KeyReader<'de, '_> {
    type Error = SerdeError;

    #[inline(always)]
    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Outcome<V::Value> {
        match self {
            Self::Borrowed(text) => visitor.visit_borrowed_str(text),
            Self::Unescaped(text) => visitor.visit_str(text),
        }
    }

    for_each_number!(numbers);

    fn deserialize_bool<V: Visitor<'de>>(self, visitor: V) -> Outcome<V::Value> {
        match self {
            Self::Borrowed("true") => visitor.visit_bool(true),
            Self::Borrowed("false") => visitor.visit_bool(false),
            _ => Err(self.refuse(&visitor)),
        }
    }

    fn deserialize_bytes<V: Visitor<'de>>(self, visitor: V) -> Outcome<V::Value> {
        match self {
            Self::Borrowed(text) => visitor.visit_borrowed_bytes(text.as_bytes()),
            Self::Unescaped(text) => visitor.visit_bytes(text.as_bytes()),
        }
    }

    fn deserialize_byte_buf<V: Visitor<'de>>(self, visitor: V) -> Outcome<V::Value> {
        self.deserialize_bytes(visitor)
    }

    fn deserialize_option<V: Visitor<'de>>(self, visitor: V) -> Outcome<V::Value> {
        visitor.visit_some(self)
    }

    fn deserialize_newtype_struct<V: Visitor<'de>>(
        self,
        name: &'static str,
        visitor: V,
    ) -> Outcome<V::Value> {
        if name == Private::RAW_VALUE {
            let text = serde_json::Value::from(self.content()).to_string();
            return Private::visit_owned_raw(text, visitor);
        }
        visitor.visit_newtype_struct(self)
    }

    fn deserialize_enum<V: Visitor<'de>>(
        self,
        _: &'static str,
        _: &'static [&'static str],
        visitor: V,
    ) -> Outcome<V::Value> {
        match self {
            Self::Borrowed(text) => visitor.visit_enum(BorrowedStrDeserializer::new(text)),
            Self::Unescaped(text) => visitor.visit_enum(StrDeserializer::new(text)),
        }
    }

    forward_to_deserialize_any! {
        char str string unit unit_struct seq tuple tuple_struct map struct identifier ignored_any
    }
}
