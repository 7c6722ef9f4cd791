//! From a number's digits to the primitive that a type asks for.

use serde::de::{Unexpected, Visitor};

use crate::number::Digits;
use crate::scan::Tokens;
use crate::text::quote;
use crate::typed::{Outcome, SerdeError};

/// What a type has asked for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Wanted {
    Any,
    /// An integer of up to 64 bits.
    Integer,
    I128,
    U128,
    F32,
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Primitive {
    U64(u64),
    I64(i64),
    F64(f64),
    I128(i128),
    U128(u128),
}

impl Primitive {
    /// A whole number is an integer to a type that wants one, however it is written.
    #[inline(never)]
    pub(crate) fn of(token: &str, wanted: Wanted) -> Outcome<Self> {
        let digits = Digits(token.as_bytes());
        let (signed, unsigned) = (|| digits.to_i128(), || digits.to_u128());
        let small = || {
            let value = signed()?;
            value.try_into().map(Self::U64).or(value.try_into().map(Self::I64)).ok()
        };
        let whole = || small().or(unsigned().map(Self::U128)).or(signed().map(Self::I128));
        let integer = match wanted {
            Wanted::Any | Wanted::F32 if token == "-0" || !digits.is_integer_literal() => None,
            Wanted::Any | Wanted::F32 => small(),
            Wanted::Integer => whole(),
            Wanted::I128 => signed().map(Self::I128).or_else(whole),
            Wanted::U128 => unsigned().map(Self::U128).or_else(whole),
        };
        // Rounding to an `f64` first could land on a tie between two `f32`s.
        let (float, name) = match (integer, wanted) {
            (Some(integer), _) => return Ok(integer),
            (None, Wanted::F32) => (token.parse::<f32>().map(f64::from), "f32"),
            (None, _) => (token.parse(), "f64"),
        };
        let too_large =
            || SerdeError::new(format_args!("{} is too large for {name}", quote(token)));
        float.ok().filter(|float| float.is_finite()).map(Self::F64).ok_or_else(too_large)
    }

    /// Passes the number that starts here, if it is short and has no exponent.
    #[inline(always)]
    pub(super) fn read_usual(tokens: &mut Tokens<'_>, takes_fraction: bool) -> Option<Self> {
        let bytes = tokens.text().as_bytes();
        let is_negative = tokens.byte(tokens.at) == b'-';
        let start = tokens.at + usize::from(is_negative);
        let (mut value, mut end) = append_digits(bytes, start, 0)?;
        let number = match tokens.byte(end) {
            b'.' if takes_fraction => {
                let point = end;
                (value, end) = append_digits(bytes, point + 1, value)?;
                if end - start > MAX_DIGITS + 1 || tokens.byte(end) | 0x20 == b'e' {
                    return None;
                }
                let size = divide_by_power_of_ten(value, end - point - 1)?;
                Self::F64(if is_negative { -size } else { size })
            }
            b'.' | b'e' | b'E' => return None,
            _ if end - start > MAX_DIGITS => return None,
            _ if is_negative => {
                Self::I64(0_i64.checked_sub_unsigned(value).filter(|&negated| negated < 0)?)
            }
            _ => Self::U64(value),
        };
        tokens.at = end;
        Some(number)
    }

    #[inline(always)]
    pub(crate) fn visit<'de, V: Visitor<'de>>(self, visitor: V) -> Outcome<V::Value> {
        match self {
            Self::U64(value) => visitor.visit_u64(value),
            Self::I64(value) => visitor.visit_i64(value),
            Self::F64(value) => visitor.visit_f64(value),
            Self::I128(value) => visitor.visit_i128(value),
            Self::U128(value) => visitor.visit_u128(value),
        }
    }

    /// How an error names the number `token`.
    pub(crate) fn unexpected(token: &str) -> Unexpected<'static> {
        match Self::of(token, Wanted::Any) {
            Ok(Self::U64(value)) => Unexpected::Unsigned(value),
            Ok(Self::I64(value)) => Unexpected::Signed(value),
            Ok(Self::F64(value)) => Unexpected::Float(value),
            _ => Unexpected::Other("number"),
        }
    }
}

/// Fails if a float is wanted, and would not show as `token` again.
///
/// A fraction may have more digits than the shortest spelling, as C writes it: `0.10000000000000001`
/// is the same `f64` as `0.1`. A whole number must come back exactly, as `9007199254740993` does not.
pub(super) fn refuse_rounding(token: &str, wanted: Wanted) -> Outcome {
    /// So many digits tell any two floats apart.
    const ENOUGH_DIGITS: usize = 17;
    let digits = Digits(token.as_bytes());
    let is_token = |text: &str| Digits(text.as_bytes()).compare(digits).is_eq();
    let places = digits.significant_digits().clamp(1, ENOUGH_DIGITS) - 1;
    macro_rules! fits {
        ($float:ty) => {
            token.parse::<$float>().is_ok_and(|float| {
                is_token(zmij::Buffer::new().format(float))
                    || !digits.is_whole() && is_token(&format!("{float:.places$e}"))
            })
        };
    }
    let name = match wanted {
        Wanted::F32 if !fits!(f32) => "f32",
        Wanted::Any if !fits!(f64) => "f64",
        _ => return Ok(()),
    };
    Err(SerdeError::new(format_args!("{} does not fit {name}, which would round it", quote(token))))
}

/// This many digits always fit in a `u64`.
const MAX_DIGITS: usize = 19;

