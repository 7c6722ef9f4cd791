//! From a caller's type to compact JSON text.

mod compound;
mod key;
mod text;

use std::fmt::{Display, Write as _};

use serde::ser::{Serialize, Serializer};

use super::stack::{Recursing, StackFloor};
use super::{Outcome, Private, SerdeError};
use compound::Compound;
use text::{Escaping, push_string};

pub(crate) use key::{KeyWriter, embedded_text};
pub(crate) use text::float_text;

/// What a value was in Rust, where its JSON does not show that and a schema may care.
#[non_exhaustive]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mark {
    /// A string that is the name of a unit variant.
    UnitVariant,
    /// A null that is `()` or a unit struct.
    Unit,
    /// A `RawValue`, which must stay as it is.
    Raw,
    /// A null that is a value of its own, such as `Value::Null`, and not a `None`.
    Null,
}

/// What [`write()`] gives.
#[non_exhaustive]
#[derive(Debug, Default)]
pub struct Written {
    /// The JSON.
    pub text: String,
    /// With the offsets of their values, which rise.
    pub marks: Vec<(usize, Mark)>,
}

/// Writes `value`. If it nests beyond `max_depth`, the text ends with the opener that is too deep.
///
/// # Errors
///
/// Fails if the value has no JSON form.
#[inline]
pub fn write(value: &(impl Serialize + ?Sized), max_depth: usize) -> Result<Written, SerdeError> {
    let mut writer = Writer {
        out: String::with_capacity(128),
        marks: Vec::new(),
        levels_left: max_depth,
        too_deep_at: None,
        floor: StackFloor::current(),
    };
    let outcome = writer.descend(|writer| value.serialize(writer));
    match writer.too_deep_at {
        Some(length) => writer.out.truncate(length),
        None => outcome?,
    }
    Ok(Written { text: writer.out, marks: writer.marks })
}

struct Writer {
    out: String,
    marks: Vec<(usize, Mark)>,
    levels_left: usize,
    too_deep_at: Option<usize>,
    floor: StackFloor,
}

impl Recursing for Writer {
    #[inline(always)]
    fn floor(&mut self) -> &mut StackFloor {
        &mut self.floor
    }
}

impl Writer {
    #[inline]
    fn mark(&mut self, mark: Mark) {
        self.marks.push((self.out.len(), mark));
    }

    #[inline(always)]
    fn open(&mut self, opener: char) -> Outcome {
        self.out.push(opener);
        self.levels_left = self.levels_left.checked_sub(1).ok_or_else(|| self.too_deep())?;
        Ok(())
    }

    #[cold]
    fn too_deep(&mut self) -> SerdeError {
        self.too_deep_at.get_or_insert(self.out.len());
        SerdeError::new("the value nests too deeply")
    }

    #[inline(always)]
    fn close(&mut self, closer: char) {
        self.out.push(closer);
        self.levels_left += 1;
    }

    /// Opens the object that names a variant.
    fn open_variant(&mut self, variant: &str) -> Outcome {
        self.open('{')?;
        push_string(&mut self.out, variant);
        self.out.push(':');
        Ok(())
    }

    #[inline(always)]
    fn inner(&mut self, value: &(impl Serialize + ?Sized)) -> Outcome {
        self.descend(|writer| value.serialize(writer))
    }

    /// Writes the JSON text that `value` serializes as a string.
    fn embed(&mut self, value: &(impl Serialize + ?Sized)) -> Outcome {
        embedded_text(value, |text| {
            self.mark(Mark::Raw);
            self.out.push_str(text);
        })
    }

    #[inline(always)]
    fn word(&mut self, word: &str) -> Outcome {
        self.out.push_str(word);
        Ok(())
    }
}

macro_rules! integers {
    ($($method:ident($type:ty))*) => {$(
        #[inline]
        fn $method(self, value: $type) -> Outcome {
            self.word(itoa::Buffer::new().format(value))
        }
    )*};
}

impl<'w> Serializer for &'w mut Writer {
    type Ok = ();
    type Error = SerdeError;
    type SerializeSeq = Compound<'w>;
    type SerializeTuple = Compound<'w>;
    type SerializeTupleStruct = Compound<'w>;
    type SerializeTupleVariant = Compound<'w>;
    type SerializeMap = Compound<'w>;
    type SerializeStruct = Compound<'w>;
    type SerializeStructVariant = Compound<'w>;

