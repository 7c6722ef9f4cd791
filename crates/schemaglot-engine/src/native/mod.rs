//! Between JSON text, native values and the caller's serde types, validated both ways.
//!
//! Validation is a pass of its own, before reading and after writing. The schema comes into the
//! other pass only where it asks for something that `serde_json` would not do.

mod adapter;
mod follower;

use std::io::Write;

use schemaglot_value::typed::{self, Mark};
use schemaglot_value::{SerdeError, Value, scan};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use crate::sink::Values;
use crate::{Error, Report, Validator};
use follower::Follower;

impl Validator {
    /// Checks a document and gives its native form: bytes for Base64, timestamps, numbers with
    /// every digit, and whatever custom types decode to. Keys keep their order.
    ///
    /// ```
    /// # use schemaglot_engine::{Validator, ir::{Builder, List, Shape}};
    /// # let mut builder = Builder::new();
    /// # let flag = builder.add(Shape::BOOLEAN);
    /// # let flags = builder.add(List::new(flag));
    /// # let validator = Validator::new(&builder.finish(flags)?)?;
    /// // The schema is a list of booleans.
    /// let value = validator.decode(b"[ true ]")?;
    /// assert_eq!(value.as_array().map(|flags| flags.len()), Some(1));
    /// assert_eq!(validator.encode(&value)?, "[true]");
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    ///
    /// Lists what is wrong with the document.
    pub fn decode(&self, json: &[u8]) -> Result<Value, Report> {
        let mut values = Values::with_padding();
        self.collect(json, &mut values).map(|()| values.finish())
    }

    /// Checks a native value and writes it as compact JSON.
    ///
    /// A null in an optional field that does not admit null is left out. Where the schema asks
    /// for Base64, an array of bytes will do.
    ///
    /// # Errors
    ///
    /// Lists what is wrong with the value.
    pub fn encode(&self, value: &Value) -> Result<String, Report> {
        self.make_valid(value.to_string(), &[])
    }

    /// Checks a document and reads it into the caller's type, whose code never sees an invalid one.
    ///
    /// The result is that of `serde_json::from_slice`, except that Base64 fills a `Vec<u8>`, a
    /// local time needs no seconds to fill a `NaiveDateTime`, and a whole number fills an integer
    /// however it is written.
    ///
    /// ```
    /// # use schemaglot_engine::{Validator, ir::{Builder, List, Shape}};
    /// # let mut builder = Builder::new();
    /// # let flag = builder.add(Shape::BOOLEAN);
    /// # let flags = builder.add(List::new(flag));
    /// # let validator = Validator::new(&builder.finish(flags)?)?;
    /// // The schema is a list of booleans.
    /// let flags: Vec<bool> = validator.deserialize(b"[true, false]")?;
    /// assert_eq!(flags, [true, false]);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    ///
    /// Fails if the document is invalid, or does not fit `T`.
    pub fn deserialize<T: DeserializeOwned>(&self, json: &[u8]) -> Result<T, Error> {
        if self.program.rule(self.root).reaches.rewrites {
            let mut values = Values::watching_rewrites();
            self.collect(json, &mut values)?;
            if values.was_rewritten() {
                return Ok(values.finish().to_serde()?);
            }
        }
        self.deserialize_borrowed(json)
    }

    /// As [`deserialize`](Self::deserialize), for a type that borrows from the document: a `&str`,
    /// a `Cow` or a `&RawValue`. A custom type of the schema arrives as it is written.
    ///
    /// ```
    /// # use schemaglot_engine::{Validator, ir::{Builder, Shape, TextForm}};
    /// # let mut builder = Builder::new();
    /// # let string = builder.add(Shape::from(TextForm::Any));
    /// # let validator = Validator::new(&builder.finish(string)?)?;
    /// let name: &str = validator.deserialize_borrowed(br#""Ada""#)?;
    /// assert_eq!(name, "Ada");
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    ///
    /// Fails if the document is invalid, or does not fit `T`. A string with an escape does not fit
    /// a `&str`.
    pub fn deserialize_borrowed<'de, T: Deserialize<'de>>(
        &self,
        json: &'de [u8],
    ) -> Result<T, Error> {
        self.read_valid(json, typed::read)
    }

    /// As [`deserialize_borrowed`](Self::deserialize_borrowed), but no number is rounded. An `f64` or
    /// an `f32` takes a number only if it would show the same again at that many digits.
    ///
    /// # Errors
    ///
    /// Fails if the document is invalid, or does not fit `T`. `9007199254740993` does not fit an `f64`.
    pub fn deserialize_unrounded<'de, T: Deserialize<'de>>(
        &self,
        json: &'de [u8],
    ) -> Result<T, Error> {
        self.read_valid(json, typed::read_unrounded)
    }

