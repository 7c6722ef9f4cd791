//! Which dialect a schema is taken for.

use schemaglot::analysis::{Comparer, Mode, Verdict};
use schemaglot::ir::Source;
use schemaglot::{Loader, Validator};

use crate::support::{Desk, assert_each, compile};

#[test]
fn a_suffix_comes_first_then_a_marker_then_a_form_of_teleport() {
    for (name, text, expected) in [
        ("a.teleport.json", r#"{"$schema": ""}"#, "teleport"),
        ("a.teleport.yml", "type: string", "teleport"),
        ("a.jtd.json", "{}", "jtd"),
        ("a.jtd.yaml", "type: uint8", "jtd"),
        ("a", "$schema $start\n", "medea"),
        ("a", "# An API\n---\n- fn.f: {}", "telepact"),
        ("a", "# A\n$schema: https://json-schema.org/draft/2020-12/schema\n", "json-schema"),
        ("a", "$schema : x\nArray: String", "json-schema"),
        ("a.yaml", "# A\n---\nopenapi: 3.0.3\n$schema: x", "openapi"),
        ("a.json", r#""String""#, "teleport"),
        ("a.yaml", "Array: String", "teleport"),
        ("a.schema.json", r#"{"Aray": "String"}"#, "teleport"),
        ("a.json", r#"{"Struct": {}, "doc": "A note"}"#, "teleport"),
        ("a.json", r#"{"Map": {"Object": {"required": {"$schema": "String"}}}}"#, "teleport"),
        ("a.json", r#"{"type": "object", "properties": []}"#, "teleport"),
        (
            "a.json",
            r#"{"type": "array", "items": {"type": "array", "items": {"type": "float"}}}"#,
            "teleport",
        ),
        ("a.json", r#"{"type": "shop.Order"}"#, "teleport"),
        (
            "a.json",
            r#"{"type": "object", "properties": {"Array": {"type": "string"}}}"#,
            "json-schema",
        ),
        ("a.json", r#"{"type": "string"}"#, "json-schema"),
        ("a.json", r#"{"enum": ["a"]}"#, "json-schema"),
        ("a", "# A\n\"type\": object", "json-schema"),
        ("a.json", "{}", "json-schema"),
        ("a.json", "true", "json-schema"),
    ] {
        let sources = Source::new(name, text).into();
        assert_eq!(Loader::new().detect(&sources).unwrap().id(), expected, "{name}: {text}");
    }
    for prose in ["12", "Dear reader, this is no schema."] {
        let error = Loader::new().detect(&Source::new("notes.txt", prose).into()).unwrap_err();
        assert_eq!(error.diagnostics()[0].code(), "undetected-dialect");
    }
}

#[test]
fn a_text_that_both_languages_take_means_the_same_in_both() {
    let scalars = ["integer", "string", "boolean"].map(|it| format!(r#"{{"type": "{it}"}}"#));
    let lists = scalars.clone().map(|it| format!(r#"{{"type": "array", "items": {it}}}"#));
    for text in scalars.iter().chain(&lists) {
        let [detected, teleport] =
            [schemaglot::compile(text), compile("teleport", text)].map(Result::unwrap);
        let comparison = Comparer::new().with_mode(Mode::Full).compare(&detected, &teleport);
        assert_eq!(comparison.verdict(), Verdict::Compatible, "{text}");
    }
}

#[test]
fn a_wrong_guess_hints_at_the_flag() {
    for text in [r#"{"type": "float", "minimum": 1}"#, r#"{"type": "uint8"}"#] {
        let run = Desk::new().with("a.json", text).run("check a.json");
        assert!(run.status == 1 && run.out.contains("`--dialect`"), "{run:?}");
    }
}

#[test]
fn aliases_are_limited_before_the_dialect_is_known() {
    let level =
        |n: usize| format!("a{n}: &a{n} [{}]\n", vec![format!("*a{}", n - 1); 10].join(","));
    let text = format!("a0: &a0 [x,x,x,x,x,x,x,x,x,x]\n{}", String::from_iter((1..9).map(level)));
    let marked = format!("$schema: http://json-schema.org/draft-07/schema\n{text}");
    let desk = Desk::new().with("s.yaml", marked).with("api/s.yaml", &text).with("d.json", "1");
    for command in
        ["check s.yaml", "check api", "validate api/s.yaml d.json", "validate --auto s.yaml"]
    {
        let run = desk.run(command);
        assert!(run.status > 0 && (run.out + &run.err).contains("aliases-too-large"), "{command}");
    }
}

#[test]
fn a_schema_and_what_it_refers_to_may_be_in_utf_16_or_yaml() {
    let utf16 = |text: &str| {
        Vec::from_iter(format!("\u{FEFF}{text}").encode_utf16().flat_map(u16::to_le_bytes))
    };
    let desk = Desk::new()
        .with("list.json", utf16(r#"{"items": {"$ref": "item.yaml"}}"#))
        .with("item.yaml", utf16("type: integer"))
        .with("list.yaml", utf16("Array: Integer"))
        .with("list.jtd.yaml", "elements: {type: int8}");
    for name in ["list.json", "list.yaml", "list.jtd.yaml"] {
        assert_each(
            &Validator::new(&schemaglot::load(desk.path(name)).unwrap()).unwrap(),
            &["[1]"],
            &["[true]"],
        );
    }
}

#[test]
fn formats_are_checked_in_the_drafts_that_recommend_it() {
    for (draft, by_default) in
        [("-4", 1), ("-6", 1), ("-7", 1), ("-2019", 0), ("-2020", 0), ("", 0)]
    {
        let desk =
            Desk::new().with("s.json", r#"{"format": "email"}"#).with("d.json", r#""nobody""#);
        let status = |flag| {
            desk.run(&format!("validate s.json d.json --dialect json-schema{draft} {flag}")).status
        };
        assert_eq!(["", "--formats", "--no-formats"].map(status), [by_default, 1, 0], "{draft}");
    }
    let warnings = |format: &str| {
        compile("json-schema-7", &format!(r#"{{"format": "{format}"}}"#)).unwrap().warnings().len()
    };
    assert_eq!(["color-hex", "emial"].map(warnings), [0, 1]);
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
