//! The names that `type` takes.

use crate::ir::{Interval, NumberForm, Shape, TextForm};

/// The narrowest first.
pub(crate) fn integers() -> [(&'static str, Interval); 6] {
    let within = |min: i64, max: i64| Interval::new(NumberForm::Whole).with_range(min..=max);
    [
        ("uint8", within(0, u8::MAX.into())),
        ("int8", within(i8::MIN.into(), i8::MAX.into())),
        ("uint16", within(0, u16::MAX.into())),
        ("int16", within(i16::MIN.into(), i16::MAX.into())),
        ("uint32", within(0, u32::MAX.into())),
        ("int32", within(i32::MIN.into(), i32::MAX.into())),
    ]
}

pub(crate) fn all() -> impl Iterator<Item = (&'static str, Shape)> {
    let others = [
        ("boolean", Shape::BOOLEAN),
        ("string", TextForm::Any.into()),
        ("timestamp", TextForm::UpperCaseTimestamp.into()),
        ("float32", NumberForm::Any.into()),
        ("float64", NumberForm::Any.into()),
    ];
    others.into_iter().chain(integers().map(|(name, interval)| (name, interval.into())))
}
