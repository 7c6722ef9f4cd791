//! The settings of a [`Generator`](crate::Generator).

use std::collections::BTreeMap;

use schemaglot::Loader;
use schemaglot::value::text::quote;

use crate::GenerateError;
use crate::naming::RESERVED;

/// What the types promise.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Style {
    /// Numbers are Rust's own, so a valid document may have one that does not fit.
    #[default]
    Native,
    /// Every valid document fits, unless it repeats a key. This implies
    /// [exact numbers](crate::Generator::with_exact_numbers), and refuses implied types and types of your own.
    Exact,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Options {
    pub(crate) loader: Loader,
    pub(crate) root: Option<String>,
    pub(crate) runtime_loader: Option<String>,
    pub(crate) style: Style,
    pub(crate) asks_for_exact_numbers: bool,
    pub(crate) implies_types: bool,
    pub(crate) derives: Vec<String>,
    /// New names, by the generated ones.
    pub(crate) renames: BTreeMap<String, String>,
    /// The paths of the user's types, by the generated names.
    pub(crate) replacements: BTreeMap<String, String>,
    /// The paths of types, by the `format` that they stand for.
    pub(crate) format_types: BTreeMap<String, String>,
    pub(crate) only: Vec<String>,
}

fn can_name_a_type(name: &str) -> bool {
    name.starts_with(|first: char| first.is_ascii_uppercase())
        && name.bytes().all(|byte| byte.is_ascii_alphanumeric())
        && !RESERVED.contains(&name)
}

impl Options {
    pub(crate) fn has_exact_numbers(&self) -> bool {
        self.asks_for_exact_numbers || self.style == Style::Exact
    }

    pub(crate) fn check(&self) -> Result<(), GenerateError> {
        if let Some(name) = self.root.as_deref().filter(|name| !can_name_a_type(name)) {
            return Err(GenerateError::InvalidRootName(name.into()));
        }
        let mut types = self.replacements.values().chain(self.format_types.values());
        let problem = if self.style == Style::Exact && self.implies_types {
            "the exact style takes every valid document, so it cannot imply types".to_owned()
        } else if let Some(path) = types.clone().next().filter(|_| self.style == Style::Exact) {
            format!("the exact style cannot promise that every valid value fits {}", quote(path))
        } else if let Some(name) = self.renames.values().find(|name| !can_name_a_type(name)) {
            format!("{} cannot be the name of a type", quote(name))
        } else if let Some(path) =
            self.derives.iter().find(|path| syn::parse_str::<syn::Path>(path).is_err())
        {
            format!("{} is not the path of a derive macro", quote(path))
        } else if let Some(path) = types.find(|path| syn::parse_str::<syn::Type>(path).is_err()) {
            format!("{} is not a Rust type", quote(path))
        } else {
            return Ok(());
        };
        Err(GenerateError::InvalidSetting(problem))
    }
}
