//! An error names its cause, and no secret.

use crate::support::{Desk, validator};

const LOGIN: &str = r##"{"type": "object", "required": ["user"], "additionalProperties": false, "properties": {
    "user": {"type": "string"}, "port": {"type": "integer"},
    "password": {"type": "string", "format": "password", "pattern": "^[0-9]"},
    "keys": {"items": {"$ref": "#/$defs/key"}},
    "vault": {"writeOnly": true, "additionalProperties": {"enum": ["a"]}}},
    "$defs": {"key": {"anyOf": [{"type": "null"}, {"writeOnly": true, "maxLength": 3}]}}}"##;

#[test]
fn no_error_shows_a_secret_or_one_beside_it() {
    for (name, text) in [
        ("d.json", r#"{"user": "ada", "password": "hunter-two"}"#),
        (
            "d.json",
            r#"{"user": "ada", "keys": [null, "hunter-two"], "vault": {"k": "hunter-two"}}"#,
        ),
        ("d.json", r#"{"password": "1hunter-two", "port": "x", "keys": [7]}"#),
        ("d.json", r#"{"user": "ada", "pasword": "hunter-two"}"#),
        ("d.json", r#"{"user": "ada", "password": "1"hunter-two"}"#),
        ("d.jsonl", "{\"user\": 1, \"password\": \"1hunter-two\"}\n{\"password\": \"1hunter-two"),
        ("d.json-seq", r#"{"user": "ada", "password": "hunter-two"}"#),
        ("d.yaml", "password: 1hunter-two\nport: x"),
        ("d.yaml", "user: ada\npassword: hunter-two: x"),
        ("d.yaml", "{password: 1hunter-two}"),
        ("d.yaml", "password: !hunter-two\nport: x"),
        ("d.toml", "password = '1hunter-two'\nvault = {k = 'hunter-two'}"),
    ] {
        let desk = Desk::new().with("s.json", LOGIN).with(name, text);
        for flags in ["", "--format json", "--format sarif", "--format junit", "--summary"] {
            let run = desk.run(&format!("validate s.json {name} {flags}"));
            assert!(run.status == 1 && !run.out.contains("hunter"), "{text}: {}", run.out);
        }
    }
}

#[test]
fn another_value_is_still_shown() {
    let report = validator("json-schema", LOGIN)
        .validate(b"{\n  \"user\": 7,\n  \"password\": \"1\"\n}")
        .unwrap_err();
    assert_eq!(report.violations()[0].location().unwrap().excerpt(), r#"  "user": 7,"#);
}

#[test]
fn no_output_shows_the_credentials_of_an_address() {
    let long = format!("https://{}hunter-two{0}@example.invalid/s.json", "x".repeat(30));
    for address in [
        "https://ada:hunter-two@example.invalid/s.json",
        "https://example.invalid/s.json?token=hunter-two",
        &long,
    ] {
        let desk = Desk::new()
            .with("own/a.json", format!(r#"{{"$schema": "{address}"}}"#))
            .with("s.json", format!(r#"{{"$ref": "{address}", "minimum": 1}}"#));
        for command in [
            "validate --auto own --verbose",
            "check s.json",
            &format!("check {address} --cache own"),
        ] {
            for format in ["human", "json", "sarif", "junit"] {
                let run = desk.run(&format!("{command} --format {format}"));
                assert!(
                    run.status > 0 && !format!("{run:?}").contains("hunter"),
                    "{command}: {run:?}"
                );
            }
        }
    }
}

#[test]
fn text_that_is_cut_off_gets_no_error_that_its_rest_could_have_prevented() {
    let schema = r#"{"items": {"properties": {"year": {"minimum": 1900}, "size": {"enum": [1024, "é😀"]},
        "rate": {"type": "integer", "multipleOf": 5}, "v": {"oneOf": [{"const": 12}, {"const": true}]}}}}"#;
    let text = r#"[{"year": 2024, "size": 1024, "rate": 1.5e1, "v": 12}, {"size": "é\ud83d\ude00", "v": true}]"#;
    let validator = validator("json-schema", schema);
    assert!(validator.is_valid(text.as_bytes()));
    for length in 1..text.len() {
        let report = validator.validate(&text.as_bytes()[..length]).unwrap_err();
        assert_eq!(
            Vec::from_iter(report.violations().iter().map(|it| it.code())),
            ["unexpected-end"],
            "{report}"
        );
    }
    let report = crate::support::validator("teleport", r#"{"Array": "String"}"#)
        .validate(b"[20")
        .unwrap_err();
    assert_eq!(report.violations()[0].code(), "wrong-type");
}

#[test]
fn text_in_another_notation_or_in_a_fence_is_named() {
    let desk = Desk::new().with("s.json", "{}").with("d.yaml", "```yaml\na: 1\n```\n");
    for text in ["---\na: 1\n", "a: 1\n", "# A\na: 1\n", "- a\n", "[server]\nport = 1\n"] {
        let run = desk.feed("validate s.json", text.as_bytes());
        assert!(run.out.contains("`--input yaml` or `--input toml`"), "{text}: {run:?}");
    }
    assert!(desk.run("validate s.json d.yaml").out.contains("code fence"));
}
