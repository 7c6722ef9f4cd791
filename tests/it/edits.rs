//! The changes that real JSON Schemas go through, and the samples that they ask for.

use schemaglot::analysis::Verdict::{self, Compatible, Incompatible};
use schemaglot::analysis::{Comparer, Sampler};
use schemaglot::json_schema::{JsonSchema, compile};
use schemaglot::{Dialect, Validator};

/// The verdict on a schema in which `old` and then `new` stand for `@`.
fn verdict(comparer: &Comparer, schema: &str, [old, new]: [&str; 2]) -> Verdict {
    let [old, new] = [old, new].map(|part| compile(&schema.replace('@', part)).unwrap());
    comparer.compare(&old, &new).verdict()
}

/// The second part makes the schema wider.
#[track_caller]
fn widens(comparer: &Comparer, schema: &str, [narrow, wide]: [&str; 2]) {
    let both_ways = [[narrow, wide], [wide, narrow]].map(|it| verdict(comparer, schema, it));
    assert_eq!(both_ways, [Compatible, Incompatible], "{schema}");
}

#[test]
fn patterns_are_compared_by_their_strings() {
    for parts in [
        ["^[a-z]+$", "^[a-z0-9]+$"],
        ["^v[0-9]{3}$", "[0-9]{2}"],
        ["^(?!x)[a-z]{9}$", "^[a-z]{9}$"],
        ["^(ab)*$", "^[ab]*$"],
    ] {
        widens(&Comparer::new(), r#"{"type": "string", "pattern": "@"}"#, parts);
    }
    let with_length = r#"{"type": "string", "pattern": "^(ab){2,3}$", @}"#;
    let same = [r#""minLength": 0"#, r#""minLength": 3, "maxLength": 6"#];
    assert_eq!(verdict(&Comparer::new(), with_length, same), Compatible);
    widens(&Comparer::new(), with_length, [r#""maxLength": 5"#, r#""maxLength": 99"#]);
}

#[test]
fn a_wider_part_under_logic_may_narrow_the_whole() {
    for (schema, parts) in [
        (r#"{"not": {"type": "object", "required": [@]}}"#, [r#""a""#, r#""a", "b""#]),
        (r#"{"type": "object", "propertyNames": {"maxLength": @}}"#, ["3", "4"]),
    ] {
        widens(&Comparer::new(), schema, parts);
    }
}

#[test]
fn a_narrower_condition_asks_less() {
    let schema = r#"{"if": {"properties": {"k": {"enum": [@]}}}, "then": {"minProperties": 2}, "type": "object"}"#;
    assert_eq!(verdict(&Comparer::new(), schema, [r#""a", "b""#, r#""a""#]), Compatible);
    assert_ne!(verdict(&Comparer::new(), schema, [r#""a""#, r#""a", "b""#]), Compatible);
}

#[test]
fn an_alternative_that_grows_into_another_is_a_break() {
    let schema = r#"{"oneOf": [{"enum": [@]}, {"type": "string"}]}"#;
    assert_eq!(verdict(&Comparer::new(), schema, [r#""a""#, r#""a", "b""#]), Incompatible);
}

#[test]
fn one_of_a_thousand_codes_is_missed() {
    let codes = |count: usize| Vec::from_iter((0..count).map(|it| (3 * it).to_string())).join(",");
    widens(&Comparer::new(), r#"{"enum": [@]}"#, [&codes(1000), &codes(1001)]);
}

#[test]
fn with_closed_objects_a_field_may_come_and_not_go() {
    let fields = [r#""a": {}"#, r#""a": {}, "b": {"type": "string"}"#];
    for schema in [
        r#"{"type": "array", "items": {"properties": {@}}}"#,
        r#"{"allOf": [{"properties": {@}}, {"properties": {"c": {}}}]}"#,
        r#"{"properties": {"c": {}}, "if": {"required": ["c"]}, "then": {"properties": {@}}}"#,
        r#"{"properties": {@}, "patternProperties": {"^x-": {}}}"#,
    ] {
        widens(&Comparer::new().with_closed_objects(true), schema, fields);
        assert_eq!(verdict(&Comparer::new(), schema, fields), Incompatible, "{schema}");
    }
}

/// Twenty samples, which are valid with their formats checked.
fn samples(schema: &str) -> String {
    let mut sampler = Sampler::new(&compile(schema).unwrap()).unwrap();
    let strict = Validator::new(&JsonSchema::new().with_formats(true).compile_str(schema).unwrap());
    let all = Vec::from_iter((0..20).map(|_| sampler.next_valid().expect(schema)));
    let strict = strict.unwrap();
    all.iter().for_each(|it| assert!(strict.is_valid(it.as_bytes()), "{schema}: {it}"));
    all.concat()
}

#[test]
fn samples_use_what_the_schema_suggests_if_that_is_valid() {
    let text = samples(
        r#"{"type": "string", "maxLength": 6, "examples": ["Lisbon", "Amsterdam"], "default": "Oslo"}"#,
    );
    assert!(text.contains("Lisbon") && text.contains("Oslo"), "{text}");
    for format in [
        "date",
        "date-time",
        "duration",
        "email",
        "hostname",
        "ipv4",
        "ipv6",
        "time",
        "uri",
        "uuid",
    ] {
        samples(&format!(
            r#"{{"type": "array", "items": {{"type": ["string", "null"], "format": "{format}"}}}}"#
        ));
    }
}

#[test]
fn samples_meet_several_demands_at_once() {
    for schema in [
        r#"{"type": "string", "allOf": [{"pattern": "^[a-z]{3}-"}, {"pattern": "-[0-9]{4}$"}]}"#,
        r#"{"type": "string", "pattern": "^(?=.*[A-Z])(?=.*\\d)(?!.*a)[A-Za-z\\d]{8}$"}"#,
        r#"{"type": "string", "format": "date-time",
            "pattern": "^(?:\\d\\d[2468][048]-02-29|\\d{4}-(?:0[1-9]|1[0-2])-(?:0[1-9]|1\\d|2[0-8]))T(?:[01]\\d|2[0-3]):[0-5]\\d(?::[0-5]\\d(?:\\.\\d+)?)?Z$"}"#,
        r#"{"type": "array", "items": {"type": "string"}, "uniqueItems": true, "minItems": 40}"#,
        r#"{"type": "array", "allOf": [{"contains": {"const": 1}}, {"contains": {"const": 2}, "minContains": 2}]}"#,
    ] {
        samples(schema);
    }
}
