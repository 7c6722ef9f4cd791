//! Enums that look at a value's text before they read it.
//!
//! Serde's `untagged` and `tag` copy a value, which rounds its numbers and loses its positions. Here
//! the reader lends the text first, and the chosen variant then reads the value in place.

use std::cell::Cell;
use std::fmt;
use std::marker::PhantomData;

use serde::de::value::BorrowedStrDeserializer;
use serde::de::{Deserialize, DeserializeSeed, Deserializer, Error, SeqAccess, Visitor};

use super::Reader;
use crate::scan::Tokens;
use crate::typed::private::is;
use crate::typed::{Outcome, Private, SerdeError};
use crate::{Kind, Value};

/// A type that decides how to read a value once it has seen it.
pub trait Choose: Sized {
    /// Reads `value`, whose text `ahead` shows.
    ///
    /// # Errors
    ///
    /// Fails if the value does not fit.
    fn choose<'de, D: Deserializer<'de>>(ahead: &Ahead<'_>, value: D) -> Result<Self, D::Error>;
}

/// The text of a value that is about to be read.
#[derive(Debug)]
pub struct Ahead<'t> {
    /// From the value's first byte to the end of the document.
    rest: &'t str,
    /// Every variant asks for the same tag, so the last answer is kept.
    last_member: Cell<Option<(&'static str, Option<&'t str>)>>,
}

impl<'t> Ahead<'t> {
    /// Its kind.
    pub fn kind(&self) -> Kind {
        Tokens::new(self.rest).kind()
    }

    /// Its JSON.
    pub fn json(&self) -> &'t str {
        let mut tokens = Tokens::new(self.rest);
        tokens.skip();
        tokens.since(0)
    }

    /// The JSON of the first member called `key`, if the value is an object that has one.
    pub fn member(&self, key: &'static str) -> Option<&'t str> {
        match self.last_member.get() {
            Some((asked, answer)) if asked == key => answer,
            _ => {
                let answer = self.find_member(key);
                self.last_member.set(Some((key, answer)));
                answer
            }
        }
    }

    fn find_member(&self, key: &str) -> Option<&'t str> {
        let (mut tokens, mut scratch) = (Tokens::new(self.rest), String::new());
        if tokens.kind() != Kind::Object {
            return None;
        }
        tokens.at += 1;
        while tokens.has_part() {
            let is_wanted = tokens.key().content(&mut scratch) == key;
            let start = tokens.at;
            tokens.skip();
            if is_wanted {
                return Some(tokens.since(start));
            }
        }
        None
    }
}

/// The body of `Deserialize::deserialize` for a [`Choose`]. Any deserializer of a format that describes
/// itself will do. Those of other crates go through a copy of the value.
///
/// # Errors
///
/// Fails if the value does not fit `T`.
pub fn choose<'de, T: Choose, D: Deserializer<'de>>(deserializer: D) -> Result<T, D::Error> {
    if is::<D::Error, SerdeError>() {
        deserializer.deserialize_newtype_struct(Private::AHEAD, Looking(PhantomData))
    } else {
        choose_from_copy(deserializer)
    }
}

fn choose_from_copy<'de, T: Choose, D: Deserializer<'de>>(deserializer: D) -> Result<T, D::Error> {
    let text = Value::deserialize(deserializer)?.to_string();
    match super::read(&text, 0, None) {
        Ok(Chosen(value)) => Ok(value),
        Err(error) => Err(D::Error::custom(error.without_location())),
    }
}

struct Chosen<T>(T);

impl<'de, T: Choose> Deserialize<'de> for Chosen<T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        choose(deserializer).map(Self)
    }
}

struct Looking<T>(PhantomData<T>);

impl<'de, T: Choose> Visitor<'de> for Looking<T> {
    type Value = T;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a JSON value")
    }

    fn visit_newtype_struct<D: Deserializer<'de>>(self, inner: D) -> Result<T, D::Error> {
        choose_from_copy(inner)
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut parts: A) -> Result<T, A::Error> {
        let too_short = || A::Error::invalid_length(0, &"a text and a value");
        let rest = parts.next_element()?.ok_or_else(too_short)?;
        let ahead = Ahead { rest, last_member: Cell::new(None) };
        parts
            .next_element_seed(Reading { ahead: &ahead, target: PhantomData })?
            .ok_or_else(too_short)
    }
}

struct Reading<'a, 't, T> {
    ahead: &'a Ahead<'t>,
    target: PhantomData<T>,
}

impl<'de, T: Choose> DeserializeSeed<'de> for Reading<'_, '_, T> {
    type Value = T;

    fn deserialize<D: Deserializer<'de>>(self, value: D) -> Result<T, D::Error> {
        T::choose(self.ahead, value)
    }
}

/// What the reader gives for [`Private::AHEAD`]: the text that is left, and then the value.
pub(super) struct TextThenValue<'r, 'de, 'g> {
    pub(super) reader: &'r mut Reader<'de, 'g>,
    pub(super) given: usize,
}

impl<'de> SeqAccess<'de> for TextThenValue<'_, 'de, '_> {
    type Error = SerdeError;

    fn next_element_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Outcome<Option<S::Value>> {
        self.given += 1;
        let rest = self.reader.tokens.text().get(self.reader.tokens.at..).unwrap_or_default();
        match self.given {
            1 => seed.deserialize(BorrowedStrDeserializer::new(rest)).map(Some),
            2 => self.reader.part(|reader| seed.deserialize(reader)).map(Some),
            _ => Ok(None),
        }
    }
}
