//! The specifications.

use std::fmt;

/// One of Teleport's specifications.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Edition {
    /// The original, whose definitions look like `{"type": "integer"}`.
    V2013,
    /// Internet-Draft 04 to the letter, whose definitions look like `{"Array": "Integer"}`.
    V2016,
}

impl fmt::Display for Edition {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(if *self == Self::V2013 { "2013" } else { "2016" })
    }
}
