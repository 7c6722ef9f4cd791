//! Arrays, objects and enums.
//!
//! A caller's code may swallow an error, or leave a value unread. So whatever happens inside a
//! value, the reader stands either before it or after it when that code returns.

use serde::de::{
    DeserializeSeed, Deserializer, EnumAccess, Error as _, MapAccess, SeqAccess, VariantAccess,
    Visitor,
};

use super::{KeyReader, Reader};
use crate::typed::stack::Recursing;
use crate::typed::{Outcome, SerdeError};

impl<'de> Reader<'de, '_> {
    #[inline(always)]
    pub(super) fn array<V: Visitor<'de>>(&mut self, visitor: V) -> Outcome<V::Value> {
        let start = self.tokens.at;
        self.tokens.at += 1;
        let result = self.descend(|reader| visitor.visit_seq(Elements { reader, start }));
        self.close(start, result)
    }

    #[inline(always)]
    pub(super) fn object<V: Visitor<'de>>(&mut self, visitor: V) -> Outcome<V::Value> {
        let start = self.tokens.at;
        self.tokens.at += 1;
        let result = self.descend(|reader| visitor.visit_map(Members { reader, start }));
        self.close(start, result)
    }

    /// An object whose one key names a variant.
    pub(super) fn tagged<V: Visitor<'de>>(&mut self, visitor: V) -> Outcome<V::Value> {
        let start = self.tokens.at;
        self.tokens.at += 1;
        let result = self.descend(|reader| visitor.visit_enum(Members { reader, start }));
        self.close(start, result)
    }

    /// Passes the closer of the container at `start`, which should come next.
    #[inline(always)]
    fn close<T>(&mut self, start: usize, result: Outcome<T>) -> Outcome<T> {
        match result {
            Ok(value) if self.tokens.peek() | 0x20 == b'}' => {
                self.tokens.at += 1;
                Ok(value)
            }
            other => Err(self.abandon(start, other.err())),
        }
    }

    #[cold]
    fn abandon(&mut self, start: usize, error: Option<SerdeError>) -> SerdeError {
        let opener = self.tokens.byte(start);
        self.tokens.has_part();
        // An unknown or repeated field is refused between its key and its value.
        let error = match (error, self.open_key.take()) {
            (Some(error), key) => error.at(key.unwrap_or(start)),
            (None, key) => {
                let part = if opener == b'[' { "element" } else { "member" };
                SerdeError::new(format_args!("the type has no place for this {part}"))
                    .at(key.unwrap_or(self.tokens.at))
            }
        };
        self.tokens.leave(opener);
        error
    }

    /// Reads the value that starts here, and blames it for any error.
    #[inline(always)]
    pub(super) fn part<T>(&mut self, read: impl FnOnce(&mut Self) -> Outcome<T>) -> Outcome<T> {
        let start = self.tokens.at;
        let result = read(self);
        if self.tokens.at == start {
            self.skip_unread();
        }
        result.map_err(|error| error.at(start))
    }

    #[cold]
    fn skip_unread(&mut self) {
        self.tokens.skip();
    }
}

struct Elements<'r, 'de, 'g> {
    reader: &'r mut Reader<'de, 'g>,
    start: usize,
}

impl<'de> SeqAccess<'de> for Elements<'_, 'de, '_> {
    type Error = SerdeError;

    #[inline(always)]
    fn next_element_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Outcome<Option<S::Value>> {
        if !self.reader.tokens.has_part() {
            self.reader.guesses.finish_value(self.start);
            return Ok(None);
        }
        self.reader.part(|reader| seed.deserialize(reader)).map(Some)
    }
}

struct Members<'r, 'de, 'g> {
    reader: &'r mut Reader<'de, 'g>,
    start: usize,
}

impl<'de, 'g> Members<'_, 'de, 'g> {
    #[inline(always)]
    fn value<T>(&mut self, read: impl FnOnce(&mut Reader<'de, 'g>) -> Outcome<T>) -> Outcome<T> {
        match self.reader.open_key.take() {
            Some(_) => self.reader.part(read),
            None => Err(SerdeError::new("a value was asked for before its key")),
        }
    }
}

impl<'de> MapAccess<'de> for Members<'_, 'de, '_> {
    type Error = SerdeError;

    #[inline(always)]
    fn next_key_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Outcome<Option<S::Value>> {
        let reader = &mut *self.reader;
        if reader.open_key.is_some() {
            reader.open_key = None;
            reader.skip_unread();
        }
        if !reader.tokens.has_part() {
            reader.guesses.finish_value(self.start);
            return Ok(None);
        }
        reader.open_key = Some(reader.tokens.at);
        seed.deserialize(KeyReader::of(reader.tokens.key(), &mut reader.scratch)).map(Some)
    }

    #[inline(always)]
    fn next_value_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Outcome<S::Value> {
        self.value(|reader| seed.deserialize(reader))
    }
}

impl<'de> EnumAccess<'de> for Members<'_, 'de, '_> {
    type Error = SerdeError;
    type Variant = Self;

    fn variant_seed<S: DeserializeSeed<'de>>(mut self, seed: S) -> Outcome<(S::Value, Self)> {
        let variant = self.next_key_seed(seed)?;
        Ok((variant.ok_or_else(|| SerdeError::invalid_length(0, &"a variant's name"))?, self))
    }
}

impl<'de> VariantAccess<'de> for Members<'_, 'de, '_> {
    type Error = SerdeError;

    fn unit_variant(mut self) -> Outcome {
        self.next_value()
    }

    fn newtype_variant_seed<S: DeserializeSeed<'de>>(mut self, seed: S) -> Outcome<S::Value> {
        self.next_value_seed(seed)
    }

    fn tuple_variant<V: Visitor<'de>>(mut self, _: usize, visitor: V) -> Outcome<V::Value> {
        self.value(|reader| reader.deserialize_seq(visitor))
    }

    fn struct_variant<V: Visitor<'de>>(
        mut self,
        fields: &'static [&'static str],
        visitor: V,
    ) -> Outcome<V::Value> {
        self.value(|reader| reader.deserialize_struct("", fields, visitor))
    }
}
