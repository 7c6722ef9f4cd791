//! What a schema says of a key or a value, and where it says so.

use schemaglot::Validator;
use schemaglot::ir::Span;
use schemaglot::value::text::{Escaped, show};

use super::guide::{Guide, Rule};
use crate::sketch::{Id, Sketch};
use crate::{File, Hover};

/// An author's words, with nothing that a terminal would obey.
pub(super) fn plain_text(words: &str) -> String {
    Vec::from_iter(words.lines().map(|it| Escaped(&it.replace('\t', " ")).to_string())).join("\n")
}

/// The documentation and the place of each field or tag that declares a node's key.
fn declarations<'a>(
    guide: &Guide<'a>,
    outer: &[Rule],
    sketch: &Sketch<'_>,
    node: Id,
) -> Vec<(Option<&'a str>, Option<&'a Span>)> {
    let declared = |rule: &Rule| {
        let (shape, name) = (guide.schema[rule.id].shape(), sketch.nodes[node].name()?);
        let field = shape.as_record().and_then(|it| it.field(name)).map(|it| (it.doc(), it.span()));
        field.or_else(|| shape.as_union()?.tag(name).map(|it| (it.doc(), it.span())))
    };
    outer.iter().filter_map(declared).collect()
}

pub(crate) fn hover(file: &File, validator: &Validator, offset: usize) -> Option<Hover> {
    let sketch = Sketch::new(file.text(), file.syntax(), offset);
    let (node, bytes, is_key) = sketch.token_at(offset)?;
    let guide = Guide::new(validator, &sketch, None);
    let (types, outer) = guide.types_of(node);
    let (declared, rules) =
        (declarations(&guide, &outer, &sketch, node), guide.of_any_value(&types));
    let is_own_constant = |rule: &&Rule| {
        let listed = guide.schema[rule.id].shape().as_constants();
        !is_key && listed.is_some_and(|it| it.values() == [sketch.scalar(node)])
    };
    let of_value = rules.iter().filter(is_own_constant).find_map(|it| guide.schema[it.id].doc());
    let doc = of_value.or(declared.iter().find_map(|it| it.0)).or(guide.doc(&rules));
    if declared.is_empty()
        && doc.is_none()
        && types.iter().all(|it| guide.schema.takes_everything(it.id))
    {
        return None;
    }
    let parts = [
        doc.map(str::to_owned),
        guide.describe(&types).map(|it| format!("Type: {it}")),
        guide.annotation(&rules, "default").map(|it| format!("Default: {}", show(it))),
    ];
    Some(Hover {
        bytes,
        text: plain_text(&Vec::from_iter(parts.into_iter().flatten()).join("\n\n")),
    })
}

pub(crate) fn rules(file: &File, validator: &Validator, offset: usize) -> Option<Vec<Span>> {
    let sketch = Sketch::new(file.text(), file.syntax(), offset);
    let (node, _, is_key) = sketch.token_at(offset)?;
    let guide = Guide::new(validator, &sketch, None);
    let (types, outer) = guide.types_of(node);
    let of_key = declarations(&guide, &outer, &sketch, node).into_iter().find_map(|it| it.1);
    let of_type = types.iter().find_map(|it| guide.schema[it.id].span());
    Some(vec![if is_key { of_key.or(of_type) } else { of_type.or(of_key) }?.clone()])
}
