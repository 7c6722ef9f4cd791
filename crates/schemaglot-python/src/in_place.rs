//! Python's values as a [`Tree`], so that the engine walks them where they are.
//!
//! The handles are borrowed: they hold no count. That is sound only while no Python code runs, since code could
//! free a value, or let another thread do so. The walk holds the GIL and keeps to these rules:
//!
//! - A handle has no `Python` token, so `PyO3` cannot be called with one. Its helpers may import, wait for a lock or
//!   look up an attribute, and any of those runs code.
//! - The functions of the interpreter that it calls read a built-in type directly. None dispatches to a subclass or
//!   a metaclass, checks for signals or releases the GIL.
//! - Two things could still call out. The garbage collector is paused, and there is no walk in place if the program
//!   has replaced the handler of encoding errors.
//!
//! Whatever needs more must work on a copy.

#![allow(unsafe_code, reason = "safe handles would count each reference twice")]

use std::ffi::c_char;
use std::marker::PhantomData;
use std::ops::Range;
use std::ptr::null_mut;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicU8, AtomicU32};
use std::sync::{Mutex, OnceLock, PoisonError};
use std::time::{Duration, Instant};

use num_bigint::BigInt;
use pyo3::ffi::{self, PyObject};
use pyo3::prelude::*;
use pyo3::types::PyType;
use schemaglot::value::Kind;
use schemaglot::{NumberClass, Tree};

/// A value that shares its parts can be endless to walk, so Ctrl-C and the time are looked at now and then.
const CONTAINERS_PER_CHECK: u32 = 1 << 14;
/// Other signals cannot be seen without running their handlers. So after this time a walk is given up for
/// those, and starts again with twice as much.
const FIRST_TIME: Duration = Duration::from_secs(1);

/// What a walk has met that makes its outcome mean nothing, as bits.
const INTERRUPT: u8 = 1;
const END_OF_TIME: u8 = 2;
const FOREIGN_VALUE: u8 = 4;

// Only a thread that holds the GIL touches these, and it holds that for the whole of a walk.
static CONTAINERS: AtomicU32 = AtomicU32::new(0);
static MET: AtomicU8 = AtomicU8::new(0);
static DOUBLINGS: AtomicU32 = AtomicU32::new(0);
static DEADLINE: Mutex<Option<Instant>> = Mutex::new(None);

fn note(event: u8) {
    MET.store(MET.load(Relaxed) | event, Relaxed);
}

#[derive(Clone, Copy)]
pub(crate) struct InPlace<'t> {
    object: *mut PyObject,
    /// The engine asks about one value several times, so its type is looked at only once.
    class: Class,
    _alive: PhantomData<&'t PyObject>,
}

/// The interpreter's own parts, as they were when the module was imported.
struct BuiltIns {
    /// `type.__dict__["__name__"]`, which reads a name whatever a metaclass says.
    name_of_type: Py<PyAny>,
    strict_errors: Py<PyAny>,
}

static BUILT_INS: OnceLock<BuiltIns> = OnceLock::new();

pub(crate) fn prepare(py: Python<'_>) -> PyResult<()> {
    let name_of_type = py.get_type::<PyType>().getattr("__dict__")?.get_item("__name__")?.unbind();
    let strict_errors = py.import("codecs")?.getattr("strict_errors")?.unbind();
    BUILT_INS.get_or_init(|| BuiltIns { name_of_type, strict_errors });
    Ok(())
}

fn built_ins() -> &'static BuiltIns {
    BUILT_INS.get().expect("the module has been imported")
}

/// Whether a string with a lone surrogate fails to be read without a call to the program's own code.
fn has_own_strict_errors(py: Python<'_>) -> bool {
    // SAFETY: The GIL is held, and the call gives a new reference or null.
    let handler =
        unsafe { Bound::from_owned_ptr_or_err(py, ffi::PyCodec_LookupError(c"strict".as_ptr())) };
    !handler.is_ok_and(|it| it.is(&built_ins().strict_errors))
}

/// The content of a new `str`, which it releases. To free a `str` runs no code.
///
/// # Safety
///
/// `text` is null with an exception set, or a reference that the caller owns.
unsafe fn take_text(text: *mut PyObject) -> Option<String> {
    if text.is_null() {
        // SAFETY: The GIL is held.
        unsafe { ffi::PyErr_Clear() };
        return None;
    }
    let content = InPlace::new(text).as_str().map(str::to_owned);
    // SAFETY: The caller has handed over this reference.
    unsafe { ffi::Py_DecRef(text) };
    content
}

/// The built-in type that an object has or derives from.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Class {
    None,
    Bool,
    Int,
    Float,
    Str,
    List,
    Tuple,
    Dict,
    Foreign,
}

