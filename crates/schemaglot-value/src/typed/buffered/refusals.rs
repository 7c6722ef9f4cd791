//! Counting errors as they are made.
//!
//! An untagged enum swallows its variants' errors, and a flattened `Option` that of its content. Their
//! count is all that shows which variant was taken.

use std::cell::Cell;

thread_local! {
    static REFUSALS: Cell<u64> = const { Cell::new(0) };
    static FINGERPRINT: Cell<u64> = const { Cell::new(0) };
    static WRONG_FORMS: Cell<u64> = const { Cell::new(0) };
}

pub(in crate::typed) fn count_refusal(message: &str) {
    REFUSALS.set(REFUSALS.get() + 1);
    // Without what was found, so that a type refuses each form of a value alike.
    let expectation = message.rsplit_once(',').map_or(message, |(_, last)| last);
    let hash = expectation
        .bytes()
        .fold(1_u64, |hash, byte| hash.wrapping_mul(31).wrapping_add(byte.into()));
    FINGERPRINT.set(FINGERPRINT.get().wrapping_add(hash));
}

/// Counts the refusals that another form might mend.
pub(in crate::typed) fn count_wrong_form() {
    WRONG_FORMS.set(WRONG_FORMS.get() + 1);
}

/// The errors that this thread has made in some span of time.
#[derive(Clone, Copy)]
pub(super) struct Refusals {
    pub(super) count: u64,
    /// The same for two spans in which the same types have refused something.
    pub(super) fingerprint: u64,
    pub(super) wrong_forms: u64,
}

impl Refusals {
    #[inline]
    pub(super) fn so_far() -> Self {
        Self {
            count: REFUSALS.get(),
            fingerprint: FINGERPRINT.get(),
            wrong_forms: WRONG_FORMS.get(),
        }
    }

    pub(super) fn since(before: Self) -> Self {
        let now = Self::so_far();
        Self {
            count: now.count - before.count,
            fingerprint: now.fingerprint.wrapping_sub(before.fingerprint),
            wrong_forms: now.wrong_forms - before.wrong_forms,
        }
    }
}
