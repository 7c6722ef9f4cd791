//! Getting a number's digits past a buffer, which holds only an `f64`.
//!
//! A [`Number`] that is given a float asks here. If any has asked, the document is read again with
//! the digits of each buffered float put aside under its bits.

use std::cell::{Cell, RefCell};
use std::collections::HashMap;

use crate::Number;
use crate::number::Digits;
use crate::typed::{Outcome, SerdeError};

thread_local! {
    static REQUESTS: Cell<u64> = const { Cell::new(0) };
    static TABLE: RefCell<Option<Table>> = const { RefCell::new(None) };
}

#[derive(Default)]
struct Table {
    by_bits: HashMap<u64, Entry>,
    /// Where the value that was read last began. A buffer is emptied right after it is filled.
    scope: usize,
    /// Why a request failed. Serde may swallow that error and go on to another variant.
    failure: Option<String>,
}

/// The latest number that rounds to some float.
struct Entry {
    number: Number,
    offset: usize,
    /// The offset of the latest one that has another value.
    rival: Option<usize>,
}

#[inline]
pub(super) fn requests() -> u64 {
    REQUESTS.get()
}

pub(super) fn keeping<T>(read: impl FnOnce() -> Outcome<T>) -> Outcome<T> {
    struct Restore(Option<Table>);
    impl Drop for Restore {
        fn drop(&mut self) {
            TABLE.set(self.0.take());
        }
    }
    let _outer = Restore(TABLE.replace(Some(Table::default())));
    let value = read()?;
    let failure = TABLE.with_borrow_mut(|table| table.as_mut()?.failure.take());
    match failure {
        Some(message) => Err(SerdeError::new(message)),
        None => Ok(value),
    }
}

pub(super) fn keep(token: &str, float: f64, offset: usize) {
    TABLE.with_borrow_mut(|table| {
        let Some(table) = table else { return };
        let rival = table.by_bits.get(&float.to_bits()).and_then(|last| {
            let order = Digits(last.number.as_str().as_bytes()).compare(Digits(token.as_bytes()));
            if order.is_eq() { last.rival } else { Some(last.offset) }
        });
        let number = Number::from_token(token.as_bytes());
        table.by_bits.insert(float.to_bits(), Entry { number, offset, rival });
        table.scope = offset;
    });
}

#[cold]
pub(super) fn narrow_to(offset: usize) {
    TABLE.with_borrow_mut(|table| {
        if let Some(table) = table {
            table.scope = offset;
        }
    });
}

/// The number that became `float`, or why there is none.
pub(in crate::typed) fn digits_of(float: f64) -> Result<Number, String> {
    REQUESTS.set(REQUESTS.get() + 1);
    let kept = TABLE.with_borrow_mut(|table| {
        let table = table.as_mut()?;
        let entry = table.by_bits.get(&float.to_bits())?;
        let scope = if entry.offset >= table.scope { table.scope } else { 0 };
        if entry.rival.is_none_or(|rival| rival < scope) {
            return Some(Ok(entry.number.clone()));
        }
        table.failure = Some(format!(
            "serde has rounded two different numbers to {float:e}; read them without `flatten`, \
             an inner tag or `untagged`"
        ));
        table.failure.clone().map(Err)
    });
    kept.unwrap_or_else(|| Number::from_f64(float).ok_or_else(|| format!("JSON has no {float}")))
}
