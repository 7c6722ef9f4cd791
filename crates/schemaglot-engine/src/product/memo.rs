//! A map that only grows, and that threads read with no lock.

use std::sync::OnceLock;

const BITS_PER_LEVEL: u32 = 2;
const FAN_OUT: usize = 1 << BITS_PER_LEVEL;

/// A tree with one entry in each node. The first key is at the root, so it is the quickest to find.
pub(super) struct Memo<T>(OnceLock<Box<Node<T>>>);

struct Node<T> {
    key: u64,
    value: T,
    children: [Memo<T>; FAN_OUT],
}

impl<T> Default for Memo<T> {
    fn default() -> Self {
        Self(OnceLock::new())
    }
}

impl<T> Memo<T> {
    pub(super) const ENTRY_BYTES: usize = size_of::<Node<T>>();

    #[inline(always)]
    pub(super) fn get(&self, key: u64) -> Option<&T> {
        let (mut node, mut path) = (self.0.get()?, key);
        while node.key != key {
            node = node.children[path as usize % FAN_OUT].0.get()?;
            path >>= BITS_PER_LEVEL;
        }
        Some(&node.value)
    }

    /// The value of `key`, which is `value` unless it has one already.
    pub(super) fn insert(&self, key: u64, value: T) -> &T {
        let mut new = Some(Box::new(Node { key, value, children: Default::default() }));
        let (mut memo, mut path) = (self, key);
        loop {
            let node = memo.0.get_or_init(|| new.take().expect("placing it ends the search"));
            if node.key == key {
                return &node.value;
            }
            memo = &node.children[path as usize % FAN_OUT];
            path >>= BITS_PER_LEVEL;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_key_keeps_its_first_value() {
        let memo = Memo::default();
        let keys = || (0..500).chain((9..64).map(|bit| 1 << bit));
        for key in keys() {
            assert_eq!(memo.get(key), None);
            assert_eq!(*memo.insert(key, !key), !key);
        }
        for key in keys() {
            assert_eq!(*memo.insert(key, 0), !key);
            assert_eq!(memo.get(key), Some(&!key));
        }
    }
}
