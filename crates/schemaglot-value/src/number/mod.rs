//! Numbers, judged by their digits.

mod convert;
mod display;

use std::cmp::Ordering;
use std::fmt;

pub use convert::NumberError;

/// A JSON number with every digit kept.
///
/// Equality and order are by value, so `1.0` equals `1`. [`as_str`](Self::as_str) has the spelling.
///
/// ```
/// # use schemaglot_value::Number;
/// let number: Number = "1.5e1".parse()?;
/// assert!(number.is_whole() && !number.is_integer_literal());
/// assert_eq!(number.to_i64(), Some(15));
/// # Ok::<(), schemaglot_value::ParseError>(())
/// ```
#[derive(Clone)]
pub struct Number(Spelling);

/// Enough for any `f64`, without making a `Value` larger.
const INLINE_BYTES: usize = 24;

/// Whole words, as is every other part of a number, so that moving one never stalls on a mix of sizes.
#[derive(Clone)]
#[repr(align(8))]
struct Inline([u8; INLINE_BYTES]);

#[derive(Clone)]
enum Spelling {
    /// A length, and the bytes with zeros after them.
    Short(u32, Inline),
    Long(Box<[u8]>),
}

/// Fewer than 16 bytes, with zeros after them.
#[inline(always)]
fn short_word(bytes: &[u8]) -> u128 {
    match (bytes.first_chunk(), bytes.last_chunk()) {
        (Some(&first), Some(&last)) => {
            let past = u64::from_le_bytes(last).unbounded_shr(8 * (16 - bytes.len() as u32));
            u128::from(u64::from_le_bytes(first)) | u128::from(past) << 64
        }
        _ => bytes.iter().rev().fold(0_u64, |word, &byte| word << 8 | u64::from(byte)).into(),
    }
}

impl Number {
    /// Wraps a token that the scanner has accepted, with no check. For any other text, use `parse`.
    #[inline(always)]
    pub fn from_token(token: &[u8]) -> Self {
        if token.len() > INLINE_BYTES {
            return Self(Spelling::Long(token.into()));
        }
        // A copy of varying length would go through memory, and stall whatever moves the number next.
        let (low, high) = match (token.first_chunk(), token.last_chunk()) {
            (Some(&first), Some(&last)) => {
                let past = u128::from_le_bytes(last).unbounded_shr(8 * (32 - token.len() as u32));
                (u128::from_le_bytes(first), past)
            }
            _ => (short_word(token), 0),
        };
        let mut bytes = [0; INLINE_BYTES];
        bytes[..16].copy_from_slice(&low.to_le_bytes());
        bytes[16..].copy_from_slice(&high.to_le_bytes()[..INLINE_BYTES - 16]);
        Self(Spelling::Short(token.len() as u32, Inline(bytes)))
    }

    /// Reads a number with nothing around it, not even white space.
    pub(crate) fn from_exact(text: &str) -> Option<Self> {
        let starts_well = text.starts_with(|first: char| first == '-' || first.is_ascii_digit());
        let number = starts_well.then(|| text.parse::<Self>().ok())?;
        number.filter(|number| number.as_str().len() == text.len())
    }

    /// The number as written.
    pub fn as_str(&self) -> &str {
        str::from_utf8(self.digits().0).unwrap_or_default()
    }

    /// Whether it is written with neither a fraction nor an exponent.
    pub fn is_integer_literal(&self) -> bool {
        self.digits().is_integer_literal()
    }

    /// Whether its value has no fractional part, however it is written.
    pub fn is_whole(&self) -> bool {
        self.digits().is_whole()
    }

    /// The value, if it is whole and fits.
    pub fn to_i64(&self) -> Option<i64> {
        self.to_i128()?.try_into().ok()
    }

    /// The value, if it is whole and fits.
    pub fn to_u64(&self) -> Option<u64> {
        self.to_i128()?.try_into().ok()
    }

    /// The value, if it is whole and fits.
    pub fn to_i128(&self) -> Option<i128> {
        self.digits().to_i128()
    }

    /// The value, if it is whole and fits.
    pub(crate) fn to_u128(&self) -> Option<u128> {
        self.digits().to_u128()
    }

    /// The nearest `f64`, unless the number is too large for one.
    pub fn to_f64(&self) -> Option<f64> {
        self.as_str().parse().ok().filter(|value: &f64| value.is_finite())
    }

    /// The shortest spelling of `value`, unless it is infinite or not a number.
    pub fn from_f64(value: f64) -> Option<Self> {
        value.try_into().ok()
    }

