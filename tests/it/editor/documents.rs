//! Completion, hover and fixes in documents.

use schemaglot_lsp::Workspace;

use super::{accepted, codes, fixed, labels, open, shown};
use crate::support::{Desk, medea};

const SCHEMA: &str = r#"{
  "type": "object", "additionalProperties": false, "required": ["name"],
  "properties": {
    "mode": {"enum": ["fast", "safe", "no"], "default": "safe", "description": "How <b>it</b> runs."},
    "name": {"type": "string"},
    "tags": {"type": "array", "uniqueItems": true, "items": {"enum": ["a", "b"]}},
    "tls": {
      "type": "object", "properties": {"isOn": {"type": "boolean"}},
      "if": {"properties": {"isOn": {"const": true}}, "required": ["isOn"]},
      "then": {"properties": {"key": {"type": "string"}}, "required": ["key"]}
    },
    "shape": {"oneOf": [
      {"type": "object", "properties": {"kind": {"const": "disc"}, "radius": {"type": "number"}}, "required": ["kind", "radius"]},
      {"type": "object", "properties": {"kind": {"const": "box"}, "side": {"type": "number"}}, "required": ["kind"]}
    ]}
  }
}"#;

fn desk_with(name: &str, schema: &str) -> Desk {
    let rule = format!("[[files]]\nmatch = 'd.*'\nschema = '{name}'\n");
    Desk::new().with(name, schema).with("schemaglot.toml", rule)
}

fn desk() -> Desk {
    desk_with("s.json", SCHEMA)
}

