//! Looking into a value and changing it, under the names that `serde_json` has for the same.

use std::ops::{Index, IndexMut};

use super::{Array, Object, Value};
use crate::Kind;

macro_rules! kind_tests {
    ($($name:ident: $kind:ident $words:literal,)*) => {$(
        #[doc = concat!("Whether it is ", $words, " in JSON.")]
        pub fn $name(&self) -> bool {
            self.kind() == Kind::$kind
        }
    )*};
}

impl Value {
    kind_tests! {
        is_null: Null "`null`",
        is_boolean: Boolean "a boolean",
        is_number: Number "a number",
        is_string: String "a string",
        is_array: Array "an array",
        is_object: Object "an object",
    }

    /// The value, if this is a whole number that fits.
    pub fn as_i64(&self) -> Option<i64> {
        self.as_number()?.to_i64()
    }

    /// The value, if this is a whole number that fits.
    pub fn as_u64(&self) -> Option<u64> {
        self.as_number()?.to_u64()
    }

    /// The nearest `f64`, if this is a number that is not too large for one.
    pub fn as_f64(&self) -> Option<f64> {
        self.as_number()?.to_f64()
    }

    /// The elements, if this is an array.
    pub fn as_array_mut(&mut self) -> Option<&mut Array> {
        if let Self::Array(array) = self { Some(array) } else { None }
    }

    /// The members, if this is an object.
    pub fn as_object_mut(&mut self) -> Option<&mut Object> {
        if let Self::Object(object) = self { Some(object) } else { None }
    }

    /// The value that [`get`](Self::get) finds.
    pub fn get_mut(&mut self, key: &str) -> Option<&mut Self> {
        self.as_object_mut()?.get_mut(key)
    }

    /// Takes the value, and leaves `Null`.
    pub fn take(&mut self) -> Self {
        std::mem::take(self)
    }

    /// The part at a JSON pointer.
    ///
    /// ```
    /// # use schemaglot_value::Value;
    /// let order: Value = r#"{"lines": [{"count": 2}]}"#.parse()?;
    /// assert_eq!(order.pointer("/lines/0/count").and_then(Value::as_u64), Some(2));
    /// # Ok::<(), schemaglot_value::ParseError>(())
    /// ```
    pub fn pointer(&self, pointer: &str) -> Option<&Self> {
        steps(pointer)?.try_fold(self, |value, step| match value {
            Self::Array(elements) => elements.get(index(&step)?),
            other => other.get(&step),
        })
    }

    /// The part that [`pointer`](Self::pointer) finds.
    pub fn pointer_mut(&mut self, pointer: &str) -> Option<&mut Self> {
        steps(pointer)?.try_fold(self, |value, step| match value {
            Self::Array(elements) => elements.get_mut(index(&step)?),
            other => other.get_mut(&step),
        })
    }
}

/// The unescaped steps of a JSON pointer.
fn steps(pointer: &str) -> Option<impl Iterator<Item = String>> {
    let mut parts = pointer.split('/');
    let starts_well = parts.next() == Some("");
    starts_well.then(|| parts.map(|step| step.replace("~1", "/").replace("~0", "~")))
}

/// An index has no sign and no leading zero.
fn index(step: &str) -> Option<usize> {
    step.parse().ok().filter(|index: &usize| index.to_string() == step)
}

impl Index<&str> for Value {
    type Output = Self;
    fn index(&self, key: &str) -> &Self {
        self.get(key).unwrap_or(&Self::Null)
    }
}

impl Index<&String> for Value {
    type Output = Self;
    fn index(&self, key: &String) -> &Self {
        &self[key.as_str()]
    }
}

impl Index<usize> for Value {
    type Output = Self;
    fn index(&self, index: usize) -> &Self {
        self.as_array().and_then(|array| array.get(index)).unwrap_or(&Self::Null)
    }
}

/// An absent key is added with `Null`, and `Null` itself becomes an object.
///
/// # Panics
///
/// Panics if the value is neither an object nor `Null`. [`Value::get_mut`] does not.
impl IndexMut<&str> for Value {
    fn index_mut(&mut self, key: &str) -> &mut Self {
        if matches!(self, Self::Null) {
            *self = Object::new().into();
        }
        let kind = self.kind();
        let members = self.as_object_mut().unwrap_or_else(|| panic!("{kind} has no key {key:?}"));
        let place = members.iter().rposition(|(name, _)| name == key).unwrap_or_else(|| {
            members.push((key.to_owned(), Self::Null));
            members.len() - 1
        });
        &mut members[place].1
    }
}

impl IndexMut<&String> for Value {
    fn index_mut(&mut self, key: &String) -> &mut Self {
        &mut self[key.as_str()]
    }
}

/// # Panics
///
/// Panics unless the value is an array that has this index.
impl IndexMut<usize> for Value {
    fn index_mut(&mut self, index: usize) -> &mut Self {
        let kind = self.kind();
        &mut self.as_array_mut().unwrap_or_else(|| panic!("{kind} has no index {index}"))[index]
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_value_is_built_by_indexing() {
        let mut built = Value::Null;
        built["a"]["b/c"] = vec![1.5, 2.0].into();
        built["a"]["b/c"][1] = "x".into();
        *built.pointer_mut("/a/b~1c/0").unwrap() = true.into();
        assert_eq!(built.to_string(), r#"{"a":{"b/c":[true,"x"]}}"#);
        assert_eq!(["a", "/a/b~1c/01", "/b"].map(|it| built.pointer(it)), [None; 3]);
    }
}
