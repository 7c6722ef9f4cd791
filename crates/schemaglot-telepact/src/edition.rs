//! The two spellings.

use std::fmt;

/// A way to spell Telepact's types.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Edition {
    /// Every type is an array: `["array?", ["string"]]`.
    V2025,
    /// Types look like their values: `"string?"`, `["string"]` and `{"string": "integer"}`.
    V2026,
}

impl Edition {
    pub(crate) fn other(self) -> Self {
        if self == Self::V2025 { Self::V2026 } else { Self::V2025 }
    }

    /// The definition that switches authentication on.
    pub(crate) fn auth_type(self) -> &'static str {
        if self == Self::V2025 { "struct.Auth_" } else { "union.Auth_" }
    }
}

impl fmt::Display for Edition {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(if *self == Self::V2025 { "2025" } else { "2026" })
    }
}
