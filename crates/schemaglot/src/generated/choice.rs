//! Reading and writing the enums of generated code.

use std::collections::BTreeMap;
use std::fmt;

use serde::de::Error;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use crate::Value;
use crate::value::Kind;
use crate::value::text::{one_of, quote};
use schemaglot_engine::value::typed::{Ahead, Choose, choose};

/// Implements `Serialize` and `Deserialize` for a generated enum whose variants are alternatives.
///
/// A fixed variant stands for a [`Constant`](crate::generated::Constant) or for an object with only a
/// [`Tag`](crate::generated::Tag). A keyed one stands for an object with one member. Any other is read
/// if its test of the value [ahead](schemaglot_engine::value::typed::Ahead) is the first to pass.
#[macro_export]
macro_rules! impl_choice {
    ($name:ident {
        $(constants { $($constant_variant:ident = $constant:expr,)* })?
        $(tags { $($tag_variant:ident = ($tag_key:literal, $tag:expr),)* })?
        $(keyed { $($key:literal => $keyed_variant:ident,)* })?
        $(by |$ahead:ident| { $($variant:ident if $test:expr,)* })?
    }) => {
        const _: () = {
            use $crate::generated::serde as __serde;

            impl __serde::Serialize for $name {
                fn serialize<__S: __serde::Serializer>(&self, serializer: __S) -> ::std::result::Result<__S::Ok, __S::Error> {
                    use __serde::Serialize as __Write;
                    match self {
                        $($(Self::$constant_variant => __Write::serialize(&$crate::generated::Constant::from($constant), serializer),)*)?
                        $($(Self::$tag_variant => __Write::serialize(&$crate::generated::Tag::new($tag_key, $tag), serializer),)*)?
                        $($(Self::$keyed_variant(content) => serializer.collect_map([($key, content)]),)*)?
                        $($(Self::$variant(content) => __Write::serialize(content, serializer),)*)?
                    }
                }
            }

            impl $crate::generated::Choose for $name {
                fn choose<'de, __D: __serde::Deserializer<'de>>(
                    ahead: &$crate::generated::Ahead<'_>,
                    value: __D,
                ) -> ::std::result::Result<Self, __D::Error> {
                    $($(if $crate::generated::Constant::from($constant).matches(ahead) {
                        return $crate::generated::skip(value).map(|()| Self::$constant_variant);
                    })*)?
                    $($(if $crate::generated::Tag::new($tag_key, $tag).matches(ahead) {
                        return $crate::generated::skip(value).map(|()| Self::$tag_variant);
                    })*)?
                    $($(if ahead.member($key).is_some() {
                        return $crate::generated::only_member(value, $key).map(Self::$keyed_variant);
                    })*)?
                    $(let $ahead = ahead;
                    $(if $test {
                        return __serde::Deserialize::deserialize(value).map(Self::$variant);
                    })*)?
                    let problem = format!("{} is no variant of {}", ahead.kind(), stringify!($name));
                    Err(__serde::de::Error::custom(problem))
                }
            }

            impl<'de> __serde::Deserialize<'de> for $name {
                fn deserialize<__D: __serde::Deserializer<'de>>(deserializer: __D) -> ::std::result::Result<Self, __D::Error> {
                    $crate::generated::choose(deserializer)
                }
            }
        };
    };
}

