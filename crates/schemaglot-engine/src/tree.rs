//! Values that are in memory already, in any representation.

use schemaglot_value::Kind;
use serde_json::Value;

/// What it takes no effort to know of a number.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum NumberClass {
    /// An integer that fits an `i64`.
    SmallInteger,
    /// A float, which is written with a fraction or an exponent.
    Float,
    /// Any other.
    Other,
}

/// A handle to a value that lives for `'t`. [`Validator::is_valid_tree`](crate::Validator::is_valid_tree)
/// walks such values in place, as it does those of `serde_json`.
///
/// A value must not change while it is being checked. The keys of one object must all differ, as those
/// of a map do: unlike a text, a tree is not searched for repeats.
///
/// ```
/// use schemaglot_engine::ir::{Builder, List, Shape};
/// use schemaglot_engine::value::Kind;
/// use schemaglot_engine::{NumberClass, Tree, Validator};
///
/// enum Flags {
///     One(bool),
///     Many(Vec<Flags>),
/// }
///
/// impl<'t> Tree<'t> for &'t Flags {
///     type Key = ();
///     type Elements = std::slice::Iter<'t, Flags>;
///     type Members = std::iter::Empty<((), Self)>;
///
///     fn kind(self) -> Option<Kind> {
///         Some(if matches!(self, Flags::One(_)) { Kind::Boolean } else { Kind::Array })
///     }
///     fn is_true(self) -> bool {
///         matches!(self, Flags::One(true))
///     }
///     fn elements(self) -> Option<Self::Elements> {
///         if let Flags::Many(all) = self { Some(all.iter()) } else { None }
///     }
///     // The other methods are for kinds that this type never has.
///     # fn describe(self) -> String { String::new() }
///     # fn number_class(self) -> NumberClass { NumberClass::Other }
///     # fn write_number(self, _: &mut String) {}
///     # fn as_str(self) -> Option<&'t str> { None }
///     # fn members(self) -> Option<Self::Members> { None }
///     # fn key_text((): ()) -> Option<&'t str> { None }
/// }
///
/// let mut builder = Builder::new();
/// let flag = builder.add(Shape::BOOLEAN);
/// let flags = builder.add(List::new(flag));
/// let validator = Validator::new(&builder.finish(flags)?)?;
/// assert!(validator.is_valid_tree(&Flags::Many(vec![Flags::One(true)])));
/// assert!(!validator.is_valid_tree(&Flags::One(true)));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub trait Tree<'t>: Copy {
    /// A handle to the key of a member.
    type Key: Copy;
    /// The elements of an array.
    type Elements: ExactSizeIterator<Item = Self>;
    /// The members of an object.
    type Members: Iterator<Item = (Self::Key, Self)>;

    /// Its kind, unless JSON has no such value.
    fn kind(self) -> Option<Kind>;
    /// What it is in words, such as `NaN`, if it has no kind.
    fn describe(self) -> String;
    /// Whether a boolean is true.
    fn is_true(self) -> bool;
    /// The class of a number.
    fn number_class(self) -> NumberClass;
    /// Appends a number as JSON.
    fn write_number(self, out: &mut String);
    /// The content, if it is a string.
    fn as_str(self) -> Option<&'t str>;
    /// The elements, if it is an array.
    fn elements(self) -> Option<Self::Elements>;
    /// The members, if it is an object.
    fn members(self) -> Option<Self::Members>;
    /// The text of a key, if it is a string.
    fn key_text(key: Self::Key) -> Option<&'t str>;

    /// The value of an object's member.
    fn get(self, key: &str) -> Option<Self> {
        Some(self.members()?.find(|&(own, _)| Self::key_text(own) == Some(key))?.1)
    }
}

impl<'t> Tree<'t> for &'t Value {
    type Key = &'t String;
    type Elements = std::slice::Iter<'t, Value>;
    type Members = serde_json::map::Iter<'t>;

    #[inline(always)]
    fn kind(self) -> Option<Kind> {
        Some(match self {
            Value::Null => Kind::Null,
            Value::Bool(_) => Kind::Boolean,
            Value::Number(_) => Kind::Number,
            Value::String(_) => Kind::String,
            Value::Array(_) => Kind::Array,
            Value::Object(_) => Kind::Object,
        })
    }

    fn describe(self) -> String {
        self.to_string()
    }

    fn is_true(self) -> bool {
        self.as_bool() == Some(true)
    }

    #[inline(always)]
    fn number_class(self) -> NumberClass {
        match self.as_number() {
            Some(number) if number.is_f64() => NumberClass::Float,
            Some(number) if number.is_i64() => NumberClass::SmallInteger,
            _ => NumberClass::Other,
        }
    }

    fn write_number(self, out: &mut String) {
        out.push_str(&self.to_string());
    }

    #[inline(always)]
    fn as_str(self) -> Option<&'t str> {
        Value::as_str(self)
    }

    #[inline(always)]
    fn elements(self) -> Option<Self::Elements> {
        self.as_array().map(|elements| elements.iter())
    }

    #[inline(always)]
    fn members(self) -> Option<Self::Members> {
        self.as_object().map(|members| members.iter())
    }

    #[inline(always)]
    fn key_text(key: &'t String) -> Option<&'t str> {
        Some(key)
    }

    fn get(self, key: &str) -> Option<Self> {
        Value::get(self, key)
    }
}
