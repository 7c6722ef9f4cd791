//! YAML, for a dialect whose schemas may be written in it.
//!
//! Documents are read with [`Notation::Yaml`](crate::Notation::Yaml).

mod composer;
mod events;
mod mend;
mod parser;
mod places;
mod scalar;
mod stream;

use schemaglot_value::tree::Json;
use schemaglot_value::{Limits, Value};

use crate::graph::Graph;
use crate::text::Text;
use crate::{Document, NotationError, Problem};
use composer::{Composed, Composer};
pub use scalar::Scalar;
pub use stream::JsonStream;

/// Reads a schema's one document as a tree whose spans are in `text`, and gives any warnings.
///
/// `resolve` sees each scalar, and may give a value another meaning than the core schema's. A
/// repeated key is kept, for the dialect to report.
///
/// # Errors
///
/// Fails if the text is not one document that JSON can hold, or if it or its aliases are larger
/// than [`Limits::max_schema_bytes`].
pub fn read_tree(
    text: &[u8],
    limits: &Limits,
    mut resolve: impl FnMut(&Scalar<'_>) -> Option<Value>,
) -> Result<(Json, Vec<Problem>), Problem> {
    let text = Text::new(text, limits.max_schema_bytes())?;
    let invalid =
        |reason: &str, span| text.problem(NotationError::InvalidYaml(reason.into()), span);
    let limits = limits.with_max_held_bytes(limits.max_schema_bytes());
    let mut composer = Composer::new(text.clone(), &limits).for_schema(&mut resolve);
    let first = composer.next().unwrap_or_else(|| Err(invalid("the file is empty", 0..0)))?;
    match composer.next().transpose()? {
        None => Ok((first.graph.tree(first.root), first.warnings)),
        Some(second) => Err(invalid("a second document starts here", second.start)),
    }
}

/// As [`read_tree`], for a file that may have several documents. Empty ones are passed over.
///
/// # Errors
///
/// Fails as [`read_tree`] does.
pub fn read_trees(text: &[u8], limits: &Limits) -> Result<(Vec<Json>, Vec<Problem>), Problem> {
    let text = Text::new(text, limits.max_schema_bytes())?;
    let limits = limits.with_max_held_bytes(limits.max_schema_bytes());
    let (mut trees, mut warnings, mut resolve) = (Vec::new(), Vec::new(), |_: &Scalar<'_>| None);
    for document in Composer::new(text, &limits).for_schema(&mut resolve) {
        let document = document?;
        trees.extend((!document.is_empty).then(|| document.graph.tree(document.root)));
        warnings.extend(document.warnings);
    }
    Ok((trees, warnings))
}

/// Empty documents are passed over, and a text that has no other is one null.
pub(crate) fn documents<'t>(
    text: Text<'t>,
    limits: &Limits,
) -> impl Iterator<Item = Result<Document<'t>, Problem>> + use<'t> {
    let mut composer = Composer::new(text.clone(), limits);
    let mut is_first = true;
    std::iter::from_fn(move || {
        let is_first = std::mem::take(&mut is_first);
        let document = |graph, root, warnings| Document::of(text.clone(), graph, root, warnings);
        match composer.find(|it| !it.as_ref().is_ok_and(|it| it.is_empty)) {
            Some(found) => Some(found.map(|Composed { graph, root, warnings, advice, .. }| {
                document(graph, root, warnings).with_advice(advice)
            })),
            None => is_first.then(|| {
                let mut graph = Graph::default();
                let root = graph.add_scalar(&Value::Null, text.start()..text.start());
                Ok(document(graph, root, Vec::new()))
            }),
        }
    })
}
