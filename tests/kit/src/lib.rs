//! What the tests of every dialect share.

use std::fs;
use std::path::Path;

use schemaglot_engine::ir::{Dialect, Source};
use schemaglot_engine::{Diagnostic, Limits, Schema, Validator};

/// Each list has its documents parted by ` | `.
#[track_caller]
pub fn assert_verdicts(schema: &Schema, valid: &str, invalid: &str) {
    let validators = Validator::new(schema).expect("it can be run").cold_and_warm();
    for (documents, expected) in [(valid, true), (invalid, false)] {
        for document in documents.split(" | ").filter(|it| !it.is_empty()) {
            for validator in &validators {
                assert_eq!(validator.is_valid(document.as_bytes()), expected, "{document}");
            }
        }
    }
}

/// Medea on one line: `|` is a newline and `>` is four spaces.
pub fn medea(short: &str) -> String {
    short.replace('|', "\n").replace('>', "    ") + "\n"
}

/// Compiles each fixture in a crate's `tests/errors`, and holds its messages to the snapshot beside
/// it. A fixture is named after the code that it must report first.
pub fn snapshot_errors(dialect: &dyn Dialect, crate_directory: &str) {
    let directory = Path::new(crate_directory).join("tests/errors");
    for entry in fs::read_dir(&directory).expect("the crate has fixtures") {
        let path = entry.expect("the directory can be read").path();
        let name = path.file_name().unwrap_or_default().to_string_lossy();
        let Some((code, _)) = name.split_once('.').filter(|it| !it.1.starts_with("snap")) else {
            continue;
        };
        let source = Source::new(&name, fs::read(&path).expect("the fixture can be read"));
        let sources = source.into();
        let diagnostics = match dialect.compile(&sources, &Limits::new()) {
            Ok(schema) if schema.is_collection() => {
                let detected = schema.with_provenance("", &sources, None).with_detected_dialect();
                detected.check_doubts().expect_err("it has no root").diagnostics().to_vec()
            }
            Ok(schema) => schema.warnings().to_vec(),
            Err(error) => error.diagnostics().to_vec(),
        };
        assert_eq!(diagnostics.first().map(Diagnostic::code), Some(code));
        let shown: Vec<String> = diagnostics.iter().map(Diagnostic::render).collect();
        insta::with_settings!({prepend_module_to_snapshot => false, omit_expression => true, snapshot_path => &directory}, {
            insta::assert_snapshot!(code, shown.join("\n\n"));
        });
    }
}
