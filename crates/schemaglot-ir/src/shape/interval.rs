//! The rules on a number. Bounds are compared as exact decimals.

use std::fmt;
use std::ops::{Bound, RangeInclusive};

use schemaglot_value::Number;
use schemaglot_value::scan::Digits;
use schemaglot_value::text::shorten;

/// How a number must be written, or what value it must have.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum NumberForm {
    /// Any number.
    Any,
    /// No fraction and no exponent: `1`, but not `1.0` or `1e2`.
    IntegerLiteral,
    /// A whole value, however it is written: `1`, `1.0` and `1e2`.
    Whole,
}

impl NumberForm {
    fn words(self) -> &'static str {
        match self {
            Self::Any => "a number",
            Self::IntegerLiteral => "an integer",
            Self::Whole => "a whole number",
        }
    }

    fn admits(self, token: Digits<'_>) -> bool {
        match self {
            Self::Any => true,
            Self::IntegerLiteral => token.is_integer_literal(),
            Self::Whole => token.is_whole(),
        }
    }
}

/// The numbers of one form whose value lies within bounds, however they are written.
///
/// ```
/// use schemaglot_ir::{Interval, NumberForm};
///
/// let byte = Interval::new(NumberForm::Whole).with_range(0..=255);
/// assert!(byte.contains(&"2.55e2".parse()?) && !byte.contains(&"256".parse()?));
/// assert_eq!(byte.to_string(), "a whole number from 0 to 255");
/// # Ok::<(), schemaglot_ir::value::ParseError>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Interval {
    form: NumberForm,
    min: Bound<Number>,
    max: Bound<Number>,
    steps: Vec<Number>,
    literal_range: Option<RangeInclusive<i128>>,
    /// Integers that are known to be in it, so that most numbers need no exact comparison.
    known: RangeInclusive<i64>,
}

impl Interval {
    /// Every number of `form`.
    pub fn new(form: NumberForm) -> Self {
        let (min, max) = (Bound::Unbounded, Bound::Unbounded);
        Self { form, min, max, steps: Vec::new(), literal_range: None, known: i64::MIN..=i64::MAX }
    }

    /// Sets the form.
    #[must_use]
    pub fn with_form(self, form: NumberForm) -> Self {
        Self { form, ..self }
    }

    /// Bounds the numbers that are written as integer literals. Other spellings stay unbounded,
    /// as in languages that read the former as machine integers and the latter as floats.
    #[must_use]
    pub fn with_literal_range(self, range: impl Into<Option<RangeInclusive<i128>>>) -> Self {
        Self { literal_range: range.into(), ..self }.with_known()
    }

    /// Sets both bounds, and includes them.
    #[must_use]
    pub fn with_range(self, range: RangeInclusive<impl Into<Number>>) -> Self {
        let (min, max) = range.into_inner();
        self.with_min(Bound::Included(min.into())).with_max(Bound::Included(max.into()))
    }

    /// Sets the lower bound.
    #[must_use]
    pub fn with_min(self, min: Bound<Number>) -> Self {
        Self { min, ..self }.with_known()
    }

    /// Sets the upper bound.
    #[must_use]
    pub fn with_max(self, max: Bound<Number>) -> Self {
        Self { max, ..self }.with_known()
    }

    /// Also asks for a whole multiple of `step`. No number is a multiple of zero.
    #[must_use]
    pub fn with_step(mut self, step: Number) -> Self {
        self.steps.push(step);
        self.with_known()
    }

    fn with_known(self) -> Self {
        let end = |bound: &Bound<Number>, open: i64, inward: i64| match bound {
            Bound::Unbounded => Some(open),
            Bound::Included(number) => number.to_i64(),
            Bound::Excluded(number) => number.to_i64()?.checked_add(inward),
        };
        let ends = end(&self.min, i64::MIN, 1).zip(end(&self.max, i64::MAX, -1));
        let (start, end) = ends.filter(|_| self.steps.is_empty()).unwrap_or((1, 0));
        let has = |end: i64| self.literal_range.as_ref().is_none_or(|it| it.contains(&end.into()));
        Self {
            known: if has(start) && has(end) { start..=end } else { RangeInclusive::new(1, 0) },
            ..self
        }
    }

