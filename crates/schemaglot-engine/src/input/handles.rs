//! Handles to values in memory: `serde_json`'s, and our native ones.

use std::borrow::Cow;

use schemaglot_value::{Kind, Value, bytes};
use serde_json::Value as Json;

use crate::program::Plain;

/// A handle to a value. The methods for one kind give nothing for another.
pub(crate) trait Tree<'v>: Copy {
    type Elements: ExactSizeIterator;
    type Members: Iterator;

    fn kind(self) -> Kind;
    fn is_true(self) -> bool;
    /// Whether it is a scalar in one of `classes`, as far as that is cheap to see.
    fn is_in(self, classes: Plain) -> bool;
    /// A number's digits or a string's content.
    fn text(self) -> Cow<'v, str>;
    fn elements(self) -> Option<Self::Elements>;
    fn members(self) -> Option<Self::Members>;
    fn element(item: <Self::Elements as Iterator>::Item) -> Self;
    fn member(item: <Self::Members as Iterator>::Item) -> (&'v str, Self);

    fn is_native_null(self) -> bool {
        false
    }

    fn as_bytes(self) -> Option<Self> {
        None
    }
}

impl<'v> Tree<'v> for &'v Json {
    type Elements = std::slice::Iter<'v, Json>;
    type Members = serde_json::map::Iter<'v>;

    #[inline(always)]
    fn kind(self) -> Kind {
        match self {
            Json::Null => Kind::Null,
            Json::Bool(_) => Kind::Boolean,
            Json::Number(_) => Kind::Number,
            Json::String(_) => Kind::String,
            Json::Array(_) => Kind::Array,
            Json::Object(_) => Kind::Object,
        }
    }

    fn is_true(self) -> bool {
        matches!(self, Json::Bool(true))
    }

    #[inline(always)]
    fn is_in(self, classes: Plain) -> bool {
        classes.has_kind(self.kind())
            || self.as_number().is_some_and(|number| match number.is_f64() {
                true => classes.has(Plain::FRACTIONS),
                false => number.is_i64() && classes.has(Plain::SMALL_INTEGERS),
            })
    }

    #[inline]
    fn text(self) -> Cow<'v, str> {
        self.as_str().map_or_else(|| self.to_string().into(), Cow::from)
    }

    #[inline(always)]
    fn elements(self) -> Option<Self::Elements> {
        if let Json::Array(elements) = self { Some(elements.iter()) } else { None }
    }

    #[inline(always)]
    fn members(self) -> Option<Self::Members> {
        if let Json::Object(members) = self { Some(members.iter()) } else { None }
    }

    #[inline(always)]
    fn element(element: Self) -> Self {
        element
    }

    #[inline(always)]
    fn member((key, value): (&'v String, Self)) -> (&'v str, Self) {
        (key, value)
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Native<'v> {
    value: &'v Value,
    /// Serde writes a `Vec<u8>` as an array, which only the schema can tell to be binary data.
    as_bytes: bool,
}

impl<'v> Native<'v> {
    pub(crate) fn new(value: &'v Value) -> Self {
        Self { value: value.plain(), as_bytes: false }
    }

    fn bytes(self) -> Option<Vec<u8>> {
        let byte = |element: &Value| element.as_number()?.as_str().parse().ok();
        self.value.as_array()?.iter().map(byte).collect()
    }
}

impl<'v> Tree<'v> for Native<'v> {
    type Elements = std::slice::Iter<'v, Value>;
    type Members = std::slice::Iter<'v, (String, Value)>;

    fn kind(self) -> Kind {
        if self.as_bytes { Kind::String } else { self.value.kind() }
    }

    fn is_true(self) -> bool {
        self.value.as_bool() == Some(true)
    }

    fn is_in(self, classes: Plain) -> bool {
        classes.has_kind(self.value.kind())
    }

    fn text(self) -> Cow<'v, str> {
        match self.value {
            Value::Number(number) => number.as_str().into(),
            Value::Array(_) => bytes::encode(&self.bytes().unwrap_or_default()).into(),
            string => string.text().unwrap_or_default(),
        }
    }

    fn elements(self) -> Option<Self::Elements> {
        self.value.as_array().map(|elements| elements.iter())
    }

    fn members(self) -> Option<Self::Members> {
        self.value.as_object().map(|members| members.iter())
    }

    fn element(element: &'v Value) -> Self {
        Self::new(element)
    }

    fn member((key, value): &'v (String, Value)) -> (&'v str, Self) {
        (key, Self::new(value))
    }

    fn is_native_null(self) -> bool {
        *self.value == Value::Null
    }

    fn as_bytes(self) -> Option<Self> {
        self.bytes().map(|_| Self { as_bytes: true, ..self })
    }
}
