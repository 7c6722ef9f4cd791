//! YAML, for a dialect whose schemas may be written in it.
//!
//! Documents are read with [`Notation::Yaml`](crate::Notation::Yaml).

mod composer;
mod events;
mod go;
mod parser;
mod places;
mod scalar;
mod stream;

use schemaglot_ir::{Parsed, Severity};
use schemaglot_value::tree::{Data, Json};
use schemaglot_value::{Limits, Value};

use crate::graph::Graph;
use crate::text::Text;
use crate::{Document, NotationError, Problem};
use composer::Composer;
pub use scalar::Scalar;
pub use stream::JsonStream;

/// Reads the text of a schema as a tree, and gives any warnings beside it. Empty documents are passed over.
///
/// `resolve` sees each scalar, and may give a value another meaning than the core schema's. A
/// repeated key is kept, for the dialect to report.
///
/// # Errors
///
/// Fails if the text has no document, if JSON cannot hold one, or if the text or its aliases are larger
/// than [`Limits::max_schema_bytes`].
pub fn read_trees(
    text: &[u8],
    limits: &Limits,
    resolve: impl FnMut(&Scalar<'_>) -> Option<Value>,
) -> Result<(Parsed, Vec<Problem>), Problem> {
    trees(text, limits, resolve, false)
}

pub(crate) fn trees(
    text: &[u8],
    limits: &Limits,
    mut resolve: impl FnMut(&Scalar<'_>) -> Option<Value>,
    is_1_1: bool,
) -> Result<(Parsed, Vec<Problem>), Problem> {
    let text = Text::new(text, limits.max_schema_bytes())?;
    let limits = limits.with_max_held_bytes(limits.max_schema_bytes());
    let (mut trees, mut starts, mut warnings) = (Vec::new(), Vec::new(), Vec::new());
    for document in Composer::new(text.clone(), &limits, is_1_1).for_schema(&mut resolve) {
        let document = document?;
        if !document.is_empty {
            trees.push(document.graph.tree(document.root));
            starts.push(document.start);
        }
        warnings
            .extend(document.findings.into_iter().filter(|it| it.severity == Severity::Warning));
    }
    let json = match trees.len() {
        0 => return Err(text.problem(NotationError::InvalidYaml("the file is empty".into()), 0..0)),
        1 => trees.remove(0),
        _ => Json { data: Data::Array(trees), span: 0..text.bytes().len() },
    };
    Ok((Parsed { second_document: starts.get(1).cloned(), ..json.into() }, warnings))
}

/// Empty documents are passed over, and a text that has no other is one null.
pub(crate) fn documents<'t>(
    text: Text<'t>,
    limits: &Limits,
    is_1_1: bool,
) -> impl Iterator<Item = Result<Document<'t>, Problem>> + use<'t> {
    let mut composer = Composer::new(text.clone(), limits, is_1_1);
    let mut is_first = true;
    std::iter::from_fn(move || {
        let is_first = std::mem::take(&mut is_first);
        let document = |graph, root, findings| Document::of(text.clone(), graph, root, findings);
        match composer.find(|it| !it.as_ref().is_ok_and(|it| it.is_empty)) {
            Some(found) => Some(found.map(|it| document(it.graph, it.root, it.findings))),
            None => is_first.then(|| {
                let mut graph = Graph::default();
                let root = graph.add_scalar(&Value::Null, text.start()..text.start());
                Ok(document(graph, root, Vec::new()))
            }),
        }
    })
}
