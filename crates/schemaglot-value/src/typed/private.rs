//! What serde's data model cannot say, and how types get it across all the same.
//!
//! A type asks for special treatment through a reserved name. Where a type does not ask, it is
//! recognised by its own name. The standard library does not promise the form of those, so tests
//! pin each one.

use std::any::type_name;
use std::iter;
use std::sync::LazyLock;

use serde::de::value::{BorrowedStrDeserializer, MapAccessDeserializer, MapDeserializer};
use serde::de::{IntoDeserializer, MapAccess, Visitor};

use super::{Outcome, SerdeError};
use crate::text::quote;

/// The reserved names.
pub(crate) struct Private;

impl Private {
    /// A `serde_json::value::RawValue`, as a struct with its text in one field of this name.
    pub(crate) const RAW_VALUE: &str = "$serde_json::private::RawValue";
    /// A `serde_json::Number` under the feature `arbitrary_precision`, in the same way.
    pub(crate) const JSON_NUMBER: &str = "$serde_json::private::Number";
    /// One of our numbers. As a newtype it asks for digits, and as an enum variant it holds them.
    pub(crate) const DIGITS: &str = "$schemaglot::private::Digits";
    /// A `Number` asks by this name, and the reader gives it a number's token as bytes.
    pub(crate) const TOKEN: &str = "$schemaglot::private::Token";
    /// An enum asks by this name to see a value's text before it reads the value.
    pub(crate) const AHEAD: &str = "$schemaglot::private::Ahead";

    /// Whether a struct of this name holds JSON text in its only field.
    #[inline(always)]
    pub(crate) fn embeds_text(name: &str) -> bool {
        name == Self::RAW_VALUE || name == Self::JSON_NUMBER
    }

    pub(crate) fn visit_raw<'de, V: Visitor<'de>>(text: &'de str, visitor: V) -> Outcome<V::Value> {
        visitor.visit_map(entry(Self::RAW_VALUE, BorrowedStrDeserializer::new(text)))
    }

    pub(crate) fn visit_owned_raw<'de, V: Visitor<'de>>(
        text: String,
        visitor: V,
    ) -> Outcome<V::Value> {
        visitor.visit_map(entry(Self::RAW_VALUE, text))
    }

    pub(crate) fn visit_json_number<'de, V: Visitor<'de>>(
        digits: &str,
        visitor: V,
    ) -> Outcome<V::Value> {
        visitor.visit_map(entry(Self::JSON_NUMBER, digits))
    }

    /// No JSON text leads to `visit_enum` unasked, so a document cannot imitate this.
    pub(crate) fn visit_digits<'de, V: Visitor<'de>>(
        digits: &str,
        visitor: V,
    ) -> Outcome<V::Value> {
        visitor.visit_enum(MapAccessDeserializer::new(entry(Self::DIGITS, digits)))
    }

    /// Whether some crate in the program has turned on `arbitrary_precision`.
    pub(crate) fn json_numbers_keep_digits() -> bool {
        static ANSWER: LazyLock<bool> = LazyLock::new(|| is_obeyed(Private::JSON_NUMBER));
        *ANSWER
    }

    /// A `serde_json::Value` takes an object that starts with a reserved key for the JSON in its
    /// string, which nothing has validated.
    pub(crate) fn refuse_as_first_key(key: &str) -> Outcome {
        if Self::embeds_text(key) && is_obeyed(key) {
            return Err(SerdeError::new(format_args!(
                "serde_json reserves the key {}",
                quote(key)
            )));
        }
        Ok(())
    }
}

fn is_obeyed(name: &str) -> bool {
    let value = serde_json::from_str::<serde_json::Value>(&format!(r#"{{"{name}": "1"}}"#));
    value.is_ok_and(|value| value.is_number())
}

fn entry<'de>(
    key: &'static str,
    value: impl IntoDeserializer<'de, SerdeError>,
) -> impl MapAccess<'de, Error = SerdeError> {
    MapDeserializer::new(iter::once((key, value)))
}

/// What is being read into, where that changes how.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Target {
    /// The copy that serde makes of a value before it knows the value's type.
    Buffer,
    /// `serde_json`'s `Value` or `Number`.
    Json,
    /// chrono's `NaiveDateTime`.
    LocalTime,
    Other,
}

impl Target {
    /// The optimiser reduces this to a constant.
    #[inline(always)]
    pub(crate) fn of<T>() -> Self {
        let name = type_name::<T>();
        if name.starts_with("serde")
            && (name.ends_with("::content::Content<'_>") || name.ends_with("::content::Content"))
        {
            Self::Buffer
        } else if is::<T, serde_json::Value>() || is::<T, serde_json::Number>() {
            Self::Json
        } else if is::<T, chrono::NaiveDateTime>() {
            Self::LocalTime
        } else {
            Self::Other
        }
    }
}

/// `TypeId` would be exact, but needs types that borrow nothing.
#[inline(always)]
pub(super) fn is<T: ?Sized, U>() -> bool {
    type_name::<T>() == type_name::<U>()
}