impl Class {
    #[inline(always)]
    fn of(object: *mut PyObject) -> Self {
        // SAFETY: The object is alive, and `None` lives as long as the interpreter.
        let (own, is_none) = unsafe { (ffi::Py_TYPE(object), object == ffi::Py_None()) };
        if own == &raw mut ffi::PyUnicode_Type {
            Self::Str
        } else if own == &raw mut ffi::PyDict_Type {
            Self::Dict
        } else if own == &raw mut ffi::PyList_Type {
            Self::List
        } else if own == &raw mut ffi::PyLong_Type {
            Self::Int
        } else if own == &raw mut ffi::PyFloat_Type {
            Self::Float
        } else if own == &raw mut ffi::PyBool_Type {
            Self::Bool
        } else if is_none {
            Self::None
        } else {
            Self::of_subtype(object)
        }
    }

    #[cold]
    fn of_subtype(object: *mut PyObject) -> Self {
        // SAFETY: The object is alive, and so is its type. Neither call runs any code of theirs.
        let (flags, is_float) = unsafe {
            (ffi::PyType_GetFlags(ffi::Py_TYPE(object)), ffi::PyFloat_Check(object) != 0)
        };
        let flagged = [
            (ffi::Py_TPFLAGS_UNICODE_SUBCLASS, Self::Str),
            (ffi::Py_TPFLAGS_DICT_SUBCLASS, Self::Dict),
            (ffi::Py_TPFLAGS_LIST_SUBCLASS, Self::List),
            (ffi::Py_TPFLAGS_TUPLE_SUBCLASS, Self::Tuple),
            (ffi::Py_TPFLAGS_LONG_SUBCLASS, Self::Int),
        ];
        match flagged.into_iter().find(|(flag, _)| flags & flag != 0) {
            Some((_, class)) => class,
            None if is_float => Self::Float,
            None => Self::Foreign,
        }
    }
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

/// Runs `walk` on a value, unless that cannot be done in place. It fails if a signal comes meanwhile, and its
/// handler raises.
#[inline]
pub(crate) fn walk<'t, T>(
    value: &'t Bound<'_, PyAny>,
    walk: impl Fn(InPlace<'t>) -> T + Send,
) -> PyResult<Option<T>> {
    let mut doublings = 0;
    loop {
        let outcome = {
            let _pause = CollectorPause::new(value.py());
            if has_own_strict_errors(value.py()) {
                return Ok(None);
            }
            CONTAINERS.store(0, Relaxed);
            MET.store(0, Relaxed);
            DOUBLINGS.store(doublings, Relaxed);
            walk(InPlace::new(value.as_ptr()))
        };
        match MET.load(Relaxed) {
            0 => return Ok(Some(outcome)),
            FOREIGN_VALUE => return Ok(None),
            // SAFETY: It may be called at any time. It makes the signal pending again.
            met if met & INTERRUPT != 0 => unsafe { ffi::PyErr_SetInterrupt() },
            _ => doublings += 1,
        }
        value.py().check_signals()?;
    }
}

/// The name of a value's type, whatever a metaclass says.
pub(crate) fn name_of_type(value: &Bound<'_, PyAny>) -> String {
    InPlace::new(value.as_ptr()).name_of_type().unwrap_or_default()
}

impl InPlace<'_> {
    #[inline(always)]
    fn new(object: *mut PyObject) -> Self {
        Self { object, class: Class::of(object), _alive: PhantomData }
    }

    fn name_of_type(self) -> Option<String> {
        let descriptor = built_ins().name_of_type.as_ptr();
        // SAFETY: The descriptor is the interpreter's own, so this slot of its type is a `descrgetfunc`. That
        // reads a field of a live type, and gives a new reference.
        unsafe {
            let slot = ffi::PyType_GetSlot(ffi::Py_TYPE(descriptor), ffi::Py_tp_descr_get);
            let get =
                std::mem::transmute::<*mut std::ffi::c_void, Option<ffi::descrgetfunc>>(slot)?;
            take_text(get(descriptor, ffi::Py_TYPE(self.object).cast(), null_mut()))
        }
    }

    /// The value of an `int` of any size. In decimal, the interpreter would check for signals as it writes it.
    fn as_big_integer(self) -> Option<BigInt> {
        // SAFETY: For an `int` or its subtype, the call reads the digits and gives a new reference.
        let text = unsafe { take_text(ffi::PyNumber_ToBase(self.object, 16)) }?;
        BigInt::parse_bytes(text.replacen("0x", "", 1).as_bytes(), 16)
    }

    #[inline(always)]
    fn as_float(self) -> Option<f64> {
        // SAFETY: The object is alive, and for a float or its subtype the call only reads a field.
        (self.class == Class::Float).then(|| unsafe { ffi::PyFloat_AsDouble(self.object) })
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
fn count_container() {
    let count = CONTAINERS.load(Relaxed).wrapping_add(1);
    CONTAINERS.store(count, Relaxed);
    if count.is_multiple_of(CONTAINERS_PER_CHECK) {
        look_up(count == CONTAINERS_PER_CHECK);
    }
}

/// A short walk never comes here, and so never reads the clock.
#[cold]
fn look_up(is_first_time: bool) {
    let mut deadline = DEADLINE.lock().unwrap_or_else(PoisonError::into_inner);
    if is_first_time {
        *deadline = Instant::now().checked_add(FIRST_TIME * (1 << DOUBLINGS.load(Relaxed).min(30)));
    }
    // SAFETY: The GIL is held. The call takes the pending signal, and runs no handler.
    if unsafe { ffi::PyOS_InterruptOccurred() } != 0 {
        note(INTERRUPT);
    } else if deadline.is_some_and(|it| it < Instant::now()) {
        note(END_OF_TIME);
    }
}

pub(crate) struct Elements<'t> {
    sequence: InPlace<'t>,
    indexes: Range<isize>,
}

impl<'t> Iterator for Elements<'t> {
    type Item = InPlace<'t>;

