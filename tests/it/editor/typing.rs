//! Real files, typed one character at a time.

use std::fs;

use schemaglot_lsp::{File, Workspace};

use super::edited;
use crate::support::{Desk, repository, seeds};

const DOCUMENTS: [(&str, &str); 7] = [
    ("order.json", "order.medea"),
    ("orders.jsonl", "order.medea"),
    ("todo.json", "todo.teleport.json"),
    ("service.json", "service.schema.json"),
    ("service.toml", "service.schema.json"),
    ("service.yaml", "service.schema.json"),
    ("queue.yaml", "queues.crd.yaml"),
];
const SCHEMAS: [&str; 5] = [
    "order.medea",
    "todo.teleport.json",
    "todo.jtd.json",
    "library.telepact.yaml",
    "retry.schema.json",
];
const SLIPS: [&str; 14] =
    ["\"", "'", "é", "😀", "\r\n", "\t", "[", "}", ": ", "- ", "#", "\\", "---\n", "."];

fn example(name: &str) -> String {
    fs::read_to_string(repository().join("docs/examples").join(name)).unwrap()
}

/// Asks all there is to ask, and gives the number of offers. An edit must fit the text.
pub(super) fn ask_everything(file: &File, cursor: usize) -> usize {
    let offers = file.completions(cursor);
    for offer in &offers {
        assert!(offer.edit.bytes.contains(&cursor) || offer.edit.bytes.end == cursor, "{offer:?}");
        assert!(edited(file.text(), &offer.edit).contains(&offer.edit.text));
    }
    assert!(file.hover(cursor).is_none_or(|it| file.text().get(it.bytes).is_some()));
    drop((file.definitions(cursor), file.references(cursor), file.formatted()));
    for fix in file.findings().iter().filter_map(|it| file.fix(it)) {
        assert_ne!(edited(file.text(), &fix.edit), file.text());
    }
    offers.len()
}

#[test]
fn half_typed_files_are_answered() {
    let rules = DOCUMENTS.map(|(name, it)| format!("[[files]]\nmatch='{name}'\nschema='s/{it}'\n"));
    let mut desk = Desk::new().with("schemaglot.toml", rules.concat());
    for (_, schema) in DOCUMENTS {
        desk = desk.with(&format!("s/{schema}"), example(schema));
    }
    let names = DOCUMENTS.map(|it| it.0).into_iter().chain(SCHEMAS);
    for (name, mut random) in names.zip(seeds(100)) {
        let (text, mut offers) = (example(name), 0);
        let mut file = Workspace::default().open(&desk.path(name), "".into());
        for (cursor, _) in text.char_indices() {
            // At the end of the file, and then in its middle with a slip of the finger.
            file = file.changed(text[..cursor].into());
            offers += ask_everything(&file, cursor);
            let slip = random.choice(SLIPS).unwrap();
            let rest = text.ceil_char_boundary(cursor + random.usize(..9));
            file = file.changed([&text[..cursor], slip, &text[rest..]].concat().into());
            offers += ask_everything(&file, cursor + slip.len());
        }
        assert!(offers > 0 || name.contains(".schema."), "{name}");
    }
}
