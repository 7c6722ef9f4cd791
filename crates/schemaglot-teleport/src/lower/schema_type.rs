//! The `Schema` type, whose values are definitions.

use std::any::Any;

use super::Settings;
use crate::ir::{Refinement, Rejection, Source};
use crate::{Limits, Schema, Value, lower};

const EXAMPLES: [&str; 5] = [
    r#""Integer""#,
    r#"{"Array":"String"}"#,
    r#""Decimal""#,
    r#"{"type":"integer"}"#,
    r#"{"type":"array","items":{"type":"string"}}"#,
];

/// Accepts what would compile.
pub(crate) struct SchemaType {
    pub(crate) settings: Settings,
    pub(crate) limits: Limits,
}

impl SchemaType {
    pub(crate) fn of(refinement: &dyn Refinement) -> Option<&Self> {
        (refinement as &dyn Any).downcast_ref()
    }

    fn compile(&self, value: &Value) -> Result<Schema, Rejection> {
        let source = Source::new("definition.json", value.to_string());
        lower::value(&self.settings, &source, &self.limits.with_max_errors(1)).map_err(|error| {
            let reasons = error.diagnostics().iter().map(|diagnostic| diagnostic.message());
            format!("it does not compile: {}", reasons.collect::<String>()).into()
        })
    }
}

impl Refinement for SchemaType {
    fn check(&self, value: &Value) -> Result<(), Rejection> {
        self.compile(value).map(drop)
    }

    fn decode(&self, value: Value) -> Result<Value, Rejection> {
        Ok(Value::custom(self.compile(&value)?, value))
    }

    fn may_rewrite(&self) -> bool {
        false
    }

    fn examples(&self) -> Vec<Value> {
        let built_in = EXAMPLES.iter().filter_map(|text| text.parse().ok());
        let registered = self.settings.registry.types.keys().flat_map(|name| {
            [Value::from(name.as_str()), Value::object([("type", name.as_str())])]
        });
        built_in.chain(registered).filter(|value| self.check(value).is_ok()).collect()
    }

    fn implies(&self, other: &dyn Refinement) -> bool {
        Self::of(other).is_some_and(|other| self.settings.is_within(&other.settings))
    }
}
