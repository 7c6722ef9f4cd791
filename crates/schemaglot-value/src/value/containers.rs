//! Arrays and objects. They are types of their own so that cloning, comparing, printing and
//! dropping a value of any depth stays within the stack.

use std::fmt;
use std::hash::{Hash, Hasher};
use std::ops::{Deref, DerefMut};

use crate::{Value, with_stack};

macro_rules! container {
    ($(#[$doc:meta])* $name:ident of $item:ty) => {
        $(#[$doc])*
        #[derive(Default, Eq)]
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

        impl PartialEq for $name {
            fn eq(&self, other: &Self) -> bool {
                with_stack(|| self.0 == other.0)
            }
        }

        impl Hash for $name {
            fn hash<H: Hasher>(&self, state: &mut H) {
                with_stack(|| self.0.hash(state));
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
    /// The members of an object, in order and with any repeated keys. It dereferences to a `Vec`,
    /// and equality takes the order into account.
    Object of (String, Value)
}

impl Object {
    /// The value of `key`. Of repeats, the last. It takes time linear in the number of members.
    pub fn get(&self, key: &str) -> Option<&Value> {
        self.iter().rev().find(|(name, _)| name == key).map(|(_, value)| value)
    }

    /// The value that [`get`](Self::get) finds.
    pub fn value_mut(&mut self, key: &str) -> Option<&mut Value> {
        self.iter_mut().rev().find(|(name, _)| name == key).map(|(_, value)| value)
    }

    /// Replaces the value that [`get`](Self::get) would find, or else adds a member at the end.
    pub fn set(&mut self, key: &str, value: impl Into<Value>) {
        match self.value_mut(key) {
            Some(old) => *old = value.into(),
            None => self.push((key.to_owned(), value.into())),
        }
    }

    /// Removes every member called `key`, and gives the value that [`get`](Self::get) would have found.
    pub fn remove_key(&mut self, key: &str) -> Option<Value> {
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
