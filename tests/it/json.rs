//! The rules that hold for JSON in every dialect.

use schemaglot::Limits;

use crate::support::{assert_verdicts, compile, medea, validator};

fn teleport(text: &str) -> schemaglot::Schema {
    compile("teleport", text).unwrap()
}

#[test]
fn malformed_json_is_invalid_under_a_wildcard_and_an_ignored_key() {
    assert_verdicts(
        &teleport(r#""JSON""#),
        r#""\ud83d\ude00""#,
        r#"[01] | "\ud83d" | "\ude00" | [1,] | tru"#,
    );
    assert_verdicts(
        &teleport(r#"{"Object": {}}"#),
        r#"{"a": [1]}"#,
        r#"{"a": [1 2]} | {"\ud800": 1}"#,
    );
}

#[test]
fn numbers_are_judged_by_their_digits() {
    assert_verdicts(&teleport(r#""Float""#), "1e999 | -1e-999", "");
    assert_verdicts(&teleport(r#""Integer""#), "123456789012345678901234567890", "");
    assert_verdicts(
        &teleport(r#"{"type": "integer"}"#),
        "1e999999999 | 1.5e1",
        "1.0000000000000000000000001 | 1e-999999999",
    );
}

#[test]
fn strings_are_compared_after_unescaping() {
    assert_verdicts(
        &teleport(r#"{"Struct": {"required": {"é": "DateTime"}, "optional": {}}}"#),
        r#"{"\u00e9": "2020-01-01\u005400:00:00Z"}"#,
        "",
    );
    assert_verdicts(&teleport(r#"{"type": "binary"}"#), r#""\/\/\/\/""#, "");
    assert_verdicts(
        &compile("medea", &medea("$schema $start|>$string-values|>>\"a\"")).unwrap(),
        r#""\u0061""#,
        r#""A""#,
    );
}

#[test]
fn every_occurrence_of_a_key_must_be_valid_and_none_stands_in_for_another() {
    let schema = teleport(r#"{"Object": {"required": {"a": "Integer", "b": "Integer"}}}"#);
    assert_verdicts(
        &schema,
        r#"{"a": 1, "b": 2, "a": 3}"#,
        r#"{"a": "", "b": 2, "a": 3} | {"a": 1, "b": 2, "a": ""} | {"a": 1, "a": 2}"#,
    );
}

#[test]
fn base64_is_standard_padded_and_unbroken() {
    assert_verdicts(
        &teleport(r#"{"type": "binary"}"#),
        r#""" | "YQ==" | "+/+/""#,
        r#""YQ" | "-_-_" | "YQ==\n" | "Y Q==" | "====""#,
    );
}

#[test]
fn errors_have_a_pointer_and_a_position_in_characters() {
    let report = validator("teleport", r#"{"Map": {"Array": "String"}}"#)
        .validate("{\r\n\"a/~\": [\"é☕\", 1, null]}".as_bytes())
        .unwrap_err();
    let places: Vec<String> = report
        .violations()
        .iter()
        .map(|it| format!("{} {}", it.location().unwrap(), it.pointer()))
        .collect();
    assert_eq!(places, ["2:15 /a~1~0/1", "2:18 /a~1~0/2"]);
    assert_eq!(report.violations()[0].schema_span().unwrap().location().column(), 19);
}

#[test]
fn a_failed_choice_reports_the_alternative_that_got_furthest() {
    let schema = "$schema $start|>$type|>>short|>>long||$schema short|>$tuple|>>$null||$schema long|>$tuple|>>$number|>>$number|>>$string";
    let report = validator("medea", &medea(schema)).validate(b"[1, 2, 3]").unwrap_err();
    assert_eq!(report.violations()[0].pointer().to_string(), "/2");
    assert!(report.violations()[0].help().unwrap().contains("`long`"));
}

#[test]
fn errors_stop_at_the_limit() {
    let validator = validator("teleport", r#"{"Array": "String"}"#)
        .with_limits(Limits::new().with_max_errors(2));
    let outcome = |json: &[u8]| {
        validator.validate(json).map_err(|it| (it.violations().len(), it.is_truncated()))
    };
    assert_eq!((outcome(b"[1, 2]"), outcome(b"[1, 2, 3]")), (Err((2, false)), Err((2, true))));
}

#[test]
fn a_record_of_many_required_fields_knows_which_is_missing() {
    let members = |value: &str, skipped: usize| {
        (0..130)
            .filter(|&it| it != skipped)
            .map(|it| format!(r#""f{it}": {value}"#))
            .collect::<Vec<_>>()
            .join(",")
    };
    let validator = validator(
        "teleport",
        &format!(
            r#"{{"Array": {{"Object": {{"required": {{{}}}}}}}}}"#,
            members(r#""Integer""#, 130)
        ),
    );
    assert!(validator.is_valid(format!("[{{{}}}]", members("1", 130)).as_bytes()));
    for skipped in [0, 63, 64, 129] {
        let report = validator
            .validate(format!("[{{{0},{0}}}]", members("1", skipped)).as_bytes())
            .unwrap_err();
        assert_eq!(
            report.into_iter().map(|it| it.message()).collect::<Vec<_>>(),
            [format!("the required field `f{skipped}` is missing")]
        );
    }
}

#[test]
fn a_container_is_located_after_the_errors_inside_it_however_far_they_are() {
    let schema = r#"{"items": {"required": ["id"], "additionalProperties": {"type": "string"}}}"#;
    let validator = crate::support::validator("json-schema", schema);
    for gap in [1, 4000, 4200, 200_000] {
        let text = format!("[\n {{\"é\": 1,{}\"b\":  2}}]", "\n".repeat(gap));
        let Err(schemaglot::Error::Invalid(streamed)) = validator.validate_reader(text.as_bytes())
        else {
            panic!("it is valid");
        };
        for report in [validator.validate(text.as_bytes()).unwrap_err(), streamed] {
            let locations = report.violations().iter().map(|error| error.location().unwrap());
            let places: Vec<String> = locations.map(ToString::to_string).collect();
            assert_eq!(places, ["2:2", "2:8", &format!("{}:7", 2 + gap)]);
        }
    }
}
