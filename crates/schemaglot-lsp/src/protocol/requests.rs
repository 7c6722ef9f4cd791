//! The answers of a [`File`] as the messages of the protocol.

use std::cell::RefCell;
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use foldhash::HashMap;
use lsp_server::{ErrorCode, ResponseError};
use schemaglot::Diagnostic;
use schemaglot::ir::{Setting, Severity, Span};
use serde::de::DeserializeOwned;
use serde_json::{Map, Value, json};
use url::Url;

use super::client::Client;
use super::positions::{Extent, Lines};
use crate::workspace::real_path;
use crate::{Completion, CompletionKind, Edit, File};

/// How the editor spells a setting.
pub(super) type Spelling = fn(Setting) -> Option<&'static str>;

/// All that a thread needs to answer about one file.
#[derive(Clone)]
pub(super) struct Subject {
    pub(super) file: File,
    pub(super) uri: String,
    pub(super) client: Client,
    pub(super) spelling: Spelling,
    /// The editor's name for each open file, by its real path.
    pub(super) uris: Arc<HashMap<PathBuf, String>>,
}

pub(super) fn error(code: ErrorCode, message: impl ToString) -> ResponseError {
    ResponseError { code: code as i32, message: message.to_string(), data: None }
}

pub(super) fn field<T: DeserializeOwned>(params: &Value, name: &str) -> Result<T, ResponseError> {
    T::deserialize(&params[name])
        .map_err(|it| error(ErrorCode::InvalidParams, format!("`{name}`: {it}")))
}

/// What a snippet would take as its own syntax.
fn literal(text: &str) -> String {
    text.replace('\\', "\\\\").replace('$', "\\$").replace('}', "\\}")
}

/// A file's name, and some of its bytes.
type Place = (String, Range<usize>);

struct Writer<'a> {
    subject: &'a Subject,
    file: &'a File,
    lines: Lines<'a>,
    /// Many findings point to one rule.
    places: RefCell<HashMap<Place, Option<Value>>>,
}

impl Subject {
    fn writer(&self) -> Writer<'_> {
        let lines = Lines::new(self.file.text(), self.client.counts_in_utf8);
        Writer { subject: self, file: &self.file, lines, places: RefCell::default() }
    }

    pub(super) fn diagnostics(&self) -> Vec<Value> {
        let writer = self.writer();
        self.file.findings().iter().map(|it| writer.diagnostic(it)).collect()
    }

    pub(super) fn answer(&self, method: &str, params: &Value) -> Result<Value, ResponseError> {
        let (file, writer) = (&self.file, self.writer());
        let offset = || field(params, "position").map(|it| writer.lines.offset(it));
        let range = |bytes: &Range<usize>| writer.lines.extent(bytes);
        Ok(match method {
            "textDocument/completion" => {
                let all = file.completions(offset()?);
                all.iter().enumerate().map(|(rank, it)| writer.completion(rank, it)).collect()
            }
            "textDocument/hover" => file.hover(offset()?).map_or(Value::Null, |it| {
                json!({"range": range(&it.bytes), "contents": {"kind": "plaintext", "value": it.text}})
            }),
            "textDocument/definition" => {
                file.definitions(offset()?).iter().filter_map(|it| writer.location(it)).collect()
            }
            "textDocument/references" => {
                let wants_definition = params["context"]["includeDeclaration"] != false;
                let all = file.references(offset()?).into_iter().filter(|it| wants_definition || !it.1);
                all.filter_map(|it| writer.location(&it.0)).collect()
            }
            "textDocument/prepareRename" => {
                let offset = offset()?;
                let here = file.mentions().into_iter().find(|it| (it.bytes.start..=it.bytes.end).contains(&offset));
                json!(here.map(|it| range(&it.bytes)))
            }
            "textDocument/rename" => {
                let name: String = field(params, "newName")?;
                let places = file.rename(offset()?, &name).map_err(|it| error(ErrorCode::RequestFailed, it))?;
                writer.renaming(&places, &name)
            }
            "textDocument/documentSymbol" => {
                const STRUCT: u8 = 23;
                let defined = file.mentions().into_iter().filter_map(|it| Some((it.definition.clone()?, it)));
                let symbol = |(whole, it): (Range<usize>, schemaglot::ir::Mention)| {
                    let whole = whole.start.min(it.bytes.start)..whole.end.max(it.bytes.end);
                    json!({"name": it.name, "kind": STRUCT, "range": range(&whole), "selectionRange": range(&it.bytes)})
                };
                defined.filter(|it| !it.1.name.is_empty()).map(symbol).collect()
            }
            "textDocument/codeAction" => writer.fixes(&writer.lines.bytes(field(params, "range")?)),
            "textDocument/formatting" => {
                if file.has_layout() && file.formatted().is_none() {
                    return Err(error(ErrorCode::RequestFailed, "first mend the errors that are not about layout"));
                }
                let text = file.formatted().filter(|it| it != file.text());
                json!(text.map(|text| [writer.edit(&Edit { bytes: 0..file.text().len(), text })]))
            }
            _ => return Err(error(ErrorCode::MethodNotFound, format!("unknown method {method}"))),
        })
    }
}

