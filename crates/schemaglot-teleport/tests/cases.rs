//! The examples of Teleport's three specifications, and the rulings on them.

use schemaglot_teleport::ir::Source;
use schemaglot_teleport::{
    Dialect, Edition, Registry, Schema, SchemaError, Teleport, TeleportError, Validator,
};
use schemaglot_test_kit::assert_verdicts;

fn compile(id: &str, text: &str) -> Result<Schema, SchemaError> {
    let editions = [Edition::V2013, Edition::V2016].map(|it| Teleport::new().with_edition(it));
    editions.into_iter().find(|it| it.id() == id).unwrap_or_default().compile_str(text)
}

fn validator(id: &str, text: &str) -> Validator {
    Validator::new(&compile(id, text).unwrap()).unwrap()
}

fn first_code(id: &str, text: &str) -> &'static str {
    compile(id, text).unwrap_err().diagnostics()[0].code()
}

#[track_caller]
fn check(dialect: &str, cases: &[(&str, &str, &str)]) {
    for (definition, valid, invalid) in cases {
        assert_verdicts(&compile(dialect, definition).unwrap(), valid, invalid);
    }
}

#[test]
fn the_2013_types() {
    let names = r#"{"type": "array", "items": {"type": "object", "properties": [{"name": "name", "schema": {"type": "string"}}]}}"#;
    let optional = r#"{"type": "object", "properties": [{"name": "a", "required": false, "schema": {"type": "float"}}]}"#;
    for dialect in ["teleport", "teleport-2013"] {
        check(
            dialect,
            &[
                (r#"{"type": "integer"}"#, "1 | 1.0 | 1e2 | 100000000000000000000", "1.5 | null"),
                (r#"{"type": "float"}"#, "1 | 1.5", r#""1" | null"#),
                (r#"{"type": "string"}"#, r#""é""#, r#""\ud800" | null"#),
                (r#"{"type": "boolean"}"#, "true", "0 | null"),
                (r#"{"type": "binary"}"#, r#""YWJj""#, r#""a" | null"#),
                (r#"{"type": "json"}"#, "null | [{}]", ""),
                (r#"{"type": "schema"}"#, names, r#"{"type": "array"} | {"type": "a.B"} | null"#),
                (
                    names,
                    r#"[] | [{"name": "Rose"}, {"name": "Lily"}]"#,
                    r#"[{}] | [{"name": "Rose", "age": 1}] | [{"name": null}]"#,
                ),
                (optional, r#"{} | {"a": 1}"#, r#"{"a": null}"#),
                (r#"{"type": "object", "properties": []}"#, "{}", r#"{"a": 1}"#),
            ],
        );
    }
}

#[test]
fn the_2013_meta_schemas() {
    let object = |properties: &[(&str, &str)]| {
        let properties: Vec<String> = properties
            .iter()
            .map(|(name, schema)| format!(r#"{{"name": "{name}", "schema": {schema}}}"#))
            .collect();
        format!(r#"{{"type": "object", "properties": [{}]}}"#, properties.join(","))
    };
    let (string, schema) = (r#"{"type": "string"}"#, r#"{"type": "schema"}"#);
    let property =
        object(&[("name", string), ("required", r#"{"type": "boolean"}"#), ("schema", schema)]);
    let list = format!(r#"{{"type": "array", "items": {property}}}"#);
    check(
        "teleport-2013",
        &[
            (&object(&[("type", string)]), string, "{}"),
            (
                &object(&[("type", string), ("items", schema)]),
                &list,
                r#"{"type": "array", "items": {"type": "list"}}"#,
            ),
            (
                &object(&[("type", string), ("properties", &list)]),
                r#"{"type": "object", "properties": [{"name": "a", "required": true, "schema": {"type": "json"}}]}"#,
                &property,
            ),
        ],
    );
    assert_eq!(
        first_code("teleport-2013", &object(&[("a", string), ("a", string)])),
        "teleport-duplicate-property"
    );
    assert_eq!(first_code("teleport-2013", r#""Integer""#), "teleport-malformed-definition");
}

#[test]
fn the_draft() {
    let person = r#"{"Object": {"required": {"name": "String"}, "optional": {"age": "Integer"}, "note": 1}}"#;
    let function =
        r#"{"Object": {"optional": {}, "required": {"input": "Schema", "output": "Schema"}}}"#;
    for dialect in ["teleport", "teleport-2016"] {
        check(
            dialect,
            &[
                (r#""Integer""#, "0 | -1 | 3", "1.0 | 1e2"),
                (r#""Float""#, "1 | 0.5", "true"),
                (r#"{"Array": "String"}"#, r#"["foo", "bar"]"#, "[1]"),
                (r#"{"Map": "Integer"}"#, r#"{"a": 1, "b": 2}"#, "[]"),
                (
                    person,
                    r#"{"name": "Alexei"} | {"name": "", "other": null}"#,
                    r#"{} | {"name": "", "age": ""}"#,
                ),
                (
                    function,
                    r#"{"input": "JSON", "output": {"Map": "Float"}}"#,
                    r#"{"input": "JSON", "output": "Map"}"#,
                ),
            ],
        );
    }
    check("teleport-2016", &[(r#""Schema""#, r#""Float""#, r#""Decimal" | {"type": "json"}"#)]);
    assert_eq!(
        first_code("teleport-2016", r#"{"Struct": {"required": {}, "optional": {}}}"#),
        "teleport-unknown-type"
    );
    assert_eq!(
        first_code("teleport-2016", r#"{"Object": {"required": []}}"#),
        "teleport-malformed-definition"
    );
}

#[test]
fn the_python_library() {
    let todo = r#"{"Struct": {"required": {"task": "String"}, "optional": {"priority": "Integer", "deadline": "DateTime"}}}"#;
    check(
        "teleport",
        &[
            (r#""Integer""#, "1", ""),
            (r#""Decimal""#, "0 | 922337203685477580700000 | 1.0e2 | 0.99", ""),
            (r#""String""#, r#""hello world""#, ""),
            (r#""Boolean""#, "true", "1"),
            (r#""DateTime""#, r#""2013-10-18T01:58:24.904349Z""#, ""),
            (r#""JSON""#, r#"[null, 1, "xyz"]"#, ""),
            (r#""Schema""#, r#""Integer""#, r#""integer""#),
            (r#"{"Array": "Integer"}"#, "[1, 2, 3]", "[1, 2, 3.0]"),
            (r#"{"Map": "Decimal"}"#, r#"{"x": 0.12, "y": 0.87}"#, ""),
            (r#"{"Map": "Integer"}"#, "", r#"{"a": 1, "b": true}"#),
            (
                todo,
                r#"{"task": "a"} | {"task": "a", "deadline": "2015-04-05T14:30"}"#,
                r#"{} | {"task": 1} | {"task": "a", "b": 1}"#,
            ),
        ],
    );
    assert!(!validator("teleport", r#""String""#).is_valid(b"\"hello\xE1\""));
    assert_eq!(first_code("teleport", r#"{"Struct": {"required": {}}}"#), "teleport-missing-key");
}

#[test]
fn timestamps() {
    let valid = r#""2020-02-29t00:00:00z" | "2016-12-31T23:59:60Z" | "2016-12-31T15:59:60-08:00" | "2020-01-01T00:00:00-00:00""#;
    let invalid = r#""2021-02-29T00:00:00Z" | "2016-12-31T12:00:60Z" | "2020-01-01 00:00:00Z" | "2020-01-01T00:00Z" | "2020-01-01""#;
    let local = r#""2015-04-05T14:30" | "2015-04-05T14:30:05.5""#;
    check("teleport", &[(r#""DateTime""#, valid, invalid), (r#""DateTime""#, local, "")]);
    check("teleport-2016", &[(r#""DateTime""#, valid, invalid), (r#""DateTime""#, "", local)]);
}

#[test]
fn models_come_from_the_registry_or_the_resolver() {
    let twit = r#"{"type": "object", "properties": [{"name": "reply", "required": false, "schema": {"type": "tweeter.Twit"}}]}"#;
    let registries = [
        Registry::new().with_definition("tweeter.Twit", Source::new("twit", twit)),
        Registry::new()
            .with_resolver(move |name| (name == "tweeter.Twit").then(|| Source::new(name, twit))),
    ];
    for registry in registries {
        let teleport = Teleport::new().with_registry(registry);
        assert_verdicts(
            &teleport.compile_str(r#"{"type": "tweeter.Twit"}"#).unwrap(),
            r#"{"reply": {"reply": {}}}"#,
            r#"{"reply": 1}"#,
        );
        assert_verdicts(
            &teleport.compile_str(r#"{"type": "schema"}"#).unwrap(),
            twit,
            r#"{"type": "tweeter.User"}"#,
        );
    }
    let error = schemaglot_teleport::compile(twit).unwrap_err();
    assert!(
        matches!(error.kinds().next(), Some(TeleportError::UnresolvedModel(name)) if &**name == "tweeter.Twit")
    );
}

#[test]
fn a_decoded_schema_is_ready_to_use() {
    let native = validator("teleport", r#"{"Map": "Schema"}"#)
        .decode(br#"{"a": {"Array": "Integer"}}"#)
        .unwrap();
    let inner = Validator::new(native["a"].as_custom().unwrap()).unwrap();
    assert!(inner.is_valid(b"[1]") && !inner.is_valid(b"[1.5]"));
}

#[test]
fn several_errors_are_reported_at_once() {
    let error = compile(
        "teleport",
        r#"{"Struct": {"required": {"a": "Int", "b": "Array"}, "optional": {"c": 1}}}"#,
    )
    .unwrap_err();
    assert_eq!(error.diagnostics().len(), 3);
}

#[test]
fn each_error_is_shown_as_in_its_snapshot() {
    schemaglot_test_kit::snapshot_errors(&Teleport::new(), env!("CARGO_MANIFEST_DIR"));
}
