//! Reading and writing the structs of generated code.

use std::borrow::Cow;
use std::fmt;

use serde::de::Visitor;
use serde::{Deserialize, Deserializer};

/// Implements `Serialize` and `Deserialize` for a generated struct that stands for an object.
///
/// Unlike serde's derive it tells an absent member from a null one, keeps other members without
/// rounding their numbers, and takes the last of a repeated key.
#[macro_export]
macro_rules! impl_object {
    ($name:ident {
        $(constants { $($fixed_key:literal = $constant:expr,)* })?
        $(required { $($required_key:literal => $required:ident,)* })?
        $(optional { $($optional_key:literal => $optional:ident,)* })?
        $(others => $others:ident)?
    }) => {
        const _: () = {
            use $crate::generated::serde as __serde;

            const __KEYS: &[&str] = &[$($($fixed_key,)*)? $($($required_key,)*)? $($($optional_key,)*)?];

            impl __serde::Serialize for $name {
                #[allow(unused_mut)]
                fn serialize<__S: __serde::Serializer>(&self, serializer: __S) -> ::std::result::Result<__S::Ok, __S::Error> {
                    use __serde::ser::SerializeMap as _;
                    let mut length = __KEYS.len();
                    $($(length -= usize::from(self.$optional.is_none());)*)?
                    $(length += self.$others.len();)?
                    let mut members = serializer.serialize_map(Some(length))?;
                    $($(members.serialize_entry($fixed_key, &$crate::generated::Constant::from($constant))?;)*)?
                    $($(members.serialize_entry($required_key, &self.$required)?;)*)?
                    $($(if let Some(value) = &self.$optional {
                        members.serialize_entry($optional_key, value)?;
                    })*)?
                    $(for (key, value) in &self.$others {
                        $crate::generated::check_other_key::<__S::Error>(key, __KEYS)?;
                        members.serialize_entry(key, value)?;
                    })?
                    members.end()
                }
            }

            struct __Members;

            impl<'de> __serde::de::Visitor<'de> for __Members {
                type Value = $name;

                fn expecting(&self, f: &mut ::std::fmt::Formatter<'_>) -> ::std::fmt::Result {
                    f.write_str(concat!("an object for ", stringify!($name)))
                }

                #[allow(unreachable_code, clippy::disallowed_names, clippy::match_single_binding, clippy::never_loop)]
                fn visit_map<__A: __serde::de::MapAccess<'de>>(self, mut members: __A) -> ::std::result::Result<$name, __A::Error> {
                    use __serde::de::Error as _;
                    $($(let mut $required = None;)*)?
                    $($(let mut $optional = None;)*)?
                    $(let mut $others = ::std::collections::BTreeMap::new();)?
                    while let Some(key) = members.next_key::<$crate::generated::Key<'de>>()? {
                        match &*key.0 {
                            $($($fixed_key => members.next_value_seed($crate::generated::Constant::from($constant))?,)*)?
                            $($($required_key => $required = Some(members.next_value()?),)*)?
                            $($($optional_key => $optional = Some(members.next_value()?),)*)?
                            _ => {
                                $($others.insert(key.0.into_owned(), members.next_value()?); continue;)?
                                return Err(__A::Error::unknown_field(&key.0, __KEYS));
                            }
                        }
                    }
                    $($(let Some($required) = $required else {
                        return Err(__A::Error::missing_field($required_key));
                    };)*)?
                    Ok($name { $($($required,)*)? $($($optional,)*)? $($others,)? })
                }
            }

            impl<'de> __serde::Deserialize<'de> for $name {
                fn deserialize<__D: __serde::Deserializer<'de>>(deserializer: __D) -> ::std::result::Result<Self, __D::Error> {
                    deserializer.deserialize_map(__Members)
                }
            }
        };
    };
}

/// Implements `Serialize` and `Deserialize` for a generated tuple struct that stands for an array
/// whose first elements each have a type of their own. Each field is given by its index.
#[macro_export]
macro_rules! impl_sequence {
    ($name:ident { required { $($required:tt)* } optional { $($optional:tt)* } $(rest => $rest:tt)? }) => {
        const _: () = {
            use $crate::generated::serde as __serde;

            impl __serde::Serialize for $name {
                fn serialize<__S: __serde::Serializer>(&self, serializer: __S) -> ::std::result::Result<__S::Ok, __S::Error> {
                    use __serde::ser::SerializeSeq as _;
                    let are_there = [$(self.$optional.is_some(),)* $(!self.$rest.is_empty(),)?];
                    $crate::generated::check_no_gap::<__S::Error>(&are_there)?;
                    let mut elements = serializer.serialize_seq(None)?;
                    $(elements.serialize_element(&self.$required)?;)*
                    $(if let Some(element) = &self.$optional {
                        elements.serialize_element(element)?;
                    })*
                    $(for element in &self.$rest {
                        elements.serialize_element(element)?;
                    })?
                    elements.end()
                }
            }

            struct __Elements;

            impl<'de> __serde::de::Visitor<'de> for __Elements {
                type Value = $name;

                fn expecting(&self, f: &mut ::std::fmt::Formatter<'_>) -> ::std::fmt::Result {
                    f.write_str(concat!("an array for ", stringify!($name)))
                }

                #[allow(clippy::init_numbered_fields)]
                fn visit_seq<__A: __serde::de::SeqAccess<'de>>(self, mut elements: __A) -> ::std::result::Result<$name, __A::Error> {
                    Ok($name {
                        $($required: elements.next_element()?.ok_or_else(|| {
                            <__A::Error as __serde::de::Error>::invalid_length($required, &self)
                        })?,)*
                        $($optional: elements.next_element()?,)*
                        $($rest: ::std::iter::from_fn(|| elements.next_element().transpose()).collect::<::std::result::Result<_, _>>()?,)?
                    })
                }
            }

            impl<'de> __serde::Deserialize<'de> for $name {
                fn deserialize<__D: __serde::Deserializer<'de>>(deserializer: __D) -> ::std::result::Result<Self, __D::Error> {
                    deserializer.deserialize_seq(__Elements)
                }
            }
        };
    };
}

/// Refuses a key among a struct's other members if it is that of a field.
///
/// # Errors
///
/// Fails if `fields` has `key`.
pub fn check_other_key<E: serde::ser::Error>(key: &str, fields: &[&str]) -> Result<(), E> {
    if !fields.contains(&key) {
        return Ok(());
    }
    let key = crate::value::text::quote(key);
    Err(E::custom(format_args!("the key {key} belongs to a field, and cannot be among the others")))
}

/// Refuses the elements of an array if one is there though an earlier one is not.
///
/// # Errors
///
/// Fails if a `true` follows a `false`.
pub fn check_no_gap<E: serde::ser::Error>(are_there: &[bool]) -> Result<(), E> {
    match are_there.windows(2).any(|pair| pair == [false, true]) {
        true => Err(E::custom("an element cannot be left out while a later one is there")),
        false => Ok(()),
    }
}

/// A string that is borrowed from the document if it can be.
#[derive(Debug)]
pub struct Key<'de>(pub Cow<'de, str>);

impl<'de> Deserialize<'de> for Key<'de> {
    #[inline]
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_str(Keys)
    }
}

struct Keys;

impl<'de> Visitor<'de> for Keys {
    type Value = Key<'de>;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a string")
    }

    #[inline]
    fn visit_borrowed_str<E>(self, text: &'de str) -> Result<Key<'de>, E> {
        Ok(Key(text.into()))
    }

    fn visit_str<E>(self, text: &str) -> Result<Key<'de>, E> {
        Ok(Key(text.to_owned().into()))
    }
}