impl Writer<'_> {
    fn edit(&self, edit: &Edit) -> Value {
        json!({"range": self.lines.extent(&edit.bytes), "newText": edit.text})
    }

    fn uri(&self, path: &Path) -> Option<String> {
        let open = self.subject.uris.get(&real_path(path)).cloned();
        open.or_else(|| Url::from_file_path(std::path::absolute(path).ok()?).ok().map(String::from))
    }

    /// A schema from the web is in no file, and so has none.
    fn location(&self, span: &Span) -> Option<Value> {
        let source = span.source();
        let make = || {
            // An editor does not show a byte-order mark.
            let (start, Range { start: from, end: to }) = (source.text_start(), span.bytes());
            let text = str::from_utf8(source.bytes().get(start..to)?).ok()?;
            let range = Lines::new(text, self.subject.client.counts_in_utf8)
                .extent(&(from.saturating_sub(start)..to - start));
            Some(json!({"uri": self.uri(source.path()?)?, "range": range}))
        };
        self.places
            .borrow_mut()
            .entry((source.name().to_owned(), span.bytes()))
            .or_insert_with(make)
            .clone()
    }

    fn diagnostic(&self, finding: &Diagnostic) -> Value {
        let (place, finding) =
            (self.file.place_of(finding), finding.clone().spelled(self.subject.spelling));
        let mut message = finding.message().to_owned();
        message.extend(finding.help().map(|it| format!("\n{it}")));
        message.extend(finding.remark().map(|it| format!("\nthe schema says: {it}")));
        let mut notes = Vec::from_iter(finding.notes().map(|(text, span)| (text, span.clone())));
        if let (None, Some(name)) = (&place, finding.file()) {
            let line = finding.location().map_or(String::new(), |it| format!(":{it}"));
            message = format!("in {name}{line}: {message}");
            let start = finding.location().map_or(0, |it| it.offset() as usize);
            notes.extend(
                self.file
                    .workspace()
                    .source(name.as_ref())
                    .map(|it| ("the fault is here", it.span(start..start))),
            );
        }
        let related = notes.iter().filter_map(|(text, span)| {
            Some(json!({"message": text, "location": self.location(span)?}))
        });
        json!({
            "range": place.map_or(Extent::default(), |it| self.lines.extent(&it)),
            "severity": match finding.severity() {
                Severity::Error => 1,
                Severity::Warning => 2,
                _ => 3,
            },
            "code": finding.code(),
            "source": "schemaglot",
            "message": message,
            "relatedInformation": Value::from_iter(related),
        })
    }

    fn completion(&self, rank: usize, it: &Completion) -> Value {
        let (Edit { bytes, text }, has_snippets) = (&it.edit, self.subject.client.has_snippets);
        let snippet = it.selection.clone().filter(|_| has_snippets).map(|Range { start, end }| {
            format!(
                "{}${{0:{}}}{}",
                literal(&text[..start]),
                literal(&text[start..end]),
                literal(&text[end..])
            )
            .replace("${0:}", "$0")
        });
        // An editor matches what has been typed, with any quotation mark, against this.
        let quote =
            self.file.text()[bytes.clone()].chars().next().filter(|it| ['"', '\''].contains(it));
        let comma = it.comma_at.map(|at| self.edit(&Edit { bytes: at..at, text: ",".to_owned() }));
        let mut item = json!({
            "label": it.label,
            "kind": match it.kind {
                CompletionKind::Key => 10,
                CompletionKind::Value => 12,
                CompletionKind::Keyword => 14,
                CompletionKind::Name => 22,
            },
            "sortText": format!("{rank:06}"),
            "filterText": quote.map_or(it.label.clone(), |quote| format!("{quote}{}{quote}", it.label)),
            "insertTextFormat": if snippet.is_some() { 2 } else { 1 },
            "textEdit": self.edit(&Edit { bytes: bytes.clone(), text: snippet.unwrap_or_else(|| text.clone()) }),
        });
        let optional = [
            ("additionalTextEdits", comma.map(|edit| json!([edit]))),
            ("detail", it.detail.as_deref().map(Value::from)),
            (
                "documentation",
                it.doc.as_ref().map(|doc| json!({"kind": "plaintext", "value": doc})),
            ),
            ("tags", it.is_deprecated.then(|| json!([1]))),
        ];
        optional
            .into_iter()
            .for_each(|(name, value)| value.into_iter().for_each(|value| item[name] = value));
        item
    }

    fn renaming(&self, places: &[Span], name: &str) -> Value {
        let mut changes = Map::new();
        for place in places.iter().filter_map(|it| self.location(it)) {
            let edits =
                changes.entry(place["uri"].as_str().unwrap_or_default()).or_insert(json!([]));
            edits
                .as_array_mut()
                .into_iter()
                .for_each(|all| all.push(json!({"range": place["range"], "newText": name})));
        }
        json!({"changes": changes})
    }

    fn fixes(&self, asked: &Range<usize>) -> Value {
        let is_asked = |it: &&Diagnostic| {
            self.file.place_of(it).is_some_and(|it| it.start <= asked.end && asked.start <= it.end)
        };
        let action = |finding: &Diagnostic| {
            let fix = self.file.fix(finding)?;
            Some(json!({
                "title": fix.title,
                "kind": "quickfix",
                "isPreferred": true,
                "diagnostics": [self.diagnostic(finding)],
                "edit": {"changes": {&self.subject.uri: [self.edit(&fix.edit)]}},
            }))
        };
        let mut all =
            Vec::from_iter(self.file.findings().iter().filter(is_asked).filter_map(action));
        // One slip of a key is two findings.
        all.dedup_by(|a, b| a["edit"] == b["edit"]);
        all.into()
    }
}
