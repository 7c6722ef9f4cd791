//! Python's values as a [`Tree`], so that the engine walks them where they are.
//!
//! The handles are borrowed: they hold no count. That is sound because the walk holds the GIL and runs
//! no Python code, so nothing can change or free a value under it. Every call here keeps to that, and a
//! subclass of `int`, `str`, `list` or `dict` is read as its base with none of its own methods.

#![allow(unsafe_code, reason = "safe handles would count each reference twice")]

use std::cell::Cell;
use std::ffi::c_char;
use std::ops::Range;
use std::ptr::null_mut;

use num_bigint::BigInt;
use pyo3::ffi::{self, PyObject};
use pyo3::prelude::*;
use schemaglot::value::Kind;
use schemaglot::{NumberClass, Tree};

/// A value that shares its parts can be endless to walk, so Ctrl-C is looked for now and then.
const CONTAINERS_PER_LOOK: u32 = 1 << 14;

thread_local! {
    static CONTAINERS: Cell<u32> = const { Cell::new(0) };
    static IS_INTERRUPTED: Cell<bool> = const { Cell::new(false) };
}

#[derive(Clone, Copy)]
pub(crate) struct InPlace<'t> {
    object: *mut PyObject,
    py: Python<'t>,
}

/// While it lives, no allocation starts the garbage collector, which would run finalizers.
struct CollectorPause<'py> {
    was_enabled: bool,
    _py: Python<'py>,
}

impl<'py> CollectorPause<'py> {
    fn new(py: Python<'py>) -> Self {
        // SAFETY: The GIL is held.
        Self { was_enabled: unsafe { ffi::PyGC_Disable() } != 0, _py: py }
    }
}

impl Drop for CollectorPause<'_> {
    fn drop(&mut self) {
        if self.was_enabled {
            // SAFETY: The GIL is held.
            unsafe { ffi::PyGC_Enable() };
        }
    }
}

/// Runs `walk` on a value. It fails if the user has pressed Ctrl-C meanwhile.
pub(crate) fn walk<'t, T>(
    value: &'t Bound<'_, PyAny>,
    walk: impl FnOnce(InPlace<'t>) -> T,
) -> PyResult<T> {
    let outcome = {
        let _pause = CollectorPause::new(value.py());
        walk(InPlace { object: value.as_ptr(), py: value.py() })
    };
    if IS_INTERRUPTED.replace(false) {
        // SAFETY: It may be called at any time. It makes the signal pending again.
        unsafe { ffi::PyErr_SetInterrupt() };
        value.py().check_signals()?;
    }
    Ok(outcome)
}

impl<'t> InPlace<'t> {
    fn part(self, object: *mut PyObject) -> Self {
        Self { object, ..self }
    }

    fn borrowed(self) -> Borrowed<'t, 't, PyAny> {
        // SAFETY: The object is alive for `'t`, as the top of this file explains.
        unsafe { Borrowed::from_ptr(self.py, self.object) }
    }

    /// Whether it has the type `exact`, or a subtype of it, which `flag` marks.
    #[inline(always)]
    fn is_a(self, exact: *mut ffi::PyTypeObject, flag: std::ffi::c_ulong) -> bool {
        // SAFETY: The object is alive, and so is its type.
        unsafe {
            let own = ffi::Py_TYPE(self.object);
            own == exact || !is_built_in(own) && ffi::PyType_GetFlags(own) & flag != 0
        }
    }

    #[inline(always)]
    fn is_dict(self) -> bool {
        self.is_a(&raw mut ffi::PyDict_Type, ffi::Py_TPFLAGS_DICT_SUBCLASS)
    }

    #[inline(always)]
    fn is_list(self) -> bool {
        self.is_a(&raw mut ffi::PyList_Type, ffi::Py_TPFLAGS_LIST_SUBCLASS)
    }

    #[inline(always)]
    fn is_tuple(self) -> bool {
        self.is_a(&raw mut ffi::PyTuple_Type, ffi::Py_TPFLAGS_TUPLE_SUBCLASS)
    }

    #[inline(always)]
    fn is_str(self) -> bool {
        self.is_a(&raw mut ffi::PyUnicode_Type, ffi::Py_TPFLAGS_UNICODE_SUBCLASS)
    }

    /// A `bool` is not one here.
    #[inline(always)]
    fn is_int(self) -> bool {
        self.is_a(&raw mut ffi::PyLong_Type, ffi::Py_TPFLAGS_LONG_SUBCLASS)
    }

    #[inline(always)]
    fn as_float(self) -> Option<f64> {
        // SAFETY: The object is alive, and for a float or its subtype the call only reads a field.
        unsafe {
            (ffi::PyFloat_Check(self.object) != 0).then(|| ffi::PyFloat_AsDouble(self.object))
        }
    }

    /// The value of an `int`, if it fits.
    #[inline(always)]
    fn as_i64(self) -> Option<i64> {
        let mut overflow = 0;
        // SAFETY: The object is alive and is an `int`, so no `__index__` is called.
        let value = unsafe { ffi::PyLong_AsLongLongAndOverflow(self.object, &mut overflow) };
        (overflow == 0).then_some(value)
    }
}

#[inline(always)]
fn is_built_in(own: *mut ffi::PyTypeObject) -> bool {
    // SAFETY: `None` lives as long as the interpreter.
    let none = unsafe { ffi::Py_TYPE(ffi::Py_None()) };
    own == &raw mut ffi::PyUnicode_Type
        || own == &raw mut ffi::PyLong_Type
        || own == &raw mut ffi::PyFloat_Type
        || own == &raw mut ffi::PyDict_Type
        || own == &raw mut ffi::PyList_Type
        || own == &raw mut ffi::PyBool_Type
        || own == none
}

