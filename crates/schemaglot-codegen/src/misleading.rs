//! The names of the exact style that say something else than their value.
//!
//! That style keeps its names for good, so all that can be done is to warn.

use schemaglot::Diagnostic;

use crate::GenerateError;
use crate::emit::enums::variant_names;
use crate::names::camel;
use crate::native::naming::words::camel_names;
use crate::plan::model::{Body, Marking, Module};

/// One warning for each enum in which a variant is numbered, or has lost a sign that has a meaning.
pub(crate) fn warnings(module: &Module) -> Vec<Diagnostic> {
    let mut warnings = Vec::new();
    for item in &module.items {
        let Body::Enum(variants, Marking::Outer | Marking::Inner(_)) = &item.body else { continue };
        let names = variant_names(variants);
        let is_numbered = |value: &str, name: &str| name != camel(value) && name != "Itself";
        let has_lost_a_sign = |value: &str, name: &str| {
            let says = |sign: &&str| camel_names(value)[0].contains(sign) && !name.contains(sign);
            ["Minus", "Plus", "Sharp"].iter().any(says)
        };
        let named = variants
            .iter()
            .zip(&names)
            .map(|(it, name)| (it.name.trim_start_matches("fn."), name.to_string()));
        let mut misleading: Vec<_> = named
            .filter(|(value, name)| is_numbered(value, name) || has_lost_a_sign(value, name))
            .collect();
        misleading.sort_by_key(|(value, name)| !is_numbered(value, name));
        if let Some((value, name)) = misleading.first() {
            let problem = GenerateError::MisleadingName {
                name: format!("{}::{name}", item.name),
                value: (*value).into(),
            };
            let others = match misleading.len() - 1 {
                0 => String::new(),
                count => format!("{count} more of its variants are like that; "),
            };
            let help = format!("{others}the native style names each variant after its value");
            warnings.push(Diagnostic::warning(problem).with_help(help));
        }
    }
    warnings
}
