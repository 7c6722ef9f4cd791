//! Carrying the schema in the module.

use std::path::Path;

use proc_macro2::TokenStream;
use quote::quote;
use schemaglot::generated::Embedded;
use schemaglot::ir::{NodeId, Source};
use schemaglot::{Loader, Schema};

use crate::text;

const NO_PROVENANCE: &str =
    "its text is not known; compile it, and choose its entry, with a `Loader`";

/// The other texts that a schema has needed, each after the name that it asks for it by.
pub(crate) fn references(schema: &Schema) -> Vec<(String, Source)> {
    let definition = |(name, id)| {
        schemaglot::teleport::definition(&schema.with_root(id))?;
        Some((String::from(name), schema[id].span()?.source().clone()))
    };
    schemaglot::json_schema::documents(schema)
        .into_iter()
        .skip(1)
        .chain(schema.entries().filter_map(definition))
        .collect()
}

/// An expression that compiles the schema again, with no file. The error says why there is none.
pub(crate) fn expression(
    loader: &Loader,
    schema: &Schema,
    runtime_loader: Option<&str>,
) -> Result<TokenStream, String> {
    let provenance = schema.provenance().ok_or(NO_PROVENANCE)?;
    let (dialect, sources, entry) =
        (provenance.dialect(), provenance.sources(), provenance.entry());
    // No name may tell where the file lay, or the output would differ between machines.
    let by_file_name = |it: &Source| {
        (
            Path::new(it.name()).file_name().unwrap_or_default().to_string_lossy().into_owned(),
            it.clone(),
        )
    };
    let first = schemaglot::json_schema::documents(schema).into_iter().next();
    let files =
        first.map_or_else(|| sources.files().iter().map(by_file_name).collect(), |it| vec![it]);
    let references = references(schema);
    let [files, references] = [&files, &references].map(|all| {
        Vec::from_iter(
            all.iter().map(|(name, it)| (&**name, str::from_utf8(it.bytes()).unwrap_or_default())),
        )
    });

    let embedded = entry
        .into_iter()
        .fold(Embedded::new(dialect, &files).with_references(&references), Embedded::with_entry);
    let attempt =
        |checks_formats| {
            let again = embedded
                .with_formats(checks_formats)
                .compile(if runtime_loader.is_some() { loader.clone() } else { Loader::new() });
            let again = again.map_err(|it| it.diagnostics()[0].message().to_owned())?;
            is_same(schema, &again)
                .then_some(checks_formats)
                .ok_or("it comes out otherwise with the built-in dialects".to_owned())
        };
    let checks_formats = attempt(false).or_else(|_| attempt(true))?;

    let list = |all: &[(&str, &str)]| {
        let pairs = all
            .iter()
            .map(|&(name, content)| (name, text::literal(content)))
            .map(|(name, content)| quote!((#name, #content)));
        quote!(&[#(#pairs),*])
    };
    let (files, entry) = (list(&files), entry.into_iter());
    let references = (!references.is_empty()).then(|| list(&references)).into_iter();
    let formats = checks_formats.then(|| quote!(.with_formats(true)));
    let path = runtime_loader.unwrap_or("schemaglot::Loader::new");
    let path: syn::Path =
        syn::parse_str(path).map_err(|_| format!("`{path}` is not the path of a function"))?;
    let path = path.segments.iter().map(|it| &it.ident);
    Ok(
        quote!(schemaglot::generated::Embedded::new(#dialect, #files) #(.with_entry(#entry))* #(.with_references(#references))* #formats .compile(#(#path)::*())),
    )
}

/// Compiling is deterministic, so with the same settings the root reaches the same nodes in the same order.
fn is_same(left: &Schema, right: &Schema) -> bool {
    let is_same_node = |(&own, &other): (&NodeId, &NodeId)| {
        let (left, right) = (left[own].shape(), right[other].shape());
        std::mem::discriminant(left) == std::mem::discriminant(right)
            && (left.as_text(), left.as_strings()) == (right.as_text(), right.as_strings())
    };
    let (own, others) = (left.reachable(), right.reachable());
    // The nodes show which checks there are, and JSON Schema shows every bound and field.
    let written = |schema| schemaglot::json_schema::write(schema).text().to_owned();
    own.len() == others.len()
        && own.iter().zip(&others).all(is_same_node)
        && written(left) == written(right)
}
