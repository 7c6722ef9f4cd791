//! Following a `$ref` to a place in the same file, or in one beside it.

use percent_encoding::percent_decode_str;
use schemaglot::ir::Span;
use url::Url;

use crate::File;
use crate::sketch::{Id, Sketch};
use crate::syntax::Syntax;

pub(crate) fn follow(file: &File, offset: usize) -> Option<Vec<Span>> {
    let sketch = Sketch::new(file.text(), file.syntax(), offset);
    let (node, ..) = sketch.token_at(offset)?;
    (sketch.nodes[node].name() == Some("$ref") && sketch.nodes[node].is_scalar()).then_some(())?;
    let reference = sketch.scalar(node);
    let reference = reference.as_str()?;
    let (address, fragment) = reference.split_once('#').unwrap_or((reference, ""));
    let fragment = percent_decode_str(fragment).decode_utf8_lossy();

    // A fragment alone starts from the nearest schema that has an id.
    let mut around =
        sketch.way_to(node).into_iter().rev().filter(|&it| id_of(&sketch, it).is_some());
    let inside = match address {
        "" => Some(around.next().unwrap_or(Sketch::ROOT)),
        _ => (0..sketch.nodes.len()).find(|&it| id_of(&sketch, it).is_some_and(|id| id == address)),
    };
    if let Some(start) = inside {
        return Some(vec![file.source()?.span(find(&sketch, start, &fragment)?)]);
    }
    let path = Url::from_file_path(file.path()).ok()?.join(address).ok()?.to_file_path().ok()?;
    let source = file.workspace().source(&Some(path).filter(|it| it.is_file())?)?;
    let text = str::from_utf8(source.bytes()).ok()?;
    let other = Sketch::new(text, Syntax::of(source.path()?, text), text.len());
    Some(vec![source.span(find(&other, Sketch::ROOT, &fragment)?)])
}

fn member(sketch: &Sketch<'_>, object: Id, key: &str) -> Option<Id> {
    sketch.nodes[object].children.iter().copied().find(|&it| sketch.nodes[it].name() == Some(key))
}

fn id_of(sketch: &Sketch<'_>, schema: Id) -> Option<String> {
    let id = member(sketch, schema, "$id").filter(|&it| sketch.nodes[it].is_scalar())?;
    Some(
        sketch
            .scalar(id)
            .as_str()
            .filter(|it| !it.starts_with('#'))?
            .trim_end_matches('#')
            .to_owned(),
    )
}

/// The key of what a pointer or an anchor names, or else its first character.
fn find(sketch: &Sketch<'_>, start: Id, fragment: &str) -> Option<std::ops::Range<usize>> {
    let step = |node: Id, step: &str| {
        let by_key = member(sketch, node, &step.replace("~1", "/").replace("~0", "~"));
        by_key.or_else(|| sketch.nodes[node].children.get(step.parse::<usize>().ok()?).copied())
    };
    let is_anchor = |&id: &Id| {
        matches!(sketch.nodes[id].name(), Some("$anchor" | "$dynamicAnchor" | "$id" | "id"))
            && sketch.nodes[id].is_scalar()
            && sketch.scalar(id).as_str().is_some_and(|it| it.trim_start_matches('#') == fragment)
    };
    let found = match fragment.is_empty() || fragment.starts_with('/') {
        true => fragment.split('/').skip(1).try_fold(start, step)?,
        false => sketch.nodes[(start..sketch.nodes.len()).find(is_anchor)?].parent?,
    };
    let node = &sketch.nodes[found];
    Some(node.key.as_ref().map_or(node.span.start..node.span.start, |it| it.span.clone()))
}
