//! The name of a node within its schema.

/// A node's place in its [`Schema`](crate::Schema). It means nothing in another one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct NodeId(pub(crate) u32);

impl NodeId {
    /// A number below the schema's count of nodes, for side tables.
    #[inline]
    pub const fn index(self) -> usize {
        self.0 as usize
    }
}
