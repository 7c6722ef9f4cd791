//! An error in a choice names the cause, whatever the order of the alternatives.

use serde_json::{Value, json};

use crate::support::{seeds, validator};

/// The pointer, the code and the message of each error. They must be the same for `anyOf` and
/// `oneOf`, for both orders, and for text, a stream and a value in memory.
fn errors(alternatives: Value, document: Value) -> Vec<String> {
    let forward = alternatives.as_array().unwrap().clone();
    let backward: Vec<Value> = forward.iter().rev().cloned().collect();
    let mut all = Vec::new();
    for (keyword, alternatives) in [("anyOf", &forward), ("anyOf", &backward), ("oneOf", &backward)]
    {
        let validator = validator("json-schema", &json!({keyword: alternatives}).to_string());
        let text = document.to_string();
        let padded = " ".repeat(40_000) + &text;
        let Err(schemaglot::Error::Invalid(streamed)) =
            validator.validate_reader(padded.as_bytes())
        else {
            panic!("{document} is valid");
        };
        let in_memory = validator.validate_value(&document).unwrap_err();
        for report in [validator.validate(text.as_bytes()).unwrap_err(), streamed, in_memory] {
            let show = |it: &schemaglot::Violation| {
                format!("{} {}: {}", it.pointer(), it.code(), it.message())
            };
            all.push(report.violations().iter().map(show).collect::<Vec<_>>());
        }
    }
    all.dedup();
    assert_eq!(all.len(), 1, "{all:#?}");
    all.remove(0)
}

fn closed(required: &str, optional: &str) -> Value {
    let fields = json!({required: {"type": "string"}, optional: {"type": "string"}});
    json!({"type": "object", "properties": fields, "required": [required], "additionalProperties": false})
}

