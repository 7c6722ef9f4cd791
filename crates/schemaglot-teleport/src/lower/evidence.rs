//! Telling a definition from a JSON Schema, which may be almost any object.

use super::{Settings, is_model, v2016};
use crate::ir::Evidence;
use crate::value::tree::Json;

/// The types of 2013 that JSON Schema lacks.
const OWN_NAMES_OF_2013: [&str; 4] = ["float", "binary", "json", "schema"];

impl Settings {
    pub(crate) fn evidence(&self, json: &Json) -> Option<Evidence> {
        let is_registered = |name: &str| self.registry.types.contains_key(name);
        if let Some(name) = json.as_str() {
            let is_word = name.chars().all(|it| it.is_alphanumeric() || "._".contains(it));
            return (is_word || is_registered(name)).then_some(Evidence::Form);
        }
        let is_generic = match json.as_object()? {
            [only] => only.key.starts_with(char::is_uppercase) || is_registered(&only.key),
            members => members.iter().any(|member| v2016::NAMES.contains(&member.key.as_str())),
        };
        let is_of_2013 = |json: &Json| {
            let is_own_name = |name: &str| {
                OWN_NAMES_OF_2013.contains(&name)
                    || v2016::NAMES.contains(&name)
                    || is_model(name)
                    || is_registered(name)
            };
            json.get("type").and_then(Json::as_str).is_some_and(is_own_name)
                || json.get("properties").and_then(Json::as_array).is_some()
        };
        let mut nested = std::iter::successors(Some(json), |array| array.get("items"));
        Some(if is_generic || nested.any(is_of_2013) { Evidence::Form } else { Evidence::Possible })
    }
}
