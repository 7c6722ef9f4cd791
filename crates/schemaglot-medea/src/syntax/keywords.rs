//! The reserved words, and where each stands.

pub(crate) const HEADER: &str = "$schema";
pub(crate) const SPECIFICATIONS: [&str; 7] = [
    "$type",
    "$element-type",
    "$min-length",
    "$max-length",
    "$tuple",
    "$properties",
    "$string-values",
];
pub(crate) const PROPERTY_KEYWORDS: [&str; 5] = [
    "$property-name",
    "$property-schema",
    "$optional-property",
    "$additional-properties-allowed",
    "$additional-property-schema",
];
/// Those that a type follows on their line.
pub(crate) const BEFORE_TYPES: [&str; 3] =
    ["$element-type", "$property-schema", "$additional-property-schema"];
/// Those that have types on the lines below them.
pub(crate) const ABOVE_TYPES: [&str; 3] = ["$type", "$tuple", "$element-type"];

/// The indentation of a specification, and of the lines inside one.
pub(crate) const OUTER: usize = 4;
pub(crate) const INNER: usize = 8;

pub(super) fn takes_argument(word: &str) -> bool {
    BEFORE_TYPES.contains(&word)
        || [HEADER, "$min-length", "$max-length", "$property-name"].contains(&word)
}
