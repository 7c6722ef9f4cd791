//! The forms in which Base64 and local times go into a buffer.

use chrono::NaiveDateTime;
use serde::de::value::{MapDeserializer, SeqDeserializer};
use serde::de::{Deserializer, Visitor};

use super::digits;
use crate::typed::Outcome;
use crate::{Timestamp, bytes};

/// How many sites have a form of their own. Any more share the last of their sort.
pub(super) const MAX_SITES: usize = 60;
/// A buffer takes 32 bytes for each element of a sequence, so a trial gets only this many.
const SAMPLE_BYTES: usize = 4096;

/// A string that stands for something else.
#[non_exhaustive]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Native {
    /// Base64.
    Bytes,
    /// A timestamp that may be local.
    Time,
}

/// Names a place in a schema. All the values of one site are taken to have one Rust type.
pub type Site = u64;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Form {
    Text,
    Bytes,
    Elements,
    /// The start of a `Elements`.
    Sample,
    /// A local time as chrono reads it.
    FullTime,
    /// A map with a key that is no string. No type takes it, so it shows what a refusal leads to.
    Unfit,
}

impl Form {
    /// The form other than text that a type is most likely to take.
    pub(super) fn of(native: Native) -> Self {
        match native {
            Native::Bytes => Self::Elements,
            Native::Time => Self::FullTime,
        }
    }
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Guess {
    site: Site,
    pub(super) native: Native,
    pub(super) form: Form,
}

/// The form in which each site goes into a buffer.
#[derive(Debug, Default)]
pub(crate) struct Guesses {
    pub(super) sites: Vec<Guess>,
    /// Whether floats that go into a buffer have their digits put aside.
    pub(crate) keeps_digits: bool,
}

impl Guesses {
    /// The text of a local time in the form that chrono reads, if it is not in that form.
    pub(crate) fn full_time(text: &str) -> Option<Timestamp> {
        let local = Timestamp::parse(text).filter(|time| time.zoned().is_none())?;
        text.parse::<NaiveDateTime>().is_err().then(|| local.naive().into())
    }

    /// Gives a string that has a native form to a buffer.
    pub(crate) fn visit<'de, V: Visitor<'de>>(
        &mut self,
        (site, native): (Site, Native),
        text: &str,
        visitor: V,
        as_text: impl FnOnce(V) -> Outcome<V::Value>,
    ) -> Outcome<V::Value> {
        let full_time = if native == Native::Time { Self::full_time(text) } else { None };
        if native == Native::Time && full_time.is_none() {
            return as_text(visitor);
        }
        let data = || bytes::decode(text.as_bytes()).unwrap_or_default();
        let elements = |length| SeqDeserializer::new(data().into_iter().take(length));
        match self.form(site, native) {
            Form::Text => as_text(visitor),
            Form::Bytes => visitor.visit_byte_buf(data()),
            Form::Elements => elements(usize::MAX).deserialize_any(visitor),
            Form::Sample => elements(SAMPLE_BYTES).deserialize_any(visitor),
            Form::FullTime => visitor.visit_str(full_time.as_ref().map_or(text, Timestamp::as_str)),
            Form::Unfit => visitor.visit_map(MapDeserializer::new([((), ())].into_iter())),
        }
    }

    /// Notes that the number `token`, which is at `offset`, goes into a buffer as `float`.
    pub(crate) fn keep_digits(&self, token: &str, float: f64, offset: usize) {
        if self.keeps_digits {
            digits::keep(token, float, offset);
        }
    }

    /// Notes that the value which began at `offset` has been read to its end.
    #[inline(always)]
    pub(crate) fn finish_value(&self, offset: usize) {
        if self.keeps_digits {
            digits::narrow_to(offset);
        }
    }

    /// A site that is met for the first time is text.
    fn form(&mut self, site: Site, native: Native) -> Form {
        if let Some(form) = self.known_form(site, native) {
            return form;
        }
        let site = if self.sites.len() < MAX_SITES { site } else { Site::MAX };
        self.known_form(site, native).unwrap_or_else(|| {
            self.sites.push(Guess { site, native, form: Form::Text });
            Form::Text
        })
    }

    fn known_form(&self, site: Site, native: Native) -> Option<Form> {
        let guess = self.sites.iter().find(|guess| guess.site == site && guess.native == native)?;
        Some(guess.form)
    }

    /// A bit for each site that is not text.
    pub(super) fn chosen(&self) -> u64 {
        let mut bits = 0;
        for (index, guess) in self.sites.iter().enumerate() {
            bits |= u64::from(guess.form != Form::Text) << index;
        }
        bits
    }

    /// Makes the sites whose bits are set native, and the others text.
    pub(super) fn choose(&mut self, bits: u64) {
        for (index, guess) in self.sites.iter_mut().enumerate() {
            let is_set = bits >> index & 1 == 1;
            guess.form = if is_set { Form::of(guess.native) } else { Form::Text };
        }
    }
}
