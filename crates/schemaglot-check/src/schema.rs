//! Schemas as people save them: in UTF-16 too, and named by globs.

use std::collections::BTreeSet;
use std::io::Read;
use std::path::{Path, PathBuf};

use schemaglot::documents::Notation;
use schemaglot::ir::{Source, Sources};
use schemaglot::{Dialect, Loader, Schema, SchemaError, json_schema};

use crate::input::Utf16Reader;
use crate::walk::{self, Choice, Found, Walker};
use crate::{Layout, Skipped};

/// As [`Loader::load`], but a file may be in UTF-16, unless its dialect forbids that.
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

/// The schemas that a path or a glob stands for.
///
/// A folder is one schema if its files are of a dialect that reads folders, as Telepact does. Any other
/// stands for the schemas below it: the files with a dialect's suffix, and those in JSON or YAML.
///
/// # Errors
///
/// Fails if a glob matches nothing.
pub fn find_schemas(loader: &Loader, pattern: &Path) -> Result<Vec<PathBuf>, SchemaError> {
    let has_suffix = |path: &Path, dialect: &dyn Dialect| {
        let name = path.to_string_lossy().to_ascii_lowercase();
        dialect.suffixes().iter().any(|it| name.ends_with(it))
    };
    let choose = |path: &Path| match Layout::of_file(path) {
        Some(Layout::Json | Layout::Notation(Notation::Yaml)) => Choice::Take,
        _ if loader.dialects().any(|it| has_suffix(path, it)) => Choice::Take,
        _ => Choice::Ignore,
    };
    let is_part =
        |path: &Path| loader.dialects().any(|it| it.reads_directories() && has_suffix(path, it));
    let stands_alone = |(file, _): &Found| {
        let sources = Sources::read(file, loader.limits()).map(|it| it.map(to_utf8));
        sources.and_then(|it| loader.detect(&it)).is_ok_and(|it| !it.reads_directories())
    };
    let mut walker = Walker { choose: &choose, takes_hidden: false, skipped: Skipped::default() };
    let named = if walk::is_glob(pattern) {
        walker.matches(pattern)?
    } else {
        vec![(pattern.to_owned(), None)]
    };

    let mut schemas = Vec::new();
    for (path, _) in named {
        let inside = if path.is_dir() { walker.inside(&path) } else { Vec::new() };
        let parts = inside.iter().filter(|(file, _)| is_part(file));
        let wholes: BTreeSet<&Path> = parts.filter_map(|(file, _)| file.parent()).collect();
        let schema_of = |(file, _): &Found| {
            file.ancestors().filter(|it| wholes.contains(it)).last().unwrap_or(file).to_owned()
        };
        let below: BTreeSet<PathBuf> = inside.iter().map(schema_of).collect();
        if wholes.contains(&*path) || !inside.iter().any(stands_alone) {
            schemas.push(path)
        } else {
            schemas.extend(below)
        }
    }
    Ok(schemas)
}
