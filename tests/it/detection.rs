//! Which dialect a schema is taken for.

use schemaglot::Loader;
use schemaglot::ir::Source;

use crate::support::Desk;

#[test]
fn json_schema_needs_its_keyword_or_its_name() {
    for (name, text, expected) in [
        (
            "a.json",
            r#"{"title": "A", "$schema": "http://json-schema.org/draft-04/schema#"}"#,
            "json-schema",
        ),
        ("a", "# A\n$schema: https://json-schema.org/draft/2020-12/schema\n", "json-schema"),
        ("a.schema.json", r#"{"type": "string", "minLength": 1}"#, "json-schema"),
        ("a.schema.yml", "type: string", "json-schema"),
        ("a.schema.json", r#"{"type": "string"}"#, "teleport"),
        ("a.schema.json", r#"{"Aray": "String"}"#, "teleport"),
        ("a.json", r#"{"type": "string", "minLength": 1}"#, "teleport"),
        ("a.json", r#"{"Map": {"Object": {"required": {"$schema": "String"}}}}"#, "teleport"),
        ("a.teleport.json", r#"{"$schema": ""}"#, "teleport"),
        ("a.jtd.json", "{}", "jtd"),
        ("a", "$schema $start\n", "medea"),
    ] {
        assert_eq!(
            Loader::new().detect(&Source::new(name, text).into()).unwrap().id(),
            expected,
            "{name}: {text}"
        );
    }
}

#[test]
fn a_wrong_guess_hints_at_the_flag() {
    let run =
        Desk::new().with("a.json", r#"{"type": "string", "minLength": 1}"#).run("check a.json");
    assert!(
        run.status == 1
            && run.out.contains("teleport-unknown-key")
            && run.out.contains("`--dialect`"),
        "{run:?}"
    );
}

#[test]
fn resources_and_formats_reach_every_command() {
    let desk = Desk::new()
        .with("a.schema.json", r#"{"$ref": "https://example.com/host.json"}"#)
        .with("remote/host.json", r#"{"type": "string", "format": "ipv4"}"#)
        .with("d.json", r#""here""#);
    let run = |args: &str| desk.run(&format!("{args} --resources https://example.com/=remote"));
    assert_eq!(run("validate a.schema.json d.json").status, 0);
    assert_eq!(
        run("validate a.schema.json d.json --formats --format json")
            .rows(&["code", "schema_pointer"]),
        ["unmatched-string /format"]
    );
    assert!(run("sample a.schema.json --formats --count 1").out.starts_with("\"192.0.2."));
}
