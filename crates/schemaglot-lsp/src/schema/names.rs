//! The names that a schema defines, and their uses. They are found in the text, so a faulty schema has them too.

use std::path::Path;

use schemaglot::ir::{Mention, Source, Sources, Span};
use schemaglot::value::text::quote;
use schemaglot::value::tree::{Data, Json};

use super::language;
use crate::File;
use crate::sketch::Sketch;
use crate::syntax::Syntax;

/// The tree of a schema that is not written in JSON or YAML.
pub(super) const NO_TREE: Json = Json { data: Data::Null, span: 0..0 };

/// Those of a text in the language of `file`, each narrowed to the bytes of its name.
pub(crate) fn mentions(file: &File, path: &Path, text: &str) -> Vec<Mention> {
    let Some(language) = language(file) else { return Vec::new() };
    let sketch = language.is_data().then(|| Sketch::new(text, Syntax::of(path, text), text.len()));
    let mut all = language.mentions(text, &sketch.map_or(NO_TREE, |it| it.tree(Sketch::ROOT)));
    all.retain_mut(|it| {
        let inside = text.get(it.bytes.clone()).and_then(|token| token.find(&it.name));
        inside
            .map(|at| it.bytes = it.bytes.start + at..it.bytes.start + at + it.name.len())
            .is_some()
    });
    all
}

/// The mentions in the file, and then those in each other file of its directory if a schema may be several.
pub(super) fn in_all_parts(file: &File) -> Vec<(Source, Vec<Mention>)> {
    let (workspace, path) = (file.workspace(), file.path());
    let whole_of =
        |path: &Path| workspace.loader().dialect_by_name(path).filter(|it| it.reads_directories());
    let folder = whole_of(path).and_then(|_| path.parent()?.read_dir().ok());
    let mut others = Vec::from_iter(folder.into_iter().flatten().flatten().map(|it| it.path()));
    others.retain(|it| it != path && whole_of(it).is_some() && !Sources::is_incidental(it));
    others.sort();
    let own = file.source();
    let sources = own.into_iter().chain(others.iter().filter_map(|it| workspace.source(it)));
    let with_mentions = |source: Source| {
        let all = mentions(file, source.path()?, str::from_utf8(source.bytes()).ok()?);
        Some((source, all))
    };
    sources.filter_map(with_mentions).collect()
}

fn name_at(file: &File, offset: usize) -> Option<String> {
    let is_here = |it: &Mention| (it.bytes.start..=it.bytes.end).contains(&offset);
    file.mentions().into_iter().find(is_here).map(|it| it.name)
}

fn defines(all: &[Mention], name: &str) -> bool {
    all.iter().any(|it| it.name == name && it.definition.is_some())
}

pub(crate) fn references(file: &File, offset: usize) -> Option<Vec<(Span, bool)>> {
    let (name, mut parts) = (name_at(file, offset)?, in_all_parts(file));
    // Two files that define one name are separate schemas, which only share a folder.
    if defines(&parts.first()?.1, &name) && parts[1..].iter().any(|it| defines(&it.1, &name)) {
        parts.truncate(1);
    }
    let places = parts.iter().flat_map(|(source, all)| {
        let same = all.iter().filter(|it| it.name == name);
        same.map(|it| (source.span(it.bytes.clone()), it.definition.is_some()))
    });
    Some(places.collect())
}

pub(crate) fn definitions(file: &File, offset: usize) -> Option<Vec<Span>> {
    Some(references(file, offset)?.into_iter().filter(|it| it.1).map(|it| it.0).collect())
}

pub(crate) fn rename(file: &File, offset: usize, new: &str) -> Result<Vec<Span>, String> {
    let (old, language) =
        name_at(file, offset).zip(language(file)).ok_or("there is no name here")?;
    let places = references(file, offset).unwrap_or_default();
    if let Some(reason) = language.refuses_renaming(&old, new) {
        Err(reason)
    } else if !places.iter().any(|it| it.1) {
        Err(format!("{} is not defined in this schema", quote(&old)))
    } else if old != new && in_all_parts(file).iter().any(|it| defines(&it.1, new)) {
        Err(format!("{} is defined already", quote(new)))
    } else {
        Ok(places.into_iter().map(|it| it.0).collect())
    }
}
