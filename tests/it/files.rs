//! `schemaglot-check` as a library: it gives what the command gives.

use std::ops::ControlFlow;
use std::path::Path;

use schemaglot::{Loader, Validator};
use schemaglot_check::{Checker, Event, Files, Finder, Status};

use crate::support::{Desk, command_in};

fn desk() -> Desk {
    let schema = r#"{"$schema": "http://json-schema.org/draft-07/schema",
        "additionalProperties": {"$ref": "n.json"}, "typo": 1, "requierd": []}"#;
    let in_utf16 = |text: &str| Vec::from_iter(text.encode_utf16().flat_map(u16::to_le_bytes));
    Desk::new()
        .with("d/s.schema.json", in_utf16(schema))
        .with("d/n.json", r#"{"type": "integer"}"#)
        .with("d/a.json", in_utf16(r#"{"a": "x"}"#))
        .with("d/b.yaml", "a: !odd 1\n---\na: [\n")
        .with("d/c.jsonl", "{}\n{\"c\": null}\n")
        .with("d/e.toml", "a = 1")
}

fn checker_and_files(desk: &Desk, patterns: &[&str]) -> (Checker, Files) {
    let schema = schemaglot_check::load(&Loader::new(), desk.path("d/s.schema.json")).unwrap();
    let files =
        Finder::new().without_files_of(&schema).find(patterns.iter().map(|it| desk.path(it)));
    (Checker::new(Validator::new(&schema).unwrap()), files)
}

#[test]
fn the_library_writes_the_commands_reports() {
    let desk = desk();
    let (checker, files) = checker_and_files(&desk, &["d", "gone.json"]);
    let (summary, log) = checker.check(&files);
    assert_eq!((summary.status(), summary.unreadable()), (Status::Failed, 1));
    assert!(log.diagnostics().count() >= 5);

    let paths = ["d/s.schema.json", "d", "gone.json"].map(|it| desk.path(it));
    for (format, text) in [("sarif", log.to_sarif()), ("junit", log.to_junit())] {
        let output = command_in(Path::new("."), &format!("validate --format {format}"))
            .args(&paths)
            .output();
        assert_eq!(String::from_utf8(output.unwrap().stdout).unwrap(), text);
    }
}

#[test]
fn a_run_ends_when_its_caller_has_had_enough() {
    let desk = desk();
    let (checker, files) = checker_and_files(&desk, &["d"]);
    let mut seen = Vec::new();
    checker.with_jobs(4).with_texts(true).check_each(&files, |event| match event {
        Event::Invalid(it) => {
            seen.push(it.json().to_vec());
            ControlFlow::Break(())
        }
        _ => ControlFlow::Continue(()),
    });
    assert_eq!(seen, [br#"{"a": "x"}"#]);
}

#[test]
fn a_panic_of_the_caller_ends_every_thread() {
    let desk = (0..600).fold(desk(), |desk, number| desk.with(&format!("d/{number}.json"), "{}"));
    let (checker, files) = checker_and_files(&desk, &["d"]);
    let run = || checker.with_jobs(4).check_each(&files, |_| panic!("on purpose"));
    assert!(std::panic::catch_unwind(std::panic::AssertUnwindSafe(run)).is_err());
}
