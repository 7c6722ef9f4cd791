//! The numbers around the bounds of some intervals, in exact arithmetic.
//!
//! Between two neighbouring bounds, only a number's form and its divisors matter. So the first few
//! multiples on each side of each bound have one number of every class that the intervals tell apart.

use std::ops::Bound;

use num_bigint::{BigInt, Sign};
use num_integer::Integer;
use schemaglot_engine::Number;
use schemaglot_engine::ir::{Interval, NumberForm};

/// A bound with more digits than this, once its exponent is spelt out, is not calculated with.
const MAX_DIGITS: u32 = 1000;
/// Among `2 << n` numbers in a row, one is a multiple of none of `n` steps.
const MAX_RIVAL_STEPS: usize = 6;

pub(crate) fn ends(interval: &Interval) -> impl Iterator<Item = &Number> {
    [interval.min(), interval.max()].into_iter().filter_map(|bound| match bound {
        Bound::Included(end) | Bound::Excluded(end) => Some(end),
        Bound::Unbounded => None,
    })
}

/// The multiples of `own`'s steps around each of `bounds`: whole ones first, in both spellings.
/// It gives nothing if a number is too long, or if there are too many `rival_steps`.
pub(crate) fn around(
    own: &Interval,
    bounds: &[&Number],
    rival_steps: &[&Number],
) -> Option<Vec<String>> {
    let all = || bounds.iter().chain(rival_steps).copied().chain(own.steps());
    let exponents: Vec<i32> = all().map(|it| Some(split(it)?.1)).collect::<Option<_>>()?;
    // One more place than any of them has leaves a gap between each two.
    let places = 1 + exponents.into_iter().min().unwrap_or(0).min(0).unsigned_abs();
    let scaled = |number: &Number| {
        split(number)
            .map(|(digits, exponent)| digits * ten_to(places.saturating_add_signed(exponent)))
    };
    let fine = own.steps().iter().try_fold(BigInt::from(1), |all, step| {
        Some(all.lcm(&scaled(step)?)).filter(|it| it.bits() < 8 * u64::from(MAX_DIGITS))
    })?;
    let whole = fine.lcm(&ten_to(places));
    (fine.sign() != Sign::NoSign && rival_steps.len() < MAX_RIVAL_STEPS).then_some(())?;
    let reach = 2_i32 << rival_steps.len();

    let mut numbers = Vec::new();
    for step in [whole].into_iter().chain((own.form() == NumberForm::Any).then_some(fine)) {
        for bound in bounds {
            let below = scaled(bound)?.div_floor(&step);
            for distance in (0..=reach).flat_map(|it| [-it, it + 1]) {
                let text = spell(&((&below + distance) * &step), places);
                numbers.extend(
                    [text.clone()].into_iter().chain((!text.contains('.')).then(|| text + ".0")),
                );
            }
        }
    }
    Some(numbers)
}

fn ten_to(power: u32) -> BigInt {
    BigInt::from(10).pow(power)
}

/// The digits, and the power of ten of the last.
fn split(number: &Number) -> Option<(BigInt, i32)> {
    let (mantissa, exponent) =
        number.as_str().split_once(['e', 'E']).unwrap_or((number.as_str(), "0"));
    let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
    let exponent = exponent.parse::<i32>().ok()?.checked_sub(fraction.len().try_into().ok()?)?;
    (mantissa.len() + exponent.unsigned_abs() as usize <= MAX_DIGITS as usize).then_some(())?;
    Some(([whole, fraction].concat().parse().ok()?, exponent))
}

fn spell(scaled: &BigInt, places: u32) -> String {
    let digits = format!("{:0>1$}", scaled.magnitude().to_string(), places as usize + 1);
    let (whole, fraction) = digits.split_at(digits.len() - places as usize);
    let sign = if scaled.sign() == Sign::Minus { "-" } else { "" };
    format!("{sign}{whole}.{fraction}").trim_end_matches('0').trim_end_matches('.').to_owned()
}
