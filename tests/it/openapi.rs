//! OpenAPI and Swagger.

use schemaglot::Validator;

use crate::support::{Desk, assert_each, entry};

fn api(version: &str, schemas: &str) -> String {
    match version {
        "2.0" => format!("swagger: '2.0'\ndefinitions: {{{schemas}}}"),
        _ => format!("openapi: {version}\ncomponents: {{schemas: {{{schemas}}}}}"),
    }
    .replace('@', if version == "2.0" { "#/definitions/" } else { "#/components/schemas/" })
}

/// The schema `A` of such a file takes the first documents, and refuses the others.
#[track_caller]
fn holds(version: &str, schemas: &str, valid: &[&str], invalid: &[&str]) {
    let validator = Validator::new(&entry("openapi", &api(version, schemas), "A")).unwrap();
    assert_each(&validator, valid, invalid);
}

#[test]
fn nullable_follows_its_version() {
    holds("3.0.3", "A: {type: string, nullable: true}", &["null"], &["1"]);
    holds("3.0.3", "A: {type: string, nullable: true, enum: [a]}", &["\"a\""], &["null"]);
    holds(
        "3.0.3",
        "A: {$ref: '@B', nullable: true, maxLength: 0}, B: {type: string}",
        &["null", "\"a\""],
        &["1"],
    );
    holds("2.0", "A: {allOf: [{type: string}], x-nullable: true}", &["null"], &["1"]);
    holds("3.2.0", "A: {type: string, nullable: true}", &[], &["null"]);
}

#[test]
fn integer_formats_are_ranges_and_a_bound_may_be_a_flag() {
    holds(
        "3.1.0",
        "A: {format: int32, minimum: 0, exclusiveMinimum: true}",
        &["2147483647"],
        &["0", "2147483648"],
    );
    holds(
        "3.0.0",
        "A: {type: integer, format: int64, maximum: 1e30}",
        &["-5"],
        &["9223372036854775808"],
    );
}

#[test]
fn a_property_that_one_side_sends_may_be_absent() {
    let schemas =
        "A: {required: [id, name], allOf: [{properties: {id: {$ref: '@B'}}}]}, B: {readOnly: true}";
    holds("3.0.3", schemas, &[r#"{"name": 1}"#], &[r#"{"id": 1}"#]);
}

#[test]
fn a_discriminator_picks_one_alternative() {
    let schemas = "A: {oneOf: [$ref: '@Cat', $ref: '@Dog', $ref: '@Eel', type: string],
          required: [legs], discriminator: {propertyName: k, mapping: {dog: Dog}}},
        Cat: {allOf: [$ref: '@A', properties: {legs: {enum: [4]}}]},
        Dog: {properties: {legs: {type: integer}}},
        Eel: {properties: {k: {enum: [eel]}}}";
    let valid = [
        r#"{"k": "Cat", "legs": 4}"#,
        r#"{"k": "dog", "legs": 4}"#,
        r#"{"k": "eel", "legs": ""}"#,
        r#""a""#,
    ];
    let invalid = [
        r#"{"k": "Cat", "legs": 3}"#,
        r#"{"k": "dog"}"#,
        r#"{"k": "Eel", "legs": 0}"#,
        r#"{"legs": 4}"#,
    ];
    holds("3.0.3", schemas, &valid, &invalid);
}

#[test]
fn a_default_mapping_takes_the_other_tags() {
    let schemas = "A: {anyOf: [$ref: '@B'], discriminator: {propertyName: k, defaultMapping: C}},
        B: {required: [b]}, C: {required: [c]}";
    holds("3.2.0", schemas, &[r#"{"c": 1}"#, r#"{"k": "x", "c": 1}"#], &[r#"{"k": "B", "c": 1}"#]);
}

#[test]
fn the_other_commands_take_an_api_description() {
    let schemas = "A: {type: object, required: [b], properties: {b: {$ref: '@B'}}}, B: {type: string, nullable: true}";
    let desk = Desk::new()
        .with("old.yaml", api("3.0.3", schemas))
        .with("new.yaml", api("3.0.3", &schemas.replace("true", "false")));
    let compared = desk.run("compare old.yaml new.yaml --format json");
    assert_eq!((compared.status, compared.rows(&["code"]).len()), (1, 1), "{compared:?}");
    for (args, words) in [
        ("check old.yaml", "no errors"),
        ("sample old.yaml --type A", r#"{"b":null"#),
        ("convert old.yaml --type B --to jtd", r#""nullable": true"#),
        ("generate old.yaml --type A", "pub b: Option<B>"),
        ("generate old.yaml", "pub b: Option<B>"),
        ("generate old.yaml --only B", "pub type B"),
    ] {
        let run = desk.run(args);
        assert!(run.status == 0 && run.out.contains(words), "{args}: {run:?}");
    }
}
