//! The language server. In a text, `‸` marks the cursor.

mod corpora;
mod documents;
mod formatting;
mod protocol;
mod schemas;
mod typing;

use schemaglot::ir::Span;
use schemaglot_lsp::{Edit, File, Workspace};

use crate::support::Desk;

const CURSOR: char = '‸';

/// A file as it is open in an editor, and the cursor in it.
fn open(desk: &Desk, name: &str, marked: &str) -> (File, usize) {
    let file = Workspace::default().open(&desk.path(name), marked.replace(CURSOR, "").into());
    (file, marked.find(CURSOR).unwrap_or(0))
}

fn labels((file, cursor): (File, usize)) -> String {
    Vec::from_iter(file.completions(cursor).into_iter().map(|it| it.label)).join(" ")
}

fn codes(file: &File) -> Vec<&str> {
    file.findings().iter().map(|it| it.code()).collect()
}

fn edited(text: &str, edit: &Edit) -> String {
    [&text[..edit.bytes.start], &edit.text, &text[edit.bytes.end..]].concat()
}

/// The text once an offer has been accepted.
fn accepted((file, cursor): (File, usize), label: &str) -> String {
    let offer = file.completions(cursor).into_iter().find(|it| it.label == label);
    let offer = offer.unwrap_or_else(|| panic!("{label} is not offered in {}", file.text()));
    let mut text = edited(file.text(), &offer.edit);
    offer.comma_at.inspect(|&at| text.insert(at, ','));
    text
}

/// The text once the first finding has been fixed, which must leave none.
#[track_caller]
fn fixed((file, _): (File, usize)) -> String {
    let fix = file.findings().first().and_then(|it| file.fix(it));
    let fix = fix.unwrap_or_else(|| panic!("no fix in {}: {:?}", file.text(), file.findings()));
    let next = file.changed(edited(file.text(), &fix.edit).into());
    assert_eq!(codes(&next), [""; 0], "{}", next.text());
    next.text().to_owned()
}

/// The file's name and the text of a place.
fn shown(span: &Span) -> String {
    let name = span.source().path().unwrap().file_name().unwrap().to_string_lossy();
    format!("{name} {}", String::from_utf8_lossy(&span.source().bytes()[span.bytes()]))
}