    fn digits(&self) -> Digits<'_> {
        Digits(match &self.0 {
            Spelling::Short(length, Inline(bytes)) => &bytes[..*length as usize],
            Spelling::Long(bytes) => bytes,
        })
    }
}

impl fmt::Debug for Number {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Number").field(&self.as_str()).finish()
    }
}

macro_rules! from_integers {
    ($($integer:ty)*) => {$(
        impl From<$integer> for Number {
            fn from(value: $integer) -> Self {
                Self::from_token(itoa::Buffer::new().format(value).as_bytes())
            }
        }
    )*};
}
from_integers!(i8 i16 i32 i64 i128 isize u8 u16 u32 u64 u128 usize);

/// A well-formed number token. Every question takes time linear in its length.
#[derive(Clone, Copy, Debug)]
pub struct Digits<'a>(pub &'a [u8]);

#[allow(missing_docs, reason = "shared with the engine only")]
impl<'a> Digits<'a> {
    pub fn is_integer_literal(self) -> bool {
        !self.0.iter().any(|byte| matches!(byte, b'.' | b'e' | b'E'))
    }

    pub fn is_whole(self) -> bool {
        self.normalize().1 >= 0
    }

    pub fn to_i128(self) -> Option<i128> {
        let magnitude = self.magnitude()?;
        match self.0.first() {
            Some(b'-') => 0_i128.checked_sub_unsigned(magnitude),
            _ => magnitude.try_into().ok(),
        }
    }

    pub(crate) fn to_u128(self) -> Option<u128> {
        self.magnitude().filter(|&size| size == 0 || !self.0.starts_with(b"-"))
    }

    /// Orders by value. Exponents beyond 64 bits count as equal.
    pub fn compare(self, other: Self) -> Ordering {
        let ((sign, size, digits), (other_sign, other_size, other_digits)) =
            (self.scientific(), other.scientific());
        let by_size = size.cmp(&other_size).then_with(|| digits.cmp(other_digits));
        sign.cmp(&other_sign).then(if sign < 0 { by_size.reverse() } else { by_size })
    }

    /// Whether it is a whole multiple of `step`, which is not zero. No exponent is expanded.
    pub fn is_multiple_of(self, step: Self) -> bool {
        let ((mantissa, exponent), (divisor, step_exponent)) = (self.normalize(), step.normalize());
        let digits =
            |text: &'a [u8]| text.iter().filter(|it| it.is_ascii_digit()).map(|it| it - b'0');
        // A mantissa ends with no zero, so it cannot make up for too low an exponent.
        let Ok(shift) = usize::try_from(exponent.saturating_sub(step_exponent)) else {
            return mantissa.is_empty();
        };
        // Further zeros add only twos and fives that the divisor has no need of.
        let dividend = digits(mantissa).chain(std::iter::repeat_n(0, shift.min(4 * divisor.len())));
        divides(digits(divisor), dividend)
    }

    /// Appends a spelling that all numbers of this value share.
    pub fn write_canonical(self, out: &mut Vec<u8>) {
        let (sign, size, digits) = self.scientific();
        out.push(sign as u8);
        out.extend(size.to_le_bytes());
        out.extend(digits);
    }

    /// How many digits it has from the first to the last that is not a zero.
    pub(crate) fn significant_digits(self) -> usize {
        self.scientific().2.count()
    }

    /// The sign, the power of ten above the first significant digit, and those digits.
    fn scientific(self) -> (i8, i64, impl Iterator<Item = &'a u8>) {
        let (mantissa, exponent) = self.normalize();
        let digits =
            mantissa.iter().filter(|byte| byte.is_ascii_digit()).skip_while(|&&it| it == b'0');
        let sign = if mantissa.starts_with(b"-") { -1 } else { i8::from(!mantissa.is_empty()) };
        (sign, exponent.saturating_add(digits.clone().count() as i64), digits)
    }

    fn magnitude(self) -> Option<u128> {
        let (mantissa, exponent) = self.normalize();
        let mut digits = mantissa.iter().filter(|byte| byte.is_ascii_digit());
        let significand = digits.try_fold(0_u128, |sum, digit| {
            sum.checked_mul(10)?.checked_add((digit - b'0').into())
        })?;
        significand.checked_mul(10_u128.checked_pow(exponent.try_into().ok()?)?)
    }

