//! One document, as JSON and as it was written.

use std::fmt;
use std::sync::{Arc, OnceLock};

use schemaglot_value::Location;

use crate::Problem;
use crate::graph::{Graph, NodeId};
use crate::text::Text;
use crate::writer::{Map, Rendition};

/// The JSON that a document stands for, and the way back to its own text.
///
/// ```
/// # #[cfg(feature = "yaml")] {
/// use schemaglot_documents::{Limits, Notation};
///
/// // One text of YAML may hold several.
/// let mut documents = Notation::Yaml.read(b"size: 1\n---\nsize: 2\n", &Limits::new());
/// assert_eq!(documents.next().unwrap()?.json(), br#"{"size":1}"#);
/// assert_eq!(documents.next().unwrap()?.json(), br#"{"size":2}"#);
/// # }
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone)]
pub struct Document<'t> {
    text: Text<'t>,
    json: Vec<u8>,
    /// Without one, each byte of the JSON is where it was in the text.
    graph: Option<(Arc<Graph>, NodeId)>,
    /// Whether its JSON has nulls for the values under unknown tags.
    masks: bool,
    map: OnceLock<Map>,
    findings: Vec<Problem>,
}

impl<'t> Document<'t> {
    pub(crate) fn in_place(text: Text<'t>, json: Vec<u8>) -> Self {
        Self { text, json, graph: None, masks: false, map: OnceLock::new(), findings: Vec::new() }
    }

    pub(crate) fn of(text: Text<'t>, graph: Graph, root: NodeId, findings: Vec<Problem>) -> Self {
        let (json, _) = Rendition { graph: &graph, root, masks: false }.json();
        Self { graph: Some((graph.into(), root)), findings, ..Self::in_place(text, json) }
    }

    /// If it has values under unknown tags, such as `!Ref`: the same document with a null for each, and
    /// the offsets of those nulls. They are what `Validator::with_unknown_values` takes.
    pub fn masked(&self) -> Option<(Self, Vec<u64>)> {
        let (graph, root) = self.graph.as_ref().filter(|(graph, _)| !graph.unknown.is_empty())?;
        let (json, offsets) = Rendition { graph, root: *root, masks: true }.json();
        let bare = Self::in_place(self.text.clone(), json);
        Some((
            Self {
                graph: self.graph.clone(),
                masks: true,
                findings: self.findings.clone(),
                ..bare
            },
            offsets,
        ))
    }

    /// The JSON. For JSONC this is the text with blanks for its comments and trailing commas, and
    /// any other fault of syntax is left for a validator to find.
    pub fn json(&self) -> &[u8] {
        &self.json
    }

    /// Where the text has what stands at `in_json`. Inside an alias, that is in its anchor.
    pub fn locate(&self, in_json: &Location) -> Location {
        let offset = usize::try_from(in_json.offset()).unwrap_or(usize::MAX);
        self.text.locate(match &self.graph {
            Some((graph, root)) => graph.span(
                self.map
                    .get_or_init(|| Rendition { graph, root: *root, masks: self.masks }.map())
                    .node_at(graph, offset),
            ),
            None => offset..offset.saturating_add(in_json.highlight().len()),
        })
    }

    /// The warnings and the advice from reading it, up to the limit on errors for each.
    pub fn findings(&self) -> &[Problem] {
        &self.findings
    }
}

impl fmt::Debug for Document<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Document").field(&String::from_utf8_lossy(&self.json)).finish()
    }
}