/// Implements `as_str`, `VARIANTS`, `Display` and `FromStr` for a generated enum whose variants hold
/// nothing. After `strings`, it also implements `Serialize` and `Deserialize` as those texts.
#[macro_export]
macro_rules! impl_enumeration {
    ($name:ident { $($variant:ident = $text:literal,)* }) => {
        #[allow(dead_code)]
        impl $name {
            /// Every variant, in the order of the schema.
            pub const VARIANTS: &'static [Self] = &[$(Self::$variant),*];

            /// The value as text.
            pub const fn as_str(self) -> &'static str {
                match self {
                    $(Self::$variant => $text,)*
                }
            }
        }

        impl ::std::fmt::Display for $name {
            fn fmt(&self, f: &mut ::std::fmt::Formatter<'_>) -> ::std::fmt::Result {
                f.pad(self.as_str())
            }
        }

        impl ::std::str::FromStr for $name {
            type Err = $crate::generated::UnknownVariant;

            fn from_str(text: &str) -> ::std::result::Result<Self, $crate::generated::UnknownVariant> {
                match text {
                    $($text => Ok(Self::$variant),)*
                    _ => Err($crate::generated::UnknownVariant::new(text, &[$($text),*])),
                }
            }
        }
    };
    (strings $name:ident { $($variant:ident = $text:literal,)* }) => {
        $crate::impl_enumeration!($name { $($variant = $text,)* });

        const _: () = {
            use $crate::generated::serde as __serde;

            impl __serde::Serialize for $name {
                fn serialize<__S: __serde::Serializer>(&self, serializer: __S) -> ::std::result::Result<__S::Ok, __S::Error> {
                    serializer.serialize_str(self.as_str())
                }
            }

            impl<'de> __serde::Deserialize<'de> for $name {
                fn deserialize<__D: __serde::Deserializer<'de>>(deserializer: __D) -> ::std::result::Result<Self, __D::Error> {
                    let text: $crate::generated::Key<'de> = __serde::Deserialize::deserialize(deserializer)?;
                    text.0.parse().map_err(__serde::de::Error::custom)
                }
            }
        };
    };
}

/// The error of `FromStr` for a generated enumeration.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct UnknownVariant {
    found: String,
    expected: &'static [&'static str],
}

impl UnknownVariant {
    /// The error for a text that is none of `expected`.
    pub fn new(found: &str, expected: &'static [&'static str]) -> Self {
        Self { found: found.to_owned(), expected }
    }
}

impl fmt::Display for UnknownVariant {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let expected = one_of(self.expected.iter().map(|text| quote(text)));
        write!(f, "expected {expected}, found {}", quote(&self.found))
    }
}

impl std::error::Error for UnknownVariant {}

/// Passes a value that is known already.
///
/// # Errors
///
/// Fails if the deserializer does.
pub fn skip<'de, D: Deserializer<'de>>(value: D) -> Result<(), D::Error> {
    serde::de::IgnoredAny::deserialize(value).map(drop)
}

/// Reads the value of an object's only member.
///
/// # Errors
///
/// Fails if the object has another key than `key`, or if its value does not fit `T`.
pub fn only_member<'de, T: Deserialize<'de>, D: Deserializer<'de>>(
    object: D,
    key: &'static str,
) -> Result<T, D::Error> {
    let mut members = BTreeMap::<String, T>::deserialize(object)?;
    let value = members.remove(key).ok_or_else(|| D::Error::missing_field(key))?;
    match members.keys().next() {
        Some(other) => Err(D::Error::custom(format_args!("unknown field {}", quote(other)))),
        None => Ok(value),
    }
}

macro_rules! maybe {
    ($($name:ident $kind:ident $method:ident $words:literal,)*) => {$(
        #[doc = concat!("A value whose schema describes ", $words, " but has no `type`, and so takes any other kind too.")]
        #[derive(Clone, Debug, PartialEq, Eq, Hash)]
        pub enum $name<T> {
            /// What the schema describes.
            $kind(T),
            /// A value of another kind.
            Other(Value),
        }

        impl<T> $name<T> {
            #[doc = concat!("The content, if it is ", $words, ".")]
            pub fn $method(&self) -> Option<&T> {
                if let Self::$kind(content) = self { Some(content) } else { None }
            }
        }

        impl<T> From<T> for $name<T> {
            fn from(content: T) -> Self {
                Self::$kind(content)
            }
        }

        impl<T: Serialize> Serialize for $name<T> {
            fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
                match self {
                    Self::$kind(content) => content.serialize(serializer),
                    Self::Other(other) => other.serialize(serializer),
                }
            }
        }

        impl<T: for<'de> Deserialize<'de>> Choose for $name<T> {
            fn choose<'de, D: Deserializer<'de>>(ahead: &Ahead<'_>, value: D) -> Result<Self, D::Error> {
                match ahead.kind() {
                    Kind::$kind => T::deserialize(value).map(Self::$kind),
                    _ => Value::deserialize(value).map(Self::Other),
                }
            }
        }

        impl<'de, T: for<'any> Deserialize<'any>> Deserialize<'de> for $name<T> {
            fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
                choose(deserializer)
            }
        }
    )*};
}
maybe! {
    MaybeObject Object as_object "an object",
    MaybeArray Array as_array "an array",
    MaybeString String as_string "a string",
    MaybeNumber Number as_number "a number",
}