/// Appends the run of digits at `at` to `value`, eight at a time, and gives the run's end. It gives
/// up on a text of less than eight bytes.
#[inline(always)]
fn append_digits(bytes: &[u8], mut at: usize, mut value: u64) -> Option<(u64, usize)> {
    const ONES: u64 = u64::from_ne_bytes([1; 8]);
    const POWERS: [u64; 8] = [1, 10, 100, 1_000, 10_000, 100_000, 1_000_000, 10_000_000];
    loop {
        let word = word_at(bytes, at)? ^ (ONES * u64::from(b'0'));
        // A carry can only spoil the bytes after the first that is no digit.
        let others = (word.wrapping_add(ONES * 0x76) | word) & (ONES * 0x80);
        if others != 0 {
            let count = others.trailing_zeros() as usize / 8;
            let digits = eight_digits(word << 8 << (56 - 8 * count));
            return Some((value.wrapping_mul(POWERS[count]).wrapping_add(digits), at + count));
        }
        value = value.wrapping_mul(100_000_000).wrapping_add(eight_digits(word));
        at += 8;
    }
}

/// The eight bytes at `at`, with zeros for those past the end.
#[inline(always)]
fn word_at(bytes: &[u8], at: usize) -> Option<u64> {
    match bytes.get(at..)?.first_chunk() {
        Some(&word) => Some(u64::from_le_bytes(word)),
        None => {
            let missing = (at + 8 - bytes.len()) as u32;
            Some(u64::from_le_bytes(*bytes.last_chunk()?).unbounded_shr(8 * missing))
        }
    }
}

/// The value of eight digits, one in each byte, with the first in the lowest.
#[inline(always)]
fn eight_digits(word: u64) -> u64 {
    let pairs = (word.wrapping_mul(10 << 8 | 1) >> 8) & 0x00FF_00FF_00FF_00FF;
    let fours = (pairs.wrapping_mul(100 << 16 | 1) >> 16) & 0x0000_FFFF_0000_FFFF;
    fours.wrapping_mul(10_000 << 32 | 1) >> 32
}

/// For each `n`, the first 64 bits of 10<sup>-n</sup>, and the power of two of the last of them.
const TENTHS: [(u64, i32); MAX_DIGITS] = {
    let (mut table, mut n) = ([(1 << 63, -63); MAX_DIGITS], 1);
    while n < MAX_DIGITS {
        let power = 10_u128.pow(n as u32);
        let shift = 64 + power.ilog2();
        table[n] = (((1 << shift) / power) as u64, -(shift as i32));
        n += 1;
    }
    table
};

/// The `f64` nearest to `value` / 10<sup>`places`</sup>, unless it is too near a tie to tell.
///
/// This is the first step of Eisel and Lemire's method. The standard library has the whole, but
/// would read the digits a second time.
#[inline(always)]
fn divide_by_power_of_ten(value: u64, places: usize) -> Option<f64> {
    if value == 0 {
        return Some(0.0);
    }
    let (tenth, exponent) = *TENTHS.get(places)?;
    let shift = value.leading_zeros();
    // Two truncations leave this less than two below the true product.
    let product = ((u128::from(value << shift) * u128::from(tenth)) >> 64) as u64;
    let dropped = 10 + (product >> 63) as u32;
    let half = 1 << (dropped - 1);
    if (half - 2..=half).contains(&(product & (2 * half - 1))) {
        return None;
    }
    let mantissa = (product >> dropped) + (product >> (dropped - 1) & 1);
    let exponent = exponent + 64 + dropped as i32 - shift as i32;
    // The mantissa's leading one adds one to the exponent's field, or two if rounding has carried.
    Some(f64::from_bits((((exponent + 1074) as u64) << 52) + mantissa))
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    fn agrees_with_the_slow_way(token: &str, after: &str) -> bool {
        let text = format!("{token}{after}");
        let mut tokens = Tokens::new(&text);
        let Some(quick) = Primitive::read_usual(&mut tokens, true) else { return false };
        let slow = Primitive::of(token, Wanted::Any).unwrap();
        assert_eq!((format!("{quick:?}"), tokens.at), (format!("{slow:?}"), token.len()));
        true
    }

    proptest! {
        #![proptest_config(ProptestConfig::with_cases(20_000))]

        #[test]
        fn any_number(
            token in r"-?(0|[1-9][0-9]{0,20})(\.[0-9]{1,20})?([eE]-?[0-9])?",
            after in "(,é{0,9})?",
        ) {
            agrees_with_the_slow_way(&token, &after);
        }

        #[test]
        fn numbers_at_and_near_a_tie(mantissa in 1_u64 << 52..1 << 53, places in 1_u32..4, step in 0_u64..3) {
            let scaled = (2 * mantissa + 1) * 5_u64.pow(places) + step - 1;
            let unit = 10_u64.pow(places);
            let token = format!("{}.{:02$}", scaled / unit, scaled % unit, places as usize);
            agrees_with_the_slow_way(&token, ",");
        }
    }

    #[test]
    fn a_float_must_keep_the_digits_of_its_number() {
        for token in
            ["0", "-0.0", "0.1", "0.10000000000000001", "-65.613616999999977", "1e308", "5e-324"]
        {
            assert_eq!(refuse_rounding(token, Wanted::Any), Ok(()), "{token}");
        }
        for token in [
            "9007199254740993",
            "9223372036854775808",
            "0.10000000000000000001",
            "1e-999",
            "4e-324",
        ] {
            assert!(refuse_rounding(token, Wanted::Any).is_err(), "{token}");
        }
        assert_eq!(
            ["0.1", "16777217"].map(|token| refuse_rounding(token, Wanted::F32).is_ok()),
            [true, false]
        );
    }

    #[test]
    fn usual_numbers_take_the_quick_way() {
        for token in ["0", "-12", "0.5", "-0.0", "0.1", "-65.613616999999977", "1372701600000"] {
            assert!(agrees_with_the_slow_way(token, ", true]  "), "{token}");
        }
    }
}
