//! A caller's own check of values.

use std::any::Any;
use std::fmt;

use schemaglot_value::{Coded, Pointer, Value};

use crate::Description;

/// A check that narrows a base type, and optionally gives it a native form.
///
/// A closure from `&Value` to `Result<(), Rejection>` is one. A check sees only values of its base
/// type, in their native form. It may be called more than once for a value, and must always give
/// the same answer.
///
/// ```
/// use schemaglot_ir::{Refinement, Rejection, value::Value};
///
/// struct Even;
///
/// impl Refinement for Even {
///     fn check(&self, value: &Value) -> Result<(), Rejection> {
///         match value.as_number().and_then(|number| number.to_i64()) {
///             Some(number) if number % 2 == 0 => Ok(()),
///             _ => Err("it is odd".into()),
///         }
///     }
/// }
///
/// assert!(Even.check(&Value::from(4)).is_ok());
/// ```
pub trait Refinement: Any + Send + Sync {
    /// Judges a value of the base type.
    ///
    /// # Errors
    ///
    /// Says why the value is refused.
    fn check(&self, value: &Value) -> Result<(), Rejection>;

    /// Judges a value and gives its native form, usually a [`Value::custom`]. By default that is
    /// the value itself.
    ///
    /// # Errors
    ///
    /// Must fail exactly when [`check`](Self::check) does.
    fn decode(&self, value: Value) -> Result<Value, Rejection> {
        self.check(&value).map(|()| value)
    }

    /// Whether [`decode`](Self::decode) could give a value another JSON form than it had. Answering
    /// `false` lets a caller's serde type be read straight from the text.
    fn may_rewrite(&self) -> bool {
        true
    }

    /// Whether this JSON text, which has the base type, could fail the check. Answering `false`
    /// spares building its value.
    fn may_reject(&self, json: &[u8]) -> bool {
        let _ = json;
        true
    }

    /// Values that pass, for samples and counterexamples. A check that random values of the base
    /// type rarely pass should give some.
    fn examples(&self) -> Vec<Value> {
        Vec::new()
    }

    /// What it checks, for writers to spell and for comparisons to match.
    fn description(&self) -> Option<Description> {
        None
    }

    /// Whether `other` is sure to accept all that this accepts. Comparison already knows that of
    /// one instance and itself, and of equal descriptions.
    fn implies(&self, other: &dyn Refinement) -> bool {
        let _ = other;
        false
    }
}

impl<F: Fn(&Value) -> Result<(), Rejection> + Send + Sync + 'static> Refinement for F {
    fn check(&self, value: &Value) -> Result<(), Rejection> {
        self(value)
    }

    fn may_rewrite(&self) -> bool {
        false
    }
}

/// Why a [`Refinement`] refuses a value. Make one from a string.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Rejection {
    reason: String,
    pointer: Pointer,
    code: Option<&'static str>,
}

impl Rejection {
    /// One whose violation has the code and the message of `error`, and not `failed-check`.
    pub fn coded(error: &impl Coded) -> Self {
        Self { code: Some(error.code()), ..error.to_string().into() }
    }

    /// Its own code, if it has one.
    pub fn code(&self) -> Option<&'static str> {
        self.code
    }

    /// Blames a part of the checked value, rather than all of it.
    #[must_use]
    pub fn at(self, pointer: Pointer) -> Self {
        Self { pointer, ..self }
    }

    /// The reason, as a clause such as `it is odd`.
    pub fn reason(&self) -> &str {
        &self.reason
    }

    /// The part at fault, from the checked value.
    pub fn pointer(&self) -> &Pointer {
        &self.pointer
    }
}

impl From<String> for Rejection {
    fn from(reason: String) -> Self {
        Self { reason, pointer: Pointer::root(), code: None }
    }
}

impl From<&str> for Rejection {
    fn from(reason: &str) -> Self {
        reason.to_owned().into()
    }
}

impl fmt::Display for Rejection {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.reason)
    }
}

impl std::error::Error for Rejection {}
