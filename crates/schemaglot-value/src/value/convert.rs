//! Making a value from Rust's own types and from `serde_json`'s.

use std::borrow::Cow;
use std::collections::BTreeMap;

use super::{Array, Object, Value};
use crate::{Number, SerdeError, Timestamp, with_stack};

macro_rules! from_variants {
    ($($source:ty => $variant:ident),*) => {$(
        impl From<$source> for Value {
            fn from(value: $source) -> Self {
                Self::$variant(value.into())
            }
        }
    )*};
}
from_variants!(
    bool => Boolean, Number => Number, String => String, &str => String, &String => String, Cow<'_, str> => String, Timestamp => Timestamp,
    chrono::NaiveDateTime => Timestamp, Array => Array, Object => Object
);

impl<Zone: chrono::TimeZone> From<chrono::DateTime<Zone>> for Value {
    fn from(time: chrono::DateTime<Zone>) -> Self {
        Self::Timestamp(time.into())
    }
}

impl<T: Into<Self>> From<Option<T>> for Value {
    fn from(value: Option<T>) -> Self {
        value.map_or(Self::Null, Into::into)
    }
}

impl From<&serde_json::Value> for Value {
    fn from(json: &serde_json::Value) -> Self {
        use serde_json::Value as Json;
        with_stack(|| match json {
            Json::Null => Self::Null,
            Json::Bool(value) => Self::Boolean(*value),
            Json::Number(number) => Number::from_token(number.to_string().as_bytes()).into(),
            Json::String(text) => Self::String(text.clone()),
            Json::Array(elements) => Self::array(elements),
            Json::Object(members) => Self::object(members),
        })
    }
}

macro_rules! from_integers {
    ($($integer:ty)*) => {$(
        impl From<$integer> for Value {
            fn from(value: $integer) -> Self {
                Self::Number(value.into())
            }
        }
    )*};
}
from_integers!(i8 i16 i32 i64 i128 isize u8 u16 u32 u64 u128 usize);

macro_rules! from_floats {
    ($($float:ty)*) => {$(
        /// As in `serde_json`, infinity and NaN become `Null`. `Number::try_from` refuses them.
        impl From<$float> for Value {
            fn from(value: $float) -> Self {
                Number::try_from(value).ok().into()
            }
        }
    )*};
}
from_floats!(f32 f64);

impl From<()> for Value {
    fn from((): ()) -> Self {
        Self::Null
    }
}

/// An array. For binary data, use [`Value::Bytes`].
impl<T: Into<Self>> From<Vec<T>> for Value {
    fn from(elements: Vec<T>) -> Self {
        Self::array(elements)
    }
}

impl<T: Into<Self>, const N: usize> From<[T; N]> for Value {
    fn from(elements: [T; N]) -> Self {
        Self::array(elements)
    }
}

impl<T: Into<Self>> From<BTreeMap<String, T>> for Value {
    fn from(members: BTreeMap<String, T>) -> Self {
        Self::object(members)
    }
}

impl<T: Into<Self>> FromIterator<T> for Value {
    fn from_iter<I: IntoIterator<Item = T>>(elements: I) -> Self {
        Self::array(elements)
    }
}

impl<K: Into<String>, T: Into<Self>> FromIterator<(K, T)> for Value {
    fn from_iter<I: IntoIterator<Item = (K, T)>>(members: I) -> Self {
        Self::object(members)
    }
}

impl From<serde_json::Value> for Value {
    fn from(json: serde_json::Value) -> Self {
        Self::from(&json)
    }
}

/// Numbers are rounded as `serde_json` rounds them. One that is too large for it is an error.
impl TryFrom<&Value> for serde_json::Value {
    type Error = SerdeError;
    fn try_from(value: &Value) -> Result<Self, SerdeError> {
        value.to_serde()
    }
}

impl TryFrom<Value> for serde_json::Value {
    type Error = SerdeError;
    fn try_from(value: Value) -> Result<Self, SerdeError> {
        value.to_serde()
    }
}
