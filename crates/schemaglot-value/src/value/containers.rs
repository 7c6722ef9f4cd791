//! Arrays and objects. They are types of their own so that cloning, comparing, printing and
//! dropping a value of any depth stays within the stack.

use std::fmt;
use std::ops::{Deref, DerefMut};

use crate::{Value, with_stack};

macro_rules! container {
    ($(#[$doc:meta])* $name:ident of $item:ty) => {
        $(#[$doc])*
        #[derive(Default)]
        pub struct $name(Vec<$item>);

        impl $name {
            /// An empty one.
            pub const fn new() -> Self {
                Self(Vec::new())
            }
        }

        impl Deref for $name {
            type Target = Vec<$item>;
            fn deref(&self) -> &Vec<$item> {
                &self.0
            }
        }

        impl DerefMut for $name {
            fn deref_mut(&mut self) -> &mut Vec<$item> {
                &mut self.0
            }
        }

        impl From<Vec<$item>> for $name {
            fn from(items: Vec<$item>) -> Self {
                Self(items)
            }
        }

        impl FromIterator<$item> for $name {
            fn from_iter<I: IntoIterator<Item = $item>>(items: I) -> Self {
                Self(items.into_iter().collect())
            }
        }

        impl IntoIterator for $name {
            type Item = $item;
            type IntoIter = std::vec::IntoIter<$item>;
            fn into_iter(mut self) -> Self::IntoIter {
                std::mem::take(&mut self.0).into_iter()
            }
        }

        impl<'a> IntoIterator for &'a $name {
            type Item = &'a $item;
            type IntoIter = std::slice::Iter<'a, $item>;
            fn into_iter(self) -> Self::IntoIter {
                self.0.iter()
            }
        }

        impl Clone for $name {
            fn clone(&self) -> Self {
                with_stack(|| Self(self.0.clone()))
            }
        }

        impl fmt::Debug for $name {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                with_stack(|| self.0.fmt(f))
            }
        }

        impl Drop for $name {
            fn drop(&mut self) {
                with_stack(|| self.0.clear());
            }
        }
    };
}

container! {
    /// The elements of an array. It dereferences to a `Vec`.
    Array of Value
}

container! {
    /// The members of an object, in order and with any repeated keys. It has the methods
    /// of a map, and dereferences to a `Vec` of pairs.
    Object of (String, Value)
}

impl Object {
    /// The value of `key`. Of repeats, the last. It takes time linear in the number of members.
    pub fn get(&self, key: &str) -> Option<&Value> {
        self.iter().rev().find(|(name, _)| name == key).map(|(_, value)| value)
    }

    /// The value that [`get`](Self::get) finds.
    pub fn get_mut(&mut self, key: &str) -> Option<&mut Value> {
        self.iter_mut().rev().find(|(name, _)| name == key).map(|(_, value)| value)
    }

    /// Replaces and gives the value that [`get`](Self::get) would find, or else adds a member at the end.
    pub fn insert(&mut self, key: impl Into<String>, value: impl Into<Value>) -> Option<Value> {
        let (key, value) = (key.into(), value.into());
        if let Some(old) = self.get_mut(&key) {
            return Some(std::mem::replace(old, value));
        }
        self.push((key, value));
        None
    }

    /// Keeps only the members that `is_kept` takes.
    pub fn retain(&mut self, mut is_kept: impl FnMut(&str, &mut Value) -> bool) {
        self.0.retain_mut(|(key, value)| is_kept(key, value));
    }

    /// Removes every member called `key`, and gives the value that [`get`](Self::get) would have found.
    pub fn remove(&mut self, key: &str) -> Option<Value> {
        self.extract_if(.., |(name, _)| name == key).last().map(|(_, value)| value)
    }

    /// Whether it has a member called `key`.
    pub fn contains_key(&self, key: &str) -> bool {
        self.get(key).is_some()
    }

    /// The keys, in order.
    pub fn keys(&self) -> impl DoubleEndedIterator<Item = &str> + ExactSizeIterator {
        self.iter().map(|(key, _)| key.as_str())
    }

    /// The values, in order.
    pub fn values(&self) -> impl DoubleEndedIterator<Item = &Value> + ExactSizeIterator {
        self.iter().map(|(_, value)| value)
    }
}
