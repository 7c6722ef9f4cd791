//! What a map's key may be.

use serde::de::IgnoredAny;
use serde::ser::{Impossible, Serialize, Serializer};

use super::float_text;
use crate::typed::{Outcome, SerdeError};

/// Hands the text of a key to a function.
pub(crate) struct KeyWriter<F>(pub(crate) F);

/// Hands over the JSON text that `value` serializes as a string.
#[cold]
pub(crate) fn embedded_text<R>(
    value: &(impl Serialize + ?Sized),
    take: impl FnOnce(&str) -> R,
) -> Outcome<R> {
    // Anyone can use a reserved name, and anything but one value would change the text around it.
    value.serialize(KeyWriter(|text: &str| match serde_json::from_str(text) {
        Ok(IgnoredAny) => Ok(take(text.trim_ascii())),
        Err(error) => Err(SerdeError::new(format_args!("a raw value is not JSON: {error}"))),
    }))?
}

fn refuse<T>(what: &str) -> Outcome<T> {
    Err(SerdeError::new(format_args!("{what} cannot be a key")))
}

macro_rules! integers {
    ($($method:ident($type:ty))*) => {$(
        #[inline]
        fn $method(self, value: $type) -> Outcome<R> {
            self.serialize_str(itoa::Buffer::new().format(value))
        }
    )*};
}

macro_rules! refusals {
    ($($method:ident($($unused:ty),*) -> $output:ident: $what:literal;)*) => {$(
        fn $method(self, $(_: $unused),*) -> Outcome<Self::$output> {
            refuse($what)
        }
    )*};
}

impl<R, F: FnOnce(&str) -> R> Serializer for KeyWriter<F> {
    type Ok = R;
    type Error = SerdeError;
    type SerializeSeq = Impossible<R, SerdeError>;
    type SerializeTuple = Impossible<R, SerdeError>;
    type SerializeTupleStruct = Impossible<R, SerdeError>;
    type SerializeTupleVariant = Impossible<R, SerdeError>;
    type SerializeMap = Impossible<R, SerdeError>;
    type SerializeStruct = Impossible<R, SerdeError>;
    type SerializeStructVariant = Impossible<R, SerdeError>;

    #[inline]
    fn serialize_str(self, value: &str) -> Outcome<R> {
        Ok(self.0(value))
    }

    for_each_integer!(integers);

    fn serialize_bool(self, value: bool) -> Outcome<R> {
        self.serialize_str(if value { "true" } else { "false" })
    }

    fn serialize_f32(self, value: f32) -> Outcome<R> {
        self.serialize_str(float_text(&mut zmij::Buffer::new(), value)?)
    }

    fn serialize_f64(self, value: f64) -> Outcome<R> {
        self.serialize_str(float_text(&mut zmij::Buffer::new(), value)?)
    }

    fn serialize_char(self, value: char) -> Outcome<R> {
        self.serialize_str(value.encode_utf8(&mut [0; 4]))
    }

    fn serialize_unit_variant(self, _: &'static str, _: u32, variant: &'static str) -> Outcome<R> {
        self.serialize_str(variant)
    }

    fn serialize_some<T: Serialize + ?Sized>(self, value: &T) -> Outcome<R> {
        value.serialize(self)
    }

    fn serialize_newtype_struct<T: Serialize + ?Sized>(
        self,
        _: &'static str,
        value: &T,
    ) -> Outcome<R> {
        value.serialize(self)
    }

    fn serialize_newtype_variant<T: Serialize + ?Sized>(
        self,
        _: &'static str,
        _: u32,
        _: &'static str,
        _: &T,
    ) -> Outcome<R> {
        refuse("an object")
    }

    refusals! {
        serialize_bytes(&[u8]) -> Ok: "binary data";
        serialize_none() -> Ok: "null";
        serialize_unit() -> Ok: "null";
        serialize_unit_struct(&'static str) -> Ok: "null";
        serialize_seq(Option<usize>) -> SerializeSeq: "an array";
        serialize_tuple(usize) -> SerializeTuple: "an array";
        serialize_tuple_struct(&'static str, usize) -> SerializeTupleStruct: "an array";
        serialize_tuple_variant(&'static str, u32, &'static str, usize) -> SerializeTupleVariant: "an object";
        serialize_map(Option<usize>) -> SerializeMap: "an object";
        serialize_struct(&'static str, usize) -> SerializeStruct: "an object";
        serialize_struct_variant(&'static str, u32, &'static str, usize) -> SerializeStructVariant: "an object";
    }
}
