//! Carrying the schema in the module.

use std::path::{Path, PathBuf};

use proc_macro2::TokenStream;
use quote::quote;
use schemaglot::generated::Embedded;
use schemaglot::ir::{NodeId, Source};
use schemaglot::{Diagnostic, Loader, Schema, SchemaError};

use crate::{GenerateError, Generator, json_schema, text};

pub(crate) const NO_PROVENANCE: &str =
    "its text is not known; compile it, and choose its entry, with a `Loader`";

/// The other texts that a schema has needed, each after the name that it asks for it by.
fn references(schema: &Schema) -> Vec<(String, Source)> {
    let other_documents = json_schema::documents(schema).into_iter().skip(1);
    other_documents.chain(teleport_definitions(schema)).collect()
}

/// The texts of the named types that a Teleport schema has taken from its registry.
#[cfg(feature = "teleport")]
fn teleport_definitions(schema: &Schema) -> Vec<(String, Source)> {
    let definition = |(name, id)| {
        schemaglot::teleport::definition(&schema.with_root(id))?;
        Some((String::from(name), schema[id].span()?.source().clone()))
    };
    schema.entries().filter_map(definition).collect()
}

#[cfg(not(feature = "teleport"))]
fn teleport_definitions(_: &Schema) -> Vec<(String, Source)> {
    Vec::new()
}

pub(crate) fn referenced_files(schema: &Schema) -> Vec<PathBuf> {
    references(schema).iter().filter_map(|(_, source)| source.path()).map(Path::to_owned).collect()
}

/// What a module needs in order to compile its schema again, with no file.
#[derive(Clone)]
pub(crate) struct Texts {
    pub(crate) dialect: String,
    pub(crate) entry: Option<String>,
    pub(crate) files: Vec<(String, Source)>,
    pub(crate) references: Vec<(String, Source)>,
    /// The further definitions of a JSON Schema.
    pub(crate) entries: Vec<String>,
    checks_formats: bool,
}

/// The error for a schema that generated code could not compile.
pub(crate) fn refusal(schema: &Schema, reason: &str) -> SchemaError {
    let error = Diagnostic::error(GenerateError::NotEmbeddable(reason.to_owned()));
    match schema.provenance() {
        Some(provenance) => error.in_file(provenance.sources().name(), None).into(),
        None => error.into(),
    }
}

fn as_texts(sources: &[(String, Source)]) -> Vec<(&str, &str)> {
    sources
        .iter()
        .map(|(name, source)| (&**name, str::from_utf8(source.bytes()).unwrap_or_default()))
        .collect()
}

impl Texts {
    /// All the texts of a schema. An error says why there are none.
    pub(crate) fn of(schema: &Schema) -> Result<Self, String> {
        let provenance = schema.provenance().ok_or(NO_PROVENANCE)?;
        // No name may tell where the file lay, or the output would differ between machines.
        let by_file_name = |source: &Source| {
            let name = Path::new(source.name()).file_name().unwrap_or_default();
            (name.to_string_lossy().into_owned(), source.clone())
        };
        let files = match json_schema::documents(schema).into_iter().next() {
            Some(first) => vec![first],
            None => provenance.sources().files().iter().map(by_file_name).collect(),
        };
        Ok(Self {
            dialect: provenance.dialect().to_owned(),
            entry: provenance.entry().map(str::to_owned),
            files,
            references: references(schema),
            entries: Vec::new(),
            checks_formats: false,
        })
    }

    /// Finds out whether `schema` checks formats, and fails unless the texts then give it again.
    pub(crate) fn with_formats_as_in(
        self,
        schema: &Schema,
        generator: &Generator,
    ) -> Result<Self, String> {
        let attempt = |checks_formats| {
            let texts = Self { checks_formats, ..self.clone() };
            match is_same(schema, &texts.compile(generator)?) {
                true => Ok(texts),
                false => Err("it comes out otherwise with the built-in dialects".to_owned()),
            }
        };
        attempt(false).or_else(|_| attempt(true))
    }

    /// Compiles them as the generated code will.
    pub(crate) fn compile(&self, generator: &Generator) -> Result<Schema, String> {
        let (files, references) = (as_texts(&self.files), as_texts(&self.references));
        let entries: Vec<&str> = self.entries.iter().map(String::as_str).collect();
        let mut embedded = Embedded::new(&self.dialect, &files)
            .with_references(&references)
            .with_entries(&entries)
            .with_formats(self.checks_formats);
        if let Some(entry) = &self.entry {
            embedded = embedded.with_entry(entry);
        }
        let loader = if generator.runtime_loader.is_some() {
            generator.loader.clone()
        } else {
            Loader::new()
        };
        embedded.compile(loader).map_err(|error| error.diagnostics()[0].message().to_owned())
    }

    /// The expression that compiles them.
    pub(crate) fn expression(&self, generator: &Generator) -> Result<TokenStream, String> {
        let list = |sources: &[(String, Source)]| {
            let pairs = as_texts(sources).into_iter().map(|(name, content)| {
                let content = text::literal(content);
                quote!((#name, #content))
            });
            quote!(&[#(#pairs),*])
        };
        let Self { dialect, entries, .. } = self;
        let (files, entry) = (list(&self.files), self.entry.iter());
        let references = (!self.references.is_empty()).then(|| list(&self.references)).into_iter();
        let entries = (!entries.is_empty()).then(|| quote!(.with_entries(&[#(#entries),*])));
        let formats = self.checks_formats.then(|| quote!(.with_formats(true)));
        let path = generator.runtime_loader.as_deref().unwrap_or("schemaglot::Loader::new");
        let path: syn::Path =
            syn::parse_str(path).map_err(|_| format!("`{path}` is not the path of a function"))?;
        let path = path.segments.iter().map(|segment| &segment.ident);
        Ok(quote! {
            schemaglot::generated::Embedded::new(#dialect, #files)
                #(.with_entry(#entry))* #entries #(.with_references(#references))* #formats
                .compile(#(#path)::*())
        })
    }
}

/// Compiling is deterministic, so with the same settings the root reaches the same nodes in the same order.
pub(crate) fn has_same_shapes(left: &Schema, right: &Schema) -> bool {
    let is_same_node = |(&own, &other): (&NodeId, &NodeId)| {
        let (left, right) = (left[own].shape(), right[other].shape());
        std::mem::discriminant(left) == std::mem::discriminant(right)
            && (left.as_text(), left.as_strings()) == (right.as_text(), right.as_strings())
    };
    let (own, others) = (left.reachable(), right.reachable());
    own.len() == others.len() && own.iter().zip(&others).all(is_same_node)
}

/// The nodes show which checks there are, and JSON Schema shows every bound and field.
fn is_same(left: &Schema, right: &Schema) -> bool {
    let written = |schema| schemaglot::json_schema::write(schema).text().to_owned();
    has_same_shapes(left, right) && written(left) == written(right)
}
