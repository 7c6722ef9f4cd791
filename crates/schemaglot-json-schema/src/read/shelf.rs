//! What is kept from one compilation for the next, where many schemas lie in one file or refer to one.
//!
//! Without it each would read, parse, index and check all of that file, which is quadratic.

use std::hash::Hash;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};

use foldhash::{HashMap, HashSet};
use schemaglot_ir::value::tree::Json;
use schemaglot_ir::{Limits, SchemaError, Source};

use super::draft::Rules;
use super::resources::address;

/// A document with no fault, and with no id or anchor below its root.
pub(super) struct Survey {
    /// It keeps the addresses in use.
    pub(super) tree: Arc<Json>,
    pub(super) rules: Rules,
    /// The addresses of its schemas.
    pub(super) schemas: HashSet<usize>,
}

/// For each key of an object, the index of its member.
pub(super) type Keys = Arc<HashMap<Box<str>, usize>>;

#[derive(Default)]
pub(super) struct Shelf {
    files: Shared<PathBuf, Source>,
    surveys: Shared<usize, Arc<Survey>>,
    /// Only for objects in a surveyed document.
    pub(super) keys: Shared<usize, Keys>,
}

impl Shelf {
    pub(super) fn read(&self, path: &Path, limits: &Limits) -> Result<Source, SchemaError> {
        match self.files.get(&path.to_owned()) {
            Some(known) => Ok(known),
            None => Ok(self.files.keep(path.to_owned(), Source::read(path, limits)?)),
        }
    }

    pub(super) fn survey(&self, tree: &Json) -> Option<Arc<Survey>> {
        self.surveys.get(&address(tree))
    }

    pub(super) fn add_survey(&self, survey: Survey) {
        self.surveys.keep(address(&survey.tree), Arc::new(survey));
    }
}

pub(super) struct Shared<K, V>(Mutex<HashMap<K, V>>);

impl<K, V> Default for Shared<K, V> {
    fn default() -> Self {
        Self(Mutex::default())
    }
}

impl<K: Eq + Hash, V: Clone> Shared<K, V> {
    pub(super) fn get(&self, key: &K) -> Option<V> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner).get(key).cloned()
    }

    /// Gives the value that is kept, which may be another thread's.
    pub(super) fn keep(&self, key: K, value: V) -> V {
        self.0.lock().unwrap_or_else(PoisonError::into_inner).entry(key).or_insert(value).clone()
    }
}
