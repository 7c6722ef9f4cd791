//! The native form of a document.

mod access;
mod containers;
mod convert;
mod equality;
mod write;

use std::any::Any;
use std::borrow::Cow;
use std::fmt;
use std::sync::Arc;

pub use containers::{Array, Object};

use crate::{Kind, Number, Timestamp, bytes};

/// A JSON value in native form: with bytes, timestamps and a caller's types where a schema says so.
///
/// `Display` writes it as JSON: compactly, or with `{:#}` laid out for people. Indexing gives
/// `Null` for what is not there; [`get`](Self::get) tells an absent member from a null one.
///
/// Values are equal if they mean the same JSON: `2` equals `2.0`, the order of keys does not count,
/// and bytes or a timestamp equal their text.
///
/// ```
/// use schemaglot_value::Value;
///
/// let order: Value = r#"{"id": 7, "tags": ["new"]}"#.parse()?;
/// assert!(order["id"] == 7 && order["tags"][0] == "new");
/// assert_eq!(order["tags"], Value::array(["new"]));
/// assert_eq!(Value::object([("price", 3)]).to_string(), r#"{"price":3}"#);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub enum Value {
    /// An explicit `null`.
    #[default]
    Null,
    /// `true` or `false`.
    Boolean(bool),
    /// A number, with every digit.
    Number(Number),
    /// A string.
    String(String),
    /// Binary data, which JSON spells in Base64.
    Bytes(Vec<u8>),
    /// A date and time, which JSON spells as a string.
    Timestamp(Timestamp),
    /// An array.
    Array(Array),
    /// An object.
    Object(Object),
    /// A value of a custom type.
    Custom(Custom),
}

impl Value {
    /// An array of `elements`.
    pub fn array(elements: impl IntoIterator<Item = impl Into<Self>>) -> Self {
        Self::Array(elements.into_iter().map(Into::into).collect())
    }

    /// An object of `members`, in their order.
    pub fn object(members: impl IntoIterator<Item = (impl Into<String>, impl Into<Self>)>) -> Self {
        Self::Object(members.into_iter().map(|(key, value)| (key.into(), value.into())).collect())
    }

    /// A `native` value of the caller's, which is written as `json`.
    pub fn custom(native: impl Any + Send + Sync, json: impl Into<Self>) -> Self {
        let json = match json.into() {
            Self::Custom(inner) => inner.json,
            plain => Arc::new(plain),
        };
        Self::Custom(Custom { native: Arc::new(native), json })
    }

    /// The kind that the value has in JSON.
    pub fn kind(&self) -> Kind {
        match self {
            Self::Null => Kind::Null,
            Self::Boolean(_) => Kind::Boolean,
            Self::Number(_) => Kind::Number,
            Self::String(_) | Self::Bytes(_) | Self::Timestamp(_) => Kind::String,
            Self::Array(_) => Kind::Array,
            Self::Object(_) => Kind::Object,
            Self::Custom(custom) => custom.json.kind(),
        }
    }

    /// The value of `key`, if this is an object that has it. Of repeats, the last.
    pub fn get(&self, key: &str) -> Option<&Self> {
        self.as_object()?.get(key)
    }

    /// The value, if this is a boolean.
    pub fn as_bool(&self) -> Option<bool> {
        if let Self::Boolean(value) = self { Some(*value) } else { None }
    }

    /// The number, if this is one.
    pub fn as_number(&self) -> Option<&Number> {
        if let Self::Number(number) = self { Some(number) } else { None }
    }

    /// The text, if this is a plain string.
    pub fn as_str(&self) -> Option<&str> {
        if let Self::String(text) = self { Some(text) } else { None }
    }

    /// The data, if this is binary.
    pub fn as_bytes(&self) -> Option<&[u8]> {
        if let Self::Bytes(bytes) = self { Some(bytes) } else { None }
    }

    /// The timestamp, if this is one.
    pub fn as_timestamp(&self) -> Option<&Timestamp> {
        if let Self::Timestamp(timestamp) = self { Some(timestamp) } else { None }
    }

    /// The elements, if this is an array.
    pub fn as_array(&self) -> Option<&Array> {
        if let Self::Array(array) = self { Some(array) } else { None }
    }

    /// The members, if this is an object.
    pub fn as_object(&self) -> Option<&Object> {
        if let Self::Object(object) = self { Some(object) } else { None }
    }

    /// The native value, if this is a custom one of type `T`.
    pub fn as_custom<T: Any>(&self) -> Option<&T> {
        if let Self::Custom(custom) = self { custom.native.downcast_ref() } else { None }
    }

    /// The JSON form of a custom value, and any other value as it is.
    pub fn plain(&self) -> &Self {
        if let Self::Custom(custom) = self { &custom.json } else { self }
    }

    /// The content, if the value is a string in JSON.
    pub fn text(&self) -> Option<Cow<'_, str>> {
        match self.plain() {
            Self::String(text) => Some(text.into()),
            Self::Bytes(data) => Some(bytes::encode(data).into()),
            Self::Timestamp(timestamp) => Some(timestamp.as_str().into()),
            _ => None,
        }
    }
}

/// A caller's value beside its JSON form. Make one with [`Value::custom`] and read it with
/// [`Value::as_custom`].
#[derive(Clone)]
pub struct Custom {
    native: Arc<dyn Any + Send + Sync>,
    json: Arc<Value>,
}

impl Custom {
    /// The form in which it is written.
    pub fn json(&self) -> &Value {
        &self.json
    }
}

impl fmt::Debug for Custom {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.json.fmt(f)
    }
}
