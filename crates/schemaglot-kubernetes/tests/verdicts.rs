//! Verdicts on one field. `cargo xtask kubernetes` holds many more to a real server.

use schemaglot_kubernetes::{Validator, compile};

/// `valid` and `invalid` are values of `spec`, with ` | ` between them.
#[track_caller]
fn assert_verdicts(spec: &str, valid: &str, invalid: &str) {
    let crd = format!(
        "kind: CustomResourceDefinition
spec:
  group: a.b
  names: {{kind: A}}
  versions:
  - name: v1
    subresources: {{status: {{}}, scale: {{specReplicasPath: .spec.replicas}}}}
    schema: {{openAPIV3Schema: {{properties: {{spec: {spec}, status: {{properties: {{a: {{type: integer}}}}}}}}}}}}"
    );
    let validator = Validator::new(&compile(&crd).unwrap()).unwrap();
    for (values, is_valid) in [(valid, true), (invalid, false)] {
        for value in values.split(" | ") {
            let text = format!(
                r#"{{"apiVersion": "a.b/v1", "kind": "A", "metadata": {{"name": "a"}}, "spec": {value}}}"#
            );
            let verdict = validator.validate(text.as_bytes());
            assert_eq!(verdict.is_ok(), is_valid, "{spec} on {value}: {verdict:?}");
            assert!(
                verdict.err().is_none_or(|it| it.violations()[0].mismatch().is_some()),
                "{value}"
            );
        }
    }
}

#[test]
fn nulls_go_and_defaults_come_before_the_check() {
    assert_verdicts(
        "{type: object, properties: {a: {type: string, default: x}, b: {type: string}}, oneOf: [required: [a], required: [b]]}",
        r#"{} | {"a": null, "b": null} | null"#,
        r#"{"b": "z"} | {"c": null}"#,
    );
    assert_verdicts("{type: array, items: {type: integer}}", "[1.0]", "[null] | [1e30]");
    assert_verdicts("{type: array, items: {type: integer, default: 1}}", "[null]", "[1.5]");
    assert_verdicts("{type: string, nullable: true, enum: [a, null]}", r#""a""#, "null");
}

#[test]
fn unknown_keys_are_those_that_the_server_would_prune() {
    assert_verdicts("{type: object}", "{}", r#"{"a": 1}"#);
    assert_verdicts(
        "{type: object, additionalProperties: true}",
        r#"{"a": [{}]}"#,
        r#"{"a": {"b": 1}}"#,
    );
    assert_verdicts(
        "{x-kubernetes-preserve-unknown-fields: true, type: object, properties: {a: {type: object}}}",
        r#"{"z": {"y": 1}}"#,
        r#"{"a": {"y": 1}}"#,
    );
    assert_verdicts("{type: integer}", r#"1, "status": {"a": "text"}"#, r#"1, "status": {"b": 1}"#);
}

#[test]
fn a_resource_has_the_servers_own_rules() {
    assert_verdicts(
        "{type: object, x-kubernetes-embedded-resource: true}",
        r#"{"apiVersion": "v1", "kind": "Pod", "metadata": {"name": "A_b"}}"#,
        r#"{} | {"apiVersion": "v1", "kind": "Pod", "metadata": {"labels": {"a": "b c"}}}"#,
    );
    assert_verdicts(
        "{type: object, properties: {replicas: {type: integer}, other: {type: integer, format: int32}}}",
        r#"{"replicas": 0, "other": 2147483648}"#,
        r#"{"replicas": -1} | {"replicas": 2147483648}"#,
    );
    assert_verdicts(
        "{type: array, items: {type: integer}, x-kubernetes-list-type: set}",
        "[1, 2]",
        "[1, 1]",
    );
    assert_verdicts("{type: number, multipleOf: 0.5}", "1.5", "1 | 1.2");
}

#[test]
fn formats_are_the_servers() {
    for (format, valid, invalid) in [
        ("byte", "aGl=", ""),
        ("cidr", "192.0.2.0/24", "192.0.2.0/33"),
        ("creditcard", "4111 1111 1111 1111", "4111111111111112"),
        ("date-time", "2026-01-02t03:04:05.1+01:00", "2026-01-02T03:04:60Z"),
        ("duration", "3 days", "long"),
        ("email", "A <a@example.com>", "a..b@c"),
        ("hostname", "a-b", "a-b-c"),
        ("ipv4", "192.0.2.01", "192.0.2.256"),
        ("isbn", "978-0321751041", "0321751044"),
        ("mac", "0000.5e00.5301", "00-00-5e-00-53"),
        ("uri", "/a b", "/%zz"),
    ] {
        assert_verdicts(
            &format!("{{type: string, format: {format}}}"),
            &format!("{valid:?}"),
            &format!("{invalid:?}"),
        );
    }
}

#[cfg(feature = "cel")]
#[test]
fn rules_run_as_they_do_in_go() {
    let pair =
        "type: object, properties: {a: {type: integer}, x-y: {type: integer}, if: {type: integer}}";
    let pairs = &*format!("type: array, items: {{{pair}}}");
    let numbers = "type: array, items: {type: integer}";
    let many = format!("[{}0]", "0,".repeat(200));
    for (schema, rule, valid, invalid) in [
        ("type: string", "size(self) == 1", r#""é""#, r#""ab""#),
        ("type: string", "self.matches('^[[:alpha:]]$')", r#""a""#, r#""é""#),
        ("type: string, format: duration", "self < duration('1h')", r#""59m""#, r#""1d""#),
        ("x-kubernetes-int-or-string: true", "type(self) == string || self > 1", r#""a" | 2"#, "1"),
        (pair, "self.a > 0", r#"{"a": 1}"#, r#"{} | {"a": 1.0}"#),
        (
            pair,
            "has(self.x__dash__y) || has(self.__if__)",
            r#"{"x-y": 1} | {"if": 1}"#,
            r#"{} | {"if": 1.0}"#,
        ),
        (pair, "self.?a.optMap(it, it + 1).orValue(2) == 2", r#"{} | {"a": 1}"#, r#"{"a": 2}"#),
        (
            pair,
            "[self.?a, self.?if].exists_one(it, it.hasValue())",
            r#"{"a": 1}"#,
            r#"{} | {"a": 1, "if": 1}"#,
        ),
        (
            "type: string, format: date-time",
            "self.getHours() == 1",
            r#""2026-01-02T03:00:00+02:00""#,
            r#""2026-01-02T01:00:00+02:00""#,
        ),
        (pairs, "self.exists(it, it.a == 1)", r#"[{}, {"a": 1}]"#, r#"[{}, {"a": 2}]"#),
        (numbers, "self.all(index, it, it > index)", "[1, 2]", "[1, 1]"),
        (numbers, "self.all(a, self.all(b, self.all(c, a == c))) || true", "[0]", &many),
        ("type: integer", "self == oldSelf", "1", "true"),
    ] {
        assert_verdicts(
            &format!("{{{schema}, x-kubernetes-validations: [rule: {rule:?}]}}"),
            valid,
            invalid,
        );
    }
}

#[test]
fn a_document_that_is_no_object_is_refused() {
    let schema = compile(
        "kind: CustomResourceDefinition\nspec: {group: a.b, names: {kind: A}, version: v1}",
    );
    let validator = Validator::new(&schema.unwrap()).unwrap();
    for text in ["1", "null", "[]"] {
        assert_eq!(
            validator.validate(text.as_bytes()).unwrap_err().violations()[0].code(),
            "wrong-type"
        );
    }
}
