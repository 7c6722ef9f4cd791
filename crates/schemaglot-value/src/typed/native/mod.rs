//! Between a [`Value`](crate::Value) and the caller's serde types, with no text between.

mod de;
mod ser;