    for_each_integer!(integers);

    #[inline]
    fn serialize_bool(self, value: bool) -> Outcome {
        if value { self.word("true") } else { self.word("false") }
    }

    #[inline]
    fn serialize_f32(self, value: f32) -> Outcome {
        self.word(float_text(&mut zmij::Buffer::new(), value)?)
    }

    #[inline]
    fn serialize_f64(self, value: f64) -> Outcome {
        self.word(float_text(&mut zmij::Buffer::new(), value)?)
    }

    fn serialize_char(self, value: char) -> Outcome {
        self.serialize_str(value.encode_utf8(&mut [0; 4]))
    }

    #[inline]
    fn serialize_str(self, value: &str) -> Outcome {
        push_string(&mut self.out, value);
        Ok(())
    }

    fn collect_str<T: Display + ?Sized>(self, value: &T) -> Outcome {
        self.out.push('"');
        write!(Escaping(&mut self.out), "{value}").map_err(SerdeError::new)?;
        self.word("\"")
    }

    fn serialize_bytes(self, value: &[u8]) -> Outcome {
        self.collect_seq(value)
    }

    #[inline]
    fn serialize_none(self) -> Outcome {
        self.word("null")
    }

    #[inline]
    fn serialize_some<T: Serialize + ?Sized>(self, value: &T) -> Outcome {
        self.inner(value)
    }

    fn serialize_unit(self) -> Outcome {
        self.mark(Mark::Null);
        self.word("null")
    }

    fn serialize_unit_struct(self, _: &'static str) -> Outcome {
        self.mark(Mark::Unit);
        self.word("null")
    }

    #[inline]
    fn serialize_unit_variant(self, _: &'static str, _: u32, variant: &'static str) -> Outcome {
        self.mark(Mark::UnitVariant);
        self.serialize_str(variant)
    }

    #[inline]
    fn serialize_newtype_struct<T: Serialize + ?Sized>(
        self,
        name: &'static str,
        value: &T,
    ) -> Outcome {
        if name == Private::DIGITS { self.embed(value) } else { self.inner(value) }
    }

    fn serialize_newtype_variant<T: Serialize + ?Sized>(
        self,
        _: &'static str,
        _: u32,
        variant: &'static str,
        value: &T,
    ) -> Outcome {
        self.open_variant(variant)?;
        if super::private::is::<T, ()>() {
            self.mark(Mark::Unit);
        }
        self.inner(value).map_err(|error| error.within(variant))?;
        self.close('}');
        Ok(())
    }

    #[inline]
    fn serialize_seq(self, _: Option<usize>) -> Outcome<Compound<'w>> {
        Compound::open(self, '[', None)
    }

    #[inline]
    fn serialize_tuple(self, _: usize) -> Outcome<Compound<'w>> {
        Compound::open(self, '[', None)
    }

    #[inline]
    fn serialize_tuple_struct(self, _: &'static str, _: usize) -> Outcome<Compound<'w>> {
        Compound::open(self, '[', None)
    }

    fn serialize_tuple_variant(
        self,
        _: &'static str,
        _: u32,
        variant: &'static str,
        _: usize,
    ) -> Outcome<Compound<'w>> {
        Compound::open(self, '[', Some(variant))
    }

    #[inline]
    fn serialize_map(self, length: Option<usize>) -> Outcome<Compound<'w>> {
        let map = Compound::open(self, '{', None)?;
        // Serde's `flatten` cannot tell the length.
        Ok(if length.is_none() { map.refusing_repeats() } else { map })
    }

    #[inline]
    fn serialize_struct(self, name: &'static str, _: usize) -> Outcome<Compound<'w>> {
        if Private::embeds_text(name) {
            return Ok(Compound::embedding(self));
        }
        Compound::open(self, '{', None)
    }

    fn serialize_struct_variant(
        self,
        _: &'static str,
        _: u32,
        variant: &'static str,
        _: usize,
    ) -> Outcome<Compound<'w>> {
        Compound::open(self, '{', Some(variant))
    }
}