    /// The form.
    pub fn form(&self) -> NumberForm {
        self.form
    }

    /// The lower bound.
    pub fn min(&self) -> Bound<&Number> {
        self.min.as_ref()
    }

    /// The upper bound.
    pub fn max(&self) -> Bound<&Number> {
        self.max.as_ref()
    }

    /// What each number must be a multiple of.
    pub fn steps(&self) -> &[Number] {
        &self.steps
    }

    /// The bounds on integer literals, if there are any.
    pub fn literal_range(&self) -> Option<&RangeInclusive<i128>> {
        self.literal_range.as_ref()
    }

    /// Whether it has a bound or a step.
    pub fn is_bounded(&self) -> bool {
        (self.min(), self.max()) != (Bound::Unbounded, Bound::Unbounded) || !self.steps.is_empty()
    }

    /// Whether it may take one spelling of a number and refuse another.
    pub fn minds_spelling(&self) -> bool {
        self.form == NumberForm::IntegerLiteral || self.literal_range.is_some()
    }

    /// Whether `number` is in it.
    pub fn contains(&self, number: &Number) -> bool {
        self.admits(number.as_str().as_bytes())
    }

    /// As [`contains`](Self::contains), for the text of a JSON number.
    #[inline]
    pub fn admits(&self, token: &[u8]) -> bool {
        let digit =
            |sum: i64, byte: &u8| byte.is_ascii_digit().then(|| 10 * sum + i64::from(byte - b'0'));
        let small = (token.len() <= 18).then(|| token.iter().try_fold(0, digit)).flatten();
        small.is_some_and(|value| self.known.contains(&value)) || self.admits_exactly(token)
    }

    fn admits_exactly(&self, token: &[u8]) -> bool {
        fn digits(number: &Number) -> Digits<'_> {
            Digits(number.as_str().as_bytes())
        }
        let is_inside = |bound: Bound<&Number>, inward| match bound {
            Bound::Unbounded => true,
            Bound::Included(end) => digits(end).compare(Digits(token)) != inward,
            Bound::Excluded(end) => Digits(token).compare(digits(end)) == inward,
        };
        let in_range = |range: &RangeInclusive<i128>| {
            !Digits(token).is_integer_literal()
                || Digits(token).to_i128().is_some_and(|value| range.contains(&value))
        };
        self.form.admits(Digits(token))
            && self.literal_range.as_ref().is_none_or(in_range)
            && is_inside(self.min(), std::cmp::Ordering::Greater)
            && is_inside(self.max(), std::cmp::Ordering::Less)
            && self.steps.iter().all(|step| Digits(token).is_multiple_of(digits(step)))
    }
}

/// In words, to follow "expected".
impl fmt::Display for Interval {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let short = |number: &Number| shorten(number.as_str());
        let side = |bound: Bound<&Number>, closed: &str, open: &str| match bound {
            Bound::Included(end) => Some(format!("{closed} {}", short(end))),
            Bound::Excluded(end) => Some(format!("{open} {}", short(end))),
            Bound::Unbounded => None,
        };
        let mut clauses: Vec<String> = match (&self.min, &self.max) {
            (Bound::Included(min), Bound::Included(max)) if min == max => {
                return f.write_str(&short(min));
            }
            (Bound::Included(min), Bound::Included(max))
                if self.form == NumberForm::Whole
                    && (min.to_i64(), max.to_i64()) == (Some(i64::MIN), Some(i64::MAX)) =>
            {
                vec!["that fits in 64 bits".to_owned()]
            }
            (Bound::Included(min), Bound::Included(max)) => {
                vec![format!("from {} to {}", short(min), short(max))]
            }
            _ => {
                [side(self.min(), "of at least", "above"), side(self.max(), "of at most", "below")]
                    .into_iter()
                    .flatten()
                    .collect()
            }
        };
        clauses.extend(
            self.steps.iter().take(3).map(|step| format!("that is a multiple of {}", short(step))),
        );
        write!(
            f,
            "{}{}{}",
            self.form.words(),
            if clauses.is_empty() { "" } else { " " },
            clauses.join(" and ")
        )
    }
}
