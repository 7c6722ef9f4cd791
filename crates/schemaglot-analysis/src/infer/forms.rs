//! What an inferred schema may use.

use schemaglot_engine::ir::TextForm;

/// How the whole numbers of a place are described.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Integers {
    /// As any whole number, however it is written.
    #[default]
    Whole,
    /// As any number that is written with no fraction and no exponent.
    Literal,
    /// As such a number of 64 bits, if all fit that.
    Literal64,
    /// As a whole number of 32 bits, if all fit that.
    Whole32,
    /// As any number.
    None,
}

/// Which forms an inferred schema may use, so that it suits the dialect that it is written in.
#[derive(Clone, Debug)]
pub struct Forms {
    pub(super) integers: Integers,
    pub(super) timestamps: Option<TextForm>,
    pub(super) has_alternatives: bool,
}

impl Default for Forms {
    fn default() -> Self {
        let timestamps = Some(TextForm::Timestamp);
        Self { integers: Integers::Whole, timestamps, has_alternatives: true }
    }
}

impl Forms {
    /// All of them.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets the form of whole numbers.
    #[must_use]
    pub fn with_integers(self, integers: Integers) -> Self {
        Self { integers, ..self }
    }

    /// Sets the type of the strings that are all RFC 3339 timestamps in upper case, if they get one.
    #[must_use]
    pub fn with_timestamps(self, timestamps: Option<TextForm>) -> Self {
        Self { timestamps, ..self }
    }

    /// Sets whether there may be enumerations and tagged unions. Without, the variants of a union
    /// become one record with the fields of all.
    #[must_use]
    pub fn with_alternatives(self, has_alternatives: bool) -> Self {
        Self { has_alternatives, ..self }
    }
}
