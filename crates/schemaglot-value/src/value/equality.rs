//! When two values are equal.

use std::collections::BTreeMap;
use std::hash::{Hash, Hasher};

use super::{Array, Object, Value};
use crate::{Number, with_stack};

impl PartialEq for Value {
    fn eq(&self, other: &Self) -> bool {
        match (self.plain(), other.plain()) {
            (Self::Null, Self::Null) => true,
            (Self::Boolean(left), Self::Boolean(right)) => left == right,
            (Self::Number(left), Self::Number(right)) => left == right,
            (Self::Array(left), Self::Array(right)) => left == right,
            (Self::Object(left), Self::Object(right)) => left == right,
            (left, right) => left.is_string() && left.text() == right.text(),
        }
    }
}

impl Hash for Value {
    fn hash<H: Hasher>(&self, state: &mut H) {
        match self.plain() {
            Self::Boolean(truth) => truth.hash(state),
            Self::Number(number) => number.hash(state),
            Self::Array(elements) => elements.hash(state),
            Self::Object(members) => members.hash(state),
            other => other.text().hash(state),
        }
    }
}

impl PartialEq for Array {
    fn eq(&self, other: &Self) -> bool {
        with_stack(|| **self == **other)
    }
}

impl Hash for Array {
    fn hash<H: Hasher>(&self, state: &mut H) {
        with_stack(|| (**self).hash(state));
    }
}

/// Of a repeated key, the last counts.
fn by_key(members: &Object) -> BTreeMap<&str, &Value> {
    members.keys().zip(members.values()).collect()
}

impl PartialEq for Object {
    fn eq(&self, other: &Self) -> bool {
        with_stack(|| by_key(self) == by_key(other))
    }
}

impl Hash for Object {
    fn hash<H: Hasher>(&self, state: &mut H) {
        with_stack(|| by_key(self).hash(state));
    }
}

impl Eq for Value {}
impl Eq for Array {}
impl Eq for Object {}

macro_rules! equal_to_plain {
    ($($plain:ty),* => |$value:ident, $other:ident| $is_equal:expr) => {$(
        impl PartialEq<$plain> for Value {
            fn eq(&self, $other: &$plain) -> bool {
                let $value = self.plain();
                $is_equal
            }
        }

        impl PartialEq<$plain> for &Value {
            fn eq(&self, other: &$plain) -> bool {
                **self == *other
            }
        }

        impl PartialEq<Value> for $plain {
            fn eq(&self, other: &Value) -> bool {
                *other == *self
            }
        }
    )*};
}
equal_to_plain!(bool => |value, other| value.as_bool() == Some(*other));
equal_to_plain!(f32, f64 => |value, other| {
    Number::try_from(*other).is_ok_and(|number| value.as_number() == Some(&number))
});
equal_to_plain!(i8, i16, i32, i64, i128, isize, u8, u16, u32, u64, u128, usize => |value, other| {
    value.as_number() == Some(&Number::from(*other))
});
equal_to_plain!(String => |value, other| *value == **other);

impl PartialEq<str> for Value {
    fn eq(&self, other: &str) -> bool {
        self.text().is_some_and(|text| text == other)
    }
}

impl PartialEq<&str> for Value {
    fn eq(&self, other: &&str) -> bool {
        *self == **other
    }
}

impl PartialEq<Value> for &str {
    fn eq(&self, other: &Value) -> bool {
        *other == **self
    }
}
