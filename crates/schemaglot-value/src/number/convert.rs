//! The standard traits of a [`Number`]: order, a default, and conversions.

use std::cmp::Ordering;
use std::fmt;
use std::hash::{Hash, Hasher};

use super::Number;

/// Zero.
impl Default for Number {
    fn default() -> Self {
        Self::from(0)
    }
}

/// Exponents beyond 64 bits count as equal.
impl Ord for Number {
    fn cmp(&self, other: &Self) -> Ordering {
        self.digits().compare(other.digits())
    }
}

impl PartialEq for Number {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Number {}

impl Hash for Number {
    fn hash<H: Hasher>(&self, state: &mut H) {
        let mut canonical = Vec::new();
        self.digits().write_canonical(&mut canonical);
        canonical.hash(state);
    }
}

impl PartialOrd for Number {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

/// A number has no counterpart in the type that it was converted to.
///
/// ```
/// # use schemaglot_value::Number;
/// let error = u8::try_from(Number::from(256)).unwrap_err();
/// assert_eq!(error.to_string(), "the number does not fit u8");
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct NumberError {
    target: &'static str,
}

impl fmt::Display for NumberError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "the number does not fit {}", self.target)
    }
}

impl std::error::Error for NumberError {}

macro_rules! to_primitives {
    ($($convert:ident: $($target:ty)*;)*) => {$($(
        impl TryFrom<&Number> for $target {
            type Error = NumberError;
            fn try_from(number: &Number) -> Result<Self, NumberError> {
                let converted = number.$convert().and_then(|wide| wide.try_into().ok());
                converted.ok_or(NumberError { target: stringify!($target) })
            }
        }

        impl TryFrom<Number> for $target {
            type Error = NumberError;
            fn try_from(number: Number) -> Result<Self, NumberError> {
                Self::try_from(&number)
            }
        }
    )*)*};
}
to_primitives! {
    to_i128: i8 i16 i32 i64 i128 isize;
    to_u128: u8 u16 u32 u64 u128 usize;
    to_f64: f64;
}

macro_rules! from_floats {
    ($($float:ty)*) => {$(
        /// The shortest spelling. JSON has no infinity and no NaN.
        impl TryFrom<$float> for Number {
            type Error = NumberError;
            fn try_from(value: $float) -> Result<Self, NumberError> {
                let number = value.is_finite().then(|| Self::from_token(format!("{value:?}").as_bytes()));
                number.ok_or(NumberError { target: "JSON" })
            }
        }
    )*};
}
from_floats!(f32 f64);

#[cfg(test)]
mod tests {
    use super::*;

    fn number(text: &str) -> Number {
        text.parse().unwrap()
    }

    #[test]
    fn numbers_sort_by_value() {
        let mut all = ["10", "2.0", "-1e999", "2", "9.5"].map(number);
        all.sort();
        assert_eq!(all.each_ref().map(Number::as_str), ["-1e999", "2.0", "2", "9.5", "10"]);
        assert_eq!(Number::default(), number("0"));
    }

    #[test]
    fn a_conversion_is_exact_or_fails() {
        assert_eq!(i8::try_from(number("-1.28e2")), Ok(-128));
        assert!(i32::try_from(number("1.5")).is_err() && u64::try_from(number("-1")).is_err());
        assert!(f64::try_from(number("1e999")).is_err() && Number::try_from(f64::NAN).is_err());
        assert_eq!(Number::try_from(0.1_f32), Ok(number("0.1")));
    }
}