/// Counts a container, and tells whether the walk may go on.
#[inline]
fn may_go_on() -> bool {
    let count = CONTAINERS.get().wrapping_add(1);
    CONTAINERS.set(count);
    // SAFETY: The GIL is held. The call takes the pending signal, and runs no handler.
    if count.is_multiple_of(CONTAINERS_PER_LOOK) && unsafe { ffi::PyOS_InterruptOccurred() } != 0 {
        IS_INTERRUPTED.set(true);
    }
    !IS_INTERRUPTED.get()
}

pub(crate) struct Elements<'t> {
    sequence: InPlace<'t>,
    is_list: bool,
    indexes: Range<isize>,
}

impl<'t> Iterator for Elements<'t> {
    type Item = InPlace<'t>;

    #[inline(always)]
    fn next(&mut self) -> Option<InPlace<'t>> {
        let get = if self.is_list { ffi::PyList_GetItem } else { ffi::PyTuple_GetItem };
        // SAFETY: The index is within the length of this list or tuple, which cannot have changed.
        Some(self.sequence.part(unsafe { get(self.sequence.object, self.indexes.next()?) }))
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        self.indexes.size_hint()
    }
}

impl ExactSizeIterator for Elements<'_> {}

pub(crate) struct Members<'t> {
    dict: InPlace<'t>,
    position: isize,
}

impl<'t> Iterator for Members<'t> {
    type Item = (InPlace<'t>, InPlace<'t>);

    #[inline(always)]
    fn next(&mut self) -> Option<Self::Item> {
        let (mut key, mut value) = (null_mut(), null_mut());
        // SAFETY: It is a dict that cannot have changed, and the position is the call's own.
        let has_more =
            unsafe { ffi::PyDict_Next(self.dict.object, &mut self.position, &mut key, &mut value) };
        (has_more != 0).then(|| (self.dict.part(key), self.dict.part(value)))
    }
}

impl<'t> Tree<'t> for InPlace<'t> {
    type Key = Self;
    type Elements = Elements<'t>;
    type Members = Members<'t>;

    #[inline(always)]
    fn kind(self) -> Option<Kind> {
        // SAFETY: These only compare addresses.
        let (is_none, is_bool) =
            unsafe { (self.object == ffi::Py_None(), ffi::PyBool_Check(self.object) != 0) };
        if self.is_str() {
            self.as_str().map(|_| Kind::String)
        } else if self.is_int() {
            Some(Kind::Number)
        } else if is_none || is_bool {
            Some(if is_none { Kind::Null } else { Kind::Boolean })
        } else if self.is_dict() {
            may_go_on().then_some(Kind::Object)
        } else if self.is_list() || self.is_tuple() {
            may_go_on().then_some(Kind::Array)
        } else {
            self.as_float().filter(|it| it.is_finite()).map(|_| Kind::Number)
        }
    }

    fn describe(self) -> String {
        match self.as_float() {
            Some(float) => float.to_string(),
            None if self.is_str() => "a string with a lone surrogate".to_owned(),
            None => crate::values::foreign(&self.borrowed()),
        }
    }

    fn is_true(self) -> bool {
        // SAFETY: It only compares addresses.
        self.object == unsafe { ffi::Py_True() }
    }

    #[inline(always)]
    fn number_class(self) -> NumberClass {
        match self.is_int() {
            true if self.as_i64().is_some() => NumberClass::SmallInteger,
            true => NumberClass::Other,
            false => NumberClass::Float,
        }
    }

    fn write_number(self, out: &mut String) {
        if !self.is_int() {
            out.push_str(zmij::Buffer::new().format_finite(self.as_float().unwrap_or_default()));
        } else if let Some(small) = self.as_i64() {
            out.push_str(itoa::Buffer::new().format(small));
        } else {
            // SAFETY: For an `int` or its subtype, this gives a plain `int` and calls no method.
            let plain =
                unsafe { Bound::from_owned_ptr_or_err(self.py, ffi::PyNumber_Index(self.object)) };
            out.push_str(
                &plain.and_then(|it| it.extract::<BigInt>()).expect("it is an int").to_string(),
            );
        }
    }

    #[inline(always)]
    fn as_str(self) -> Option<&'t str> {
        let mut length = 0;
        // SAFETY: It is a `str`, which keeps its UTF-8 for as long as it lives.
        unsafe {
            let start: *const c_char =
                self.is_str().then(|| ffi::PyUnicode_AsUTF8AndSize(self.object, &mut length))?;
            if start.is_null() {
                ffi::PyErr_Clear();
                return None;
            }
            Some(str::from_utf8_unchecked(std::slice::from_raw_parts(
                start.cast(),
                length as usize,
            )))
        }
    }

    #[inline(always)]
    fn elements(self) -> Option<Elements<'t>> {
        let is_list = self.is_list();
        let size = if is_list { ffi::PyList_Size } else { ffi::PyTuple_Size };
        // SAFETY: It is a list or a tuple, as the function needs.
        let length = (is_list || self.is_tuple()).then(|| unsafe { size(self.object) })?;
        Some(Elements { sequence: self, is_list, indexes: 0..length })
    }

    #[inline(always)]
    fn members(self) -> Option<Members<'t>> {
        self.is_dict().then_some(Members { dict: self, position: 0 })
    }

    #[inline(always)]
    fn key_text(key: Self) -> Option<&'t str> {
        key.as_str()
    }
}
