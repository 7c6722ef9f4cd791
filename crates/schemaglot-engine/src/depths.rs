//! How deep a reading may go, and how often it must look for more stack.

/// How many levels of nesting fit in the stack that [`with_stack`](schemaglot_value::with_stack)
/// guarantees.
pub(crate) const LEVELS_PER_CHECK: usize = if cfg!(unoptimized) { 4 } else { 16 };

/// Where a value stands, and the limit on nesting.
#[derive(Clone, Copy)]
pub(crate) struct Depths {
    /// How many containers are around the value.
    pub(crate) start: usize,
    pub(crate) max: usize,
}
