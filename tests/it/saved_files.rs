//! Files as people's editors and tools save them.

use std::fs;

use schemaglot::Loader;
use schemaglot::ir::Source;

use crate::support::{Desk, repository, validator};

fn utf16(text: &str, to_bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(to_bytes).collect()
}

/// The first three are UTF-8.
fn variants(text: &str) -> [Vec<u8>; 6] {
    let windows = format!("\u{FEFF}{}", text.replace('\n', "\r\n"));
    [
        text.into(),
        text.replace('\n', "\r\n").into(),
        windows.clone().into(),
        utf16(&windows, u16::to_le_bytes),
        utf16(&windows, u16::to_be_bytes),
        utf16(text, u16::to_le_bytes),
    ]
}

fn example(name: &str) -> String {
    fs::read_to_string(repository().join("docs/examples").join(name)).unwrap()
}

#[test]
fn marks_line_ends_and_utf16_change_nothing() {
    let long =
        format!("{{\"task\": \"{}\"}}\n{{\"task\": \"😀\", \"tags\": 1}}\n", "😀é".repeat(20_000));
    for (schema, name, document) in [
        ("todo.teleport.json", "d.jsonl", long),
        ("library.telepact.yaml", "d.json", example("search.json")),
    ] {
        let runs = variants(&example(schema)).into_iter().zip(variants(&document)).map(
            |(schema_text, document)| {
                Desk::new()
                    .with(schema, schema_text)
                    .with(name, document)
                    .run(&format!("validate {schema} {name}"))
            },
        );
        let runs: Vec<_> = runs.collect();
        assert!(runs[0].status == 1 && runs.iter().all(|run| *run == runs[0]), "{runs:#?}");
    }
}

#[test]
fn a_validator_and_medea_name_the_encoding_that_they_refuse() {
    for text in &variants("[1]")[3..] {
        assert!(
            validator("teleport", r#""JSON""#)
                .validate(text)
                .unwrap_err()
                .to_string()
                .contains("UTF-16")
        );
    }
    for (name, is_refused) in
        [("todo.teleport.json", false), ("library.telepact.yaml", false), ("order.medea", true)]
    {
        for (text, saved_as) in variants(&example(name))[3..].iter().zip([name, "schema", name]) {
            let error = Loader::new().compile(&Source::new(saved_as, text.clone()).into()).err();
            assert_eq!(
                error.map(|it| it.to_string().contains("UTF-16")),
                is_refused.then_some(true),
                "{name}"
            );
        }
    }
    let run =
        Desk::new().with("s.medea", &variants(&example("order.medea"))[3]).run("check s.medea");
    assert!(run.status == 1 && run.out.contains("UTF-16LE"));
}

#[test]
fn damaged_utf16_spoils_only_its_own_line() {
    let text = [
        utf16("\u{FEFF}\"", u16::to_le_bytes),
        vec![0, 0xD8],
        utf16("\"\n1\n2", u16::to_le_bytes),
        vec![b'3'],
    ]
    .concat();
    let run = Desk::new()
        .with("s.teleport.json", r#""JSON""#)
        .feed("validate s.teleport.json --lines --format json", &text);
    assert_eq!(run.rows(&["line", "code"]), ["1 invalid-utf8", "3 invalid-utf8"]);
}

#[test]
fn a_stray_nul_or_the_mark_of_a_joined_file_spoils_no_other_line() {
    let desk = Desk::new().with("s.teleport.json", r#""JSON""#);
    for input in ["\0{}\n2\n3\n", "1\0\n2\n3\n", "\u{FEFF}2\n\u{FEFF}\n\u{FEFF}3\n"] {
        assert_eq!(desk.feed("filter s.teleport.json", input.as_bytes()).out, "2\n3\n");
    }
}

#[test]
fn a_cut_inside_a_character_is_not_a_code_page() {
    let report = validator("teleport", r#""JSON""#).validate(b"\"caf\xC3").unwrap_err();
    assert_eq!(
        report.violations()[0].syntax_error(),
        Some(&schemaglot::value::SyntaxError::UnexpectedEnd)
    );
}

#[test]
fn the_wrong_kind_of_file_is_named() {
    let desk = Desk::new()
        .with("s.medea", "$schema $start\n")
        .with("empty.json", "[]")
        .with("d.xz", b"\xFD7zXZ\0")
        .with("other.json", r#"{"name": "Ada"}"#);
    for (args, words) in [
        ("validate s.medea d.xz", "with xz"),
        ("sample other.json", "a document"),
        ("validate empty.json s.medea", "swapped"),
    ] {
        let run = desk.run(args);
        assert!(run.status == 2 && run.err.contains(words), "{run:?}");
    }
}

#[test]
fn the_dialect_is_told_from_the_content_too() {
    for (name, id) in [
        ("todo.teleport.json", "teleport"),
        ("library.telepact.yaml", "telepact"),
        ("order.medea", "medea"),
    ] {
        for text in &variants(&example(name))[..3] {
            let sources = Source::new("schema", text.clone()).into();
            assert_eq!(Loader::new().detect(&sources).unwrap().id(), id);
            Loader::new().compile(&sources).unwrap();
        }
    }
}