#[test]
fn keys_come_required_first_and_only_once() {
    let desk = desk();
    for (name, text, expected) in [
        ("d.json", "{‸}", "name mode tags tls shape"),
        ("d.json", r#"{"name": "x", "t‸"#, "mode tags tls shape"),
        ("d.json", "{\n  \"m‸\n  \"name\": \"x\"\n}", "mode tags tls shape"),
        ("d.yaml", "‸", "name mode tags tls shape"),
        ("d.yaml", "name: é\r\nt‸\r\nmode: fast\r\n", "tags tls shape"),
        ("d.yaml", "name: x\n---\nmode: fast\n‸", "name tags tls shape"),
        ("d.yaml", "name: x # t‸", ""),
        ("d.toml", "name = 'x'\n‸\n[tls]\n", "mode tags shape"),
        ("d.toml", "name = 'x'\n[‸]", "tls shape"),
        ("d.toml", "name = 'x'\n[[‸]]", ""),
        ("d.toml", "tls.‸", "isOn"),
    ] {
        assert_eq!(labels(open(&desk, name, text)), expected, "{text}");
    }
}

#[test]
fn tags_and_conditions_choose_the_keys() {
    let desk = desk();
    for (name, text, expected) in [
        ("d.yaml", "shape:\n  kind: disc\n  ‸", "radius"),
        ("d.yaml", "shape:\n  s‸\n  kind: box\n", "side"),
        ("d.yaml", "shape:\n  kind: ‸", "disc box"),
        ("d.yaml", "tls:\n  isOn: true\n  ‸", "key"),
        ("d.yaml", "tls:\n  isOn: false\n  ‸", ""),
        ("d.json", r#"{"shape": {"kind": "box", ‸"#, "side"),
        ("d.toml", "[shape]\nkind = 'disc'\n‸", "radius"),
        ("d.toml", "shape = { kind = 'box', ‸ }", "side"),
        ("d.yaml", "tags: [a, ‸]", "b"),
        ("d.yaml", "tags:\n- b\n- ‸", "a"),
    ] {
        assert_eq!(labels(open(&desk, name, text)), expected, "{text}");
    }
}

#[test]
fn an_offer_is_valid_in_its_notation() {
    let desk = desk();
    for (name, text, label, expected) in [
        ("d.json", r#"{"name": "x" "mo‸}"#, "mode", r#"{"name": "x", "mode": "safe"}"#),
        ("d.json", r#"{‸ "name": "x"}"#, "tags", r#"{"tags": [], "name": "x"}"#),
        ("d.json", r#"{"name": "x", "mode": "f‸"}"#, "fast", r#"{"name": "x", "mode": "fast"}"#),
        ("d.yaml", "name: x\nmode: ‸", "no", "name: x\nmode: \"no\""),
        ("d.yaml", "name: x\nmo‸d: fast", "mode", "name: x\nmode: fast"),
        ("d.yaml", "name: x\nmode:‸", "fast", "name: x\nmode: fast"),
        ("d.yaml", "name: x\ntags:\n-‸", "a", "name: x\ntags:\n- a"),
        ("d.yaml", "name: x\nmode: \"‸\"", "fast", "name: x\nmode: \"fast\""),
        ("d.toml", "n‸", "name", "name = \"\""),
        ("d.toml", "name = 'x'\nmode = ‸\n", "fast", "name = 'x'\nmode = \"fast\"\n"),
    ] {
        let typed = accepted(open(&desk, name, text), label);
        assert_eq!(typed, expected);
        assert_eq!(codes(&open(&desk, name, &typed).0), [""; 0], "{typed}");
    }
}

#[test]
fn every_dialect_completes_its_documents() {
    let lamp = "$schema $start|>$properties|>>$property-name \"isOn\"|>>$property-schema $boolean";
    for (name, schema) in [
        ("s.medea", &*medea(lamp)),
        ("s.teleport.json", r#"{"Struct": {"required": {"isOn": "Boolean"}, "optional": {}}}"#),
        ("s.jtd.json", r#"{"properties": {"isOn": {"type": "boolean"}}}"#),
    ] {
        let desk = desk_with(name, schema);
        assert_eq!(labels(open(&desk, "d.yaml", "‸")), "isOn", "{name}");
        assert_eq!(labels(open(&desk, "d.yaml", "isOn: ‸")), "true false", "{name}");
    }
    let api = r#"[{"fn.get": {"id": "integer"}, "->": [{"Ok_": {}}]}]"#;
    let desk = desk_with("s.telepact.json", api);
    assert!(labels(open(&desk, "d.json", "[{}, {‸}]")).contains("fn.get"));
    assert_eq!(labels(open(&desk, "d.json", r#"[{}, {"fn.get": {‸"#)), "id");
}

#[test]
fn hover_and_definition_come_from_the_rule() {
    let desk = desk();
    let (file, cursor) = open(&desk, "d.yaml", "name: x\nmo‸de: fast\n");
    let hover = file.hover(cursor).unwrap();
    assert_eq!(&file.text()[hover.bytes], "mode");
    assert_eq!(
        hover.text,
        "How <b>it</b> runs.\n\nType: \"fast\", \"safe\" or \"no\"\n\nDefault: \"safe\""
    );
    assert_eq!(Vec::from_iter(file.definitions(cursor).iter().map(shown)), ["s.json \"mode\""]);
    assert_eq!(file.hover(file.text().len() + 1), None);
}

#[test]
fn a_fix_removes_its_finding() {
    let desk = desk();
    for (name, text, expected) in [
        ("d.json", r#"{"name": "", "mdoe": "fast"}"#, r#"{"name": "", "mode": "fast"}"#),
        ("d.json", r#"{"name": "", "mode": "fasst"}"#, r#"{"name": "", "mode": "fast"}"#),
        ("d.json", r#"{"nmae": "x"}"#, r#"{"name": "x"}"#),
        ("d.json", "{}", r#"{"name": ""}"#),
        (
            "d.json",
            "{\r\n\t\"mode\": \"no\"\r\n}",
            "{\r\n\t\"mode\": \"no\",\r\n\t\"name\": \"\"\r\n}",
        ),
        ("d.yaml", "name: é\nmode: saef # !\n", "name: é\nmode: safe # !\n"),
        ("d.yaml", "name: x\ntls:\n  isOn: true\n", "name: x\ntls:\n  key: \"\"\n  isOn: true\n"),
        ("d.yaml", "name: x\nshape: {kind: disc}", "name: x\nshape: {kind: disc, radius: 0}"),
        ("d.yaml", "\u{FEFF}mode: fast\n", "\u{FEFF}name: \"\"\nmode: fast\n"),
        ("d.toml", "name=''\ntsl.a=1\ntsl.b=2", "name=''\ntls.a=1\ntls.b=2"),
        ("d.toml", "# Mine.\nmode = 'no'\n", "# Mine.\nname = \"\"\nmode = 'no'\n"),
        ("d.toml", "name=''\n[tls]\nisOn=true\n", "name=''\n[tls]\nkey = \"\"\nisOn=true\n"),
        ("d.toml", "name=''\ntls.isOn=true\n", "name=''\ntls.key = \"\"\ntls.isOn=true\n"),
    ] {
        assert_eq!(fixed(open(&desk, name, text)), expected);
    }
}

#[test]
fn no_fix_repeats_a_key() {
    let desk = desk();
    let (file, _) = open(&desk, "d.json", r#"{"nmae": "x", "name": "y"}"#);
    assert_eq!(file.fix(&file.findings()[0]), None);
}

#[test]
fn unsaved_schemas_and_settings_apply_at_once() {
    let (desk, workspace) =
        (desk().with("any.json", r#"{"type": "object"}"#), Workspace::default());
    let document = workspace.open(&desk.path("d.json"), "{}".into());
    assert_eq!(codes(&document), ["missing-field"]);

    workspace.open(&desk.path("s.json"), r#"{"type": "array"}"#.into());
    assert_eq!(codes(&document.refreshed()), ["wrong-type"]);
    let settings = "[[files]]\nmatch = 'd.*'\nschema = 'any.json'";
    workspace.open(&desk.path("schemaglot.toml"), settings.into());
    assert_eq!(codes(&document.refreshed()), [""; 0]);

    workspace.close(&desk.path("schemaglot.toml"));
    workspace.close(&desk.path("s.json"));
    assert_eq!(codes(&document.refreshed()), ["missing-field"]);
}
