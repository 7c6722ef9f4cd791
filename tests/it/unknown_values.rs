//! A value under an unknown YAML tag fits any rule, so only what is wrong whatever it is gets an error.

use schemaglot::Validator;
use schemaglot::documents::{self, Notation};

/// The pointers of the errors, which must not depend on folding or on the product.
#[track_caller]
fn errors(schema: &str, yaml: &str) -> Vec<String> {
    let schema = schemaglot::compile(schema).unwrap();
    let [cold, warm] = Validator::new(&schema).unwrap().cold_and_warm();
    let [cold, warm, plain] = [cold, warm, Validator::unsimplified(&schema)].map(|validator| {
        let document =
            Notation::Yaml.read(yaml.as_bytes(), validator.limits()).next().unwrap().unwrap();
        let report = documents::validate(&validator, &document).err();
        let place =
            |it: &schemaglot::Violation| format!("{} {}", it.pointer(), it.location().unwrap());
        Vec::from_iter(report.iter().flatten().map(place))
    });
    assert_eq!((&cold, cold.is_empty()), (&warm, plain.is_empty()), "{yaml}");
    cold
}

#[test]
fn it_fits_under_every_kind_of_logic() {
    let a = |rule: &str| format!(r#"{{"properties": {{"a": {rule}}}, "required": ["a"]}}"#);
    let (one, two) = (a(r#"{"const": 1}"#), a(r#"{"const": 2}"#));
    for schema in [
        a(r#"{"type": "integer"}"#),
        a(r#"{"enum": ["x", [1]]}"#),
        format!(r#"{{"oneOf": [{one}, {two}]}}"#),
        format!(
            r#"{{"oneOf": [{}, {}]}}"#,
            a(r#"{"type": "integer"}"#),
            a(r#"{"type": "number"}"#)
        ),
        format!(r#"{{"not": {one}}}"#),
        format!(r#"{{"if": {one}, "then": false}}"#),
        format!(r#"{{"if": {one}, "else": false}}"#),
        r#"{"const": {"a": 1}}"#.to_owned(),
    ] {
        assert_eq!(errors(&schema, "a: !Ref [x]"), [""; 0], "{schema}");
    }
    assert!(
        errors(
            r#"{"uniqueItems": true, "contains": {"const": 1}, "maxContains": 1}"#,
            "[!A x, !B x]"
        )
        .is_empty()
    );
    assert!(errors(&one, "<<: !include base.yaml").is_empty());
}

#[test]
fn faults_beside_it_keep_their_places() {
    let schema = r#"{"additionalProperties": {"additionalProperties": {"type": "integer"}},
        "if": {"required": ["a"]}, "then": {"maxProperties": 3}}"#;
    let yaml = "a: &a {x: !Join [long, text], y: null}\nb: *a\nc: {<<: *a, y: 1, z: q}";
    assert_eq!(errors(schema, yaml), ["/a/y 1:34", "/b/y 1:34", "/c/z 3:22"]);
    assert_eq!(errors(schema, "{a: !Ref x, b: {}, c: {}, d: {}}"), [" 1:1"]);
}
