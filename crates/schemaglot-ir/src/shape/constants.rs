//! Values that a schema lists.

use std::sync::Arc;

use foldhash::HashSet;
use schemaglot_value::scan::KeyDigest;
use schemaglot_value::{Kinds, Value};

/// Distinct values of any kinds, in the order of their first mention. Collect one from an iterator.
///
/// A document has one of them however it spells its numbers and orders its keys.
///
/// ```
/// use schemaglot_ir::Constants;
///
/// let sizes = Constants::from_iter(["small", "large", "small"]);
/// assert!(sizes.values().len() == 2 && sizes.contains(&"large".into()));
/// ```
#[derive(Clone, Debug)]
pub struct Constants(Arc<Listing>);

#[derive(Debug)]
struct Listing {
    values: Vec<Value>,
    kinds: Kinds,
    strings: StringSet,
    others: HashSet<Value>,
}

impl Constants {
    /// The values.
    pub fn values(&self) -> &[Value] {
        &self.0.values
    }

    /// The kinds that they have.
    pub fn kinds(&self) -> Kinds {
        self.0.kinds
    }

    /// Those of them that are strings.
    pub fn strings(&self) -> &StringSet {
        &self.0.strings
    }

    /// Whether `value` is one of them.
    pub fn contains(&self, value: &Value) -> bool {
        value
            .text()
            .map_or_else(|| self.0.others.contains(value), |text| self.strings().contains(&*text))
    }
}

impl<V: Into<Value>> FromIterator<V> for Constants {
    fn from_iter<I: IntoIterator<Item = V>>(values: I) -> Self {
        let (mut strings, mut others) = (StringSet::default(), HashSet::default());
        let is_new = |value: &Value| match value.text() {
            Some(text) => strings.insert(&text),
            None => others.insert(value.clone()),
        };
        let values: Vec<Value> = values.into_iter().map(Into::into).filter(is_new).collect();
        let kinds = values.iter().map(Value::kind).collect();
        Self(Arc::new(Listing { values, kinds, strings, others }))
    }
}

/// Up to this many strings are quicker to go through than to hash.
const FEW_STRINGS: usize = 16;

/// Distinct strings, in the order of their first mention. Collect one from an iterator.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct StringSet {
    ordered: Vec<Arc<str>>,
    /// Those of the first few strings.
    digests: Vec<KeyDigest>,
    set: HashSet<Arc<[u8]>>,
}

impl StringSet {
    /// The strings.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = &str> + Clone {
        self.ordered.iter().map(|string| &**string)
    }

    /// Whether `text` is one of them.
    #[inline]
    pub fn contains(&self, text: impl AsRef<[u8]>) -> bool {
        let text = text.as_ref();
        if self.ordered.len() > FEW_STRINGS {
            return self.set.contains(text);
        }
        let digest = KeyDigest::of(text);
        let mut known = self.digests.iter().zip(&self.ordered);
        known.any(|(it, string)| *it == digest && digest.has_same_middle(string.as_bytes(), text))
    }

    fn insert(&mut self, text: &str) -> bool {
        let shared = Arc::<str>::from(text);
        let is_new = self.set.insert(shared.clone().into());
        if is_new {
            self.digests
                .extend((self.ordered.len() < FEW_STRINGS).then(|| KeyDigest::of(text.as_bytes())));
            self.ordered.push(shared);
        }
        is_new
    }
}

impl<S: AsRef<str>> FromIterator<S> for StringSet {
    fn from_iter<I: IntoIterator<Item = S>>(strings: I) -> Self {
        let mut set = Self::default();
        strings.into_iter().for_each(|string| _ = set.insert(string.as_ref()));
        set
    }
}
