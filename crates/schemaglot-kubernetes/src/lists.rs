//! Lists whose elements have keys.

use std::sync::Arc;

use foldhash::HashMap;

use crate::ir::{Description, Refinement, Rejection};
use crate::outline::Outline;
use crate::value::Pointer;
use crate::value::text::quote;
use crate::{KubernetesError, Value};

/// No two elements agree in all of these fields.
pub(crate) struct Keys(Vec<(String, Option<Value>)>);

impl Keys {
    pub(crate) fn new<'a>(
        names: impl Iterator<Item = &'a str>,
        element: Option<&Arc<Outline>>,
    ) -> Self {
        let default = |name| element?.field(name)?.default.clone();
        Self(names.map(|name| (name.to_owned(), default(name))).collect())
    }
}

impl Refinement for Keys {
    fn check(&self, list: &Value) -> Result<(), Rejection> {
        let mut seen = HashMap::default();
        for (index, element) in list.as_array().into_iter().flatten().enumerate() {
            let key = self.0.iter().map(|(name, default)| element.get(name).or(default.as_ref()));
            if let Some(first) = seen.insert(Vec::from_iter(key), index) {
                let keys = Vec::from_iter(self.0.iter().map(|(name, _)| quote(name))).join(" and ");
                let error = KubernetesError::RepeatedKey { first, keys };
                return Err(Rejection::coded(&error).at(Pointer::root().join(index)));
            }
        }
        Ok(())
    }

    fn may_rewrite(&self) -> bool {
        false
    }

    fn description(&self) -> Option<Description> {
        Some(Description::Named("kubernetes-list-map-keys".into(), Value::object(self.0.clone())))
    }
}