    #[inline]
    fn read_valid<'de, T>(
        &self,
        json: &'de [u8],
        read: impl FnOnce(&'de str, usize, Option<typed::StringForms<'_>>) -> Result<T, SerdeError>,
    ) -> Result<T, Error> {
        let (text, depth) = self.valid_text(json)?;
        let mut follower = Follower::new(&self.program, self.root, text);
        let mut guide = follower.as_mut().map(|follower| move |offset| follower.native_at(offset));
        Ok(read(text, depth, guide.as_mut().map(|guide| guide as typed::StringForms<'_>))?)
    }

    /// Writes the caller's value as a valid, compact document.
    ///
    /// The text is that of `serde_json::to_string`, if that is valid. Otherwise a `None` is left
    /// out, bytes become Base64, and a unit variant becomes `{"Name":{}}`, each where the schema
    /// asks for it.
    ///
    /// ```
    /// # use schemaglot_engine::{Validator, ir::{Builder, List, Shape}};
    /// # let mut builder = Builder::new();
    /// # let flag = builder.add(Shape::BOOLEAN);
    /// # let flags = builder.add(List::new(flag));
    /// # let validator = Validator::new(&builder.finish(flags)?)?;
    /// // The schema is a list of booleans.
    /// assert_eq!(validator.serialize(&[true, false])?, "[true,false]");
    /// assert!(validator.serialize(&[1]).is_err());
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    ///
    /// Fails if the value has no JSON form, or if that form is invalid. A flattened map must not have
    /// a key that its struct writes too.
    pub fn serialize(&self, value: &(impl Serialize + ?Sized)) -> Result<String, Error> {
        let mut written = typed::write(value, self.limits().max_depth())?;
        written.marks.retain(|(_, mark)| *mark != Mark::Null);
        Ok(self.make_valid(written.text, &written.marks)?)
    }

    /// For a server: the text that [`serialize`](Self::serialize) would check, and whether it is
    /// valid. Only a `None` is left out, and no other null.
    #[doc(hidden)]
    pub fn serialize_leniently(
        &self,
        value: &(impl Serialize + ?Sized),
    ) -> Result<(String, bool), Error> {
        let typed::Written { text, mut marks, .. } =
            typed::write(value, self.limits().max_depth())?;
        if self.check_text(&text).is_some() {
            return Ok((text, true));
        }
        for (_, mark) in marks.iter_mut().filter(|(_, mark)| *mark == Mark::Null) {
            *mark = Mark::Raw;
        }
        let adapted = self.adapt(&text, &marks)?;
        let is_valid = self.check_text(&adapted).is_some();
        Ok((adapted, is_valid))
    }

    /// As [`serialize`](Self::serialize), into a writer. The document is held in memory until it
    /// is known to be valid, so the writer gets nothing of one that is not.
    ///
    /// # Errors
    ///
    /// Fails as `serialize` does, or with the writer's error.
    pub fn serialize_to_writer(
        &self,
        mut writer: impl Write,
        value: &(impl Serialize + ?Sized),
    ) -> Result<(), Error> {
        Ok(writer.write_all(self.serialize(value)?.as_bytes())?)
    }

    /// A valid document as text, and a depth that it does not go far beyond.
    fn valid_text<'t>(&self, json: &'t [u8]) -> Result<(&'t str, usize), Report> {
        let checked = scan::as_text(json).and_then(|text| Some((text, self.check_text(text)?)));
        checked.ok_or_else(|| self.refusal(json))
    }

    /// A text that is valid as it stands must not be adapted to an earlier alternative.
    fn make_valid(&self, text: String, marks: &[(usize, Mark)]) -> Result<String, Report> {
        if self.check_text(&text).is_some() {
            return Ok(text);
        }
        let adapted = self.adapt(&text, marks)?;
        match self.check_text(&adapted) {
            Some(_) => Ok(adapted),
            None => Err(self.refusal(adapted.as_bytes()).without_locations()),
        }
    }

    fn adapt(&self, text: &str, marks: &[(usize, Mark)]) -> Result<String, Report> {
        let syntax = self.for_any_value();
        if syntax.check_text(text).is_none() {
            return Err(syntax.refusal(text.as_bytes()).without_locations());
        }
        Ok(adapter::adapt(&self.program, self.root, text, marks))
    }
}
