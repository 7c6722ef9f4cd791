//! From a caller's serde type to a native value.

use serde::ser::{self, Serialize};

use crate::tree::Json;
use crate::typed::{KeyWriter, Private, embedded_text, float_text};
use crate::{Array, Limits, Number, Object, SerdeError, Value, with_stack};

type Outcome<T = Value> = Result<T, SerdeError>;

impl Value {
    /// The value of any serializable type, laid out as `serde_json` would.
    ///
    /// ```
    /// let value = schemaglot_value::Value::from_serde(&("width", 3))?;
    /// assert_eq!(value.to_string(), r#"["width",3]"#);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    ///
    /// Fails on `NaN`, on an infinity, and on a map key that is not text, a number or a boolean.
    pub fn from_serde(value: &(impl Serialize + ?Sized)) -> Result<Self, SerdeError> {
        with_stack(|| value.serialize(Writer))
    }
}

struct Writer;

/// The value of the JSON text that `value` serializes as a string.
fn embedded(value: &(impl Serialize + ?Sized)) -> Outcome {
    let limits = Limits::new().with_max_depth(usize::MAX);
    let json = embedded_text(value, |text| Json::parse(text.as_bytes(), &limits))?;
    json.map(|json| json.to_value()).map_err(SerdeError::new)
}

macro_rules! plain {
    ($($method:ident($type:ty))*) => {$(
        fn $method(self, value: $type) -> Outcome {
            Ok(value.into())
        }
    )*};
}

impl ser::Serializer for Writer {
    type Ok = Value;
    type Error = SerdeError;
    type SerializeSeq = Compound<Array>;
    type SerializeTuple = Compound<Array>;
    type SerializeTupleStruct = Compound<Array>;
    type SerializeTupleVariant = Compound<Array>;
    type SerializeMap = Compound<Object>;
    type SerializeStruct = Compound<Object>;
    type SerializeStructVariant = Compound<Object>;

    plain!(serialize_bool(bool) serialize_str(&str));
    for_each_integer!(plain);

    fn serialize_f32(self, value: f32) -> Outcome {
        // Widening directly would turn 0.1 into 0.10000000149011612.
        self.serialize_f64(
            float_text(&mut zmij::Buffer::new(), value)?.parse().map_err(SerdeError::new)?,
        )
    }

    fn serialize_f64(self, value: f64) -> Outcome {
        let number = Number::from_f64(value);
        number
            .map(Value::Number)
            .ok_or_else(|| SerdeError::new(format_args!("JSON has no {value}")))
    }

    fn serialize_char(self, value: char) -> Outcome {
        Ok(value.to_string().into())
    }

    fn serialize_bytes(self, value: &[u8]) -> Outcome {
        Ok(Value::Bytes(value.to_vec()))
    }

    fn serialize_none(self) -> Outcome {
        Ok(Value::Null)
    }

    fn serialize_some<T: Serialize + ?Sized>(self, value: &T) -> Outcome {
        Value::from_serde(value)
    }

    fn serialize_unit(self) -> Outcome {
        Ok(Value::Null)
    }

    fn serialize_unit_struct(self, _: &str) -> Outcome {
        Ok(Value::Null)
    }

    fn serialize_unit_variant(self, _: &str, _: u32, variant: &str) -> Outcome {
        Ok(variant.into())
    }

    fn serialize_newtype_struct<T: Serialize + ?Sized>(self, name: &str, value: &T) -> Outcome {
        if name == Private::DIGITS { embedded(value) } else { Value::from_serde(value) }
    }

    fn serialize_newtype_variant<T: Serialize + ?Sized>(
        self,
        _: &str,
        _: u32,
        variant: &str,
        value: &T,
    ) -> Outcome {
        Ok(Value::object([(
            variant,
            Value::from_serde(value).map_err(|error| error.within(variant))?,
        )]))
    }

    fn serialize_seq(self, _: Option<usize>) -> Outcome<Compound<Array>> {
        Ok(Compound::default())
    }