    #[inline(always)]
    fn next(&mut self) -> Option<InPlace<'t>> {
        let (InPlace { object, class, .. }, index) = (self.sequence, self.indexes.next()?);
        // SAFETY: The index is within the length of this list or tuple, which cannot have changed.
        let element = unsafe {
            if class == Class::List {
                ffi::PyList_GetItem(object, index)
            } else {
                ffi::PyTuple_GetItem(object, index)
            }
        };
        Some(InPlace::new(element))
    }

    #[inline(always)]
    fn size_hint(&self) -> (usize, Option<usize>) {
        self.indexes.size_hint()
    }
}

impl ExactSizeIterator for Elements<'_> {}

pub(crate) struct Members<'t> {
    dict: InPlace<'t>,
    position: isize,
    left: isize,
}

impl<'t> Iterator for Members<'t> {
    type Item = (InPlace<'t>, InPlace<'t>);

    #[inline(always)]
    fn next(&mut self) -> Option<Self::Item> {
        if self.left == 0 {
            return None;
        }
        self.left -= 1;
        let (mut key, mut value) = (null_mut(), null_mut());
        // SAFETY: It is a dict that cannot have changed, and the position is the call's own.
        let has_more =
            unsafe { ffi::PyDict_Next(self.dict.object, &mut self.position, &mut key, &mut value) };
        (has_more != 0).then(|| (InPlace::new(key), InPlace::new(value)))
    }
}

impl<'t> Tree<'t> for InPlace<'t> {
    type Key = Self;
    type Elements = Elements<'t>;
    type Members = Members<'t>;

    #[inline(always)]
    fn kind(self) -> Option<Kind> {
        match self.class {
            Class::Str => self.as_str().map(|_| Kind::String),
            Class::Int => Some(Kind::Number),
            Class::Float => self.as_float()?.is_finite().then_some(Kind::Number),
            Class::Bool => Some(Kind::Boolean),
            Class::None => Some(Kind::Null),
            // Once the outcome means nothing, no container is a value, which ends the walk.
            Class::Dict | Class::List | Class::Tuple if MET.load(Relaxed) != 0 => None,
            Class::Dict => Some(Kind::Object),
            Class::List | Class::Tuple => Some(Kind::Array),
            Class::Foreign => {
                note(FOREIGN_VALUE);
                None
            }
        }
    }

    fn describe(self) -> String {
        match self.as_float() {
            Some(float) => float.to_string(),
            None if self.class == Class::Str => "a string with a lone surrogate".to_owned(),
            None => crate::copy::foreign(&self.name_of_type().unwrap_or_default()),
        }
    }

    fn is_true(self) -> bool {
        // SAFETY: It only compares addresses.
        self.object == unsafe { ffi::Py_True() }
    }

    #[inline(always)]
    fn number_class(self) -> NumberClass {
        match self.class == Class::Int {
            true if self.as_i64().is_some() => NumberClass::SmallInteger,
            true => NumberClass::Other,
            false => NumberClass::Float,
        }
    }

    fn write_number(self, out: &mut String) {
        if self.class != Class::Int {
            out.push_str(zmij::Buffer::new().format_finite(self.as_float().unwrap_or_default()));
        } else if let Some(small) = self.as_i64() {
            out.push_str(itoa::Buffer::new().format(small));
        } else {
            out.push_str(
                &self.as_big_integer().expect("there is memory for its digits").to_string(),
            );
        }
    }

    #[inline(always)]
    fn as_str(self) -> Option<&'t str> {
        let mut length = 0;
        // SAFETY: It is a `str`, which keeps its UTF-8 for as long as it lives.
        unsafe {
            let start: *const c_char = (self.class == Class::Str)
                .then(|| ffi::PyUnicode_AsUTF8AndSize(self.object, &mut length))?;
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
        if !matches!(self.class, Class::List | Class::Tuple) {
            return None;
        }
        count_container();
        // SAFETY: A list and a tuple both keep their length where this reads it.
        let length = unsafe { ffi::Py_SIZE(self.object) };
        Some(Elements { sequence: self, indexes: 0..length })
    }

    #[inline(always)]
    fn members(self) -> Option<Members<'t>> {
        if self.class != Class::Dict {
            return None;
        }
        count_container();
        // SAFETY: It is a dict.
        let left = unsafe { ffi::PyDict_Size(self.object) };
        Some(Members { dict: self, position: 0, left })
    }

    #[inline(always)]
    fn key_text(key: Self) -> Option<&'t str> {
        key.as_str()
    }
}
