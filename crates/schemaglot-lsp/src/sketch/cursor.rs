//! What is being typed at an offset, and the edit that puts a key or a value there.
//!
//! A letter is put in at the cursor before the text is sketched. The cursor is then always in a token.

use std::ops::Range;

use schemaglot::Value;
use schemaglot::value::Kind;

use super::{Content, Frame, Id, Sketch, line_start};
use crate::syntax::Syntax;
use crate::{Completion, CompletionKind, Edit};

/// It is in no real key.
const MARK: &str = "\u{E000}";

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Role {
    Key,
    /// The last key in the header of a TOML table. With two brackets, it names an array.
    Header(Kind),
    Value,
    /// A value, or else the first key of an object.
    Either,
}

pub(crate) struct Cursor<'t> {
    pub(crate) sketch: Sketch<'t>,
    /// The node whose key or value is being typed.
    pub(crate) node: Id,
    pub(crate) role: Role,
    /// The token, in the text with the mark.
    token: Range<usize>,
    /// The space that has been put before the mark, if any.
    gap: &'static str,
}

/// Right after YAML's colon or dash, a value needs a space first.
fn gap_after(before: &str, syntax: Syntax) -> &'static str {
    let line = before[line_start(before, before.len())..].trim_start();
    let needs_one = line == "-" || line.ends_with(':') && !line.contains(": ");
    if syntax == Syntax::Yaml && needs_one { " " } else { "" }
}

impl<'t> Cursor<'t> {
    pub(crate) fn marked(text: &str, syntax: Syntax, offset: usize) -> Option<String> {
        let (before, after) = text.split_at_checked(offset)?;
        Some([before, gap_after(before, syntax), MARK, after].concat())
    }

    /// There is none in a comment.
    pub(crate) fn new(marked: &'t str, syntax: Syntax, offset: usize) -> Option<Self> {
        let (sketch, gap) =
            (Sketch::new(marked, syntax, offset), gap_after(&marked[..offset], syntax));
        let (node, token, is_key) = sketch.token_at(offset + gap.len())?;
        let line = marked[line_start(marked, offset)..].trim_start();
        let role = match sketch.nodes[node].content {
            _ if marked[token.clone()].contains('\n') => return None,
            _ if !gap.is_empty() && token.start <= offset => return None,
            Content::Array | Content::Object(_)
                if is_key && syntax == Syntax::Toml && line.starts_with('[') =>
            {
                Role::Header(if line.starts_with("[[") { Kind::Array } else { Kind::Object })
            }
            _ if is_key => Role::Key,
            Content::ScalarOrKey => Role::Either,
            _ => Role::Value,
        };
        Some(Self { sketch, node, role, token, gap })
    }

    /// The object that a key would go in. It is the node itself if that is not one yet.
    pub(crate) fn object(&self) -> Option<Id> {
        match self.role {
            Role::Key | Role::Header(_) => self.sketch.nodes[self.node].parent,
            Role::Either => Some(self.node),
            Role::Value => None,
        }
    }

    pub(crate) fn takes_values(&self) -> bool {
        matches!(self.role, Role::Value | Role::Either)
    }

    /// `value` is what the key gets if it has none yet.
    pub(crate) fn key(&self, key: &str, kind: CompletionKind, value: Option<&Value>) -> Completion {
        let (syntax, node) = (self.sketch.syntax, &self.sketch.nodes[self.node]);
        let mut text = syntax.key(key);
        if self.role != Role::Either && node.key.as_ref().is_some_and(|it| it.is_finished) {
            return Completion::new(key.to_owned(), kind, self.edit(text));
        }
        text += syntax.separator();
        // In YAML's block style, the value is often on the next lines.
        let value = value.filter(|_| syntax != Syntax::Yaml).and_then(|it| syntax.value(it));
        let (start, value) = (text.len(), value.unwrap_or_default());
        let is_wrapped = usize::from(value.starts_with(['"', '[', '{']));
        let selection = start + is_wrapped..start + value.len() - is_wrapped;
        self.among_others(key.to_owned(), kind, text + &value, selection)
    }

    /// It gives nothing if the notation has no such value.
    pub(crate) fn value(&self, value: &Value, kind: CompletionKind) -> Option<Completion> {
        let is_quoted = self.sketch.text[self.token.clone()].starts_with('"');
        let syntax =
            if is_quoted && value.as_str().is_some() { Syntax::Json } else { self.sketch.syntax };
        let text = syntax.value(value)?;
        let label = value
            .as_str()
            .filter(|it| !it.is_empty())
            .map_or_else(|| value.to_string(), str::to_owned);
        let end = text.len() - usize::from(text == "{}" || text == "[]");
        Some(self.among_others(label, kind, text, end..end))
    }

    fn edit(&self, text: String) -> Edit {
        let (Range { start, end }, gap) = (self.token.clone(), self.gap);
        Edit {
            bytes: start - gap.len()..end - gap.len() - MARK.len(),
            text: format!("{gap}{text}"),
        }
    }

    /// Whether the token goes on after the cursor, and ends with this sign inside any quotation marks.
    pub(crate) fn ends_with(&self, sign: char) -> bool {
        self.sketch.text[self.token.clone()].trim_end_matches(['"', '\'']).ends_with(sign)
    }

    /// Adds the commas that a new member or element needs.
    fn among_others(
        &self,
        label: String,
        kind: CompletionKind,
        mut text: String,
        selection: Range<usize>,
    ) -> Completion {
        let Sketch { text: whole, nodes, .. } = &self.sketch;
        let node = &nodes[self.node];
        let has_commas = |id: &Id| match nodes[*id].content {
            Content::Array => whole[nodes[*id].span.start..].starts_with('['),
            other => other == Content::Object(Frame::Braces),
        };
        let parent = node.parent.filter(|_| self.role != Role::Either).filter(has_commas);
        let siblings = parent.map_or(&[][..], |it| &nodes[it].children);
        let start_of =
            |id: Id| nodes[id].key.as_ref().map_or(nodes[id].span.start, |it| it.span.start);
        let lacks_comma = |gap: Range<usize>| whole.get(gap).is_some_and(|it| !it.contains(','));
        let next = siblings.iter().find(|&&it| it > self.node);
        if next.is_some_and(|&it| lacks_comma(self.token.end..start_of(it))) {
            text.push(',');
        }
        let previous = siblings.iter().rfind(|&&it| it < self.node).map(|&it| &nodes[it]);
        let end = previous.filter(|it| it.content != Content::Hole).map(|it| it.span.end);
        Completion {
            selection: Some(selection.start + self.gap.len()..selection.end + self.gap.len()),
            comma_at: end.filter(|&it| lacks_comma(it..start_of(self.node))),
            ..Completion::new(label, kind, self.edit(text))
        }
    }
}
