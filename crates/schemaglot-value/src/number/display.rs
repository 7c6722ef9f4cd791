//! Showing a number with a width, a sign or a precision.

use std::fmt;

use super::Number;

/// With a precision, a number whose exponent is beyond this is still shown as it is written.
const MAX_EXPANDED_ZEROS: i64 = 4096;

/// As it is written. Width, fill and sign work as they do for Rust's numbers, and a precision rounds
/// the exact value, with ties to the even digit.
///
/// ```
/// # use schemaglot_value::Number;
/// let price: Number = "1.9995e1".parse()?;
/// assert_eq!(format!("{price} {price:>+8.2}"), "1.9995e1   +20.00");
/// # Ok::<(), schemaglot_value::ParseError>(())
/// ```
impl fmt::Display for Number {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let written = self.as_str();
        let rounded = f.precision().and_then(|places| self.size_with_places(places));
        let size = rounded.as_deref().unwrap_or(written.trim_start_matches('-'));
        f.pad_integral(!written.starts_with('-'), "", size)
    }
}

impl Number {
    /// The absolute value with exactly `places` digits after the point.
    fn size_with_places(&self, places: usize) -> Option<String> {
        let (mantissa, exponent) = self.digits().normalize();
        let mut digits: Vec<u8> = mantissa.iter().copied().filter(u8::is_ascii_digit).collect();
        if exponent > MAX_EXPANDED_ZEROS {
            return None;
        }
        // Make the last digit the one of the last place.
        let shift = exponent.saturating_add(places as i64);
        if shift >= 0 {
            digits.resize(digits.len() + shift as usize, b'0');
        } else {
            drop_last_digits(&mut digits, shift.unsigned_abs());
        }
        let digits = str::from_utf8(&digits).ok()?.trim_start_matches('0');
        let mut text = "0".repeat((places + 1).saturating_sub(digits.len())) + digits;
        if places > 0 {
            text.insert(text.len() - places, '.');
        }
        Some(text)
    }
}

/// Drops `count` digits and rounds. The last digit must not be a zero.
fn drop_last_digits(digits: &mut Vec<u8>, count: u64) {
    let Some(kept) = (digits.len() as u64).checked_sub(count) else { return digits.clear() };
    let dropped = digits.split_off(kept as usize);
    let is_odd = digits.last().is_some_and(|digit| digit % 2 == 1);
    let rounds_up = if dropped == b"5" { is_odd } else { dropped[0] >= b'5' };
    if rounds_up {
        for digit in digits.iter_mut().rev() {
            if *digit < b'9' {
                *digit += 1;
                return;
            }
            *digit = b'0';
        }
        digits.insert(0, b'1');
    }
}

#[test]
fn format_options_work_as_they_do_for_floats() {
    for text in ["0", "-0.5", "1.5", "2.5", "0.125", "-99.96875", "12e3", "0.0009765625", "-7"] {
        let (number, float): (Number, f64) = (text.parse().unwrap(), text.parse().unwrap());
        for places in 0..5 {
            assert_eq!(format!("{number:+09.places$}"), format!("{float:+09.places$}"));
            assert_eq!(format!("{number:*<9.places$}"), format!("{float:*<9.places$}"));
        }
    }
    let extreme = ["1e999999999", "1e-999999999"].map(|it| it.parse::<Number>().unwrap());
    assert_eq!(extreme.map(|it| format!("{it:.1}")), ["1e999999999", "0.0"]);
}
