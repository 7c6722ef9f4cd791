//! Classes of values that a rule accepts whole, so that passing over one is all the check.

use std::ops::BitOr;

use schemaglot_ir::{Interval, NodeId, NumberForm, Shape, Text};
use schemaglot_value::scan::RowShape;
use schemaglot_value::{Kind, Kinds};

use crate::NumberClass;

/// The scalars, and the arrays of scalars, that a rule accepts whole. It may accept others too.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct PlainValues {
    pub(crate) scalars: PlainScalars,
    pub(crate) elements: PlainScalars,
    /// The lengths of those arrays. A `max` of 255 is no limit.
    min: u8,
    max: u8,
}

impl PlainValues {
    pub(crate) const NONE: Self =
        Self { scalars: PlainScalars::NONE, elements: PlainScalars::NONE, min: 1, max: 0 };
    pub(crate) const ALL: Self =
        Self { scalars: PlainScalars::ALL, elements: PlainScalars::ALL, min: 0, max: u8::MAX };

    /// The arrays of a shape. Its `scalars` are left for the caller.
    pub(super) fn arrays(shape: &Shape, of_node: impl Fn(NodeId) -> Self) -> Self {
        let of = |elements, min: u64, max: Option<u64>| match (u8::try_from(min), max) {
            (Ok(min), None) => Self { elements, min, ..Self::ALL },
            (Ok(min), Some(max)) => Self { elements, min, max: max.min(254) as u8, ..Self::ALL },
            _ => Self::NONE,
        };
        match shape {
            Shape::Kinds(kinds) if kinds.contains(Kind::Array) => Self::ALL,
            Shape::List(array) if !shape.has_whole_rules() => {
                let elements = array.first().iter().copied().chain(array.rest());
                let common =
                    elements.fold(PlainScalars::ALL.0, |all, id| all & of_node(id).scalars.0);
                of(PlainScalars(common), array.min_length(), array.max_length())
            }
            Shape::AnyOf(ids) => ids
                .iter()
                .map(|&id| of_node(id))
                .find(|plain| plain.min <= plain.max)
                .unwrap_or(Self::NONE),
            _ => Self::NONE,
        }
    }

    /// The values that both have.
    pub(crate) fn common(self, other: Self) -> Self {
        Self {
            scalars: PlainScalars(self.scalars.0 & other.scalars.0),
            elements: PlainScalars(self.elements.0 & other.elements.0),
            min: self.min.max(other.min),
            max: self.max.min(other.max),
        }
    }

    /// Its arrays, if they hold numbers and nothing else.
    #[inline(always)]
    pub(crate) fn rows(&self) -> Option<RowShape> {
        let max = if self.max == u8::MAX { usize::MAX } else { self.max.into() };
        let shape = RowShape::new(self.min.into()..=max)
            .with_fractions(self.elements.has(PlainScalars::FRACTIONS))
            .with_long_integers(self.elements.has(PlainScalars::NUMBERS));
        self.elements.are_only_numbers().then_some(shape)
    }

    #[inline(always)]
    pub(crate) fn admits_length(&self, length: usize) -> bool {
        length >= self.min.into() && (self.max == u8::MAX || length <= self.max.into())
    }
}

/// A set of classes of scalars, such as "any string" or "a short integer".
///
/// A value is *plain* for a rule if the rule takes its whole class. Its syntax is then all that
/// needs checking, and one bit test says so. Most values of most documents are plain.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct PlainScalars(u8);

impl PlainScalars {
    pub(crate) const NONE: Self = Self(0);
    pub(crate) const NULL: Self = Self(1 << Kind::Null as u8);
    pub(crate) const BOOLEANS: Self = Self(1 << Kind::Boolean as u8);
    /// Every number.
    pub(crate) const NUMBERS: Self = Self(1 << Kind::Number as u8);
    pub(crate) const STRINGS: Self = Self(1 << Kind::String as u8);
    /// Integer literals that fit in an `i64`.
    pub(crate) const SMALL_INTEGERS: Self = Self(1 << 6);
    /// Numbers with a fraction or an exponent.
    pub(crate) const FRACTIONS: Self = Self(1 << 7);
    pub(crate) const ALL: Self = Self(!(1 << Kind::Array as u8 | 1 << Kind::Object as u8));

    /// Any integer literal this long is small.
    pub(crate) const SMALL_LENGTH: usize = 18;

    pub(super) fn of(shape: &Shape, of_node: impl Fn(NodeId) -> Self) -> Self {
        match shape {
            Shape::Kinds(Kinds::ALL) => Self::ALL,
            Shape::Kinds(Kinds::NON_NULL) => Self(Self::ALL.0 & !Self::NULL.0),
            Shape::Kinds(Kinds::NULL) => Self::NULL,
            Shape::Kinds(Kinds::BOOLEAN) => Self::BOOLEANS,
            Shape::Constants(all) if all.kinds().contains(Kind::Null) => Self::NULL,
            Shape::Text(text) if *text == Text::new() => Self::STRINGS,
            Shape::Interval(numbers) if !numbers.is_bounded() => Self::of_numbers(numbers),
            Shape::AnyOf(alternatives) => {
                alternatives.iter().fold(Self::NONE, |all, &id| all | of_node(id))
            }
            Shape::AllOf(operands) => {
                operands.iter().fold(Self::ALL, |all, &id| Self(all.0 & of_node(id).0))
            }
            _ => Self::NONE,
        }
    }

    fn of_numbers(numbers: &Interval) -> Self {
        let range = numbers.literal_range();
        let has = |bound: i64| range.is_none_or(|range| range.contains(&bound.into()));
        let any_form = numbers.form() == NumberForm::Any;
        let when = |holds, class| if holds { class } else { Self::NONE };
        when(has(i64::MIN) && has(i64::MAX), Self::SMALL_INTEGERS)
            | when(any_form, Self::FRACTIONS)
            | when(any_form && range.is_none(), Self::NUMBERS)
    }

    /// Whether this has every value of a kind.
    #[inline(always)]
    pub(crate) fn has_kind(self, kind: Kind) -> bool {
        self.0 >> kind as u8 & 1 == 1
    }

    /// Whether this has every number of a class.
    #[inline(always)]
    pub(crate) fn has_numbers(self, class: NumberClass) -> bool {
        match class {
            NumberClass::Float => self.has(Self::FRACTIONS),
            NumberClass::SmallInteger => self.has(Self::SMALL_INTEGERS),
            NumberClass::Other => false,
        }
    }

    #[inline(always)]
    pub(crate) fn are_only_numbers(self) -> bool {
        self.has(Self::SMALL_INTEGERS) && !self.has(Self::NULL | Self::BOOLEANS | Self::STRINGS)
    }

    /// Whether this has any of `classes`.
    #[inline(always)]
    pub(crate) fn has(self, classes: Self) -> bool {
        self.0 & classes.0 != 0
    }
}

impl BitOr for PlainScalars {
    type Output = Self;

    #[inline(always)]
    fn bitor(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }
}