    /// The mantissa up to its last non-zero digit, and the power of ten of that digit.
    fn normalize(self) -> (&'a [u8], i64) {
        let split = self.0.iter().position(|byte| byte | 0x20 == b'e').unwrap_or(self.0.len());
        let (mantissa, suffix) = self.0.split_at(split);
        let Some(last) = mantissa.iter().rposition(|byte| matches!(byte, b'1'..=b'9')) else {
            return (&[], 0);
        };
        let point = mantissa.iter().position(|&byte| byte == b'.').unwrap_or(mantissa.len());
        let place = point as i64 - last as i64 - i64::from(last < point);
        let size = suffix
            .iter()
            .filter(|byte| byte.is_ascii_digit())
            .fold(0_i64, |sum, digit| sum.saturating_mul(10).saturating_add((digit - b'0').into()));
        let exponent = if suffix.contains(&b'-') { -size } else { size };
        (&mantissa[..=last], exponent.saturating_add(place))
    }
}

/// Long division on decimal digits, the most significant first.
fn divides(divisor: impl Iterator<Item = u8> + Clone, dividend: impl Iterator<Item = u8>) -> bool {
    let small = divisor
        .clone()
        .try_fold(0_u64, |sum, digit| sum.checked_mul(10)?.checked_add(digit.into()));
    if let Some(divisor) = small {
        let step = |rest: u128, digit: u8| {
            (10 * rest + u128::from(digit)).checked_rem(divisor.into()).unwrap_or(1)
        };
        return dividend.fold(0, step) == 0;
    }
    let divisor: Vec<u8> =
        std::iter::once(0).chain(divisor.skip_while(|&digit| digit == 0)).collect();
    let mut rest = vec![0; divisor.len()];
    for digit in dividend {
        rest.remove(0);
        rest.push(digit);
        while rest >= divisor {
            let mut borrow = 0;
            for (place, taken) in rest.iter_mut().zip(&divisor).rev() {
                let left = 10 + *place - taken - borrow;
                (*place, borrow) = (left % 10, 1 - left / 10);
            }
        }
    }
    rest.iter().all(|&digit| digit == 0)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_token_of_any_length_is_kept_as_it_is() {
        let digits = "1234567890".repeat(4);
        for token in (1..=40).map(|length| &digits[..length]) {
            assert_eq!(Number::from_token(token.as_bytes()).as_str(), token);
        }
    }

    #[test]
    fn multiples_are_exact() {
        let long = "123456789012345678901234567";
        for (value, step, expected) in [
            ("19.99", "0.01", true),
            ("19.999", "0.01", false),
            ("-4.5", "1.5", true),
            ("0", "7e5", true),
            ("1e999999999", "0.125", true),
            ("1e999999999", "3", false),
            ("1e-999999999", "1e-9", false),
            ("246913578024691357802469134e9", long, true),
            ("246913578024691357802469135e9", long, false),
        ] {
            assert_eq!(
                Digits(value.as_bytes()).is_multiple_of(Digits(step.as_bytes())),
                expected,
                "{value}"
            );
        }
    }

    fn number(text: &str) -> Number {
        text.parse().unwrap()
    }

    #[test]
    fn whole_values() {
        for text in
            ["0", "-0.0", "0e-9", "1.0", "1.5e1", "100e-2", "1e999999999", "1e99999999999999999999"]
        {
            assert!(number(text).is_whole(), "{text}");
        }
        for text in ["1.5", "1e-1", "101e-2", "1.0000000000000000000001", "1e-99999999999999999999"]
        {
            assert!(!number(text).is_whole(), "{text}");
        }
    }

    #[test]
    fn values_are_ordered_exactly() {
        let rising: [&[&str]; 7] = [
            &["-1e3", "-1000.0"],
            &["-999.99999999999999999999"],
            &["0", "-0.0", "0e7"],
            &["1e-999"],
            &["0.0120", "12e-3"],
            &["0.1"],
            &["10", "1e1", "100E-1"],
        ];
        let ranked = || {
            rising.iter().enumerate().flat_map(|(rank, all)| all.iter().map(move |it| (rank, it)))
        };
        for (rank, left) in ranked() {
            for (other_rank, right) in ranked() {
                let order = Digits(left.as_bytes()).compare(Digits(right.as_bytes()));
                assert_eq!(order, rank.cmp(&other_rank), "{left} {right}");
            }
        }
    }

    #[test]
    fn conversions_are_exact() {
        assert_eq!(number("-12.50e1").to_i64(), Some(-125));
        assert_eq!(number("1200").to_i64(), Some(1200));
        assert_eq!(number("9223372036854775808").to_i64(), None);
        assert_eq!(number(&i128::MIN.to_string()).to_i128(), Some(i128::MIN));
        assert_eq!(number("-1").to_u128(), None);
        assert_eq!(number("1e999999999").to_i128(), None);
        assert_eq!(number("1e999").to_f64(), None);
    }
}
