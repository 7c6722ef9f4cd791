//! Numbers in JSON's spelling, with every digit kept.

use schemaglot_value::Number;

use crate::NotationError;

/// Changing the radix takes quadratic time.
const MAX_FOREIGN_DIGITS: usize = 1024;

pub(crate) const NOT_FINITE: NotationError = NotationError::NoJsonForm("infinity or NaN");

/// Reads a decimal that may have a plus sign, leading zeros, or no digit on one side of its point.
pub(crate) fn decimal(text: &str) -> Option<Number> {
    let unsigned = text.strip_prefix(['+', '-']).unwrap_or(text);
    let (mantissa, exponent) =
        unsigned.split_at(unsigned.find(['e', 'E']).unwrap_or(unsigned.len()));
    let (whole, fraction) =
        mantissa.split_once('.').map_or((mantissa, None), |(a, b)| (a, Some(b)));
    let mut digits = whole.bytes().chain(fraction.unwrap_or_default().bytes()).peekable();
    let is_plain = digits.peek().is_some() && digits.all(|it| it.is_ascii_digit());
    if !is_plain || exponent.contains(char::is_whitespace) {
        return None;
    }
    fn or_zero(digits: &str) -> &str {
        if digits.is_empty() { "0" } else { digits }
    }
    let sign = if text.starts_with('-') { "-" } else { "" };
    let fraction = fraction.map(|it| format!(".{}", or_zero(it))).unwrap_or_default();
    format!("{sign}{}{fraction}{exponent}", or_zero(whole.trim_start_matches('0'))).parse().ok()
}

/// Reads a natural number in another radix.
pub(crate) fn in_radix(text: &str, radix: u32) -> Option<Result<Number, NotationError>> {
    let digits: Vec<u32> = text.chars().map(|it| it.to_digit(radix)).collect::<Option<_>>()?;
    if digits.len() > MAX_FOREIGN_DIGITS {
        return Some(Err(NotationError::NoJsonForm("a number this long unless it is in decimal")));
    }
    let mut least_first: Vec<u32> = vec![0; 2 * digits.len()];
    for mut carry in digits {
        for digit in &mut least_first {
            carry += *digit * radix;
            (*digit, carry) = (carry % 10, carry / 10);
        }
    }
    let text: String =
        least_first.iter().rev().filter_map(|&it| char::from_digit(it, 10)).collect();
    decimal(&text).map(Ok)
}
