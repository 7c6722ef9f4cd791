//! Saying so when a schema's dialect has been switched off.

use schemaglot::ir::Sources;
use schemaglot::value::text::quote;
use schemaglot::{Diagnostic, Dialect, Limits, LoadError, Loader, Schema, SchemaError};

/// The feature of this crate for one dialect.
///
/// One that is off stands in for its dialect, to refuse that dialect's files. Otherwise another
/// dialect might claim them by their content.
#[derive(Clone, Copy, Debug)]
struct Feature {
    /// Also the id of the dialect, and the start of the ids of its editions.
    name: &'static str,
    is_on: bool,
    suffixes: &'static [&'static str],
}

const FEATURES: [Feature; 7] = [
    Feature { name: "json-schema", is_on: cfg!(feature = "json-schema"), suffixes: &[] },
    Feature {
        name: "jtd",
        is_on: cfg!(feature = "jtd"),
        suffixes: &[".jtd.json", ".jtd.yaml", ".jtd.yml"],
    },
    Feature { name: "kubernetes", is_on: cfg!(feature = "kubernetes"), suffixes: &[] },
    Feature { name: "medea", is_on: cfg!(feature = "medea"), suffixes: &[".medea"] },
    Feature { name: "openapi", is_on: cfg!(feature = "openapi"), suffixes: &[] },
    Feature {
        name: "telepact",
        is_on: cfg!(feature = "telepact"),
        suffixes: &[".telepact.json", ".telepact.yaml"],
    },
    Feature {
        name: "teleport",
        is_on: cfg!(feature = "teleport"),
        suffixes: &[".teleport.json", ".teleport.yaml", ".teleport.yml"],
    },
];

fn switched_off() -> impl Iterator<Item = Feature> {
    FEATURES.into_iter().filter(|feature| !feature.is_on)
}

impl Feature {
    fn covers(&self, dialect: &str) -> bool {
        dialect.strip_prefix(self.name).is_some_and(|rest| rest.is_empty() || rest.starts_with('-'))
    }

    fn refuse(&self, sources: &Sources) -> SchemaError {
        Diagnostic::error(LoadError::UnknownDialect(self.name.into()))
            .in_file(sources.name(), None)
            .with_help(format!("turn on the feature `{}` of `schemaglot-codegen`", self.name))
            .into()
    }
}

impl Dialect for Feature {
    fn id(&self) -> &str {
        self.name
    }

    fn compile(&self, sources: &Sources, _: &Limits) -> Result<Schema, SchemaError> {
        Err(self.refuse(sources))
    }

    fn suffixes(&self) -> &[&str] {
        self.suffixes
    }
}

/// `loader`, with a stand-in for each dialect that it lacks and that has files of its own.
pub(crate) fn with_stand_ins(mut loader: Loader) -> Loader {
    for feature in switched_off() {
        let is_known = loader.dialects().any(|dialect| dialect.id() == feature.name);
        if !is_known && !feature.suffixes.is_empty() {
            loader = loader.register(feature);
        }
    }
    loader
}

/// Adds the features that are off to an error which says that no dialect was found.
pub(crate) fn with_hint(error: SchemaError) -> SchemaError {
    let names: Vec<String> = switched_off().map(|feature| quote(feature.name)).collect();
    if names.is_empty() || error.kinds::<LoadError>().next().is_none() {
        return error;
    }
    error
        .with_help(&format!("these features of `schemaglot-codegen` are off: {}", names.join(", ")))
}

/// Refuses a schema whose dialect is off here, though another crate has turned it on in `schemaglot`.
/// Its module would lack parts, such as a service or the files that it refers to.
pub(crate) fn check(schema: &Schema) -> Result<(), SchemaError> {
    let Some(provenance) = schema.provenance() else { return Ok(()) };
    match switched_off().find(|feature| feature.covers(provenance.dialect())) {
        Some(feature) => Err(feature.refuse(provenance.sources())),
        None => Ok(()),
    }
}

#[cfg(test)]
mod tests {
    use schemaglot::ir::Source;

    use super::*;
    use crate::Generator;

    #[test]
    fn a_stand_in_has_the_suffixes_of_its_dialect() {
        for dialect in Loader::new().dialects() {
            let feature = FEATURES.iter().find(|feature| feature.covers(dialect.id())).unwrap();
            if feature.name == dialect.id() {
                assert_eq!(feature.suffixes, dialect.suffixes());
            }
        }
    }

    /// It says most when it is run with some features off.
    #[test]
    fn a_dialect_generates_or_names_its_feature() {
        let schemas = [
            (
                "a.json",
                r#"{"$schema": "http://json-schema.org/draft-07/schema", "type": "string"}"#,
            ),
            ("a.jtd.json", r#"{"type": "string"}"#),
            (
                "crd.yaml",
                "kind: CustomResourceDefinition\nspec: {group: a.b, names: {kind: A}, version: v1}",
            ),
            ("a.medea", "$schema $start\n"),
            ("api.yaml", "openapi: 3.0.3\ncomponents: {schemas: {Name: {type: string}}}"),
            ("a.telepact.json", r#"[{"fn.get": {}, "->": [{"Ok_": {}}]}]"#),
            ("a.teleport.json", r#""String""#),
        ];
        for (feature, (name, text)) in FEATURES.iter().zip(schemas) {
            let generator = Generator::new().with_style(crate::Style::Native);
            match generator.generate(&Source::new(name, text).into()) {
                Ok(_) => assert!(feature.is_on, "{name}"),
                Err(error) => {
                    let help = error.diagnostics()[0].help().unwrap_or_default();
                    assert!(!feature.is_on && help.contains(&quote(feature.name)), "{error}");
                }
            }
        }
    }
}