    fn serialize_tuple(self, _: usize) -> Outcome<Compound<Array>> {
        Ok(Compound::default())
    }

    fn serialize_tuple_struct(self, _: &str, _: usize) -> Outcome<Compound<Array>> {
        Ok(Compound::default())
    }

    fn serialize_tuple_variant(
        self,
        _: &str,
        _: u32,
        variant: &'static str,
        _: usize,
    ) -> Outcome<Compound<Array>> {
        Ok(Compound { variant: Some(variant), ..Compound::default() })
    }

    fn serialize_map(self, _: Option<usize>) -> Outcome<Compound<Object>> {
        Ok(Compound::default())
    }

    fn serialize_struct(self, name: &str, _: usize) -> Outcome<Compound<Object>> {
        let embedded = Private::embeds_text(name).then_some(Value::Null);
        Ok(Compound { embedded, ..Compound::default() })
    }

    fn serialize_struct_variant(
        self,
        _: &str,
        _: u32,
        variant: &'static str,
        _: usize,
    ) -> Outcome<Compound<Object>> {
        Ok(Compound { variant: Some(variant), ..Compound::default() })
    }
}

/// An array or object under construction, and the enum variant that will wrap it.
#[derive(Default)]
struct Compound<T> {
    items: T,
    variant: Option<&'static str>,
    key: String,
    /// The value instead, if the struct is only a wrapper around JSON text.
    embedded: Option<Value>,
}

impl<T: Into<Value>> Compound<T> {
    fn blame(&self, error: SerdeError) -> SerdeError {
        self.variant.into_iter().fold(error, SerdeError::within)
    }

    fn finish(self) -> Outcome {
        Ok(match self.variant {
            Some(variant) => Value::object([(variant, self.items)]),
            None => self.embedded.unwrap_or_else(|| self.items.into()),
        })
    }
}

impl Compound<Object> {
    fn add(&mut self, key: String, value: &(impl Serialize + ?Sized)) -> Outcome<()> {
        let value =
            Value::from_serde(value).map_err(|error| self.blame(error.within(key.as_str())))?;
        self.items.push((key, value));
        Ok(())
    }
}

macro_rules! sequences {
    ($($trait:ident::$method:ident)*) => {$(
        impl ser::$trait for Compound<Array> {
            type Ok = Value;
            type Error = SerdeError;

            fn $method<T: Serialize + ?Sized>(&mut self, value: &T) -> Outcome<()> {
                let value = Value::from_serde(value).map_err(|error| self.blame(error.within(self.items.len())))?;
                self.items.push(value);
                Ok(())
            }

            fn end(self) -> Outcome {
                self.finish()
            }
        }
    )*};
}
sequences! {
    SerializeSeq::serialize_element SerializeTuple::serialize_element
    SerializeTupleStruct::serialize_field SerializeTupleVariant::serialize_field
}

macro_rules! structs {
    ($($trait:ident)*) => {$(
        impl ser::$trait for Compound<Object> {
            type Ok = Value;
            type Error = SerdeError;

            fn serialize_field<T: Serialize + ?Sized>(&mut self, key: &str, value: &T) -> Outcome<()> {
                match &mut self.embedded {
                    Some(whole) => embedded(value).map(|value| *whole = value),
                    None => self.add(key.to_owned(), value),
                }
            }

            fn end(self) -> Outcome {
                self.finish()
            }
        }
    )*};
}
structs!(SerializeStruct SerializeStructVariant);

impl ser::SerializeMap for Compound<Object> {
    type Ok = Value;
    type Error = SerdeError;

    fn serialize_key<T: Serialize + ?Sized>(&mut self, key: &T) -> Outcome<()> {
        self.key = key.serialize(KeyWriter(str::to_owned))?;
        Ok(())
    }

    fn serialize_value<T: Serialize + ?Sized>(&mut self, value: &T) -> Outcome<()> {
        let key = std::mem::take(&mut self.key);
        self.add(key, value)
    }

    fn end(self) -> Outcome {
        self.finish()
    }
}
