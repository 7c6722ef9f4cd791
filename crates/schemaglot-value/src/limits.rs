//! Bounds on the work and memory that an input can demand.

/// Bounds on what a schema or a document can demand. Any setting is safe for the stack.
///
/// ```
/// # use schemaglot_value::Limits;
/// let limits = Limits::new().with_max_depth(64).with_max_errors(1);
/// assert_eq!(limits.max_depth(), 64);
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Limits {
    depth: usize,
    schema_bytes: usize,
    held_bytes: usize,
    errors: usize,
}

impl Limits {
    /// The defaults: nesting 512, 16 MiB of schema, 256 MiB held at once and 100 errors.
    pub const fn new() -> Self {
        Self { depth: 512, schema_bytes: 16 << 20, held_bytes: 256 << 20, errors: 100 }
    }

    /// How many arrays and objects may be open at once, in a document or a schema.
    pub const fn max_depth(&self) -> usize {
        self.depth
    }

    /// How large a schema may be, all its files together.
    pub const fn max_schema_bytes(&self) -> usize {
        self.schema_bytes
    }

    /// How much of a stream may be held at once: a line, a key, a string that has a format, or a
    /// value that must be read twice.
    pub const fn max_held_bytes(&self) -> usize {
        self.held_bytes
    }

    /// How many errors are reported for one document or schema.
    pub const fn max_errors(&self) -> usize {
        self.errors
    }

    /// Sets [`max_depth`](Self::max_depth).
    #[must_use]
    pub const fn with_max_depth(self, depth: usize) -> Self {
        Self { depth, ..self }
    }

    /// Sets [`max_schema_bytes`](Self::max_schema_bytes).
    #[must_use]
    pub const fn with_max_schema_bytes(self, schema_bytes: usize) -> Self {
        Self { schema_bytes, ..self }
    }

    /// Sets [`max_held_bytes`](Self::max_held_bytes).
    #[must_use]
    pub const fn with_max_held_bytes(self, held_bytes: usize) -> Self {
        Self { held_bytes, ..self }
    }

    /// Sets [`max_errors`](Self::max_errors). Zero lifts the limit.
    #[must_use]
    pub const fn with_max_errors(self, errors: usize) -> Self {
        Self { errors: if errors == 0 { usize::MAX } else { errors }, ..self }
    }
}

impl Default for Limits {
    fn default() -> Self {
        Self::new()
    }
}
