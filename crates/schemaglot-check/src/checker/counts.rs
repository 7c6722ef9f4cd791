//! What the jobs of a run count together.

use std::collections::BTreeMap;
use std::sync::atomic::{AtomicBool, AtomicU64};
use std::sync::{Mutex, PoisonError};

use schemaglot::Diagnostic;

use crate::{CheckError, Reason};

#[derive(Default)]
pub(super) struct Counts {
    pub(super) valid: AtomicU64,
    pub(super) invalid: AtomicU64,
    pub(super) unreadable: AtomicU64,
    /// The files that were checked against a schema of their own, and those whose schema cannot be loaded.
    pub(super) files: AtomicU64,
    pub(super) unloaded: AtomicU64,
    /// The files of settings that a walk has come across. They are checked, but are nobody's data.
    pub(super) projects: AtomicU64,
    pub(super) without_schema: AtomicU64,
    pub(super) named_without_schema: AtomicU64,
    /// The files that have no schema, and are in no known notation.
    pub(super) others: AtomicU64,
    pub(super) other_kinds: OtherKinds,
    pub(super) templates: AtomicU64,
    pub(super) excluded: AtomicU64,
    /// The inputs of JSON Lines and the streams, which may rightly have no record.
    pub(super) data_sets: AtomicU64,
    /// Whether some advice on the choice of a schema counts as an error.
    pub(super) is_denied: AtomicBool,
    pub(super) unusable: Unusable,
}

/// For each kind of document that was passed over, how many there were.
#[derive(Default)]
pub(super) struct OtherKinds(Mutex<BTreeMap<String, u64>>);

impl OtherKinds {
    pub(super) fn add(&self, kinds: Vec<String>) {
        for kind in kinds {
            *self.0.lock().unwrap_or_else(PoisonError::into_inner).entry(kind).or_default() += 1;
        }
    }

    /// Their number, and the names of their kinds.
    pub(super) fn into_parts(self) -> (u64, Vec<String>) {
        let all = self.0.into_inner().unwrap_or_else(PoisonError::into_inner);
        (all.values().sum(), all.into_keys().filter(|kind| !kind.is_empty()).collect())
    }
}

/// For each schema that cannot be loaded: the first of its files by name, why that has it, and their number.
#[derive(Default)]
pub(super) struct Unusable(Mutex<BTreeMap<String, (String, Reason, u64)>>);

impl Unusable {
    pub(super) fn add(&self, schema: &str, file: &str, reason: &Reason) {
        let mut all = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let (first, why, count) =
            all.entry(schema.to_owned()).or_insert_with(|| (file.to_owned(), reason.clone(), 0));
        if file < first.as_str() {
            (*first, *why) = (file.to_owned(), reason.clone());
        }
        *count += 1;
    }

    /// One for each schema.
    pub(super) fn into_errors(self) -> impl Iterator<Item = Diagnostic> {
        let all = self.0.into_inner().unwrap_or_else(PoisonError::into_inner);
        all.into_iter().map(|(schema, (file, reason, files))| {
            let files =
                if files == 1 { "1 file is".to_owned() } else { format!("{files} files are") };
            let error = CheckError::UnusableSchema {
                schema: schema.as_str().into(),
                reason: reason.to_string(),
                files,
            };
            crate::event::under_guess(Diagnostic::error(error).in_file(&file, None), reason.guess())
        })
    }
}
