//! How the reading of a value ends.

use schemaglot_value::scan::Stop;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Halt {
    /// The value is not of its type. For a sink that reports, it has been read to its end.
    Invalid,
    /// Nothing more can be read: the input has failed, or the sink is full.
    Stopped,
}

impl From<Stop> for Halt {
    #[inline(always)]
    fn from(Stop: Stop) -> Self {
        Self::Stopped
    }
}

pub(crate) type Outcome = Result<(), Halt>;
