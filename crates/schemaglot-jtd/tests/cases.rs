//! The forms, the rulings, the RFC's error paths, and the writer.

use schemaglot_jtd::{Dialect, Jtd, Validator, compile};
use schemaglot_test_kit::assert_verdicts;

const EVENT: &str = r#"{"discriminator": "type", "mapping": {
    "login": {"properties": {"user": {"type": "string"}}},
    "buy": {"optionalProperties": {"count": {"ref": "count", "nullable": true}}}
}, "definitions": {"count": {"type": "uint8"}}}"#;

#[test]
fn the_rulings() {
    for (schema, valid, invalid) in [
        (
            r#"{"type": "uint8"}"#,
            "0 | -0 | 255.0 | 1e2 | 25500e-2",
            "-1 | 256 | 1.5 | 1e999 | null",
        ),
        (r#"{"type": "float32", "nullable": true}"#, "1e999 | null", "true"),
        (
            r#"{"type": "timestamp"}"#,
            r#""1990-12-31T23:59:60Z""#,
            r#""1990-12-31t10:00:00Z" | "1990-12-31T10:00:00z" | "1990-12-31T10:00:00""#,
        ),
        (
            EVENT,
            r#"{"type": "buy", "type": "buy"} | {"count": null, "type": "buy"}"#,
            r#"{"type": "buy", "type": "login", "user": ""} | {"type": "login"}"#,
        ),
    ] {
        assert_verdicts(&compile(schema).unwrap(), valid, invalid);
    }
    let cycle =
        compile(r#"{"definitions": {"a": {"ref": "b"}, "b": {"ref": "a", "nullable": true}}}"#);
    assert_eq!(cycle.unwrap_err().diagnostics()[0].code(), "circular-definition");
}

#[test]
fn errors_have_the_paths_of_the_rfc() {
    let validator = Validator::new(&compile(EVENT).unwrap()).unwrap();
    for (document, paths) in [
        ("[]", " /discriminator"),
        ("{}", " /discriminator"),
        (r#"{"type": 1}"#, "/type /discriminator"),
        (r#"{"type": "sell"}"#, "/type /mapping"),
        (r#"{"type": "login"}"#, " /mapping/login/properties/user"),
        (r#"{"user": "", "type": "buy"}"#, "/user /mapping/buy"),
        (r#"{"count": "", "type": "buy"}"#, "/count /definitions/count/type"),
        (r#"{"count": 256, "type": "buy"}"#, "/count /definitions/count/type"),
    ] {
        let report = validator.validate(document.as_bytes()).unwrap_err();
        let found = report
            .violations()
            .iter()
            .map(|it| format!("{} {}", it.pointer(), it.schema_pointer().unwrap()));
        assert_eq!(Vec::from_iter(found), [paths], "{document}");
    }
}

#[test]
fn a_schema_is_written_back_without_loss() {
    let conversion = Jtd::new().write(&compile(EVENT).unwrap()).unwrap();
    assert!(
        conversion.warnings().is_empty()
            && conversion.text().contains(r#""discriminator": "type""#)
    );
    assert_verdicts(
        &compile(conversion.text()).unwrap(),
        r#"{"type": "buy", "count": null}"#,
        r#"{"type": "buy", "count": 256}"#,
    );
}

#[test]
fn each_error_is_shown_as_in_its_snapshot() {
    schemaglot_test_kit::snapshot_errors(&Jtd::new(), env!("CARGO_MANIFEST_DIR"));
}
