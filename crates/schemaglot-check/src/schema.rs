//! Schemas as people save them, in UTF-16 too.

use std::collections::BTreeSet;
use std::io::Read;
use std::path::{Path, PathBuf};

use schemaglot::ir::{Source, Sources};
use schemaglot::{Loader, Schema, SchemaError, json_schema};

use crate::input::Utf16Reader;

/// As [`Loader::load`], but the file may be in UTF-16, unless its dialect forbids that. Any that it
/// refers to must be in UTF-8.
///
/// # Errors
///
/// Says why it cannot be read, or lists what is wrong with the schema.
pub fn load(loader: &Loader, path: impl AsRef<Path>) -> Result<Schema, SchemaError> {
    compile(loader, &Sources::read(path, loader.limits())?)
}

/// As [`Loader::compile`], but a text may be in UTF-16, unless its dialect forbids that.
///
/// # Errors
///
/// Lists what is wrong with the schema, or says that the dialect or the entry is unknown.
pub fn compile(loader: &Loader, saved: &Sources) -> Result<Schema, SchemaError> {
    let decoded = saved.map(to_utf8);
    match loader.detect(&decoded)? {
        dialect if dialect.requires_utf8() => {
            loader.clone().with_dialect(dialect.id()).compile(saved)
        }
        _ => loader.compile(&decoded),
    }
}

/// The same file in UTF-8, if it is in UTF-16.
pub fn to_utf8(source: &Source) -> Source {
    let mut text = Vec::new();
    match Utf16Reader::new(source.bytes(), source.bytes()).map(|mut it| it.read_to_end(&mut text)) {
        Ok(Ok(_)) => source.with_text(text),
        _ => source.clone(),
    }
}

/// Every file that was read for a schema: its own, and those that it refers to.
pub fn files_of(schema: &Schema) -> BTreeSet<PathBuf> {
    let own = schema.provenance().map(|it| it.sources().files().to_vec()).unwrap_or_default();
    let referenced = json_schema::documents(schema).into_iter().map(|(_, source)| source);
    let defined = schema.entries().filter_map(|(_, id)| Some(schema[id].span()?.source().clone()));
    own.into_iter()
        .chain(referenced)
        .chain(defined)
        .filter_map(|it| Some(it.path()?.to_owned()))
        .collect()
}
