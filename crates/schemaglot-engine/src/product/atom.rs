//! The simple statements about a value that the product's formulas are made of.

use std::hash::{Hash, Hasher};
use std::ops::Deref;
use std::sync::Arc;

use crate::program::{ArrayRule, NumberRule, ObjectRule, Slot, StringRule};

/// A statement about one value. One about a container speaks of the parts that are yet to be read.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) enum Atom {
    /// The boolean is `true`.
    True,
    Number(Shared<NumberRule>),
    String(Shared<StringRule>),

    /// Each member has a place in this rule, and its value fits there.
    Members(Shared<ObjectRule>),
    /// The value of this key fits. Unlike `Members`, it is settled as soon as that has been read,
    /// so a condition that is made of these can choose its branch early.
    Member {
        key: Arc<str>,
        slot: Slot,
        is_required: bool,
    },
    /// Each key, as a string, fits.
    Keys(Slot),
    /// The object has all of these keys.
    HasKeys(Arc<[Arc<str>]>),
    /// The same, once each key has been given a bit.
    HasBits(u64),

    /// Each element fits this rule, and the next one has this index. Past the first elements,
    /// which have types of their own, the index stays as it is.
    Elements(Shared<ArrayRule>, usize),
    /// No two elements are equal. A pass that sees two that may be gives up at the end of the array.
    Distinct,
    /// So many elements fit.
    Contains {
        slot: Slot,
        min: u64,
        max: u64,
    },

    /// The whole container has so many parts.
    Count {
        min: u64,
        max: u64,
    },
    /// The part that is being read fits.
    PartFits(Slot),
}

/// A rule of the program, which is equal only to itself.
pub(super) struct Shared<T>(pub(super) Arc<T>);

impl<T> From<&Arc<T>> for Shared<T> {
    fn from(rule: &Arc<T>) -> Self {
        Self(Arc::clone(rule))
    }
}

impl<T> Clone for Shared<T> {
    fn clone(&self) -> Self {
        Self::from(&self.0)
    }
}

impl<T> Deref for Shared<T> {
    type Target = T;

    fn deref(&self) -> &T {
        &self.0
    }
}

impl<T> PartialEq for Shared<T> {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}

impl<T> Eq for Shared<T> {}

impl<T> Hash for Shared<T> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        Arc::as_ptr(&self.0).hash(state);
    }
}