#[test]
fn a_scalar_is_told_of_the_other_kinds() {
    assert_eq!(
        errors(json!([{"type": "boolean"}, {"enum": ["true", "false"]}]), json!("yes")),
        [r#" unlisted-string: expected "true" or "false", found `yes`; a boolean would also do"#]
    );
}

#[test]
fn a_tag_of_any_scalar_kind_names_the_variant() {
    for (first, second, required) in [
        (json!(1), json!(2), json!(["v"])),
        (json!(true), json!(false), json!(["v"])),
        (json!("cat"), json!("dog"), json!([])),
    ] {
        let variant = |tag: &Value, kind| {
            let fields = json!({"v": {"const": tag}, "a": {"type": kind}, "b": {"type": kind}});
            json!({"type": "object", "properties": fields, "required": required})
        };
        let alternatives = json!([variant(&first, "string"), variant(&second, "integer")]);
        let found = errors(alternatives, json!({"a": "x", "b": "y", "v": second}));
        assert!(found.len() == 2 && found[0].starts_with("/a wrong-type"), "{found:?}");
    }
}

#[test]
fn the_keys_show_which_record_was_meant() {
    let steps = || json!([closed("run", "shell"), closed("uses", "ref")]);
    assert_eq!(
        errors(steps(), json!({"ref": 1, "uses": "a"})),
        ["/ref wrong-type: expected a string, found a number"]
    );
    let mistyped = errors(steps(), json!({"usse": "a"}));
    assert!(mistyped[0].ends_with("`uses` is missing"), "{mistyped:?}");
}

#[test]
fn a_tie_says_what_each_alternative_wants() {
    assert_eq!(
        errors(json!([closed("run", "shell"), closed("uses", "ref")]), json!({})),
        [" no-alternative: no alternative fits: expected the field `run` or the field `uses`"]
    );
    let list = |kind| json!({"type": "array", "items": {"type": kind}});
    assert_eq!(
        errors(json!([list("string"), list("boolean")]), json!([1])),
        ["/0 wrong-type: expected a boolean or a string, found a number"]
    );
    assert_eq!(
        errors(json!([list("string"), list("boolean")]), json!([true, "a"])),
        [" no-alternative: no alternative fits: expected a boolean at `/1`, or a string at `/0`"]
    );
}

#[test]
fn a_tie_shows_no_value_once_redacted() {
    let schema = r#"{"type": "string", "anyOf": [{"pattern": "^a"}, {"maxLength": 2}]}"#;
    let report = validator("json-schema", schema).validate(br#""hunter2""#).unwrap_err();
    assert_eq!(report.violations()[0].code(), "no-alternative");
    assert!(!report.redacted().to_string().contains("hunter"));
}

#[test]
fn shuffling_the_alternatives_changes_no_place_that_is_blamed() {
    for mut random in seeds(300) {
        let keys = ["a", "b", "c", "d"];
        let kinds = ["string", "integer", "boolean"];
        let mut record = || {
            let mut chosen = keys;
            random.shuffle(&mut chosen);
            let [first, second] = [(); 2].map(|()| json!({"type": kinds[random.usize(..3)]}));
            json!({"type": "object", "properties": {chosen[0]: first, chosen[1]: second},
                   "required": [chosen[0]], "additionalProperties": random.bool()})
        };
        let mut alternatives: Vec<Value> = (0..4).map(|_| record()).collect();
        let values = [json!("x"), json!(1), json!(true), json!(null)];
        let members = keys.map(|key| (key.to_owned(), values[random.usize(..4)].clone()));
        let document = Value::from_iter(members.into_iter().filter(|_| random.bool()));
        let blamed = |alternatives: &[Value]| {
            let schema = json!({"anyOf": alternatives}).to_string();
            let report = validator("json-schema", &schema).validate_value(&document).err();
            let errors = report.into_iter().flatten();
            let mut places: Vec<_> =
                errors.map(|it| (it.pointer().to_string(), it.code())).collect();
            places.sort();
            places
        };
        let before = blamed(&alternatives);
        random.shuffle(&mut alternatives);
        assert_eq!(before, blamed(&alternatives), "{document} against {alternatives:?}");
    }
}

#[test]
fn nested_choices_are_weighed_once_each() {
    let list = |min| json!({"type": "array", "items": {"$ref": "#"}, "minItems": min});
    let validator = validator("json-schema", &json!({"anyOf": [list(0), list(1)]}).to_string());
    let text = "[".repeat(200) + "1" + &"]".repeat(200);
    let report = validator.validate(text.as_bytes()).unwrap_err();
    assert_eq!(report.violations()[0].pointer().steps().len(), 200);
    assert_eq!(report.violations()[0].location().unwrap().column(), 201);
}

#[test]
fn an_error_under_nested_conditions_comes_from_the_branch_that_applies() {
    let mut schema = json!({"properties": {"port": {"type": "integer"}}});
    for flag in ["a", "b", "c", "d"] {
        let other_branch = json!({"properties": {"port": {"type": "boolean"}}});
        let condition = json!({"properties": {flag: {"minLength": 2}}});
        schema = json!({"allOf": [
            {"maxProperties": 3},
            {"if": condition, "then": schema, "else": other_branch},
        ]});
    }
    let validator = validator("json-schema", &schema.to_string());
    for (document, expected) in [
        (json!({"port": "x"}), "expected a whole number, found a string at /port"),
        (json!({"b": "", "port": 1}), "expected a boolean, found a number at /port"),
        (json!({"port": 1, "x": 1, "y": 1, "z": 1}), "expected at most 3 keys, found 4"),
    ] {
        let from_text = validator.validate(document.to_string().as_bytes()).unwrap_err();
        for report in [from_text, validator.validate_value(&document).unwrap_err()] {
            assert_eq!(report.violations().len(), 1, "{report}");
            assert!(report.to_string().contains(expected), "{report}");
        }
    }
}

#[test]
fn a_tie_between_alternatives_with_many_errors_reports_each_place_once() {
    let list = |limit: u64| json!({"items": {"type": "integer"}, "maxItems": limit});
    let found = errors(json!([list(500), list(600)]), json!(vec!["x"; 90]));
    let expected = (0..90)
        .map(|index| format!("/{index} wrong-type: expected a whole number, found a string"));
    assert_eq!(found, Vec::from_iter(expected));
}

#[test]
fn alternatives_of_inner_choices_are_listed_once_and_whole() {
    let needs = |key: &str| json!({"required": [key], "properties": {key: {"type": "string"}}});
    let nested = json!([
        {"anyOf": [needs("cash, or card"), needs("cheque")]},
        {"anyOf": [needs("cheque"), needs("voucher")]},
    ]);
    assert_eq!(
        errors(nested, json!({})),
        [
            " no-alternative: no alternative fits: expected the field `cash, or card`, or the field `cheque`, or the field `voucher`"
        ]
    );
}

#[test]
fn an_unlisted_container_is_told_where_it_differs_from_the_closest() {
    let listed = json!({"enum": [{"port": 1, "hosts": ["a", {"b": 2}]}, {"name": "x"}, [1, 2]]});
    let validator = validator("json-schema", &listed.to_string());
    for (document, end) in [
        (r#"{"hosts": ["a", {"b": 2.0}], "port": 2}"#, "differs at `/port`"),
        (r#"{"port": 1, "hosts": ["a", {"b": 3}]}"#, "differs at `/hosts/1/b`"),
        (r#"{"port": 1, "hosts": ["a", {"c": 2}]}"#, "differs at `/hosts/1`"),
        (r#"{"name": 1}"#, "differs at `/name`"),
        (r#"{"other": 1}"#, "an object that differs"),
        ("[1]", "differs at `/1`"),
        ("[1, 2, 3]", "an array that differs"),
    ] {
        let report = validator.validate(document.as_bytes()).unwrap_err();
        let message = report.violations()[0].message();
        assert!(message.ends_with(end), "{document}: {message}");
    }
}
