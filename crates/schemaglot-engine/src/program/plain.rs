//! Classes of scalars that a rule accepts whole, so that passing over one is all the check.

use std::ops::BitOr;

use schemaglot_ir::{NodeId, NumberForm, Numbers, Shape, Strings};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Plain(u8);

impl Plain {
    pub(crate) const NONE: Self = Self(0);
    pub(crate) const NULL: Self = Self(1);
    pub(crate) const BOOLEANS: Self = Self(1 << 1);
    pub(crate) const STRINGS: Self = Self(1 << 2);
    /// Integer literals that fit in an `i64`.
    pub(crate) const SMALL_INTEGERS: Self = Self(1 << 3);
    /// Numbers with a fraction or an exponent.
    pub(crate) const FRACTIONS: Self = Self(1 << 4);
    /// Every number.
    pub(crate) const NUMBERS: Self = Self(1 << 5);
    pub(crate) const ALL: Self = Self(0b11_1111);

    /// Any integer literal this long is small.
    pub(crate) const SMALL_LENGTH: usize = 18;

    pub(super) fn of(shape: &Shape, of_node: impl Fn(NodeId) -> Self) -> Self {
        match shape {
            Shape::Any => Self::ALL,
            Shape::NonNull => Self(Self::ALL.0 & !Self::NULL.0),
            Shape::Null => Self::NULL,
            Shape::Boolean => Self::BOOLEANS,
            Shape::String(Strings::Any) => Self::STRINGS,
            Shape::Number(numbers) => Self::of_numbers(numbers),
            Shape::AnyOf(alternatives) => {
                alternatives.iter().fold(Self::NONE, |all, &id| all | of_node(id))
            }
            _ => Self::NONE,
        }
    }

    fn of_numbers(numbers: &Numbers) -> Self {
        let range = numbers.literal_range();
        let has = |bound: i64| range.is_none_or(|range| range.contains(&bound.into()));
        let any_form = numbers.form() == NumberForm::Any;
        let when = |holds, class| if holds { class } else { Self::NONE };
        when(has(i64::MIN) && has(i64::MAX), Self::SMALL_INTEGERS)
            | when(any_form, Self::FRACTIONS)
            | when(any_form && range.is_none(), Self::NUMBERS)
    }

    /// Whether this has any of `classes`.
    #[inline(always)]
    pub(crate) fn has(self, classes: Self) -> bool {
        self.0 & classes.0 != 0
    }
}

impl BitOr for Plain {
    type Output = Self;

    #[inline(always)]
    fn bitor(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }
}
