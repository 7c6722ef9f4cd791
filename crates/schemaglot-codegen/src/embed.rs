//! Carrying the schema in the module.

use std::path::{Path, PathBuf};

use proc_macro2::TokenStream;
use quote::quote;
use schemaglot::ir::{Bundle, NodeId, Source};
use schemaglot::{Diagnostic, Loader, Schema, SchemaError};

use crate::options::Options;
use crate::{GenerateError, text};

pub(crate) const NO_PROVENANCE: &str =
    "its text is not known; compile it, and choose its entry, with a `Loader`";

pub(crate) fn referenced_files(schema: &Schema) -> Vec<PathBuf> {
    let references = schema.bundle().unwrap_or_default().references;
    references.iter().filter_map(|(_, source)| source.path()).map(Path::to_owned).collect()
}

/// The error for a schema that generated code could not compile.
pub(crate) fn refusal(schema: &Schema, reason: &str) -> SchemaError {
    let error = Diagnostic::error(GenerateError::NotEmbeddable(reason.to_owned()));
    match schema.provenance() {
        Some(provenance) => error.in_file(provenance.sources().name(), None).into(),
        None => error.into(),
    }
}

/// The texts of a schema with these further definitions. An error says why they would not give it again.
pub(crate) fn bundle(
    schema: &Schema,
    definitions: Vec<String>,
    options: &Options,
) -> Result<Bundle, String> {
    let bundle = Bundle { definitions, ..schema.bundle().ok_or(NO_PROVENANCE)? };
    match is_same(schema, &compile(&bundle, options)?) {
        true => Ok(bundle),
        false => Err("it comes out otherwise with the built-in dialects".to_owned()),
    }
}

/// Compiles a bundle as the generated code will.
pub(crate) fn compile(bundle: &Bundle, options: &Options) -> Result<Schema, String> {
    let loader =
        options.runtime_loader.as_ref().map_or_else(Loader::new, |_| options.loader.clone());
    let in_full = |it: Schema| if it.is_deferred() { it.with_definitions() } else { Ok(it) };
    loader
        .compile_bundle(bundle)
        .and_then(in_full)
        .map_err(|error| error.diagnostics()[0].message().to_owned())
}

/// The expression that compiles a bundle.
pub(crate) fn expression(bundle: &Bundle, options: &Options) -> Result<TokenStream, String> {
    let list = |sources: &[(String, Source)]| {
        let pairs = sources.iter().map(|(name, source)| {
            let content = text::literal(&String::from_utf8_lossy(source.bytes()));
            quote!((#name, #content))
        });
        quote!(&[#(#pairs),*])
    };
    let Bundle { dialect, entry, files, references, definitions, formats } = bundle;
    let (files, entry, formats) = (list(files), entry.iter(), formats.iter());
    let references = (!references.is_empty()).then(|| list(references)).into_iter();
    let definitions =
        (!definitions.is_empty()).then(|| quote!(.with_entries(&[#(#definitions),*])));
    let path = options.runtime_loader.as_deref().unwrap_or("schemaglot::Loader::new");
    let path: syn::Path =
        syn::parse_str(path).map_err(|_| format!("`{path}` is not the path of a function"))?;
    let path = path.segments.iter().map(|segment| &segment.ident);
    Ok(quote! {
        schemaglot::generated::Embedded::new(#dialect, #files)
            #(.with_entry(#entry))* #definitions #(.with_references(#references))* #(.with_formats(#formats))*
            .compile(#(#path)::*())
    })
}

/// Compiling is deterministic, so with the same settings the root reaches the same nodes in the same order.
pub(crate) fn has_same_shapes(left: &Schema, right: &Schema) -> bool {
    let is_same_node = |(&own, &other): (&NodeId, &NodeId)| {
        let (left, right) = (left[own].shape(), right[other].shape());
        std::mem::discriminant(left) == std::mem::discriminant(right)
            && left.as_text() == right.as_text()
            && left.as_constants().map(|it| it.values())
                == right.as_constants().map(|it| it.values())
    };
    let (own, others) = (left.reachable(), right.reachable());
    own.len() == others.len() && own.iter().zip(&others).all(is_same_node)
}

/// The nodes show which checks there are, and JSON Schema shows every bound and field.
fn is_same(left: &Schema, right: &Schema) -> bool {
    let written = |schema| schemaglot::json_schema::write(schema).text().to_owned();
    has_same_shapes(left, right) && written(left) == written(right)
}
