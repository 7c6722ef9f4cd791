//! What the server does to a value before it checks it.

use std::sync::Arc;

use crate::Value;
use crate::value::with_stack;

/// The part of a structural schema that is not a check.
#[derive(Default)]
pub(crate) struct Outline {
    pub(crate) is_nullable: bool,
    pub(crate) default: Option<Value>,
    /// Its `type`, or for a string its `format`. They decide which type CEL sees.
    #[cfg_attr(not(feature = "cel"), expect(dead_code))]
    pub(crate) type_name: String,
    /// In the order of their names.
    pub(crate) fields: Vec<(String, Arc<Self>)>,
    /// That of a list's elements, or of a map's values.
    pub(crate) parts: Option<Arc<Self>>,
}

impl Outline {
    pub(crate) fn field(&self, key: &str) -> Option<&Self> {
        let index = self.fields.binary_search_by(|(name, _)| name.as_str().cmp(key)).ok()?;
        Some(&self.fields[index].1)
    }

    /// Drops the members that are null and may not be, and fills in the defaults.
    pub(crate) fn prepare(&self, value: &mut Value) {
        if let Some(default) = self.default.as_ref().filter(|_| self.refuses_as_null(value)) {
            *value = default.clone();
        }
        with_stack(|| match value {
            Value::Array(elements) if let Some(outline) = &self.parts => {
                elements.iter_mut().for_each(|it| outline.prepare(it));
            }
            Value::Object(members) => {
                members.retain(|key, value| {
                    let outline = self.field(key).or(self.parts.as_deref());
                    outline.iter().for_each(|it| it.prepare(value));
                    outline.is_none_or(|it| !it.refuses_as_null(value))
                });
                for (key, outline) in &self.fields {
                    if let Some(default) =
                        outline.default.as_ref().filter(|_| !members.contains_key(key))
                    {
                        let mut value = default.clone();
                        outline.prepare(&mut value);
                        members.insert(key, value);
                    }
                }
            }
            _ => {}
        });
    }

    fn refuses_as_null(&self, value: &Value) -> bool {
        matches!(value, Value::Null) && !self.is_nullable
    }

    /// The defaults of the fields, at any depth, whose names `matter`.
    pub(crate) fn defaults(&self, matters: &impl Fn(&str) -> bool) -> Vec<Value> {
        let mut found =
            self.parts.as_ref().map_or(Vec::new(), |it| with_stack(|| it.defaults(matters)));
        for (key, outline) in self.fields.iter().filter(|(key, _)| matters(key)) {
            let inner = with_stack(|| outline.defaults(matters));
            found.extend(
                outline.default.iter().cloned().chain(inner).map(|it| Value::object([(key, it)])),
            );
        }
        found
    }
}
